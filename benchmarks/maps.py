"""Whole processes: Missoula against WindNinja, north-west Germany against Missoula, and the first demo."""

import os
import sys
import tempfile
from pathlib import Path

import gridwind
from benchmarks import windninja
from benchmarks.common import data_folder, measure_process

GRIDWIND = [sys.executable, "-m", "gridwind"]


def measure_map(project, repeats):
    """Time, memory and cells. The kernels are compiled; the output folder is new, so nothing is reused."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as out:
            runs.append(measure_process([*GRIDWIND, "run", project, "--out", out, "--no-report"]))
    (time, memory), plan = min(runs), gridwind.estimate(project)
    cells = plan["rows"] * plan["columns"]
    print(
        f"{project.parent.name}: {cells} cells in {plan['tiles']} tile(s), {time:.2f} s, "
        f"{memory:.0f} MiB (stated beforehand: {plan['memory'] * 1024:.0f})"
    )
    return time, cells


def main():
    data = data_folder()
    time, cells = measure_map(data / "missoula/project.yaml", 4)
    if windninja.PROGRAM:
        other = windninja.twelve_directions(data / "missoula/elevation.tif", os.cpu_count())
        print(f"WindNinja's twelve directions: {other:.1f} s: {other / time:.1f} times as long (target 10)")
    else:
        print(windninja.ABSENT)

    region_time, region_cells = measure_map(data / "germany/project.yaml", 2)
    print(
        f"Time per cell, germany over missoula: {region_time / region_cells / (time / cells):.2f} (at most 2)"
    )
    measure_map(data / "eifel/project.yaml", 2)

    with tempfile.TemporaryDirectory() as folder:
        demo, empty_cache = [*GRIDWIND, "demo", "--out"], str(Path(folder, "kernels"))
        first, second = (
            measure_process([*demo, Path(folder, out)], NUMBA_CACHE_DIR=empty_cache)[0] for out in "ab"
        )
    print(f"The demo: {first:.0f} s with compilation (at most 90), then {second:.1f} s")


if __name__ == "__main__":
    main()
