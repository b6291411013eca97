import json

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import pdist

import gridwind
from gridwind.io.geodata.geojson import write_features
from gridwind.io.results.netcdf import write_dataset
from tests.synthetic_map import GRID, SECOND_SUMMIT, SUMMIT, elevation, synthetic_map

SPEEDS = np.arange(3.0, 26)
POWER = np.minimum(3000 * (SPEEDS**3 - 27) / (12**3 - 27), 3000)
TOP = {"name": "Top", "x": SUMMIT[0], "y": SUMMIT[1]}


@pytest.fixture
def curve(tmp_path):
    pd.DataFrame({"speed": SPEEDS, "power [kW]": POWER}).to_csv(tmp_path / "Three MW.csv", index=False)
    return tmp_path / "Three MW.csv"


@pytest.fixture
def wind_map(curve):
    project = {
        "sites": [TOP | {"lon": None, "lat": None}],
        "turbine": {"power_curve": str(curve), "hub_height": 120},
    }
    return synthetic_map(project=project)


@pytest.fixture
def folder(wind_map, tmp_path):
    write_dataset(wind_map, tmp_path / "wind_resource.nc")
    return tmp_path


@pytest.mark.parametrize("thin_air", [False, True])
def test_yield_agrees_with_pywake_without_wakes(wind_map, thin_air):
    pytest.importorskip("py_wake")
    from py_wake import NOJ
    from py_wake.site import UniformWeibullSite
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import DensityCompensation, PowerCtTabular

    density = 1.05 if thin_air else 1.225
    wind_map["air_density"] = 0 * wind_map["air_density"] + density
    sectors = gridwind.evaluate_sites(wind_map, by="sector")
    site = UniformWeibullSite(sectors["wdfreq"].values, sectors["A"].values, sectors["k"].values, ti=0.1)
    table = PowerCtTabular(SPEEDS, POWER, "kW", 0 * SPEEDS, additional_models=[DensityCompensation(1.225)])
    farm = NOJ(site, WindTurbine("turbine", 100, 120, table))
    theirs = 1000 * float(farm([0], [0], ws=np.arange(0.05, 25, 0.1), Air_density=density).aep().sum())

    [ours] = gridwind.evaluate_sites(wind_map)["aep"]
    assert ours == pytest.approx(theirs, rel=0.005)
    assert sectors["aep"].sum() == pytest.approx(ours)


def test_each_turbine_and_height_has_a_row_and_losses_multiply(wind_map, curve):
    half = gridwind.read_power_curve(curve)
    half["power"] = half["power"] / 2
    sites = [TOP, {"lon": 6.19, "lat": 50.52}]
    table = gridwind.evaluate_sites(
        wind_map, sites, turbines=[curve, half], hub_heights=[100, 150], losses=[0.1, 0.05]
    )
    assert list(table["name"]) == 4 * ["Top"] + 4 * ["Site 2"]
    assert list(table["height"]) == 4 * [100, 150]
    assert table["turbine"].nunique() == 2
    assert table["aep"][2] == pytest.approx(table["aep"][0] / 2, rel=1e-5)
    assert table["full_load_hours"][0] == pytest.approx(table["aep"][0] / 3)
    np.testing.assert_allclose(table["net_capacity_factor"], table["full_load_hours"] / 8760 * 0.9 * 0.95)
    cell = wind_map.sel(west_east=SUMMIT[0], south_north=SUMMIT[1], height=100)
    assert table["power_density"][0] == pytest.approx(float(cell["power_density"]))
    assert list(table["too_steep"][[0, 4]]) == [True, False]


def test_without_its_power_curve_a_map_still_gives_the_wind(wind_map, curve):
    curve.unlink()
    with pytest.warns(gridwind.InputWarning, match="is gone"):
        table = gridwind.evaluate_sites(wind_map)
    assert "aep" not in table and list(table["height"]) == [120]


def test_ranking_finds_the_summits_and_keeps_the_spacing(wind_map):
    best = gridwind.rank_sites(wind_map, 5, spacing=1200)
    np.testing.assert_allclose(best[["x", "y"]][:2], [SUMMIT, SECOND_SUMMIT])
    assert pdist(best[["x", "y"]]).min() >= 1200
    assert best["aep"].is_monotonic_decreasing and list(best["rank"]) == [1, 2, 3, 4, 5]
    with pytest.warns(gridwind.InputWarning, match="Only 1 of 3"):
        assert len(gridwind.rank_sites(synthetic_map(), 3, spacing=1e5)) == 1


