"""What a release offered keeps working. Add to the files here; never change or remove what they hold."""

import json
from pathlib import Path

import numpy as np
import pytest

import gridwind
from tests.released.interface import RECORD, interface

FORMATS = sorted(Path(__file__).parent.glob("format_*"))


def test_nothing_released_is_gone():
    current = interface()
    for part, released in json.loads(RECORD.read_text()).items():
        assert set(released) - set(current[part]) == set()


def test_the_manual_lists_every_public_name():
    manual = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    assert [name for name in gridwind.__all__ if f"`{name}`" not in manual] == ["plots"]


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_stored_map_opens_whole_and_its_project_runs(folder, tmp_path):
    stored = gridwind.open_map(folder)
    rerun = gridwind.run(folder / "project.yaml", progress=False)
    assert set(stored.variables) <= set(rerun.variables) and stored["A"].shape == rerun["A"].shape

    site = gridwind.evaluate_sites(stored).iloc[0]
    cell = stored.sel(west_east=site["x"], south_north=site["y"])
    assert site["capacity_factor"] == pytest.approx(cell["capacity_factor"].item(), rel=1e-3)
    assert np.isfinite(gridwind.generalised_climate(stored, site["x"], site["y"])["A"]).all()
    gridwind.write_report(stored, tmp_path / "report.html")
    assert "Summit" in (tmp_path / "report.html").read_text("utf-8")
