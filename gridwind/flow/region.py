"""A map's grid with the margins that the flow needs, so that its edges do not show."""

import math
from dataclasses import dataclass

import numpy as np

from gridwind.flow.fetch import REACH
from gridwind.flow.hills import FlowModel, Hills
from gridwind.flow.momentum.response import MomentumFlow
from gridwind.flow.momentum.seams import common
from gridwind.flow.response import Flow
from gridwind.flow.solver import MAP_TOLERANCE
from gridwind.flow.surroundings import NEIGHBOURHOOD, Surroundings
from gridwind.terrain.grid import Grid
from gridwind.terrain.ruggedness import RADIUS, ruggedness_index
from gridwind.terrain.surface import Ground, Surface

MARGIN = 120  # cells of ground that are read round the map
OVERLAP = 2  # cells by which a solved window exceeds its tile: for gradients, and for points at its edge
_MOST_PADDING = 48  # cells
_LOOK_OUT = 1.2 * REACH
_WIDE_RESOLUTION = _LOOK_OUT / MARGIN
_BLUR = 1.25  # the far end of a ray averages over a wide area, so a tile reads this many margins
_COARSEST = 32  # cells in one of the coarsest layer that the rays read


def halo(model: FlowModel, resolution: float) -> int:
    """Cells between a tile and the open side of its solve."""
    return _cells(3.5, model, resolution)


def padding(model: FlowModel, resolution: float) -> int:
    """Cells that are solved beyond the map. There the terrain is mostly guessed, so less than a halo does."""
    return min(_cells(1.5, model, resolution), _MOST_PADDING)


def _cells(depths: float, model: FlowModel, resolution: float) -> int:
    """Under a top at height H, a side's influence decays as exp(−π x √T / 2H), with T the transmission."""
    distance = depths * model.levels.top / math.sqrt(model.atmosphere.transmission)
    return max(math.ceil(distance / resolution), 8)


def ground_windows(grid: Grid, model: FlowModel, tile: Grid) -> list[Grid]:
    """Where the ground is read for a tile of a map. A fine grid has a second, coarser window."""
    margin, size = _margin(model, grid.resolution), grid.resolution
    reach = max(_BLUR * margin, halo(model, size) + 1 + 2.5 * NEIGHBOURHOOD / size) * size
    coarsest = 2 ** math.ceil(math.log2(max(NEIGHBOURHOOD / 6 / size, _COARSEST)))
    windows = [_part(grid.padded(margin), tile, reach, coarsest)]
    if size < _WIDE_RESOLUTION:
        rows, columns = (math.ceil(cells * size / _WIDE_RESOLUTION) for cells in grid.shape)
        west, south = np.array(grid.centre) - np.array([columns, rows]) * _WIDE_RESOLUTION / 2
        cover = Grid(grid.crs, float(west), float(south), _WIDE_RESOLUTION, rows, columns)
        windows.append(_part(cover.padded(MARGIN), tile, _BLUR * _LOOK_OUT, _COARSEST))
    return windows


def _margin(model: FlowModel, resolution: float) -> int:
    return min(MARGIN, max(math.ceil(_LOOK_OUT / resolution), padding(model, resolution) + 1))


def _part(whole: Grid, tile: Grid, reach: float, step: int) -> Grid:
    """The cells within `reach` [m] of a tile. Cut in whole steps, its halvings line up with the whole's."""
    spare = np.subtract(tile.bounds, whole.bounds) * (1, 1, -1, -1) - reach
    west, south, east, north = (step * np.maximum(spare // (step * whole.resolution), 0).astype(int)).tolist()
    return whole.window(south, west, whole.rows - south - north, whole.columns - west - east)


@dataclass(frozen=True)
class Region:
    """`surroundings` may cover only one tile of `grid`."""

    grid: Grid
    model: FlowModel
    surroundings: Surroundings

    @classmethod
    def load(cls, ground: Ground, grid: Grid, model: FlowModel, *, report: bool = True) -> "Region":
        """Read the ground of a whole grid."""
        near, *wide = ground_windows(grid, model, grid)
        return cls.of(grid, model, ground.surface(near, grid if report else None), *map(ground.surface, wide))

    @classmethod
    def of(cls, grid: Grid, model: FlowModel, near: Surface, wide: Surface | None = None) -> "Region":
        """From the surfaces on `ground_windows`."""
        margin = _margin(model, grid.resolution) * grid.resolution
        return cls(grid, model, Surroundings.of(near, margin, wide))

    def hills(self, tile: Grid) -> Hills:
        """What is solved for a tile: the tile with its halo, as far as the padded map reaches."""
        domain = self.grid.padded(padding(self.model, tile.resolution) + 1)
        window = common(domain, tile.padded(halo(self.model, tile.resolution) + 1))
        assert window
        return Hills.of(self.model, self.surroundings, window)

    def flow(self, tile: Grid, potential: np.ndarray) -> Flow:
        """The flow of a tile, from what `solve_tile` gave."""
        window = tile.padded(OVERLAP)
        return solved_flow(self.model, self.surroundings.around(window), window, potential)

    def ruggedness(self, window: Grid) -> np.ndarray:
        """The ruggedness index in a window of the map."""
        return ruggedness(self.surroundings.surface, self.model, window)


def ruggedness(near: Surface, model: FlowModel, window: Grid) -> np.ndarray:
    """The ruggedness index in a window of a tile, from the first surface on its `ground_windows`."""
    reach = min(math.ceil(RADIUS / window.resolution) + 3, _margin(model, window.resolution) - 1)
    ground = near.crop(window.padded(reach))
    index = ruggedness_index(ground.elevation, window.resolution, ground.has_terrain)
    return index[ground.grid.slices(window)]


def solve_tile(hills: Hills, tile: Grid) -> np.ndarray:
    """The potential in a tile and its overlap, or where it is needed, the momentum solution."""
    rows, columns = hills.grid.slices(window := tile.padded(OVERLAP))
    potential = hills.solve(MAP_TOLERANCE)[:, rows, :, columns].copy()
    if hills.steep is None or not hills.steep[rows, columns].any():
        return potential
    from gridwind.flow.momentum.tile import solve_momentum  # loads its kernels

    return solve_momentum(hills, window, potential)


def solved_flow(model: FlowModel, surroundings: Surroundings, window: Grid, solution: np.ndarray) -> Flow:
    if solution.dtype.names:
        return MomentumFlow(
            model, surroundings, window, solution["potential"].transpose(2, 0, 3, 1), solution
        )
    return Flow(model, surroundings, window, solution)
