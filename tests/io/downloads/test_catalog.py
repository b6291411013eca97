import hashlib
import os
import zipfile

import pytest

from gridwind.errors import InputError, InputWarning
from gridwind.io.downloads import transfer as downloads
from gridwind.io.downloads.catalog import credit_for, load_catalog, resolve_entry
from gridwind.io.downloads.transfer import download
from tests.web_server import server as server

CURVE = b"speed,power\n3,0\n12,2000\n"


def catalog(folder, text):
    (folder / "data_catalog.yaml").write_text(text, encoding="utf-8")
    return folder


def test_built_in_entries_are_complete(tmp_path):
    entries = load_catalog(tmp_path)
    assert {"copernicus_dem", "esa_worldcover", "dwd_wind", "iea_3.4mw"} <= entries.keys()
    assert all(
        e.location.startswith("https://") and e.format and e.licence and e.credit for e in entries.values()
    )


def test_own_entries_add_and_override(tmp_path, server):
    (tmp_path / "curve.csv").write_bytes(CURVE)
    catalog(tmp_path, "mine: {location: curve.csv, credit: Müller}\niea_15mw: curve.csv\n")
    assert resolve_entry("mine", tmp_path) == tmp_path / "curve.csv"
    assert credit_for(tmp_path / "curve.csv") == "Müller"
    assert credit_for(tmp_path / "other.csv") is None
    assert resolve_entry("iea_15mw", tmp_path) == tmp_path / "curve.csv"


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("# nothing yet", "iea_3.4", "Did you mean 'iea_3.4mw'"),
        ("", "copernicus_dem", "gridwind init"),
        ("a:\n  locaton: x", "a", "line 2: a.locaton: unknown key"),
        ("a: {location: missing.csv}", "a", "does not exist"),
        ("a:", "a", "needs a location"),
        ("a: {location: 'file:///curve.csv'}", "a", "must be a path"),
        ("- a", "a", "should hold entries"),
        ("a: !!python/name:print ''", "a", "not allowed"),
    ],
)
def test_faults_are_named(tmp_path, server, text, name, message):
    with pytest.raises(InputError, match=message):
        resolve_entry(name, catalog(tmp_path, text))


def test_downloads_are_cached_checked_and_credited(tmp_path, server, capsys):
    server.files["/c.csv"] = CURVE
    entry = f"a: {{location: '{server.url}/c.csv', credit: Maker, sha256: '%s'}}"
    catalog(tmp_path, entry % hashlib.sha256(CURVE).hexdigest())
    path = resolve_entry("a", tmp_path)
    assert (path.read_bytes(), credit_for(path)) == (CURVE, "Maker")
    assert resolve_entry("a", tmp_path) == path and len(server.requests) == 1
    assert capsys.readouterr() == ("", "Downloaded c.csv (0.0 MB)\n")
    with pytest.raises(InputError, match="SHA-256 differs"):
        resolve_entry("a", catalog(tmp_path, entry % ("a" * 64)))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (503, "status 503"),
        (429, "status 429"),
        ("cut", "broke off"),
        ("hang up", "offline"),
        ("portal", "web page"),
    ],
)
def test_faults_are_retried_and_leave_nothing_behind(tmp_path, server, fault, message):
    server.files["/c.csv"] = CURVE
    server.faults["/c.csv"] = [fault] * 7
    with pytest.raises(InputError, match=message):
        download(f"{server.url}/c.csv")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
    assert download(f"{server.url}/c.csv").read_bytes() == CURVE


def test_refusals_and_huge_files_are_not_retried(server, monkeypatch):
    server.files["/c.csv"], server.faults["/c.csv"] = CURVE, [403]
    with pytest.raises(InputError, match="refuses with status 403"):
        download(f"{server.url}/c.csv")
    monkeypatch.setattr(downloads, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="above the limit"):
        download(f"{server.url}/c.csv")
    assert len(server.requests) == 2


def test_old_answers_are_renewed_or_serve_offline(server, monkeypatch):
    url = f"{server.url}/list.txt"
    server.files["/list.txt"] = b"old"
    os.utime(download(url), (0, 0))
    server.files["/list.txt"] = b"new"
    monkeypatch.setenv("GRIDWIND_OFFLINE", "1")
    with pytest.warns(InputWarning, match="earlier answer"):
        assert download(url, max_age=60).read_bytes() == b"old"
    with pytest.raises(InputError, match=r"not in the cache.*GRIDWIND_OFFLINE"):
        download(f"{server.url}/other.txt")
    assert len(server.requests) == 1
    monkeypatch.delenv("GRIDWIND_OFFLINE")
    assert download(url, max_age=60).read_bytes() == b"new"


def test_a_zip_member_stays_in_the_cache(tmp_path, server):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../../curve.csv", CURVE)
    path = resolve_entry("a", catalog(tmp_path, "a: {location: a.zip, member: ../../curve.csv}"))
    assert path.resolve().is_relative_to((tmp_path / "cache").resolve()) and path.read_bytes() == CURVE
    with pytest.raises(InputError, match=r"has no member b\.csv"):
        resolve_entry("a", catalog(tmp_path, "a: {location: a.zip, member: b.csv}"))
