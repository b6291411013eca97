"""gridwind crosscheck"""

from typing import Annotated

import typer

import gridwind
from gridwind.cli.output import print_json, print_table
from gridwind.cli.projects import ProjectFile, Settings


def command(
    project: ProjectFile,
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Predict each station from the others, and list the errors."""
    table = gridwind.crosscheck(project, overrides=settings or ())
    if as_json:
        print_json(table)
        return
    shown = {
        "measured [m/s]": table["measured_speed"],
        "predicted [m/s]": table["predicted_speed"],
        "error [%]": 100 * table["speed_error"],
        "power density error [%]": 100 * table["power_density_error"],
        "nearest [km]": table["distance"] / 1000,
        "extrapolated": table["extrapolated"],
    }
    print_table(table.assign(**shown)[list(shown)], decimals=2)
    speed, power = (table[f"{name}_error"].abs().mean() for name in ("speed", "power_density"))
    print(f"Mean absolute error: {speed:.1%} in speed, {power:.1%} in power density")
