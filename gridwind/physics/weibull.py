"""The Weibull distribution F(v) = 1 − exp(−((v − b)/A)^k), with scale A, shape k and location b."""

import numpy as np
from scipy.special import gamma, gammaln

from gridwind.physics.air import STANDARD_DENSITY
from gridwind.physics.values import Values

_LOG_SHAPES = np.linspace(np.log(30.0), np.log(0.4), 4000)
_LOG_ENERGY_FACTORS = gammaln(1 + 3 / np.exp(_LOG_SHAPES)) - 3 * gammaln(1 + 1 / np.exp(_LOG_SHAPES))


def cdf(speed: Values, scale: Values, shape: Values, location: Values = 0.0) -> Values:
    """Probability of a speed below `speed`."""
    return -np.expm1(-((np.maximum(speed - location, 0.0) / scale) ** shape))


def pdf(speed: Values, scale: Values, shape: Values, location: Values = 0.0) -> Values:
    """Probability density [s/m]."""
    reduced = np.maximum(speed - location, 1e-30) / scale
    return (speed >= location) * shape / scale * reduced ** (shape - 1) * np.exp(-(reduced**shape))


def moment(order: float, scale: Values, shape: Values) -> Values:
    """Mean of vⁿ: Aⁿ Γ(1 + n/k)."""
    return scale**order * gamma(1 + order / shape)


def mean(scale: Values, shape: Values, location: Values = 0.0) -> Values:
    """Mean speed [m/s]: b + A Γ(1 + 1/k)."""
    return location + moment(1, scale, shape)


def variance(scale: Values, shape: Values) -> Values:
    """Variance [m²/s²]: A² (Γ(1 + 2/k) − Γ²(1 + 1/k))."""
    return moment(2, scale, shape) - moment(1, scale, shape) ** 2


def quantile(probability: Values, scale: Values, shape: Values, location: Values = 0.0) -> Values:
    """Speed [m/s] that is not exceeded with this probability: b + A (−ln(1 − p))^(1/k)."""
    return location + scale * (-np.log1p(-probability)) ** (1 / shape)


def power_density(scale: Values, shape: Values, air_density: Values = STANDARD_DENSITY) -> Values:
    """Mean wind power density [W/m²]: ρ A³ Γ(1 + 3/k) / 2."""
    return 0.5 * air_density * moment(3, scale, shape)


def from_moments(mean_speed: Values, mean_cube: Values) -> tuple[Values, Values]:
    """Scale and shape that have this mean of v and of v³, for shapes from 0.4 to 30."""
    log_energy_factor = np.log(mean_cube / mean_speed**3)
    shape = np.exp(np.interp(log_energy_factor, _LOG_ENERGY_FACTORS, _LOG_SHAPES))
    return mean_speed / gamma(1 + 1 / shape), shape
