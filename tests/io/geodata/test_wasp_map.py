import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from gridwind.errors import InputError
from gridwind.io.geodata.raster_sample import describe_raster
from gridwind.io.geodata.wasp_map import read_wasp_map
from gridwind.project.ground.surface import choose_grid, load_surface
from gridwind.project.schema.ground import GridSettings, Roughness, Terrain

HEADER = "+Test | UTM-Proj.-N.hemisph. Zone 32 (WGS 1984) |\n0.0 0.0 0.0 0.0\n1.0 0.0 1.0 0.0\n1.0 0.0\n"
MIDDLE = np.array([500_000.0, 5_600_000.0])


def line(attributes, points, per_row=3):
    rows = (np.ravel(points[start : start + per_row]).tolist() for start in range(0, len(points), per_row))
    return "".join(" ".join(map(str, row)) + "\n" for row in [[*attributes, len(points)], *rows])


def circle(radius):
    angle = np.linspace(0, 2 * np.pi, 91)
    return MIDDLE + radius * np.c_[np.cos(angle), np.sin(angle)]


def save(folder, text):
    (folder / "a.map").write_text(text)
    return folder / "a.map"


def test_a_conical_island_with_a_pointed_wood(tmp_path):
    wood = MIDDLE + np.array([[-500, -200], [900, 0], [-500, 200], [-500, -200]])
    text = HEADER + line([0.03, 0, 0], circle(2000)) + line([1.0, 0.03], wood)
    text += "".join(line([height], circle(2000 - 10 * height)) for height in range(20, 200, 20))
    path = save(tmp_path, text)
    grid = choose_grid(Terrain(path=path), GridSettings(resolution=25))
    surface = load_surface(Terrain(path=path), Roughness(path=path), grid, report_within=grid)
    assert (grid.crs.to_epsg(), grid.shape) == (32632, (160, 160))
    x, y = np.meshgrid(grid.x - MIDDLE[0], grid.y - MIDDLE[1])
    radius = np.hypot(x, y)
    np.testing.assert_allclose(surface.elevation, np.clip(200 - radius / 10, 0, 180), atol=1)
    depth = np.minimum(x + 500, (900 - x) / 7 - np.abs(y))  # into the wood
    expected = np.where(depth > 0, 1.0, np.where(radius < 2000, 0.03, 0.0002))
    clear = (np.abs(depth) > 25) & (np.abs(radius - 2000) > 25)
    np.testing.assert_allclose(surface.roughness[clear], expected[clear], rtol=1e-4)


def test_fixed_points_and_height_scale_are_applied(tmp_path):
    text = "digitised\n10 10 1000 2000\n11 10 1000 2100\n0.3048 100\n400 2\n10 10 10 12\n"
    (contour,) = read_wasp_map(save(tmp_path, text)).lines
    np.testing.assert_allclose(contour.points, [[1000, 2000], [800, 2000]])
    assert contour.elevation == pytest.approx(152.4)


coordinates = st.floats(-1e7, 1e7).map(lambda value: round(value, 2))
lines = st.tuples(
    st.lists(st.floats(0, 3).map(lambda value: round(value, 4)), max_size=3),
    st.lists(st.tuples(coordinates, coordinates), min_size=1, max_size=8),
)


@given(st.lists(lines, min_size=1, max_size=4), st.integers(1, 5), st.booleans())
def test_round_trip(tmp_path_factory, written, per_row, decimal_comma):
    text = HEADER + "".join(line(*parts, per_row) for parts in written)
    path = save(tmp_path_factory.mktemp("map"), text.replace(".", ",") if decimal_comma else text)
    for read, (attributes, points) in zip(read_wasp_map(path).lines, written, strict=True):
        np.testing.assert_array_equal(read.points, points)
        assert [*(read.roughness or ()), *([] if read.elevation is None else [read.elevation])] == attributes


SAMPLE = HEADER + line([0.03, 0, 5], circle(500).round(1)[:7])


@given(st.integers(0, SAMPLE.rindex(" ")))
def test_a_truncated_map_is_an_input_error(tmp_path_factory, length):
    text = SAMPLE[:length]
    with pytest.raises(InputError, match=r"a\.map"):
        read_wasp_map(save(tmp_path_factory.mktemp("map"), text))


@given(st.integers(len(HEADER), len(SAMPLE)), st.sampled_from(["x", "nan ", " 1 1 1 ", "\n7\n", "9e999"]))
def test_a_damaged_map_is_an_input_error(tmp_path_factory, place, damage):
    assume(place < len(SAMPLE) or not damage[0].isalpha())  # after the last line, a word is a note
    with pytest.raises(InputError, match=r"a\.map, line"):
        read_wasp_map(save(tmp_path_factory.mktemp("map"), SAMPLE[:place] + damage + SAMPLE[place:]))


def test_what_a_map_lacks_is_named(tmp_path):
    path = save(tmp_path, HEADER + line([0.03, 0], circle(500)))
    with pytest.raises(InputError, match="no height contours"):
        choose_grid(Terrain(path=path), GridSettings())
    path = save(tmp_path, SAMPLE.replace("UTM", ""))
    assert describe_raster(path)["crs"] is None
    with pytest.raises(InputError, match="names no coordinate system"):
        choose_grid(Terrain(path=path), GridSettings())


@pytest.mark.parametrize("name", ["parque_ficticio/Canela.map", "formats/Roughness.map"])
def test_agrees_with_windkit(data, name):
    windkit = pytest.importorskip("windkit")
    ours = read_wasp_map(data / name)
    theirs = windkit.read_roughness_map(data / name, crs=32719, polygons=False)
    assert [line.roughness for line in ours.roughness_lines] == list(
        zip(theirs.z0_left, theirs.z0_right, strict=True)
    )
    np.testing.assert_allclose(ours.roughness_lines[0].points, theirs.geometry.iloc[0].coords)
    if ours.contours:
        theirs = windkit.read_elevation_map(data / name)
        assert ours.crs == theirs.crs
        for contour, elevation, geometry in zip(ours.contours, theirs.elev, theirs.geometry, strict=True):
            assert contour.elevation == elevation
            np.testing.assert_allclose(contour.points, geometry.coords)


def test_canela_agrees_with_the_rasters_gridded_from_it(data):
    folder = data / "parque_ficticio"
    rasters = Terrain(path=folder / "elevation.tif"), Roughness(path=folder / "roughness.tif")
    grid = choose_grid(rasters[0], GridSettings(resolution=100))
    ours = load_surface(Terrain(path=folder / "Canela.map"), Roughness(path=folder / "Canela.map"), grid)
    reference = load_surface(*rasters, grid)
    error = np.sqrt(np.mean((ours.elevation - reference.elevation) ** 2))
    same = np.isclose(ours.roughness, reference.roughness, rtol=0.01).mean()
    print(f"RMS {error:.2f} m, same roughness in {100 * same:.1f} %")
    assert error < 0.5 and same > 0.99
