"""The grid of a project, and the ground on any grid."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from pyproj import CRS

from gridwind.io.objects import Held
from gridwind.project.ground.gaps import Gaps, lowest_land
from gridwind.project.ground.overview import load_overview
from gridwind.project.ground.sources import OpenedSources, elevation_sources
from gridwind.project.schema.ground import GridSettings, Roughness, Terrain
from gridwind.terrain.filling import continue_smoothly, small_holes
from gridwind.terrain.grid import Grid
from gridwind.terrain.land_cover import SMOOTHEST_LAND, WATER_ROUGHNESS
from gridwind.terrain.layout import lay_grid
from gridwind.terrain.projection import parse_crs
from gridwind.terrain.pyramid import Layer
from gridwind.terrain.regridding import regrid
from gridwind.terrain.source import Source
from gridwind.terrain.surface import Surface
from gridwind.terrain.water import level_water
from gridwind_kernels.threads import side_by_side

_ENOUGH_COVER = 0.24  # of a cell; one whose centre is on a raster's corner has a quarter
_NOTABLE_DEPTH = 5.0  # m
_PROBED_PIXELS = 256
_BRIDGING_CELLS = 8  # along one cell of the guess for wide gaps


@dataclass(frozen=True)
class ProjectGround:
    """The `Ground` of a project's rasters. It reads only the windows that are asked for."""

    terrain: Terrain
    roughness: Roughness
    far_roughness: Sequence[Layer] = ()  # ln z0 and displacement deep in the gaps; NaN near the data
    opened: OpenedSources = field(default_factory=OpenedSources, repr=False, compare=False)

    @property
    def files(self) -> list[Path | Held]:
        return [*self.terrain.files, *self.roughness.files]

    def surface(self, grid: Grid, report_within: Grid | None = None) -> Surface:
        counted = np.zeros(grid.shape, bool)
        if report_within is not None:
            counted = report_within.contains(grid.x[None, :], grid.y[:, None]) | counted
        surface, gaps = replace(self, far_roughness=()).survey(grid, counted)  # that guess is for the map
        if gaps.guessed_roughness == grid.rows * grid.columns and not gaps.cells:
            cells = _count(surface.has_terrain)  # with nothing to go by, even a quiet reading fails
            gaps = Gaps(cells, terrain=cells, no_roughness=cells)
        self.report(gaps)
        return surface

    def survey(self, grid: Grid, counted: np.ndarray) -> tuple[Surface, Gaps]:
        """The ground on any grid, and the gaps in the `counted` cells, of which nothing is said yet."""
        terrain, roughness = self.terrain, self.roughness
        sources = self.opened.elevation(terrain, roughness, grid.resolution, report=bool(counted.any()))
        (floor,), cover = regrid(sources, grid, 1, smooth=True)
        known, holes = cover >= _ENOUGH_COVER, small_holes(cover, grid.resolution)
        has_terrain, elevation = known | holes, floor
        length, displacement, has_roughness = self._load_roughness(grid, self.far_roughness)
        if terrain.water_level is None:
            elevation = level_water(floor, length <= SMOOTHEST_LAND, known)
        gaps = Gaps(
            cells=_count(counted),
            terrain=_count(counted & has_terrain),
            holes=_count(counted & holes),
            raised=_count(counted & known & (elevation > floor + _NOTABLE_DEPTH)),
            deep=_count(counted & known & (elevation < lowest_land(terrain, roughness))),
            no_roughness=_count(counted & has_terrain & ~has_roughness),
            guessed_roughness=_count(~has_roughness),
        )
        if terrain.includes_canopy:  # the displacement height puts it back
            elevation = elevation - displacement
        if known.any():
            elevation = np.ascontiguousarray(continue_smoothly(elevation, known, keep_slope=True))
        return Surface(grid, elevation, length, displacement, has_terrain), gaps

    def overview(self, windows: Sequence[Grid]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        return load_overview(self.terrain, self.roughness, windows)

    def report(self, gaps: Gaps) -> None:
        gaps.report(self.terrain, self.roughness)

    def bridged(self, grid: Grid, mapped: Grid) -> "ProjectGround | None":
        """With one guess for the wide gaps in the roughness of a grid, which its windows then agree on.

        None if the part that is `mapped` has only narrow gaps.
        """
        from scipy.ndimage import binary_dilation

        factor = max(_BRIDGING_CELLS, math.ceil(max(grid.shape) / 2000))
        rows, columns = (math.ceil(size / factor) for size in grid.shape)
        coarse = replace(grid, resolution=factor * grid.resolution, rows=rows, columns=columns)
        length, displacement, known = self._load_roughness(coarse, ())
        near = binary_dilation(known, np.ones((3, 3)), iterations=4)
        if not known.any() or near[mapped.contains(coarse.x, coarse.y[:, None])].all():
            return None
        layers = [Layer(coarse, np.where(near, np.nan, one)) for one in (np.log(length), displacement)]
        return replace(self, far_roughness=layers)

    def _load_roughness(self, grid: Grid, far: Sequence[Layer]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The roughness length, the displacement, and which cells have data."""
        roughness, no_displacement = self.roughness, np.zeros(grid.shape, np.float32)
        if roughness.value is not None:
            length = np.full(grid.shape, roughness.value or WATER_ROUGHNESS, np.float32)
            return length, no_displacement, np.ones(grid.shape, bool)
        sources = self.opened.roughness(roughness, grid.resolution)
        fields, cover = regrid(sources, grid, 2 if roughness.classes else 1, smooth=False)
        known = fixed = cover >= _ENOUGH_COVER
        for values, layer in zip(fields, far, strict=False):
            guess = layer.on(grid)
            fixed = known | ~np.isnan(guess)
            np.copyto(values, guess, where=fixed & ~known)
        if not fixed.any():  # then there is no terrain either, or the gap is refused
            return np.full(grid.shape, WATER_ROUGHNESS, np.float32), no_displacement, known
        logarithm, *lifted = (continue_smoothly(values, fixed, keep_slope=False) for values in fields)
        return np.exp(logarithm), np.ascontiguousarray(lifted[0]) if lifted else no_displacement, known


def choose_grid(terrain: Terrain, grid_settings: GridSettings) -> Grid:
    """The grid of the map: metric, with square cells."""
    crs = parse_crs(grid_settings.crs) if grid_settings.crs else None
    return lay_grid(elevation_sources(terrain), crs, grid_settings.bounds, grid_settings.resolution)


def terrain_covers(
    terrain: Terrain, x: ArrayLike, y: ArrayLike, crs: CRS | str, roughness: Roughness | None = None
) -> np.ndarray:
    """Whether the terrain has an elevation at each point, or within two pixels of it."""
    covered = np.zeros(np.size(x), bool)
    for source in elevation_sources(terrain, roughness=roughness):
        columns, rows = source.pixel(np.ravel(x), np.ravel(y), CRS.from_user_input(crs))
        inside = (rows >= 0) & (rows <= source.shape[0]) & (columns >= 0) & (columns <= source.shape[1])
        points = np.flatnonzero(inside & ~covered)
        pixels = np.column_stack([rows[points], columns[points]]).astype(int)
        blocks = pixels // _PROBED_PIXELS  # opening a raster takes longer than reading this much of it
        groups = [(blocks == block).all(axis=1) for block in np.unique(blocks, axis=0)]
        found = side_by_side(partial(_has_data, source), [pixels[own] for own in groups])
        for own, has_data in zip(groups, found, strict=True):
            covered[points[own]] = has_data
    return covered.reshape(np.shape(x))


def _has_data(source: Source, pixels: np.ndarray) -> list[bool]:
    """Whether there is a value within two pixels of each [pixel, (row, column)]."""
    low, high = np.maximum(pixels - 2, 0), np.minimum(pixels + 3, source.shape)
    corner = low.min(axis=0)
    values = source.read(*map(slice, corner.tolist(), high.max(axis=0).tolist()))
    return [
        not np.isnan(values[:, *map(slice, start, stop)]).all()
        for start, stop in zip(low - corner, high - corner, strict=True)
    ]


def load_surface(
    terrain: Terrain, roughness: Roughness, grid: Grid, *, report_within: Grid | None = None
) -> Surface:
    """Elevation, roughness and displacement on any grid, continued smoothly where there are no data.

    Gaps are reported, or refused, only in the window `report_within` of the grid.
    """
    return ProjectGround(terrain, roughness).surface(grid, report_within)


def _count(cells: np.ndarray) -> int:
    return int(np.count_nonzero(cells))
