"""gridwind run"""

from pathlib import Path
from typing import Annotated

import typer

import gridwind
from gridwind.cli.projects import ProjectFile, Settings, print_summary


def command(
    project: ProjectFile,
    out: Annotated[Path, typer.Option(help="Folder for the results. A stopped run resumes in it.")] = Path(
        "results"
    ),
    settings: Settings = None,
    report: Annotated[bool, typer.Option(help="Write report.html.")] = True,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
) -> None:
    """Make the wind map of a project."""
    wind_map = gridwind.run(project, out, overrides=settings or (), report=report, scheduler=scheduler)
    print_summary(wind_map, out)
