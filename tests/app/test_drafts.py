import math

import pytest
import rasterio
from pyproj import Transformer

import gridwind


def test_the_preview_needs_only_the_terrain_and_shows_all_of_it(folder):
    grid = {"crs": "EPSG:32617", "bounds": [200000, 4050000, 203000, 4052000], "resolution": 100}
    preview = gridwind.preview_terrain({"terrain": "elevation.tif", "grid": grid}, folder=folder)
    assert preview.attrs["map_bounds"] == grid["bounds"]
    with rasterio.open(folder / "elevation.tif") as raster:
        assert float(preview["site_elev"].mean()) == pytest.approx(raster.read().mean(), rel=0.01)

    faulty = gridwind.preview_terrain(
        {"terrain": "elevation.tif", "grid": grid | {"levels": 0}}, folder=folder
    )
    assert "map_bounds" not in faulty.attrs
    assert faulty["crs"].attrs["crs_wkt"] == preview["crs"].attrs["crs_wkt"]


def test_the_check_gives_each_stations_place_and_mean(folder):
    table = {"frequency": [1], "A": 6, "k": 2}
    (station,) = gridwind.check_project(
        gridwind.load_project(
            folder, {"stations": {"lon": -84.2, "lat": 36.6, "height": 10, "climate": table}}
        )
    ).itertuples()
    place = Transformer.from_crs(4326, 32616, always_xy=True).transform(-84.2, 36.6)
    assert (station.x, station.y) == pytest.approx(place)
    assert station.mean_speed == pytest.approx(6 * math.gamma(1.5))


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"terrain": "junk.tif"}, "terrain"),
        ({"roughness": "junk.tif"}, "roughness"),
        ({"roughness": "elevation.tif"}, "roughness.classes"),
        ({"grid": {"bounds": [0, 0, 1, 1]}}, "grid.bounds"),
        ({"turbine": {"power_curve": "junk.tif"}}, "turbine.power_curve"),
        ({"stations": [{"path": "junk.tif"}]}, "stations.0.path"),
        ({"stations": [{"path": "mast.csv", "height": 10}]}, "stations.0.lon"),
        ({"stations": [{"path": "mast.csv", "lon": 36.6, "lat": -84.2, "height": 10}]}, "stations.0.lon"),
        ({"stations": [{"path": "mast.csv", "lon": -84.2, "lat": 36.6}]}, "stations.0.height"),
    ],
)
def test_each_fault_finds_its_field(api, folder, change, field):
    (folder / "junk.tif").write_text("nothing")
    rows = [f"{1 + row % 9},{row * 37 % 360}" for row in range(200)]
    (folder / "mast.csv").write_text("\n".join(["speed,direction", *rows]))
    answer = api.call("POST", "check", {"keys": api.call("GET", "project").json["keys"] | change})
    assert (answer.status_code, answer.json["field"]) == (422, field)
    assert str(folder) not in answer.json["message"]
