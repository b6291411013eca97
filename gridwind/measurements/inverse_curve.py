"""Wind speed from a turbine's power."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.interpolate import PchipInterpolator

from gridwind.energy.power_curve import power_at
from gridwind.errors import InputError
from gridwind.physics.air import STANDARD_DENSITY
from gridwind.physics.values import Values

_DENSITY_STEP = 0.002  # kg/m³ between the inverted tables: 0.03 % in speed at most


def speed_from_power(power: Values, curve: xr.Dataset, *, air_density: Values = STANDARD_DENSITY) -> Values:
    """Hub-height speed [m/s] at which the power curve gives this power [kW], elementwise.

    A monotone cubic (PCHIP) of speed over power on the curve's strictly rising part. Power at or below zero,
    or at or above rated, gives NaN. The air density [kg/m³] enters as it does in the yield.
    """
    if isinstance(power, pd.Series):  # xarray would take it for a mapping of scalars
        return pd.Series(_invert(power.to_numpy(), air_density, curve), power.index, name="speed")
    if isinstance(air_density, pd.Series):
        air_density = air_density.to_numpy()
    return xr.apply_ufunc(_invert, power, air_density, kwargs={"curve": curve}, keep_attrs=False)


def _invert(power: np.ndarray, air_density: np.ndarray, curve: xr.Dataset) -> np.ndarray:
    power, air_density = np.broadcast_arrays(np.asarray(power, float), np.asarray(air_density, float))
    speeds, densities = curve["speed"].to_numpy(), curve["air_density"].to_numpy()
    stepped = densities[0] + np.round((air_density - densities[0]) / _DENSITY_STEP) * _DENSITY_STEP
    tabulated = np.clip(stepped, densities[0], densities[-1])
    result = np.full(power.shape, np.nan)
    for density in np.unique(tabulated[np.isfinite(tabulated)]):
        rising_speeds, rising_powers = _rising_part(speeds, power_at(curve, speeds, density))
        here = (tabulated == density) & (power > 0) & (power < rising_powers[-1])
        inverse = PchipInterpolator(rising_powers, rising_speeds, extrapolate=False)
        result[here] = inverse(power[here]) * np.cbrt(density / air_density[here])
    return result[()]


def _rising_part(speeds: np.ndarray, powers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From the last idle point to the first at rated power, without points that fail to rise."""
    end = np.argmax(powers >= 0.9995 * powers.max()) + 1  # rated power often creeps in the last digit
    start = max(np.argmax(powers > 0) - 1, 0)
    speeds, powers = speeds[start:end], powers[start:end]
    rises = np.append(True, powers[1:] > np.maximum.accumulate(powers)[:-1])
    if rises.sum() < 2:
        raise InputError(
            "The power curve has no rising part to invert. Give power over wind speed, from cut-in on."
        )
    return speeds[rises], powers[rises]
