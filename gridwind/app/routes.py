"""The requests that the page makes. Only ``/`` is for users; the others may change with the page."""

import math
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import numpy as np
from flask import Blueprint, Response, abort, current_app, request, send_file

import gridwind
from gridwind.app import drafts, forms, results, saving
from gridwind.app.faults import calling_library, worded_warnings
from gridwind.app.folder import KINDS, RESULTS, Folder, read_only_message
from gridwind.app.guard import FILE_POLICY
from gridwind.app.worker import STEPS

routes = Blueprint("app", __name__)
Answer = dict[str, Any]


def _library(route: Callable[[], Answer]) -> Callable[[], Answer]:
    """For a route that calls gridwind: adds the `warnings` of those calls, and makes strict JSON."""

    @wraps(route)
    def call() -> Answer:
        with calling_library() as caught:
            answer = route()
        return _plain({"warnings": worded_warnings(caught, _folder().root), **answer})

    return call


@routes.get("/")
def page() -> Response:
    return current_app.send_static_file("index.html")


@routes.get("/api/folder")
def list_folder() -> Answer:
    folder = _folder()
    return {
        "path": str(folder.root),
        "projects": folder.projects(),
        "read_only": read_only_message(folder.root),
        "suffixes": KINDS,
    }


@routes.post("/api/folder")
@_library
def create_project() -> Answer:
    folder = _folder()
    if "demo" in request.args:
        return {"project": folder.name(gridwind.write_demo(folder.new_place("demo")))}
    if not (name := _given("name", str).strip()):
        raise gridwind.InputError("Give the project a name.", "new")
    place = folder.new_place(name)
    first = not folder.projects() and not (folder.root / "project.yaml").is_symlink()
    path = (folder.root if first else place) / "project.yaml"
    saving.save_keys({"name": name, "terrain": None, "roughness": 0.03, "heights": [100, 150]}, path)
    return {"project": folder.name(path)}


@routes.get("/api/project")
@_library
def open_project() -> Answer:
    path = _project()
    keys = forms.to_form(gridwind.read_project_keys(path))
    return {"keys": keys, "revision": saving.revision(path), "files": _folder().inputs(path)}


@routes.put("/api/project")
@_library
def save_project() -> Answer:
    path, keys = _project(), _draft()
    _folder().need_writable(path.parent)
    if _given("revision", str) != saving.revision(path):
        abort(409, f"{path.name} was changed elsewhere since you opened it. Reload the page to see that.")
    backup = saving.save_keys(keys, path)
    return {"revision": saving.revision(path), "backup": backup and backup.name}


@routes.post("/api/upload")
def upload() -> Answer:
    name = _folder().upload(_project(), request.args["name"], request.stream)
    return {"name": name, "files": _folder().inputs(_project())}


@routes.post("/api/check")
@_library
def check() -> Answer:
    return drafts.check(_draft(), _project())


@routes.post("/api/terrain")
@_library
def terrain() -> Answer:
    return drafts.terrain(_draft(), _project())


@routes.post("/api/station")
@_library
def station() -> Answer:
    settings = _given("station", dict)
    _checked({"stations": [settings]})
    return drafts.station_file(settings, _project().parent / str(settings.get("path")).replace("\\", "/"))


@routes.post("/api/convert")
def convert() -> Answer:
    return _plain({"points": drafts.convert(_given("places", list), _given("crs", str))})


@routes.route("/api/run", methods=["GET", "POST", "DELETE"])
def run() -> Answer:
    runner, folder = current_app.config["RUNNER"], _folder()
    if request.method == "DELETE":
        runner.cancel()
    elif request.method == "POST":
        if (step := _given("step", str)) not in STEPS:
            abort(400, f"The steps are {', '.join(STEPS)}.")
        project = _project()
        out = _results() if step == "report" else project.parent / RESULTS
        for place in (project.parent, out, out / "geotiff", out / "cache"):
            folder.need_writable(place)
        runner.start(step, project, out, folder)
    return runner.status()


@routes.get("/api/results")
@_library
def summary() -> Answer:
    if not (out := _folder().results(_project())):
        return {"made": None}
    with gridwind.open_map(out) as wind_map:
        return results.summary(wind_map, out, _project(), _folder())


@routes.get("/api/layer")
@_library
def layer() -> Answer:
    window = _numbers("west", "south", "east", "north") if "west" in request.args else None
    height, sector = _numbers("height", "sector")
    with gridwind.open_map(_results()) as wind_map:
        return results.layer_picture(wind_map, request.args["name"], height, sector, window)


@routes.get("/api/point")
@_library
def point() -> Answer:
    with gridwind.open_map(_results()) as wind_map:
        return results.point(wind_map, *_numbers("x", "y", "height"))


@routes.get("/api/sites")
@_library
def sites() -> Answer:
    places = list(zip(*(request.args.getlist(axis, float) for axis in "xy"), strict=False))
    with gridwind.open_map(_results()) as wind_map:
        return {"rows": results.sites(wind_map, places, *_numbers("height"))}


@routes.get("/api/download")
def download() -> Response:
    """Only results are served, never an input."""
    files = {path.name: path for path in results.downloads(_results(), _folder())}
    if not (path := files.get(request.args["name"])):
        abort(404, "The results have no such file.")
    response = send_file(path, as_attachment=path.suffix != ".html" or "save" in request.args)
    response.headers["Content-Security-Policy"] = FILE_POLICY
    return response


def _folder() -> Folder:
    return current_app.config["FOLDER"]


def _project() -> Path:
    return _folder().project(request.args["project"])


def _results() -> Path:
    if not (out := _folder().results(_project())):
        raise gridwind.InputError("There is no map yet. Calculate it first.")
    return out


def _draft() -> forms.Keys:
    return _checked(_given("keys", dict))


def _checked(form: forms.Keys) -> forms.Keys:
    saved = gridwind.read_project_keys(_project())
    keys = forms.from_form(form, saved)
    forms.refuse_new_outside_paths(keys, saved, _project(), _folder())
    return keys


def _given(name: str, kind: type) -> Any:
    body = request.get_json()
    if not isinstance(body, dict) or not isinstance(body.get(name), kind):
        abort(400, f"The request lacks `{name}`.")
    return body[name]


def _numbers(*names: str) -> list[float]:
    numbers = [request.args.get(name, math.nan, float) for name in names]
    if not all(map(math.isfinite, numbers)):
        abort(400, f"The request needs numbers for {', '.join(names)}.")
    return numbers


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
