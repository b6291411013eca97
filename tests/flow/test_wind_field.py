import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyproj import Geod, Transformer

import gridwind
from benchmarks.accuracy import hills as measured

X, Y = 500_000.0, 5_600_000.0
FLAT = np.zeros((21, 21))


def at(terrain, offsets, heights=10, centre=(X, Y), **options):
    east, north = np.atleast_2d(offsets).T
    east, north, heights = np.broadcast_arrays(east, north, heights)
    points = pd.DataFrame({"x": centre[0] + east, "y": centre[1] + north, "height": heights})
    return gridwind.wind_field(terrain, points=points, **{"direction": 270, "speed": 10} | options)


@pytest.mark.parametrize("model", ["full", "plain"])
def test_flat_ground_returns_the_initial_profile(raster, model):
    field = gridwind.wind_field(raster(FLAT + 300), direction=270, speed=10, roughness=0.1, model=model)
    low = field.sel(height=slice(0, 100))
    law = 10 * np.log(low["height"] / 0.1) / np.log(10 / 0.1)
    np.testing.assert_allclose(low["u"] / law, 1, atol=1e-3)
    assert abs(low["v"]).max() < 1e-3 and abs(field["w"]).max() < 1e-4
    assert (field["speed"].std(["south_north", "west_east"]) < 1e-4).all()


@pytest.mark.parametrize("stability", ["very_stable", "B"])
def test_the_given_wind_holds_at_its_height_in_any_air(raster, stability):
    (row,) = at(raster(FLAT), [0, 0], 80, height=80, direction=33, stability=stability).itertuples()
    assert (row.speed, row.direction) == pytest.approx((10, 33), abs=0.02)


def test_full_field_is_divergence_free_and_keeps_the_wind_of_the_points(raster, hill):
    terrain = raster(hill(300, 500, 41))
    roughness = raster(np.where(np.arange(41) < 15, 0.001, 0.3) * np.ones((41, 1)))
    field = gridwind.wind_field(terrain, direction=250, speed=8, roughness=roughness).astype(float)
    slope_x, slope_y = (field["site_elev"].differentiate(axis) for axis in ("west_east", "south_north"))
    across = field["w"] - field["u"] * slope_x - field["v"] * slope_y
    spreading = (field["u"].differentiate("west_east") + field["v"].differentiate("south_north")) * field[
        "thickness"
    ]
    outflow_below = spreading.cumsum("height") - spreading / 2
    inner = np.s_[:, 1:-1, 1:-1]
    assert np.abs((across + outflow_below).values[inner]).max() < 1e-5 * np.abs(outflow_below.values).max()
    assert abs(field["w"][-1]).max() < 0.1 * abs(field["w"]).max()

    transect = field["speed"].sel(south_north=Y, height=slice(0, 250)).to_series().reset_index()
    offsets = np.column_stack([transect["west_east"] - X, np.zeros(len(transect))])
    points = at(terrain, offsets, transect["height"], direction=250, speed=8, roughness=roughness)
    np.testing.assert_allclose(points["speed"], transect["speed"], rtol=0.01)


def test_turning_terrain_and_wind_turns_the_result(raster, hill):
    ground = (hill(250, 400, 45, x=600, y=-300) + hill(90, 300, 45, x=-700))[:38]
    cover = np.where(ground > 40, 0.3, 0.01)
    first = gridwind.wind_field(raster(ground), direction=240, speed=8, roughness=raster(cover))
    # With the rows running north, rot90 turns the map clockwise.
    turned = gridwind.wind_field(
        raster(np.rot90(ground)), direction=330, speed=8, roughness=raster(np.rot90(cover))
    )
    for name, expected in (("u", first["v"]), ("v", -first["u"]), ("w", first["w"])):
        np.testing.assert_allclose(turned[name], np.rot90(expected.values, axes=(1, 2)), atol=2e-3)


def test_stable_air_goes_around_a_hill(raster, hill):
    terrain = raster(hill(300, 500, 41))
    turns = [
        270 - at(terrain, [-400, -400], 30, height=30, stability=name, model="plain")["direction"][0]
        for name in ("very_unstable", "neutral", "very_stable")
    ]
    assert -2 > turns[0] > turns[1] > turns[2] and turns[2] < 1.5 * turns[0]


@pytest.mark.parametrize(
    ("crs", "north", "veer"), [("EPSG:32632", 5.6e6, 1), ("EPSG:32732", 4.4e6, -1), ("EPSG:32632", 0.0, 0)]
)
def test_both_hemispheres_and_the_equator(raster, hill, crs, north, veer):
    terrain = raster(hill(80, 500, 41), centre=(X, north), crs=crs)
    wind = at(terrain, [[0, 0], [-1900, 1900], [-1900, 1900]], [10, 10, 600], centre=(X, north), speed=7)
    assert 1.2 < wind["speed"][0] / 7 < 1.7
    turn = wind["direction"][2] - wind["direction"][1]
    assert abs(turn) < 0.5 if veer == 0 else 5 < veer * turn < 30


