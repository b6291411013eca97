"""Predicting each station from the others: the map's measured uncertainty."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gridwind.climate.downscaling import Rose
from gridwind.errors import InputError
from gridwind.physics.air import STANDARD_DENSITY
from gridwind.workflow.mapping.progress import Progress, reporter
from gridwind.workflow.mapping.study import Overrides, ProjectSource, Study
from gridwind.workflow.project.file import load_project
from gridwind.workflow.stations.placing import UpscaledStation, station_field


def crosscheck(
    project: ProjectSource, *, overrides: Overrides = (), progress: Progress | bool = False
) -> pd.DataFrame:
    """Leave out each station in turn, and predict it from the rest. One row for each station.

    Speeds are in m/s, power densities in W/m² at 1.225 kg/m³, and errors are fractions of the measured value.
    `distance` [m] is that to the nearest other station; `extrapolated` says that it lies outside their hull.
    Only the ground round the stations is solved.
    """
    project = load_project(project, overrides)
    if len(project.stations) < 2:
        raise InputError("A cross-check predicts each station from the others. Give two or more.", "stations")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        study = Study.prepare(project, Path(folder), reporter(progress))
        stations = replace(study, tiled=replace(study.tiled, tiles=[])).upscale_stations()
    return pd.DataFrame(predict_each_station(stations, project.interpolation)).set_index("station")


def predict_each_station(stations: list[UpscaledStation], method: str) -> list[dict[str, Any]]:
    records = []
    for station in stations if len(stations) > 1 else []:
        others = [other for other in stations if other is not station]
        points = [other.placed.points for other in others]
        field = station_field(points, [other.upper for other in others], method)
        x, y = station.placed.points[0]
        predicted = station.mast.climate(Rose(*field.at(x, y)))
        record: dict[str, Any] = {"station": station.placed.name}
        for name, order, factor in (("speed", 1, 1.0), ("power_density", 3, STANDARD_DENSITY / 2)):
            measured, found = (factor * rose.moment(order) for rose in (station.measured, predicted))
            record |= {f"measured_{name}": measured, f"predicted_{name}": found}
            record[f"{name}_error"] = found / measured - 1
        record["distance"] = min(float(np.hypot(*(part[0] - (x, y)))) for part in points)
        record["extrapolated"] = bool(field.extrapolated([x], [y]).item())
        records.append(record)
    return records
