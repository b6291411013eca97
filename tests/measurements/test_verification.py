import numpy as np
import pandas as pd
import pytest
from scipy import signal

from gridwind import InputError
from gridwind.measurements.measured_curve import bin_power_curve
from gridwind.measurements.verification import verify_device


@pytest.fixture(scope="module")
def twins():
    """Two instruments with the same distribution, which differ half of the time by 0.8 m/s."""
    true, error = np.tile(np.linspace(4, 10, 61), 4), np.repeat([0, 0, 0.4, -0.4], 61)
    return pd.Series(true + error), pd.Series(true - error)


def test_published_experiment(twins):
    result = verify_device(*twins)
    assert result["slope"].values == pytest.approx([0.9497] * 2, abs=5e-5)
    assert result["intercept"].values == pytest.approx([0.352] * 2, abs=5e-4)
    assert (result["slope"] + result["intercept"] / 6).values == pytest.approx([1.008] * 2, abs=5e-4)
    assert result["origin_slope"].values == pytest.approx([0.997] * 2, abs=5e-4)
    assert result["mean_ratio"] == pytest.approx(1, abs=1e-12)
    assert result["symmetric_slope"] == pytest.approx(1, abs=1e-5)
    assert (result["bin_slope"] < result["slope"]).all()


def test_scatter_explains_all_of_the_experiment_and_none_of_a_true_error(twins):
    result = verify_device(*twins)
    assert result["scatter_bin_error"].values == pytest.approx(result["bin_error"].values, abs=1e-9)
    assert (result["bin_error"].isel(bin=0) > 0.3).all() and (result["bin_error"].isel(bin=-1) < -0.3).all()
    high = verify_device(twins[0], 1.05 * twins[1])
    assert high["mean_ratio"] == pytest.approx(1.05)
    assert high["scatter_slope"].values == pytest.approx([0.9497] * 2, abs=5e-5)


def test_the_speed_filter_adds_no_bias(twins):
    result = verify_device(*twins, min_speed=6.05)
    assert result["mean_ratio"] == pytest.approx(1, abs=1e-12)
    assert result["removed"].sel(filter="speed") == 244 - result["count"] > 0


def test_wake_and_shear_filters(make_wind):
    wind = make_wind(2000)
    speed, direction = wind["speed"], wind["direction"]
    shaded, kinked = (direction >= 340) | (direction <= 20), np.arange(2000) % 10 == 0
    profile = pd.DataFrame({40: speed * np.where(kinked, 0.6, 0.5**0.2), 80: speed, 160: speed * 2**0.2})
    mast = speed * np.where(shaded | kinked, 0.8, 1)
    result = verify_device(mast, speed, direction=direction, wakes=[(340, 20)], profile=profile)
    assert result["mean_ratio"] == pytest.approx(1)
    assert result["removed"].values.tolist() == [0, shaded.sum(), (kinked & ~shaded).sum()]


def test_the_interval_covers_the_truth_despite_autocorrelation(make_wind):
    speed, random = make_wind(3000)["speed"] + 3, np.random.default_rng(3)
    covered, effective = [], []
    for _ in range(60):
        result = verify_device(speed, speed + signal.lfilter([0.1], [1, -0.9], random.normal(size=3000)))
        low, high = result["mean_ratio_interval"].values
        covered.append(low < 1 < high)
        effective.append(float(result["effective_count"]))
    assert np.mean(covered) >= 0.9
    assert np.median(effective) == pytest.approx(3000 * 0.1 / 1.9, rel=0.15)


def test_no_common_values():
    with pytest.raises(InputError, match="0 valid speeds in common"):
        verify_device(pd.Series([1.0, -99.99, 3]), pd.Series([np.nan, 2, np.nan]))


def test_the_masts_distance_bends_a_power_curve():
    speed = pd.Series(np.arange(1.005, 18, 0.01))
    power = 2000 * np.clip((speed - 3) / 9, 0, 1) ** 2
    curve = bin_power_curve(speed, power.mask(speed.index % 50 == 25, 0))  # with stops
    assert curve["power"][8.0] == pytest.approx(2000 * ((curve["speed"][8.0] - 3) / 9) ** 2, rel=0.002)
    # On a parabola the bias is half the curvature times the variance of the error, which is 0.125.
    assert curve["scatter_bias"][5.0:10.0].mean() == pytest.approx(2000 / 81 * 0.125, rel=0.1)
    assert curve["scatter_bias"][12.0] < -20
    assert curve["scatter_bias"][15.0] == pytest.approx(0)
