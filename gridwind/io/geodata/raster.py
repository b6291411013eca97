"""Rasters in any format that GDAL reads, alone or as the tiles of a mosaic."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from affine import Affine
from pyproj import CRS
from rasterio.enums import ColorInterp
from rasterio.windows import Window

from gridwind.errors import InputError
from gridwind.io.geodata.raster_access import open_dataset
from gridwind.terrain.projection import LONLAT, Bounds, convert, crs_label
from gridwind.terrain.source import Source, apply, extent, starting_at

# Values that files use for "no data" without saying so; 255 too, in rasters of bytes.
_UNDECLARED_NODATA = (-999, -9999, -99999, -999999, -32767, -32768, 32767, 65535)
_UNDECLARED_FRACTIONS = (-999.9, -999.99, -9999.9, -9999.99)
_LARGEST_BLOCK = 500_000_000  # pixels that the format stores, and so decodes, as one


@dataclass(frozen=True)
class Tile:
    """The header of one raster file."""

    path: Path
    crs: CRS | None
    transform: Affine
    shape: tuple[int, int]
    unit: str | None  # of the values
    whole_numbers: bool


def read_header(path: Path) -> Tile:
    """Where a raster lies and what it holds."""
    with open_dataset(path) as dataset:
        if dataset.count == 0 or "complex" in dataset.dtypes[0]:
            raise InputError(f"{path}: holds no single layer of numbers. Export the right one as a GeoTIFF.")
        if dataset.count >= 3 and dataset.colorinterp[0] == ColorInterp.red:
            raise InputError(f"{path}: is a colour picture. Export the data values as a one-band GeoTIFF.")
        if (block := dataset.block_shapes[0][0] * dataset.block_shapes[0][1]) > _LARGEST_BLOCK:
            raise InputError(
                f"{path}: is stored in blocks of {block} pixels, above the limit of {_LARGEST_BLOCK}. "
                "Export it as a tiled GeoTIFF."
            )
        if dataset.driver == "netCDF":
            _check_axes(path, dataset.tags(1).get("NETCDF_VARNAME", ""))
        transform = dataset.transform
        if transform.is_identity or transform.is_degenerate or not np.isfinite(transform[:6]).all():
            raise InputError(f"{path}: has no position or cell size. Georeference it in a GIS.")
        crs, unit = CRS.from_wkt(dataset.crs.to_wkt()) if dataset.crs else None, dataset.units[0]
        if crs is not None:
            unit = unit or next((axis.unit_name for axis in crs.axis_info if axis.direction == "up"), None)
            crs = crs.to_2d() if crs.is_geographic or crs.is_projected else None
        unscaled = dataset.scales[0] == 1 and dataset.offsets[0] == 0
        return Tile(path, crs, transform, dataset.shape, unit, "int" in dataset.dtypes[0] and unscaled)


def _check_axes(path: Path, variable: str) -> None:
    """GDAL takes a NetCDF variable's last dimension for the easting, whatever its name."""
    import netCDF4

    with netCDF4.Dataset(path.absolute()) as file:
        names = file[variable].dimensions if variable in file.variables else ()
    if names and names[-1].lower() in ("lat", "latitude", "y", "northing", "south_north"):
        raise InputError(
            f"{path}: {variable} has the dimensions {', '.join(names)}, so east and north would be "
            f"exchanged. Transpose it so that {names[-1]} comes first, or export it as a GeoTIFF."
        )


def read_values(path: Path, keep: tuple[int, ...] = (), **selection: Any) -> np.ndarray:
    """The first band as float32, scaled, with NaN for nodata. The values in `keep` are never nodata."""
    with open_dataset(path) as dataset:
        band = dataset.read(1, masked=True, **selection)
        scale, offset, declared = dataset.scales[0], dataset.offsets[0], dataset.nodata
    return clean_values(band.data, np.ma.getmaskarray(band), declared, scale, offset, keep)


def clean_values(
    raw: np.ndarray,
    missing: np.ndarray,
    declared: float | None,
    scale: float,
    offset: float,
    keep: tuple[int, ...],
) -> np.ndarray:
    """Stored values as new float32 ones, with NaN where they are `missing` or a usual code for nodata."""
    if declared in keep:
        missing = missing & (raw != declared)
    if raw.dtype == np.uint8:
        suspects: tuple[float, ...] = (255,) if declared is None else ()
    else:
        suspects = _UNDECLARED_NODATA + _UNDECLARED_FRACTIONS
    with np.errstate(over="ignore", invalid="ignore"):
        values = raw.astype(np.float32)
        if not -999 < values.min() <= values.max() < 32767 or raw.dtype == np.uint8:
            suspect = np.isin(values, np.array([code for code in suspects if code not in keep], np.float32))
            missing = missing | suspect | ~(np.abs(values) < 1e30)
        if (scale, offset) != (1, 0):
            values = (raw * np.float64(scale) + offset).astype(np.float32)
    values[missing] = np.nan
    return values


