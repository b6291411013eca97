"""The report: one self-contained HTML page about a finished map."""

import math
from datetime import UTC, datetime
from pathlib import Path, PureWindowsPath
from typing import Any

import jinja2
import matplotlib.style
import pandas as pd
import xarray as xr

import gridwind
from gridwind.climate.point import map_grid, map_record
from gridwind.climate.sectors import sector_coords
from gridwind.energy.areas.result import Areas
from gridwind.energy.farm.result import Farm
from gridwind.errors import InputError, collect_warnings
from gridwind.io.atomic import write_text
from gridwind.io.geodata.drawn_layers import drawn_layers
from gridwind.io.text.yaml_file import format_yaml
from gridwind.plots.areas import zone_layer
from gridwind.project.provenance import without_folders
from gridwind.project.stored import MapSource, as_map
from gridwind.report import wind
from gridwind.report.areas import areas_section
from gridwind.report.farm import farm_section
from gridwind.report.figures import climate_picture
from gridwind.report.logo import logo_address
from gridwind.report.numbers import number, percent
from gridwind.report.sites import report_sites
from gridwind.report.uncertainty import uncertainty_section
from gridwind.terrain.projection import crs_label

_MOST_DETAILS = 10  # stations, and sites, that get figures of their own
_NEAREST_STATIONS = 4  # that get them, where there are more

# Each has a template of its name. A section whose content is None is left out.
_SECTIONS = ("summary", "areas", "farm", "wind", "ground", "sites", "uncertainty", "stations")
_CLOSING = ("inputs", "method", "limits", "warnings")


def write_report(
    wind_map: MapSource,
    path: str | Path,
    *,
    title: str | None = None,
    author: str | None = None,
    logo: str | Path | None = None,
    layers: Any = None,
    areas: Areas | None = None,
    scenarios: pd.DataFrame | None = None,
    farm: Farm | None = None,
) -> None:
    """Write the report of a map as one HTML file that needs no network and prints on A4.

    Parameters
    ----------
    wind_map
        A map, its file, or the folder of a run.
    path
        The HTML file.
    title
        Default: the project's name.
    author
        Who hands the report over.
    logo
        A PNG, JPEG or SVG file.
    layers
        Vector files or GeoDataFrames to draw on the maps with their labels, as for `plots.wind_map`.
    areas
        A result of `find_areas` on this map. The report then leads with it.
    scenarios
        A table from `compare_areas`, to show beside the `areas`.
    farm
        A result of `evaluate_farm`, which adds its section.

    Examples
    --------
    >>> gridwind.write_report("results", "district.html", title="Wind in the district")
    """
    wind_map = as_map(wind_map)
    project, grid = map_record(wind_map, "project"), map_grid(wind_map)
    if areas and map_grid(areas.wind_map) != grid:
        raise InputError("The areas were found on another map. Give `areas.wind_map` as the map.")
    logo_source = logo_address(logo) if logo else None
    heights = sorted(wind_map["height"].values.tolist())
    hub_height = wind_map.attrs.get("hub_height")
    wanted_height = areas.summary["height"] if areas else hub_height or 100
    main_height = min(heights, key=lambda height: abs(height - wanted_height))
    with collect_warnings() as layer_notes:
        drawn = drawn_layers(layers, grid)
    shown = wind.thinned(wind_map)
    # The page looks the same whatever style a notebook has set.
    with matplotlib.style.context("default"):
        sites, notes = report_sites(wind_map, main_height, _MOST_DETAILS)
        notes += [without_folders(note) for note in (*(areas.warnings if areas else ()), *layer_notes)]
        places = pd.DataFrame([site["row"] for site in sites]) if sites else None
        all_layers, ranges = (zone_layer(areas) if areas else []) + drawn, wind.ranges(shown)
        content = {
            "title": title
            or project.get("name")
            or ("Areas for wind energy" if areas else "Wind resource map"),
            "author": author,
            "logo": logo_source,
            "made": f"{datetime.now(UTC):%Y-%m-%d}",
            "version": wind_map.attrs.get("gridwind_version", gridwind.__version__),
            "project": project,
            "grid": grid,
            "crs": crs_label(grid.crs),
            "sectors": wind_map.sizes.get("sector") or project.get("sectors"),
            "main_height": main_height,
            "hub_height": hub_height,
            "turbine": PureWindowsPath((project.get("turbine") or {}).get("power_curve", "")).stem,
            "ranges": ranges,
            "areas": areas_section(areas, shown, drawn, scenarios) if areas else None,
            "farm": farm and farm_section(farm, wind_map, drawn),
            "wind": {"findings": wind.wind_findings(ranges, main_height)},
            "maps": wind.maps(
                shown, [main_height] if areas else heights, main_height, sites=places, layers=all_layers
            ),
            "sites": sites or None,
            "uncertainty": uncertainty_section(shown, main_height),
            "trust": wind.trust(shown, layers=all_layers),
            "stations": _stations(wind_map),
            "warnings": _bare_names([*map_record(wind_map, "warnings"), *notes], wind_map),
            "settings": format_yaml(_without_folders(project | {"stations": _listed_stations(project)})),
            "rules": format_yaml(_without_folders(areas.rules)) if areas and areas.rules else None,
            "credits": map_record(wind_map, "credits"),
        }
    sections = [name for name in (*_SECTIONS, *_CLOSING) if content.get(name, True) is not None]
    parts = [content[name] for name in sections if isinstance(content.get(name), dict)]
    findings = [finding for part in parts for finding in part.get("findings", ())]
    write_text(path, _template().render(content, sections=sections, findings=findings))


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "plain": "{:g}".format}
    return environment.get_template("report.html.jinja")


