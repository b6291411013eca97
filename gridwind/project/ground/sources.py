"""From the `terrain` and `roughness` settings to sources of elevation, ln z0 and displacement."""

import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from gridwind.errors import InputError, warn
from gridwind.io.geodata.raster import Tile, mosaic
from gridwind.io.geodata.raster_array import open_raster
from gridwind.io.geodata.wasp_map import is_wasp_map
from gridwind.io.geodata.wasp_map_source import map_source
from gridwind.io.objects import Held
from gridwind.project.ground.zeros import without_collar
from gridwind.project.schema.ground import Roughness, Terrain
from gridwind.terrain.land_cover import MAX_ROUGHNESS, SMOOTHEST_LAND, TABLES, Table, log_roughness, look_up
from gridwind.terrain.projection import parse_crs
from gridwind.terrain.source import Source

_FOOT = 0.3048
_METRES_PER_UNIT = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet", "international foot"), _FOOT),
    **dict.fromkeys(("us survey foot", "us survey feet", "us-ft", "ftus", "foot_us"), 1200 / 3937),
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
    "km": 1000.0,
}
_LOWEST, _HIGHEST = -11_000, 9000  # m, on Earth
_reading_headers = threading.Lock()  # the NetCDF library must not be entered twice


class OpenedSources:
    """The sources of one terrain and roughness, kept because a run asks for hundreds of windows."""

    def __init__(self) -> None:
        self._kept: dict[object, list[Source]] = {}

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return OpenedSources, ()  # a worker opens the files for itself

    def elevation(
        self, terrain: Terrain, roughness: Roughness, resolution: float, report: bool
    ) -> list[Source]:
        make = partial(elevation_sources, terrain, resolution, report=report, roughness=roughness)
        return self._once(("elevation", resolution, report), make)

    def roughness(self, roughness: Roughness, resolution: float) -> list[Source]:
        return self._once(("roughness", resolution), partial(roughness_sources, roughness, resolution))

    def _once(self, key: object, make: Callable[[], list[Source]]) -> list[Source]:
        with _reading_headers:
            if key not in self._kept:
                self._kept[key] = make()
            return self._kept[key]


def name_of(settings: Terrain | Roughness) -> str:
    """The files of a setting, for messages."""
    return str(settings.path[0]) + (f" and {len(settings.path) - 1} more" if len(settings.path) > 1 else "")


def elevation_sources(
    terrain: Terrain,
    resolution: float | None = None,
    *,
    report: bool = False,
    roughness: Roughness | None = None,
) -> list[Source]:
    """Sources of elevation [m]. Contour lines are gridded finely enough for cells of `resolution`.

    With the `roughness`, which tells them from the sea, borders of zeros are no data.
    """
    crs = parse_crs(terrain.crs) if terrain.crs else None
    tiles: list[Source] = []
    for path in terrain.files:
        if isinstance(path, Path) and is_wasp_map(path):
            source, factor = (
                map_source(path, crs, "terrain", resolution),
                _METRES_PER_UNIT[terrain.unit or "m"],
            )
        else:
            tile, source = open_raster(path, crs, "terrain")
            factor = _metres_per_unit(tile, source, terrain.unit, report and not tiles)
        source = source.mapped(partial(_elevation, path, factor, terrain.water_level))
        if roughness and terrain.fill != 0 and terrain.water_level != 0:
            source = without_collar(source, path, partial(_water_share, roughness, source))
        tiles.append(source)
    return _filled(mosaic(tiles, 1), None if terrain.fill is None else [terrain.fill])


def roughness_sources(roughness: Roughness, resolution: float) -> list[Source]:
    """Sources of ln z0 and, for land cover, the displacement height [m]."""
    crs = parse_crs(roughness.crs) if roughness.crs else None
    table = _table(roughness)
    tiles = []
    for path in roughness.files:
        if isinstance(path, Path) and is_wasp_map(path):
            if table:
                raise InputError(f"{path}: holds roughness lengths. Leave classes out.", "roughness.classes")
            tiles.append(map_source(path, crs, "roughness", resolution).mapped(log_roughness))
            continue
        tile, source = open_raster(path, crs, "roughness", keep=tuple(table))
        if table:
            tiles.append(source.mapped(partial(_land_cover, path, table)))
        elif tile.whole_numbers:
            raise _needs_classes(path, "holds whole numbers")
        else:
            tiles.append(source.mapped(partial(_roughness, path)))
    fields = 2 if table else 1
    fill = None if roughness.fill is None else [float(log_roughness(roughness.fill)), 0.0][:fields]
    return _filled(mosaic(tiles, fields), fill)


