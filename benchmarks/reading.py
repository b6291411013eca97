"""Reading Helgoland's 65 years of hourly wind, against `pandas.read_csv` on the same records.

Run with ``python -m benchmarks.reading``. The target is a ratio of 3 or less. pandas only splits the
fields; gridwind also builds the time axis, checks the values and reads the station's history.
"""

import tempfile
import time
import warnings
import zipfile
from pathlib import Path

import pandas as pd

import gridwind
from benchmarks.common import data_folder

REPEATS = 10


def compare(label, plain, ours):
    """Least processor time of each, taken in turns so that both meet the same load."""
    times = {plain: [], ours: []}
    for _ in range(REPEATS):
        for function, taken in times.items():
            start = time.process_time()
            function()
            taken.append(time.process_time() - start)
    reference, own = min(times[plain]), min(times[ours])
    print(f"{label:5} pandas {reference:.3f} s   gridwind {own:.3f} s   ratio {own / reference:.2f}")


def main():
    warnings.simplefilter("ignore", gridwind.InputWarning)
    path = data_folder() / "dwd" / "stundenwerte_FF_02115_19590101_20231231_hist.zip"
    with zipfile.ZipFile(path) as archive, tempfile.TemporaryDirectory() as folder:
        member = next(name for name in archive.namelist() if name.startswith("produkt_"))
        text = Path(archive.extract(member, folder))
        compare("zip", lambda: pd.read_csv(archive.open(member), sep=";"), lambda: gridwind.read_series(path))
        compare("text", lambda: pd.read_csv(text, sep=";"), lambda: gridwind.read_series(text))


if __name__ == "__main__":
    main()
