"""What lies upwind of each cell, read along rays from layers that get coarser with distance.

The layers lie end to end in `values`. Row n of `rings` describes the n-th stop of a ray: the start, rows
and columns of its layer, the fractional row and column there of the window's first cell, the size of a
window cell and the ring's distance, both in cells of that layer. `upwind` holds unit vectors (east, north).
"""

import numpy as np
from numba import njit, prange

_ONE = np.float32(1)
_LEAST_LOG = np.float32(np.log(2))  # the log law holds only above about 2 z0


@njit(cache=True, fastmath=True)
def _sample_row(
    values: np.ndarray,
    ring: np.ndarray,
    east: float,
    north: float,
    j: int,
    blend: np.ndarray,
    out: np.ndarray,
) -> None:
    """Bilinear values for one row of the window. Beyond its edge a layer stays constant."""
    start, rows, columns = int(ring[0]), int(ring[1]), int(ring[2])
    step, distance = ring[5], ring[6]
    row = min(max(ring[3] + j * step + north * distance, 0.0), rows - 1.0)
    below = int(row)
    lower, upper = start + below * columns, start + min(below + 1, rows - 1) * columns
    share = np.float32(row - below)
    position = ring[4] + east * distance
    first = int(np.floor(position))
    for n in range(int(out.size * step) + 3):
        column = min(max(first + n, 0), columns - 1)
        value = values[np.uint64(lower + column)]
        blend[n] = value + share * (values[np.uint64(upper + column)] - value)
    offset, stride = np.float32(position - first), np.float32(step)
    if step == 1.0:
        for i in range(out.size):
            out[i] = blend[i] + offset * (blend[i + 1] - blend[i])
    else:
        for i in range(out.size):
            place = offset + stride * np.float32(np.int32(i))
            left = np.uint32(place)
            out[i] = blend[left] + (place - np.float32(left)) * (blend[left + np.uint32(1)] - blend[left])


@njit(cache=True, parallel=True, fastmath=True)
def horizon(
    values: np.ndarray,
    rings: np.ndarray,
    upwind: np.ndarray,
    distances: np.ndarray,
    ground: np.ndarray,
    heights: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill out[height, direction, row, column] with the slope up to the upwind horizon, at least 0."""
    rows, columns = ground.shape
    for j in prange(rows):
        line, blend = np.empty(columns, np.float32), np.empty(columns + 3, np.float32)
        for d in range(upwind.shape[0]):
            out[:, d, j, :] = 0
            for n in range(rings.shape[0]):
                _sample_row(values, rings[n], upwind[d, 0], upwind[d, 1], np.int64(j), blend, line)
                per_metre = np.float32(1 / distances[n])
                for h in range(heights.size):
                    height = np.float32(heights[h])
                    for i in range(columns):
                        out[h, d, j, i] = max(out[h, d, j, i], (line[i] - ground[j, i] - height) * per_metre)


@njit(cache=True, fastmath=True, error_model="numpy")
def _cross_change(
    near: np.ndarray, far: np.ndarray, log_height: float, log_depth: float, reached: float, factor: np.ndarray
) -> None:
    """Multiply by the effect of one change of ln z0: two log profiles that meet at the layer's top."""
    height, depth, weight = np.float32(log_height), np.float32(log_depth), np.float32(reached)
    for i in range(near.size):
        gain = max(height - near[i], _LEAST_LOG) * max(depth - far[i], _LEAST_LOG)
        loss = max(height - far[i], _LEAST_LOG) * max(depth - near[i], _LEAST_LOG)
        factor[i] *= _ONE + weight * (gain / loss - _ONE)


@njit(cache=True, parallel=True, fastmath=True)
def internal_layers(
    values: np.ndarray,
    rings: np.ndarray,
    upwind: np.ndarray,
    ring_weights: np.ndarray,
    log_depths: np.ndarray,
    log_heights: np.ndarray,
    reached: np.ndarray,
    regional: np.ndarray,
    factor: np.ndarray,
) -> None:
    """Fill regional[direction, row, column] with the weighted mean of ln z0 over the rings, and
    factor[height, direction, row, column] with the speed over that which this roughness alone would give.

    The change at ring n's outer edge has grown a layer of depth exp(log_depths[n]), whose effect at height h
    is reached[n, h], from 0 to 1.
    """
    count, (rows, columns) = rings.shape[0], regional.shape[1:]
    for j in prange(rows):
        lines, blend = np.empty((count + 1, columns), np.float32), np.empty(columns + 3, np.float32)
        for d in range(upwind.shape[0]):
            lines[count] = 0
            for n in range(count):
                _sample_row(values, rings[n], upwind[d, 0], upwind[d, 1], np.int64(j), blend, lines[n])
                weight = np.float32(ring_weights[n])
                for i in range(columns):
                    lines[count, i] += weight * lines[n, i]
            for i in range(columns):
                regional[d, j, i] = lines[count, i]
            for h in range(log_heights.size):
                factor[h, d, j, :] = 1
                for n in range(count):
                    if reached[n, h] > 0:
                        _cross_change(
                            lines[n],
                            lines[n + 1],
                            log_heights[h],
                            log_depths[n],
                            reached[n, h],
                            factor[h, d, j],
                        )
