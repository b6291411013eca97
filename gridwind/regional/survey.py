"""The model's response at each station: what must be undone to find the upper wind there."""

import numpy as np
import xarray as xr

from gridwind.climate.climatology import Climatology
from gridwind.climate.downscaling import Mast
from gridwind.climate.masts import cells_around, mast_at
from gridwind.climate.upscaling import sheltered
from gridwind.flow.hills import FlowModel
from gridwind.flow.region import Region, solve_tile
from gridwind.flow.response import FlatGround, Flow
from gridwind.physics.surface_layer import SEA_ROUGHNESS
from gridwind.regional.level.terms import LEARNED, REGIONAL_TERMS, cell_terms
from gridwind.regional.stations import OPEN_GROUND, PlacedStation, SurveyedStation, rose_of
from gridwind.terrain.grid import Grid
from gridwind.terrain.surface import Ground

_OWN_AREA = 10  # cells round a station that is solved alone, before padding
_WAKE_AREA = 30  # the same for a momentum solution, whose wakes come from within its area
_SHARED = 120  # cells between stations that share a solve
_ATLAS_HEIGHT = 100.0  # m; a generalised climate is compared with other stations at its nearest level


def survey_alone(
    station: PlacedStation, ground: Ground, grid: Grid, model: FlowModel, climatology: Climatology
) -> SurveyedStation:
    """`survey_station` for a station that lies on no solved tile. The flow is solved round it."""
    return survey_together([station], ground, grid, model, climatology)[0]


def survey_together(
    stations: list[PlacedStation], ground: Ground, grid: Grid, model: FlowModel, climatology: Climatology
) -> list[SurveyedStation]:
    """`survey_alone` for one of the groups that `neighbours` forms, in one solve."""
    if not stations[0].needs_ground:
        return [survey_station(one, None, None, grid, climatology) for one in stations]
    cells = np.floor([grid.index(*one.points[0]) for one in stations]).astype(int)
    tile = grid.window(*cells.min(axis=0).tolist(), *(np.ptp(cells, axis=0) + 2).tolist())
    region, flow = solve_apart(ground, tile, model)
    return [survey_station(one, region, flow, grid, climatology) for one in stations]


def solve_apart(ground: Ground, cells: Grid, model: FlowModel) -> tuple[Region, Flow]:
    """The ground and the flow in a small area round these cells, which is no tile of the map."""
    tile = cells.padded(_WAKE_AREA if model.momentum else _OWN_AREA)
    region = Region.load(ground, tile, model, report=False)
    return region, region.flow(tile, solve_tile(region.hills(tile), tile))


def neighbours(stations: list[PlacedStation], grid: Grid, model: FlowModel) -> list[list[int]]:
    """The stations' numbers in groups. Only a momentum solution is dear enough to be worth sharing."""
    groups: list[list[int]] = []
    for number, station in enumerate(stations):
        for group in groups if model.momentum and station.needs_ground else []:
            span = np.ptp([stations[member].points[0] for member in (*group, number)], axis=0).max()
            if stations[group[0]].needs_ground and span <= _SHARED * grid.resolution:
                group.append(number)
                break
        else:
            groups.append([number])
    return groups


def survey_station(
    station: PlacedStation, region: Region | None, solved: Flow | None, grid: Grid, climatology: Climatology
) -> SurveyedStation:
    """The station in its surroundings. `solved` is the flow round it; without one it stands on a plain."""
    climate, (x, y), facts = station.climate, station.points[0], {}
    height, roughness = climate.attrs.get("height", 0.0), station.roughness or SEA_ROUGHNESS
    if "gen_height" in climate.dims and "mean_speed" not in climate.attrs:
        climate = standard_class(station)
        height, roughness = float(climate["gen_height"]), max(float(climate["gen_roughness"]), SEA_ROUGHNESS)
    flow: Flow | FlatGround = FlatGround(climatology.atmosphere, roughness)
    if region and solved:
        flow, cells = solved, cells_around(grid, x, y)
        ground = region.surroundings.surface.crop(cells)
        roughness = float(np.exp(np.log(ground.roughness).mean()))
        facts = {"displacement": ground.displacement.mean(), "rix": region.ruggedness(cells).mean()}
        if station.elevation is not None:
            nearby = region.surroundings.surface.crop(cells.padded(1)).elevation
            facts["elevation_misfit"] = station.elevation - np.clip(
                station.elevation, nearby.min(), nearby.max()
            )

    mast = mast_at(flow, grid, x, y, height, climatology)
    measured = None if "mean_speed" in climate.attrs else rose_of(climate)
    return SurveyedStation(
        station,
        sheltered(mast, station.obstacles, roughness),
        measured.moment(1) if measured else climate.attrs["mean_speed"],
        measured,
        _terms_at(mast),
        roughness,
        **{name: float(value) for name, value in facts.items()},
    )


def standard_class(station: PlacedStation) -> xr.Dataset:
    """A generalised climate at the one level and roughness class that stand for it among the stations."""
    roughness = OPEN_GROUND if station.roughness is None else station.roughness
    wanted = {"gen_roughness": max(roughness, SEA_ROUGHNESS), "gen_height": _ATLAS_HEIGHT}
    misfits = {
        name: np.log(station.climate[name].values.clip(SEA_ROUGHNESS) / at) for name, at in wanted.items()
    }
    return station.climate.isel({name: int(np.abs(misfit).argmin()) for name, misfit in misfits.items()})


def _terms_at(mast: Mast) -> np.ndarray:
    """The mean of the four cells' terms that changes the mast's speed as they change the cells'."""
    terms = cell_terms(mast.response, mast.height)
    halfway = np.tensordot(LEARNED.coefficients[REGIONAL_TERMS:], terms, 1) / 2
    weights = mast.weights * mast.response.gain.mean(axis=0) * np.exp(halfway)
    return (terms * weights).sum(axis=(1, 2)) / weights.sum()
