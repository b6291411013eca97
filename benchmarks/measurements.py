"""The real-data results and figures of the pages on measurements.

python -m benchmarks.measurements [FOLDER]    # writes the figures to FOLDER, such as docs/images
"""

import importlib.util
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import gridwind
from benchmarks.common import data_folder
from gridwind import plots
from gridwind.physics import weibull
from gridwind.plots.panels import save_panels
from gridwind.plots.style import BLUE, INK, set_title, tidy_chart

MAST, LIDAR = "Mast - 96.0m Wind Speed Mean", "LiDAR - 97.5m Wind Speed Mean"


def show(title, table, decimals=3):
    print(f"\n{title}\n{table.round(decimals).to_string()}")


def fits(data):
    path = data / "dwd" / "tageswerte_KL_01975_19360101_20201231_hist.zip"
    speeds = gridwind.read_series(path, period=("1992", "2011"))["speed"]
    table = gridwind.compare_fits(speeds)
    show(
        "Hamburg, daily means",
        table.set_index("method")[["A", "k", "B", "slope", "mean", "power_density"]],
        4,
    )
    return [partial(plots.weibull_fits, speeds, table), partial(plots.probability_plot, speeds, table)]


def heights(data):
    def mean_bias(table):
        return table.assign(bias=table["bias"].abs()).pivot_table("bias", "model", "season", sort=False)

    climates = [gridwind.read_climate(path) for path in sorted((data / "hoevsoere").glob("*.tab"))]
    lidar = gridwind.read_mast(data / "measurements" / "pcwg_dataset_1.dat", match="LiDAR")
    tables = {
        "Høvsøre": gridwind.compare_height_models(climates),
        "Lidar, target height in the fit": gridwind.compare_height_models(lidar),
        "Lidar, target height unseen": gridwind.compare_height_models(lidar, unseen_height=True),
    }
    for title, table in tables.items():
        facts = f"α {table.attrs['exponent']:.3f}, z0 {table.attrs['fitted_roughness']:.2f} m"
        show(f"{title} ({facts}): mean absolute bias [m/s]", mean_bias(table))

    def panel(title, ax):
        plots.height_errors(tables[title], ax=ax)
        set_title(ax, f"{title.partition(',')[0]}: {ax.get_title().lower()}")

    return [partial(panel, "Høvsøre"), partial(panel, "Lidar, target height unseen")]


def verification(data):
    path = data / "measurements" / "pcwg_dataset_1.dat"
    table = gridwind.read_time_table(path)
    profile = gridwind.read_mast(path, match="LiDAR")[[52.5, 97.5, 142.5]]
    filters = {"none": {}, "speed": {"min_speed": 4}, "speed, shear": {"min_speed": 4, "profile": profile}}
    results = {
        name: gridwind.verify_device(table[MAST], table[LIDAR], **one) for name, one in filters.items()
    }
    rows = {}
    for name, result in results.items():
        usual = result.sel(way="device_on_reference")
        keys = ("count", "effective_count", "mean_ratio", "symmetric_slope", "slope", "scatter_slope")
        rows[name] = {key: float(usual[key]) for key in keys}
        rows[name]["margin"] = float(np.ptp(result["mean_ratio_interval"].values) / 2)
    show("Lidar against mast, by filter", pd.DataFrame(rows).T, 4)
    curve = gridwind.bin_power_curve(
        table[MAST], table["Turbine Power"], air_density=table["Turbine Density"]
    )
    print(f"Power curve: bias from {curve['scatter_bias'].min():.0f} to {curve['scatter_bias'].max():.0f} kW")
    return [partial(plots.bin_errors, results["none"]), partial(plots.measured_power_curve, curve)]


