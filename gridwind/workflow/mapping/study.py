"""A project made ready: its grid, tiles, stations and ground. The run and the cross-check start from it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from gridwind.climate.climatology import Climatology
from gridwind.errors import InputError
from gridwind.flow.constants import FlowConstants
from gridwind.flow.hills import FlowModel
from gridwind.flow.levels import Levels
from gridwind.flow.response import FlatGround, Flow
from gridwind.terrain.grid import Grid
from gridwind.workflow.mapping.progress import Progress
from gridwind.workflow.mapping.region import OVERLAP, Region
from gridwind.workflow.mapping.store import Store
from gridwind.workflow.mapping.tiled_flow import TiledFlow
from gridwind.workflow.mapping.tiling import Tiling, plan_tiles
from gridwind.workflow.project.model import ModelSettings
from gridwind.workflow.project.schema import Project
from gridwind.workflow.stations.placing import PlacedStation, UpscaledStation, place_stations
from gridwind.workflow.stations.upper_wind import check_ground, upscale_station
from gridwind.workflow.surface import choose_grid

ProjectSource: TypeAlias = str | Path | Mapping[str, Any] | Project
Overrides: TypeAlias = Iterable[str] | Mapping[str, Any]


def climatology_of(settings: ModelSettings, grid: Grid, sectors: int) -> Climatology:
    land, sea = (tuple(sorted(mix.items())) for mix in (settings.stability.land, settings.stability.sea))
    return Climatology(round(grid.lonlat(*grid.centre)[1], 2), sectors, land, sea)


def lay_out(project: Project, out: Path) -> tuple[Tiling, Climatology, FlowModel]:
    """What follows from the settings, without reading the ground."""
    grid = choose_grid(project.terrain, project.grid)
    climatology = climatology_of(project.model, grid, project.sectors)
    levels = Levels.stretched(project.grid.levels, grid.resolution, project.grid.top)
    if levels.top < (least := 2 * max(project.heights)):
        raise InputError(
            f"grid.top is {levels.top:g} m, too near the heights. Set at least {least:g}.", "grid.top"
        )
    model = FlowModel(
        levels, climatology.atmosphere, FlowConstants() if project.model.flow == "full" else None
    )
    return plan_tiles(project, grid, model, out), climatology, model


@dataclass(frozen=True)
class Study:
    project: Project
    tiling: Tiling
    climatology: Climatology
    stations: list[PlacedStation]
    tiled: TiledFlow

    @classmethod
    def prepare(cls, project: Project, out: Path, progress: Progress) -> "Study":
        """Read all inputs, so that a fault in them shows before anything is solved."""
        tiling, climatology, model = lay_out(project, out)
        progress(str(tiling), 0, 1)
        progress("Reading the stations", 0, 1)
        stations = place_stations(project, tiling.grid)
        for station in stations:
            check_ground(station, project, tiling.grid)
        progress("Reading the ground", 0, 1)
        region = Region.load(project.terrain, project.roughness, tiling.grid, model)
        tiles = [] if project.uniform_roughness else tiling.tiles
        return cls(project, tiling, climatology, stations, TiledFlow(region, tiles, Store(out / "cache")))

    def upscale_stations(self) -> list[UpscaledStation]:
        return [upscale_station(one, self.project, self.tiled, self.climatology) for one in self.stations]

    def flow(self, tile: Grid) -> Flow | FlatGround:
        """The flow that the map shows in a tile."""
        if self.project.uniform_roughness:
            return FlatGround(self.climatology.atmosphere, self.project.uniform_roughness)
        return self.tiled.flow(tile)

    def flow_inputs(self, tile: Grid) -> object:
        """All that `flow` depends on."""
        if self.project.uniform_roughness:
            return self.flow(tile), tile
        region = self.tiled.region
        return self.tiled.key(tile), region.model, region.surroundings.around(tile.padded(OVERLAP))
