"""Finding the records of an anemometer that is stuck, iced or spiking."""

import numpy as np
import pandas as pd

from gridwind.climate.sampling import time_step
from gridwind.errors import warn
from gridwind.measurements.checks import is_speed, wind_table

_CALM = 0.5  # m/s, about where cups start to turn
_FREEZING = 2.0  # °C; the thermometer usually hangs lower, in warmer air
_HUMID = 85.0  # %
_SMALLEST_SPIKE = 5.0  # m/s
_BREEZE = 3.0  # m/s, in which every sound cup turns
_LONG = 12  # records
_NOTABLE = 0.01  # of the records


def flag_sensor(series: pd.DataFrame) -> pd.DataFrame:
    """The Boolean columns `stuck`, `iced` and `spike` for each record of a series.

    A sensor is stuck if one value repeats far longer than the record's rounding explains; a calm must also
    last a day. It is iced if the cups or the vane stand still at 2 °C or less, and above 85 % humidity if
    that is known. A spike is one record that departs from both neighbours by 5 m/s, and by ten times the
    usual step between records.

    Parameters
    ----------
    series
        A table with `speed` [m/s], as `read_series` gives it. To find ice, it needs `temperature` [°C].

    Examples
    --------
    >>> series = gridwind.read_series("lidar.csv")
    >>> series.loc["2023-02-10":"2023-02-11", "speed"] = 4.37
    >>> gridwind.flag_sensor(series).sum().to_dict()
    {'stuck': 48, 'iced': 0, 'spike': 0}
    """
    series = wind_table(series)
    speed = series["speed"].where(is_speed(series["speed"]))
    timed, step = _is_timed(speed), _step(speed)
    frozen, stuck = _standing(speed)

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


def without_stuck(speed: pd.Series, label: str) -> pd.Series:
    """NaN, with a warning, where an anemometer is stuck as `flag_sensor` has it."""
    return _without(speed, _standing(speed)[1], label)


def warn_of_stuck_sensor(speed: pd.Series, label: str) -> None:
    """For results that keep all records: say so if a notable share of them is stuck."""
    stuck = _standing(speed)[1]
    if stuck.sum() > _NOTABLE * speed.count():
        warn(
            f"{label}: {_stuck_records(speed, stuck)}, as from a stuck or dead anemometer. They are kept. "
            "Choose another period, or list them with `gridwind fit --flags`."
        )


def without_dead_anemometers(speeds: pd.DataFrame) -> pd.DataFrame:
    """A mast's speeds, in ascending order of the heights [m] that are its columns, without those at fault.

    Beside a stuck one, that is one which stands still in a breeze at the next height, or which shows next to
    nothing above one that shows a breeze. The wind may well be calm below a breeze.
    """
    speeds = speeds.where(is_speed(speeds))
    columns = {}
    for place, (height, speed) in enumerate(speeds.items()):
        below = speeds.iloc[:, place - 1] if place else speed * np.nan
        beside = below if place else speeds.iloc[:, 1]
        still = (_run_lengths(speed)[0] >= 3) & (speed <= 2 * _CALM) & (beside > _BREEZE)
        # The whole standstill is a fault, with its noise and its hours of light wind.
        level = speed.mask(speed <= 2 * _CALM, 0.0)
        runs = (level != level.shift()).cumsum().to_numpy()
        breezy = np.bincount(runs, (level == 0) & (beside > 2 * _BREEZE))[runs] >= _LONG
        dead = _standing(speed)[1] | still | breezy | ((below > _BREEZE) & (speed < 0.2 * below))
        columns[height] = _without(speed, np.isin(runs, runs[dead]), f"The anemometer at {height:g} m")
    return pd.DataFrame({height: column.to_numpy() for height, column in columns.items()}, speeds.index)


def _without(speed: pd.Series, stuck: pd.Series | np.ndarray, label: str) -> pd.Series:
    if stuck.any():
        warn(f"{label}: {_stuck_records(speed, stuck)}. They are left out.")
    return speed.mask(np.asarray(stuck))


def _stuck_records(speed: pd.Series, stuck: pd.Series | np.ndarray) -> str:
    values = speed[np.asarray(stuck)]
    start = f"at {values.index[0]:%Y-%m-%d %H:%M}" if _is_timed(speed) else f"in row {values.index[0]}"
    return (
        f"{len(values)} of {speed.count()} records are stuck, the first {start} with {values.iloc[0]:.3g} m/s"
    )


def _standing(speed: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The records whose value repeats too long for chance, and those of them that are no likely calm."""
    lengths, too_long = _run_lengths(speed)
    frozen = lengths >= too_long
    if not frozen.any():
        return frozen, frozen
    return frozen, frozen & ((speed > _CALM) | (lengths >= pd.Timedelta(days=1) / _step(speed)))


def _is_timed(speed: pd.Series) -> bool:
    return isinstance(speed.index, pd.DatetimeIndex) and speed.index.min() < speed.index.max()


def _step(speed: pd.Series) -> pd.Timedelta:
    return time_step(speed.index) if _is_timed(speed) else pd.Timedelta(minutes=10)


def _run_lengths(values: pd.Series) -> tuple[pd.Series, float]:
    """Length of the run of equal values that each record is in, and the length that chance won't reach."""
    runs = (values != values.shift()).cumsum().to_numpy()
    sizes = np.bincount(runs)
    valid_sizes = sizes[np.bincount(runs, values.notna()) > 0]
    # Counted per run, so that a sensor stuck for months does not pass for a coarsely rounded one.
    repeats = (np.sum(valid_sizes > 1) + 1) / (len(valid_sizes) + 10)
    by_chance = np.log(100 * max(len(valid_sizes), 1)) / -np.log(repeats)
    return pd.Series(sizes[runs], values.index), max(6.0, 2 * by_chance)
