"""gridwind init"""

from pathlib import Path
from typing import Annotated

import typer

import gridwind


def command(
    bounds: Annotated[
        tuple[float, float, float, float] | None,
        typer.Option(metavar="W S E N", help="West, south, east and north edge, in degrees."),
    ] = None,
    center: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LAT LON", help="The middle of the map, in degrees.")
    ] = None,
    size: Annotated[
        float | None, typer.Option(metavar="KM", help="The side of the map around --center; by default 20.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder of the new project.")] = Path(),
) -> None:
    """Download terrain, land cover and stations for an area, and write a project."""
    path = gridwind.init_project(out, bounds=bounds, center=center, size=size)
    print(f'Wrote {path}. Read it, then:  gridwind run "{path}" --out "{path.parent / "results"}"')
