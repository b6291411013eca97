"""How a series samples the climate: the steps it was recorded in, and the seasons it covers."""

import numpy as np
import pandas as pd

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LEAST_DAYS = 7  # A month with fewer days of data does not get a whole month's weight.
_DAY = 86_400  # s
_NEIGHBOURS = 49  # intervals, among which a gap stands out
_LEAST_RUN = 5  # intervals
_LEAST_SAMPLE = 20_000  # so that the strongest wind keeps its weight
_DIRECTION_STEPS = (45.0, 30.0, 22.5, 11.25, 10.0, 5.0, 1.0)


def time_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """The usual interval between records; zero for a single one."""
    steps = np.diff(np.sort(times.tz_localize(None).to_numpy(), kind="stable"))  # np.unique is far slower
    steps = steps[steps > np.timedelta64(0)]
    return pd.Timedelta(np.median(steps) if steps.size else 0)


def durations(times: pd.DatetimeIndex) -> np.ndarray:
    """The time [s] that each record stands for: half-way to both neighbours, but not into a gap.

    So a record with gaps weighs evenly, and one whose step changes does not.
    """
    stamps = times.tz_localize(None).to_numpy()
    if times.hasnans or not (times.is_monotonic_increasing and times.is_unique):
        distinct, place, counts = np.unique(stamps, return_inverse=True, return_counts=True)
        known = pd.DatetimeIndex(distinct[~np.isnat(distinct)])
        seconds = durations(known)
        return (np.append(seconds, np.median(seconds) if len(known) else 1.0)[: len(counts)] / counts)[place]
    steps = np.diff(stamps) / np.timedelta64(1, "s")
    if steps.size == 0:
        return np.zeros(len(times))
    usual = float(np.median(steps))
    odd = np.flatnonzero(steps != usual)
    if (steps[odd] > 1.5 * usual).all() and not (odd[2:] - odd[:-2] == 2).any():
        return np.full(len(times), usual)  # Even steps, with gaps here and there.
    covered = pd.Series(steps).mask(_gaps(steps)).to_numpy()
    nearest = pd.Series(covered).ffill().bfill().fillna(usual).to_numpy()
    before, after = np.append(np.nan, covered), np.append(covered, np.nan)
    mean = np.where(np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2))
    return np.where(np.isnan(mean), np.append(nearest, nearest[-1]), mean)


def _gaps(steps: np.ndarray) -> np.ndarray:
    """The intervals in which records are missing. Several alike in a row are a step of their own.

    Where the times keep to a grid, whatever is longer than the step then in use is a gap. Among reports at
    odd times, it is what is half as long again as most intervals around it.
    """
    runs = np.cumsum(np.append(True, np.abs(np.diff(steps)) > 0.1 * steps[1:]))
    in_run = np.bincount(runs)[runs] >= _LEAST_RUN
    around = pd.Series(steps).rolling(_NEIGHBOURS, min_periods=1, center=True)
    stands_out = steps > 1.5 * around.quantile(0.75, "lower").to_numpy()
    base = pd.Series(steps).mode()[0]
    if np.mean(steps % base == 0) < 0.95:
        return stands_out & ~in_run
    in_use = pd.Series(steps).where(in_run).ffill().bfill().fillna(base).clip(lower=base).to_numpy()
    # Three readings a day, at 7, 14 and 21 h, have no one step.
    sparse = around.quantile(0.25, "lower").to_numpy() >= 3 * in_use
    return np.where(sparse, stands_out, steps > 1.1 * in_use)


def time_weights(index: pd.Index) -> np.ndarray:
    """Weights with a mean of 1, by the time that each record stands for. Without times they are alike."""
    seconds = durations(index) if isinstance(index, pd.DatetimeIndex) else np.zeros(0)
    return seconds / seconds.mean() if seconds.any() and np.ptp(seconds) else np.ones(len(index))


def time_mean(values: pd.Series) -> float:
    """The mean over time of the values that are there."""
    values = values.dropna()
    return float(np.average(values, weights=time_weights(values.index))) if len(values) else np.nan


def even_sample(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Sorted values that weigh alike and are distributed as the weighted ones, for fits without weights."""
    values, weights = values[weights > 0], weights[weights > 0]
    order = np.argsort(values, kind="stable")
    if values.size == 0 or np.ptp(weights) < 1e-9 * weights.max():
        return values[order]
    count = max(values.size, _LEAST_SAMPLE)
    cumulative = np.cumsum(weights[order])
    return values[order][np.searchsorted(cumulative, (np.arange(count) + 0.5) / count * cumulative[-1])]


def days_by_month(times: pd.DatetimeIndex) -> np.ndarray:
    """Days of data in each of the twelve calendar months, all years together."""
    return np.bincount(times.month - 1, durations(times) / _DAY, minlength=12)


def thin_months(days: np.ndarray) -> list[int]:
    """The calendar months (1 to 12) whose `days_by_month` are too few to stand for them."""
    return [int(month) + 1 for month in np.flatnonzero(days < _LEAST_DAYS)]


def season_weights(index: pd.Index) -> np.ndarray:
    """Weights, summing to 1, by the time that each record stands for, and each calendar month by its length.

    Records that span less than eleven months weigh by their time alone, and those without times alike.
    """
    if not (isinstance(index, pd.DatetimeIndex) and index.max() - index.min() >= pd.Timedelta(days=334)):
        return time_weights(index) / len(index)
    days, month = durations(index) / _DAY, index.month - 1
    weights = days * (_MONTH_DAYS / np.maximum(np.bincount(month, days, minlength=12), _LEAST_DAYS))[month]
    return weights / weights.sum()


def speed_step(speed: np.ndarray) -> float:
    """The step [m/s] in which speeds were recorded, such as 0.1, a knot or 1; zero if there is none."""
    values, counts = np.unique(speed[speed > 0], return_counts=True)
    common = values[counts >= max(3, 0.2 * counts.max(initial=0))]
    step = float(np.median(np.diff(common))) if common.size > 2 else 0.0
    return step if step <= 1.1 else 0.0


def direction_intervals(direction: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Centre and width [°] of the interval that each recorded direction stands for."""
    distinct = np.unique(direction % 360).size
    for step in _DIRECTION_STEPS:
        points = round(360 / step)
        nearest = np.round(direction / step)
        # Compass points are written in whole degrees, and in weather reports in whole tens.
        tolerance = 5.0 if step in (45, 22.5) and distinct <= points else 0.5 if step % 1 else 0.0
        on_step = np.abs(direction - nearest * step) <= tolerance + 1e-6
        if on_step.mean() >= 0.9 and np.unique(nearest[on_step] % points).size > min(points / 2, 12):
            return np.where(on_step, nearest * step, direction), np.where(on_step, step, 0.0)
    return direction, np.zeros_like(direction)
