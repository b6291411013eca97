"""The Monte Carlo: pieces are drawn, flown and counted in batches, so memory does not grow with them."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely
import xarray as xr
from scipy.special import gammaincinv

from gridwind.icing.flight import Ground, land
from gridwind.icing.shedding import Shedding, Turbine, draw
from gridwind.terrain.grid import Grid

BATCH = 2**16
# Only rare winds carry ice to a distant road, so they get more than their share of the samples, at less
# weight. Keys are ranges of the probability that a speed is exceeded; values are shares of the samples.
STRATA = {(0.1, 1.0): 0.45, (0.01, 0.1): 0.25, (1e-3, 0.01): 0.15, (1e-4, 1e-3): 0.1, (0.0, 1e-4): 0.05}


class Tally:
    """Expected hits a year in some places, and their variance. Row 0 counts all, row 1 the hard ones."""

    def __init__(self, places: int) -> None:
        self.hits, self.variance = np.zeros((2, places)), np.zeros((2, places))
        self.greatest_weight = 0.0

    def add(self, counts: np.ndarray, samples: int, pieces_per_year: float) -> None:
        """The binomial counts of one turbine in one stratum."""
        weight = pieces_per_year / samples
        hit = np.flatnonzero(counts[0])
        self.hits[:, hit] += weight * counts[:, hit]
        self.variance[:, hit] += weight**2 * counts[:, hit] * (1 - counts[:, hit] / samples)
        self.greatest_weight = max(self.greatest_weight, weight)

    def upper_limit(self) -> np.ndarray:
        """The 95 % limit of a gamma distribution with one more hit, so it is not 0 where no sample hit."""
        mean, variance = self.hits + self.greatest_weight, self.variance + self.greatest_weight**2
        return variance / mean * gammaincinv(mean**2 / variance, 0.95)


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
    places = grid.rows * grid.columns + 1
    on_cells, on_areas = Tally(places), Tally(len(areas))
    random = np.random.default_rng(seed)
    for turbine, (stratum, share) in product(turbines, STRATA.items()):
        count = round(share * samples)
        cell_counts, area_counts = np.zeros((2, places), int), np.zeros((2, len(areas)), int)
        for done in range(0, count, BATCH):
            speed, direction = turbine.wind.draw(random, min(BATCH, count - done), stratum)
            released, mass = draw(turbine, shedding, ground, random, speed, direction)
            x, y, impact_speed = land(released, turbine.wind.profiles, ground)
            hard = mass * impact_speed**2 / 2 > energy
            cell = _cell_of(grid, x, y)
            np.add.at(cell_counts[0], cell, 1)
            np.add.at(cell_counts[1], cell[hard], 1)
            area_counts += _count_within(areas, x, y, hard)
        pieces = turbine.pieces_per_year * (stratum[1] - stratum[0])
        on_cells.add(cell_counts, count, pieces)
        on_areas.add(area_counts, count, pieces)
    return _as_dataset(on_cells, on_areas, grid)


def _as_dataset(on_cells: Tally, on_areas: Tally, grid: Grid) -> xr.Dataset:
    result = xr.Dataset(attrs={"pieces_beyond_raster": float(on_cells.hits[0, -1])})
    for row, name in enumerate(("hits", "hits_above_energy")):
        for suffix, values in (("", on_cells.hits[row]), ("_error", np.sqrt(on_cells.variance[row]))):
            per_area = values[:-1].reshape(grid.shape) / grid.resolution**2
            result[name + suffix] = ("south_north", "west_east"), per_area.astype("float32")
        if on_areas.hits.size:
            result[f"area_{name}"] = "area", on_areas.hits[row]
            result[f"area_{name}_error"] = "area", np.sqrt(on_areas.variance[row])
            result[f"area_{name}_upper"] = "area", on_areas.upper_limit()[row]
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
