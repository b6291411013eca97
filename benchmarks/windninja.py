"""Running WindNinja on the Missoula terrain, on the same 100 m grid with 20 levels, from local files only."""

import re
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

PROGRAM = shutil.which("WindNinja_cli")
ABSENT = "WindNinja_cli is not on the PATH, so there is no ratio against WindNinja."


def solver_time(terrain, direction, threads):
    """Run one direction, and give the time [s] that WindNinja reports for its solver."""
    with tempfile.TemporaryDirectory() as folder:
        options = {
            "num_threads": threads,
            "elevation_file": shutil.copy(terrain, folder),
            "time_zone": "America/Denver",
            "initialization_method": "domainAverageInitialization",
            "input_speed": 5,
            "input_speed_units": "mps",
            "input_direction": direction,
            "input_wind_height": 10,
            "units_input_wind_height": "m",
            "output_wind_height": 100,
            "units_output_wind_height": "m",
            "vegetation": "grass",
            "mesh_resolution": 100,
            "units_mesh_resolution": "m",
            "write_ascii_output": "true",
        }
        command = [PROGRAM, *(f"--{name}={value}" for name, value in options.items())]
        output = subprocess.run(command, capture_output=True, text=True, check=True, cwd=folder).stdout
    return float(re.search(r"Solver time was ([\d.]+)", output)[1])


def twelve_directions(terrain, cores):
    """Wall time [s], with one single-threaded process on each core: WindNinja's fastest way."""
    start = time.perf_counter()
    with ThreadPoolExecutor(cores) as pool:
        list(pool.map(lambda direction: solver_time(terrain, direction, 1), range(0, 360, 30)))
    return time.perf_counter() - start
