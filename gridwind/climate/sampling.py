"""How a series samples the climate: the steps it was recorded in, and the seasons it covers."""

import numpy as np
import pandas as pd

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LEAST_DAYS = 7  # A month with fewer days of data does not get a whole month's weight.
_DIRECTION_STEPS = (45.0, 30.0, 22.5, 11.25, 10.0, 5.0, 1.0)


def time_step(times: pd.DatetimeIndex) -> pd.Timedelta:
    """The usual interval between records; zero for a single one."""
    steps = np.diff(np.unique(times.tz_localize(None).to_numpy()))
    return pd.Timedelta(np.median(steps) if steps.size else 0)


def days_by_month(times: pd.DatetimeIndex) -> np.ndarray:
    """Days of data in each of the twelve calendar months, all years together."""
    return np.bincount(times.month - 1, minlength=12) * (time_step(times) / pd.Timedelta(days=1))


def thin_months(times: pd.DatetimeIndex) -> list[int]:
    """The calendar months (1 to 12) with too little data to stand for themselves."""
    return [int(month) + 1 for month in np.flatnonzero(days_by_month(times) < _LEAST_DAYS)]


def season_weights(index: pd.Index) -> np.ndarray:
    """Weights, summing to 1, that give each calendar month its share of the year.

    Records without times, and those that span less than eleven months, weigh alike.
    """
    weights = np.ones(len(index))
    if isinstance(index, pd.DatetimeIndex) and index.max() - index.min() >= pd.Timedelta(days=334):
        weights = (_MONTH_DAYS / np.maximum(days_by_month(index), _LEAST_DAYS))[index.month - 1]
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
