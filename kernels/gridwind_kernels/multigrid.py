"""Steps of a multigrid cycle that relaxes vertical lines and coarsens horizontally.

All fields are single precision and laid out as in `adjustment`. The operator has seven points: `east`,
`north` and `up` are the conductances between a cell and its neighbour on that side.
"""

import numpy as np
from numba import njit, prange

_DAMPING = np.float32(0.85)
_REST = np.float32(1 - _DAMPING)
_NEAR, _FAR = np.float32(0.75), np.float32(0.25)


@njit(cache=True, parallel=True, fastmath=True, error_model="numpy")
def fill_conductances(
    transmission: np.ndarray,
    vertical_ratio: np.ndarray,
    slope_squared: np.ndarray,
    thickness: np.ndarray,
    gap: np.ndarray,
    width_x: np.ndarray,
    width_y: np.ndarray,
    east: np.ndarray,
    north: np.ndarray,
    up: np.ndarray,
    pivot: np.ndarray,
) -> None:
    """Fill the conductances, and the reciprocal pivots of each column's tridiagonal system."""
    rows, levels, width = transmission.shape
    for j in prange(rows - 1):
        for k in range(levels - 1):
            side, end = thickness[k] * width_y[j], thickness[k] / (width_y[j] + width_y[j + 1])
            floor = np.float32(0.5) * width_y[j] / gap[k]
            for i in range(width - 1):
                both = transmission[j, k, i] + transmission[j, k, i + 1]
                east[j, k, i] = both * side / (width_x[i] + width_x[i + 1])
            for i in range(width):
                north[j, k, i] = (transmission[j, k, i] + transmission[j + 1, k, i]) * end * width_x[i]
            for i in range(width):
                both = transmission[j, k, i] + transmission[j, k + 1, i]
                up[j, k, i] = both * (vertical_ratio[k] + slope_squared[j, i]) * floor * width_x[i]
    for j in prange(1, rows - 1):
        # Carrying what leaks sideways below a level avoids a difference of nearly equal numbers.
        leak = np.zeros(width, np.float32)
        for k in range(levels - 1):
            for i in range(width - 2):
                sideways = east[j, k, i] + east[j, k, i + 1] + north[j - 1, k, i + 1] + north[j, k, i + 1]
                reciprocal = np.float32(1) / (leak[i] + sideways + up[j, k, i + 1])
                pivot[j, k, i + 1] = reciprocal
                leak[i] = (leak[i] + sideways) * up[j, k, i + 1] * reciprocal


@njit(cache=True, fastmath=True)
def _solve_columns(up: np.ndarray, pivot: np.ndarray, j: int, line: np.ndarray) -> None:
    """Replace the right-hand sides in `line` by the solutions, for all columns of a row at once."""
    levels, width = line.shape
    for i in range(width):
        line[0, i] *= pivot[j, 0, i]
    for k in range(levels - 2):
        for i in range(width):
            line[k + 1, i] = (line[k + 1, i] + up[j, k, i] * line[k, i]) * pivot[j, k + 1, i]
    for step in range(levels - 2):
        k = max(levels - 3 - step, 0)  # only an index that is plainly not negative lets the loop use vectors
        for i in range(width):
            line[k, i] += up[j, k, i] * pivot[j, k, i] * line[k + 1, i]


@njit(cache=True, fastmath=True)
def _from_neighbours(
    field: np.ndarray,
    east: np.ndarray,
    north: np.ndarray,
    share: np.float32,
    source: np.ndarray,
    j: int,
    line: np.ndarray,
) -> None:
    """Fill `line` with a share of the source plus what the four neighbouring columns conduct in."""
    for k in range(line.shape[0] - 1):
        for i in range(line.shape[1] - 2):
            line[k, i + 1] = (
                share * source[j, k, i + 1]
                + east[j, k, i] * field[j, k, i]
                + east[j, k, i + 1] * field[j, k, i + 2]
                + north[j - 1, k, i + 1] * field[j - 1, k, i + 1]
                + north[j, k, i + 1] * field[j + 1, k, i + 1]
            )


