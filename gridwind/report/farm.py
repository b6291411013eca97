"""A wind farm, as the report shows it."""

import re
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from gridwind.climate.point import map_grid
from gridwind.energy.farm.result import Farm
from gridwind.energy.farm.wake_models import MODELS
from gridwind.plots.farm import around_farm, exceedance_curves, farm_layout, loss_waterfall
from gridwind.report.figures import embedded, map_panel
from gridwind.report.numbers import number, percent

_MOST_ROWS = 100
_FOLDERS = re.compile(r"^[^:]*(:[/\\][^:]*)?[/\\](?=[^:/\\]+\.\w+(, [^:]*)?:)")  # of a message's opening path


def farm_section(farm: Farm, wind_map: xr.Dataset, layers: Any) -> dict[str, Any]:
    totals = farm.totals.to_dict()
    layout = farm_layout(farm, wind_map, layers=layers, ax=map_panel(map_grid(around_farm(farm, wind_map))))
    charts = Figure((10.4, 3.9), layout="constrained")
    left, right = charts.subplots(1, 2)
    loss_waterfall(farm, ax=left)
    exceedance_curves(farm, ax=right)
    finding = (
        f"The farm of {totals['count']} turbine{'s' * (totals['count'] > 1)} is expected to yield "
        f"{number(totals['p50_gwh'], 1)} GWh a year, after {percent(totals['wake_loss'], 1)} % of wake "
        f"loss and {percent(totals['other_loss'], 1)} % of other losses. With a chance of 9 in 10, its "
        f"mean over {totals['years']} years exceeds {number(totals['p90_gwh'], 1)} GWh."
    )
    return {
        **{
            name: getattr(farm, name).to_dict("records") for name in ("losses", "uncertainties", "exceedance")
        },
        "totals": totals,
        "turbines": farm.turbines[:_MOST_ROWS].to_dict("records"),
        "neighbours": len(farm.neighbours),
        "sources": farm.turbines["turbulence_source"].unique().tolist(),
        "model": MODELS[totals["wake_model"]],
        "notes": [_FOLDERS.sub("", note) for note in farm.warnings + farm.notes],
        "layout": embedded(layout.figure, "jpeg", pil_kwargs={"quality": 82, "subsampling": 0}),
        "charts": embedded(charts, "png"),
        "findings": [finding],
    }
