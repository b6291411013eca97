"""A turbine as an anemometer: the records that tell the wind, and the wind climate they give."""

import numpy as np
import pandas as pd
import xarray as xr

from gridwind.climate.sectors import sector_coords, sector_index
from gridwind.energy.power_curve import rated_power
from gridwind.errors import InputError, warn
from gridwind.measurements.checks import is_speed, require_between
from gridwind.measurements.estimators import fit_weibull
from gridwind.measurements.inverse_curve import speed_from_power
from gridwind.physics import air, weibull

STATES = ("valid", "rated", "idle", "stopped", "curtailed", "missing")
# Shares of rated power between which the fit trusts the speed. Turbulence rounds both ends of the curve.
_TRUSTED_POWER = (0.03, 0.9)
_PLATEAU_RECORDS = 6
_FEWEST_IN_SECTOR = 200


def turbine_wind(
    records: pd.DataFrame, curve: xr.Dataset, *, air_density: float | None = None
) -> pd.DataFrame:
    """The hub-height `speed` [m/s] behind each of a turbine's records, and its `state`.

    `records` has `power` [kW] and, where known, `direction`, `nacelle_speed` [m/s], `power_limit` [kW],
    `running` (false in a stop), and `air_density` or `temperature` [°C] and `pressure` [Pa]. What the
    records leave open is that of the standard atmosphere at the attrs' `elevation` plus `hub_height`.

    Only the state "valid" has a speed. The others are rated, idle (a calm, or an unreported stop), stopped,
    curtailed and missing. Curtailment shows as a limit below rated power, as an hour of constant part load,
    or as power far below what the nacelle anemometer promises.
    """
    if "power" not in records:
        raise InputError("The turbine's records have no `power`. Name the column that holds it, in kW.")
    rated = rated_power(curve)
    power = records["power"].where(records["power"].between(-0.02 * rated, 1.2 * rated))
    _check_power(records["power"], rated)
    density = _air_density(records, air_density)
    speed = speed_from_power(power, curve, air_density=density)
    full_load = (power > 0.5 * rated) & speed.isna()

    optional = records.reindex(columns=["running", "power_limit", "nacelle_speed"]).astype(float)
    nacelle = optional["nacelle_speed"].where(is_speed(optional["nacelle_speed"]))
    promised = nacelle * ((speed / nacelle).median() if (speed / nacelle).notna().any() else np.nan)
    lowest = np.nanmin(np.append(speed, np.inf))
    part_load = power < _TRUSTED_POWER[1] * rated
    conditions = {
        "missing": power.isna(),
        "stopped": (optional["running"] == 0) | ((power <= 0) & (promised > lowest + 2)),
        "curtailed": (optional["power_limit"] < 0.95 * rated)
        | (part_load & (_on_plateau(power, rated) | (promised > speed + np.maximum(1.5, 0.2 * speed)))),
        "rated": full_load,
        "idle": speed.isna(),
    }
    state = pd.Categorical(np.select(list(conditions.values()), list(conditions), "valid"), STATES)
    wind = pd.DataFrame({"speed": speed.where(state == "valid"), "state": state, "air_density": density})
    for name in records.columns.intersection(["direction", "nacelle_speed", "power"]):
        wind[name] = records[name]
    if (share := np.mean(state == "curtailed")) > 0.05:
        warn(f"{share:.0%} of the records are curtailed. If mostly in strong wind, the climate is too weak.")
    wind.attrs = records.attrs | {"limits": _trusted_speeds(curve, density)}
    return wind


