"""The momentum solution against WAsP's CFD on Parque Ficticio. It takes a few minutes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.accuracy import parque
from benchmarks.common import show
from gridwind.api.wind_field import solve_field
from gridwind.flow.hills import Momentum


def report(data, options):
    region, table = parque.prepare(data), {}
    for name, momentum in (("fast model", None), ("momentum", Momentum(tuple(parque.DIRECTIONS)))):
        flow = solve_field(replace(region, model=replace(region.model, momentum=momentum)))
        for height in (30.0, 200.0):
            (response,) = flow.responses(region.grid, parque.DIRECTIONS, np.array([height]))
            for label, fields in (
                ("", response.gain / parque.fetch(region, height)),
                (", with roughness change", response.gain),
            ):
                raster = f"cfd_speedup_{height:.0f}m"
                table[f"{height:.0f} m, {name}{label}"] = parque.against(data, region.grid, raster, fields)
    show("Parque Ficticio against WAsP's CFD (target: 0.10 at 30 m)", pd.DataFrame(table).T.sort_index())
