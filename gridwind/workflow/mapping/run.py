"""From a project to its map."""

import tempfile
from pathlib import Path
from typing import Any

import xarray as xr

from gridwind.errors import InputError, collect_warnings
from gridwind.io.atomic import remove_partial_files
from gridwind.io.geotiff import write_geotiffs
from gridwind.io.netcdf import MAP_FILE, map_writer, open_map
from gridwind.io.power_curves import read_power_curve
from gridwind.workflow.mapping.assembly import Assembly, Turbine
from gridwind.workflow.mapping.crosscheck import predict_each_station
from gridwind.workflow.mapping.executors import executor
from gridwind.workflow.mapping.progress import Progress, reporter
from gridwind.workflow.mapping.provenance import provenance
from gridwind.workflow.mapping.study import Overrides, ProjectSource, Study, lay_out
from gridwind.workflow.mapping.tiled_climate import map_climates
from gridwind.workflow.mapping.tiling import GIB
from gridwind.workflow.project.file import load_project
from gridwind.workflow.project.schema import Project

REPORT_FILE = "report.html"


def run(
    project: ProjectSource,
    out: str | Path | None = None,
    *,
    overrides: Overrides = (),
    report: bool = True,
    scheduler: str | None = None,
    progress: Progress | bool = True,
) -> xr.Dataset:
    """Make a project's wind map.

    With `out`, that folder receives ``wind_resource.nc``, ``geotiff/`` and ``report.html``, and a later run
    into it repeats only what has changed. Without, the map is returned in memory and no file is kept.
    `overrides` are as in `load_project`. `scheduler` is the address of a Dask scheduler. `progress` may be
    a function of the step's name, its finished parts and all its parts.
    """
    project, show = load_project(project, overrides), reporter(progress)
    if out is None:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            _write_map(project, Path(scratch), scheduler, show)
            with open_map(scratch) as wind_map:
                return wind_map.load()
    out = Path(out)
    for folder in (out, out / "cache", out / "geotiff"):
        remove_partial_files(folder)
    _write_map(project, out, scheduler, show)
    (out / REPORT_FILE).unlink(missing_ok=True)  # it describes the earlier map
    wind_map = open_map(out)
    show("Writing the GeoTIFFs", 0, 1)
    write_geotiffs(wind_map, out / "geotiff")
    if report:
        from gridwind.workflow.report.page import write_report  # loads Matplotlib

        show("Writing the report", 0, 1)
        write_report(wind_map, out / REPORT_FILE)
    return wind_map


def estimate(project: ProjectSource, *, overrides: Overrides = ()) -> dict[str, Any]:
    """What a run would take: `columns`, `rows`, `resolution` [m], `tiles`, and `memory` and `disk` [GiB]."""
    tiling = lay_out(load_project(project, overrides), Path(tempfile.gettempdir()))[0]
    return {
        **{"columns": tiling.grid.columns, "rows": tiling.grid.rows, "resolution": tiling.grid.resolution},
        **{"tiles": len(tiling.tiles), "memory": tiling.memory / GIB, "disk": tiling.disk / GIB},
    }


def solve_flow(
    project: ProjectSource, out: str | Path, *, overrides: Overrides = (), progress: Progress | bool = True
) -> None:
    """Do only a run's flow solves. A later `run` into the same folder takes them up."""
    study = Study.prepare(load_project(project, overrides), Path(out), reporter(progress))
    with executor(None) as execute:
        study.tiled.solve(execute, reporter(progress))


def _write_map(project: Project, out: Path, scheduler: str | None, progress: Progress) -> None:
    with collect_warnings() as warnings:
        turbine = read_turbine(project)
        study = Study.prepare(project, out, progress)
        heights = sorted({*project.heights, *([turbine.hub_height] if turbine else [])})
        with executor(scheduler) as execute:
            study.tiled.solve(execute, progress)
            stations = study.upscale_stations()
            field, keys = map_climates(study, stations, heights, execute, progress)

        grid, tiles = study.tiling.grid, study.tiling.tiles
        attrs = provenance(study) | {
            "stations": [station.record(grid) for station in stations],
            "crosscheck": predict_each_station(stations, project.interpolation),
            "hub_height": turbine.hub_height if turbine else None,
            "power_curve": turbine.curve.drop_vars("ct", errors="ignore").to_dict() if turbine else None,
        }
        assembly = Assembly(study, stations, field, keys, turbine)
        progress("Writing the map", 0, len(tiles))
        with map_writer(
            out / MAP_FILE, grid, project.heights, project.sectors, assembly.variables, attrs
        ) as file:
            for number in range(len(tiles)):
                for strip, values in assembly.pieces(number):
                    file.write(strip, values)
                progress("Writing the map", number + 1, len(tiles))
            file.attrs["warnings"] = warnings
    study.tiled.store.prune()


def read_turbine(project: Project) -> Turbine | None:
    if not project.turbine:
        return None
    curve = read_power_curve(project.turbine.power_curve)
    hub_height = project.turbine.hub_height or curve.attrs.get("hub_height")
    if not hub_height:
        raise InputError(
            f"{project.turbine.power_curve}: gives no hub height. Set turbine.hub_height, in metres.",
            "turbine.hub_height",
        )
    return Turbine(curve, float(hub_height))
