"""Averaging a raster over the cells of another grid.

A cell's value is the mean of the raster over a box of the cell's size, and at least one pixel wide. It is the
difference of the raster's running sum at the box's ends. With that sum interpolated linearly, this is the
plain area average, or bilinear interpolation for small cells. Interpolated by Catmull-Rom cubics, it has a
continuous slope and leaves no moiré. Both give the exact block mean where cells and pixels line up.
"""

import math

import numpy as np

from gridwind_kernels.compiling import kernel, part


@part(fastmath=False)
def _running_share(distance: float, cubic: bool) -> float:
    """How much of a pixel is in the running sum, at a distance [pixels] past its first edge."""
    if not cubic or distance <= -1 or distance >= 2:
        return min(max(distance, 0.0), 1.0)
    if distance < 0:
        return 0.5 * distance * (distance + 1) ** 2
    if distance < 1:
        return distance * (0.5 + distance * (1.5 - distance))
    return 1 + 0.5 * (distance - 1) * (2 - distance) ** 2


@part(fastmath=False)
def _weights(centre: float, width: float, size: int, cubic: bool, out: np.ndarray) -> tuple[int, int]:
    """Fill in the weights of the pixels along one axis; return the first pixel and their number."""
    low, high, reach = centre - width / 2, centre + width / 2, int(cubic)
    first = max(math.floor(low) - reach, 0)
    count = min(math.ceil(high) + reach, size) - first
    for i in range(count):
        out[i] = (_running_share(high - first - i, cubic) - _running_share(low - first - i, cubic)) / width
    return first, count


@part(fastmath=False)
def _slope(window: np.ndarray) -> tuple[float, float]:
    """The least-squares gradient of the valid pixels, per column and per row."""
    n = x = y = z = xx = xy = yy = xz = yz = 0.0
    for j in range(window.shape[0]):
        for i in range(window.shape[1]):
            value = window[j, i]
            if not math.isnan(value):
                n, x, y, z = n + 1, x + i, y + j, z + value
                xx, xy, yy, xz, yz = xx + i * i, xy + i * j, yy + j * j, xz + i * value, yz + j * value
    ridge = 1e-6  # a single row of pixels has no slope across it
    xx, xy, yy = xx - x * x / n + ridge, xy - x * y / n, yy - y * y / n + ridge
    xz, yz = xz - x * z / n, yz - y * z / n
    determinant = xx * yy - xy * xy
    return (yy * xz - xy * yz) / determinant, (xx * yz - xy * xz) / determinant


@part(fastmath=False)
def _locate(nodes: np.ndarray, y: float, x: float, cell: float) -> tuple[float, float]:
    """A pixel coordinate between the nodes, and the width of a cell in that coordinate."""
    j, i = int(y), int(x)
    along_x, along_y = nodes[j, i + 1] - nodes[j, i], nodes[j + 1, i] - nodes[j, i]
    twist = nodes[j + 1, i + 1] - nodes[j + 1, i] - along_x
    position = nodes[j, i] + along_x * (x - i) + (along_y + twist * (x - i)) * (y - j)
    return position, max(cell * math.sqrt(along_x**2 + along_y**2), 1.0)


@kernel(fastmath=False)
def average_cells(
    rasters: np.ndarray,
    node_columns: np.ndarray,
    node_rows: np.ndarray,
    x: np.ndarray,
    y: np.ndarray,
    cell: float,
    cubic: bool,
    mean: np.ndarray,
    cover: np.ndarray,
) -> None:
    """Fill `mean[field, y, x]`, and `cover[y, x]` with the share of the cell that has data; skip empty cells.

    `node_columns` and `node_rows` are pixel coordinates on a coarse lattice. The cell centres `x`, `y` and
    the cell size `cell` are in units of that lattice.
    """
    fields, height, width = rasters.shape
    across, down = np.empty(width), np.empty(height)
    for row in range(y.size):
        for column in range(x.size):
            u, box_u = _locate(node_columns, y[row], x[column], cell)
            v, box_v = _locate(node_rows, y[row], x[column], cell)
            if not (-box_u < u < width + box_u and -box_v < v < height + box_v and box_u + box_v < 1e9):
                continue
            left, columns = _weights(u, box_u, width, cubic, across)
            top, rows = _weights(v, box_v, height, cubic, down)
            for field in range(fields):
                total = weight = moment_u = moment_v = 0.0
                lowest = math.inf
                for j in range(rows):
                    for i in range(columns):
                        value = rasters[field, top + j, left + i]
                        if not math.isnan(value):
                            share = down[j] * across[i]
                            total += share * value
                            weight += share
                            moment_u += share * (left + i + 0.5 - u)
                            moment_v += share * (top + j + 0.5 - v)
                            lowest = min(lowest, value)
                if weight < 0.01:
                    continue
                if cubic and abs(weight - 1) > 1e-6:
                    # The data lie to one side of the centre: follow their slope there, or an edge would show.
                    slope_u, slope_v = _slope(rasters[field, top : top + rows, left : left + columns])
                    mean[field, row, column] = (total - slope_u * moment_u - slope_v * moment_v) / weight
                else:  # cubics undershoot at the foot of a cliff, where water and plains should stay flat
                    mean[field, row, column] = max(total / weight, lowest)
                cover[row, column] = min(weight, 1.0)
