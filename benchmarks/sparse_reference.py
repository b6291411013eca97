"""The adjustment written out as sparse matrices: slow and obvious, to check and to race the kernels."""

import numpy as np
from scipy import sparse


def _along(axis, matrix, shape):
    factors = [matrix if index == axis else sparse.eye(size) for index, size in enumerate(shape)]
    return sparse.kron(sparse.kron(factors[0], factors[1]), factors[2], format="csr")


def _pairs(size, first, second):
    """From `size` + 1 faces to the `size` cells between them."""
    return sparse.diags([first, second], [0, 1], (size, size + 1), dtype=float)


def operators(elevation, resolution, levels, transmission, vertical_ratio=1.0):
    """The matrix C that gives each cell's net outflow from (u, v, w) on its faces, and the faces' weights.

    Arguments are those of `Adjustment`. Cells are [row, level, column] without the ghost ring and the top;
    level 0 is the ground, whose outflow is the flow through it. The adjusted wind is u₀ − weights Cᵀ λ.
    """
    ground = np.pad(elevation[1:-1, 1:-1], 1, mode="edge")
    shape = rows, count, columns = ground.shape[0] - 2, levels.gaps.size, ground.shape[1] - 2
    thickness, gaps = levels.thickness[:-1], levels.gaps
    floor_and_ceiling = _along(1, sparse.diags([-1, 1], [-1, 0], (count, count), dtype=float), shape)
    to_ceiling = _along(1, sparse.diags(0.5 / gaps) @ sparse.diags([thickness, thickness[1:]], [0, 1]), shape)
    depth = _along(1, sparse.diags(thickness), shape)

    blocks, weights = [], []
    for axis, size, slope, near in (
        (2, columns, np.diff(ground[1:-1], axis=1), transmission[1:-1, :-1].astype(float)),
        (0, rows, np.diff(ground[:, 1:-1], axis=0), transmission[:, :-1, 1:-1].astype(float)),
    ):
        on_faces = (np.delete(near, 0, axis) + np.delete(near, -1, axis)) / 2
        slopes = sparse.diags(np.broadcast_to(slope[:, None] / resolution, on_faces.shape).ravel())
        through_sides = depth @ _along(axis, _pairs(size, -1, 1) / resolution, shape)
        up_the_slope = to_ceiling @ _along(axis, _pairs(size, 0.5, 0.5), shape) @ slopes
        blocks.append(through_sides - floor_and_ceiling @ up_the_slope)
        weights.append(on_faces / np.where(thickness > 0, thickness, np.inf)[:, None])
    inner = transmission[1:-1, :, 1:-1].astype(float)
    weights.append((inner[:, :-1] + inner[:, 1:]) / 2 * (vertical_ratio / gaps)[:, None])
    divergence = sparse.hstack([*blocks, floor_and_ceiling], format="csr")
    return divergence, sparse.diags(np.concatenate([weight.ravel() for weight in weights]))
