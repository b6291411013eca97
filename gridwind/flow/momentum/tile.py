"""A tile's momentum solution: for each direction, the wind over the terrain against that over a plain."""

import numpy as np
from scipy.ndimage import gaussian_filter

from gridwind.errors import warn
from gridwind.flow.hills import Hills, heading
from gridwind.flow.levels import Levels
from gridwind.flow.momentum import steady
from gridwind.flow.momentum.steady import Steady, steady_wind
from gridwind.terrain.grid import Grid

_RIM = 12  # cells at the open sides in which the terrain is smoothed, so that no wake reaches through them


def solve_momentum(hills: Hills, window: Grid, potential: np.ndarray) -> np.ndarray:
    """Records at [row, column] of a window: the fast model's `potential`, and by direction and level the
    terrain's `gain` on the speed and its `turn` [radians, anticlockwise].

    Where the roughness varies, the plain is solved too. So the result holds the terrain's effect alone, and
    roughness changes are left to the model that sees 10 km upwind.
    """
    assert hills.model.momentum and hills.roughness is not None
    directions, size = hills.model.momentum.directions, hills.grid.resolution
    levels = hills.model.levels.in_cells(size)
    shape = len(directions), len(levels.interfaces) - 1
    columns = potential.transpose(1, 3, 0, 2)
    result = np.empty(
        window.shape, [("potential", "f4", columns.shape[2:]), ("gain", "f2", shape), ("turn", "f2", shape)]
    )
    result["potential"] = columns

    wanted = np.zeros(hills.grid.shape, bool)
    wanted[hills.grid.slices(window)] = True
    inside = (slice(None), *hills.grid.padded(-1).slices(window))
    elevation, roughness = calm_rim(hills.elevation, wanted) / size, hills.roughness / size
    unsettled = {}
    for number, direction in enumerate(directions):
        toward = complex(heading(np.array(direction)))
        found = steady_wind(elevation, roughness, levels, toward, wanted)
        if not found.converged:
            unsettled[direction] = found.history[-1]
        plain = _over_plain(roughness, levels, toward, wanted)
        gain = found.speed / plain.speed if hills.model.momentum.gusts else np.abs(found.wind / plain.wind)
        result["gain"][:, :, number] = np.maximum(gain[inside], 1e-3).transpose(1, 2, 0)
        result["turn"][:, :, number] = np.angle(found.wind[inside] / toward).transpose(1, 2, 0)
    if unsettled:
        x, y = window.centre
        warn(
            f"The momentum solution round x {x:.0f}, y {y:.0f} did not converge in {steady.MOST_STEPS} steps "
            f"for wind from {', '.join(f'{direction:.0f}°' for direction in unsettled)}: in lees it still "
            f"changed by {max(unsettled.values()):.0%} of the open wind. The mean of the last steps is used."
        )
    return result


def _over_plain(roughness: np.ndarray, levels: Levels, toward: complex, wanted: np.ndarray) -> Steady:
    if roughness.max() > 1.01 * roughness.min():
        return steady_wind(np.zeros(roughness.shape), roughness, levels, toward, wanted)
    few = np.s_[:8, :8]  # all columns are alike
    small = steady_wind(np.zeros((8, 8)), roughness[few], levels, toward, np.ones((8, 8), bool))
    return Steady(small.wind[:, 3:4, 3:4], small.energy[:, 3:4, 3:4], small.history)


def calm_rim(elevation: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The terrain, smoothed toward the sides but not in the columns that are `wanted`."""
    rows, columns = (np.minimum(np.arange(size), np.arange(size)[::-1]) for size in elevation.shape)
    inward = np.minimum(rows[:, None], columns)
    width = min(_RIM, inward[wanted].min() - 1)
    share = np.minimum(inward / width, 1)
    smooth = gaussian_filter(elevation.astype(float), width, mode="nearest")
    return smooth + share * share * (3 - 2 * share) * (elevation - smooth)
