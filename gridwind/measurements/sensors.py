"""Finding the records of an anemometer that is stuck, iced or spiking."""

import numpy as np
import pandas as pd

from gridwind.climate.sampling import time_step
from gridwind.measurements.checks import is_speed, wind_table

_CALM = 0.5  # m/s, about where cups start to turn
_FREEZING = 2.0  # °C; the thermometer usually hangs lower, in warmer air
_HUMID = 85.0  # %
_SMALLEST_SPIKE = 5.0  # m/s


def flag_sensor(series: pd.DataFrame) -> pd.DataFrame:
    """The Boolean columns `stuck`, `iced` and `spike` for a series with `speed`.

    stuck: one value repeats far longer than the record's rounding explains; a calm, for a day as well.
    iced: at 2 °C or less, and above 85 % humidity if that is known, the cups or the vane stand still.
    It needs `temperature`. spike: one record departs from both neighbours by 5 m/s and by ten times
    the usual step between records.
    """
    series = wind_table(series)
    speed = series["speed"].where(is_speed(series["speed"]))
    timed = isinstance(series.index, pd.DatetimeIndex) and series.index.nunique() > 1
    step = time_step(series.index) if timed else pd.Timedelta(minutes=10)
    lengths, too_long = _run_lengths(speed)
    frozen = lengths >= too_long
    stuck = frozen & ((speed > _CALM) | (lengths >= pd.Timedelta(days=1) / step))

    iced = pd.Series(False, series.index)
    if "temperature" in series:
        if "direction" in series:
            lengths, too_long = _run_lengths(series["direction"])
            frozen |= (lengths >= too_long) & (lengths < len(series) / 10) & (speed > _CALM)
        iced = frozen & (series["temperature"] <= _FREEZING)
        if "humidity" in series:
            iced &= ~(series["humidity"] <= _HUMID)

    before, after = speed.diff(), speed.diff(-1)
    if timed:
        gaps = series.index.to_series().diff() > 1.5 * step
        before, after = before.mask(gaps), after.mask(gaps.shift(-1, fill_value=True))
    threshold = max(_SMALLEST_SPIKE, 10 * before.abs().mean())
    spike = (before * after > 0) & (before.abs() > threshold) & (after.abs() > threshold)
    return pd.DataFrame({"stuck": stuck & ~iced, "iced": iced, "spike": spike})


def _run_lengths(values: pd.Series) -> tuple[pd.Series, float]:
    """Length of the run of equal values that each record is in, and the length that chance won't reach."""
    runs = (values != values.shift()).cumsum().to_numpy()
    sizes = np.bincount(runs)
    valid_sizes = sizes[np.unique(runs[values.notna()])]
    # Counted per run, so that a sensor stuck for months does not pass for a coarsely rounded one.
    repeats = (np.sum(valid_sizes > 1) + 1) / (len(valid_sizes) + 10)
    by_chance = np.log(100 * max(len(valid_sizes), 1)) / -np.log(repeats)
    return pd.Series(sizes[runs], values.index), max(6.0, 2 * by_chance)
