"""The wind profile of the Prandtl layer."""

import numpy as np

from gridwind.physics.values import Values

KARMAN = 0.4
SEA_ROUGHNESS = 0.0002  # m


def stability_correction(height_over_length: Values) -> Values:
    """Ψ(z/L): positive in unstable air (Businger–Dyer), negative in stable air (Beljaars and Holtslag 1991).

    The stable form starts as −5 z/L and flattens, so it stays usable where z exceeds L.
    """
    x = (1 - 16 * np.minimum(height_over_length, 0.0)) ** 0.25
    unstable = 2 * np.log((1 + x) / 2) + np.log((1 + x**2) / 2) - 2 * np.arctan(x) + np.pi / 2
    zeta = np.maximum(height_over_length, 0.0)
    stable = -zeta - 2 / 3 * ((zeta - 5 / 0.35) * np.exp(-0.35 * zeta) + 5 / 0.35)
    return unstable + stable


def dimensionless_shear(height_over_length: Values) -> Values:
    """φ = (κ z/u*) du/dz = 1 − dΨ/d ln z."""
    above, below = (stability_correction(height_over_length * np.exp(step)) for step in (1e-3, -1e-3))
    return 1 - (above - below) / 2e-3


def log_profile(height: Values, roughness: Values, obukhov_length: Values = np.inf) -> Values:
    """Speed in units of u*/κ: ln(z/z0) − Ψ(z/L). Valid well above z0."""
    return np.log(height / roughness) - stability_correction(height / obukhov_length)
