"""The flight solved slowly and obviously with SciPy, for the tests and the benchmark."""

import math

import numpy as np
from pyproj import CRS
from scipy.integrate import solve_ivp

from gridwind.icing.flight import PROFILE_HEIGHTS, Ground, Release
from gridwind.terrain.grid import Grid

GRAVITY = 9.80665
ROUGHNESS = 0.1
GRID = Grid(CRS.from_epsg(25832), -2000.0, -2000.0, 4.0, 1000, 1000)


def log_law(height):
    """Wind over that at 100 m."""
    return math.log(max(height, ROUGHNESS) / ROUGHNESS) / math.log(100 / ROUGHNESS)


def hills(x, y, sin=math.sin):
    return 30 * sin(x / 150) + 20 * sin(y / 110)


PROFILES = np.array([[log_law(height) for height in PROFILE_HEIGHTS]])


def ground_of(elevation):
    return Ground(GRID, elevation(GRID.x[None, :], GRID.y[:, None]) + np.zeros(GRID.shape))


def hilly_ground():
    return ground_of(lambda x, y: hills(x, y, np.sin))


def random_release(count, seed=1):
    """Pieces from light to heavy, at up to 80 m/s in any direction, in winds of up to 25 m/s."""
    random = np.random.default_rng(seed)
    position = random.uniform([-60, -60, 70], [60, 60, 220], (count, 3)).T
    velocity = random.normal(size=(3, count))
    velocity *= random.uniform(0, 80, count) / np.linalg.norm(velocity, axis=0)
    bearing = random.uniform(0, 2 * np.pi, count)
    wind = random.uniform(0, 25, count) * np.stack([np.sin(bearing), np.cos(bearing)])
    drag = np.exp(random.uniform(np.log(0.005), np.log(0.2), count))
    return Release(position, velocity, drag, wind, np.zeros(count, int))


def solve(release, tolerance):
    """x, y and speed at impact on the analytic hills, in the analytic log law."""

    def slope(_, state, drag, wind_east, wind_north):
        x, y, z, u, v, w = state.tolist()
        factor = log_law(z - hills(x, y))
        east, north = u - factor * wind_east, v - factor * wind_north
        rate = drag * math.sqrt(east**2 + north**2 + w**2)
        return u, v, w, -rate * east, -rate * north, -rate * w - GRAVITY

    def clearance(_, state, *__):
        return state[2] - hills(state[0], state[1])

    clearance.terminal = True
    impacts = []
    for i in range(release.drag.size):
        start = np.r_[release.position[:, i], release.velocity[:, i]]
        air = float(release.drag[i]), *release.wind[:, i].tolist()
        end = solve_ivp(
            slope, (0, 1000), start, args=air, events=clearance, rtol=tolerance, atol=tolerance
        ).y[:, -1]
        impacts.append((end[0], end[1], np.linalg.norm(end[3:])))
    return np.array(impacts).T
