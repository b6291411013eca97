"""A reanalysis as the stations of a map."""

import warnings

import numpy as np
import pytest
import xarray as xr

import gridwind
from gridwind.errors import InputError, InputWarning
from gridwind.project.file import load_project
from gridwind.project.ground.surface import choose_grid
from gridwind.project.stations import modelled
from gridwind.project.stations.placing import place_stations
from gridwind.regional.stations import station_mean
from gridwind.terrain.projection import LONLAT, convert, parse_crs
from tests.reanalyses import era5, newa

pytestmark = pytest.mark.filterwarnings("ignore:.*the record has")

LON, LAT = np.arange(7.5, 10.6, 0.25), np.arange(51.5, 49.4, -0.25)  # The map lies at 9° E, 50.55° N.
NEAR = {"lon": (8.75, 9.0, 9.25), "lat": (50.75, 50.5)}


@pytest.fixture
def keys(raster, tmp_path):
    def keys(dataset, roughness=0.03, terrain=None, **entry):
        dataset.to_netcdf(tmp_path / "wind.nc")
        terrain = terrain or raster(np.zeros((12, 12)), 500.0)
        stations = [{"path": tmp_path / "wind.nc", **entry}]
        return {"terrain": terrain, "roughness": roughness, "heights": [100], "stations": stations}

    return keys


def placed(keys):
    project = load_project(keys)
    return place_stations(project, choose_grid(project.terrain, project.grid))


def test_the_points_in_and_round_the_map_are_its_stations(keys):
    with pytest.warns(InputWarning, match="31 days") as caught:
        warnings.filterwarnings("ignore", "Conversion of an array", module="pyproj")  # on an earlier NumPy
        stations = placed(keys(era5(LON, LAT, fsr=0.4, z=9806.65)))
    assert len({str(warning.message) for warning in caught}) == 1
    x, y = np.transpose([one.points[0] for one in stations]) - np.array([[500_000], [5_600_000]])
    assert 8 <= len(stations) <= 20 and np.hypot(x, y).max() < 47_000
    assert len(set(zip(x > 3000, y > 3000, strict=True))) == 4 and min(x) < -3000 and min(y) < -3000
    assert "ERA5 50.5°N 9°E" in {one.name for one in stations}
    for one in stations:
        assert one.modelled and (one.roughness, one.elevation) == pytest.approx((0.4, 1000))


@pytest.mark.parametrize(
    ("fields", "mapped", "expected"),
    [
        ({"fsr": 0.7}, 0.03, 0.7),
        ({"fsr": 0.0005}, 0.03, 0.0002),
        ({"low": np.log(10 / 0.25) / np.log(100 / 0.25)}, 0.03, 0.25),
        ({"low": 0.75}, 0.03, 0.01),
        ({"low": 0.75}, 0, 0.0002),  # stable air over the sea
        ({"low": 0.75, "lsm": 0}, 0.03, 0.0002),
        ({"low": None}, 0.1, 0.1),
    ],
)
def test_the_roughness_is_the_sources_own(keys, fields, mapped, expected):
    (station,) = placed(keys(era5(**NEAR, **fields), mapped, lon=9.02, lat=50.52))
    assert station.roughness == pytest.approx(expected, rel=1e-4)


def test_else_it_is_the_land_cover_of_the_sources_cell(keys, raster):
    cover = np.where(np.arange(120) < 60, 1.0, 0.01) * np.ones((120, 1))
    stations = placed(keys(era5(**NEAR, low=None), raster(cover, 500.0)))
    by_name = {one.name: one.roughness for one in stations}
    assert [by_name[f"ERA5 50.5°N {lon}°E"] for lon in (8.75, 9, 9.25)] == pytest.approx(
        [1, 0.1, 0.01], rel=0.25
    )


def test_over_the_sea_the_map_gives_the_sources_mean(keys):
    means = np.array([[9.0, 9.3, 9.6]] * 2)
    wind_map = gridwind.run(keys(era5(**NEAR, mean=means, steps=2920, step="3h"), 0))
    np.testing.assert_allclose(wind_map["wspd"], 9.3, rtol=0.015)
    assert "Copernicus" in wind_map.attrs["credits"]


