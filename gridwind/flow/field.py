"""One wind field: on all levels and divergence-free, or at single points."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import map_coordinates

from gridwind.flow.atmosphere import RoughnessLookup
from gridwind.flow.hills import heading, horizontal_gradient
from gridwind.flow.levels import Levels
from gridwind.flow.response import Flow
from gridwind.flow.solver import Adjustment
from gridwind.terrain.grid import Grid

_MOST_HEIGHTS = 64  # points at more heights than this are interpolated between as many


def horizontal_wind(flow: Flow, window: Grid, direction: float, heights: np.ndarray) -> Iterator[np.ndarray]:
    """The complex wind u + i v [m/s] at each height, for a direction from grid north."""
    atmosphere = flow.model.atmosphere
    responses = flow.responses(window, np.array([direction], float), heights)
    for response, table in zip(responses, atmosphere.table(heights), strict=True):
        speed = (
            atmosphere.upper_speed * response.gain * RoughnessLookup(response.log_roughness)(np.abs(table))
        )
        yield (speed * heading(direction + response.turn.astype(float)))[0]


def wind_at_points(
    flow: Flow, direction: float, x: np.ndarray, y: np.ndarray, height: np.ndarray
) -> np.ndarray:
    """The complex wind [m/s] at points, bilinear between the cells."""
    heights = np.unique(height).astype(float)
    if heights.size > _MOST_HEIGHTS:
        heights = np.geomspace(heights[0], heights[-1], _MOST_HEIGHTS)
    rows, columns = (np.floor(index).astype(int) for index in flow.grid.index(x, y))
    window = flow.grid.window(rows.min(), columns.min(), np.ptp(rows) + 2, np.ptp(columns) + 2)
    wind = np.array(list(horizontal_wind(flow, window, direction, heights)))
    level = np.interp(np.log(height), np.log(heights), np.arange(heights.size))
    return map_coordinates(wind, [level, *window.index(x, y)], order=1, mode="nearest")


def wind_on_levels(flow: Flow, direction: float) -> tuple[Grid, np.ndarray, np.ndarray]:
    """A window of the flow's grid, and in it u + i v and w [m/s] at [level, row, column].

    Wakes and internal boundary layers slow air that must go somewhere. It rises, and a further solve lets
    it spread out aloft: the transmission of horizontal change grows with the cube of the height, so the
    wind near the ground stays as the maps have it. Continuity then gives w.
    """
    window, levels = flow.grid.padded(-1), flow.model.levels
    heights, resolution = levels.heights[1:-1], window.resolution
    elevation = flow.surroundings.surface.crop(window).elevation.astype(float)
    wind = np.array(list(horizontal_wind(flow, window, direction, heights)))

    transmission = np.maximum(2 * levels.heights / levels.top, 0.01) ** 3
    shape = window.rows, transmission.size, window.columns
    to_one = 2 / (transmission[:-1] + transmission[1:])
    system = Adjustment(elevation, resolution, levels, np.broadcast_to(transmission[:, None], shape), to_one)
    outflow = system.outflow_of_level_wind(np.pad(wind, ((1, 1), (0, 0), (0, 0))).transpose(1, 0, 2))
    outflow[1:-1, 1:-1, 1:-1] += _spreading(wind, levels, resolution).transpose(1, 0, 2)
    potential = system.solve(outflow)[0]
    change = [horizontal_gradient(potential, elevation, resolution, levels, height) for height in heights]
    wind = wind[:, 1:-1, 1:-1] + transmission[1:-1, None, None] * np.array(change)

    spreading = _spreading(wind, levels, resolution)
    across_levels = spreading / 2 - np.cumsum(spreading, axis=0)
    slope_y, slope_x = (slope[2:-2, 2:-2] for slope in np.gradient(elevation, resolution))
    wind = wind[:, 1:-1, 1:-1]
    return window.padded(-2), wind, across_levels + slope_x * wind.real + slope_y * wind.imag


def _spreading(wind: np.ndarray, levels: Levels, resolution: float) -> np.ndarray:
    """The net outflow [m/s] through the sides of all but the outer cells."""
    eastward, northward = (
        wind.real[:, 1:-1, 2:] - wind.real[:, 1:-1, :-2],
        wind.imag[:, 2:, 1:-1] - wind.imag[:, :-2, 1:-1],
    )
    return (eastward + northward) * levels.thickness[1:-1, None, None] / (2 * resolution)
