"""The climate at any place and height, read from a finished map."""

import json
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from pyproj import CRS

from gridwind.errors import InputError, warn
from gridwind.physics.air import density_at_altitude
from gridwind.terrain.grid import Grid

_VARIABLES = ("A", "k", "wdfreq", "air_density", "site_elev", "roughness", "displacement", "rix", "delta_rix")


def map_grid(wind_map: xr.Dataset) -> Grid:
    """The grid of a map or of a wind field."""
    x, y = wind_map["west_east"].values, wind_map["south_north"].values
    longer = x if x.size >= y.size else y
    if longer.size < 2:
        raise InputError("The map has a single cell, so its cell size is unknown. Use a larger area.")
    size = float(longer[-1] - longer[0]) / (longer.size - 1)
    crs = CRS.from_wkt(wind_map["crs"].attrs["crs_wkt"])
    return Grid(crs, float(x[0]) - size / 2, float(y[0]) - size / 2, size, y.size, x.size)


def map_record(wind_map: xr.Dataset, name: str) -> Any:
    """One of the map's JSON attributes: the `project` mapping, or a list such as `stations`; empty if absent."""
    return json.loads(wind_map.attrs.get(name) or "null") or ({} if name == "project" else [])


def climate_at(wind_map: xr.Dataset, x: ArrayLike, y: ArrayLike, height: ArrayLike) -> xr.Dataset:
    """The sector Weibull climate at x, y in the map's CRS and `height` [m] above ground.

    The result has `A`, `k` and `wdfreq`, with `air_density`, `site_elev` and `roughness`. Arrays of x and y
    add the dimension `point`, an array of heights the dimension `height`. Values are bilinear between cells
    and linear in ln(height) between the map's heights. Beyond those, A follows the log law, with a warning.
    """
    single = np.ndim(x) == 0 and np.ndim(y) == 0
    x, y = (np.ravel(values) for values in np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float)))
    columns = _between_cells(wind_map, x, y)
    heights = np.atleast_1d(np.asarray(height, float))
    if not (np.isfinite(heights) & (heights > 0)).all():
        raise InputError(f"The height {height} is not valid. Give it in metres above ground, above zero.")
    climate = _between_heights(columns, heights).transpose("sector", "height", "point")
    climate.attrs = {"x": float(x[0]), "y": float(y[0])} if single else {}
    if np.ndim(height) == 0:
        climate = climate.isel(height=0).assign_attrs(height=float(heights[0]))
    return climate.isel(point=0) if single else climate


def _between_cells(wind_map: xr.Dataset, x: np.ndarray, y: np.ndarray) -> xr.Dataset:
    grid = map_grid(wind_map)
    for index in np.flatnonzero(~grid.contains(x, y))[:1]:
        west, south, east, north = grid.bounds
        raise InputError(
            f"The point x = {x[index]:.8g}, y = {y[index]:.8g} lies outside the map, which spans x {west:.0f} "
            f"to {east:.0f} and y {south:.0f} to {north:.0f} in {grid.crs.name}. Give a point within it."
        )
    row, column = grid.index(x, y)
    rows, row_weights = _neighbours(row, grid.rows, "row")
    columns, column_weights = _neighbours(column, grid.columns, "column")
    fields = wind_map[[name for name in _VARIABLES if name in wind_map]]
    # Point by point, since a map on disk would read every crossing of the wanted rows and columns.
    fields = fields.drop_vars(["south_north", "west_east"])
    windows = [
        fields.isel(south_north=rows.values[index], west_east=columns.values[index]).load()
        for index in range(x.size)
    ]
    corners = xr.concat(windows, "point", data_vars="all", coords="minimal", compat="override")
    corners = corners.rename(south_north="row", west_east="column").astype(float)

    weights = row_weights * column_weights
    valid = corners["A"].notnull().all(["sector", "height"])
    own_cell = valid.where(weights == weights.max(["row", "column"]), False).any(["row", "column"])
    for index in np.flatnonzero(~own_cell.values)[:1]:
        raise InputError(
            f"The map has no terrain, and so no wind, at x = {x[index]:.8g}, y = {y[index]:.8g}. "
            "Give a point that the terrain model covers."
        )
    weights = weights.where(valid, 0.0)
    corners["roughness"] = np.log(corners["roughness"])
    result = (corners * (weights / weights.sum(["row", "column"]))).sum(["row", "column"])
    result["roughness"] = np.exp(result["roughness"])
    return result.assign_coords(west_east=("point", x), south_north=("point", y))


def _neighbours(position: np.ndarray, count: int, name: str) -> tuple[xr.DataArray, xr.DataArray]:
    """The two cells on either side of each fractional index, and their linear weights."""
    position = np.clip(position, 0, count - 1)
    first = np.floor(position).astype(int)
    indices = np.column_stack([first, np.minimum(first + 1, count - 1)])
    weights = np.column_stack([1 - (position - first), position - first])
    return xr.DataArray(indices, dims=("point", name)), xr.DataArray(weights, dims=("point", name))


def _between_heights(columns: xr.Dataset, heights: np.ndarray) -> xr.Dataset:
    columns = columns.sortby("height")
    levels = columns["height"].values.astype(float)
    nearest = np.clip(heights, levels[0], levels[-1])
    position = np.interp(np.log(nearest), np.log(levels), np.arange(levels.size))
    indices, weights = (part.rename(point="wanted") for part in _neighbours(position, levels.size, "side"))
    layered = columns[["A", "k", "wdfreq", "air_density"]].drop_vars("height").isel(height=indices)
    climate = columns.drop_dims("height").assign((layered * weights).sum("side").rename(wanted="height"))
    climate = climate.assign_coords(height=heights)

    beyond = ~np.isclose(nearest, heights)
    if beyond.any():
        warn(
            f"The map has the heights {_listed(levels)} m. The wind at {_listed(heights[beyond])} m is "
            "extrapolated by the log law, which ignores hills and stability. "
            "Add that height to the project's `heights` and run it again."
        )
        wanted, known = climate["height"], climate["height"].copy(data=nearest)
        ground = climate["site_elev"]
        climate["A"] = climate["A"] * _log_law(climate, wanted) / _log_law(climate, known)
        climate["air_density"] *= density_at_altitude(ground + wanted) / density_at_altitude(ground + known)
    return climate


def _log_law(climate: xr.Dataset, height: xr.DataArray) -> xr.DataArray:
    """ln((z − d)/z0), held positive within the canopy, where the law does not apply."""
    above = np.maximum(height - climate.get("displacement", 0.0), height / 4)
    return np.log(np.maximum(above / climate["roughness"], 2.0))


def _listed(heights: np.ndarray) -> str:
    return ", ".join(f"{height:g}" for height in heights)
