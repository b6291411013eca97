"""Published figures, on the real files."""

import json

import pytest

import gridwind

pytestmark = pytest.mark.filterwarnings("ignore::gridwind.InputWarning")


def test_hamburgs_daily_means(data):
    path = data / "dwd" / "tageswerte_KL_01975_19360101_20201231_hist.zip"
    series = gridwind.read_series(path, period=("1992-01-01", "2011-12-31"))
    fits = gridwind.compare_fits(series).set_index("method")
    published = {
        "likelihood": (0.9988, 0.9804),
        "least_squares": (0.9992, 1.0050),
        "wind_atlas": (0.9981, 1.0006),
    }
    for method, (determination, slope) in published.items():
        assert fits["B"][method] == pytest.approx(determination, abs=1e-4)
        # The weather service has revised some days since. The wind atlas counts the days above the mean,
        # and ten of the 7298 move its slope by 0.001.
        assert fits["slope"][method] == pytest.approx(slope, abs=2e-3 if method == "wind_atlas" else 5e-4)
    assert gridwind.fit_weibull(series["gust"], location=True).to_list() == pytest.approx(
        [9.31, 2.21, 2.68], abs=0.01
    )


def test_lidar_against_mast_without_filters(data, cli):
    columns = ["--reference", "Mast - 96.0m Wind Speed Mean", "--device", "LiDAR - 97.5m Wind Speed Mean"]
    result = json.loads(cli("verify", data / "measurements" / "pcwg_dataset_1.dat", *columns, "--json").out)
    assert result["count"] == 10652
    assert result["mean_ratio"] == pytest.approx(0.99446, abs=5e-6)
    assert [way["origin_slope"] for way in result["regressions"]] == pytest.approx(
        [0.99206, 1.00654], abs=5e-6
    )
    assert result["symmetric_slope"] == pytest.approx((0.99206 + 1 / 1.00654) / 2, abs=1e-5)


def test_hoevsoere_follows_the_power_law(data):
    climates = [
        gridwind.read_climate(data / "hoevsoere" / f"hoevsoere_{height}.tab") for height in (10, 40, 100)
    ]
    table = gridwind.compare_height_models(climates)
    assert table.attrs["mean_speeds"] == pytest.approx([6.24, 7.92, 9.24], abs=0.005)
    errors = table["bias"].abs().groupby(table["model"]).mean()
    assert errors["power_law"] < 0.09 and 0.18 < errors["log_law"] < 0.28
