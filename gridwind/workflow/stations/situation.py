"""Restricting a station's series to a weather situation, so that the map shows the wind of icing days.

The project's key `situation` is a `Situation`, and a station's key `weather` is a `Weather`.
`load_station(station, sectors, situation=None)` uses this module in two places:

- for a climate table or file, which has no records to choose from: ``refuse_climate(station, situation)``;
- for a series: ``observed_climate(restrict(series, station, situation), sectors=sectors)``. Period, years and
  the warnings of a short record still come from the whole series. The climate then has the further
  attributes `situation` and `days_per_year`, which the station keeps.

Both do nothing where `situation` is None or `all`.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field, model_validator

from gridwind.climate.sampling import season_weights
from gridwind.errors import InputError, warn
from gridwind.icing.situations import (
    DAY,
    Thresholds,
    add_weather,
    days_per_year,
    membership,
    missing_weather,
    step_of,
)
from gridwind.io.series import read_series
from gridwind.terrain.projection import LONLAT, convert, parse_crs
from gridwind.workflow.project.base import InputPath, Settings

if TYPE_CHECKING:
    from gridwind.workflow.project.station import Station

_LEAST_RECORDS = 24
_FEW_DAYS = 30
_LEAST_CLASSIFIED = 0.9

_Month = Annotated[int, Field(ge=1, le=12)]


class Situation(Settings):
    """The records that a map is made from: a name alone, or a name with thresholds in °C and per cent."""

    name: Literal["all", "winter", "cold", "icing"]
    min_temperature: float = Thresholds.min_temperature
    max_temperature: float = Thresholds.max_temperature
    min_humidity: float = Thresholds.min_humidity
    winter_months: tuple[_Month, _Month] | None = None

    @property
    def thresholds(self) -> Thresholds:
        return Thresholds(**self.model_dump(exclude={"name"}))

    @model_validator(mode="before")
    @classmethod
    def _accept_name_alone(cls, value: object) -> object:
        return {"name": value.strip().lower()} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_thresholds(self) -> Self:
        _ = self.thresholds
        return self


class Weather(Settings):
    """A station's second file, for temperature and humidity. It may be daily while the wind is hourly."""

    path: InputPath
    columns: dict[str, str | list[str]] | None = None
    time_zone: str | None = None
    day_first: bool | None = None
    missing: Annotated[
        list[str] | None, BeforeValidator(lambda value: value if isinstance(value, list | None) else [value])
    ] = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _accept_path_alone(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str | Path) else value

    def read(self, wind: pd.DataFrame) -> pd.DataFrame:
        """The file's records during a wind series."""
        period = (wind.index[0] - DAY).date(), (wind.index[-1] + DAY).date()
        options = self.model_dump(exclude={"path"}, exclude_none=True)
        return read_series(self.path, period=period, required=(), **options)


def refuse_climate(station: "Station", situation: Situation | None) -> None:
    """Stop where a station that is no series would have to be restricted."""
    if situation and situation.name != "all":
        raise InputError(
            f"Station {station.name or station.path or 'with a `climate` table'}: has no series with times, "
            f"so it cannot be restricted to the situation {situation.name}. Give it a series as `path`, or "
            "drop `situation` if the climate is that of this situation already.",
            "situation",
        )


def restrict(series: pd.DataFrame, station: "Station", situation: Situation | None) -> pd.DataFrame:
    """The records of the station's series that lie in the situation, ready for `observed_climate`."""
    if situation is None or situation.name == "all":
        return series
    if not isinstance(series.index, pd.DatetimeIndex):
        refuse_climate(station, situation)
    label, name = f"Station {series.attrs.get('name', station.path)}", situation.name
    series = series[series["speed"].notna()]
    series.attrs = series.attrs | _latitude(station)
    if name != "winter":
        weather = station.weather.read(series) if station.weather else None
        series = add_weather(series, weather, str(station.weather.path if station.weather else station.path))
    if lacking := missing_weather(series, name):
        raise InputError(
            f"{label}: the situation {name} needs the {lacking}, which its data lack. Name the column with "
            f"`columns: {{{lacking}: NAME}}`, or give a second file as `weather`.",
            "situation",
        )

    member = membership(series, name, situation.thresholds).dropna()
    inside = (member == 1).to_numpy()
    chosen = series.loc[member.index[inside]]
    if len(chosen) < _LEAST_RECORDS:
        raise InputError(
            f"{label}: only {len(chosen)} of its {len(series)} records lie in the situation {name}, too few "
            "for a climate. Use a longer record, or wider thresholds.",
            "situation",
        )
    if len(member) < _LEAST_CLASSIFIED * len(series):
        warn(f"{label}: the weather is known for only {len(member) / len(series):.0%} of the wind records.")
    if (days := len(chosen) * step_of(series) / DAY) < _FEW_DAYS:
        warn(
            f"{label}: the situation {name} covers only {days:.1f} days of the record, so its wind rose is "
            "uncertain. Use more winters."
        )
    balanced = _balanced(chosen, season_weights(member.index)[inside])
    balanced.attrs = series.attrs | {"situation": name, "days_per_year": round(days_per_year(member), 2)}
    return balanced


def _balanced(records: pd.DataFrame, weights: np.ndarray) -> pd.DataFrame:
    """The records, some repeated to give them the weights that they have within the whole series.

    A January that was measured twice must not count twice. But a month with little icing must not be raised
    to a whole month either, so the result is indexed by year alone, which no weighting by season applies to.
    """
    copies = np.diff(np.round(np.cumsum(weights / weights.min())), prepend=0).astype(int)
    repeated = records.iloc[np.repeat(np.arange(len(records)), copies)]
    return repeated.set_axis(repeated.index.tz_localize(None).to_period("Y"))


def _latitude(station: "Station") -> dict[str, float]:
    """Where the project gives it; it decides which months are winter."""
    if station.x is not None and station.crs:
        return {"lat": convert(station.x, station.y, parse_crs(station.crs), LONLAT)[1]}
    return {} if station.lat is None else {"lat": station.lat}
