"""From the upper wind's climate to each cell's sector Weibull climate, in one pass."""

import numpy as np
from numba import njit, prange

_TINY = 1e-9


@njit(cache=True, fastmath=True, inline="always")
def _locate(value: float, axis: np.ndarray, size: int) -> tuple[np.uint64, float]:
    """Index and share on an even axis (start, nodes per unit), held at its ends."""
    position = min(max((value - axis[0]) * axis[1], 0.0), size - 1.0001)
    return np.uint64(position), position - int(position)


@njit(cache=True, fastmath=True, inline="always")
def _weibull(mean: float, cube: float, fits: np.ndarray, axis: np.ndarray) -> tuple[float, float]:
    """Scale and shape. `fits` holds A/mean and 1/k along √(1 − mean³/cube), on which both are smooth."""
    node, share = _locate(np.sqrt(max(1 - mean**3 / cube, 0.0)), axis, fits.shape[0])
    after = node + np.uint64(1)
    scale = mean * (fits[node, 0] + share * (fits[after, 0] - fits[node, 0]))
    return scale, 1 / (fits[node, 1] + share * (fits[after, 1] - fits[node, 1]))


@njit(cache=True, fastmath=True, error_model="numpy")
def _local_moments(
    scale: np.ndarray,
    shape: np.ndarray,
    log_roughness: np.ndarray,
    gain: np.ndarray,
    table: np.ndarray,
    axes: np.ndarray,
    mean: np.ndarray,
    cube: np.ndarray,
) -> None:
    """Mean of v and of v³ in a row of cells, for one direction of the upper wind."""
    roughness_axis, scale_axis, shape_axis = axes[0], axes[1], axes[2]
    one = np.uint64(1)
    for i in range(scale.size):
        r, r_share = _locate(log_roughness[i], roughness_axis, table.shape[0])
        a, a_share = _locate(np.sqrt(scale[i]), scale_axis, table.shape[1])
        k, k_share = _locate(1 / shape[i], shape_axis, table.shape[2])
        first = third = 0.0
        for row, column, weight in (
            (r, a, (1 - r_share) * (1 - a_share)),
            (r, a + one, (1 - r_share) * a_share),
            (r + one, a, r_share * (1 - a_share)),
            (r + one, a + one, r_share * a_share),
        ):
            low, high = weight * (1 - k_share), weight * k_share
            first += low * table[row, column, k, 0] + high * table[row, column, k + one, 0]
            third += low * table[row, column, k, 1] + high * table[row, column, k + one, 1]
        speed = np.float64(gain[i] * scale[i])
        mean[i], cube[i] = first * speed, third * speed**3


@njit(cache=True, parallel=True, fastmath=True, error_model="numpy")
def downscale(
    frequency: np.ndarray,
    scale: np.ndarray,
    shape: np.ndarray,
    log_roughness: np.ndarray,
    gain: np.ndarray,
    turn: np.ndarray,
    convergence: np.ndarray,
    table: np.ndarray,
    axes: np.ndarray,
    fits: np.ndarray,
    sectors_out: np.ndarray,
    totals_out: np.ndarray,
) -> None:
    """Fill sectors_out[(f, A, k), sector, row, column] and totals_out[(mean, cube, A, k), row, column].

    The inputs are [direction, row, column]; the directions divide the sectors evenly, starting at the first
    sector's floor. Each direction's frequency, speed and energy go to the sectors that its turned edges
    span. `table` holds mean/A and cube/A³ over flat ground; `axes` are its three axes and that of `fits`.
    """
    directions, rows, columns = frequency.shape
    sectors = sectors_out.shape[1]
    width, per_degree = sectors / directions, sectors / 360
    for j in prange(rows):
        sums, fit_axis = np.zeros((columns, sectors, 3)), axes[3]
        mean, cube = np.empty(columns), np.empty(columns)
        for d in range(directions):
            _local_moments(scale[d, j], shape[d, j], log_roughness[d, j], gain[d, j], table, axes, mean, cube)
            before, after = np.uint64((d + directions - 1) % directions), np.uint64((d + 1) % directions)
            for i in range(columns):
                # A full circle is added so that truncation rounds down.
                centre = sectors + (d + 0.5) * width + (0.5 * turn[d, j, i] + convergence[j, i]) * per_degree
                first = centre - 0.5 * (width - turn[before, j, i] * per_degree)
                second = centre + 0.5 * (width + turn[after, j, i] * per_degree)
                low = min(first, second)
                high = max(first, second, low + 1e-6)
                density = frequency[d, j, i] / (high - low)
                for edge in range(int(low), int(high) + 1):
                    share = density * (min(high, edge + 1.0) - max(low, float(edge)))
                    sector = np.uint32(edge) % np.uint32(sectors)
                    sums[i, sector, 0] += share
                    sums[i, sector, 1] += share * mean[i]
                    sums[i, sector, 2] += share * cube[i]
        for i in range(columns):
            total = all_mean = all_cube = 0.0
            for s in range(sectors):
                total += sums[i, s, 0]
                all_mean += sums[i, s, 1]
                all_cube += sums[i, s, 2]
            all_mean, all_cube = all_mean / total, all_cube / total
            totals_out[0, j, i], totals_out[1, j, i] = all_mean, all_cube
            totals_out[2, j, i], totals_out[3, j, i] = _weibull(all_mean, all_cube, fits, fit_axis)
            for s in range(sectors):
                # The tiny share gives a sector without wind the climate of all sectors.
                share = sums[i, s, 0] + _TINY
                sector_mean = (sums[i, s, 1] + _TINY * all_mean) / share
                sector_cube = (sums[i, s, 2] + _TINY * all_cube) / share
                sectors_out[0, s, j, i] = share / total
                sectors_out[1, s, j, i], sectors_out[2, s, j, i] = _weibull(
                    sector_mean, sector_cube, fits, fit_axis
                )