def _filled(sources: list[Source], fill: list[float] | None) -> list[Source]:
    """Give nodata pixels a value, unless another source has one for that place."""
    if fill is None:
        return sources
    column = np.array(fill, np.float32)[:, None, None]
    filled = [source.mapped(lambda values: np.where(np.isnan(values), column, values)) for source in sources]
    return filled if len(sources) == 1 else sources + filled


def _metres_per_unit(tile: Tile, source: Source, given: str | None, report: bool) -> float:
    unit = (given or tile.unit or "").strip().lower()
    if unit in _METRES_PER_UNIT:
        return _METRES_PER_UNIT[unit]
    in_feet = source.crs.is_projected and source.crs.axis_info[0].unit_conversion_factor != 1
    if report and (unit or in_feet):
        cause = (
            f"the unit {unit!r} is unknown" if unit else "positions are in feet, but elevations have no unit"
        )
        warn(f"{tile.path}: {cause}. Elevations are read as metres; set terrain.unit to ft or m.")
    return 1.0


def _elevation(path: Path | Held, factor: float, water_level: float | None, values: np.ndarray) -> np.ndarray:
    values *= factor
    impossible = values[(values < _LOWEST) | (values > _HIGHEST)]
    if impossible.size:
        raise InputError(
            f"{path}: {impossible[0]:g} m is no elevation on Earth. If the values are feet, set terrain.unit "
            "to ft; if this one means no data, declare it as the raster's nodata value.",
            "terrain.unit",
        )
    return values if water_level is None else np.maximum(values, np.float32(water_level))


def _water_share(roughness: Roughness, terrain: Source, x: np.ndarray, y: np.ndarray) -> float:
    """The share of some points of the terrain that the roughness shows as water."""
    if roughness.value is not None:
        return float(roughness.value <= SMOOTHEST_LAND)
    x, y = x[:: len(x) // 12 + 1], y[:: len(y) // 12 + 1]
    logarithm = np.full(len(x), np.nan)
    for source in roughness_sources(roughness, terrain.cell_size):
        for point, (column, row) in enumerate(np.floor(source.pixel(x, y, terrain.crs)).T):
            if np.isnan(logarithm[point]) and 0 <= row < source.shape[0] and 0 <= column < source.shape[1]:
                logarithm[point] = source.read(*(slice(int(at), int(at) + 1) for at in (row, column)))[
                    0, 0, 0
                ]
    return float(np.mean(logarithm <= np.log(SMOOTHEST_LAND)))


def _table(roughness: Roughness) -> Table:
    if isinstance(roughness.classes, str):
        return TABLES[roughness.classes]
    return {code: (row.roughness, row.displacement) for code, row in (roughness.classes or {}).items()}


def _needs_classes(path: Path | Held, cause: str) -> InputError:
    return InputError(
        f"{path}: {cause}, so it looks like land cover and not like roughness lengths in metres. "
        f"Set roughness.classes to {', '.join(TABLES)} or a table such as {{1: 0.03, 2: 0.5}}.",
        "roughness.classes",
    )


def _roughness(path: Path | Held, values: np.ndarray) -> np.ndarray:
    values[(values < 0) | (values == 255) | (values == 9999)] = np.nan
    if (values > MAX_ROUGHNESS).any():
        raise _needs_classes(path, f"has values up to {np.nanmax(values):g}")
    present = _values_in(values)
    if len(present) > 1 and max(present) > 2 and not any(value % 1 for value in present):
        warn(
            f"{path}: its whole numbers are read as roughness lengths. For land cover, set roughness.classes."
        )
    return log_roughness(values)


def _values_in(window: np.ndarray) -> set[float]:
    """The distinct values in a sample of about 50 × 50 pixels."""
    sample = window[..., :: window.shape[-2] // 50 + 1, :: window.shape[-1] // 50 + 1]
    return set(sample[~np.isnan(sample)].tolist())


def _land_cover(path: Path | Held, table: Table, codes: np.ndarray) -> np.ndarray:
    fields, unknown = look_up(codes[0], table)
    if unknown.size:
        listed = ", ".join(f"{code:g}" for code in unknown[:30]) + (", ..." if unknown.size > 30 else "")
        remedy = "Choose the table that fits the raster, or give your own with every code."
        if (unknown % 1).any():
            remedy = "Leave out classes if these are roughness lengths; resample codes by nearest neighbour."
        raise InputError(f"{path}: roughness.classes lacks the codes {listed}. {remedy}", "roughness.classes")
    # WorldCover's codes up to 50 are CORINE's too, where its trees would be parks and its crops rivers.
    present = _values_in(codes) - {0} if table is TABLES["corine"] else set()
    if len(present) > 1 and present & {10, 30} and present <= set(TABLES["worldcover"]):
        warn(f"{path}: has the codes of WorldCover, but is read as CORINE. Check roughness.classes.")
    return fields
