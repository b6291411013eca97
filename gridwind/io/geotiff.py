"""Cloud-optimised GeoTIFFs."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from rasterio._err import CPLE_BaseError
from rasterio.enums import Resampling
from rasterio.io import DatasetWriter
from rasterio.windows import Window

from gridwind.climate.point import map_grid
from gridwind.io.atomic import atomic_path
from gridwind.io.map_layers import Layer, map_layers
from gridwind.io.map_variables import MAP_VARIABLES
from gridwind.io.qgis_style import write_style
from gridwind.terrain.grid import Grid

_BLOCK = 512  # cells
_IN_MEMORY = 128 * 2**20  # bytes; a larger raster is put together on disk
_SAMPLE = 20_000  # values per band that set the colour range
_OWN_FILE = re.compile(rf"({'|'.join(MAP_VARIABLES)})(_[0-9.]+m)?\.(tif|qml|tif\.aux\.xml)")


def write_geotiffs(wind_map: xr.Dataset, folder: str | Path) -> list[Path]:
    """Write ``<variable>_<height>m.tif`` with its QGIS style, and remove those of an earlier map."""
    folder = Path(folder)
    paths = write_layers(wind_map, folder)
    current = {*paths, *(path.with_suffix(".qml") for path in paths)}
    for path in folder.iterdir():
        if _OWN_FILE.fullmatch(path.name) and path not in current:
            path.unlink()
    return paths


def write_layers(wind_map: xr.Dataset, folder: Path) -> list[Path]:
    """Write every variable and height as a styled GeoTIFF, several files at a time."""
    grid = map_grid(wind_map)
    layers = sorted(map_layers(wind_map), key=lambda layer: -layer.values.size)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        return list(pool.map(lambda layer: _write_layer(layer, grid, folder), layers))


def _write_layer(layer: Layer, grid: Grid, folder: Path) -> Path:
    path = folder / f"{layer.stem}.tif"
    names = [band.title for band in layer.bands()]
    sample = write_geotiff(path, layer.values, grid, names=names, units=layer.variable.units, tags=layer.tags)
    write_style(path, layer.variable, sample)
    return path


def write_geotiff(
    path: str | Path,
    values: np.ndarray | xr.DataArray,
    grid: Grid,
    *,
    names: Sequence[str] = (),
    units: str = "",
    tags: Mapping[str, str] | None = None,
) -> np.ndarray:
    """Write one float32 raster with NaN as nodata, and return an even sample of its values.

    `values` is (row, column) or (band, row, column), with row 0 in the south. It may be lazy: it is read in
    strips.
    """
    bands = [values] if values.ndim == 2 else [values[index] for index in range(len(values))]
    stride = max(1, math.isqrt(grid.rows * grid.columns // _SAMPLE))
    samples = []
    with atomic_path(path) as temporary, _staging(grid, len(bands), temporary.parent) as raster:
        for number, band in enumerate(bands, start=1):
            for top in range(0, grid.rows, 4 * _BLOCK):
                end = grid.rows - top
                strip = np.asarray(band[max(end - 4 * _BLOCK, 0) : end], np.float32)[::-1]
                raster.write(strip, number, window=Window(0, top, grid.columns, len(strip)))
                samples.append(strip[::stride, ::stride].flatten())
        for number, name in enumerate(names, start=1):
            raster.set_band_description(number, name)
        raster.units = [units] * len(bands)
        raster.update_tags(**({"units": units} if units else {}), **(tags or {}))
        halvings = math.ceil(math.log2(max(grid.shape) / _BLOCK))
        if halvings > 0:
            raster.build_overviews([2**level for level in range(1, halvings + 1)], Resampling.average)
        # DEFLATE is the one method that every GIS reads.
        rasterio.shutil.copy(
            raster, temporary, driver="COG", compress="deflate", level=1, predictor="yes", bigtiff="if_safer"
        )
    return np.concatenate(samples)


@contextmanager
def _staging(grid: Grid, count: int, folder: Path) -> Iterator[DatasetWriter]:
    """An uncompressed raster to copy from, as GDAL makes cloud-optimised files only by copying."""
    profile: dict[str, Any] = {"width": grid.columns, "height": grid.rows, "count": count, "dtype": "float32"}
    profile |= {"crs": grid.crs.to_wkt(), "transform": grid.transform, "nodata": np.nan}
    try:
        if 4 * count * grid.rows * grid.columns <= _IN_MEMORY:
            with rasterio.open("", "w+", driver="MEM", **profile) as raster:
                yield raster
            return
        profile |= {"tiled": True, "blockxsize": _BLOCK, "blockysize": _BLOCK, "interleave": "band"}
        with (
            rasterio.Env(GDAL_CACHEMAX=_IN_MEMORY),
            TemporaryDirectory(prefix=".", suffix=".partial", dir=folder) as scratch,
            rasterio.open(Path(scratch, "staging.tif"), "w+", bigtiff="yes", **profile) as raster,
        ):
            yield raster
    except CPLE_BaseError as error:  # how GDAL reports a full disk or a locked folder
        raise OSError(str(error)) from error
