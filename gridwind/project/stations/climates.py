"""From a station's settings to its wind climate, with position and height."""

import calendar
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gridwind.climate.observed import PLAUSIBLE_MEANS, fit_sectors, mean_speed, observed_climate
from gridwind.climate.sampling import days_by_month, thin_months, time_step
from gridwind.climate.sectors import resample_sectors, sector_coords
from gridwind.climate.summary import summarise
from gridwind.errors import InputError, warn
from gridwind.io.climates.endings import is_climate_file
from gridwind.io.climates.reader import read_climate
from gridwind.io.objects import Held
from gridwind.io.series.reader import read_series
from gridwind.measurements.sensors import warn_of_stuck_sensor
from gridwind.project.schema.measured import TurbineData
from gridwind.project.schema.situation import Situation
from gridwind.project.schema.station import ClimateTable, Station
from gridwind.project.stations.periods import daily_speeds
from gridwind.project.stations.reference import correct_series, correct_turbine
from gridwind.project.stations.situation import refuse_climate, restrict
from gridwind.regional.stations import station_mean
from gridwind.terrain.projection import LONLAT, convert, parse_crs

_LONLAT = "EPSG:4326"
_LEAST_RECORDS = 24
_SHORT_YEARS = 3


def load_station(
    station: Station,
    sectors: int,
    situation: Situation | None = None,
    *,
    default_crs: str | None = None,
    series: pd.DataFrame | None = None,
) -> xr.Dataset:
    """The station's Weibull or generalised climate on this many sectors.

    Its attributes are `name`, `x`, `y`, `crs` and `height` (for a generalised climate only if the project
    gives one), and where known `period`, `years` and `credit`; with a `reference`, period and years are the
    reference's. A `situation` restricts the records, and adds `situation` and `days_per_year`. `default_crs`
    is that of an `x` and `y` for which neither the station nor its file names one. `series` is that of its
    `path`, if that has been read.
    """
    if station.path is None and station.climate is None:
        refuse_climate(station, situation)
        climate = xr.Dataset(attrs={"period": list(map(str, station.period))} if station.period else {})
    elif station.turbine_data:
        climate = _turbine_climate(station, station.turbine_data, sectors, situation, default_crs)
    elif station.climate or is_climate_file(station.source):
        refuse_climate(station, situation)
        climate = _table_climate(station.climate) if station.climate else _file_climate(station)
    else:
        series = station_series(station) if series is None else series
        series.attrs["place"] = station_place(station, default_crs)
        climate = _series_climate(station, series, sectors, situation)
    found, climate = climate.attrs, resample_sectors(climate, sectors) if "A" in climate else climate
    name = (
        station.name
        or found.get("name")
        or (station.path.stem if station.path else station.listed_in or "station")
    )
    climate.attrs = {
        "name": name,
        **_position(station, found, name, default_crs),
        **_height(station, found, name, needed=bool(station.mean_speed) or "gen_height" not in climate.dims),
        **{
            key: found[key]
            for key in ("period", "years", "credit", "situation", "days_per_year", "summary")
            if key in found
        },
    }
    if station.mean_speed:
        climate = with_mean(climate, station.mean_speed, station.period is not None)
    if (mean := station_mean(climate)) is not None and not PLAUSIBLE_MEANS[0] <= mean <= PLAUSIBLE_MEANS[1]:
        warn(f"Station {name}: a mean speed of {mean:.1f} m/s is implausible. Check its unit.")
    return climate


def with_mean(climate: xr.Dataset, mean: float, keep_period: bool) -> xr.Dataset:
    """The climate rescaled to a stated mean speed, which need not be that of the record's period."""
    if "A" in climate and "gen_height" not in climate.dims:
        climate = climate.assign(A=climate["A"] * mean / mean_speed(climate))
    else:
        climate = climate.assign_attrs(mean_speed=mean)
    if not keep_period:
        climate = climate.drop_vars(["daily_speed", "day"], errors="ignore")
        climate.attrs = {key: value for key, value in climate.attrs.items() if key not in ("period", "years")}
    return climate


def station_series(station: Station, required: tuple[str, ...] = ("speed", "direction")) -> pd.DataFrame:
    """The series in the station's file, read with its settings and named as it is."""
    series = read_series(station.source, required=required, require_time=False, **station.series_options)
    series.attrs["name"] = station.name or series.attrs.get("name") or (station.path and station.path.stem)
    return series


