"""Checks of arguments that the analyses share."""

import difflib
from collections.abc import Collection

import pandas as pd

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


def require_times(record: pd.Series | pd.DataFrame, what: str) -> pd.DatetimeIndex:
    """The record's times in UTC. Times without a zone are taken as UTC."""
    if not isinstance(record.index, pd.DatetimeIndex):
        raise InputError(f"{what} has no times. Give it a time column, or in pandas a DatetimeIndex.")
    return record.index.tz_localize("UTC") if record.index.tz is None else record.index.tz_convert("UTC")


def is_speed(values: Values) -> Values:
    """False for NaN, and for codes such as −999 and 9999."""
    return (values >= 0) & (values <= HIGHEST_SPEED)