def _stations(wind_map: xr.Dataset) -> list[dict[str, Any]]:
    stations = map_record(wind_map, "stations")
    pictured = [station for station in stations if station.get("frequency")]
    if len(pictured) > _MOST_DETAILS:
        x, y = map_grid(wind_map).centre
        pictured = sorted(pictured, key=lambda one: math.hypot(one["x"] - x, one["y"] - y))[
            :_NEAREST_STATIONS
        ]
    for station in pictured:
        fields = {"wdfreq": station["frequency"], "A": station["A"], "k": station["k"]}
        sectors = sector_coords(len(station["frequency"]))
        climate = xr.Dataset({name: ("sector", values) for name, values in fields.items()}, sectors)
        station["picture"] = climate_picture(climate)
    return stations


def _listed_stations(project: dict[str, Any]) -> Any:
    """The settings of hundreds of stations would fill as many pages."""
    stations = project.get("stations")
    return (
        f"{len(stations)}, as listed above"
        if isinstance(stations, list) and len(stations) > _MOST_DETAILS
        else stations
    )


def _bare_names(messages: list[str], wind_map: xr.Dataset) -> list[str]:
    """The messages without the input files' folders, which the first release's maps still hold."""
    turbine = map_record(wind_map, "project").get("turbine") or {}
    paths = [*map_record(wind_map, "input_checksums"), turbine.get("power_curve", "")]
    for path in sorted(paths, key=len, reverse=True):
        folder = path.removesuffix(PureWindowsPath(path).name)
        if len(folder) > 3:  # not a mere root, which is also part of "m/s"
            messages = [message.replace(folder, "") for message in messages]
    return messages


def _without_folders(settings: Any, key: str = "") -> Any:
    """The settings that are set, with bare file names: a report goes to people outside the office."""
    if isinstance(settings, dict):
        kept = {name: value for name, value in settings.items() if value not in (None, [], {})}
        return {name: _without_folders(value, name) for name, value in kept.items()}
    if isinstance(settings, list):
        return [_without_folders(value, key) for value in settings]
    if isinstance(settings, str) and key not in ("name", "credits") and PureWindowsPath(settings).root:
        return PureWindowsPath(settings).name
    return settings
