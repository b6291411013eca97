"""What the commands that take a project share."""

from pathlib import Path
from typing import Annotated, Any

import typer

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT.yaml", help="The project file.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Change a key of the project, such as grid.resolution=200."
    ),
]


def print_summary(wind_map: Any, out: Path) -> None:
    for index, height in enumerate(wind_map["height"].values):
        speed = wind_map["wspd"][index].load()
        low, mean, high = float(speed.min()), float(speed.mean()), float(speed.max())
        print(f"Mean wind at {height:g} m: {mean:.2f} m/s, from {low:.2f} to {high:.2f}")
    report = out / "report.html"
    print(f"The results are in {out}." + (f" Open {report} in a browser." if report.exists() else ""))
