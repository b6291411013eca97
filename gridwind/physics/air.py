"""Air density."""

import numpy as np

from gridwind.physics.values import Values

STANDARD_DENSITY = 1.225  # kg/m³
GRAVITY = 9.80665  # m/s²
GAS_CONSTANT = 287.05  # J/(kg K), dry air
ZERO_CELSIUS = 273.15  # K
_LAPSE_RATE = 0.0065  # K/m
_SEA_LEVEL_PRESSURE = 101325.0  # Pa


def density(pressure: Values, temperature: Values, vapour_pressure: Values = 0.0) -> Values:
    """Density [kg/m³] from pressures [Pa] and temperature [°C]: p/(R T_v), T_v = T/(1 − 0.378 e/p)."""
    return (pressure - 0.378 * vapour_pressure) / (GAS_CONSTANT * (temperature + ZERO_CELSIUS))


def saturation_vapour_pressure(temperature: Values) -> Values:
    """Over water [Pa], by the Magnus formula, for −45 to 60 °C."""
    return 611.2 * np.exp(17.62 * temperature / (243.12 + temperature))


def pressure_at_altitude(altitude: Values, sea_level_temperature: float = 15.0) -> Values:
    """Pressure [Pa] of the standard atmosphere, up to 11 km above sea level."""
    cooling = 1 - _LAPSE_RATE * altitude / (sea_level_temperature + ZERO_CELSIUS)
    return _SEA_LEVEL_PRESSURE * cooling ** (GRAVITY / (GAS_CONSTANT * _LAPSE_RATE))


def density_at_altitude(altitude: Values, sea_level_temperature: float = 15.0) -> Values:
    """Density [kg/m³] of the dry standard atmosphere, up to 11 km above sea level."""
    temperature = sea_level_temperature - _LAPSE_RATE * altitude
    return density(pressure_at_altitude(altitude, sea_level_temperature), temperature)