def locate(path: Path, crs: CRS | None, bounds: Bounds, field: str) -> CRS:
    """The coordinate system of a file, once it is sure that there is one and that the bounds fit it."""
    if crs is None:
        example = 4326 if max(map(abs, bounds)) <= 360 else 25832
        raise InputError(
            f"{path}: names no coordinate system. Give it in the project file, as in "
            f"{field}: {{path: {path.name}, crs: EPSG:{example}}}, or assign it in a GIS.",
            f"{field}.crs",
        )
    west, south, east, north = bounds
    lon, lat = convert((west + east) / 2, (south + north) / 2, crs, LONLAT)
    if not (abs(lon) <= 360 and abs(lat) <= 90):
        raise InputError(
            f"{path}: its corner ({west:.7g}, {south:.7g}) is no place in {crs_label(crs)}. "
            f"Give the right coordinate system as {field}.crs.",
            f"{field}.crs",
        )
    return crs


def tile_source(tile: Tile, crs: CRS | None, field: str, keep: tuple[int, ...] = ()) -> Source:
    """One file as a source. `field` is the project key, for messages."""

    def read(rows: slice, columns: slice) -> np.ndarray:
        return read_values(tile.path, keep, window=Window.from_slices(rows, columns))[None]

    crs = locate(tile.path, crs or tile.crs, extent(tile.transform, tile.shape), field)
    return Source(crs, tile.transform, tile.shape, read)


def _offset(tile: Source, first: Source) -> tuple[int, int] | None:
    """The row and column at which a tile starts on the lattice of another, if it lies on that lattice."""
    corners = np.array([[0, tile.shape[1], 0], [0, 0, tile.shape[0]]])
    shift = np.array(apply(~first.transform, *apply(tile.transform, *corners))) - corners
    whole = np.round(shift[:, :1])
    if np.abs(shift - whole).max() > 0.01 or tile.crs != first.crs:
        return None
    return int(whole[1, 0]), int(whole[0, 0])


def _beside(tile: Source, first: Source) -> Source:
    """The tile with its longitudes counted on from another's, beyond 180° if that is the shorter way."""
    turns = (
        round((first.centre[0] - tile.centre[0]) / 360)
        if tile.crs.is_geographic and first.crs.is_geographic
        else 0
    )
    a, b, c, d, e, f = tile.transform[:6]
    return replace(tile, transform=Affine(a, b, c + 360 * turns, d, e, f))


def _paste(tiles: list[Source], offsets: np.ndarray, fields: int, rows: slice, columns: slice) -> np.ndarray:
    start, stop = np.array([rows.start, columns.start]), np.array([rows.stop, columns.stop])
    values = np.full((fields, *(stop - start)), np.nan, np.float32)
    for tile, offset in zip(tiles, offsets, strict=True):
        low, high = np.maximum(start, offset), np.minimum(stop, offset + tile.shape)
        if (low < high).all():
            part = values[:, *map(slice, low - start, high - start)]
            np.copyto(part, tile.read(*map(slice, low - offset, high - offset)), where=np.isnan(part))
    return values


def mosaic(tiles: list[Source], fields: int) -> list[Source]:
    """Join the tiles that share a lattice, so that no seam shows. Where they overlap, the first counts."""
    groups: list[list[tuple[Source, tuple[int, int]]]] = []
    for tile in (_beside(tile, tiles[0]) for tile in tiles):
        for group in groups:
            if offset := _offset(tile, group[0][0]):
                group.append((tile, offset))
                break
        else:
            groups.append([(tile, (0, 0))])
    joined = []
    for group in groups:
        members, offsets = [tile for tile, _ in group], np.array([offset for _, offset in group])
        corner = offsets.min(axis=0)
        rows, columns = (offsets - corner + [tile.shape for tile in members]).max(axis=0).tolist()
        first = members[0]
        read = partial(_paste, members, offsets - corner, fields) if len(members) > 1 else first.read
        joined.append(Source(first.crs, starting_at(first.transform, *corner), (rows, columns), read))
    return joined
