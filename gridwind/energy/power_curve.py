"""A turbine's power at any wind speed and air density.

A curve is a Dataset with `power(air_density, speed)` in kW. Power is linear between the speeds, and zero
below the first and above the last, which is the cut-out speed.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from gridwind.physics.air import STANDARD_DENSITY
from gridwind.physics.values import Values


def power_at(curve: xr.Dataset, speed: Values, air_density: Values = STANDARD_DENSITY) -> Values:
    """Power [kW] at a hub-height speed [m/s] and air density [kg/m³], elementwise.

    Between the densities of the curve's tables the power is interpolated linearly. Beyond them, the nearest
    table is read at the speed v (ρ/ρ₀)^(1/3), as IEC 61400-12-1 does for pitch-regulated turbines. The
    cut-out speed, and a storm ramp before it, stay where they are.
    """
    return elementwise(_power, speed, air_density, curve=curve)


def elementwise(function: Callable[..., np.ndarray], *values: Values, curve: xr.Dataset) -> Values:
    """Apply a function of NumPy arrays and a curve, keeping the labels of xarray or pandas arguments."""
    if series := [value for value in values if isinstance(value, pd.Series)]:
        index = series[0].index
        aligned = (value.reindex(index) if isinstance(value, pd.Series) else value for value in values)
        return pd.Series(function(*map(np.asarray, aligned), curve=curve), index)
    return xr.apply_ufunc(function, *values, kwargs={"curve": curve}, keep_attrs=False)


def rated_power(curve: xr.Dataset) -> float:
    """The greatest power [kW] in any of the curve's tables."""
    return float(curve["power"].max())


def _power(speed: np.ndarray, air_density: np.ndarray, curve: xr.Dataset) -> np.ndarray:
    speed, air_density = np.asarray(speed, float), np.asarray(air_density, float)
    speeds, densities = curve["speed"].values, curve["air_density"].values
    tables = curve["power"].transpose("air_density", "speed").values
    nearest = np.clip(air_density, densities[0], densities[-1])
    equivalent = speed * np.cbrt(air_density / nearest)
    power = 0 * equivalent  # keeps NaN
    for table, indicator in zip(tables, np.eye(len(densities)), strict=True):
        weight = np.interp(nearest, densities, indicator)
        if np.any(weight > 0):
            last_full = speeds[table >= 0.99 * table.max()][-1]
            read_at = np.where(speed > last_full, speed, np.minimum(equivalent, last_full))
            power = power + weight * np.interp(read_at, speeds, table, left=0, right=0)
    return power
