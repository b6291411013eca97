import os
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pytest
from hypothesis import settings

from gridwind.cli import main

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real terrain and measurements."""
    folder = Path(os.environ.get("GRIDWIND_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(f"needs the real data: GRIDWIND_DATA names no folder ({folder})")
    return folder.resolve()


@pytest.fixture
def cli(capsys):
    """Run a gridwind command in this process, and give its status, out and err."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=out, err=err)

    return run
