"""Where ice pieces land: m dv/dt = m g − ρ A_F c_w |v − u| (v − u) / 2, in a horizontal wind u(z)."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from gridwind.terrain.grid import Grid
from gridwind_kernels.ice_flight import PROFILE_STEP, fly

# Heights above ground [m] at which a wind profile is tabulated. Above the last, the wind is constant.
PROFILE_HEIGHTS = (np.arange(641) * PROFILE_STEP) ** 2


@dataclass(frozen=True)
class Ground:
    """Finite elevations [m] on a grid of at least 2 × 2 cells. Beyond the grid its edge continues."""

    grid: Grid
    elevation: np.ndarray
    guessed: np.ndarray | None = None  # cells without terrain data

    def at(self, x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
        """Bilinear elevation, as the flight sees it."""
        index = np.broadcast_arrays(*self.grid.index(np.atleast_1d(x), np.atleast_1d(y)))
        return map_coordinates(self.elevation, index, order=1, mode="nearest", output=float)

    def is_guessed(self, x: np.ndarray | float, y: np.ndarray | float) -> np.ndarray:
        guessed = np.zeros(self.grid.shape) if self.guessed is None else self.guessed.astype(float)
        return Ground(self.grid, guessed).at(x, y) > 0.5


@dataclass(frozen=True)
class Release:
    """Pieces as they leave the blade. Vectors are (east, north, up), and pieces run along the last axis."""

    position: np.ndarray  # m, in the grid's coordinates and above sea level
    velocity: np.ndarray  # m/s
    drag: np.ndarray  # ρ A_F c_w / (2 m) in 1/m
    wind: np.ndarray  # m/s, east and north, where the profile is 1
    sector: np.ndarray  # row of the profile table


def land(release: Release, profiles: np.ndarray, ground: Ground) -> np.ndarray:
    """x, y [m] and speed [m/s] at impact, as (3, pieces). `profiles` is (sectors, PROFILE_HEIGHTS)."""

    def plain(array: np.ndarray, dtype: type = float) -> np.ndarray:
        """One memory layout and type, so that the kernel is compiled once."""
        return np.require(array, dtype, ["C", "W"])

    grid = ground.grid
    impact = np.empty((3, release.drag.size))
    fly(
        plain(release.position),
        plain(release.velocity),
        plain(release.drag),
        plain(release.wind),
        plain(release.sector, np.int64),
        plain(profiles),
        plain(ground.elevation),
        float(grid.x[0]),
        float(grid.y[0]),
        float(grid.resolution),
        impact,
    )
    return impact
