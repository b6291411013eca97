"""gridwind demo"""

from pathlib import Path
from typing import Annotated

import typer

import gridwind
from gridwind.cli.projects import print_summary


def command(
    out: Annotated[Path, typer.Option(help="Folder for the project and its results.")] = Path(
        "gridwind-demo"
    ),
) -> None:
    """Write a small project and run it, offline. Its terrain is real; its stations are illustrative."""
    print_summary(gridwind.demo(out), out)
