import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.polynomial import polynomial
from scipy.interpolate import CloughTocher2DInterpolator
from scipy.spatial import Delaunay

from benchmarks.interpolation import franke_error_ratios
from gridwind.regional.triangles.interpolation import StationField, fit_surface, outside
from gridwind.regional.triangles.quintic import DERIVATIVES, QuinticSurface

ORIGIN = np.array([400e3, 5800e3])
COAST = np.linspace(0, 100, 80)
LAYOUTS = {  # km
    "two": [[0, 0], [50, 20]],
    "collinear": [[0, 0], [10, 10], [45, 45], [90, 90]],
    "nearly collinear": [[0, 0], [30, 0.03], [70, -0.02], [100, 0]],
    "square": [[0, 0], [80, 0], [80, 80], [0, 80]],
    "close pair": [[0, 0], [100, 0], [50, 90], [40, 30], [40.02, 30.01]],
    "coast": [*zip(COAST, 80 + 10 * np.sin(COAST / 12), strict=True), [20, 0], [80, 10]],
    "scattered": np.random.default_rng(3).uniform(0, 100, (25, 2)),
}
AXES = ORIGIN[:, None] + np.linspace(-100e3, 200e3, 151)


def stations(layout):
    points = ORIGIN + 1000 * np.array(LAYOUTS[layout], float)
    random, size = np.random.default_rng(0), (len(points), 12)
    frequency = random.dirichlet(np.full(12, 0.7), len(points))
    return *points.T, frequency, random.uniform(4, 12, size), random.uniform(1.4, 3, size)


def unbounded(nodes, triangles, jets):
    return QuinticSurface(nodes, triangles, jets, np.array([[-np.inf, np.inf, 1, 1]]), np.array([np.nan]))


