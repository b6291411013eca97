"""The Høvsøre mast: the climate at 10 and 100 m, predicted from that at 40 m."""

import pandas as pd

import gridwind
from gridwind.climate.observed import fit_sectors
from gridwind.climate.point import all_sectors, map_record
from gridwind.physics import weibull


def compare(data, **overrides):
    """By height, the totals and each sector's mean speed: the model's and the mast's."""
    folder = data / "hoevsoere"
    wind_map = gridwind.run(folder / "project.yaml", overrides=overrides, progress=False)
    (mast,) = map_record(wind_map, "stations")
    totals, sectors = {}, {}
    for height in (10, 40, 100):
        model = gridwind.climate_at(wind_map, mast["x"], mast["y"], height).drop_vars("air_density")
        measured = fit_sectors(gridwind.read_climate(folder / f"hoevsoere_{height}.tab"))
        found, true = all_sectors(model), all_sectors(measured)
        totals[height] = {
            "measured m/s": true["wspd"].item(),
            "model m/s": found["wspd"].item(),
            "speed error %": 100 * (found["wspd"] / true["wspd"] - 1).item(),
            "power density error %": 100 * (found["power_density"] / true["power_density"] - 1).item(),
            "measured k": true["k_combined"].item(),
            "model k": found["k_combined"].item(),
        }
        for name, climate in (("model", model), ("measured", measured)):
            sectors[name, height] = weibull.mean(climate["A"], climate["k"]).to_series()
    return pd.DataFrame(totals).T.rename_axis("height"), pd.DataFrame(sectors)
