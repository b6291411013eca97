import re

import numpy as np
import pytest
import rasterio
from pyproj import Transformer

import gridwind

expect = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the extra `test`").expect


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def go_to(page, menu):
    page.get_by_role("navigation").get_by_role("link", name=menu).click()


def figure(page, label):
    text = page.locator("#point .figures div", has_text=label).locator("dd").inner_text()
    return float(re.sub(r"[^\d.]", "", text))


def add_file(within, label, path):
    page = getattr(within, "page", within)
    with page.expect_file_chooser() as chooser:
        press(within, f"Add a file: {label}")
    chooser.value.set_files(path)


def test_demo_from_a_new_height_to_the_yield_and_a_geotiff(visit, folder):
    page = visit(folder)
    page.get_by_label("Heights above ground").fill("10, 120")
    page.get_by_label("Hub height").fill("120")
    go_to(page, "Calculate")
    press(page, "Run everything")
    expect(page.locator("#job-state")).to_have_text("Finished")
    page.get_by_role("link", name="See the results").click()
    expect(page.get_by_label("Height", exact=True)).to_have_value("120")
    expect(page.locator("#result-map .ramp")).to_be_visible()

    # Off centre, so that a mirrored axis would show. The map fills the canvas's height, less a margin.
    canvas = page.locator("#result-map canvas")
    width, height = canvas.evaluate("canvas => [canvas.clientWidth, canvas.clientHeight]")
    canvas.click(position={"x": width / 2 + 90, "y": height / 2 - 140})
    expect(page.get_by_text("Gross yield at a hub height of 120 m")).to_be_visible()
    expect(page.get_by_role("img", name="Wind rose")).to_be_visible()
    expect(page.get_by_role("img", name="Distribution of speeds")).to_be_visible()
    place = page.locator("#point tr", has_text="Easting").inner_text().replace("\u202f", "")
    x, y = map(float, re.findall(r"\d+", place))

    with page.expect_download() as download:
        page.get_by_role("link", name="Download GeoTIFF").click()
    assert download.value.suggested_filename == "wspd_120m.tif"
    with gridwind.open_map(folder / "results") as wind_map, rasterio.open(download.value.path()) as raster:
        np.testing.assert_array_equal(raster.read(1)[::-1], wind_map["wspd"].sel(height=120))
        west, south, east, north = raster.bounds
        pixel = 1.03 * (north - south) / height
        expected = ((west + east) / 2 + 90 * pixel, (south + north) / 2 + 140 * pixel)
        assert (x, y) == pytest.approx(expected, abs=2 * pixel)
        mapped = float(wind_map["aep"].interp(west_east=x, south_north=y))
    assert figure(page, "Annual yield") == pytest.approx(mapped, rel=0.005)

    with page.expect_popup() as popup:
        page.get_by_role("link", name="Open the report").click()
    expect(popup.value.get_by_role("heading", level=1)).to_contain_text("Jacksboro")

    page.get_by_label("Layer").select_option(label="Annual yield")
    expect(page.locator("#result-map .legend")).to_contain_text("MWh/year")
    with page.expect_response(re.compile("/api/layer.*west=")) as detail:
        for _ in range(3):
            canvas.press("+")
    assert detail.value.ok
    clicked = page.locator("#point h2").inner_text()
    canvas.press("ArrowLeft")
    canvas.press("Enter")
    expect(page.locator("#point h2")).not_to_have_text(clicked)
    press(page, "Add as a site")
    expect(page.locator("#sites tr", has_text="Site 3")).to_contain_text(f"{figure(page, 'Mean speed'):.2f}")


def test_cancel_leaves_no_map_and_the_page_answers_meanwhile(visit, folder):
    page = visit(folder)
    page.get_by_label("Cell size").fill("40")
    go_to(page, "Calculate")
    press(page, "Run everything")
    expect(page.locator("#tasks")).to_contain_text("Reading the ground")
    go_to(page, "Results")
    expect(page.get_by_text("No map yet")).to_be_visible()
    go_to(page, "Calculate")
    (folder / "results").mkdir(exist_ok=True)
    (folder / "results" / ".0123456789ab.partial.nc").write_bytes(b"as if cut short")
    press(page, "Cancel")
    expect(page.locator("#job-state")).to_have_text("Cancelled")
    expect(page.get_by_role("button", name="Run everything")).to_be_enabled()
    assert {path.name for path in (folder / "results").iterdir()} <= {"cache"}
    assert not list(folder.rglob("*.partial*"))