def turbine_climate(wind: pd.DataFrame, *, sectors: int = 12) -> xr.Dataset:
    """The Weibull climate behind the result of `turbine_wind`, calms and storms included.

    The likelihood fit uses the speeds from 3 to 90 % of rated power, and the number of records above. Each
    sector's frequency allows for its share of winds too weak to be seen. One sector needs no directions.
    """
    require_between(sectors, 1, 72, "The number of sectors")
    low, high = wind.attrs["limits"]
    seen = wind[(wind["speed"] >= low) | (wind["state"] == "rated")]
    if sectors == 1:
        index = np.zeros(len(seen), int)
    elif "direction" in seen and seen["direction"].notna().any():
        seen = seen.dropna(subset="direction")
        index = sector_index(seen["direction"].to_numpy(), sectors)
    else:
        raise InputError(
            "A climate by sector needs the wind direction or the nacelle's position. Name its column."
        )

    def fit(part: pd.DataFrame) -> pd.Series:
        return fit_weibull(part["speed"], limits=(low, high), above=int((~(part["speed"] <= high)).sum()))

    overall = fit(seen)
    parts = [seen[index == sector] for sector in range(sectors)]
    fits = pd.DataFrame(
        [fit(part) if (part["speed"] <= high).sum() >= _FEWEST_IN_SECTOR else overall for part in parts]
    )
    # The floor keeps a poorly determined sector from claiming a great many unseen calms.
    visible = np.maximum(1 - weibull.cdf(low, fits["A"], fits["k"]), 0.2).to_numpy()
    counts = np.bincount(index, minlength=sectors) / visible
    variables = {"A": fits["A"].to_numpy(), "k": fits["k"].to_numpy(), "wdfreq": counts / counts.sum()}
    climate = xr.Dataset(
        {name: ("sector", values) for name, values in variables.items()}, sector_coords(sectors)
    )
    climate.attrs = {key: wind.attrs[key] for key in ("name", "lon", "lat", "x", "y") if key in wind.attrs}
    if "hub_height" in wind.attrs:
        climate.attrs["height"] = wind.attrs["hub_height"]
    return climate


def _check_power(power: pd.Series, rated: float) -> None:
    """A wrong unit or the wrong curve would otherwise give a plausible but false wind."""
    if power.isna().all():
        raise InputError("The turbine's records hold no power values. Check the column and the period.")
    highest = power.quantile(0.99)
    if highest > 1.2 * rated or highest < 0.005 * rated:
        raise InputError(
            f"The records reach {highest:g} kW, but the power curve is rated at {rated:g} kW. "
            "Check the power's unit, and that the curve is this turbine's."
        )
    if len(power) > 5000 and power.max() < _TRUSTED_POWER[1] * rated:
        warn(
            f"The power never exceeds {power.max():g} kW of the rated {rated:g} kW. Is this the right curve?"
        )


def _air_density(records: pd.DataFrame, given: float | None) -> pd.Series:
    if given is not None:
        require_between(given, 0.5, 2.0, "The air density")
        return pd.Series(given, records.index)
    known = records.reindex(columns=["air_density", "temperature", "pressure"]).astype(float)
    altitude = records.attrs.get("elevation", 0.0) + records.attrs.get("hub_height", 0.0)
    pressure = known["pressure"].where(
        known["pressure"].between(5e4, 1.1e5), air.pressure_at_altitude(altitude)
    )
    from_weather = air.density(pressure, known["temperature"].where(known["temperature"].between(-60, 60)))
    density = known["air_density"].where(known["air_density"].between(0.5, 2.0), from_weather)
    return density.fillna(density.mean() if density.notna().any() else air.density_at_altitude(altitude))


def _on_plateau(power: pd.Series, rated: float) -> pd.Series:
    """Free wind does not hold part load within 1 % for six records."""
    window = power.rolling(_PLATEAU_RECORDS)
    ends = (window.max() - window.min() < 0.01 * power) & (power > 0.05 * rated)
    return ends[::-1].rolling(_PLATEAU_RECORDS, min_periods=1).max()[::-1] > 0


def _trusted_speeds(curve: xr.Dataset, density: pd.Series) -> tuple[float, float]:
    """The range of speeds that the power reveals at every density of the record."""
    rated = rated_power(curve)
    # Some curves start above 3 % of rated power.
    powers = np.linspace(*_TRUSTED_POWER, 88)[:, None] * rated
    speeds = speed_from_power(powers, curve, air_density=np.array([density.min(), density.max()]))
    speeds = speeds[np.isfinite(speeds).all(axis=1)]
    return float(speeds[0].max()), float(speeds[-1].min())
