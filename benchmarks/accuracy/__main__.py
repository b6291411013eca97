"""Print the accuracy tables and draw model against measurement."""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from benchmarks.accuracy import coast, hills, parque
from benchmarks.common import data_folder


def show(title, table, digits=3):
    print(f"\n{title}\n{table.to_string(float_format=lambda value: f'{value:.{digits}f}')}")


def draw_hills(results, path):
    figure, axes = plt.subplots(1, 3, figsize=(11, 4), layout="constrained")
    for ax, (name, rows) in zip(axes, results.items(), strict=True):
        ax.axline((0, 0), slope=1, color="0.6", linewidth=0.8)
        for column, label, style in (
            ("windninja", "WindNinja", {"marker": "x", "color": "0.55", "linewidths": 0.9}),
            ("model", "gridwind", {"color": "tab:blue"}),
        ):
            ax.scatter(
                rows["speedup"], rows[column], 16, label=f"{label}: {hills.error(rows, column):.3f}", **style
            )
        ax.set(title=name, xlabel="Measured speed-up", xlim=(-1, 1.4), ylim=(-1, 1.4), aspect="equal")
        ax.legend(title="Mean absolute error", loc="upper left", frameon=False)
    axes[0].set_ylabel("Modelled speed-up")
    figure.savefig(path, dpi=100)


def draw_coast(sectors, path):
    figure, ax = plt.subplots(figsize=(8, 3.8), layout="constrained")
    for height, colour in ((100, "tab:red"), (40, "0.4"), (10, "tab:blue")):
        ax.plot(sectors["measured", height], "o", color=colour, label=f"{height} m, measured")
        ax.plot(sectors["model", height], color=colour, label=f"{height} m, gridwind")
    ax.set(title="Høvsøre, from the climate at 40 m", xlabel="Sector [°]", ylabel="Mean speed [m/s]")
    ax.set_xticks(sectors.index)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figures", type=Path, default=Path("build"), help="folder for the figures")
    parser.add_argument("--refit", action="store_true", help="also fit on two hills and score on the third")
    arguments, data = parser.parse_args(), data_folder()
    arguments.figures.mkdir(parents=True, exist_ok=True)

    results, table = {}, {}
    for hill in hills.HILLS:
        rows = results[hill.name] = hills.modelled(hill, data)
        table[hill.name] = {
            "gridwind": hills.error(rows),
            "target": hill.target * hills.error(rows, "windninja"),
            "WindNinja": hills.error(rows, "windninja"),
            "ratio": hills.error(rows) / hills.error(rows, "windninja"),
            "half cells": hills.error(hills.modelled(hill, data, resolution=hill.resolution / 2)),
            "at 4 m/s": hills.error(hills.modelled(hill, data, speed=4)),
            "plain": hills.error(hills.modelled(hill, data, model="plain")),
            "no hill": rows["speedup"].abs().mean(),
        }
    show("Mean absolute error of the speed-up", pd.DataFrame(table).T)
    draw_hills(results, arguments.figures / "accuracy_hills.png")
    if arguments.refit:
        show("Fitted on the other two (steepness limit, wake deficit, wake slope)", hills.leave_one_out(data))

    totals, sectors = coast.compare(data)
    show("Høvsøre (targets: 100 m within 3 %, 10 m within 6 %)", totals, 2)
    show(
        "Høvsøre, error of each sector's mean speed [%]",
        100 * (sectors["model"] / sectors["measured"] - 1).T,
        0,
    )
    draw_coast(sectors, arguments.figures / "accuracy_coast.png")
    show(
        "Parque Ficticio against WAsP (targets: nearer than plain at 30 m, 0.05 at 200 m)",
        parque.compare(data),
    )
    print(f"\nThe figures are in {arguments.figures}.")


main()