@pytest.mark.parametrize("method", ["quintic", "nearest"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_passes_through_the_stations(layout, method):
    x, y, *climate = stations(layout)
    for found, given in zip(StationField(x, y, *climate, method).at(x, y), climate, strict=True):
        np.testing.assert_allclose(found.T, given, atol=1e-7)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stays_plausible_everywhere(layout):
    x, y, *climate = stations(layout)
    field = StationField(x, y, *climate)
    for axes in (AXES, ORIGIN[:, None] + np.linspace(-1e7, 1e7, 101)):
        frequency, *weibull = field.on_grid(*axes)
        assert frequency.min() > 0
        np.testing.assert_allclose(frequency.sum(axis=0), 1, atol=1e-6)
        for found, given in zip(weibull, climate[1:], strict=True):
            margin = 0.1 * np.ptp(given, axis=0) + 1e-5
            assert (found.min(axis=(1, 2)) >= given.min(axis=0) - margin).all()
            assert (found.max(axis=(1, 2)) <= given.max(axis=0) + margin).all()


def test_thin_triangles_leave_no_plateau_at_the_bounds():
    points, values = 1000 * np.array(LAYOUTS["close pair"], float), np.array([[7.0], [7], [7], [6], [8]])
    x, y = (np.random.default_rng(0).dirichlet(np.ones(3), 5000) @ points[:3]).T
    theirs, ours = CloughTocher2DInterpolator(points, values)(x, y), fit_surface(points, values).at(x, y)
    assert np.mean(np.abs(ours - 7) > 1) < np.mean(np.abs(theirs - 7) > 1) / 10


@pytest.mark.parametrize("layout", ["two", "nearly collinear", "scattered"])
def test_is_c1_across_every_edge_also_outside_the_hull(layout):
    x, y, _, scale, _ = stations(layout)
    surface = fit_surface(np.column_stack([x, y]) - ORIGIN, scale[:, :3])
    start = surface.nodes[surface.triangles].reshape(-1, 2)
    edge = surface.nodes[np.roll(surface.triangles, 1, axis=1)].reshape(-1, 2) - start
    step = 1e-6
    for share in (0.2, 0.5, 0.9):
        across = step * edge[:, ::-1] * (1, -1)
        left, on, right = (surface.at(*(start + share * edge + side * across).T) for side in (-1, 0, 1))
        assert np.abs((right - on) - (on - left)).max() < 1e-4 * np.abs(right - left).max()


def test_reproduces_planes_from_values_alone():
    for count in (3, 4, 30):
        points = np.vstack([[[0, 0], [9, 1], [3, 8]], np.random.default_rng(1).uniform(0, 9, (count - 3, 2))])
        inside = np.random.default_rng(2).dirichlet(np.full(count, 0.1), 2000) @ points
        surface = fit_surface(points, (5 + points @ (0.3, -0.2))[:, None])
        np.testing.assert_allclose(surface.at(*inside.T)[0], 5 + inside @ (0.3, -0.2), atol=1e-9)


def test_reproduces_quartics_from_exact_derivatives():
    random = np.random.default_rng(4)
    nodes = np.vstack([[[0, 0], [1, 0], [0, 1], [1, 1]], random.uniform(0.1, 0.9, (12, 2))])
    quartic = random.normal(size=(5, 5)) * (np.add.outer(range(5), range(5)) <= 4)
    jets = [
        polynomial.polyval2d(*nodes.T, polynomial.polyder(polynomial.polyder(quartic, dx), dy, axis=1))
        for dx, dy in DERIVATIVES
    ]
    surface = unbounded(nodes, Delaunay(nodes).simplices, np.transpose(jets)[..., None])
    x, y = random.random((2, 2000))
    np.testing.assert_allclose(surface.at(x, y)[0], polynomial.polyval2d(x, y, quartic), atol=1e-9)


@pytest.mark.parametrize("seed", range(5))
def test_beats_clough_tocher_on_frankes_function(seed):
    rms_ratio, greatest_ratio = franke_error_ratios(seed)
    assert rms_ratio < 1 and greatest_ratio < 1


@pytest.mark.parametrize("method", ["quintic", "nearest"])
def test_any_window_of_a_grid_has_the_same_bits(method):
    field = pickle.loads(pickle.dumps(StationField(*stations("square"), method)))
    x, y = AXES  # these run along edges and through corners
    whole = np.array(field.on_grid(x, y))
    assert whole.dtype == np.float32
    for rows, columns in [np.s_[40:93, 51:120], np.s_[50:51, 90:91], np.s_[::-1, ::-1]]:
        np.testing.assert_array_equal(field.on_grid(x[columns], y[rows]), whole[..., rows, columns])
    np.testing.assert_allclose(field.at(*np.meshgrid(x, y)), whole, rtol=1e-5)


def test_coincident_stations_are_merged():
    x, y = [0, 0.2, 9e3, 0], [0, 0, 0, 9e3]
    field = StationField(x, y, np.ones((4, 1)), [[6], [8], [5], [9]], np.full((4, 1), 2))
    assert field.at(0, 0)[1] == pytest.approx(7)
    assert sorted(field.triangles.ravel()) == [0, 2, 3]


def test_marks_the_cells_outside_the_hull():
    x, y = AXES - ORIGIN[:, None]
    inside = np.outer((y >= 0) & (y <= 80e3), (x >= 0) & (x <= 80e3))
    square, line = (np.column_stack(stations(name)[:2]) for name in ("square", "collinear"))
    np.testing.assert_array_equal(outside(square, *np.meshgrid(*AXES)), ~inside)
    assert outside(line, *np.meshgrid(*AXES)).all()


def test_one_station_is_constant_and_loads_no_geometry():
    program = """
import sys
import numpy as np
from gridwind.regional.triangles.interpolation import StationField, outside
field = StationField([0], [0], [[0.25, 0.75]], [[6, 7]], [[2, 3]])
frequency, scale, shape = field.on_grid([1, 2, 3], [4, 5])
assert scale.shape == (2, 2, 3) and (scale[1] == 7).all() and (frequency[0] == 0.25).all()
assert outside(np.zeros((1, 2)), *np.ones((2, 1))).all() and not len(field.triangles)
assert not {"scipy.spatial", "numba"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
