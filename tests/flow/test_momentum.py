import numpy as np
import pandas as pd
import pytest

import gridwind
from benchmarks.accuracy import momentum as cases
from gridwind.flow.levels import Levels
from gridwind.flow.momentum import steady, tile
from gridwind.flow.momentum.equations import Equations
from gridwind.flow.momentum.response import direction_weights

X, Y = 500_000.0, 5_600_000.0
LEVELS = Levels.stretched(12, 100).in_cells(100)


def equations(elevation, toward=0.6 + 0.8j):
    return Equations(elevation / 100, np.full(elevation.shape, 3e-4), LEVELS, toward, 3.0)


def test_flat_ground_keeps_the_logarithmic_profile():
    flat = equations(np.zeros((102, 22)))
    for _ in range(80):
        flat.advance()
    law = np.log(LEVELS.heights[1:-1, None] / 3e-4) / np.log(LEVELS.top / 3e-4)
    np.testing.assert_allclose(flat.wind() / law, 0.6 + 0.8j, atol=1e-3)


def test_the_projection_is_that_of_the_adjustment(hill):
    """Its kernels are written apart from the solver's, so only the same operator leaves no divergence."""
    steep = equations(hill(400, 400, 31))
    for _ in range(5):
        steep.advance()
    before = np.linalg.norm(steep.outflow())
    steep.project(1e-4)
    assert np.linalg.norm(steep.outflow()) < 1e-3 * before


def test_flow_reverses_behind_a_steep_ridge_only():
    assert cases.behind_ridge(0.8, columns=50) < -0.05 < 0.3 < cases.behind_ridge(0.2, columns=40)


def test_speed_up_above_a_low_hill_is_that_of_linear_theory(hill):
    """Potential flow has H L² / (L + z)³. Shear raises it, by at most (U(L) / U(z))²."""
    ground = hill(30, 600, 61)
    found, heights = cases.solve(ground, 100.0)
    flat, _ = cases.solve(np.zeros((8, 8)), 100.0)
    level = np.abs(heights - 150).argmin()
    speed_up = abs(found.wind[level, 29, 29] / flat.wind[level, 3, 3]) - 1
    potential = 30 * 600**2 / (600 + heights[level]) ** 3
    assert 1 < speed_up / potential < (np.log(600 / 0.03) / np.log(heights[level] / 0.03)) ** 2


def test_turning_the_terrain_turns_the_wind(hill):
    ground, toward = hill(250, 400, 31, x=200, y=-300), np.exp(0.4j)
    first, turned = (
        cases.solve(ground, 100.0, toward)[0],
        cases.solve(np.rot90(ground, -1), 100.0, 1j * toward)[0],
    )
    np.testing.assert_allclose(turned.wind, 1j * np.rot90(first.wind, -1, (1, 2)), atol=1e-3)


@pytest.mark.parametrize("cells", [41, 42])
def test_a_start_from_coarser_cells_saves_steps_and_gives_the_same_wind(hill, monkeypatch, cells):
    ground, toward = hill(250, 700, cells), np.exp(1.1j)
    monkeypatch.setattr(steady, "TOLERANCE", 0.002)
    direct = cases.solve(ground, 100.0, toward)[0]
    monkeypatch.setattr(steady, "_LEAST_HALVED", 40)
    started = cases.solve(ground, 100.0, toward)[0]
    np.testing.assert_allclose(started.wind, direct.wind, atol=0.003)
    assert started.history[0] < 0.7 * direct.history[0]


def test_directions_between_the_solved_ones():
    solved, wanted = np.arange(0, 360, 30.0), np.arange(-20, 400, 7.0)
    found = direction_weights(solved, wanted) @ np.cos(np.radians(2 * solved))
    np.testing.assert_allclose(found, np.cos(np.radians(2 * wanted)), atol=0.035)


def lee_and_summit(terrain, **options):
    points = pd.DataFrame({"x": [X + 500, X], "y": Y, "height": 10.0})
    options = {"model": "momentum", "direction": 270, "speed": 10, "levels": 10} | options
    return gridwind.wind_field(terrain, points=points, **options)


def test_a_wind_field_has_a_wake_and_says_when_it_has_not_converged(raster, hill, monkeypatch):
    terrain = raster(hill(500, 400, 21))
    lee, summit = lee_and_summit(terrain)["speed"]
    assert lee < 6 and summit > 14
    monkeypatch.setattr(steady, "MOST_STEPS", 10)
    with pytest.warns(gridwind.InputWarning, match="did not converge in 10 steps for wind from 270°"):
        lee_and_summit(terrain, grid_north=True)


def test_roughness_change_is_not_counted_twice(raster):
    terrain, roughness = (
        raster(np.zeros((21, 21))),
        raster(np.where(np.arange(21) < 8, 0.001, 0.3) * np.ones((21, 1))),
    )
    fast, full = (lee_and_summit(terrain, roughness=roughness, model=name) for name in ("full", "momentum"))
    np.testing.assert_allclose(full["speed"], fast["speed"], rtol=0.005)


def test_stability_is_said_to_be_left_out(raster):
    with pytest.warns(gridwind.InputWarning, match="neutral"):
        lee_and_summit(raster(np.zeros((21, 21))), stability="stable")


def test_only_steep_tiles_are_solved_and_leave_no_seam(raster, hill, station, tmp_path, monkeypatch):
    ground = np.hstack(
        [hill(500, 600, 25, 200.0, x=1800), hill(500, 600, 25, 200.0, x=-3200), np.zeros((25, 50))]
    )
    keys = {"terrain": raster(ground[4:-4], 200.0), "roughness": 0.05, "heights": [80]}
    keys |= {"stations": [station(roughness=0.05)], "grid": {"levels": 8, "top": 1000}}

    def run(flow, **more):
        wind_map = gridwind.run(
            keys | {"model": {"flow": flow}} | more, tmp_path, report=False, progress=False
        )
        return wind_map["wspd"][0].to_numpy()

    with pytest.warns(gridwind.InputWarning, match="momentum_where_steep"):
        fast = run("full")
    whole, solved, solve = run("momentum_where_steep"), [], tile.solve_momentum
    monkeypatch.setattr(tile, "solve_momentum", lambda *given: solved.append(given[1]) or solve(*given))
    tiled = run("momentum_where_steep", tile_size=25)
    assert len(solved) == 3  # of four: the third holds the foot of the hill
    run("momentum_where_steep", tile_size=25, heights=[50])
    assert len(solved) == 3

    assert np.abs(whole / fast - 1).max() > 0.08
    np.testing.assert_allclose(tiled[:, 70:], fast[:, 70:], rtol=0.003)
    np.testing.assert_allclose(tiled, whole, rtol=0.03)
    step = np.abs(np.diff(tiled / whole, axis=1))
    assert step[:, 24].max() < 0.01


def test_the_field_holds_the_mean_wind_and_points_add_the_gusts(raster, hill):
    terrain = raster(hill(500, 400, 21))
    field = gridwind.wind_field(terrain, model="momentum", direction=270, speed=10, levels=10)
    level = field.isel(height=1).sel(west_east=[X + 500, X], south_north=Y)
    points = pd.DataFrame({"x": [X + 500, X], "y": Y, "height": level["height"].item()})
    found = gridwind.wind_field(terrain, model="momentum", direction=270, speed=10, levels=10, points=points)
    lee, summit = found["speed"].to_numpy() / level["speed"].to_numpy()
    assert lee > 1.05 and summit == pytest.approx(1, abs=0.02)
