"""The flight of ice pieces through a sheared wind, down to the terrain.

    dv/dt = g − drag · |v − u| (v − u),    drag = ρ A_F c_w / (2 m)  [1/m]

Vectors are (east, north, up). Each piece is flown alone, so no result depends on the number of threads.
"""

import math
from typing import TypeAlias

import numpy as np
from numba import njit, prange

Vector: TypeAlias = tuple[float, float, float]
# Elevations [row, column] with row 0 in the south, x and y of the first cell's centre, and cells per metre.
Ground: TypeAlias = tuple[np.ndarray, float, float, float]
# Drag [1/m], the reference wind's east and north component [m/s], and the row of the profile table.
Air: TypeAlias = tuple[float, float, float, int]

# Column i of a profile table holds the wind factor at (i · PROFILE_STEP)² metres above ground. Such levels
# crowd where the shear is, and finding one costs a square root instead of a logarithm.
PROFILE_STEP = 0.05

_GRAVITY = 9.80665  # m/s²
_LONGEST_STEP = 1.0  # s
_DRAG_STEP = 0.25  # share of the time in which drag adapts a piece to the wind
_CLEARANCE_STEP = 0.6  # share of the height above ground that one step may use up
_LANDED = 0.005  # m from the ground
_MOST_STEPS = 1_000_000


@njit(cache=True, inline="always")
def _clearance(position: Vector, ground: Ground) -> float:
    """Height above the bilinear terrain, which is level beyond its edges."""
    elevation, first_x, first_y, cells_per_metre = ground
    rows, columns = elevation.shape
    north = min(max((position[1] - first_y) * cells_per_metre, 0.0), rows - 1.0)
    east = min(max((position[0] - first_x) * cells_per_metre, 0.0), columns - 1.0)
    row, column = min(int(north), rows - 2), min(int(east), columns - 2)
    north, east = north - row, east - column
    lower = elevation[row, column] * (1 - east) + elevation[row, column + 1] * east
    upper = elevation[row + 1, column] * (1 - east) + elevation[row + 1, column + 1] * east
    return position[2] - lower - north * (upper - lower)


@njit(cache=True, inline="always")
def _acceleration(height: float, velocity: Vector, air: Air, profiles: np.ndarray) -> tuple[Vector, float]:
    """The acceleration, and the rate [1/s] at which drag adapts the piece to the wind."""
    drag, wind_east, wind_north, row = air
    level = min(math.sqrt(max(height, 0.0)) * (1 / PROFILE_STEP), profiles.shape[1] - 1.0)
    below = min(int(level), profiles.shape[1] - 2)
    factor = profiles[row, below] + (level - below) * (profiles[row, below + 1] - profiles[row, below])
    east, north, up = velocity[0] - factor * wind_east, velocity[1] - factor * wind_north, velocity[2]
    rate = drag * math.sqrt(east * east + north * north + up * up)
    return (-rate * east, -rate * north, -rate * up - _GRAVITY), rate


@njit(cache=True, inline="always")
def _moved(start: Vector, change: Vector, time: float) -> Vector:
    return start[0] + time * change[0], start[1] + time * change[1], start[2] + time * change[2]


@njit(cache=True, inline="always")
def _combined(start: Vector, a: Vector, b: Vector, c: Vector, d: Vector, step: float) -> Vector:
    """The classical Runge–Kutta sum of four slopes."""
    return _moved(_moved(_moved(_moved(start, a, step / 6), b, step / 3), c, step / 3), d, step / 6)


@njit(cache=True, fastmath=True)
def _land(
    position: Vector, velocity: Vector, air: Air, profiles: np.ndarray, ground: Ground
) -> tuple[float, float, float]:
    """x, y and speed of one piece at its impact."""
    terminal_rate = math.sqrt(_GRAVITY * air[0])
    height = _clearance(position, ground)
    limit = _LONGEST_STEP
    for _ in range(_MOST_STEPS):
        if height < _LANDED:
            break
        first, rate = _acceleration(height, velocity, air, profiles)
        # Short steps near the ground resolve the shear there, and do not jump over a ridge.
        closing = abs(velocity[2]) + 0.5 * math.sqrt(velocity[0] ** 2 + velocity[1] ** 2) + 1.0
        step = min(
            limit, _DRAG_STEP / max(rate, terminal_rate, 1e-9), (_CLEARANCE_STEP * height + 1) / closing
        )

        half = step / 2
        early = _moved(velocity, first, half)
        second, _ = _acceleration(_clearance(_moved(position, velocity, half), ground), early, air, profiles)
        middle = _moved(velocity, second, half)
        third, _ = _acceleration(_clearance(_moved(position, early, half), ground), middle, air, profiles)
        late = _moved(velocity, third, step)
        fourth, _ = _acceleration(_clearance(_moved(position, middle, step), ground), late, air, profiles)
        reached = _combined(position, velocity, early, middle, late, step)

        new_height = _clearance(reached, ground)
        if new_height < -_LANDED:
            limit = step * height / (height - new_height)  # try again, only as far as the ground
        else:
            position, height, limit = reached, new_height, _LONGEST_STEP
            velocity = _combined(velocity, first, second, third, fourth, step)
    return position[0], position[1], math.sqrt(velocity[0] ** 2 + velocity[1] ** 2 + velocity[2] ** 2)


@njit(cache=True, parallel=True)
def fly(
    position: np.ndarray,
    velocity: np.ndarray,
    drag: np.ndarray,
    wind: np.ndarray,
    profile_row: np.ndarray,
    profiles: np.ndarray,
    elevation: np.ndarray,
    first_x: float,
    first_y: float,
    resolution: float,
    impact: np.ndarray,
) -> None:
    """Fill `impact` (3, pieces) with x, y and speed. `position` and `velocity` are (3, pieces).

    A piece feels its `wind` (2, pieces) times the factor in its row of `profiles`. `elevation` has at least
    2 × 2 cells.
    """
    for i in prange(drag.size):
        impact[0, i], impact[1, i], impact[2, i] = _land(
            (position[0, i], position[1, i], position[2, i]),
            (velocity[0, i], velocity[1, i], velocity[2, i]),
            (drag[i], wind[0, i], wind[1, i], profile_row[i]),
            profiles,
            (elevation, first_x, first_y, 1 / resolution),
        )
