import json
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import gridwind
from gridwind.io.results.netcdf import write_dataset
from tests.farm_cases import SPEEDS, curve, plain_map, row
from tests.synthetic_map import FREQUENCY, SECTOR_SCALES, SUMMIT, synthetic_map

pytest.importorskip("py_wake")

pytestmark = pytest.mark.filterwarnings("ignore:The map states no uncertainty")
HILL = pd.DataFrame({"x": SUMMIT[0] + np.array([-930, -420, 10, 480]), "y": SUMMIT[1] + np.arange(4) * 130})


@pytest.fixture(scope="module")
def farm():
    return gridwind.evaluate_farm(plain_map(), row(), turbines=curve())


@pytest.fixture
def folder(tmp_path):
    """A map, and the power curves `large` and `small`."""
    write_dataset(synthetic_map(), tmp_path / "wind_resource.nc")
    for name, diameter in {"large": 120, "small": 80}.items():
        table = curve(diameter=diameter).isel(air_density=0, drop=True).to_dataframe()
        text = table.rename(columns={"power": "power [kW]"}).to_csv()
        (tmp_path / f"{name}.csv").write_text(f"Rotor diameter {diameter} m\n{text}")
    return tmp_path


def test_gross_yield_is_that_of_the_sites_for_each_rows_turbine_and_height():
    wind_map, curves = synthetic_map(), {"large": curve(diameter=120), "small": curve(diameter=80)}
    layout = HILL.assign(turbine=["large", "small", "small", "large"], hub_height=[100, 73, None, 135])
    farm = gridwind.evaluate_farm(wind_map, layout, turbines=curves)
    singly = [
        gridwind.evaluate_sites(wind_map, HILL[n : n + 1], turbines=curves[name], hub_heights=height)["aep"][
            0
        ]
        for n, (name, height) in enumerate([("large", 100), ("small", 73), ("small", 100), ("large", 135)])
    ]
    np.testing.assert_allclose(1000 * farm.turbines["gross_gwh"], singly, rtol=1e-6)
    np.testing.assert_allclose(gridwind.evaluate_sites(wind_map, layout, turbines=curves)["aep"], singly)


def test_wake_loss_is_that_of_pywake_set_up_by_hand(farm):
    from py_wake.literature.gaussian_models import Niayifar_PorteAgel_2016
    from py_wake.site import UniformWeibullSite
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import DensityCompensation, PowerCtTabular

    site = UniformWeibullSite(FREQUENCY, 8 * SECTOR_SCALES, [2.2] * 12, ti=1 / np.log(100 / 0.03))
    power, ct = (curve()[name].values[0] for name in ("power", "ct"))
    table = PowerCtTabular(SPEEDS, power, "kW", ct, 3, 25, additional_models=[DensityCompensation(1.225)])
    along = 450 * np.arange(4)
    result = Niayifar_PorteAgel_2016(site, WindTurbine("", 100, 100, table))(
        along * np.sin(np.pi / 3), along * np.cos(np.pi / 3), ws=np.arange(2.1, 27, 0.2), Air_density=1.16
    )
    waked, free = (result.aep(with_wake_loss=wakes).sum(["wd", "ws"]) for wakes in (True, False))
    np.testing.assert_allclose(farm.turbines["wake_loss"], 1 - waked / free, atol=0.001)
    assert farm.totals["wake_loss"] > 0.03


def test_neighbours_cast_wakes_but_do_not_count(farm):
    layout = row().assign(neighbour=["yes", "no", "", "yes"])
    marked = gridwind.evaluate_farm(plain_map(), layout, turbines=curve())
    apart = gridwind.evaluate_farm(plain_map(), row()[1:3], turbines=curve(), neighbours=row()[::3])
    alone = gridwind.evaluate_farm(plain_map(), row()[1:3], turbines=curve())
    for result in (marked, apart):
        for name in ("net_gwh", "effective_turbulence"):
            np.testing.assert_allclose(result.turbines[name], farm.turbines[name][1:3], rtol=1e-4)
        added = result.totals["wake_loss"] - alone.totals["wake_loss"]
        assert result.totals["neighbour_wake_loss"] == pytest.approx(added) and added > 0.01
        assert result.totals["gross_gwh"] == pytest.approx(farm.totals["gross_gwh"] / 2)


def test_a_neighbour_may_stand_off_the_map_with_no_power_curve():
    beyond = row(2, spacing=9000)[:1].assign(hub_height=170, rotor_diameter=150, turbine="Unknown 5 MW")
    with pytest.warns(gridwind.InputWarning, match="take the thrust of"):
        farm = gridwind.evaluate_farm(plain_map(), row(1), turbines=curve(), neighbours=beyond)
    assert 0 < farm.totals["wake_loss"] < 0.005 and len(farm.warnings) == 1