def turbine(data):
    """The data come without a power curve, so one is binned from the first half, and the second is scored."""
    (records,) = gridwind.read_turbine_export(data / "measurements" / "la_haute_borne_R80721.csv").values()
    first, second = records.iloc[: len(records) // 2], records.iloc[len(records) // 2 :]
    binned = gridwind.bin_power_curve(first["nacelle_speed"], first["power"])
    power = (("air_density", "speed"), binned["power"].clip(0).to_numpy()[None])
    curves = {
        "own curve": xr.Dataset(
            {"power": power}, {"air_density": [1.225], "speed": binned["speed"].to_numpy()}
        ),
        "Enercon E-82": gridwind.read_power_curve(data / "formats" / "Enercon_E82_2.3MW.pow"),
    }
    winds = {name: gridwind.turbine_wind(second, curve) for name, curve in curves.items()}
    rows = {}
    for name, wind in winds.items():
        error, climate = wind["speed"] - wind["nacelle_speed"], gridwind.turbine_climate(wind, sectors=1)
        rows[name] = {"valid": error.notna().mean(), "bias": error.mean(), "rmse": (error**2).mean() ** 0.5}
        rows[name] |= {"A": climate["A"].item(), "k": climate["k"].item()}
    alone = gridwind.turbine_wind(second[["power"]], curves["own curve"])
    rows["own curve, power alone"] = (
        gridwind.turbine_climate(alone, sectors=1)[["A", "k"]].to_pandas().iloc[0, :2]
    )
    rows["own curve, truncation ignored"] = gridwind.fit_weibull(winds["own curve"]["speed"])[["A", "k"]]
    rows["nacelle, wind-atlas fit"] = gridwind.fit_weibull(second["nacelle_speed"], method="wind_atlas")[
        ["A", "k"]
    ]
    table = pd.DataFrame(rows).T
    table = table.assign(
        mean=weibull.mean(table["A"], table["k"]), power_density=weibull.power_density(table["A"], table["k"])
    )
    measured = second["nacelle_speed"]
    table.loc["nacelle anemometer", ["mean", "power_density"]] = (
        measured.mean(),
        0.6125 * (measured**3).mean(),
    )
    show(f"La Haute Borne, {len(second)} records", table)

    def scatter(ax):
        wind = winds["own curve"]
        ax.plot(wind["nacelle_speed"], wind["speed"], ".", color=BLUE, markersize=2, markeredgewidth=0)
        ax.axline((5, 5), slope=1, color=INK, linewidth=0.8)
        tidy_chart(ax, "Nacelle anemometer [m/s]", "From power [m/s]")
        set_title(ax, "Reconstructed wind")

    return [partial(plots.turbine_states, winds["own curve"]), scatter]


def demo_mast():
    """Long-term correction and sensor flags on the mast that the brightwind package ships."""
    if (package := importlib.util.find_spec("brightwind")) is None:
        print("\nSkipped the demo mast: it ships with the package brightwind, which is not installed.")
        return
    folder = Path(package.origin).parent / "demo_datasets"
    columns = {"speed": "Spd80mN", "direction": "Dir38mS", "temperature": "T2m", "humidity": "RH2m"}
    mast = gridwind.read_series(folder / "demo_data.csv", columns=columns)
    reference = gridwind.read_series(folder / "MERRA-2_NE_2000-01-01_2017-06-30.csv")
    long_term(mast, reference)

    log = pd.read_csv(folder / "demo_cleaning_file.csv")
    iced = gridwind.flag_sensor(mast)["iced"]
    events = [
        iced[row.Start : row.Stop] for row in log.query("Sensor == 'Spd' and Reason == 'Icing'").itertuples()
    ]
    print(
        f"\nIcing: {sum(event.any() for event in events)} of {len(events)} logged events flagged; "
        f"{sum(event.sum() for event in events)} of {iced.sum()} flagged records lie in them."
    )
    dead = gridwind.flag_sensor(
        gridwind.read_series(folder / "demo_data.csv", columns=columns | {"speed": "Spd80mS"})
    )
    failed = dead[log.query("Sensor == 'Spd80mS'")["Start"].item() :].any(axis=1)
    print(f"Failed anemometer: {failed.mean():.1%} of its {len(failed)} records flagged.")


def long_term(mast, reference):
    """Each six months predict the mast's other hours, for which the reference is cut down to the overlap."""
    hourly = mast["speed"].resample("h").mean().dropna()
    hourly = hourly[hourly.index.isin(reference.index)]
    rows = []
    for start in pd.date_range("2016-02-01", "2017-01-01", freq="MS", tz="UTC"):
        end = start + pd.DateOffset(months=6)
        short = mast[(mast.index >= start) & (mast.index < end)]
        rest = hourly[(hourly.index < start) | (hourly.index >= end)]
        index = gridwind.correct_long_term(short, reference, method="wind_index")
        predictions = {
            "uncorrected": short["speed"],
            "wind_index": index["speed"] * reference["speed"][rest.index].mean() / reference["speed"].mean(),
            "variance_ratio": gridwind.correct_long_term(short, reference)["speed"][rest.index],
        }
        for method, speed in predictions.items():
            errors = {
                name: 100 * ((speed**n).mean() / (rest**n).mean() - 1)
                for name, n in (("speed", 1), ("energy", 3))
            }
            rows.append({"start": f"{start:%Y-%m}", "method": method} | errors)
    errors = pd.DataFrame(rows).set_index(["start", "method"])
    show("Demo mast: error [%] on the rest, from six months", errors.unstack(), 1)
    show("Absolute error [%]", errors.abs().groupby("method").agg(["mean", "max"]), 1)


def main(folder):
    warnings.simplefilter("ignore", gridwind.InputWarning)
    data = data_folder()
    for study in (fits, heights, verification, turbine):
        panels = study(data)
        if folder:
            save_panels(panels, folder / f"measurements_{study.__name__}.png")
    demo_mast()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
