"""The stations on the map's grid, each with the upper wind that its climate implies."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr

from gridwind.climate.downscaling import Mast, Rose
from gridwind.climate.interpolation import StationField
from gridwind.errors import InputError, warn
from gridwind.terrain.grid import Grid
from gridwind.terrain.projection import LONLAT, convert, parse_crs
from gridwind.workflow.project.schema import Project
from gridwind.workflow.project.station import Station
from gridwind.workflow.stations.climates import load_station

_FAR, _TOO_FAR = 100e3, 500e3  # m from the map
_POINTS_PER_LINE = 12


@dataclass(frozen=True)
class PlacedStation:
    """`points` are [x, y] in the map's CRS: the station's own place, then where it is repeated."""

    settings: Station
    climate: xr.Dataset
    points: np.ndarray
    field: str  # its key in the project file

    @property
    def name(self) -> str:
        return str(self.climate.attrs["name"])


@dataclass(frozen=True)
class UpscaledStation:
    placed: PlacedStation
    mast: Mast
    measured: Rose
    upper: Rose
    rix: float

    def record(self, grid: Grid) -> dict[str, Any]:
        """What the map keeps of the station."""
        placed, attrs = self.placed, self.placed.climate.attrs
        x, y = placed.points[0].tolist()
        lon, lat = convert(x, y, grid.crs, LONLAT)
        return {
            "name": placed.name,
            **{"x": x, "y": y, "lon": lon, "lat": lat, "height": self.mast.height},
            "points": placed.points[1:].tolist(),
            "mean_speed": self.measured.moment(1),
            **_listed(self.measured),
            "upper": _listed(self.upper),
            "rix": self.rix,
            "period": attrs.get("period"),
            "illustrative": "illustrative" in placed.name.lower(),
            **{key: attrs[key] for key in ("years", "situation", "days_per_year") if key in attrs},
        }


def _listed(rose: Rose) -> dict[str, list[float]]:
    return {
        name: [float(f"{v:.7g}") for v in part]
        for name, part in zip(("frequency", "A", "k"), rose, strict=True)
    }


def place_stations(project: Project, grid: Grid) -> list[PlacedStation]:
    """Read every station and check its position."""
    stations = []
    for index, settings in enumerate(project.stations):
        try:
            climate = load_station(settings, project.sectors, project.situation, default_crs=grid.crs.srs)
            points = _points(settings, climate.attrs, grid)
        except InputError as error:
            error.field = error.field or f"stations.{index}"
            raise
        stations.append(PlacedStation(settings, climate, points, f"stations.{index}"))
    _compare_periods(stations)
    return stations


def station_field(points: Sequence[np.ndarray], roses: Sequence[Rose], method: Any) -> StationField:
    """The upper wind's climate everywhere, from each station's points and rose."""
    repeated = np.repeat(np.array(roses), [len(part) for part in points], axis=0)
    x, y = np.concatenate(points).T
    return StationField(x, y, repeated[:, 0], repeated[:, 1], repeated[:, 2], method)


def _points(settings: Station, attrs: dict[str, Any], grid: Grid) -> np.ndarray:
    crs = parse_crs(attrs["crs"])
    given = np.array([(attrs["x"], attrs["y"]), *settings.also_at, *settings.along])
    points, swapped = (np.column_stack(convert(a, b, crs, grid.crs)) for a, b in (given.T, given.T[::-1]))
    distances = _distance_from(grid, points)
    for (x, y), distance, other in zip(given, distances, _distance_from(grid, swapped), strict=True):
        place = f"Station {attrs['name']}: {x:.10g}, {y:.10g} lies"
        far = f"{distance / 1000:.0f} km" if np.isfinite(distance) else "far"
        if distance > _FAR and other < min(distance / 5, _FAR):
            pair = "Longitude and latitude" if crs.is_geographic else "x and y"
            raise InputError(f"{place} {far} from the map. {pair} seem to be swapped: exchange them.")
        if distance > _TOO_FAR:
            raise InputError(
                f"{place} {far} from the map. Check its position and `crs`, or use a station within "
                f"{_TOO_FAR / 1000:.0f} km."
            )
    if distances[0] > _FAR:
        warn(f"Station {attrs['name']} is {distances[0] / 1000:.0f} km from the map, whose wind may differ.")
    if not settings.along:
        return points
    return np.concatenate([points[: -len(settings.along)], _along(points[-len(settings.along) :])])


def _along(line: np.ndarray) -> np.ndarray:
    """A line's corners, and points between them where they are far apart."""
    lengths = np.hypot(*np.diff(line, axis=0).T)
    counts = np.ceil(_POINTS_PER_LINE * lengths / max(lengths.sum(), 1)).astype(int)
    parts = (np.linspace(line[i], line[i + 1], count, endpoint=False) for i, count in enumerate(counts))
    return np.concatenate([*parts, line[-1:]])


def _distance_from(grid: Grid, points: np.ndarray) -> np.ndarray:
    outside = np.hypot(*(points - np.clip(points, grid.bounds[:2], grid.bounds[2:])).T)
    return np.where(np.isfinite(outside), outside, np.inf)


def _compare_periods(stations: list[PlacedStation]) -> None:
    periods = [(one.name, period) for one in stations if (period := one.climate.attrs.get("period"))]
    for pair in combinations([np.array(period, "datetime64[D]") for _, period in periods], 2):
        starts, ends = np.array(pair).T
        if (ends.min() - starts.max()).astype(int) < 0.8 * (ends.max() - starts.min()).astype(int):
            listed = "; ".join(f"{name} {start} to {end}" for name, (start, end) in periods)
            warn(
                f"The stations' periods differ ({listed}), so windy and calm years show as differences "
                "between places. Give them the same `period`, or a common `reference`."
            )
            return
