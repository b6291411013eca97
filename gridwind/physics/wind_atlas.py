"""The wind-atlas fit of a Weibull distribution."""

import numpy as np
from scipy.special import gamma

from gridwind.physics.values import Values


def scale_for_cube(mean_cube: Values, shape: Values) -> Values:
    """The scale [m/s] at which this shape has the given mean of v³."""
    return np.cbrt(mean_cube / gamma(1 + 3 / shape))


def wind_atlas_fit(mean_speed: Values, mean_cube: Values, share_above_mean: Values) -> tuple[Values, Values]:
    """Scale [m/s] and shape that keep the mean of v³ and the share of speeds above the observed mean.

    Solves A³ Γ(1 + 3/k) = mean of v³ and exp(−(mean/A)^k) = share, elementwise, for k from 0.4 to 30.
    """
    low, high = np.log(0.4), np.log(30.0)
    for _ in range(45):  # Bisection: the fitted share rises with k.
        middle = (low + high) / 2
        shape = np.exp(middle)
        too_low = np.exp(-((mean_speed / scale_for_cube(mean_cube, shape)) ** shape)) < share_above_mean
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return scale_for_cube(mean_cube, shape), shape
