import numpy as np
import pandas as pd
import pytest

from gridwind import InputError, InputWarning
from gridwind.measurements.long_term import correct_long_term


@pytest.fixture(scope="module")
def reference(make_wind):
    """Six years, of which the last is windy."""
    wind = make_wind(52_608, step="h")
    return wind.assign(speed=wind["speed"] * np.where(wind.index.year == 2025, 1.2, 1))


def test_variance_ratio_recovers_each_sectors_line(reference):
    west = reference["direction"].between(195, 345)
    site = pd.DataFrame(
        {
            "speed": reference["speed"] * np.where(west, 1.4, 0.8) + 0.5,
            "direction": (reference["direction"] + 30) % 360,
        }
    )
    result = correct_long_term(site.loc["2025"], reference)
    assert result["speed"].to_numpy() == pytest.approx(site["speed"].to_numpy())
    assert np.abs((result["direction"] - site["direction"] + 180) % 360 - 180).max() <= 30
    assert result.attrs["period"] == ["2020-01-01", "2025-12-31"]


def test_variance_ratio_keeps_the_energy_under_scatter(reference):
    site = reference.assign(
        speed=reference["speed"] * np.random.default_rng(1).lognormal(0, 0.2, len(reference))
    )
    result = correct_long_term(site.loc["2024"], reference)
    assert (result["speed"] ** 3).mean() == pytest.approx((site["speed"] ** 3).mean(), rel=0.05)


@pytest.mark.parametrize("step", ["h", "D", "MS"])
def test_wind_index_removes_the_windy_year(reference, step):
    site = reference.assign(speed=0.9 * reference["speed"])
    result = correct_long_term(
        site.loc["2025"], reference[["speed"]].resample(step).mean(), method="wind_index"
    )
    assert result.attrs["wind_index"] > 1.1
    assert result["speed"].mean() == pytest.approx(site["speed"].mean(), rel=0.002)
    assert result["direction"].equals(site.loc["2025", "direction"].set_axis(result.index))


def test_ten_minute_and_three_hour_records_in_another_zone(reference):
    fine = reference.loc["2025"].resample("10min").ffill().tz_convert("Asia/Kolkata")
    assert correct_long_term(fine, reference)["speed"].to_numpy() == pytest.approx(
        reference["speed"].to_numpy()
    )
    coarse = reference.resample("3h").agg({"speed": "mean", "direction": "first"})
    assert correct_long_term(coarse.loc["2025"], reference)["speed"].to_numpy() == pytest.approx(
        coarse["speed"].to_numpy()
    )


def test_doubts_are_voiced(reference, make_wind):
    with pytest.warns(InputWarning) as caught:
        correct_long_term(make_wind(1000, step="h", seed=5), reference.loc["2020"])
    messages = " ".join(str(warning.message) for warning in caught)
    assert "weakly" in messages and "42 days" in messages and "1.0 years" in messages


def test_records_that_do_not_overlap(reference):
    with pytest.raises(InputError, match=r"2025-01-01 to 2025-12-31.*only 0"):
        correct_long_term(reference.loc["2025"], reference.loc["2020":"2023"])


def test_takes_xarray_datasets(reference):
    result = correct_long_term(reference.loc["2025"].to_xarray(), reference.to_xarray())
    assert result["speed"].to_numpy() == pytest.approx(reference["speed"].to_numpy())
