"""Parque Ficticio: the model against WAsP's results, which are models too."""

from dataclasses import replace

import numpy as np
import pandas as pd
import rasterio

from benchmarks.common import show
from gridwind.api.wind_field import FieldSettings, prepare_field, solve_field
from gridwind.flow.fetch import roughness_change
from gridwind.terrain.grid import Grid
from gridwind.terrain.pyramid import Layer

DIRECTIONS = np.arange(12) * 30.0
_BOUNDS = (256419, 6499642, 267719, 6519542)  # WAsP's area and 2 km more


def _read(path, crs):
    with rasterio.open(path) as raster:
        grid = Grid(crs, raster.bounds.left, raster.bounds.bottom, raster.res[0], *raster.shape)
        return grid, raster.read()[:, ::-1]


def _score(model, wasp):
    known = np.isfinite(wasp)
    model, wasp = model[known], wasp[known]
    return {
        "error": np.abs(model - wasp).mean(),
        "bias": (model - wasp).mean(),
        "r": np.corrcoef(model, wasp)[0, 1] if np.ptp(model) else np.nan,
    }


def prepare(data, resolution=50):
    folder = data / "parque_ficticio"
    ground = {"terrain": folder / "elevation.tif", "roughness": folder / "roughness.tif"}
    grid = {"resolution": resolution, "bounds": _BOUNDS}
    return prepare_field(FieldSettings(grid=grid, direction=0, speed=10, height=50, **ground))[0]


def against(data, grid, name, fields):
    wasp_grid, wasp = _read(data / "parque_ficticio" / f"wasp_{name}.tif", grid.crs)
    wasp = wasp.mean(axis=0, keepdims=True) if len(fields) == 1 else wasp
    return _score(np.array([Layer(grid, field).on(wasp_grid) for field in fields]), wasp)


def fetch(region, height):
    """The factor of the roughness changes on the speed."""
    return roughness_change(region.surroundings.roughness_rays, region.grid, DIRECTIONS, np.array([height]))[
        1
    ][0]


def compare(data, resolution=50):
    """The mean absolute difference, the bias and the correlation for each of WAsP's rasters."""
    region = prepare(data, resolution=resolution)
    grid, table = region.grid, {}
    for model, constants in (("full", region.model.constants), ("plain", None)):
        flow = solve_field(replace(region, model=replace(region.model, constants=constants)))
        for name, height in (
            ("cfd_speedup_30m", 30.0),
            ("cfd_speedup_200m", 200.0),
            ("linear_speedup_70m", 70.0),
        ):
            (response,) = flow.responses(grid, DIRECTIONS, np.array([height]))
            table[f"{name}, {model}"] = against(data, grid, name, response.gain / fetch(region, height))
    table["roughness_speedup_70m"] = against(data, grid, "roughness_speedup_70m", fetch(region, 70.0))
    table["roughness_speedup_70m, if 1"] = against(
        data, grid, "roughness_speedup_70m", np.ones((12, *grid.shape))
    )
    table["rix"] = against(data, grid, "rix", [region.ruggedness(grid)])
    return pd.DataFrame(table).T


def report(data, options):
    show("Parque Ficticio against WAsP (targets: nearer than plain at 30 m, 0.05 at 200 m)", compare(data))
