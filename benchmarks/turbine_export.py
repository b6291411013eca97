"""Peak memory and time of one turbine's wind from an export, and from one ten times as large.

The illustrative exports hold a year of ten-minute records, and differ in their number of turbines.

    python -m benchmarks.turbine_export [MEGABYTES]    # of the smaller export; default 200
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import measure_process

SPEEDS = np.arange(3.0, 26.0)
POWERS = 3000 * np.minimum((SPEEDS**3 - 27) / (12**3 - 27), 1)
NAME = "TURBINE"


def one_turbine():
    """A year of rows, with a placeholder for the name."""
    random = np.random.default_rng(0)
    times = pd.date_range("2023-01-01", periods=52_560, freq="10min", name="time")
    speed = 8 * random.weibull(2, len(times))
    columns = {
        "turbine": NAME,
        "power [kW]": np.interp(speed, SPEEDS, POWERS, right=0),
        "wind speed [m/s]": speed,
        "nacelle position": random.uniform(0, 360, len(times)),
        "ambient temperature": random.normal(10, 5, len(times)),
        "rotor speed": np.minimum(1.3 * speed, 14),
        "pitch": np.maximum(2 * (speed - 12), 0),
    }
    header, _, rows = pd.DataFrame(columns, times).to_csv(float_format="%.2f").partition("\n")
    return header, rows


def write_export(path, header, rows, turbines):
    with path.open("w") as file:
        file.write(header + "\n")
        for number in range(turbines):
            file.write(rows.replace(NAME, f"WTG{number:04}"))


def main(megabytes):
    header, rows = one_turbine()
    turbines = max(round(megabytes * 1e6 / len(rows)), 1)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        export, curve = Path(folder, "export.csv"), Path(folder, "curve.csv")
        pd.DataFrame({"speed [m/s]": SPEEDS, "power [kW]": POWERS}).to_csv(curve, index=False)
        command = [sys.executable, "-m", "gridwind", "turbine", export, "--power-curve", curve]
        for count in (1, turbines, 10 * turbines):
            write_export(export, header, rows, count)
            seconds, memory = measure_process([*command, "--turbine", "WTG0000"])
            results.append((export.stat().st_size / 1e6, seconds, memory))
            print(f"{results[-1][0]:7.0f} MB, {count:4} turbines: {seconds:6.1f} s, peak {memory:4.0f} MiB")
    size, seconds, memory = np.divide(results[2], results[1])
    print(f"{size:.1f} times the size takes {seconds:.1f} times the time and {memory:.2f} times the memory.")
    rates = [(one[0] - results[0][0]) / (one[1] - results[0][1]) for one in results[1:]]
    print(f"Beyond the start-up and the fit: {rates[0]:.0f} and {rates[1]:.0f} MB/s.")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 200)
