"""Masts with several heights, and the stability mix that they set for the map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gridwind.climate.climatology import Climatology
from gridwind.climate.masts import cells_around, mast_at
from gridwind.climate.profile import Profile, fit_stability
from gridwind.climate.upscaling import sheltered
from gridwind.errors import InputError, warn
from gridwind.flow.hills import FlowModel
from gridwind.flow.response import FlatGround, Flow
from gridwind.io.series.masts import read_mast
from gridwind.io.series.reader import read_series
from gridwind.measurements.sensors import flag_sensor
from gridwind.physics.surface_layer import SEA_ROUGHNESS
from gridwind.project.schema.model import StabilityMix
from gridwind.project.schema.project import Project
from gridwind.project.schema.station import Station
from gridwind.regional.stations import PlacedStation, rose_of
from gridwind.regional.survey import solve_apart
from gridwind.terrain.grid import Grid
from gridwind.terrain.surface import Ground

_SAME_MAST = 10.0  # m between two stations
_LEAST_SPAN = 1.2  # of the highest over the lowest level; less tells nothing of the profile
_SHEAR = -0.15, 0.7  # exponents beyond these are faults of the data
_LEAST_RECORDS = 144
_POOR_FIT = 0.04

Levels = dict[float, float]  # by height, the mean speed over that at the station's own height


def measured_stability(
    project: Project,
    stations: Sequence[PlacedStation],
    ground: Ground,
    grid: Grid,
    model: FlowModel,
    climatology: Climatology,
) -> tuple[Climatology, dict[str, Any] | None]:
    """The climatology that suits the masts with several heights, if any, and a record of the fit."""
    masts = _masts(project.stations, stations)
    if masts and project.model.stability != StabilityMix():
        warn(f"`model.stability` is set, so the heights of {masts[0][0].name} do not set the stability mix.")
        masts = []
    if not masts:
        return climatology, None
    profiles = [profile_of(station, levels, ground, grid, model, climatology) for station, levels in masts]
    fitted, errors = fit_stability(profiles, climatology), {}
    for profile in profiles:
        found = dict(zip([mast.height for mast in profile.others], profile.errors(fitted), strict=True))
        errors[profile.name] = {f"{height:g}": round(float(error), 4) for height, error in found.items()}
        height = max(found, key=lambda level: abs(found[level]))
        if abs(found[height]) > _POOR_FIT:
            warn(
                f"Station {profile.name}: with the best stability mix the model still misses the mean speed "
                f"at {height:g} m by {found[height]:+.0%}. Check the heights, the sensors and the roughness."
            )
    mixes = {"land": fitted.land, "sea": fitted.sea}
    record = {key: {name: round(share, 3) for name, share in mix} for key, mix in mixes.items()}
    return fitted, {**record, "errors": errors}


def profile_of(
    station: PlacedStation,
    levels: Levels,
    ground: Ground,
    grid: Grid,
    model: FlowModel,
    climatology: Climatology,
) -> Profile:
    """The station with the model's response at each of its levels."""
    x, y = station.points[0]
    flow: Flow | FlatGround
    if station.needs_ground:
        cells = cells_around(grid, x, y)
        region, flow = solve_apart(ground, cells, model)
        roughness = float(np.exp(np.log(region.surroundings.surface.crop(cells).roughness).mean()))
    else:
        roughness = station.roughness or SEA_ROUGHNESS
        flow = FlatGround(climatology.atmosphere, roughness)
    own, *others = (
        sheltered(mast_at(flow, grid, x, y, height, climatology), station.obstacles, roughness)
        for height in (station.climate.attrs["height"], *levels)
    )
    return Profile(station.name, rose_of(station.climate), own, others, list(levels.values()))


def _masts(
    settings: Sequence[Station], stations: Sequence[PlacedStation]
) -> list[tuple[PlacedStation, Levels]]:
    """Stations with `other_heights`, and the lowest of several stations at one place."""
    keys = {f"stations.{index}": one for index, one in enumerate(settings)}
    measured = [one for one in stations if "A" in one.climate and "gen_height" not in one.climate.dims]
    measured.sort(key=lambda one: one.climate.attrs["height"])
    places, masts = np.array([one.points[0] for one in measured]), []
    for index, station in enumerate(measured):
        height, levels = station.climate.attrs["height"], {}
        first, *above = np.flatnonzero(np.hypot(*(places - places[index]).T) <= _SAME_MAST)
        for other in (measured[number] for number in above if first == index):
            if other.climate.attrs["height"] >= _LEAST_SPAN * height:
                levels[other.climate.attrs["height"]] = rose_of(other.climate).moment(1) / rose_of(
                    station.climate
                ).moment(1)
        try:
            if (given := keys.get(station.field)) and given.other_heights:
                levels |= _other_heights(given, station)
            _check_shear(station.name, height, levels)
        except InputError as error:
            error.field = error.field or station.field
            raise
        if levels:
            masts.append((station, levels))
    used = {station.field for station, _ in masts}
    for field in (field for field, one in keys.items() if one.other_heights and field not in used):
        raise InputError("`other_heights` needs a climate that was measured at one height. Drop it.", field)
    return masts


def _other_heights(settings: Station, station: PlacedStation) -> Levels:
    height, given = station.climate.attrs["height"], settings.other_heights
    options = {key: value for key, value in settings.series_options.items() if key != "columns"}
    columns = settings.series_options.get("columns", {})
    if not isinstance(given, dict):
        reading = options | {"time": columns.get("time")}
        given = read_mast(settings.source, **reading).attrs["columns"]
    others = {level: source for level, source in given.items() if abs(level / height - 1) > 0.02}
    if max(height, *others, 0) < _LEAST_SPAN * min([height, *others]):
        raise InputError(
            f"Station {station.name}: its heights are too close together to show a profile. The highest "
            f"must be {_LEAST_SPAN:g} times the lowest. Give others, or drop `other_heights`."
        )

    def speeds(**column: str) -> pd.Series:
        series = read_series(
            settings.source, required=("speed",), require_time=False, columns=columns | column, **options
        )
        return series["speed"].mask(flag_sensor(series).any(axis=1))

    levels, own = {}, speeds() if any(isinstance(source, str) for source in others.values()) else None
    for level, source in others.items():
        if not isinstance(source, str):
            levels[level] = source / rose_of(station.climate).moment(1)
            continue
        both = pd.concat([own, speeds(speed=source)], axis=1).dropna()
        if len(both) < _LEAST_RECORDS:
            raise InputError(
                f"{settings.path}: {source} has {len(both)} valid records in common with the station's own "
                f"speed, and a profile needs {_LEAST_RECORDS}. Leave it out of `other_heights`."
            )
        levels[level] = float(both.iloc[:, 1].mean() / both.iloc[:, 0].mean())
    return levels


def _check_shear(name: str, height: float, levels: Levels) -> None:
    for level, ratio in levels.items():
        # Between close levels, the sensors' own errors make any exponent.
        least, most = sorted((level / height) ** np.array(_SHEAR))
        if not 0.95 * least <= ratio <= 1.05 * most:
            raise InputError(
                f"Station {name}: the mean speed at {level:g} m is {ratio:.2f} times that at {height:g} m, "
                "which no wind profile gives. Check the heights, the units and the sensors."
            )
