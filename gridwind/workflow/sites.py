"""The wind and the yield at sites, from a finished map."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from gridwind.climate.point import all_sectors, climate_at, map_grid, map_record, too_steep
from gridwind.energy.power_curve import rated_power
from gridwind.energy.production import HOURS_PER_YEAR
from gridwind.energy.siting import sector_yield
from gridwind.errors import InputError, warn
from gridwind.io.netcdf import open_map
from gridwind.io.power_curves import read_power_curve
from gridwind.io.site_lists import located_sites, read_sites
from gridwind.physics import weibull
from gridwind.terrain.grid import Grid
from gridwind.terrain.projection import LONLAT, convert, convert_bounds

MapSource: TypeAlias = xr.Dataset | str | Path
Curve: TypeAlias = xr.Dataset | str | Path
Sites: TypeAlias = pd.DataFrame | str | Path | Mapping[str, Any] | Sequence[Mapping[str, Any]]
Numbers: TypeAlias = float | Sequence[float]

_WIND = ["wspd", "power_density", "A_combined", "k_combined", "air_density"]
_GROUND = ["site_elev", "roughness", "rix", "delta_rix", "too_steep"]


def evaluate_sites(
    wind_map: MapSource,
    sites: Sites | None = None,
    *,
    turbines: Curve | Sequence[Curve] | None = None,
    hub_heights: Numbers | None = None,
    losses: Numbers = (),
    by: Literal["site", "sector", "height"] = "site",
) -> pd.DataFrame:
    """Wind and yield at each site, for each turbine and hub height [m]. Wakes are not included.

    `sites` is a CSV or GeoJSON file, a DataFrame or a list of dicts, with `name` and either `lon`, `lat` or
    `x`, `y` in the map's CRS. `turbines` are power curves or their files. Sites, turbine and hub height
    default to those of the map's project. `losses` are fractions that multiply, and add the `net_` columns.
    `by="sector"` gives the sector table, and `by="height"` the vertical profile.
    """
    if by not in ("site", "sector", "height"):
        raise InputError(f"by={by!r} is not known. Use 'site', 'sector' or 'height'.")
    wind_map, kept = as_map(wind_map), _kept_share(losses)
    places = locate(wind_map, sites)
    cases = turbine_cases(wind_map, turbines, hub_heights)
    heights = {height for _, height in cases}
    if by == "height":
        cases = [(None, height) for height in sorted(heights | set(wind_map["height"].values.tolist()))]
    climates = _climates(wind_map, places, sorted({height for _, height in cases}))

    tables = []
    for curve, height in cases:
        climate = climates.sel(height=height).reset_coords(drop=True)
        table = _by_sector(climate, curve) if by == "sector" else _summary(climate, curve, kept)
        labels = {"height": height} if curve is None else {"turbine": curve.attrs["name"], "height": height}
        tables.append(places.assign(**labels).join(table, how="right"))
    table = pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)
    return table.drop(columns=_GROUND, errors="ignore") if by == "height" else table


def as_map(wind_map: MapSource) -> xr.Dataset:
    return wind_map if isinstance(wind_map, xr.Dataset) else open_map(wind_map)


def locate(wind_map: xr.Dataset, sites: Sites | None) -> pd.DataFrame:
    """`name`, `lon`, `lat`, `x` and `y` of the given sites, or of the project's."""
    grid = map_grid(wind_map)
    if sites is None:
        sites = map_record(wind_map, "project").get("sites") or []
    if isinstance(sites, str | Path):
        places = read_sites(sites, grid.crs)
    elif len(sites):
        places = located_sites(pd.DataFrame([sites] if isinstance(sites, Mapping) else sites), grid.crs)
    else:
        raise InputError(
            "No site is given, and the map's project has none. Give --lonlat LON,LAT, --xy X,Y or a file of "
            "sites, or find the best ones with --best 10."
        )
    # A table of results has several rows for one site.
    places = places.drop_duplicates(ignore_index=True)
    lon, lat = grid.lonlat(places["x"].tolist(), places["y"].tolist())
    return places.assign(lon=lon, lat=lat)[["name", "lon", "lat", "x", "y"]]


