import numpy as np
import pandas as pd
import pytest
from scipy.stats import gumbel_r

import gridwind
from gridwind.climate.extremes import annual_maxima, gale_speed, return_level
from gridwind.climate.summary import summarise
from gridwind.energy.farm.iec import covering_class, turbine_class
from gridwind.energy.farm.rotor import rotor_diameter, with_thrust
from tests.farm_cases import curve, plain_map, row


def evaluate(wind_map, layout=None, **more):
    pytest.importorskip("py_wake")
    return gridwind.evaluate_farm(wind_map, row(1) if layout is None else layout, turbines=curve(), **more)


def record(years, step="h", seed=0):
    """An illustrative series, with a turbulence of 10 % in easterly and 20 % in westerly wind."""
    times = pd.date_range("2010-01-01", f"{2010 + years}-01-01", freq=step, tz="UTC", inclusive="left")
    random = np.random.default_rng(seed)
    speed, direction = 7 * random.weibull(2, times.size), random.uniform(0, 360, times.size)
    spread = speed * np.where(direction < 180, 0.1, 0.2) * random.normal(1, 0.1, times.size)
    return pd.DataFrame({"speed": speed, "direction": direction, "speed_std": spread}, times)


def station(series, x=0.0, height=50):
    summary = summarise(series, gridwind.observed_climate(series))
    return {"name": "Mast", "x": x, "y": 0.0, "height": height, "summary": summary}


def test_shear_inflow_and_turbulence_of_a_slope_with_a_forest_in_the_west():
    forest = lambda x, y: 0.03 + 0.77 * (x < -200)  # noqa: E731
    farm = evaluate(plain_map(site_elev=lambda x, y: 0.2 * x, roughness=forest))
    [turbine], sectors = farm.turbines.to_dict("records"), farm.sectors.set_index("sector")
    assert turbine["shear"] == pytest.approx(0.2, abs=1e-4)
    slope = np.degrees(np.arctan(0.2))
    np.testing.assert_allclose(sectors["inflow_angle"][[270, 90]], [slope, -slope], atol=0.02)
    assert turbine["beyond_design"] == "inflow angle"
    assert sectors["turbulence"][90] == pytest.approx(1 / np.log(100 / 0.03))
    assert 0.9 / np.log(100 / 0.8) < sectors["turbulence"][270] < 1 / np.log(100 / 0.8)
    assert turbine["turbulence_source"] == "estimated from roughness"


def test_effective_turbulence_is_the_formula_of_the_standard():
    farm = evaluate(plain_map(A=8.0, frequency=np.full(12, 1 / 12)), row(4, spacing=400), turbulence=0.1)
    ambient, ct = 0.1 * (1 + 1.28 * 0.2), 0.8 * (11 / 15) ** 3 * 1.225 / 1.16
    waked = np.hypot(ambient, 1 / (1.5 + 0.8 * 4 / np.sqrt(ct)))
    expected = [((1 - 0.06 * n) * ambient**10 + 0.06 * n * waked**10) ** 0.1 for n in (1, 2, 2, 1)]
    np.testing.assert_allclose(farm.turbines["effective_turbulence"], expected, rtol=0.002)


def test_a_near_masts_turbulence_is_scaled_to_the_hub_and_a_far_ones_is_not_used():
    farm = evaluate(plain_map(stations=[station(record(1))]))
    ratio = np.log(50 / 0.03) / np.log(100 / 0.03)
    np.testing.assert_allclose(farm.sectors["turbulence"][[3, 9]], [0.1 * ratio, 0.2 * ratio], rtol=0.05)
    assert farm.turbines["turbulence_source"][0] == "measured at Mast, 50 m"
    assert "The longest has 1" in " ".join(farm.notes)
    far = evaluate(plain_map(stations=[station(record(1), x=11_000)]))
    assert far.turbines["turbulence_source"][0] == "estimated from roughness"


def test_the_50_year_wind_scales_with_the_climate_and_decides_the_class():
    series = record(8)[["speed", "direction"]]
    series.iloc[::8760, 0] = [27, 30, 25, 33, 26, 29, 28, 31, 27]
    farm = evaluate(plain_map(A=8.0, k=2.0, stations=[station(series)]))
    [turbine], [own] = farm.turbines.to_dict("records"), farm.extremes.to_dict("records")
    assert own["gale_speed"] == pytest.approx(gale_speed(7, 2), rel=0.01)
    assert turbine["v50"] == pytest.approx(own["v50"] * 8 / 7 * 1.06, rel=0.01)
    assert turbine["v50_low"] / turbine["v50"] < 0.99 * own["v50_low"] / own["v50"]  # the map's error adds
    # 43 m/s in thin air loads a turbine less than class II's 42.5 m/s.
    assert turbine["iec_criterion"].startswith("50-year wind 43.0") and turbine["iec_class"] == "IIA"


