"""Checks of arguments that the analyses share."""

import difflib
from collections.abc import Collection

import pandas as pd
import xarray as xr

from gridwind.errors import InputError
from gridwind.physics.values import Values

HIGHEST_SPEED = 99.0  # m/s; anything above is a code for a missing value


def require_choice(value: object, choices: Collection[str], what: str) -> None:
    """Refuse a name that is not among the choices, and suggest the nearest."""
    if value not in choices:
        names = [str(choice) for choice in choices]
        nearest = difflib.get_close_matches(str(value), names, n=1)
        hint = f" Did you mean '{nearest[0]}'?" if nearest else ""
        listed = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
        raise InputError(f"There is no {what} '{value}'.{hint} Choose from: {listed}.")


def require_between(value: float, low: float, high: float, what: str) -> None:
    """Refuse a number outside a closed range, and NaN."""
    if not low <= value <= high:
        raise InputError(f"{what} is {value:g}. Give a value from {low:g} to {high:g}.")


def wind_table(record: Values, what: str = "The series") -> pd.DataFrame:
    """A pandas or xarray series as a table with `speed`. A single variable is taken as the speed."""
    if isinstance(record, xr.Dataset | xr.DataArray):
        if len(record.dims) != 1:
            raise InputError(f"{what} has the dimensions {list(record.dims)}. Select one place and height.")
        attrs, record = record.attrs, record.to_pandas()
        record.attrs = attrs
    if not isinstance(record, pd.DataFrame):
        return pd.Series(record, dtype=float).to_frame("speed")
    if "speed" not in record and record.shape[1] != 1:
        raise InputError(f"{what} has no column `speed`. Rename one of: {', '.join(map(str, record))}.")
    return record if "speed" in record else record.set_axis(["speed"], axis=1)


def require_times(record: pd.Series | pd.DataFrame, what: str) -> pd.DatetimeIndex:
    """The record's times in UTC. Times without a zone are taken as UTC."""
    if not isinstance(record.index, pd.DatetimeIndex):
        raise InputError(f"{what} has no times. Give it a time column, or in pandas a DatetimeIndex.")
    return record.index.tz_localize("UTC") if record.index.tz is None else record.index.tz_convert("UTC")


def is_speed(values: Values) -> Values:
    """False for NaN, and for codes such as −999 and 9999."""
    return (values >= 0) & (values <= HIGHEST_SPEED)
