"""One implicit step of advection and diffusion, for any quantity of the momentum solution.

Fields are single precision, indexed [row, level, column], with two ghosts at either end of each axis. Lengths
are in cells. The wind blows mainly toward higher rows, and otherwise toward higher columns, so that one sweep
carries a change far downwind. The loops run over a row's whole slab, which lets them use vectors.
"""

import numpy as np
from numba import njit

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_THIRD, _SIXTH = np.float32(1 / 3), np.float32(1 / 6)
_UNLIMITED = np.float32(1e30)


@njit(cache=True, fastmath=True, error_model="numpy")
def _faces(
    field: np.ndarray,
    wind: np.ndarray,
    viscosity: np.ndarray,
    start: int,
    stride: int,
    shift: int,
    weight: np.ndarray,
    most: np.float32,
    third_order: bool,
    out: np.ndarray,
) -> None:
    """For the faces after the values from `start` on, fill the four lines of `out`: how strongly the upwind
    scheme couples forward and backward, and what the face adds to the cell after and the cell before it."""
    forward, backward, to_next, to_own = out[0], out[1], out[2], out[3]
    first, second = viscosity[start:], viscosity[start + shift :]
    third, fourth = viscosity[start + stride :], viscosity[start + stride + shift :]
    one_wind, other_wind = wind[start:], wind[start + shift :]
    behind, here = field[start - stride :], field[start:]
    ahead, beyond = field[start + stride :], field[start + 2 * stride :]
    for m in range(weight.size):
        mixing = min((first[m] + second[m] + third[m] + fourth[m]) * weight[m], most)
        speed, rise = _HALF * (one_wind[m] + other_wind[m]), ahead[m] - here[m]
        on, back, sharpening = max(speed, _ZERO), -min(speed, _ZERO), _ZERO
        if third_order:
            sharpening = _THIRD * abs(speed) * rise + _SIXTH * (
                on * (here[m] - behind[m]) + back * (beyond[m] - ahead[m])
            )
        forward[m], backward[m] = mixing + on, mixing + back
        to_own[m], to_next[m] = (mixing + back) * rise - sharpening, sharpening - (mixing + on) * rise


@njit(cache=True, fastmath=True, error_model="numpy")
def _solve_columns(
    diagonal: np.ndarray, below: np.ndarray, above: np.ndarray, width: int, line: np.ndarray
) -> None:
    """Replace the right-hand sides in `line` by the solutions, for a slab's columns. `above` is spoilt."""
    for i in range(width):
        pivot = _ONE / (diagonal[i] + below[i] + above[i])
        line[i] *= pivot
        above[i] *= pivot
    for start in range(width, line.size, width):
        own, down, up, value = diagonal[start:], below[start:], above[start:], line[start:]
        last_up, last_value = above[start - width :], line[start - width :]
        for i in range(width):
            pivot = _ONE / (own[i] + up[i] + down[i] * (_ONE - last_up[i]))
            value[i] = (value[i] + down[i] * last_value[i]) * pivot
            up[i] *= pivot
    for start in range(line.size - 2 * width, -1, -width):
        up, value, next_value = above[start:], line[start:], line[start + width :]
        for i in range(width):
            value[i] += up[i] * next_value[i]


