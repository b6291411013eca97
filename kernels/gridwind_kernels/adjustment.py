"""The operator C T Cᵀ of the mass-consistent adjustment, and the vector steps of conjugate gradients.

Fields are indexed [row, level, column], so that a row's slab stays in cache and inner loops run along
contiguous columns. A ring of ghost cells holds zeros. The first and last level have no thickness: the
first carries the condition of no flow through the ground, the last is the open top and stays zero.
Each kernel does the rows from `first` to before `last`. Sums are formed by row,
so results do not depend on the number of threads.
"""

import numpy as np

from gridwind_kernels.compiling import kernel


@kernel
def apply_operator(
    first: int,
    last: int,
    field: np.ndarray,
    transmission: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    per_gap: np.ndarray,
    vertical_ratio: np.ndarray,
    per_cell: np.ndarray,
    out: np.ndarray,
    row_sums: np.ndarray,
) -> None:
    """Fill `out` with each cell's net inflow under the wind T ∇field, and `row_sums` with field · out.

    `per_gap` is half the reciprocal of the gaps, and `per_cell` holds the reciprocal of the cell size. All
    but the field and the transmission have the precision of `out`.
    """
    real = out.dtype.type
    levels, width = field.shape[1:]
    half, per_metre = real(0.5), per_cell[0]
    # Rows take turns in these: the vertical derivative, and the change of wind toward the next row.
    derivatives, northward = np.zeros((2, levels, width), real), np.zeros((2, levels, width), real)
    # These lines go up from level to level: the flow along the slope, and the inflow but for the ceiling's.
    east, lift, gained = np.zeros(width, real), np.zeros(width, real), np.zeros(width, real)
    for j in range(first - 2, last):
        here, ahead = j & 1, 1 - (j & 1)
        total, lift[:], gained[:] = 0.0, 0, 0
        for k in range(1, levels - 1):
            below, above = per_gap[k - 1], per_gap[k]
            for i in range(width):
                centre = real(field[j + 1, k, i])
                rise = below * (centre - field[j + 1, k - 1, i]) + above * (field[j + 1, k + 1, i] - centre)
                derivatives[ahead, k, i] = rise
            if j < first - 1:
                continue
            for i in range(width):
                along_level = (real(field[j + 1, k, i]) - field[j, k, i]) * per_metre
                tilt = half * slope_y[j, i] * (derivatives[here, k, i] + derivatives[ahead, k, i])
                weight = half * (real(transmission[j, k, i]) + transmission[j + 1, k, i])
                northward[ahead, k, i] = weight * (along_level - tilt)
            if j < first:
                continue
            for i in range(width - 1):
                along_level = (real(field[j, k, i + 1]) - field[j, k, i]) * per_metre
                tilt = half * slope_x[j, i] * (derivatives[here, k, i] + derivatives[here, k, i + 1])
                weight = half * (real(transmission[j, k, i]) + transmission[j, k, i + 1])
                east[i] = weight * (along_level - tilt)
            share, side = half * thickness[k], thickness[k] * per_metre
            ratio, part = vertical_ratio[k - 1], real(0)
            for i in range(width - 2):
                south, north = northward[here, k, i + 1], northward[ahead, k, i + 1]
                along_x = slope_x[j, i] * east[i] + slope_x[j, i + 1] * east[i + 1]
                up = share * (along_x + slope_y[j - 1, i + 1] * south + slope_y[j, i + 1] * north)
                weight = ratio * (real(transmission[j, k - 1, i + 1]) + transmission[j, k, i + 1])
                lower = real(field[j, k - 1, i + 1])
                through = below * (weight * (field[j, k, i + 1] - lower) - lift[i] - up)
                inflow = gained[i] - through
                out[j, k - 1, i + 1] = inflow
                part += inflow * lower
                lift[i], gained[i] = up, through - side * (east[i + 1] - east[i] + north - south)
            total += part
        if j < first:
            continue
        k = max(levels - 2, 0)  # the layer under the open top
        scale, ratio, part = per_gap[k], vertical_ratio[k], real(0)
        for i in range(width - 2):
            weight = ratio * (real(transmission[j, k, i + 1]) + transmission[j, k + 1, i + 1])
            lower = real(field[j, k, i + 1])
            inflow = gained[i] - scale * (weight * (field[j, k + 1, i + 1] - lower) - lift[i])
            out[j, k, i + 1] = inflow
            part += inflow * lower
        row_sums[j] = total + part


@kernel
def terrain_outflow(
    first: int,
    last: int,
    wind: np.ndarray,
    turn: np.complex64,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    per_gap: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill `out` with the flow of a level wind (u + i v) times `turn` through sloping floors and ceilings.

    A `wind` of one row stands for all.
    """
    levels, width = out.shape[1:]
    through_floor, half = np.zeros(width, np.float32), np.float32(0.5)
    for j in range(first, last):
        row = min(j, wind.shape[0] - 1)
        for k in range(levels - 1):
            below, above = half * thickness[k] * per_gap[k], half * thickness[k + 1] * per_gap[k]
            for i in range(width - 2):
                u = below * wind[row, k, i + 1].real + above * wind[row, k + 1, i + 1].real
                v = below * wind[row, k, i + 1].imag + above * wind[row, k + 1, i + 1].imag
                downward = (u * turn.real - v * turn.imag) * (slope_x[j, i] + slope_x[j, i + 1])
                downward += (u * turn.imag + v * turn.real) * (slope_y[j - 1, i + 1] + slope_y[j, i + 1])
                out[j, k, i + 1] = (through_floor[i] if k else np.float32(0)) - downward
                through_floor[i] = downward


@kernel
def reduce_residual(
    first: int, last: int, step: float, image: np.ndarray, residual: np.ndarray, row_sums: np.ndarray
) -> None:
    """residual −= step × image, and the sums of its squares. Arrays are [row, rest]."""
    for j in range(first, last):
        total = 0.0
        for i in range(residual.shape[1]):
            value = residual[j, i] - step * image[j, i]
            residual[j, i] = value
            total += value * value
        row_sums[j, 0] = total


@kernel
def advance(
    first: int,
    last: int,
    step: float,
    keep: float,
    guess: np.ndarray,
    direction: np.ndarray,
    solution: np.ndarray,
) -> None:
    """solution += step × direction, then direction = guess + keep × direction. Arrays are [row, rest]."""
    for j in range(first, last):
        for i in range(solution.shape[1]):
            value = direction[j, i]
            solution[j, i] += step * value
            direction[j, i] = guess[j, i] + np.float32(keep) * value