def turbine_cases(
    wind_map: xr.Dataset, turbines: Curve | Sequence[Curve] | None, hub_heights: Numbers | None
) -> list[tuple[xr.Dataset | None, float]]:
    """Each power curve with each of its hub heights; without a turbine, the heights alone."""
    stored = map_record(wind_map, "project").get("turbine") or {}
    mapped_height = stored.get("hub_height") or wind_map.attrs.get("hub_height")
    heights = [] if hub_heights is None else list(dict.fromkeys(np.ravel(hub_heights).astype(float).tolist()))
    if turbines is None and stored:
        heights = heights or ([float(mapped_height)] if mapped_height else [])
        if kept := map_record(wind_map, "power_curve"):
            turbines = xr.Dataset.from_dict(kept)
        elif Path(stored["power_curve"]).is_file():
            turbines = stored["power_curve"]
        else:
            warn(f"{stored['power_curve']}: is gone. To compute yields, give it with --turbine.")
    given = [turbines] if isinstance(turbines, xr.Dataset | str | Path) else turbines or []
    if not given:
        return [(None, height) for height in heights or wind_map["height"].values.tolist()]

    cases: list[tuple[xr.Dataset | None, float]] = []
    for number, turbine in enumerate(given, 1):
        curve = turbine if isinstance(turbine, xr.Dataset) else read_power_curve(turbine)
        name = curve.attrs.get("name") or f"Turbine {number}"
        if any(other is not None and other.attrs["name"] == name for other, _ in cases):
            name = f"{name} ({number})"
        own_height = curve.attrs.get("hub_height") or mapped_height
        if not heights and not own_height:
            raise InputError(f"The power curve {name!r} names no hub height. Give one with --hub-height.")
        cases += [(curve.assign_attrs(name=name), float(height)) for height in heights or [own_height]]
    return cases


def _kept_share(losses: Numbers) -> float | None:
    shares = np.ravel(losses).astype(float)
    if not ((shares >= 0) & (shares < 1)).all():
        raise InputError("A loss must be at least 0 and below 100 %. In Python, give 5 % as 0.05.")
    return float(np.prod(1 - shares)) if shares.size else None


def _climates(wind_map: xr.Dataset, places: pd.DataFrame, heights: list[float]) -> xr.Dataset:
    grid = map_grid(wind_map)
    for site in places[~grid.contains(places["x"], places["y"])].head(1).to_dict("records"):
        raise InputError(f"The site {site['name']!r} lies outside the map. {_advice(grid, site)}")
    return climate_at(wind_map, places["x"], places["y"], heights)


def _advice(grid: Grid, site: Mapping[Any, Any]) -> str:
    """The likely reason why a site misses the map."""
    if grid.contains(*convert(site["x"], site["y"], LONLAT, grid.crs)):
        return "Its x and y look like degrees: give them as lon and lat."
    if grid.contains(*convert(site["lat"], site["lon"], LONLAT, grid.crs)) or grid.contains(
        site["y"], site["x"]
    ):
        return "Its coordinates seem swapped: longitude, or x, comes first."
    box = "{0:.{4}f} to {2:.{4}f} by {1:.{4}f} to {3:.{4}f}".format
    in_degrees = convert_bounds(grid.bounds, grid.crs, LONLAT)
    return f"Give a place within lon and lat {box(*in_degrees, 4)}, or x and y {box(*grid.bounds, 0)}."


def _summary(climate: xr.Dataset, curve: xr.Dataset | None, kept: float | None) -> pd.DataFrame:
    values = climate.assign(all_sectors(climate))
    values["too_steep"] = too_steep(values.get("rix", 0.0), values.get("delta_rix", 0.0))
    table = values[[name for name in _WIND + _GROUND if name in values]].to_dataframe()
    if curve is None:
        return table
    gross = sector_yield(climate, curve).sum("sector").to_numpy()
    for prefix, share in {"": 1.0, **({} if kept is None else {"net_": kept})}.items():
        table[f"{prefix}aep"] = gross * share
        table[f"{prefix}full_load_hours"] = gross * share * 1000 / rated_power(curve)
        table[f"{prefix}capacity_factor"] = table[f"{prefix}full_load_hours"] / HOURS_PER_YEAR
    return table


def _by_sector(climate: xr.Dataset, curve: xr.Dataset | None) -> pd.DataFrame:
    values = climate[["wdfreq", "A", "k"]]
    values["wspd"] = weibull.mean(climate["A"], climate["k"])
    values["power_density"] = weibull.power_density(climate["A"], climate["k"], climate["air_density"])
    if curve is not None:
        values["aep"] = sector_yield(climate, curve)
    return values.to_dataframe(["point", "sector"]).reset_index("sector")
