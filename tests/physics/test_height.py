import numpy as np
import pytest
from scipy import stats

import gridwind
from gridwind.physics import height
from gridwind.physics.obstacles import shelter_deficit


def test_rules_for_the_exponent():
    assert height.exponent_from_roughness(0.055) == pytest.approx(0.178, abs=5e-4)
    assert height.polynomial_exponent(np.array([1.0, 0.1, 0.01])) == pytest.approx([0.24, 0.16, 0.112])
    assert height.exponent_from_speeds(5.0, 10.0, 10.0, 160.0) == pytest.approx(0.25)
    assert height.power_law(5.0, 10.0, 160.0, 0.25) == pytest.approx(10.0)


def test_log_law_has_more_shear_in_stable_air():
    unstable, neutral, stable = (
        height.log_law(6.0, 10.0, 100.0, 0.1, length) for length in (-100, np.inf, 300)
    )
    assert neutral == pytest.approx(9.0)
    assert unstable < neutral < stable


def test_roughness_classes():
    lengths = height.roughness_of_class(np.arange(0, 4.5, 0.5))
    assert lengths == pytest.approx([0.0002, 0.0024, 0.03, 0.055, 0.1, 0.2, 0.4, 0.8, 1.6])
    assert height.roughness_of_class(2.75) == pytest.approx(np.sqrt(0.2 * 0.4))


def test_hill_speedup():
    assert height.hill_speedup(100.0, 20.0, 100.0, 0.1) == pytest.approx(0.2 / 4)
    assert height.hill_speedup(10.0, 20.0, 100.0, 0.1) == pytest.approx(0.2 * 1.5 / 1.21)


def test_transformation_keeps_probabilities_in_the_published_example():
    speeds = np.linspace(1, 25, 9)
    below = stats.weibull_min.cdf(speeds, 2.917, scale=1 / 0.111)
    for inverse_scale, shape in [(0.103, 2.577), (0.094, 2.370)]:
        higher = height.weibull_transform(speeds, 1 / 0.111, 2.917, 1 / inverse_scale, shape)
        assert stats.weibull_min.cdf(higher, shape, scale=1 / inverse_scale) == pytest.approx(below)


def test_shelter_where_eta_is_one():
    distance = 10 * np.log(10 / 0.03) / 0.32
    expected = 9.75 * 10 / distance * np.exp(-0.67)
    assert shelter_deficit(10.0, 10.0, distance, 0.0, 0.03) == pytest.approx(expected)
    assert shelter_deficit(10.0, 10.0, distance, 0.5, 0.03) == pytest.approx(expected / 2)


def test_shelter_fades_and_is_bounded():
    deficits = shelter_deficit(10.0, 10.0, np.array([100.0, 300.0, 1000.0, 10_000.0]), 0.0, 0.03)
    assert (np.diff(deficits) < 0).all() and deficits[-1] < 0.005
    assert shelter_deficit(2.0, 10.0, np.array([-50.0, 0.0, 10.0]), 0.0, 0.03) == pytest.approx([0, 0, 1])
    assert shelter_deficit(10.0, 0.0, 100.0, 0.0, 0.03) == 0


def test_a_negligible_obstacle_takes_about_one_percent_at_the_hub():
    # It is lower than a third of the lower tip of an 80 m rotor on a 100 m tower.
    assert shelter_deficit(100.0, 19.0, np.geomspace(10, 1e4, 50), 0.0, 0.03).max() < 0.015


def test_a_roughness_class_beyond_the_scale_is_refused():
    with pytest.raises(gridwind.InputError, match="between 0"):
        gridwind.roughness_of_class([1, 7])