def test_bad_input_shows_beside_its_field_and_is_not_saved(visit, folder):
    before = (folder / "project.yaml").read_bytes()
    (bad := folder.parent / "elsewhere" / "holiday.tif").write_text("not a raster")
    page = visit(folder)
    terrain = page.get_by_label("Elevation model", exact=True)
    add_file(page, "Elevation model", bad)
    expect(terrain).to_have_accessible_description(re.compile(r"holiday\.tif: "))
    expect(terrain).to_have_attribute("aria-invalid", "true")
    press(page, "Save")
    expect(terrain).to_be_focused()
    assert (folder / "project.yaml").read_bytes() == before

    terrain.select_option(label="elevation.tif")
    height = page.get_by_role("group", name="Station 2").get_by_label("Sensor height")
    height.fill("ten")
    expect(height).to_have_accessible_description(re.compile("Should be a number"))
    expect(terrain).not_to_have_attribute("aria-invalid", "true")
    go_to(page, "Calculate")
    press(page, "Show the field")
    expect(height).to_be_focused()
    height.fill("10,5")
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved.")
    assert gridwind.load_project(folder).stations[1].height == 10.5


def test_a_new_project_from_files_elsewhere(visit, folder):
    empty, name = folder.parent / "elsewhere", "<img src=x onerror=alert(1)> & Söhne"
    speeds = 6 * np.random.default_rng(1).weibull(2, 500)
    lines = [f"{speed:.2f},{2 * speed:.2f},{row * 37 % 360}" for row, speed in enumerate(speeds)]
    (folder / "mast.csv").write_text("\n".join(["speed A,speed B,direction", *lines]))
    page = visit(empty)
    press(page, "Start a project")
    page.get_by_label("Name of the new project").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator("#title")).to_have_text(name)
    add_file(page, "Elevation model", folder / "elevation.tif")
    expect(page.locator("#terrain-map .ramp")).to_be_visible()

    canvas = page.locator("#terrain-map canvas")
    box = canvas.bounding_box()
    press(page, "Select area")
    page.mouse.move(box["x"] + box["width"] / 2 - 100, box["y"] + box["height"] / 2 - 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2 + 100, box["y"] + box["height"] / 2 + 50, steps=3)
    page.mouse.up()

    press(page, "Add a station")
    station = page.get_by_role("group", name="Station 1")
    add_file(station, "Wind data", folder / "mast.csv")
    speed = station.get_by_label("Speed column")
    expect(speed).to_have_accessible_description(re.compile("several columns could be the speed"))
    speed.select_option(label="speed A")
    station.get_by_label("Sensor height").fill("10")
    press(station, "Place on map")
    canvas.click()
    expect(station).to_contain_text(re.compile(r"Mean wind: 5\.\d\d m/s at 10 m"))
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved.")

    project = gridwind.load_project(empty)
    assert (project.name, project.stations[0].columns.speed) == (name, "speed A")
    west, south, east, north = project.grid.bounds
    assert (east - west) / (north - south) == pytest.approx(2, rel=0.05)
    to_grid = Transformer.from_crs(4326, project.grid.crs, always_xy=True)
    placed = to_grid.transform(project.stations[0].lon, project.stations[0].lat)
    assert placed == pytest.approx(((west + east) / 2, (south + north) / 2), abs=200)
    unlabelled = "all => all.filter(one => !one.labels.length).length"
    assert page.locator("input:not([type=file]), select").evaluate_all(unlabelled) == 0


def test_the_flow_model_is_chosen_and_saved(visit, folder):
    page = visit(folder)
    page.locator("details", has_text="Flow model").locator("summary").click()
    page.get_by_label("Flow model").select_option(label="Momentum where steep (slow)")
    press(page, "Save")
    expect(page.locator("#saved")).to_have_text("Saved.")
    assert gridwind.load_project(folder).model.flow == "momentum_where_steep"
