import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gridwind import InputError, InputWarning
from gridwind.climate.observed import bin_series
from gridwind.measurements.height_comparison import compare_height_models
from gridwind.measurements.height_models import extrapolate_mast
from gridwind.measurements.height_transform import fit_weibull_transform
from gridwind.measurements.scaling import scale_speed
from gridwind.physics.height import log_law, weibull_transform

HEIGHTS = (40, 80, 120)


@pytest.fixture(scope="module")
def speed(make_wind):
    return make_wind(4380, step="2h", memory=0.5)["speed"]


def worst(table):
    return table.groupby("model")["rmse"].max()


@pytest.mark.parametrize("known", ["both", "first", "neither"])
def test_three_cases_of_the_transformation(known):
    lower = np.random.default_rng(0).weibull(2.917, 20_000) / 0.111
    upper = weibull_transform(lower, 1 / 0.111, 2.917, 1 / 0.094, 2.370)
    fit = fit_weibull_transform(lower, upper[::-1] if known == "both" else upper, known=known)
    assert fit["g"] * lower ** fit["r"] == pytest.approx(upper)
    if known != "neither":
        assert fit[["A2", "k2"]].to_list() == pytest.approx([1 / 0.094, 2.370], rel=0.01)


def test_rasters_keep_their_coordinates():
    raster = xr.DataArray([[5.0, 6.0], [np.nan, 8.0]], {"y": [0, 1], "x": [10, 20]})
    higher = weibull_transform(raster, raster, 2.9, 1.2 * raster, 2.4)
    xr.testing.assert_allclose(higher, 1.2 * raster)
    xr.testing.assert_allclose(scale_speed(raster, 10, 100, roughness=0 * raster + 0.1), 1.5 * raster)


def test_hill_obstacle_and_correction_multiply():
    flat = scale_speed(6.0, 10, 100, roughness=0.1)
    assert scale_speed(6.0, 10, 100, roughness=0.1, hill=(20, 100), correction=1.1) == pytest.approx(
        flat * 1.05 * 1.1
    )
    assert scale_speed(6.0, 10, 10, roughness=0.1, obstacle=(10, 150, 0.5)) < 5.5
    with pytest.warns(InputWarning, match="slope"):
        scale_speed(6.0, 10, 100, roughness=0.1, hill=(100, 100))


@pytest.mark.parametrize("options", [{}, {"roughness": 0}, {"roughness": 12}, {"model": "power_law"}])
def test_profiles_that_cannot_be(options):
    with pytest.raises(InputError):
        scale_speed(6.0, 10, 100, **options)


def test_each_law_wins_on_its_own_profile(speed):
    power = pd.DataFrame({height: speed * (height / 40) ** 0.25 for height in HEIGHTS})
    table = compare_height_models(power, unseen_height=True)
    assert set(table["season"]) == {"all", "DJF", "MAM", "JJA", "SON"}
    assert table.groupby("route")["from_height"].first().to_dict() == {"up": 40, "middle": 80, "down": 120}
    assert worst(table)["power_law"] < 1e-9 and worst(table)["log_law"] > 0.05

    stable = pd.DataFrame({height: log_law(speed, 40, height, 0.05, 400) for height in HEIGHTS})
    table = compare_height_models(stable, obukhov_length=400, unseen_height=True)
    assert worst(table)["log_law"] < 1e-9 and worst(table)["power_law"] > 0.05
    assert table.attrs["fitted_roughness"] == pytest.approx(0.05)


def test_only_the_transformation_follows_a_changing_shape(speed):
    mast = pd.DataFrame(
        {height: 1.1 ** np.log(height / 40) * speed ** (1 + 0.1 * np.log(height / 40)) for height in HEIGHTS}
    )
    errors = worst(compare_height_models(mast))
    assert (
        errors[["weibull_both", "weibull_first", "weibull_neither"]].max() < 1e-6 < 0.1 < errors["power_law"]
    )
    expected = 1.1 ** np.log(4) * speed ** (1 + 0.1 * np.log(4))
    assert extrapolate_mast(mast, 160, model="weibull_both").to_numpy() == pytest.approx(expected, rel=0.01)


def test_scores_come_from_records_that_the_fit_has_not_seen(speed):
    scored = (speed.index - speed.index[0]).days // 7 % 2 == 1
    mast = pd.DataFrame({40: speed, 80: speed * np.where(scored, 1.3, 1.1)})
    table = (
        compare_height_models(mast, roughness=0.1)
        .query("season == 'all' and route == 'up'")
        .set_index("model")
    )
    assert table["bias"]["power_law"] == pytest.approx(-0.2 * speed[scored].mean())
    assert table["correction"]["log_law"] == pytest.approx(1.1 / (np.log(800) / np.log(400)))


def test_negative_shear_is_reported(speed):
    with pytest.warns(InputWarning) as caught:
        table = compare_height_models(pd.DataFrame({40: speed, 80: 0.95 * speed}))
    assert "negative shear" in str(caught[0].message)
    assert "log_law" not in set(table["model"])


def test_binned_climates(make_wind):
    wind = make_wind()
    climates = [
        bin_series(wind.assign(speed=wind["speed"] * (height / 40) ** 0.2)).assign_attrs(height=height)
        for height in HEIGHTS
    ]
    table = compare_height_models(climates)
    assert table.attrs["exponent"] == pytest.approx(0.2, abs=0.002)
    assert table.query("model == 'power_law'")["bias"].abs().max() < 0.03
