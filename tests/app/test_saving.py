import pytest

import gridwind

TYPED = """\
# Our project.
terrain: elevation.tif  # from the survey
roughness: {path: cover.tif, classes: {1: 0.03, 20: {roughness: 1.0, displacement: 7}}}
grid: 200
heights: [10, 100]  # m
stations:
  - name: 00722
    path: catalog:mast
    period: [2010-01-01, 2019-12-31]
    obstacles: [{direction: 90, distance: 50, height: 8, width: 20}]
  - name: no  # to be replaced
    path: ..\\data\\mast.csv
    time_zone: +5:30
turbine: ../curves/one.wtg
model: {flow: plain}
"""


@pytest.fixture
def path(folder):
    (folder / "project.yaml").write_text(TYPED)
    return folder / "project.yaml"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_only_the_changed_line_changes(api, path, line_end):
    path.write_text(TYPED, newline=line_end)
    answer = api.save(lambda keys: keys["heights"].__setitem__(1, 140))
    assert answer.json["backup"] is None
    assert path.read_bytes() == TYPED.replace("100]", "140]").replace("\n", line_end).encode()


def test_short_forms_grow_and_codes_stay_numbers(api, path):
    def change(keys):
        keys["terrain"]["fill"] = 0
        keys["grid"]["bounds"] = [1, 2, 3, 4]
        keys["turbine"]["hub_height"] = 99
        keys["roughness"]["fill"] = 0
        keys["stations"][0]["height"] = 12
        keys["sites"] = [{"name": "1e3", "x": 1, "y": 2}, {"name": "a: #b", "x": 1e-7, "y": 2}]

    before = gridwind.read_project_keys(path)
    api.save(change)
    assert gridwind.read_project_keys(path) == before | {
        "terrain": {"path": "elevation.tif", "fill": 0},
        "grid": {"resolution": 200, "bounds": [1, 2, 3, 4]},
        "turbine": {"power_curve": "../curves/one.wtg", "hub_height": 99},
        "roughness": before["roughness"] | {"fill": 0},
        "stations": [before["stations"][0] | {"height": 12}, before["stations"][1]],
        "sites": [{"name": "1e3", "x": 1, "y": 2}, {"name": "a: #b", "x": 1e-7, "y": 2}],
    }
    assert "# from the survey" in path.read_text()


def test_a_lost_comment_leaves_a_backup(api, path):
    answer = api.save(lambda keys: keys["stations"].pop())
    assert (path.parent / answer.json["backup"]).read_text() == TYPED
    assert len(gridwind.read_project_keys(path)["stations"]) == 1
    assert "# Our project." in path.read_text()


def test_changing_one_use_of_an_anchor_leaves_the_other(api, path):
    path.write_text("stations:\n  - {columns: &same {speed: a}}\n  - {columns: *same}\n")
    api.save(lambda keys: keys["stations"][0]["columns"].update(speed="b"))
    assert [one["columns"]["speed"] for one in gridwind.read_project_keys(path)["stations"]] == ["b", "a"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_lose_nothing(api, path, encoding):
    path.write_text("name: Höhe\n# grün\nheights: 10\n", encoding)
    backup = api.save(lambda keys: keys.update(heights=[20])).json["backup"]
    assert gridwind.read_project_keys(path) == {"name": "Höhe", "heights": [20]}
    assert "# grün" in ((path.parent / backup).read_text(encoding) if backup else path.read_text("utf-8"))


def test_a_doubtful_encoding_warns_and_an_empty_file_opens(api, path):
    path.write_text("name: Гора\n", "cp1251")
    assert "not UTF-8" in api.call("GET", "project").json["warnings"][0]
    path.write_text("")
    api.save(lambda keys: keys.update(heights=[20]))
    assert path.read_text() == "heights: [20]\n"


def test_a_change_made_elsewhere_is_not_overwritten(api, path):
    def change(keys):
        keys["heights"] = [50]
        path.write_text(TYPED + "sectors: 16\n")

    assert api.save(change).status_code == 409
    assert path.read_text().endswith("sectors: 16\n")


def test_new_projects_get_folders_of_their_own(api, client, folder):
    made = [api.call("POST", "folder", {"name": "../North: 1"}).json["project"] for _ in range(2)]
    assert made == ["_North_ 1/project.yaml", "_North_ 1-2/project.yaml"]
    made.append(api.call("POST", "folder", demo=1).json["project"])
    assert set(client.get("/api/folder").json["projects"]) == {"project.yaml", *made}
    opened = api.call("GET", "project", project=made[0]).json
    assert opened["keys"]["name"] == "../North: 1"
    assert "../elevation.tif" in opened["files"]["ground"]


def test_an_upload_replaces_nothing(api, folder):
    names = [api.call("POST", "upload", data=data, name="a.csv").json["name"] for data in (b"1", b"2", b"1")]
    assert names == ["a.csv", "a-2.csv", "a.csv"]
    assert (folder / "a.csv").read_bytes() == b"1"
    assert not list(folder.glob(".*"))


def test_a_read_only_folder_says_so(api, client, monkeypatch):
    monkeypatch.setattr("gridwind.app.folder.os.access", lambda *_: False)  # File modes do not bind root.
    assert "read-only" in client.get("/api/folder").json["read_only"]
    for answer in (
        api.save(lambda keys: keys.update(heights=[50])),
        api.call("POST", "run", {"step": "all"}),
        api.call("POST", "upload", data=b"1", name="a.csv"),
        api.call("POST", "folder", {"name": "new"}),
    ):
        assert answer.status_code == 422
        assert "read-only" in answer.json["message"]