def test_the_maps_hill_and_forest_are_put_in_and_not_taken_out(keys, raster, hill):
    source = era5(lon=(9.0,), lat=(50.55,), mean=7.0, fsr=0.03)
    summit = gridwind.run(keys(source, terrain=raster(hill(cells=21, resolution=200.0), 200.0)))["wspd"].max()
    assert summit > 7.0 * 1.08 and gridwind.run(keys(source, roughness=1.0))["wspd"].max() < 7.0 * 0.9


def test_a_dense_atlas_is_thinned_evenly(keys, raster, monkeypatch):
    monkeypatch.setattr(modelled, "MOST_POINTS", 20)
    stations = placed(keys(newa(15, 48), terrain=raster(np.zeros((6, 6)), 5000.0), height=150))
    places = np.array([one.points[0] for one in stations])
    assert 12 <= len(stations) <= 20 and (np.ptp(places, axis=0) > 24_000).all()
    assert {(one.climate.attrs["height"], round(one.roughness, 3)) for one in stations} == {(150, 0.1)}


def test_a_mean_speed_borrows_the_rose_and_stands_on_the_maps_ground(keys):
    (station,) = placed(keys(era5(**NEAR), x=500_000, y=5_600_000, height=12, mean_speed=4.5))
    assert not station.modelled and station.needs_ground and station.climate.attrs["height"] == 12
    assert station.climate["wdfreq"].idxmax() == 240


def test_a_reference_is_the_point_nearest_the_station(keys, tmp_path):
    source = era5(lon=(8.0, 9.0), lat=(50.5,), mean=np.array([5.0, 8.0]), steps=2 * 2920, step="3h")
    project = keys(source)
    mast = gridwind.read_series(source, lon=9, lat=50.5)[:1500] * [0.5, 1]
    mast.to_csv(tmp_path / "mast.csv")
    entry = {"path": tmp_path / "mast.csv", "x": 500_000, "y": 5_600_000, "height": 10}
    project["stations"] = [entry | {"reference": tmp_path / "wind.nc"}]
    (station,) = placed(project)
    assert station_mean(station.climate) == pytest.approx(4.0, rel=0.01)


def test_a_folder_and_a_dataset_serve_as_the_file_does(keys, tmp_path):
    source = era5(**NEAR)
    project = keys(source)
    expected = [(one.name, station_mean(one.climate)) for one in placed(project)]
    (tmp_path / "parts").mkdir()
    for name in source.data_vars:
        source[[name]].to_netcdf(tmp_path / "parts" / f"{name}.nc")
    for path in (source, tmp_path / "parts"):
        project["stations"] = [{"path": path}]
        assert [(one.name, station_mean(one.climate)) for one in placed(project)] == expected
    assert "v100.nc" in gridwind.run(project).attrs["input_checksums"]


@pytest.mark.parametrize(
    ("dataset", "entry", "message"),
    [
        (era5(lon=(30.0,)), {}, "Download the map's area"),
        (era5(**NEAR), {"height": 80}, "Choose from 10, 100 m"),
        (era5(**NEAR), {"mean_speed": 5, "height": 10}, "Add `lon` and `lat`"),
        (era5(**NEAR), {"time_zone": "Europe/Berlin"}, "Drop `time_zone`"),
        (newa().drop_vars("WD"), {}, "no direction"),
    ],
)
def test_entries_that_cannot_serve(keys, dataset, entry, message):
    with pytest.raises(InputError, match=message):
        placed(keys(dataset, **entry))


def test_horns_rev_returns_the_mean_of_era5(data, raster):
    path = data / "reanalysis/era5/horns_rev_2006-2008.nc"
    source = xr.load_dataset(path)
    means = np.hypot(source["u100"], source["v100"]).mean("time")
    centre = convert(7.875, 55.625, LONLAT, parse_crs("EPSG:32632"))
    terrain = raster(np.zeros((32, 20)), 1000.0, centre)
    wind_map = gridwind.run(
        {"terrain": terrain, "roughness": 0, "heights": [100], "stations": [{"path": path}]}
    )
    for point in means.stack(point=["longitude", "latitude"]):
        x, y = convert(*point["point"].item(), LONLAT, parse_crs("EPSG:32632"))
        found = wind_map["wspd"].sel(west_east=x, south_north=y, method="nearest").item()
        print(point["point"].item(), f"map {found:.3f}, ERA5 {point.item():.3f}")
        assert found == pytest.approx(point.item(), rel=0.03)
