"""The momentum solution on flat ground, two ridges and the three hills. It takes a few minutes."""

from unittest.mock import patch

import numpy as np
import pandas as pd

from benchmarks.accuracy import hills
from benchmarks.common import show
from gridwind.flow.levels import Levels
from gridwind.flow.momentum.steady import steady_wind
from gridwind.flow.momentum.tile import calm_rim

TARGETS = {"Askervein": 0.45, "Bolund": 0.7, "Big Southern Butte": 0.7}
_ROUGHNESS = 0.03  # m


def solve(elevation, resolution, toward=1j, margin=0):
    """The steady wind, and its levels' heights [m]. A `margin` of cells is smoothed, and need not settle."""
    levels = Levels.stretched(15, resolution)
    in_cells = levels.in_cells(resolution)
    roughness, wanted = np.full(elevation.shape, _ROUGHNESS / resolution), np.ones(elevation.shape, bool)
    if margin:
        wanted = np.pad(wanted[margin:-margin, margin:-margin], margin)
        elevation = calm_rim(elevation, wanted)
    return steady_wind(elevation / resolution, roughness, in_cells, toward, wanted), levels.heights[1:-1]


def undisturbed(heights, resolution=100.0):
    """The logarithmic profile, over its speed at the top."""
    return np.log(heights / _ROUGHNESS) / np.log(Levels.stretched(15, resolution).top / _ROUGHNESS)


def drift_over_flat_ground():
    """The greatest departure from the logarithmic profile in a square of 10 km, after 100 steps or more."""
    with patch("gridwind.flow.momentum.steady._ROUND", 100):
        found, heights = solve(np.zeros((102, 102)), 100.0, np.exp(1.1j))
    return np.abs(np.abs(found.wind) / undisturbed(heights)[:, None, None] - 1).max()


def behind_ridge(slope, columns=130):
    """The least wind across a cosine ridge at the lowest level, over the undisturbed, in the middle."""
    resolution, half_width = 25.0, 250.0
    along = (np.arange(100)[:, None] - 35) * resolution + np.zeros(columns)
    height = slope * half_width * 2 / np.pi
    found, heights = solve(
        height * np.cos(np.pi / 2 * np.clip(along / half_width, -1, 1)) ** 2, resolution, margin=15
    )
    return found.wind[0, 35:-15, columns // 2].imag.min() / undisturbed(heights[0], resolution)


def report(data, options):
    print(f"\nFlat ground, 10 km: the profile drifts by {drift_over_flat_ground():.3%} (target: 2 %)")
    ridges = pd.Series({f"slope {slope}": behind_ridge(slope) for slope in (0.2, 0.8)})
    show("Least wind in the lee of a ridge, over the inflow (target: reversed behind the steep one)", ridges)
    table = {}
    for hill in hills.HILLS:
        models = "momentum", "momentum_where_steep", "full"
        rows, mixed, fast = (hills.modelled(hill, data, model=model) for model in models)
        table[hill.name] = {
            "momentum": hills.error(rows),
            "where steep": hills.error(mixed),
            "fast model": hills.error(fast),
            "WindNinja": hills.error(rows, "windninja"),
            "ratio": hills.error(rows) / hills.error(rows, "windninja"),
            "target": TARGETS[hill.name],
        }
    show("Mean absolute error of the speed-up", pd.DataFrame(table).T)