def station_place(station: Station, default_crs: str | None) -> tuple[float, float] | None:
    """Longitude and latitude, where the project gives the position."""
    if station.lon is not None and station.lat is not None:
        return station.lon, station.lat
    if station.x is None or station.y is None or not (crs := station.crs or default_crs):
        return None
    lon, lat = convert(station.x, station.y, parse_crs(crs), LONLAT)
    return float(lon), float(lat)


def _series_climate(
    station: Station, series: pd.DataFrame, sectors: int, situation: Situation | None
) -> xr.Dataset:
    """The Weibull climate of a station's series, with its `period` and `years`. Warns of a poor record."""
    measured = series[series["speed"].notna()]
    label = f"Station {series.attrs['name']}"
    if len(measured) < _LEAST_RECORDS:
        raise InputError(f"{label}: {len(measured)} speeds are too few for a climate. Use a year or more.")
    warn_of_stuck_sensor(series["speed"], label)
    undirected = (measured["direction"].isna() & (measured["speed"] > 0)).mean()
    if 0.3 < undirected < 1:
        warn(
            f"{label}: {undirected:.0%} of the records have no direction. They follow the rose of the others."
        )
    chosen = restrict(measured, station, situation)
    climate = observed_climate(chosen, sectors=sectors)
    climate.attrs["summary"] = summary = summarise(measured, climate)
    if station.reference:
        return correct_series(station.reference, measured, climate, label).assign_attrs(summary=summary)
    if "long_term_mean" in series.attrs and not station.period:  # a result of `correct_long_term`
        return climate.assign_attrs(period=series.attrs["period"], years=round(series.attrs["years"], 2))
    if isinstance(measured.index, pd.DatetimeIndex):
        if "situation" not in climate.attrs:
            climate = climate.assign(daily_speed=daily_speeds(measured["speed"]))
        return climate.assign_attrs(_coverage(measured.index, label, bool(station.mean_speed)))
    warn(f"{label}: the file has no times, so its length and its balance of seasons cannot be checked.")
    return climate


def _turbine_climate(
    station: Station, data: TurbineData, sectors: int, situation: Situation | None, default_crs: str | None
) -> xr.Dataset:
    if situation and situation.name != "all":
        raise InputError(
            f"Station {station.name or station.path}: a turbine's power does not show the wind of the "
            f"situation {situation.name}, since ice lowers it. Use a measured series.",
            "situation",
        )
    wind, climate = _read_turbine(data, station.source, sectors, station.height, station.series_options)
    label = f"Station {station.name or climate.attrs['name']}"
    if station.reference:
        wind.attrs["place"] = station_place(station, default_crs)
        return correct_turbine(station.reference, wind, climate, label)
    if not isinstance(wind.index, pd.DatetimeIndex):
        warn(f"{label}: the export has no times, so its length cannot be checked.")
        return climate
    return climate.assign_attrs(_coverage(wind.index[wind["state"] != "missing"], label))


def _read_turbine(
    data: TurbineData, path: Path | Held, sectors: int, hub_height: float | None, reading: dict[str, Any]
) -> tuple[pd.DataFrame, xr.Dataset]:
    """The turbine's records with their wind, and its climate. `reading` has the station's own keys."""
    # These load SciPy's optimisers, which a project without turbine data does not need.
    from gridwind.io.turbines.wind import read_turbine_wind
    from gridwind.measurements.turbine_climate import turbine_climate

    columns = {
        role.replace("speed", "nacelle_speed"): name for role, name in reading.get("columns", {}).items()
    }
    options = reading | data.model_dump(exclude={"turbine"}, exclude_none=True)
    options |= {"columns": columns | data.columns, "turbines": [data.turbine] if data.turbine else []}
    winds = read_turbine_wind(path, hub_height=hub_height, **options)
    if len(winds) > 1:
        raise InputError(
            f"{path}: holds {len(winds)} turbines, but a station is one. Name it with "
            f"`turbine_data: {{turbine: {next(iter(winds))}}}`."
        )
    ((name, wind),) = winds.items()
    try:
        return wind, turbine_climate(wind, sectors=sectors)
    except InputError as error:
        raise InputError(f"{path}, turbine {name}: {error}") from error


