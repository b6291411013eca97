"""The sector climate between and around the stations.

SciPy's geometry and the kernel are imported where they are needed: a map of one station uses neither.
"""

from functools import reduce
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from gridwind.regional.triangles.quintic import QuinticSurface

SectorFields = tuple[np.ndarray, np.ndarray, np.ndarray]

_MARGIN = 0.1  # by which a field may pass the stations' range, as a share of that range
_LEAST_FREQUENCY = 1e-9


class StationField:
    """Sector frequency, Weibull scale and shape anywhere, from arrays (station, sector) at x, y [m].

    Stations at the same place are merged into one of their mean climate.
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        frequency: ArrayLike,
        scale: ArrayLike,
        shape: ArrayLike,
        method: Literal["quintic", "nearest"] = "quintic",
    ) -> None:
        if method not in ("quintic", "nearest"):
            raise ValueError(f"unknown interpolation method {method!r}")
        points = np.column_stack([np.asarray(x, float), np.asarray(y, float)])
        values = np.hstack([np.maximum(frequency, _LEAST_FREQUENCY), scale, shape]).astype(float)
        if not (np.isfinite(points).all() and np.isfinite(values).all()):
            raise ValueError("the stations' positions and climates must be finite")
        self._stations, self._values = _merge_coincident(points, values)
        self._points = points[self._stations]
        smooth = method == "quintic" and len(self._points) > 1
        self._surface = fit_surface(self._points, self._values) if smooth else None

    @property
    def triangles(self) -> np.ndarray:
        """The stations' Delaunay triangles (triangle, corner), as indices of the given x and y."""
        if len(self._points) < 3:
            return np.empty((0, 3), int)
        from gridwind.regional.triangles.triangulation import station_triangles

        return self._stations[station_triangles(self._points)]

    def on_grid(self, x: ArrayLike, y: ArrayLike) -> SectorFields:
        """Frequency, scale and shape, each float32 (sector, row, column), on the grid with these axes."""
        x, y = np.asarray(x, float), np.asarray(y, float)
        if self._surface:
            return _split(self._surface.on_grid(x, y))
        return _split(self._values.T.astype(np.float32).take(self._nearest(x[None, :], y[:, None]), axis=1))

    def at(self, x: ArrayLike, y: ArrayLike) -> SectorFields:
        """Frequency, scale and shape at scattered points, each (sector, *shape of x)."""
        x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if self._surface:
            return _split(self._surface.at(x.ravel(), y.ravel()).reshape(self._values.shape[1], *x.shape))
        return _split(self._values.T.take(self._nearest(x, y), axis=1))

    def _nearest(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        if len(self._points) == 1:
            return np.zeros(np.broadcast_shapes(x.shape, y.shape), int)
        from scipy.spatial import KDTree

        return KDTree(self._points).query(np.stack(np.broadcast_arrays(x, y), axis=-1))[1]


def outside(stations: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Whether places lie outside the stations' hull: all do where the stations span no area."""
    if len(stations) < 3:
        return np.ones(np.broadcast_shapes(x.shape, y.shape), bool)
    from gridwind.regional.triangles.triangulation import outside_hull  # loads SciPy's geometry

    return outside_hull(stations, x, y)


def fit_surface(points: np.ndarray, values: np.ndarray) -> "QuinticSurface":
    """The bounded C1 surface through `values[point, field]` at two or more distinct points."""
    from gridwind.regional.triangles.derivatives import estimate_jets
    from gridwind.regional.triangles.quintic import DERIVATIVES, QuinticSurface
    from gridwind.regional.triangles.triangulation import RING_POINTS, supported_mesh

    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    radius = np.hypot(*(points - centre).T).max()
    scaled = (points - centre) / radius
    nodes, triangles = supported_mesh(scaled)
    jets = estimate_jets(scaled, values, nodes, triangles) / radius ** np.sum(DERIVATIVES, axis=1)[:, None]
    jets[: len(points), 0] = values

    # A level outer ring joins the constant beyond it without a crease.
    low, high = values.min(axis=0), values.max(axis=0)
    beyond = np.clip(jets[-RING_POINTS:, 0].mean(axis=0), low, high)
    jets[-RING_POINTS:, 0], jets[-RING_POINTS:, 1:] = beyond, 0

    margin = np.maximum(_MARGIN * (high - low), 1e-30)
    below = np.where(low > 0, np.minimum(margin, low / 2), margin)  # positive fields stay positive
    limits = np.column_stack([low, high, below, margin])
    return QuinticSurface(nodes * radius + centre, triangles, jets, limits, beyond)


def _merge_coincident(points: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first station of each place, and the mean values there."""
    if len(points) == 1:
        return np.zeros(1, int), values
    from gridwind.regional.triangles.triangulation import coincident_groups

    groups = coincident_groups(points)
    _, first, counts = np.unique(groups, return_index=True, return_counts=True)
    sums = np.zeros((len(first), values.shape[1]))
    np.add.at(sums, groups, values)
    return first, sums / counts[:, None]


def _split(fields: np.ndarray) -> SectorFields:
    frequency, scale, shape = np.split(fields, 3)
    frequency /= reduce(np.add, frequency)  # unlike sum, in the same order for every shape of window
    return frequency, scale, shape
