"""A whole country: Germany at 100 m against the first release, a tenth of it, and five hundred stations.

Name parts to run only those: `python -m benchmarks.country whole stations`. With `--keep FOLDER`, Germany's
map stays there. `whole` takes some ten minutes on two cores, and 30 GB of disk.
"""

import argparse
import tempfile
from itertools import compress
from pathlib import Path

import numpy as np
import pandas as pd

import gridwind
from benchmarks.common import data_folder, first_release, measure_run
from gridwind.terrain.projection import LONLAT, convert, parse_crs


def cells_of(project, *overrides):
    plan = gridwind.estimate(project, overrides=overrides)
    return plan["rows"] * plan["columns"]


def whole(data, keep):
    project, earlier = data / "germany_network/project.yaml", data / "germany/project.yaml"
    with first_release() as release, tempfile.TemporaryDirectory() as scratch:
        measure_run(earlier, "grid.resolution=2000", **release)  # compiles
        before = measure_run(earlier, **release)[0] / cells_of(earlier)
        print(f"The first release on north-west Germany: {before * 1e6:.1f} µs a cell")

        measure_run(earlier, "grid.resolution=2000")
        out, cells = keep or Path(scratch), cells_of(project)
        if (out / "cache").exists():
            raise SystemExit(f"{out} holds a run, which would be taken up. Give a new folder.")
        time, memory = measure_run(project, out=out)
        stated = gridwind.estimate(project)
        print(
            f"Germany: {cells} cells in {stated['tiles']} tiles, {time:.0f} s, {time / cells * 1e6:.1f} µs a "
            f"cell: {time / cells / before:.2f} of the release's (at most 1)\n"
            f"Memory: {memory / 1024:.2f} GiB (under 3; stated beforehand: {stated['memory']:.2f})"
        )
        size = {
            name: sum(path.stat().st_size for path in out.glob(name))
            for name in ("*.nc", "geotiff/*", "cache/*")
        }
        with gridwind.open_map(out) as wind_map:
            mapped = int(wind_map["site_elev"].notnull().sum()) * wind_map.sizes["height"]
        print(
            f"NetCDF: {size['*.nc'] / mapped:.1f} bytes for each of {mapped} mapped cells and heights "
            "(under 60)\n"
            f"Disk [GB]: { {name: round(count / 1e9, 1) for name, count in size.items()} }"
        )

    west, south, east, north = gridwind.load_project(project).grid.bounds
    middle, half = np.array([west + east, south + north]) / 2, np.array([east - west, north - south]) / 2
    corners = np.round([middle - half / 10**0.5, middle + half / 10**0.5], -2)
    tenth = f"grid.bounds={corners.ravel().tolist()}"
    part_time, part_memory = measure_run(project, tenth)
    print(
        f"The middle tenth, with all the stations: {part_time:.0f} s, {part_time / time:.3f} of the time "
        f"(0.07 to 0.13), and {part_memory / memory:.2f} of the memory (at least 0.7)"
    )
    with tempfile.TemporaryDirectory() as folder:
        count = save_with_stations_within(project, corners, Path(folder, "project.yaml"))
        part_time = measure_run(Path(folder, "project.yaml"), tenth)[0]
    print(f"With only the {count} stations on it: {part_time:.0f} s, {part_time / time:.3f} of the time")


def save_with_stations_within(project, corners, path):
    keys = gridwind.load_project(project).model_dump(exclude_unset=True, by_alias=True)
    crs = parse_crs(keys["grid"]["crs"])
    places = np.array([convert(one["lon"], one["lat"], LONLAT, crs) for one in keys["stations"]])
    stations = list(compress(keys["stations"], ((places > corners[0]) & (places < corners[1])).all(axis=1)))
    gridwind.save_project(keys | {"stations": stations}, path)
    return len(stations)


def stations(data, _):
    """One station with a rose, and beside it illustrative mean speeds at random places on the map."""
    keys = gridwind.load_project(data / "germany/project.yaml").model_dump(exclude_unset=True, by_alias=True)
    west, south, east, north = keys["grid"]["bounds"]
    random = np.random.default_rng(0)
    x, y = random.uniform((west, south), (east, north), (500, 2)).T
    speeds = 4 + 2 * (y - south) / (north - south) + random.normal(0, 0.3, x.size)
    table = pd.DataFrame({"name": [f"illustrative {n}" for n in range(x.size)], "x": x, "y": y, "height": 10})
    rose = {"frequency": [5, 4, 5, 9, 8, 6, 7, 9, 12, 16, 12, 7], "A": [5.5] * 12, "k": 2}
    first = table.iloc[0].to_dict() | {"climate": rose}
    with tempfile.TemporaryDirectory() as folder:
        table.assign(mean_speed=speeds)[1:].to_csv(Path(folder, "stations.csv"), index=False)
        for name, more in (("one", []), ("many", [str(Path(folder, "stations.csv"))])):
            gridwind.save_project(keys | {"stations": [first, *more]}, Path(folder, f"{name}.yaml"))
        measure_run(Path(folder, "one.yaml"), "grid.resolution=2000")
        one, many = (measure_run(Path(folder, f"{name}.yaml"))[0] for name in ("one", "many"))
    print(
        f"1.5 million cells: {one:.1f} s with one station, {many:.1f} s with 500: {many / one:.2f} "
        "(at most 1.5)"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["whole", "stations"])
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    for part in arguments.parts:
        {"whole": whole, "stations": stations}[part](data_folder(), arguments.keep)
