import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from PIL import Image
from scipy.stats import weibull_min

import gridwind
from gridwind import plots
from gridwind.plots import cartography
from gridwind.terrain.projection import LONLAT, convert
from tests.synthetic_map import (
    FREQUENCY,
    GRID,
    SECTOR_SCALES,
    SUMMIT,
    scale,
    station,
    synthetic_field,
    synthetic_map,
)

MAP = synthetic_map()
CLIMATE = gridwind.climate_at(MAP, *SUMMIT, 100)


@pytest.fixture
def ax():
    return Figure().add_subplot()


def brightness(ax, x, y):
    """Of the saved figure at a place on the map."""
    picture = io.BytesIO()
    ax.figure.savefig(picture, format="png", dpi=ax.figure.dpi)
    column, row = ax.transData.transform((x, y))
    return np.asarray(Image.open(picture).convert("L"))[::-1][int(row), int(column)]


def test_a_map_shows_the_summit_where_it_is_with_light_from_the_north_west(ax):
    assert plots.wind_map(MAP, height=100, isolines=False, ax=ax) is ax
    x, y = SUMMIT
    assert brightness(ax, x, y) > brightness(ax, x - 250, y + 250) > brightness(ax, x + 250, y - 250)
    assert ax.get_title() == "Mean wind speed at 100 m"


def test_scale_bar_has_the_length_it_states(ax):
    [bar] = plots.wind_map(MAP, ax=ax).artists
    assert (bar.txt_label.get_text(), bar.size_bar.get_children()[0].get_width()) == ("1 km", 1000)


def test_north_arrow_points_along_the_meridian(ax):
    [arrow] = [text for text in plots.wind_map(MAP, ax=ax).texts if text.get_text() == "↑"]
    lon, lat = GRID.lonlat(*GRID.centre)
    north = np.subtract(convert(lon, lat + 0.01, LONLAT, GRID.crs), GRID.centre)
    assert (arrow.get_rotation() + 90) % 360 == pytest.approx(
        np.degrees(np.arctan2(north[1], north[0])), abs=0.01
    )


def test_hatching_covers_the_steep_summit_alone(ax):
    [outline] = plots.wind_map(MAP, "rix", hatch_steep=True, isolines=False, ax=ax).collections[0].get_paths()
    assert list(outline.contains_points([SUMMIT, (304_550, 5_601_250)])) == [True, False]


def test_every_variable_can_be_drawn_also_when_uniform():
    for variable in MAP.data_vars:
        [image, _] = plots.wind_map(MAP, variable, sector=90, ax=Figure().add_subplot()).images
        assert image.norm.vmin <= np.ma.median(image.get_array()) <= image.norm.vmax


def test_a_large_map_is_averaged_in_bands(monkeypatch):
    monkeypatch.setattr(cartography, "_MOST_PIXELS", 20)
    monkeypatch.setattr(cartography, "_BAND_CELLS", 400)
    values, grid = cartography.overview(MAP["site_elev"], GRID)
    assert (grid.shape, grid.resolution) == ((14, 20), 300)
    assert values[7, 6] == pytest.approx(float(MAP["site_elev"][21:24, 18:21].mean()))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"variable": "speed"}, "Use one of"), ({"height": 70}, "50, 100, 150"), ({"variable": "A"}, "sectors")],
)
def test_a_missing_layer_is_an_input_error(ax, arguments, cause):
    with pytest.raises(gridwind.InputError, match=cause):
        plots.wind_map(MAP, ax=ax, **arguments)


def test_roses_run_clockwise_from_north_and_sum_to_one(ax):
    rose = plots.wind_rose(CLIMATE, ax=ax)
    np.testing.assert_allclose(np.sum([bars.datavalues for bars in rose.containers], axis=0), FREQUENCY, 1e-6)
    centre, east = rose.transData.transform([(0, 0), (np.pi / 2, 0.1)])
    assert east[0] > centre[0] and east[1] == pytest.approx(centre[1])
    energy = FREQUENCY * SECTOR_SCALES**3
    shown = plots.energy_rose(CLIMATE).containers[0].datavalues
    pyplot.close()
    np.testing.assert_allclose(shown, energy / energy.sum(), 1e-5)


def test_histogram_of_a_series_lies_on_its_weibull_curve(ax):
    speeds = weibull_min(2.2, scale=7).ppf(np.linspace(0, 1, 5000, endpoint=False))
    plots.speed_histogram(pd.DataFrame({"speed": speeds, "direction": np.arange(5000) * 37 % 360}), ax=ax)
    bars, (x, curve) = ax.containers[0].datavalues, ax.lines[0].get_data()
    np.testing.assert_allclose(bars, np.histogram(speeds, np.arange(bars.size + 1))[0] / 5000, atol=1e-3)
    np.testing.assert_allclose(curve, weibull_min(2.2, scale=7).pdf(x), atol=2e-3)


def test_profile_shows_the_maps_mean_speeds(ax):
    plots.vertical_profile(gridwind.climate_at(MAP, *SUMMIT, [150, 50, 100]), ax=ax)
    speeds = MAP["wspd"].sel(west_east=SUMMIT[0], south_north=SUMMIT[1])
    np.testing.assert_allclose(ax.lines[1].get_data(), [speeds, [50, 100, 150]], 1e-6)


def test_streamlines_show_the_wind_at_the_height_asked_for(ax):
    plots.streamlines(synthetic_field(), height=30, ax=ax)
    np.testing.assert_allclose(ax.images[0].get_array(), scale(GRID.x, GRID.y[:, None], 30))
    assert all(np.ptp(line[:, 1]) < 1 for line in ax.collections[0].get_segments())


def test_section_crosses_the_summit_and_no_streamline_enters_the_ground(ax):
    _, lines, ground = plots.vertical_section(synthetic_field(), ax=ax).collections
    assert ground.get_paths()[0].vertices[:, 1].max() == pytest.approx(300, abs=1)
    assert not ground.get_paths()[0].contains_points(np.vstack(lines.get_segments())).any()


def test_triangulation_includes_repeated_stations(ax):
    coast = station("Coast", 290e3, 5_610e3, points=[[320e3, 5_612e3]])
    plots.triangulation(synthetic_map(stations=[coast, station("Inland", 303e3, 5_590e3)]), ax=ax)
    assert {tuple(corner) for corner in ax.patches[1].get_xy()} == {
        (290e3, 5_610e3),
        (320e3, 5_612e3),
        (303e3, 5_590e3),
    }


def test_saving_checks_the_format(ax, tmp_path):
    plots.save_figure(ax, tmp_path / "figure.pdf")
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(gridwind.InputError, match="png"):
        plots.save_figure(ax, tmp_path / "figure.docx")


def test_the_dates_of_a_turbines_records_do_not_overlap():
    times = pd.date_range("2021-01-01", periods=375, freq="D", tz="UTC")
    axes = plots.turbine_states(
        pd.DataFrame({"power": 100.0, "state": "valid"}, times), ax=Figure((4, 3)).gca()
    )
    axes.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) > 3 and not any(left.overlaps(right) for left, right in pairwise(boxes))
