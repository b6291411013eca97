import os

import pytest

from manual.tutorials import TUTORIALS, as_installed, differences, follow, in_this_process


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_gives_what_it_shows(page, tmp_path):
    """With GRIDWIND_INSTALLED=1 it runs the programs on the PATH, such as those of an installed wheel."""
    if "\ngridwind farm " in page.read_text("utf-8"):
        pytest.importorskip("py_wake")
    real, pictures = follow(
        page, tmp_path, as_installed if os.environ.get("GRIDWIND_INSTALLED") else in_this_process
    )
    assert differences(page.read_text("utf-8"), real) == [], "If the change is meant: make refresh-docs"
    assert pictures and all(picture.stat().st_size > 10_000 for picture in pictures)


def test_only_rounding_is_forgiven():
    assert not differences("Mean   6.33 m/s in 20 patches", "Mean 6.35 m/s in 21 patches")
    for real in ("Mean 6.45 m/s", "Mean 6.33 km/h", "Mean 6.33 m/s\nWarning", "Mean -6.33 m/s"):
        assert differences("Mean 6.33 m/s", real)