@njit(cache=True, parallel=True, fastmath=True)
def relax_from_zero(source: np.ndarray, up: np.ndarray, pivot: np.ndarray, out: np.ndarray) -> None:
    """One damped line-Jacobi sweep from a field of zeros."""
    rows, levels, width = source.shape
    for j in prange(1, rows - 1):
        for k in range(levels - 1):
            for i in range(width):
                out[j, k, i] = _DAMPING * source[j, k, i]
        _solve_columns(up, pivot, np.int64(j), out[j])


@njit(cache=True, parallel=True, fastmath=True)
def relax(
    source: np.ndarray,
    field: np.ndarray,
    east: np.ndarray,
    north: np.ndarray,
    up: np.ndarray,
    pivot: np.ndarray,
    out: np.ndarray,
    row_sums: np.ndarray,
) -> None:
    """One damped line-Jacobi sweep from `field`. `row_sums` receives source · out."""
    rows, levels, width = source.shape
    for j in prange(1, rows - 1):
        line = out[j]
        _from_neighbours(field, east, north, np.float32(1), source, np.int64(j), line)
        _solve_columns(up, pivot, np.int64(j), line)
        total = 0.0
        for k in range(levels - 1):
            for i in range(width):
                value = _DAMPING * line[k, i] + _REST * field[j, k, i]
                line[k, i] = value
                total += np.float64(value) * source[j, k, i]
        row_sums[j] = total


@njit(cache=True, parallel=True, fastmath=True)
def restrict_residual(
    source: np.ndarray,
    field: np.ndarray,
    east: np.ndarray,
    north: np.ndarray,
    scratch: np.ndarray,
    coarse: np.ndarray,
) -> None:
    """Gather the residual that `relax_from_zero` left onto the coarser grid: the transpose of `prolong`."""
    rows, levels, width = source.shape
    for j in prange(1, rows - 1):
        _from_neighbours(field, east, north, _REST, source, np.int64(j), scratch[j])
    for row in prange(1, coarse.shape[0] - 1):
        j = 2 * np.int64(row) - 1
        beyond = min(j + 2, rows - 1)
        line = np.zeros(width + 1, np.float32)
        for k in range(levels - 1):
            for i in range(width):
                near = scratch[j, k, i] + scratch[j + 1, k, i]
                line[i] = _NEAR * near + _FAR * (scratch[j - 1, k, i] + scratch[beyond, k, i])
            for i in range(coarse.shape[2] - 2):
                near = line[2 * i + 1] + line[2 * i + 2]
                coarse[row, k, i + 1] = _NEAR * near + _FAR * (line[2 * i] + line[2 * i + 3])


@njit(cache=True, parallel=True, fastmath=True)
def prolong(coarse: np.ndarray, field: np.ndarray) -> None:
    """Add the bilinear interpolation of a coarse correction."""
    rows, levels, width = field.shape
    for row in prange(1, rows - 1):
        j = np.int64(row)
        near = (j + 1) // 2
        far = near - 1 if j % 2 else near + 1
        line = np.empty(coarse.shape[2], np.float32)
        for k in range(levels - 1):
            for i in range(line.size):
                line[i] = _NEAR * coarse[near, k, i] + _FAR * coarse[far, k, i]
            for i in range((width - 2) // 2):
                field[j, k, 2 * i + 1] += _NEAR * line[i + 1] + _FAR * line[i]
                field[j, k, 2 * i + 2] += _NEAR * line[i + 1] + _FAR * line[i + 2]
            if width % 2:
                field[j, k, width - 2] += _NEAR * line[line.size - 2] + _FAR * line[line.size - 3]


@njit(cache=True, parallel=True, fastmath=True)
def coarsen(field: np.ndarray, coarse: np.ndarray) -> None:
    """Average a coefficient over blocks of 2 × 2 columns. The ghost ring repeats the edge."""
    rows, levels, width = field.shape
    for row in prange(coarse.shape[0]):
        south, north = min(max(2 * int(row) - 1, 0), rows - 1), min(2 * int(row), rows - 1)
        for k in range(levels):
            for i in range(coarse.shape[2]):
                west, east = min(max(2 * i - 1, 0), width - 1), min(2 * i, width - 1)
                coarse[row, k, i] = _FAR * (
                    field[south, k, west]
                    + field[south, k, east]
                    + field[north, k, west]
                    + field[north, k, east]
                )
