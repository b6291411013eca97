import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from benchmarks.sparse_reference import operators
from gridwind.errors import ConvergenceError
from gridwind.flow import solver
from gridwind.flow.hills import horizontal_gradient
from gridwind.flow.levels import Levels
from gridwind.flow.solver import Adjustment

CELLS = np.s_[1:-1, :-1, 1:-1]


def equal_weights(elevation, resolution, levels):
    shape = elevation.shape[0], levels.heights.size, elevation.shape[1]
    return Adjustment(elevation, resolution, levels, np.ones(shape))


def solve_westerly(system):
    return system.solve(system.outflow_of_level_wind(np.ones(1)))


@pytest.mark.parametrize("shape", [(15, 12), (3, 9), (38, 5)])
def test_kernel_agrees_with_a_sparse_direct_solve(shape):
    random, levels = np.random.default_rng(1), Levels.stretched(6, 50, 600)
    elevation = random.normal(0, 20, shape)
    transmission = random.uniform(0.5, 2, (shape[0], 8, shape[1])).astype("float32")
    divergence, weights = operators(elevation, 50, levels, transmission, 0.4)
    outflow = np.zeros(transmission.shape)
    outflow[CELLS] = random.normal(size=outflow[CELLS].shape)
    direct = spsolve((divergence @ weights @ divergence.T).tocsc(), outflow[CELLS].ravel())

    potential = Adjustment(elevation, 50, levels, transmission, 0.4).solve(outflow, 1e-10)[0]
    np.testing.assert_allclose(potential[CELLS].ravel(), direct, atol=1e-8 * np.abs(direct).max())


def test_divergence_falls_by_a_million(hill):
    elevation, levels = hill(400, 500, 40), Levels.stretched(12, 100)
    profile = np.log1p(levels.heights / 0.03)
    transmission = np.broadcast_to(1 / np.maximum(profile, 4)[:, None], (40, 14, 40)).astype("float32")
    system = Adjustment(elevation, 100, levels, transmission)
    potential = system.solve(system.outflow_of_level_wind(profile[:, None] * (3 + 1j)))[0]

    divergence, weights = operators(elevation, 100, levels, transmission)
    u, v = (np.broadcast_to(profile[:-1, None], shape).ravel() for shape in ((38, 13, 39), (39, 13, 38)))
    initial = np.concatenate([3 * u, v, np.zeros(38 * 13 * 38)])
    adjusted = initial - weights @ divergence.T @ potential[CELLS].ravel()
    assert np.linalg.norm(divergence @ adjusted) < 1e-6 * np.linalg.norm(divergence @ initial)


def test_low_hill_converges_to_the_analytic_speed_up(hill):
    height, width, above = 2.0, 500.0, 100.0
    errors = []
    for resolution, count in ((250, 8), (125, 16), (62.5, 32)):
        cells, levels = round(12_000 / resolution) + 1, Levels.stretched(count, resolution, 6000)
        elevation = hill(height, width, cells, resolution)
        potential = solve_westerly(equal_weights(elevation, resolution, levels))[0]
        found = horizontal_gradient(potential, elevation, resolution, levels, above)[
            cells // 2 - 1
        ].real.max()
        errors.append(abs(found / (height * width**2 / (width + above) ** 3) - 1))
    assert errors[0] > 2.5 * errors[1] > 2.5**2 * errors[2]
    assert errors[2] < 0.03


def test_iterations_do_not_grow_with_the_grid(hill):
    counts = []
    for cells in (32, 64, 128, 256):
        resolution = 6400 / cells
        system = equal_weights(
            hill(200, 600, cells, resolution), resolution, Levels.stretched(10, resolution, 2000)
        )
        counts.append(len(solve_westerly(system)[1]))
    assert max(counts) <= min(counts) + 3 and max(counts) < 16


def test_no_convergence_is_an_error(hill, monkeypatch):
    monkeypatch.setattr(solver, "MAX_ITERATIONS", 3)
    with pytest.raises(ConvergenceError, match="3 iterations"):
        solve_westerly(equal_weights(hill(cells=20), 100, Levels.stretched(8, 100)))


def test_a_gap_in_the_terrain_is_an_error_not_a_result(hill):
    elevation = hill(cells=20)
    elevation[5, 5] = np.nan
    with pytest.raises(ConvergenceError):
        solve_westerly(equal_weights(elevation, 100, Levels.stretched(8, 100)))


@pytest.mark.parametrize(("count", "resolution", "top"), [(15, 100, None), (4, 1, None), (200, 500, 900)])
def test_levels_grow_upward_and_end_at_the_top(count, resolution, top):
    levels = Levels.stretched(count, resolution, top)
    layers = levels.thickness[1:-1]
    assert layers.size == count and layers[0] <= 8 and (np.diff(layers) > -1e-9).all()
    assert layers.sum() == pytest.approx(top or min(max(100 * resolution, 1000), 2000))