def test_ranking_keeps_to_slope_exclusions_and_setback(wind_map, tmp_path):
    reserve, road = (
        shapely.Point(SUMMIT).buffer(800),
        shapely.LineString([(304_550, 56e5), (304_550, 5_604e3)]),
    )
    write_features(tmp_path / "no.geojson", [({}, reserve), ({}, road)], GRID.crs)
    best = gridwind.rank_sites(
        wind_map, 30, spacing=0, max_slope=8, exclude=tmp_path / "no.geojson", setback=150
    )
    x, y = best["x"], best["y"]
    assert shapely.distance(shapely.points(x, y), reserve | road).min() > 150
    rise = np.hypot(
        elevation(x + 100, y) - elevation(x - 100, y), elevation(x, y + 100) - elevation(x, y - 100)
    )
    np.testing.assert_allclose(best["slope"], np.degrees(np.arctan(rise / 200)), atol=1e-3)
    assert best["slope"].max() <= 8


def test_no_site_lies_in_an_excluded_area_without_a_setback(wind_map, tmp_path):
    write_features(tmp_path / "no.geojson", [({}, shapely.Point(SUMMIT).buffer(900))], GRID.crs)
    best = gridwind.rank_sites(wind_map, 1, exclude=tmp_path / "no.geojson")
    assert tuple(best.loc[0, ["x", "y"]]) == SECOND_SUMMIT


def test_every_way_to_give_a_site_has_the_same_result(cli, folder):
    lon, lat = GRID.lonlat(*SUMMIT)
    (folder / "in.csv").write_text(f"Standort;Breite;Länge\nTop;{lat};{lon}\n".replace(".", ","), "cp1252")
    assert cli("sites", folder, "--out", folder / "out").status == 0
    ways = [[], ["--xy", "302050,5602050"], ["--lonlat", f"{lon},{lat}"], [folder / "in.csv"], ["--best", 1]]
    ways += [[folder / "out" / name] for name in ("sites.geojson", "sites.csv", "sectors.csv")]
    results = [json.loads(cli("sites", folder, *way, "--json").out) for way in ways]
    for result in results:
        assert [site["aep"] for site in result["sites"]] == pytest.approx([results[0]["sites"][0]["aep"]])
        assert len(result["sectors"]) == 12
        assert [level["height"] for level in result["profiles"]] == [50, 100, 120, 150]


def test_printed_tables_name_wakes_and_steep_terrain(cli, folder):
    out = cli("sites", folder, "--loss", 10).out
    assert all(words in out for words in ("Net MWh", "Vertical profile", "PyWake", "too steep"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--lonlat", "50.53,6.2"], "seem swapped"),
        (["--xy", "6.2,50.53"], "look like degrees"),
        (["--lonlat", "7,51"], "Give a place within"),
        (["--lonlat", "6,2,50,5"], "not two numbers"),
        (["--loss", 120], "below 100 %"),
        (["--hub-height", 0], "height 0"),
        (["--spacing", 300], "Add --best"),
        (["--best", 0], "1 or more"),
        (["--best", 2, "--spacing", "nan"], "spacing is nan"),
        (["--out", "sites.shp"], ".csv or .geojson"),
    ],
)
def test_faults_end_with_status_2(cli, folder, arguments, cause):
    result = cli("sites", folder, *arguments)
    assert result.status == 2 and cause in result.err


def test_the_command_warns_once_and_states_the_losses(cli, folder):
    pd.DataFrame({"speed": SPEEDS, "power": POWER}).to_csv(folder / "bare.csv", index=False)
    run = cli(
        "sites",
        folder,
        "--best",
        2,
        "--hub-height",
        400,
        "--turbine",
        folder / "bare.csv",
        "--loss",
        10,
        "--loss",
        20,
    )
    assert run.err.count("has no unit") == run.err.count("is extrapolated") == 1
    assert "after losses of 28 %" in run.out
