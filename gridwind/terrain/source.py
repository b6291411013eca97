"""Data on a lattice of its own, before it is brought onto the grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from affine import Affine
from pyproj import CRS

from gridwind.physics.values import Values
from gridwind.terrain.projection import LONLAT, Bounds, convert, convert_bounds, local_utm


def apply(transform: Affine, x: Values, y: Values) -> tuple[Values, Values]:
    """An affine transform of points."""
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f


def starting_at(transform: Affine, row: int, column: int) -> Affine:
    """The transform of a window of a raster."""
    x, y = apply(transform, column, row)
    return Affine(transform.a, transform.b, x, transform.d, transform.e, y)


def extent(transform: Affine, shape: tuple[int, int]) -> Bounds:
    """The box that holds a raster."""
    rows, columns = shape
    x, y = apply(transform, np.array([0, columns, 0, columns]), np.array([0, 0, rows, rows]))
    return float(np.min(x)), float(np.min(y)), float(np.max(x)), float(np.max(y))


@dataclass(frozen=True)
class Source:
    """A raster that is read in windows.

    `read(rows, columns)` takes two slices inside `shape` and gives a new float32 array [field, row, column],
    with NaN for nodata. `transform` leads from (column, row) of the pixel corners to `crs`.
    """

    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    read: Callable[[slice, slice], np.ndarray]

    @property
    def bounds(self) -> Bounds:
        return extent(self.transform, self.shape)

    @property
    def centre(self) -> tuple[float, float]:
        x, y = apply(self.transform, self.shape[1] / 2, self.shape[0] / 2)
        return float(x), float(y)

    @property
    def cell_size(self) -> float:
        """The side [m] of a square as large as the middle pixel."""
        lon, lat = convert(*self.centre, self.crs, LONLAT)
        corners = np.array([[0, 1, 0], [0, 0, 1]]) + np.array([[self.shape[1] / 2], [self.shape[0] / 2]])
        points = np.array(
            convert(*apply(self.transform, *corners), self.crs, local_utm(float(lon), float(lat)))
        )
        return float(np.sqrt(abs(np.linalg.det(points[:, 1:] - points[:, :1]))))

    def pixel(self, x: Values, y: Values, crs: CRS) -> tuple[Values, Values]:
        """Fractional column and row of points: whole numbers at pixel corners."""
        x, y = convert(x, y, crs, self.crs)
        with np.errstate(invalid="ignore"):
            if self.crs.is_geographic:  # rasters may count longitude from 0 to 360
                x = x - 360 * np.round((x - self.centre[0]) / 360)
            return apply(~self.transform, x, y)

    def mapped(self, function: Callable[[np.ndarray], np.ndarray]) -> "Source":
        """This source with `function` applied to all that is read."""
        return replace(self, read=lambda rows, columns: function(self.read(rows, columns)))


def joint_bounds(sources: list[Source], crs: CRS) -> Bounds:
    """The box in `crs` that holds all sources."""
    boxes = np.array([convert_bounds(source.bounds, source.crs, crs) for source in sources])
    return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())
