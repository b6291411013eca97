"""What the Project menu learns about the keys in its forms, saved or not."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

import gridwind
from gridwind.app.forms import Keys
from gridwind.app.layers import LAYERS
from gridwind.app.pictures import map_picture

_DIALECT = ("encoding", "separator", "decimal", "sheet", "missing", "day_first", "time_zone", "speed_unit")


def check(keys: Keys, project: Path) -> dict[str, Any]:
    """The stations as they are read, and what a run would take."""
    try:
        loaded = gridwind.load_project(keys, folder=project.parent)
    except gridwind.InputError:
        gridwind.preview_terrain(keys, folder=project.parent)  # The terrain comes first in the form.
        raise
    stations = gridwind.check_project(loaded)
    return {"stations": stations.to_dict("records"), "estimate": gridwind.estimate(loaded)}


def terrain(keys: Keys, project: Path) -> dict[str, Any]:
    preview = gridwind.preview_terrain(keys, folder=project.parent)
    picture = map_picture(preview["site_elev"], preview["site_elev"], LAYERS["site_elev"])
    crs = CRS(preview["crs"].attrs["crs_wkt"])
    name = crs.to_string()
    with suppress(ProjError, KeyError, TypeError):
        name = keys["grid"]["crs"] if CRS(keys["grid"]["crs"]) == crs else name
    return {**picture, "crs": name, "area": preview.attrs.get("map_bounds")}


def station_file(station: Keys, path: Path) -> dict[str, Any]:
    """What a station's file tells: its `kind`, any position and height, and the columns to choose from."""
    options = {key: station[key] for key in _DIALECT if key in station}
    facts: dict[str, Any] = {"kind": "series"}
    # A fault is left to the check, which words it for the whole station.
    with suppress(gridwind.InputError):
        facts = gridwind.describe(path, **options)
    found = facts["columns"] if isinstance(facts.get("columns"), dict) else {}
    columns: list[str] = []
    if facts["kind"] in ("series", "table"):
        with suppress(gridwind.InputError):
            time = (station.get("columns") or {}).get("time")
            columns = list(gridwind.read_time_table(path, time=time, require_time=False, **options))
    return {
        **{key: facts.get(key) for key in ("kind", "name", "lon", "lat", "height")},
        "columns": columns,
        "found": found,
        "likely": {
            "speed": list(facts.get("mean_speed_by_column", ())),
            "direction": facts.get("direction_columns", []),
        },
    }


def convert(places: list[Keys], target: str) -> list[list[float] | None]:
    """Each place's `x`, `y` and `crs` in another coordinate system; None where it has no position."""
    points: list[list[float] | None] = []
    for place in places:
        try:
            transformer = Transformer.from_crs(place["crs"], target, always_xy=True)
            points.append(list(transformer.transform(float(place["x"]), float(place["y"]), errcheck=True)))
        except (ProjError, KeyError, TypeError, ValueError):
            points.append(None)
    return points