def test_a_run_keeps_its_stations_storms_and_its_turbines_thrust(raster, tmp_path):
    pytest.importorskip("py_wake")
    series = record(5, "3h")
    mast = {"path": series, "x": 500_000, "y": 5_600_000, "height": 60}
    project = {
        "terrain": raster(np.zeros((12, 12))),
        "roughness": 0.03,
        "heights": [60, 140],
        "stations": mast,
    }
    wind_map = gridwind.run(
        project | {"turbine": {"power_curve": curve()}}, tmp_path, report=False, progress=False
    )
    farm = gridwind.evaluate_farm(wind_map, {"x": 500_000, "y": 5_600_000})
    assert farm.extremes["v50"][0] == pytest.approx(return_level(annual_maxima(series["speed"]))[0], abs=0.02)
    assert farm.turbines["v50"][0] > farm.extremes["v50"][0] and not farm.totals["generic_thrust"]


def test_the_interval_holds_the_true_level_95_times_in_100_even_from_five_years():
    truth = 20 - 2 * np.log(-np.log(0.98))
    levels = np.array([return_level(one) for one in np.random.default_rng(1).gumbel(20, 2, (400, 5))])
    assert np.mean((levels[:, 1] < truth) & (truth < levels[:, 2])) == pytest.approx(0.95, abs=0.025)


def test_a_year_with_gaps_counts_only_with_a_strong_storm():
    speed = record(4)["speed"].clip(upper=20)
    speed = speed[(speed.index.year != 2011) | (speed.index.month == 7)]
    assert list(annual_maxima(speed)) == [20] * 3
    speed["2011-07-05 12:00"] = 30
    assert list(annual_maxima(speed)) == [20, 30, 20, 20]


@pytest.mark.parametrize("number", [240, 260, 280, 310, 330])
def test_the_50_year_wind_of_dutch_stations_is_that_of_pyextremes(data, number):
    pyextremes = pytest.importorskip("pyextremes")
    speed = gridwind.read_series(data / "netherlands" / "hourly" / f"{number}.zip")["speed"].dropna()
    analysis = pyextremes.EVA(speed.tz_localize(None))
    analysis.get_extremes("BM", errors="ignore", min_last_block=0.9)
    analysis.fit_model(distribution="gumbel_r")
    # Its own get_return_value fails once PyWake has replaced numpy.asarray.
    theirs = gumbel_r.isf(1 / 50, **analysis.model.fit_parameters)
    assert return_level(annual_maxima(speed))[0] == pytest.approx(theirs, rel=0.005)


@pytest.mark.parametrize(
    ("mean", "v50", "reference", "expected", "criterion"),
    [
        (7.0, 30, 0.119, "IIIC", "mean speed"),
        (7.6, 30, 0.121, "IIB", "mean speed"),
        (7.0, 43, 0.17, "IA+", "50-year wind"),
        (10.1, np.nan, 0.1, "S", "mean speed"),
        (7.0, 30, 0.181, "S", "effective turbulence"),
    ],
)
def test_the_class_is_the_mildest_that_covers_the_site(mean, v50, reference, expected, criterion):
    speeds = np.arange(4.0, 26)
    name, reason = turbine_class(mean, v50, 1.225, speeds, reference * (0.75 + 5.6 / speeds))
    assert name == expected and reason.startswith(criterion)


def test_a_farms_class_covers_all_its_turbines():
    assert covering_class(["IIIA+", "IIC", "IIIB"]) == "IIA+" and covering_class(["IA", "S"]) == "S"


@pytest.mark.parametrize("file", ["Vestas V112-3.0 MW.wtg", "NEG-Micon-2750.wtg"])
def test_generic_thrust_and_diameter_are_near_those_of_real_turbines(data, file):
    real = gridwind.read_power_curve(data / "formats" / file).sel(air_density=[1.225])
    with pytest.warns(gridwind.InputWarning):
        generic = with_thrust(real.drop_vars("ct"))
        assert rotor_diameter(real.drop_attrs()) == pytest.approx(real.attrs["rotor_diameter"], rel=0.03)
    assert abs(generic["ct"] - real["ct"]).sel(speed=slice(5, 25)).mean() < 0.04


def test_the_default_wake_model_meets_the_measured_rows(data):
    pytest.importorskip("py_wake")
    from benchmarks.accuracy.wakes import row_errors

    assert (row_errors(data, "niayifar")["scattered"] < 0.07).all()
