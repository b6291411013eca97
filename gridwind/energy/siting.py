"""What a turbine yields at a place, and which cells of a map are the best places."""

import math
from collections.abc import Callable

import numpy as np
import xarray as xr

from gridwind.climate.point import between_heights
from gridwind.energy.production import HOURS_PER_YEAR, mean_power
from gridwind.physics import weibull
from gridwind.terrain.grid import Grid

_BAND_CELLS = 100_000  # scored at a time
_CANDIDATES = 5_000  # checked against the exclusions at a time


def sector_yield(climate: xr.Dataset, curve: xr.Dataset) -> xr.DataArray:
    """Gross yield [MWh a year] from each sector, with the power curve corrected for air density."""
    power = mean_power(curve, climate["A"], climate["k"], climate["air_density"])
    return climate["wdfreq"] * power * HOURS_PER_YEAR / 1000


def cell_scores(wind_map: xr.Dataset, height: float, curve: xr.Dataset | None) -> np.ndarray:
    """Each cell's gross yield at this height or, without a turbine, its power density."""
    rows, columns = wind_map.sizes["south_north"], wind_map.sizes["west_east"]
    band = max(1, _BAND_CELLS // columns)
    scores = np.empty((rows, columns), np.float32)
    for row in range(0, rows, band):
        climate = between_heights(wind_map.isel(south_north=slice(row, row + band)), np.array([height]))
        climate = climate.isel(height=0)
        if curve is None:
            score = climate["wdfreq"] * weibull.power_density(
                climate["A"], climate["k"], climate["air_density"]
            )
        else:
            score = sector_yield(climate, curve)
        scores[row : row + band] = score.sum("sector", skipna=False).transpose("south_north", "west_east")
    return scores


def slope_angle(elevation: np.ndarray, resolution: float) -> np.ndarray:
    """Slope [°] from the differences to both neighbours along each axis, or to the one that has terrain."""
    squares = np.zeros(elevation.shape, np.float32)
    for axis in (0, 1):
        steps = np.diff(elevation, axis=axis, prepend=np.nan, append=np.nan) / resolution
        before, after = np.delete(steps, -1, axis), np.delete(steps, 0, axis)
        squares += np.nan_to_num((np.fmin(before, after) + np.fmax(before, after)) / 2) ** 2
    return np.degrees(np.arctan(np.sqrt(squares)))


def best_cells(
    scores: np.ndarray,
    grid: Grid,
    count: int,
    spacing: float,
    excluded: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> list[tuple[int, int]]:
    """Row and column of up to `count` cells: each the best that is `spacing` [m] from those before it.

    Cells whose score is NaN, or whose x and y are `excluded`, are never taken.
    """
    free = np.isfinite(scores)
    order = np.argsort(-scores, axis=None, kind="stable")[: free.sum()]
    x, y, reach = grid.x, grid.y, math.ceil(spacing / grid.resolution)
    chosen = []
    for start in range(0, order.size, _CANDIDATES):
        cells = order[start : start + _CANDIDATES]
        rows, columns = np.unravel_index(cells[free.flat[cells]], grid.shape)
        allowed = ~excluded(x[columns], y[rows])
        for row, column in zip(rows[allowed].tolist(), columns[allowed].tolist(), strict=True):
            if not free[row, column]:
                continue
            chosen.append((row, column))
            if len(chosen) == count:
                return chosen
            near = tuple(slice(max(centre - reach, 0), centre + reach + 1) for centre in (row, column))
            free[near] &= np.hypot(x[near[1]] - x[column], y[near[0], None] - y[row]) >= spacing - 1e-6
    return chosen