def test_losses_multiply_and_the_waterfall_closes():
    losses = {"Availability": "5%", "bats": 0.1, "performance": 0, "environment": 0}
    farm = gridwind.evaluate_farm(plain_map(), row(1), turbines=curve(), losses=losses)
    assert farm.totals["wake_loss"] == 0
    assert farm.totals["p50_gwh"] == pytest.approx(farm.totals["gross_gwh"] * 0.95 * 0.98 * 0.9)
    assert farm.losses["lost_gwh"].sum() + farm.totals["net_gwh"] == pytest.approx(farm.totals["gross_gwh"])


def test_sensitivity_is_the_response_to_a_windier_map(farm):
    nets = [
        gridwind.evaluate_farm(one.assign(A=one["A"] * factor), row(), turbines=curve()).totals["net_gwh"]
        for one, factor in ((plain_map(), 1.02), (plain_map(), 1 / 1.02))
    ]
    assert farm.totals["sensitivity"] == pytest.approx(np.log(nets[0] / nets[1]) / np.log(1.02**2), rel=0.01)


def test_exceedance_follows_from_the_table_of_uncertainties(farm):
    changes = dict.fromkeys(["long_term", "future_climate", "power_curve", "wakes", "losses"], 0)
    changes |= {"year_to_year": "4%", "icing:energy": 0.03}
    result = gridwind.evaluate_farm(plain_map(), row(), turbines=curve(), uncertainties=changes)
    sensitivity, net = result.totals["sensitivity"], result.totals["net_gwh"]
    for years, line in result.exceedance.set_index("years").iterrows():
        spread = np.sqrt(sensitivity**2 * (0.05**2 + 0.04**2 / years) + 0.03**2)  # 0.05 is the map's
        expected = norm.isf([0.5, 0.75, 0.9, 0.99], net, net * spread)
        np.testing.assert_allclose(line[["p50_gwh", "p75_gwh", "p90_gwh", "p99_gwh"]], expected, rtol=1e-6)
    assert list(result.exceedance["years"]) == [1, 10, 20] and result.totals["p90_gwh"] == line["p90_gwh"]


def test_a_bare_curve_and_an_old_map_say_what_is_assumed(farm):
    bare = pd.DataFrame({"speed": SPEEDS, "power": curve()["power"].values[0]})
    old = plain_map(heights=[100]).drop_vars("wspd_uncertainty")
    with pytest.warns(gridwind.InputWarning):
        result = gridwind.evaluate_farm(old, row(), turbines=bare, hub_height=100)
    said = " ".join(result.warnings + result.notes)
    for words in ("generic thrust", "101 m is estimated", "no uncertainty", "no 50-year wind", "no shear"):
        assert words in said
    assert result.turbines[["v50", "shear"]].isna().all(axis=None)
    assert result.totals["wake_loss"] == pytest.approx(farm.totals["wake_loss"], rel=0.05)


@pytest.mark.parametrize("model", ["turbopark", "jensen", "jensen-offshore"])
def test_the_other_wake_models_run(farm, model):
    other = gridwind.evaluate_farm(plain_map(), row(), turbines=curve(), wake_model=model)
    assert 0.02 < abs(other.totals["wake_loss"] / farm.totals["wake_loss"] - 1) < 1


def test_a_large_farm_is_computed_in_parts_with_the_same_result(farm, monkeypatch):
    monkeypatch.setattr("gridwind.energy.farm.wakes._VALUES_AT_ONCE", 7000)
    parts = gridwind.evaluate_farm(plain_map(), row(), turbines=curve())
    np.testing.assert_allclose(parts.turbines["wake_loss"], farm.turbines["wake_loss"])


def test_the_command_writes_what_it_can_read_again(cli, folder):
    HILL.assign(name=["<b>", "=1", "$x^", "007"], turbine=["large.csv", "small"] * 2).to_csv(
        folder / "in.csv", index=False
    )
    flags = ["--hub-height", 110, "--loss", "icing=2", "--json"]
    run = cli("farm", folder, folder / "in.csv", *flags, "--uncertainty", "map=7", "--out", folder / "out")
    first = json.loads(run.out)
    assert first["p90_gwh"] < first["p50_gwh"] < first["gross_gwh"] * (1 - first["wake_loss"])
    assert [one["rotor_diameter"] for one in first["turbines"]] == [120, 80, 120, 80]
    page = (folder / "out" / "report.html").read_text()
    assert 'id="farm"' in page and "&lt;b&gt;" in page and f"{first['p90_gwh']:.1f} GWh" in page

    flags += ["--turbine", folder / "large.csv", "--turbine", folder / "small.csv"]
    flags += ["--uncertainty", folder / "out" / "uncertainties.csv"]
    again = json.loads(cli("farm", folder, folder / "out" / "turbines.geojson", *flags).out)
    assert again["p90_gwh"] == pytest.approx(first["p90_gwh"], rel=1e-4)


