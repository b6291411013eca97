"""The Monte Carlo: pieces are drawn, flown and counted in batches, so memory does not grow with them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
import xarray as xr
from scipy.special import gammaincinv

from gridwind.icing.flight import Ground, land
from gridwind.icing.shedding import Shedding, Turbine, draw
from gridwind.terrain.grid import Grid

BATCH = 2**16


@dataclass
class Tally:
    """Expected hits a year in each of some places, and their variance. Row 0: all; row 1: the hard ones."""

    hits: np.ndarray
    variance: np.ndarray

    @classmethod
    def empty(cls, places: int) -> "Tally":
        return cls(np.zeros((2, places)), np.zeros((2, places)))

    def add(self, counts: np.ndarray, samples: int, pieces_per_year: float) -> None:
        """One turbine's counts, which are binomial."""
        weight = pieces_per_year / samples
        self.hits += weight * counts
        self.variance += weight**2 * counts * (1 - counts / samples)


def impacts(
    turbine: Turbine, shedding: Shedding, ground: Ground, samples: int, seed: np.random.SeedSequence
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """x, y and kinetic energy [J] of one turbine's pieces, batch by batch."""
    random = np.random.default_rng(seed)
    for done in range(0, samples, BATCH):
        released, mass = draw(turbine, shedding, ground, random, min(BATCH, samples - done))
        x, y, speed = land(released, turbine.wind.profiles, ground)
        yield x, y, mass * speed**2 / 2


def count_hits(
    turbines: Sequence[Turbine],
    shedding: Shedding,
    ground: Ground,
    grid: Grid,
    areas: Sequence[shapely.Geometry],
    *,
    energy: float,
    samples: int,
    seed: int,
) -> xr.Dataset:
    """Hits a year per m² of `grid`, and on each area, from `samples` pieces a turbine; with standard errors.

    Areas are tested against the landing points themselves, so a road may be narrower than a cell.
    """
    shapely.prepare(areas)
    cells = grid.rows * grid.columns
    on_cells, on_areas = Tally.empty(cells + 1), Tally.empty(len(areas))
    for turbine, own_seed in zip(turbines, np.random.SeedSequence(seed).spawn(len(turbines)), strict=True):
        cell_counts, area_counts = np.zeros((2, cells + 1), int), np.zeros((2, len(areas)), int)
        for x, y, impact_energy in impacts(turbine, shedding, ground, samples, own_seed):
            hard = impact_energy > energy
            cell = _cell_of(grid, x, y)
            np.add.at(cell_counts[0], cell, 1)
            np.add.at(cell_counts[1], cell[hard], 1)
            area_counts += _count_within(areas, x, y, hard)
        on_cells.add(cell_counts, samples, turbine.pieces_per_year)
        on_areas.add(area_counts, samples, turbine.pieces_per_year)

    result = xr.Dataset(attrs={"pieces_beyond_raster": float(on_cells.hits[0, -1])})
    for row, name in enumerate(("hits", "hits_above_energy")):
        for suffix, values in (("", on_cells.hits[row]), ("_error", np.sqrt(on_cells.variance[row]))):
            per_area = values[:-1].reshape(grid.shape) / grid.resolution**2
            result[name + suffix] = ("south_north", "west_east"), per_area.astype("float32")
        if len(areas):
            hits = on_areas.hits[row]
            result[f"area_{name}"] = "area", hits
            result[f"area_{name}_error"] = "area", np.sqrt(on_areas.variance[row])
            # Poisson's limit stays meaningful where no sample hit: it is then three samples' worth.
            weight = max(turbine.pieces_per_year for turbine in turbines) / samples
            result[f"area_{name}_upper"] = "area", weight * gammaincinv(hits / weight + 1, 0.95)
    return result


def _cell_of(grid: Grid, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Flat index of each point's cell. One past the last cell stands for everything beyond the grid."""
    row, column = (np.floor(index + 0.5).astype(int) for index in grid.index(x, y))
    inside = (row >= 0) & (row < grid.rows) & (column >= 0) & (column < grid.columns)
    return np.where(inside, row * grid.columns + column, grid.rows * grid.columns)


def _count_within(
    areas: Sequence[shapely.Geometry], x: np.ndarray, y: np.ndarray, hard: np.ndarray
) -> np.ndarray:
    counts = np.zeros((2, len(areas)), int)
    if not len(areas):
        return counts
    west, south, east, north = shapely.bounds(areas).T
    for i in np.flatnonzero((west <= x.max()) & (east >= x.min()) & (south <= y.max()) & (north >= y.min())):
        near = np.flatnonzero((x >= west[i]) & (x <= east[i]) & (y >= south[i]) & (y <= north[i]))
        within = near[shapely.contains_xy(areas[int(i)], x[near], y[near])]
        counts[:, i] = within.size, hard[within].sum()
    return counts
