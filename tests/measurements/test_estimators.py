from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from gridwind import InputError, InputWarning
from gridwind.measurements.estimators import METHODS, fit_weibull, plotting_positions
from gridwind.measurements.fit_quality import compare_fits
from gridwind.measurements.sensors import flag_sensor


def sample(shape=2.2, count=20_000):
    return 8 * np.random.default_rng(1).weibull(shape, count)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [1.4, 2.2, 3.5])
def test_each_estimator_recovers_known_parameters(method, shape):
    fit = fit_weibull(sample(shape), method=method)
    assert fit["A"] == pytest.approx(8, rel=0.01)
    assert fit["k"] == pytest.approx(shape, rel=0.02)
    assert fit["b"] == 0


@pytest.mark.parametrize("method", METHODS)
def test_each_estimator_recovers_a_location(method):
    fit = fit_weibull(2.5 + sample(), method=method, location=True)
    assert fit.to_list() == pytest.approx([8, 2.2, 2.5], abs=0.15)


def test_likelihood_agrees_with_scipy():
    speeds = sample(count=2000)
    shape, _, scale = stats.weibull_min.fit(speeds, floc=0)
    assert fit_weibull(speeds).to_list() == pytest.approx([scale, shape, 0], rel=1e-4)
    shape, location, scale = stats.weibull_min.fit(speeds + 3, 2, loc=2, scale=8)
    assert fit_weibull(speeds + 3, location=True).to_list() == pytest.approx(
        [scale, shape, location], rel=1e-3
    )


def test_calms_are_censored_as_in_scipy():
    speeds = sample(count=2000)
    moving = speeds[speeds > 2]
    censored = stats.CensoredData(moving, left=np.full(2000 - len(moving), moving.min()))
    shape, _, scale = stats.weibull_min.fit(censored, floc=0)
    assert fit_weibull(np.where(speeds > 2, speeds, 0)).to_list() == pytest.approx(
        [scale, shape, 0], rel=1e-3
    )


def test_a_cut_off_sample():
    speeds = sample(count=50_000)
    inside = speeds[(speeds > 4) & (speeds < 12)]
    assert abs(fit_weibull(inside)["k"] - 2.2) > 1
    for below, above in product((None, (speeds <= 4).sum()), (None, (speeds >= 12).sum())):
        assert fit_weibull(inside, limits=(4, 12), below=below, above=above).to_list() == pytest.approx(
            [8, 2.2, 0], rel=0.02
        )


def test_wind_atlas_keeps_energy_and_the_share_above_the_mean():
    speeds = np.random.default_rng(2).gamma(3, 2, 5000)
    scale, shape, _ = fit_weibull(speeds, method="wind_atlas")
    fitted = stats.weibull_min(shape, scale=scale)
    assert fitted.moment(3) == pytest.approx(np.mean(speeds**3), rel=1e-4)
    assert fitted.sf(speeds.mean()) == pytest.approx(np.mean(speeds > speeds.mean()), abs=1e-3)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("mean", np.arange(1, 21) / 21),
        ("median", (np.arange(1, 21) - 0.3) / 20.4),
        ("mode", np.arange(20) / 19),
    ],
)
def test_plotting_positions(rule, expected):
    assert plotting_positions(20, rule) == pytest.approx(expected)
    exact = stats.weibull_min.ppf(np.minimum(expected, 1 - 1e-9), 2.5, scale=7)
    for method in ("least_squares", "linearised"):
        fit = fit_weibull(exact, method=method, plotting_position=rule)
        assert fit.to_list() == pytest.approx([7, 2.5, 0], rel=1e-4)


def test_missing_values_are_left_out():
    assert fit_weibull([*sample(count=50), np.nan, -999, 9999]).equals(fit_weibull(sample(count=50)))


@pytest.mark.parametrize(
    ("speeds", "options", "message"),
    [
        ([], {}, "at least 10"),
        ([5.0] * 50, {}, "different"),
        (range(20), {"method": "likelyhood"}, "Did you mean 'likelihood'"),
        (range(20), {"method": "histogram", "limits": (3, 9)}, "allows for limits"),
    ],
)
def test_refusals(speeds, options, message):
    with pytest.raises(InputError, match=message):
        fit_weibull(speeds, **options)


def test_fitted_statistics_agree_with_scipy():
    row = compare_fits(pd.Series(2 + sample(count=3000)), methods=["likelihood"], location=True).iloc[1]
    fitted = stats.weibull_min(row["k"], row["b"], row["A"])
    expected = [fitted.mean(), fitted.median(), fitted.ppf(0.999), fitted.var(), 0.6125 * fitted.moment(3)]
    assert row[["mean", "median", "q999", "variance", "power_density"]].to_list() == pytest.approx(expected)
    assert row["good"]


def test_two_winds_in_one_record_fit_badly():
    speeds = pd.Series(np.concatenate([sample(6, 2000) / 4, sample(9, 2000) * 2]))
    assert not compare_fits(speeds, methods=["likelihood"])["good"].iloc[1]


def test_fit_by_sector():
    west = np.arange(20_000) % 2 == 0
    series = pd.DataFrame({"speed": sample() * np.where(west, 1.5, 1), "direction": np.where(west, 275, 359)})
    with pytest.warns(InputWarning, match="too few"):
        table = compare_fits(series, methods=["likelihood"], sectors=4).dropna(subset=["sector", "A"])
    assert table.set_index("sector")["A"].to_dict() == pytest.approx({0: 8, 270: 12}, rel=0.02)


def test_faults_are_flagged_and_nothing_else(make_wind):
    series = make_wind(5000, memory=0.98).round(2).assign(temperature=10.0)
    series.iloc[100:120, 0] = 6.31
    series.iloc[1000:1020] = [0.2, 180, -3]
    series.iloc[2000:2020, 0] = 0.0  # a warm calm
    series.iloc[3000, 0] += 25
    flags = flag_sensor(series)
    found = {name: list(np.flatnonzero(flags[name])) for name in flags}
    assert found == {"stuck": list(range(100, 120)), "iced": list(range(1000, 1020)), "spike": [3000]}


def test_coarse_rounding_is_not_a_stuck_sensor(make_wind):
    assert not flag_sensor(make_wind(memory=0.98).round()).any(axis=None)


def test_wind_atlas_fit_of_whole_numbers():
    assert fit_weibull(sample().round(), method="wind_atlas")["k"] == pytest.approx(2.2, rel=0.03)


@pytest.mark.parametrize(
    "form",
    [
        lambda wind: wind,
        lambda wind: wind.to_xarray(),
        lambda wind: wind["speed"].to_xarray(),
        lambda wind: wind[["speed"]].add_suffix("_80m"),
    ],
)
def test_a_series_may_be_a_table_or_an_xarray_object(make_wind, form):
    wind = make_wind(500)
    shape, _, scale = stats.weibull_min.fit(wind["speed"], floc=0)
    assert fit_weibull(form(wind)).to_list() == pytest.approx([scale, shape, 0], rel=1e-4)
    assert compare_fits(form(wind), methods="likelihood")["A"][1] == pytest.approx(scale, rel=1e-4)
    assert flag_sensor(form(wind)).index.equals(wind.index)


def test_a_table_of_several_sensors_is_not_pooled():
    with pytest.raises(InputError, match="Rename one of: north, south"):
        fit_weibull(pd.DataFrame({"north": sample(), "south": sample()}))