def test_a_layout_may_name_its_turbines_and_its_crs(cli, folder):
    from pyproj import Transformer

    x, y = Transformer.from_crs(25832, 3035, always_xy=True).transform(HILL["x"], HILL["y"])
    pd.DataFrame({"turbine": range(4), "x": x, "y": y, "crs": "EPSG:3035"}).to_csv(
        folder / "in.csv", index=False
    )
    farm = gridwind.evaluate_farm(folder, folder / "in.csv", turbines=curve())
    np.testing.assert_allclose(farm.turbines[["x", "y"]], HILL, atol=0.01)
    assert list(farm.turbines["name"]) == ["0", "1", "2", "3"]
    out = cli("farm", folder, folder / "in.csv", "--turbine", folder / "small.csv", "--hub-height", 90).out
    assert all(
        words in out for words in ("P90 over 20 years", "estimated from roughness", "Indicative class")
    )


def test_sites_warn_of_a_turbine_or_a_height_that_they_do_not_use():
    with pytest.warns(gridwind.InputWarning, match="no power curve for the turbine 'V90'"):
        gridwind.evaluate_sites(synthetic_map(), HILL.assign(turbine="V90"), turbines=curve())
    with pytest.warns(gridwind.InputWarning, match="every row has its own hub height"):
        table = gridwind.evaluate_sites(synthetic_map(), HILL.assign(hub_height="120 m"), hub_heights=80)
    assert list(table["height"]) == [120] * 4


@pytest.mark.parametrize(
    ("columns", "flags", "cause"),
    [
        ({"turbine": ["small", "V90"] * 2}, [], "line 3: there is no power curve for the turbine 'V90'"),
        ({"turbine": "smal.csv"}, [], "no power curve for the turbine 'smal.csv'"),
        ({"turbine": ["small", ""] * 2}, [], "line 3: names no turbine"),
        ({"hub_height": [90, "high", 90, 90]}, [], "line 3"),
        ({"hub_height": None}, [], "no hub height"),
        ({"hub_height": 0}, [], "1 to 1000"),
        ({"neighbour": 1}, [], "every row"),
        ({"neighbour": "perhaps"}, [], "yes or no"),
        ({"x": 302_000, "y": 5_602_000}, [], "collide"),
        ({"x": 1e3 * np.arange(4)}, [], "outside the map"),
        ({}, ["--loss", "3"], "availability=3"),
        ({}, ["--loss", "icing=120"], "below 100 %"),
        ({}, ["--loss", "wakes=5"], "is computed"),
        ({}, ["--uncertainty", "mpa=5"], "none of map"),
        ({}, ["--wake-model", "best"], "niayifar"),
        ({}, ["--turbulence", "80"], "1 to 50"),
    ],
)
def test_faults_end_with_status_2_and_no_file(cli, folder, columns, flags, cause):
    HILL.assign(turbine="small", hub_height=90).assign(**columns).to_csv(folder / "in.csv", index=False)
    result = cli("farm", folder, folder / "in.csv", *flags, "--out", folder / "out")
    assert result.status == 2 and cause in result.err and not (folder / "out").exists()


def test_without_pywake_the_command_names_the_extra(cli, folder, monkeypatch):
    import gridwind.energy.farm.assessment as loaded

    for name in ("handover", "wakes", "suitability", "assessment"):
        monkeypatch.delitem(sys.modules, f"{loaded.__package__}.{name}")
        monkeypatch.delattr(f"{loaded.__package__}.{name}")
    monkeypatch.setitem(sys.modules, "py_wake.site", None)
    result = cli("farm", folder, "layout.csv")
    assert result.status == 2 and "gridwind[farm]" in result.err


def test_a_layer_in_another_crs_gives_its_types_heights_and_neighbours(farm):
    geopandas = pytest.importorskip("geopandas")
    columns = {"Nabenhöhe": 100, "type": "three mw", "status": ["planned"] * 3 + ["existing"], "owner": "X"}
    points = geopandas.points_from_xy(*row().T.values)
    layer = geopandas.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(3035)
    result = gridwind.evaluate_farm(plain_map(), layer, turbines=curve(hub_height=70))
    np.testing.assert_allclose(result.turbines["net_gwh"], farm.turbines["net_gwh"][:3], rtol=1e-4)
    assert not result.warnings and result.notes[-1].endswith("not used: owner.")


def test_the_results_never_replace_the_layout(cli, folder):
    HILL.to_csv(folder / "turbines.csv", index=False)
    assert "would replace it" in cli("farm", folder, folder / "turbines.csv", "--out", folder).err


def test_the_report_names_a_layout_without_its_folder(cli, folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "other client").mkdir()
    HILL.assign(hub_height=90).to_csv(folder / "other client" / "in.csv", index=False)
    cli("farm", ".", "other client/in.csv", "--turbine", "small.csv", "--hub-height", 80, "--out", "out")
    page = (folder / "out" / "report.html").read_text("utf-8")
    assert "in.csv: every row has its own" in page and "other client" not in page
