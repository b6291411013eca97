"""A station's `reference` and `turbine_data`: their settings, and what they do to its climate."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pandas as pd
import xarray as xr
from pydantic import BeforeValidator, Field, model_validator

from gridwind.climate.observed import mean_speed, observed_climate
from gridwind.climate.sampling import time_step
from gridwind.errors import InputError
from gridwind.io.series import read_series
from gridwind.measurements.long_term import LONGEST_STEP, correct_long_term
from gridwind.workflow.project.base import InputPath, Settings
from gridwind.workflow.project.series import SeriesSettings, as_list


class Reference(SeriesSettings):
    """A long series against which a station's short record is corrected: a path, or a block with one.

    Without a `method` it is the variance ratio where that can be had, else the wind index.
    """

    path: InputPath
    method: Literal["variance_ratio", "wind_index"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _accept_path_alone(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str | Path) else value

    def correct_series(self, series: pd.DataFrame, climate: xr.Dataset, label: str) -> xr.Dataset:
        """The long-term form of `climate`, which is that of the `series` or of a situation within it."""
        reference, sectors = self._read(), climate.sizes["sector"]
        obstacle = None
        if "situation" in climate.attrs:
            obstacle = "a situation"
        elif "direction" not in reference or reference["direction"].isna().all():
            obstacle = "a reference without directions"
        coarse = time_step(reference.index) > LONGEST_STEP
        method = self._method(obstacle, label) or ("wind_index" if obstacle or coarse else "variance_ratio")
        corrected = self._correct(series, reference, method, label)
        if method == "variance_ratio":
            climate = observed_climate(corrected, sectors=sectors)
        else:
            # A climate weighs the months by their length, so its mean need not be that of the records.
            factor = corrected.attrs["long_term_mean"] / mean_speed(observed_climate(series, sectors=sectors))
            climate = climate.assign(A=climate["A"] * factor)
        return _with_origin(climate, corrected, reference)

    def correct_turbine(self, wind: pd.DataFrame, climate: xr.Dataset, label: str) -> xr.Dataset:
        """The long-term form of the `climate` that came from a turbine's `wind`, by the wind index."""
        self._method("a turbine's data, which lack calms and storms", label)
        # The index needs only the times. These rough speeds serve to check the correlation.
        low, high = wind.attrs["limits"]
        speed = wind["speed"].mask(wind["state"] == "idle", low / 2).mask(wind["state"] == "rated", high + 3)
        reference = self._read()
        corrected = self._correct(speed.to_frame("speed"), reference, "wind_index", label)
        climate = climate.assign(A=climate["A"] / corrected.attrs["wind_index"])
        return _with_origin(climate, corrected, reference)

    def _read(self) -> pd.DataFrame:
        return read_series(self.path, **self.series_options)

    def _method(self, obstacle: str | None, label: str) -> str | None:
        if obstacle and self.method == "variance_ratio":
            raise InputError(
                f"{label}: the variance ratio does not work with {obstacle}. Use `method: wind_index`."
            )
        return self.method

    def _correct(
        self, series: pd.DataFrame, reference: pd.DataFrame, method: str, label: str
    ) -> pd.DataFrame:
        try:
            return correct_long_term(series, reference, method=method)
        except InputError as error:
            raise InputError(f"{label} against {self.path}: {error}") from error


def _with_origin(climate: xr.Dataset, corrected: pd.DataFrame, reference: pd.DataFrame) -> xr.Dataset:
    origin = {"period": corrected.attrs["period"], "years": round(corrected.attrs["years"], 2)}
    if credits := [attrs["credit"] for attrs in (climate.attrs, reference.attrs) if "credit" in attrs]:
        origin["credit"] = "; ".join(dict.fromkeys(credits))
    return climate.assign_attrs(origin)


class TurbineData(Settings):
    """Says that a station's `path` is an operator's export. The keys are those of `read_turbine_wind`."""

    turbine: str | None = None
    power_curve: InputPath | None = None
    turbine_table: InputPath | None = None
    type_table: InputPath | None = None
    curve_table: InputPath | None = None
    columns: dict[str, str | list[str]] = Field(default_factory=dict)
    power_unit: str | None = None
    running: Annotated[list[str] | None, BeforeValidator(as_list)] = None
    elevation: float | None = Field(None, ge=-450, le=6000)
    air_density: float | None = Field(None, ge=0.5, le=2)

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if (self.power_curve is None) == (self.curve_table is None):
            raise ValueError("give either `power_curve`, or `curve_table` with `turbine_table`")
        return self

    def load(
        self, path: str, sectors: int, hub_height: float | None, reading: dict[str, Any]
    ) -> tuple[pd.DataFrame, xr.Dataset]:
        """The turbine's records with their wind, and its climate. `reading` has the station's own keys."""
        # These load SciPy's optimisers, which a project without turbine data does not need.
        from gridwind.measurements.turbine_climate import turbine_climate
        from gridwind.workflow.turbines import read_turbine_wind

        columns = {
            role.replace("speed", "nacelle_speed"): name for role, name in reading.get("columns", {}).items()
        }
        options = reading | self.model_dump(exclude={"turbine"}, exclude_none=True)
        options |= {"columns": columns | self.columns, "turbines": [self.turbine] if self.turbine else []}
        winds = read_turbine_wind(path, hub_height=hub_height, **options)
        if len(winds) > 1:
            raise InputError(
                f"{path}: holds {len(winds)} turbines, but a station is one. Name it with "
                f"`turbine_data: {{turbine: {next(iter(winds))}}}`."
            )
        ((name, wind),) = winds.items()
        try:
            return wind, turbine_climate(wind, sectors=sectors)
        except InputError as error:
            raise InputError(f"{path}, turbine {name}: {error}") from error
