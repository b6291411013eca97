"""gridwind app"""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

import gridwind

_NEEDED = ("flask", "waitress", "ruamel")


def command(
    place: Annotated[
        Path, typer.Argument(metavar="[FOLDER or PROJECT.yaml]", help="Where the projects and files are.")
    ] = Path(),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="Default: 8765, or a free one if that is taken.")
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open the app in the web browser.")] = True,
) -> None:
    """Set up a project, run it and explore its map in the web browser, on this computer only."""
    if missing := [name for name in _NEEDED if not find_spec(name)]:
        raise gridwind.InputError(
            f"The app needs {missing[0]}, which is not installed. Install gridwind with its extra `app`: "
            'in gridwind\'s folder, run  pip install ".[app]"'
        )
    from gridwind.app.server import serve

    serve(place, port=port, browser=browser)