def _coverage(times: pd.DatetimeIndex, label: str, rescaled: bool = False) -> dict[str, Any]:
    by_month = days_by_month(times)
    days = float(by_month.sum())
    if thin := thin_months(by_month):
        warn(
            f"{label}: the record has {days:.0f} days, and little or nothing of "
            f"{', '.join(calendar.month_abbr[month] for month in thin)}. The map shows only the seasons "
            "that were measured. Use a whole year or more."
        )
    elif not rescaled and days < 0.9 * _SHORT_YEARS * 365.25:
        warn(
            f"{label}: the record has only {days / 365.25:.1f} years. Years differ by several per cent in "
            "mean speed, so use a longer record or a long-term `reference`."
        )
    if time_step(times) > pd.Timedelta(hours=6):
        warn(f"{label}: means over many hours understate the power density. Use hourly or ten-minute data.")
    return {"period": [f"{times[0]:%Y-%m-%d}", f"{times[-1]:%Y-%m-%d}"], "years": round(days / 365.25, 2)}


def _table_climate(table: ClimateTable) -> xr.Dataset:
    frequency = np.array(table.frequency) / sum(table.frequency)
    fields = {"A": np.array(table.A), "k": np.broadcast_to(table.k, frequency.shape)}
    # A sector without wind may have zeros, which no distribution has.
    fields = {name: np.where(values > 0, values, frequency @ values) for name, values in fields.items()}
    return xr.Dataset(
        {name: ("sector", values) for name, values in (fields | {"wdfreq": frequency}).items()},
        sector_coords(frequency.size),
    )


def _file_climate(station: Station) -> xr.Dataset:
    if station.series_keys:
        raise InputError(
            f"{station.path}: is a wind climate, not a series, so `{station.series_keys[0]}` "
            "cannot apply. Drop that key."
        )
    climate = read_climate(station.source)
    if climate.sizes.get("point", 1) > 1:
        raise InputError(
            f"{station.path}: holds {climate.sizes['point']} points, but a station is one. "
            "Use a .tab or .lib file, or copy one point's values into a `climate` table."
        )
    if "point" in climate.dims:
        return climate[["A", "k", "wdfreq"]].isel(point=0, drop=True)
    return fit_sectors(climate) if "wsfreq" in climate else climate


def _position(station: Station, found: dict[str, Any], name: str, default_crs: str | None) -> dict[str, Any]:
    """The project's position, else the file's."""
    x, y, crs = station.lon, station.lat, _LONLAT
    if station.x is not None:
        x, y, crs = station.x, station.y, station.crs or default_crs or ""
    elif x is None and "lon" in found:
        x, y = found["lon"], found["lat"]
    elif x is None and "x" in found:
        in_title = re.search(r"EPSG: ?\d{4,5}", found.get("name", ""))
        x, y = found["x"], found["y"]
        crs = station.crs or (in_title[0].replace(" ", "") if in_title else default_crs) or ""
    if x is None or y is None:
        raise InputError(
            f"Station {name}: {station.path} gives no position. Add `lon` and `lat`, or `x`, `y` and `crs`."
        )
    if not crs:
        raise InputError(
            f"Station {name}: the position {x:.0f}, {y:.0f} has no coordinate system. "
            "Add `crs`, such as EPSG:25832, or give `lon` and `lat`."
        )
    try:
        lon, lat = convert(x, y, parse_crs(crs), LONLAT)
    except InputError:
        lon = lat = np.inf
    if not (abs(lat) <= 90 and abs(lon) <= 360):
        raise InputError(f"Station {name}: {x:g}, {y:g} is no place in {crs}. Check the position and `crs`.")
    if "lon" in found and max(abs((lon - found["lon"] + 180) % 360 - 180), abs(lat - found["lat"])) > 0.05:
        warn(
            f"Station {name}: the project puts it at lon {lon:.3f}, lat {lat:.3f}, but its file at "
            f"lon {found['lon']:.3f}, lat {found['lat']:.3f}. The project's position is used."
        )
    return {"x": float(x - 360 if crs == _LONLAT and x > 180 else x), "y": float(y), "crs": crs}


def _height(station: Station, found: dict[str, Any], name: str, needed: bool) -> dict[str, float]:
    """The project's height, else the file's."""
    height = station.height or found.get("height")
    if not height:
        if not needed:
            return {}
        raise InputError(
            f"Station {name}: {station.path} does not give the anemometer's height. "
            "Add `height`, in metres above ground."
        )
    if abs(found.get("height", height) / height - 1) > 0.02:
        warn(
            f"Station {name}: `height` is {height:g} m, but its file says {found['height']:g} m. "
            "The project's height is used."
        )
    if height <= 2 * (station.roughness or 0):
        raise InputError(
            f"Station {name}: its height of {height:g} m is not well above its `roughness`. Check both."
        )
    return {"height": float(height)}
