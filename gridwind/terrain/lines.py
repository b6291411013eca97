"""Gridding height contours and roughness-change lines."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from affine import Affine
from pyproj import CRS

from gridwind.errors import InputError
from gridwind.terrain.projection import Bounds
from gridwind.terrain.source import Source
from gridwind_kernels.triangles import draw_triangles

# Values [row, column] on a lattice, from its first point (x, y), its steps (x, y) and its shape.
Field = Callable[[np.ndarray, np.ndarray, tuple[int, int]], np.ndarray]

_MAX_SAMPLES = 1_000_000
_FRAME_POINTS = 50  # on each side


@dataclass(frozen=True, eq=False)
class Line:
    """A polyline [point, (x, y)]; `roughness` is z0 to its left and right as one walks along it."""

    points: np.ndarray
    elevation: float | None = None
    roughness: tuple[float, float] | None = None


def bounds_of(lines: list[Line]) -> Bounds:
    points = np.concatenate([line.points for line in lines])
    return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def _segments(lines: list[Line]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Start, vector and line number of every segment that has a length."""
    starts = np.concatenate([line.points[:-1] for line in lines])
    vectors = np.concatenate([np.diff(line.points, axis=0) for line in lines])
    owners = np.repeat(np.arange(len(lines)), [len(line.points) - 1 for line in lines])
    real = np.hypot(*vectors.T) > 1e-6
    return starts[real], vectors[real], owners[real]


def point_spacing(lines: list[Line]) -> float:
    """A typical distance [m] between the points: the scale of the map's detail."""
    lengths = np.hypot(*_segments(lines)[1].T)
    west, south, east, north = bounds_of(lines)
    side = max(east - west, north - south, 1.0)
    return min(float(np.median(lengths)) if lengths.size else math.inf, side / 200)


def _subdivide(vectors: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """The segment, and the fraction along it, of points that cut the segments into short pieces."""
    lengths = np.hypot(*vectors.T)
    pieces = np.ceil(lengths / max(spacing, lengths.sum() / _MAX_SAMPLES)).astype(int)
    segment = np.repeat(np.arange(len(pieces)), pieces - 1)
    rank = np.arange(len(segment)) - np.searchsorted(segment, segment) + 1
    return segment, rank / pieces[segment]


def contour_surface(contours: list[Line]) -> Field:
    """Elevation, linear on the Delaunay triangles between the contours.

    Out to the box around the contours, the ground keeps the height of the nearest one.
    """
    from scipy.spatial import Delaunay, KDTree, QhullError

    levels = np.array([line.elevation for line in contours], float)
    starts, vectors, owners = _segments(contours)
    # Triangles would cut across long segments.
    segment, along = _subdivide(vectors, 2 * point_spacing(contours))
    between = starts[segment] + along[:, None] * vectors[segment]
    points = np.concatenate([*(line.points for line in contours), between])
    heights = np.append(np.repeat(levels, [len(line.points) for line in contours]), levels[owners[segment]])

    low, high = points.min(axis=0), points.max(axis=0)
    side = np.linspace(0, 1, _FRAME_POINTS)
    square = np.concatenate([np.c_[side, side * 0 + edge] for edge in (0, 1)])
    frame = np.concatenate([square, square[:, ::-1]]) * (high - low + 2) - 1
    points = points - low  # Qhull needs the digits
    nearest = KDTree(points).query(frame)[1]
    points, heights = np.concatenate([points, frame]), np.append(heights, heights[nearest])
    try:
        triangles = Delaunay(points).simplices
    except QhullError as error:
        raise InputError("the contours do not span an area. Check their coordinates.") from error

    def field(first: np.ndarray, step: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
        columns, rows = np.ascontiguousarray(((points + low - first) / step).T)
        raster = np.full(shape, np.nan, np.float32)
        draw_triangles(columns, rows, heights, triangles, raster)
        return raster

    return field


def roughness_areas(lines: list[Line]) -> Field:
    """z0 on that side of the nearest roughness-change line on which a position lies."""
    from scipy.spatial import KDTree

    starts, vectors, owners = _segments(lines)
    if not len(starts):
        raise InputError("its roughness lines have no length. Check their coordinates.")
    segment, along = _subdivide(vectors, point_spacing(lines) / 2)
    # Samples equally close to each end, so that the bisector decides between two segments at a corner.
    inset = np.minimum(0.01 / np.hypot(*vectors.T), 0.25)
    every = np.arange(len(starts))
    segment, along = np.concatenate([segment, every, every]), np.concatenate([along, inset, 1 - inset])
    tree = KDTree(starts[segment] + along[:, None] * vectors[segment], balanced_tree=False)
    sides = np.array([line.roughness for line in lines], float)[owners]

    def field(first: np.ndarray, step: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
        positions = first + step * np.moveaxis(np.indices(shape)[::-1], 0, -1)
        nearest = segment[tree.query(positions)[1]]
        away, vector = positions - starts[nearest], vectors[nearest]
        on_right = vector[..., 0] * away[..., 1] < vector[..., 1] * away[..., 0]
        return sides[nearest, on_right.astype(int)]

    return field


def sampled(field: Field, crs: CRS, bounds: Bounds, pixel: float) -> Source:
    """A field as a raster over `bounds`, with pixels of about the given size, computed as it is read."""
    west, south, east, north = bounds
    height, width = max(north - south, pixel), max(east - west, pixel)
    shape = math.ceil(height / pixel), math.ceil(width / pixel)
    step = np.array([width / shape[1], height / shape[0]])
    transform = Affine(step[0], 0, west, 0, step[1], south)

    def read(rows: slice, columns: slice) -> np.ndarray:
        first = step * (columns.start + 0.5, rows.start + 0.5) + (west, south)
        size = int(rows.stop - rows.start), int(columns.stop - columns.start)
        return field(first, step, size).astype(np.float32)[None]

    return Source(crs, transform, shape, read)
