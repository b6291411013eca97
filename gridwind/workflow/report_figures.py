"""The report's pictures, each as a data address to embed in the page."""

import base64
import io
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from gridwind import plots
from gridwind.climate.point import map_grid
from gridwind.plots.cartography import figure_size
from gridwind.plots.stations import region_with_stations
from gridwind.plots.style import any_script

_DPI = 130


def map_picture(wind_map: xr.Dataset, variable: str, **options: Any) -> str:
    figure = Figure(figure_size(map_grid(wind_map)))
    plots.wind_map(wind_map, variable, ax=figure.add_axes((0.05, 0.05, 0.8, 0.9)), **options)
    return _embedded(figure, "jpeg", pil_kwargs={"quality": 85, "subsampling": 0}, bbox_inches=_drawn(figure))


def triangulation_picture(wind_map: xr.Dataset) -> str:
    figure = Figure(figure_size(region_with_stations(wind_map)))
    plots.triangulation(wind_map, ax=figure.add_axes((0.05, 0.05, 0.8, 0.9)))
    return _embedded(figure, "png", bbox_inches=_drawn(figure))


def climate_picture(climate: xr.Dataset, profile: xr.Dataset | None = None) -> str:
    """Both roses and the distribution in a row, and the vertical profile if there is one."""
    figure = Figure((10.4 if profile is None else 12.8, 3.1))

    def panel(left: float, width: float, *, polar: bool = False) -> Any:  # inches
        total = figure.get_figwidth()
        return figure.add_axes((left / total, 0.16 - 0.07 * polar, width / total, 0.72), polar=polar)

    plots.wind_rose(climate, ax=panel(0.3, 2.2, polar=True))
    plots.energy_rose(climate, ax=panel(3.9, 2.2, polar=True))
    plots.speed_histogram(climate, ax=panel(7.2, 3.0))
    if profile is not None:
        plots.vertical_profile(profile, ax=panel(11.0, 1.65))
    return _embedded(figure, "png")


def _drawn(figure: Figure) -> Any:
    """The box around what is drawn. Unlike "tight", it does not draw everything twice."""
    with any_script():
        return figure.get_tightbbox().padded(0.08)


def _embedded(figure: Figure, kind: str, **options: Any) -> str:
    content = io.BytesIO()
    with any_script():
        figure.savefig(content, format=kind, dpi=_DPI, **options)
    return f"data:image/{kind};base64,{base64.b64encode(content.getvalue()).decode()}"
