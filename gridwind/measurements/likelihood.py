"""Maximum-likelihood Weibull fits: with a location, and of samples that are cut off at either end."""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

_SHAPES = (0.1, 100.0)


def fit_likelihood(
    speeds: np.ndarray,
    low: float = 0.0,
    high: float = np.inf,
    below: int | None = None,
    above: int | None = None,
) -> tuple[float, float]:
    """Scale and shape from speeds that were observable only between `low` and `high`.

    `below` and `above` count the speeds beyond each limit; without a count nothing is known of them.
    A calm has no logarithm, so it counts as some speed below the smallest one measured.
    """
    values, counts = np.unique(speeds[speeds > 0], return_counts=True)
    calms, calm_limit = len(speeds) - counts.sum(), values[0]
    if below is not None and low > 0:
        calms, calm_limit, low = below, low, 0.0
    if not calms and low == 0 and np.isinf(high):
        return _fit_complete(values, counts)[:2]

    unit = np.average(values, weights=counts)
    logs, count = np.log(values / unit), counts.sum()

    def best_scale(shape: float) -> tuple[float, float]:
        """With the shape fixed the data enter through one sum, so the search for the scale is cheap."""
        total = counts @ np.exp(shape * logs)
        lower, upper, smallest = (np.array([low, high, calm_limit]) / unit) ** shape

        def cost(log_rate: float) -> float:
            rate = np.exp(log_rate)  # (unit/A)^k
            likelihood = count * (log_rate + rate * lower) - rate * total
            likelihood += calms * np.log(-np.expm1(-rate * smallest)) if calms else 0.0
            if above is None:
                likelihood -= (count + calms) * np.log(-np.expm1(-rate * (upper - lower)))
            elif above:
                likelihood -= above * rate * (upper - lower)
            return -likelihood

        best = minimize_scalar(cost, bounds=(-30.0, 10.0), options={"xatol": 1e-9})
        return unit * np.exp(-best.x / shape), best.fun - count * np.log(shape) - shape * (counts @ logs)

    shape = minimize_scalar(lambda k: best_scale(k)[1], bounds=(0.3, 20.0), options={"xatol": 1e-7}).x
    return float(best_scale(shape)[0]), float(shape)


def fit_likelihood_with_location(speeds: np.ndarray) -> tuple[float, float, float]:
    """Scale, shape and location. The location is sought up to ten standard deviations below the minimum."""
    values, counts = np.unique(speeds, return_counts=True)
    excess, spread = values - values[0], speeds.std()
    best = minimize_scalar(
        lambda log_gap: -_fit_complete(excess + spread * np.exp(log_gap), counts)[2],
        bounds=(np.log(1e-5), np.log(10.0)),
        options={"xatol": 1e-6},
    )
    gap = spread * np.exp(best.x)
    scale, shape, _ = _fit_complete(excess + gap, counts)
    return scale, shape, float(values[0] - gap)


def _fit_complete(values: np.ndarray, counts: np.ndarray) -> tuple[float, float, float]:
    """Scale, shape and mean log-likelihood. The shape solves Σvᵏ ln v / Σvᵏ − 1/k = mean(ln v)."""
    logs = np.log(values / values[-1])  # at most 0, so that no power overflows
    weights = counts / counts.sum()
    mean_log = weights @ logs

    def residual(shape: float) -> float:
        powers = weights * np.exp(shape * logs)
        return powers @ logs / powers.sum() - 1 / shape - mean_log

    if residual(_SHAPES[0]) * residual(_SHAPES[1]) < 0:
        shape = brentq(residual, *_SHAPES, xtol=1e-10)
    else:
        shape = _SHAPES[1] if residual(_SHAPES[1]) < 0 else _SHAPES[0]
    mean_power = weights @ np.exp(shape * logs)
    likelihood = np.log(shape / mean_power / values[-1]) + (shape - 1) * mean_log - 1
    return float(values[-1] * mean_power ** (1 / shape)), float(shape), float(likelihood)
