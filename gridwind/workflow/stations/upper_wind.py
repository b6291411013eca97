"""The flow at each station, and the upper wind that follows from inverting it."""

import math

import numpy as np

from gridwind.climate.climatology import Climatology
from gridwind.climate.downscaling import Mast, Rose
from gridwind.climate.upscaling import sheltered, upscale
from gridwind.errors import InputError, warn
from gridwind.flow.response import FlatGround, Flow
from gridwind.physics.surface_layer import SEA_ROUGHNESS
from gridwind.terrain.grid import Grid
from gridwind.terrain.pyramid import Layer
from gridwind.workflow.mapping.executors import run_here
from gridwind.workflow.mapping.progress import reporter
from gridwind.workflow.mapping.region import Region
from gridwind.workflow.mapping.tiled_flow import TiledFlow
from gridwind.workflow.project.schema import Project
from gridwind.workflow.stations.placing import PlacedStation, UpscaledStation
from gridwind.workflow.surface import terrain_covers

_OWN_AREA = 20  # cells round a station beyond the map, before padding
_LEAST_EXPOSURE = 0.6  # of the speed over flat ground, as a harmonic mean: sheltered directions count most
_ATLAS_HEIGHT = 100.0  # m; a generalised climate is read at its level nearest to this


def needs_ground(station: PlacedStation) -> bool:
    """Whether the station's surroundings are read from the rasters."""
    return station.settings.roughness is None and "gen_height" not in station.climate.dims


def check_ground(station: PlacedStation, project: Project, grid: Grid) -> None:
    x, y = station.points[0]
    if needs_ground(station) and not terrain_covers(project.terrain, x, y, grid.crs):
        if project.terrain.fill is not None and grid.contains(x, y):
            return
        raise InputError(
            f"Station {station.name}: the terrain has no data at its position. Check the position, extend "
            "the terrain, or give the station a `roughness` (0.03 for open farmland) to set it on flat "
            "ground.",
            station.field,
        )


def mast_at(
    flow: Flow | FlatGround, grid: Grid, x: float, y: float, height: float, climatology: Climatology
) -> Mast:
    cells = cells_around(grid, x, y)
    row, column = cells.index(x, y)
    (response,) = flow.responses(cells, climatology.directions, np.array([height], float))
    weights = np.outer([1 - row, row], [1 - column, column])
    return Mast(climatology, response, weights, height, float(grid.convergence(x, y)))


def cells_around(grid: Grid, x: float, y: float) -> Grid:
    row, column = grid.index(x, y)
    return grid.window(math.floor(row), math.floor(column), 2, 2)


def upscale_station(
    station: PlacedStation, project: Project, tiled: TiledFlow, climatology: Climatology
) -> UpscaledStation:
    """Remove the effect of a station's surroundings from its climate."""
    grid, climate, rix = tiled.region.grid, station.climate, 0.0
    x, y = station.points[0]
    flow: Flow | FlatGround
    if needs_ground(station):
        region, flow = _flow_around(x, y, project, tiled)
        cell = cells_around(grid, x, y)
        ground, height = region.surroundings.surface.crop(cell), climate.attrs["height"]
        roughness, rix = float(np.exp(np.log(ground.roughness).mean())), float(region.ruggedness(cell).mean())
        if height < 2 * ground.displacement.mean() + 10 * roughness:
            warn(
                f"Station {station.name}: at {height:g} m it is barely above the forest or town that the "
                "land cover shows there, so the map may be too windy. If it stands in the open, give it a "
                "`roughness`."
            )
    else:
        if "gen_height" in climate.dims:
            climate = climate.isel(_atlas_class(station, tiled.region))
            roughness, height = float(climate["gen_roughness"]), float(climate["gen_height"])
        else:
            roughness, height = station.settings.roughness or SEA_ROUGHNESS, climate.attrs["height"]
        flow = FlatGround(climatology.atmosphere, roughness)

    mast = sheltered(mast_at(flow, grid, x, y, height, climatology), station.settings.obstacles, roughness)
    measured = Rose(*(climate[name].values.astype(float) for name in ("wdfreq", "A", "k")))
    upper = upscale(measured, mast)
    _check_fit(station.name, measured, mast.climate(upper))
    gain = (mast.response.gain * mast.weights).sum(axis=(1, 2))
    if (exposure := 1 / (upper.frequency @ (1 / gain))) < _LEAST_EXPOSURE:
        warn(
            f"Station {station.name}: its surroundings leave it only {exposure:.0%} of the open wind. The "
            "map rests on undoing that, and is uncertain. Prefer a more exposed station."
        )
    return UpscaledStation(station, mast, measured, upper, rix)


def _flow_around(x: float, y: float, project: Project, tiled: TiledFlow) -> tuple[Region, Flow]:
    """The map's own flow where there is one, so that the map gives the station back."""
    tile = next((tile for tile in tiled.tiles if tile.contains(x, y)), None)
    if tile is None:
        tile = cells_around(tiled.region.grid, x, y).padded(_OWN_AREA)
        region = Region.load(project.terrain, project.roughness, tile, tiled.region.model, report=False)
        tiled = TiledFlow(region, [tile], tiled.store)
        tiled.solve(run_here, reporter(False))
    return tiled.region, tiled.flow(tile)


def _atlas_class(station: PlacedStation, region: Region) -> dict[str, int]:
    """The level and roughness class of a generalised climate that need the least extrapolation."""
    if station.settings.roughness is None:
        nearby: Layer = region.surroundings.log_roughness
        log_roughness = nearby.on(cells_around(region.grid, *station.points[0])).mean()
    else:
        log_roughness = math.log(station.settings.roughness or SEA_ROUGHNESS)
    wanted = {"gen_roughness": log_roughness, "gen_height": math.log(_ATLAS_HEIGHT)}
    return {
        name: int(np.abs(np.log(station.climate[name].values) - at).argmin()) for name, at in wanted.items()
    }


def _check_fit(name: str, measured: Rose, found: Rose) -> None:
    speed, energy = (found.moment(order) / measured.moment(order) - 1 for order in (1, 3))
    frequency = np.abs(found.frequency - measured.frequency).max()
    if abs(speed) > 0.02 or abs(energy) > 0.05 or frequency > 0.015:
        warn(
            f"Station {name}: no upper wind explains its climate in these surroundings. The map misses its "
            f"mean speed by {speed:+.1%}, its power density by {energy:+.1%} and a sector's frequency by "
            f"{100 * frequency:.1f} points. Check its position and height."
        )
