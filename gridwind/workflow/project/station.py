"""A station in the project file."""

import datetime
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from gridwind.workflow.project.base import InputPath, Settings

Point = tuple[float, float]
_SERIES_KEYS = (
    "columns",
    "period",
    "time_zone",
    "day_first",
    "speed_unit",
    "missing",
    "separator",
    "decimal",
    "sheet",
)


def _as_list(value: object) -> object:
    return value if value is None or isinstance(value, list | tuple) else [value]


class ClimateTable(Settings):
    """A Weibull climate by sector, north first. Frequencies sum to 1 or 100; `k` may be one number."""

    frequency: list[Annotated[float, Field(ge=0)]] = Field(min_length=1, max_length=360)
    A: Annotated[list[Annotated[float, Field(ge=0, le=40)]], BeforeValidator(_as_list)]
    k: Annotated[list[Annotated[float, Field(ge=0, le=15)]], BeforeValidator(_as_list)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        count, total = len(self.frequency), sum(self.frequency)
        if len(self.A) != count or len(self.k) not in (1, count):
            raise ValueError(
                f"has {count} frequencies, {len(self.A)} values of A and {len(self.k)} of k. "
                "Give one of each per sector"
            )
        if not any(abs(total / whole - 1) <= 0.05 for whole in (1, 100)):
            raise ValueError(f"the frequencies sum to {total:g}. They must sum to 1 or to 100")
        shapes = self.k * (count // len(self.k))
        if any(
            share > 0 and (scale <= 0 or shape < 0.5)
            for share, scale, shape in zip(self.frequency, self.A, shapes, strict=True)
        ):
            raise ValueError("a sector with wind needs an A above 0 and a k of 0.5 or more")
        return self


class Obstacle(Settings):
    """A building or a row of trees near the anemometer. Lengths in m; `direction` [°] from the station."""

    direction: float = Field(ge=0, le=360)
    distance: float = Field(gt=0)
    height: float = Field(gt=0)
    width: float = Field(gt=0)
    porosity: float = Field(0.0, ge=0, le=1)


class Columns(Settings):
    """The columns of a series file, by name."""

    time: str | list[str] | None = None
    speed: str | None = None
    direction: str | None = None
    gust: str | None = None
    temperature: str | None = None
    temperature_min: str | None = None
    humidity: str | None = None
    pressure: str | None = None
    vapour_pressure: str | None = None


class Station(Settings):
    """Where a wind climate comes from, and where it holds. Position and height default to the file's."""

    name: str | None = None
    path: InputPath | None = None
    climate: ClimateTable | None = None

    lon: float | None = Field(None, ge=-180, le=360)
    lat: float | None = None
    x: float | None = None
    y: float | None = None
    crs: str | None = None
    height: float | None = Field(None, gt=0, le=500)
    roughness: float | None = Field(None, ge=0, le=5)
    obstacles: list[Obstacle] = Field(default_factory=list)
    # Further places that this climate stands for, in the coordinates of the station's position.
    also_at: list[Point] = Field(default_factory=list)
    along: list[Point] = Field(default_factory=list)

    columns: Columns | None = None
    period: tuple[datetime.date | None, datetime.date | None] | None = None
    time_zone: str | None = None
    day_first: bool | None = None
    speed_unit: str | None = None
    missing: Annotated[list[str] | None, BeforeValidator(_as_list)] = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None

    @property
    def series_options(self) -> dict[str, Any]:
        """The arguments of `read_series` that this station sets."""
        return self.model_dump(include={*_SERIES_KEYS, "encoding"}, exclude_none=True)

    @field_validator("lat")
    @classmethod
    def _check_latitude(cls, lat: float | None) -> float | None:
        if lat is not None and abs(lat) > 90:
            raise ValueError(
                f"{lat:g} is no latitude. Check whether lon and lat are swapped; metres go into x, y and crs"
            )
        return lat

    @field_validator("crs")
    @classmethod
    def _check_crs(cls, crs: str | None) -> str | None:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        try:
            return crs and CRS.from_user_input(crs).srs
        except CRSError:
            raise ValueError(f"{crs!r} is no known coordinate system. Write it as EPSG:25832") from None

    @field_validator("time_zone", mode="before")
    @classmethod
    def _undo_base_sixty(cls, zone: object) -> object:
        """YAML reads an unquoted +5:30 as the number 330."""
        if isinstance(zone, int) and abs(zone) >= 60:
            return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"
        return zone

    @field_validator("period", mode="before")
    @classmethod
    def _expand_years(cls, period: object) -> object:
        if not isinstance(period, list | tuple) or len(period) != 2:
            return period
        return [
            f"{limit}-{day}"
            if re.fullmatch(r"\d{4}", str(limit))
            else str(limit)
            if isinstance(limit, int)
            else limit
            for limit, day in zip(period, ("01-01", "12-31"), strict=True)
        ]

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if (self.path is None) == (self.climate is None):
            raise ValueError("give either `path`, a file with the wind data, or `climate`, a table")
        if self.climate and self.series_options:
            raise ValueError(
                f"`{next(iter(self.series_options))}` is for series files. Drop it, or give `path`"
            )
        if self.period and self.period[0] and self.period[1] and self.period[0] > self.period[1]:
            raise ValueError("the period ends before it starts. Give the first day, then the last")
        return self

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        for first, second in (("lon", "lat"), ("x", "y")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"give both `{first}` and `{second}`, or neither")
        if self.lon is not None and self.x is not None:
            raise ValueError("has two positions. Give either `lon` and `lat`, or `x`, `y` and `crs`")
        if self.lon is not None and self.crs not in (None, "EPSG:4326"):
            raise ValueError("`crs` belongs to `x` and `y`. Drop it, since `lon` and `lat` are WGS 84")
        if self.climate and self.lon is None and self.x is None:
            raise ValueError("a climate table needs a position. Give `lon` and `lat`, or `x`, `y` and `crs`")
        if self.climate and self.height is None:
            raise ValueError("a climate table needs its `height` above ground, in metres")
        if self.height and self.roughness and self.height <= 2 * self.roughness:
            raise ValueError(
                "`height` must be well above `roughness`, which is a length in metres, not a class"
            )
        if len(self.along) == 1:
            raise ValueError("`along` is a line of two or more points. Use `also_at` for single ones")
        return self
