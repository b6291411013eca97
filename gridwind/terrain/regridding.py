"""Bringing rasters in any coordinate system onto the grid."""

import math
from dataclasses import replace

import numpy as np

from gridwind.errors import InputError
from gridwind.terrain.grid import Grid
from gridwind.terrain.source import Source, starting_at
from gridwind_kernels.resampling import average_cells

_WINDOW_PIXELS = 8_000_000  # read at once, which bounds the memory for a source of any size
_MOST_PIXELS = 500_000_000  # under the few cells that are not divided further
_NODE_SPACING = 1000.0  # m; between exactly converted positions, interpolation errs by centimetres


def regrid(sources: list[Source], grid: Grid, fields: int, *, smooth: bool) -> tuple[np.ndarray, np.ndarray]:
    """The mean [field, row, column] of the sources over each cell, and the share of it that they cover.

    Cells smaller than a pixel are interpolated: by cubics if `smooth`, else bilinearly. Where sources overlap
    the first counts. A cell's value does not depend on the extent of `grid`.
    """
    total, cover = np.zeros((fields, *grid.shape), np.float32), np.zeros(grid.shape, np.float32)
    for source in (part for whole in sources for part in _hemispheres(whole)):
        mean, share = np.zeros_like(total), np.zeros_like(cover)
        _average(source, grid, smooth, mean, share)
        share = np.minimum(share, 1 - cover)
        total += share * mean
        cover += share
    return np.divide(total, cover, out=total, where=cover > 0), cover


def _hemispheres(source: Source) -> list[Source]:
    """A raster that circles the Earth in two parts, since a grid may lie across its seam."""
    if not source.crs.is_geographic or source.bounds[2] - source.bounds[0] < 300:
        return [source]
    rows, columns = source.shape
    half = columns // 2
    second = Source(
        source.crs,
        starting_at(source.transform, 0, half),
        (rows, columns - half),
        lambda down, across: source.read(down, slice(across.start + half, across.stop + half)),
    )
    return [replace(source, shape=(rows, half)), second]


def _nodes(centres: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Multiples of `spacing` around the centres, and the centres as fractional indices of them."""
    steps = centres / spacing
    first, last = math.floor(steps[0]), math.floor(steps[-1]) + 1
    return np.arange(first, last + 1) * spacing, steps - first


def _reach(pixels: np.ndarray, cell: float, size: int) -> slice:
    """The pixels along one axis that the cells between these nodes draw on."""
    pixels = np.where(np.isfinite(pixels), pixels, np.nan)
    if np.isnan(pixels).all():
        return slice(0, 0)
    step = sum(np.nan_to_num(np.abs(np.diff(pixels, axis=axis))).max() for axis in (0, 1))
    margin = cell * step / 2 + 3
    start, stop = np.clip([np.nanmin(pixels) - margin, np.nanmax(pixels) + margin], 0, size)
    return slice(math.floor(start), math.ceil(stop))


def _average(source: Source, grid: Grid, smooth: bool, mean: np.ndarray, cover: np.ndarray) -> None:
    """Fill `mean` and `cover`, halving the grid until its window of the source is small enough."""
    spacing = max(2 * grid.resolution, min(_NODE_SPACING, 8 * grid.resolution))
    (node_x, x), (node_y, y) = _nodes(grid.x, spacing), _nodes(grid.y, spacing)
    eastings, northings = np.meshgrid(node_x, node_y)
    node_columns, node_rows = map(np.asarray, source.pixel(eastings, northings, grid.crs))
    cell = grid.resolution / spacing
    rows, columns = _reach(node_rows, cell, source.shape[0]), _reach(node_columns, cell, source.shape[1])
    pixels = (rows.stop - rows.start) * (columns.stop - columns.start)
    if pixels > _WINDOW_PIXELS and max(grid.shape) > 8:
        for half in _halves(grid):
            part = grid.slices(half)
            _average(source, half, smooth, mean[:, *part], cover[part])
    elif pixels > _MOST_PIXELS:
        raise InputError(
            f"Cells of {grid.resolution:g} m need {pixels / 1e6:.0f} million pixels of a raster at once; the "
            f"limit is {_MOST_PIXELS / 1e6:.0f} million. Resample the raster to larger pixels.",
            "grid.resolution",
        )
    elif pixels:
        node_columns, node_rows = node_columns - columns.start, node_rows - rows.start
        # Contiguous arrays, so that the kernel is compiled once.
        result = np.zeros((len(mean) + 1, *grid.shape), np.float32)
        rasters = np.ascontiguousarray(source.read(rows, columns), np.float32)
        assert len(rasters) == len(mean)
        average_cells(rasters, node_columns, node_rows, x, y, cell, smooth, result[:-1], result[-1])
        mean[:], cover[:] = result[:-1], result[-1]


def _halves(grid: Grid) -> tuple[Grid, Grid]:
    rows, columns = grid.shape
    if rows >= columns:
        return grid.window(0, 0, rows // 2, columns), grid.window(rows // 2, 0, rows - rows // 2, columns)
    return grid.window(0, 0, rows, columns // 2), grid.window(0, columns // 2, rows, columns - columns // 2)
