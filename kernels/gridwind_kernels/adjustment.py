"""The operator C T Cᵀ of the mass-consistent adjustment, and the vector steps of conjugate gradients.

Fields are indexed [row, level, column], so that a row's slab stays in cache and inner loops run along
contiguous columns. A ring of ghost cells holds zeros. The first and last level have no thickness: the
first carries the condition of no flow through the ground, the last is the open top and stays zero.
Sums are formed by row, so results do not depend on the number of threads.
"""

import numpy as np
from numba import njit, prange

_ROWS_PER_BLOCK = 16


@njit(cache=True, fastmath=True)
def _vertical_derivative(field: np.ndarray, row: int, gap: np.ndarray, out: np.ndarray) -> None:
    for k in range(1, field.shape[1] - 1):
        below, above = 0.5 / gap[k - 1], 0.5 / gap[k]
        for i in range(field.shape[2]):
            centre = np.float64(field[row, k, i])
            out[k, i] = below * (centre - field[row, k - 1, i]) + above * (field[row, k + 1, i] - centre)


@njit(cache=True, fastmath=True)
def _northward_change(
    field: np.ndarray,
    transmission: np.ndarray,
    slope: np.ndarray,
    row: int,
    derivative: np.ndarray,
    derivative_north: np.ndarray,
    per_metre: float,
    out: np.ndarray,
) -> None:
    """The change of wind on the faces between this row and the next."""
    for k in range(1, field.shape[1] - 1):
        for i in range(field.shape[2]):
            along_level = (np.float64(field[row + 1, k, i]) - field[row, k, i]) * per_metre
            tilt = 0.5 * slope[row, i] * (derivative[k, i] + derivative_north[k, i])
            weight = 0.5 * (np.float64(transmission[row, k, i]) + transmission[row + 1, k, i])
            out[k, i] = weight * (along_level - tilt)


@njit(cache=True, fastmath=True)
def _apply_to_rows(
    field: np.ndarray,
    transmission: np.ndarray,
    vertical_ratio: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    gap: np.ndarray,
    per_metre: float,
    first: int,
    last: int,
    out: np.ndarray,
    row_sums: np.ndarray,
) -> None:
    levels, width = field.shape[1:]
    derivative, derivative_north = np.empty((levels, width)), np.empty((levels, width))
    south, north = np.empty((levels, width)), np.empty((levels, width))
    east, through_floor = np.empty(width), np.empty(width)
    lift, spread = np.zeros((levels, width)), np.zeros((levels, width))

    _vertical_derivative(field, first - 1, gap, derivative_north)
    _vertical_derivative(field, first, gap, derivative)
    _northward_change(field, transmission, slope_y, first - 1, derivative_north, derivative, per_metre, south)
    for j in range(first, last):
        _vertical_derivative(field, j + 1, gap, derivative_north)
        _northward_change(field, transmission, slope_y, j, derivative, derivative_north, per_metre, north)
        for k in range(1, levels - 1):
            for i in range(width - 1):
                along_level = (np.float64(field[j, k, i + 1]) - field[j, k, i]) * per_metre
                tilt = 0.5 * slope_x[j, i] * (derivative[k, i] + derivative[k, i + 1])
                weight = 0.5 * (np.float64(transmission[j, k, i]) + transmission[j, k, i + 1])
                east[i] = weight * (along_level - tilt)
            half, side = 0.5 * thickness[k], thickness[k] * per_metre
            for i in range(width - 2):
                lift[k, i] = half * (
                    slope_x[j, i] * east[i]
                    + slope_x[j, i + 1] * east[i + 1]
                    + slope_y[j - 1, i + 1] * south[k, i + 1]
                    + slope_y[j, i + 1] * north[k, i + 1]
                )
            for i in range(width - 2):
                spread[k, i] = side * (east[i + 1] - east[i] + north[k, i + 1] - south[k, i + 1])

        total = 0.0
        through_floor[:] = 0.0
        for k in range(levels - 1):
            per_gap, ratio = 0.5 / gap[k], vertical_ratio[k]
            for i in range(width - 2):
                value = np.float64(field[j, k, i + 1])
                weight = ratio * (np.float64(transmission[j, k, i + 1]) + transmission[j, k + 1, i + 1])
                rise = weight * (field[j, k + 1, i + 1] - value)
                through_ceiling = per_gap * (rise - lift[k, i] - lift[k + 1, i])
                inflow = through_floor[i] - through_ceiling - spread[k, i]
                through_floor[i] = through_ceiling
                out[j, k, i + 1] = inflow
                total += inflow * value
        row_sums[j] = total
        derivative, derivative_north = derivative_north, derivative
        south, north = north, south


@njit(cache=True, parallel=True)
def apply_operator(
    field: np.ndarray,
    transmission: np.ndarray,
    vertical_ratio: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    gap: np.ndarray,
    resolution: float,
    out: np.ndarray,
    row_sums: np.ndarray,
) -> None:
    """Fill `out` with each cell's net inflow under the wind T ∇field, and `row_sums` with field · out."""
    rows = field.shape[0] - 2
    blocks = 2 * ((rows + 2 * _ROWS_PER_BLOCK - 1) // (2 * _ROWS_PER_BLOCK))
    for block in prange(blocks):
        first, last = 1 + np.int64(block) * rows // blocks, 1 + (np.int64(block) + 1) * rows // blocks
        _apply_to_rows(
            field,
            transmission,
            vertical_ratio,
            slope_x,
            slope_y,
            thickness,
            gap,
            1 / resolution,
            first,
            last,
            out,
            row_sums,
        )


@njit(cache=True, parallel=True, fastmath=True)
def terrain_outflow(
    wind: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    gap: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add the flow of a level wind (u + i v) through the sloping floors and ceilings of the cells."""
    rows, levels, width = out.shape
    for j in prange(1, rows - 1):
        for k in range(levels - 1):
            below, above = 0.25 * thickness[k] / gap[k], 0.25 * thickness[k + 1] / gap[k]
            for i in range(1, width - 1):
                u = below * wind[j, k, i].real + above * wind[j, k + 1, i].real
                v = below * wind[j, k, i].imag + above * wind[j, k + 1, i].imag
                downward = u * (slope_x[j, i - 1] + slope_x[j, i]) + v * (slope_y[j - 1, i] + slope_y[j, i])
                out[j, k, i] -= downward
                if k < levels - 2:
                    out[j, k + 1, i] += downward


@njit(cache=True, parallel=True, fastmath=True)
def reduce_residual(
    step: float, image: np.ndarray, residual: np.ndarray, rounded: np.ndarray, row_sums: np.ndarray
) -> None:
    """residual −= step × image, with a single-precision copy and its squares. Arrays are [row, rest]."""
    for j in prange(residual.shape[0]):
        total = 0.0
        for i in range(residual.shape[1]):
            value = residual[j, i] - step * image[j, i]
            residual[j, i] = value
            rounded[j, i] = value
            total += value * value
        row_sums[j] = total


@njit(cache=True, parallel=True, fastmath=True)
def advance(step: float, keep: float, guess: np.ndarray, direction: np.ndarray, solution: np.ndarray) -> None:
    """solution += step × direction, then direction = guess + keep × direction. Arrays are [row, rest]."""
    for j in prange(solution.shape[0]):
        for i in range(solution.shape[1]):
            solution[j, i] += step * direction[j, i]
            direction[j, i] = guess[j, i] + keep * direction[j, i]
