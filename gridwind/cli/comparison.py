"""Showing a comparison of height models, for masts and for turbines."""

from functools import partial
from typing import Any

import gridwind
from gridwind.cli.output import print_table


def comparison_panels(comparison: Any) -> list[Any]:
    """One figure for each route."""
    return [
        partial(gridwind.plots.height_errors, comparison, route=route)
        for route in comparison["route"].unique()
    ]


def print_comparison(comparison: Any) -> None:
    """The whole year's bias at each height, and each season's over all heights."""
    facts = comparison.attrs
    means = zip(facts["heights"], facts["mean_speeds"], strict=True)
    print("Mean speeds: " + ", ".join(f"{speed:.2f} m/s at {height:g} m" for height, speed in means))
    print(f"Exponent {facts['exponent']:.3f}, fitted roughness length {facts['fitted_roughness']:.3g} m")
    for start, rows in comparison[comparison["season"] == "all"].groupby("from_height"):
        print(f"\nModel minus measurement [m/s], from {start:g} m")
        table = rows.pivot_table("bias", "model", "to_height", sort=False).rename(columns="{:g} m".format)
        table["rmse"] = rows.groupby("model")["rmse"].mean()
        print_table(table.rename_axis(index=None, columns=None))
    print(
        "\nMean absolute bias [m/s] over all routes and heights"
        + ", each unseen by the fit" * facts["unseen_height"]
    )
    absolute = comparison.assign(bias=comparison["bias"].abs())
    print_table(
        absolute.pivot_table("bias", "model", "season", sort=False).rename_axis(index=None, columns=None)
    )
