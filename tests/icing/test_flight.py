import numpy as np
import pytest

from gridwind.icing.flight import PROFILE_HEIGHTS, Release, land
from tests.icing.reference_flight import GRAVITY, PROFILES, ground_of, hilly_ground, random_release, solve

FLAT = ground_of(lambda x, y: 0.0)
UNIFORM = np.ones((1, PROFILE_HEIGHTS.size))


def one_piece(height, velocity=(0, 0, 0), drag=0.0, wind=(0, 0)):
    columns = [np.array(values, float)[:, None] for values in ((0, 0, height), velocity, wind)]
    return Release(columns[0], columns[1], np.array([drag]), columns[2], np.zeros(1, int))


@pytest.mark.parametrize("velocity", [(50, -20, 40), (10, 0, -70), (0, 0, 0)])
def test_flight_without_drag_follows_the_parabola(velocity):
    x, y, speed = land(one_piece(120, velocity, wind=(20, 5)), PROFILES, FLAT)[:, 0]
    time = (velocity[2] + np.sqrt(velocity[2] ** 2 + 2 * GRAVITY * 120)) / GRAVITY
    assert (x, y) == pytest.approx((velocity[0] * time, velocity[1] * time), abs=0.01)
    assert speed == pytest.approx(np.sqrt(np.sum(np.square(velocity)) + 2 * GRAVITY * 120), rel=1e-4)


@pytest.mark.parametrize("drag", [0.01, 0.05, 1.0])
def test_a_long_fall_reaches_terminal_speed(drag):
    assert land(one_piece(900, drag=drag), PROFILES, FLAT)[2, 0] == pytest.approx(
        np.sqrt(GRAVITY / drag), 1e-5
    )


def test_a_piece_that_starts_with_a_uniform_wind_drifts_for_its_time_of_fall():
    drag, height = 0.03, 150
    x = land(one_piece(height, (15, 0, 0), drag, (15, 0)), UNIFORM, FLAT)[0, 0]
    assert x == pytest.approx(15 * np.arccosh(np.exp(drag * height)) / np.sqrt(GRAVITY * drag), abs=0.02)


def test_trajectories_agree_with_scipy_over_hills():
    release = random_release(150)
    difference = land(release, PROFILES, hilly_ground()) - solve(release, 1e-7)
    assert np.hypot(*difference[:2]).max() < 0.1
    assert np.abs(difference[2]).max() < 0.1


def test_a_fast_piece_does_not_pass_through_a_cliff():
    ridge = ground_of(lambda x, y: np.where((x > 100) & (x < 160), 300.0, 0.0))
    assert 98 < land(one_piece(100, (80, 0, 0), 0.001), PROFILES, ridge)[0, 0] < 102


def test_ground_is_level_beyond_its_grid():
    x = land(one_piece(900, (300, 0, 0)), PROFILES, ground_of(lambda x, y: -0.01 * x))[0, 0]
    assert x == pytest.approx(300 * np.sqrt(2 * (900 + 19.98) / GRAVITY), abs=0.05)