@njit(cache=True, fastmath=True)
def _sweep_east(change: np.ndarray, coupling: np.ndarray, width: int, out: np.ndarray) -> None:
    """Add to each value a share of the one before. Three levels go at once, to hide each sum's delay."""
    last = change.size - width
    for start in range(0, change.size, 3 * width):
        a, b, c = (
            np.uint64(start),
            np.uint64(min(start + width, last)),
            np.uint64(min(start + 2 * width, last)),
        )
        first = second = third = _ZERO
        for column in range(width):
            i = np.uint64(column)
            first = change[a + i] + coupling[a + i] * first
            second = change[b + i] + coupling[b + i] * second
            third = change[c + i] + coupling[c + i] * third
            out[a + i], out[b + i], out[c + i] = first, second, third


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def transport(
    field: np.ndarray,
    source: np.ndarray,
    sink: np.ndarray,
    winds: tuple[np.ndarray, np.ndarray, np.ndarray],
    viscosity: np.ndarray,
    brake: np.ndarray,
    tilt: np.ndarray,
    shift: int,
    lowest: int,
    per_step: np.ndarray,
    per_depth: np.ndarray,
    conductance: np.ndarray,
    sideways: np.float32,
    most_sideways: np.float32,
    signed: bool,
    out: np.ndarray,
) -> None:
    """Fill `out` with the field after a step of pseudo-time, from level `lowest` up.

    The steady equation is advection = diffusion + source − sink × field. `winds` cross the faces after each
    cell, by column, row and level. The field lies half-way between a cell and the one `shift` values on.
    `per_step`, `per_depth` and `conductance` (of the face above, for a sum of four viscosities) are by level;
    `tilt` is 1 + slope². `brake` adds to `per_step`. A `signed` field is advected to third order; the others
    by upwind differences, and stay positive. The implicit part is always upwind, and is factorised: rows,
    levels, then columns.
    """
    rows, levels, width = field.shape
    slab, size = levels * width, (levels - 2 - lowest) * width
    values, mixing, brakes = field.reshape(-1), viscosity.reshape(-1), brake.reshape(-1)
    sources, sinks, result = source.reshape(-1), sink.reshape(-1), out.reshape(-1)
    eastward, northward, upward = winds[0].reshape(-1), winds[1].reshape(-1), winds[2].reshape(-1)
    faces, work = np.zeros((4, 4, size + width), np.float32), np.zeros((8, size + width), np.float32)
    sides, south, north, floors = faces[0], faces[1], faces[2], faces[3]
    change, last_change, diagonal, below, above = work[0, :size], work[1], work[2], work[3], work[4]
    level_weight, weight, west = work[5], work[6], work[7]
    steps, depths, inside = np.empty(size, np.float32), np.empty(size, np.float32), np.empty(size, np.float32)
    level_weight[:] = sideways
    for m in range(size):
        steps[m], depths[m] = per_step[lowest + m // width], per_depth[lowest + m // width]
        inside[m] = _ONE if 2 <= m % width < width - 2 else _ZERO

    for j in range(1, rows - 2):
        start = j * slab + lowest * width
        south, north = north, south
        _faces(
            values, northward, mixing, start, slab, shift, level_weight[:size], most_sideways, signed, north
        )
        if j == 1:
            continue
        for k in range(lowest - 1, levels - 2):
            line = weight[(k - lowest + 1) * width :]
            for i in range(width):
                line[i] = conductance[k] * tilt[j, i]
        _faces(values, eastward, mixing, start - 1, 1, shift, level_weight, most_sideways, signed, sides)
        _faces(values, upward, mixing, start - width, width, shift, weight, _UNLIMITED, signed, floors)

        here, gain, loss, new = values[start:], sources[start:], sinks[start:], result[start:]
        damping = brakes[start:]
        from_west, from_south, from_below = sides[2], south[2], floors[2]
        from_east, from_north, from_above = sides[3, 1:], north[3], floors[3, width:]
        for m in range(size):
            level = from_west[m] + from_east[m] + from_south[m] + from_north[m]
            change[m] = level + (from_below[m] + from_above[m]) * depths[m] + gain[m] - loss[m] * here[m]
        to_west, to_south, to_floor = sides[0], south[0], floors[0]
        to_east, to_north, to_ceiling = sides[1, 1:], north[1], floors[1, width:]
        for m in range(size):
            change[m] = inside[m] * (change[m] + to_south[m] * last_change[m])
        for m in range(size):
            diagonal[m] = steps[m] + damping[m] + loss[m] + loss[m] + to_east[m] + to_south[m] + to_north[m]
        for m in range(size):
            below[m], above[m] = to_floor[m] * depths[m], to_ceiling[m] * depths[m]
        _solve_columns(diagonal, below, above, width, change)
        for m in range(size):
            west[m] = inside[m] * to_west[m] / (diagonal[m] + to_west[m])
            change[m] *= _ONE - west[m]
        _sweep_east(change, west, width, last_change)
        if signed:
            for m in range(size):
                new[m] = here[m] + last_change[m]
        else:
            for m in range(size):
                new[m] = here[m] + min(max(last_change[m], -_HALF * here[m]), here[m] + here[m])