def test_directions_are_from_true_north(raster):
    centre = (700_000.0, Y)
    terrain = raster(FLAT, centre=centre)
    wind = gridwind.wind_field(terrain, direction=180, speed=10).isel(height=0, south_north=10, west_east=10)
    to_degrees = Transformer.from_crs(32632, 4326, always_xy=True).transform
    downwind = to_degrees(centre[0] + float(wind["u"]), Y + float(wind["v"]))
    assert Geod(ellps="WGS84").inv(*to_degrees(*centre), *downwind)[0] == pytest.approx(0, abs=0.02)
    by_grid = gridwind.wind_field(terrain, direction=180, speed=10, grid_north=True)
    assert np.degrees(np.arctan2(by_grid["u"][0], by_grid["v"][0])).values == pytest.approx(0, abs=0.02)
    assert abs(wind["u"]) > 0.1


def test_shear_amplifies_gentle_hills_and_steep_ones_have_a_wake(raster, hill):
    def speed_ups(height, model):
        return at(raster(hill(height, 500, 41)), [[0, 0], [-600, 0], [600, 0]], model=model)["speed"] / 10 - 1

    assert speed_ups(40, "full")[0] > 1.25 * speed_ups(40, "plain")[0] > 0
    full, plain = speed_ups(400, "full"), speed_ups(400, "plain")
    assert full[0] < plain[0]
    assert full[2] < full[1] - 0.3 and plain[2] == pytest.approx(plain[1], abs=0.02)


def test_an_internal_boundary_layer_grows_inland(raster):
    coast = raster(np.where(np.arange(201) < 20, 0.0, 0.1) * np.ones((21, 1)))
    terrain, inland = raster(np.zeros((21, 201))), np.array([-1500, 300, 1000, 3000, 16_000])
    offsets = np.column_stack([inland - 8050, 0 * inland])
    low, high = (at(terrain, offsets, height, roughness=coast)["speed"].to_numpy() for height in (10, 100))
    assert low[0] == pytest.approx(10, rel=0.005) and (np.diff(low) < 0).all()
    # Two log profiles that meet at the top of the layer: 131 m after 1 km, by Panofsky's formula.
    settled = np.log(10 / 0.1) / np.log(10 / 0.0002) * np.log(131 / 0.0002) / np.log(131 / 0.1)
    assert low[2] / low[0] == pytest.approx(settled, rel=0.03)
    assert high[1] == pytest.approx(high[0], rel=0.01)
    assert high[4] / low[4] == pytest.approx(np.log(1000) / np.log(100), rel=0.01)


def test_a_fine_grid_feels_a_coast_beyond_its_margin(raster):
    coast = raster(np.where(np.arange(201) < 60, 0.0, 0.1) * np.ones((21, 1)))
    terrain = raster(np.zeros((5, 5)))
    shear = [
        np.divide(*at(terrain, [0, 0], [120, 10], roughness=cover, resolution=size)["speed"])
        for cover, size in ((coast, 100), (coast, 10), (0.1, 100))
    ]
    assert shear[1] == pytest.approx(shear[0], rel=0.01) and shear[0] > 1.03 * shear[2]


def test_command_keeps_the_rows_of_the_points_file(cli, raster, hill, tmp_path):
    (tmp_path / "in.csv").write_text(
        f"name;x;y;height\n007;{X:.0f};{Y:.0f};10,5\n010;{X + 900:.0f};{Y:.0f};50\n"
    )
    wind = raster(hill(cells=31)), "--direction", 270, "--speed", 10
    assert cli("flow", *wind, "--points", tmp_path / "in.csv", "--out", tmp_path / "out.csv").status == 0
    table = pd.read_csv(tmp_path / "out.csv", dtype={"name": str})
    assert list(table) == ["name", "x", "y", "height", "speed", "direction"]
    assert list(table["name"]) == ["007", "010"] and list(table["height"]) == [10.5, 50]
    assert table["speed"][0] > 12

    assert cli("flow", *wind, "--out", tmp_path / "wind.nc").status == 0
    with xr.open_dataset(tmp_path / "wind.nc") as field:
        assert field["w"].shape == (15, 31, 31) and "crs_wkt" in field["crs"].attrs


@pytest.mark.parametrize(
    ("arguments", "rows", "named"),
    [
        (["--stability", "windy"], None, "no stability class"),
        (["--speed", "-1"], None, "speed"),
        (["--roughness", "missing.tif"], None, "missing.tif"),
        (["--roughness", "3", "--height", "2"], None, "not well above"),
        ([], "x,y,height\n9,50,10", "line 2"),
        ([], f"x,y,height\n{X},{Y},10\n{X},{Y},-3", "line 3"),
        ([], f"x,y,height\n{X},,10\n{X},{Y},10", "lacks a value"),
        ([], f"x,y\n{X},{Y}", "height"),
    ],
)
def test_bad_input_is_named(cli, raster, tmp_path, arguments, rows, named):
    if rows:
        (tmp_path / "in.csv").write_text(rows)
        arguments = ["--points", tmp_path / "in.csv"]
    result = cli("flow", raster(FLAT), "--direction", 0, "--speed", 5, "--out", tmp_path / "out", *arguments)
    assert result.status == 2 and named in result.err and not (tmp_path / "out").exists()


@pytest.mark.parametrize("site", measured.HILLS, ids=lambda site: site.name)
def test_measured_hills_beat_windninja(data, site):
    rows = measured.modelled(site, data)
    assert measured.error(rows) <= site.target * measured.error(rows, "windninja")
