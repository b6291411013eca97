"""Continuing a field smoothly where there are no data."""

import numpy as np

from gridwind_kernels.filling import grow, relax

_SWEEPS = 10
_BEND = 2.0  # cells over which the slope at the edge of the data dies away
_SLOPE_KEPT = 0.7  # from one ring of cells to the next

_HOLE_AREA = 1e6  # m²
_HOLE_CELLS = (4, 400)


def continue_smoothly(field: np.ndarray, known: np.ndarray, *, keep_slope: bool) -> np.ndarray:
    """`field` with the cells that are not `known` filled; at least one must be known.

    The fill approximates a spline in tension, from coarse to fine: detail fades with distance from the data,
    and the level stays near theirs. With `keep_slope` it leaves the data without a crease; without, it stays
    within their range.
    """
    if known.all():
        return field
    # A rim first: without it, coarse cells carry the inland mean outward and the edge becomes a ridge.
    field, reached = np.array(field, np.float32, order="C"), known.copy()
    for _ in range(3 if keep_slope else 2):
        grow(field, reached, _SLOPE_KEPT if keep_slope else 0.0)
    count = _block_sums(reached.astype(np.float32))
    coarse = _block_sums(np.where(reached, field, 0)) / np.maximum(count, 1)
    coarse = continue_smoothly(coarse, count > 0, keep_slope=False)
    guess = _double(_double(coarse).T).T[: field.shape[0], : field.shape[1]]
    framed = np.pad(np.ascontiguousarray(np.where(reached, field, guess)), 2, mode="edge")
    relax(framed, np.ascontiguousarray(known), _BEND**2 if keep_slope else 0.0, _SWEEPS)
    return framed[2:-2, 2:-2]


def _block_sums(field: np.ndarray) -> np.ndarray:
    even = np.pad(field, [(0, size % 2) for size in field.shape])
    return even[::2, ::2] + even[1::2, ::2] + even[::2, 1::2] + even[1::2, 1::2]


def _double(field: np.ndarray) -> np.ndarray:
    """Twice as many rows, by linear interpolation."""
    framed = np.concatenate([field[:1], field, field[-1:]])
    fine = np.empty((2 * len(field), field.shape[1]), np.float32)
    fine[::2] = 0.75 * field + 0.25 * framed[:-2]
    fine[1::2] = 0.75 * field + 0.25 * framed[2:]
    return fine


def small_holes(cover: np.ndarray, resolution: float) -> np.ndarray:
    """The cells of those gaps that data surround and that are small enough to count as terrain.

    `cover` is the share of each cell that has data. Small is up to 1 km², but 4 to 400 cells.
    """
    lacking = cover < 0.999
    if not _has_enclosed_cell(lacking):
        return np.zeros_like(lacking)
    from scipy import ndimage  # most terrain has no holes, and need not pay for the import

    labels, _ = ndimage.label(lacking)
    sizes = np.bincount(labels.ravel(), weights=1 - cover.ravel())
    small = sizes <= np.clip(_HOLE_AREA / resolution**2, *_HOLE_CELLS)
    small[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return small[labels]


def _has_enclosed_cell(lacking: np.ndarray) -> bool:
    """Whether a lacking cell has data on both sides of it in its row."""
    from_west = np.logical_or.accumulate(~lacking, axis=1)
    from_east = np.logical_or.accumulate(~lacking[:, ::-1], axis=1)[:, ::-1]
    return bool((lacking & from_west & from_east).any())
