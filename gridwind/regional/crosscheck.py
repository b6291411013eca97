"""Predicting measured places with the map's own model: each station from the others, or other places."""

from typing import Any

import numpy as np

from gridwind.climate.downscaling import Rose
from gridwind.physics.air import STANDARD_DENSITY
from gridwind.regional.exact import exact_uppers, station_field
from gridwind.regional.network import Learned, Network, Places, at_masts
from gridwind.regional.triangles.interpolation import outside
from gridwind.regional.uncertainty import Uncertainty, regional_parts

Row = dict[str, Any]

_ONE_BY_ONE, _GROUPS = 40, 10
_NEAREST = 40  # stations that shape an exact surface at a left-out one
_BASELINE_ROUGHNESS = 0.1  # m


def predict_each_station(network: Network, method: str) -> list[Row]:
    """A row for each measured station, which has no part in anything that predicts it.

    Among many stations, the variances and the outliers are learned without a whole tenth of them at a time.
    """
    checked, rows = np.flatnonzero(~network.modelled), {}
    count = checked.size if checked.size <= _ONE_BY_ONE else _GROUPS
    for group in (checked[start::count] for start in range(count if network.speeds.size > 1 else 0)):
        learned = network.learn(~np.isin(np.arange(network.speeds.size), group))
        for index in group:
            (rows[index],) = predict(network, learned, method, network, np.array([index]), without=index)
    return [rows[index] for index in sorted(rows)]


def predict(
    network: Network,
    learned: Learned,
    method: str,
    places: Places,
    which: np.ndarray,
    without: int | None = None,
) -> list[Row]:
    """A row for each of these places, from all stations but `without`."""
    used, points, land = (
        np.arange(network.speeds.size) != without,
        places.points[which],
        places.land_at(which),
    )
    field, heights = learned.fit.field(without), places.masts.heights[which]
    level = field.level(field.smooth(points), field.near(points), land, heights)
    parts = regional_parts(network, learned, points, land, without)
    if method == "regional":
        upper = (
            network.rose_field(used)
            .at(points)
            .times(np.exp(level + field.of_cells(places.cell_terms[:, which])))
        )
    else:
        upper = _exact(network, learned, method, used, points)
        parts[0] += (np.log(upper.moments(1)) - level) ** 2
    upper = at_masts(network.atlas_field(used, method != "regional"), upper, places, which)
    climates = places.masts.climates(upper, which)

    uncertainty = Uncertainty(learned.fit.sizes[-1], network.points[used & network.exact])
    distances = np.hypot(*(points[:, None] - network.points[used]).T)
    columns = {
        "distance": distances.min(axis=0),
        "extrapolated": outside(network.evidence.points[used[network.evidence.owner]], *points.T),
        "height": heights,
        "uncertainty": uncertainty.at(parts, points[:, 0], points[:, 1], places.rix[which], heights),
        "baseline_speed": _inverse_distance(
            network.speeds[used], network.masts.heights[used], distances, heights
        ),
    }
    return [
        compared(places, index, climates.take(number))
        | {name: one[number].item() for name, one in columns.items()}
        for number, index in enumerate(which)
    ]


def _exact(network: Network, learned: Learned, method: str, used: np.ndarray, points: np.ndarray) -> Rose:
    uppers, stations = exact_uppers(network, learned, used)[0], np.flatnonzero(used)
    chosen = np.arange(stations.size)
    if not used.all():  # a whole surface for each station would take minutes
        chosen = np.sort(np.hypot(*(network.points[used] - points[0]).T).argsort()[:_NEAREST])
    repeats = [network.stations[index].placed.points for index in stations[chosen]]
    return Rose(*station_field(repeats, uppers.take(chosen), method).at(*points.T))


def _inverse_distance(
    speeds: np.ndarray, heights: np.ndarray, distances: np.ndarray, to: np.ndarray
) -> np.ndarray:
    """The baseline without physics: means weighted by inverse squared distance, with a log law for height."""

    def profile(height: np.ndarray) -> np.ndarray:
        return np.log(np.maximum(height / _BASELINE_ROUGHNESS, 2))

    weights = 1 / (distances**2 + 1)
    return speeds / profile(heights) @ weights / weights.sum(axis=0) * profile(to)


def compared(places: Places, index: int, predicted: Rose) -> Row:
    station = places.stations[index]
    energy = station.measured and STANDARD_DENSITY / 2 * station.measured.moment(3)
    row: Row = {"station": station.placed.name}
    for name, measured, found in (
        ("speed", station.speed, predicted.moment(1)),
        ("power_density", energy or None, STANDARD_DENSITY / 2 * predicted.moment(3)),
    ):
        row |= {f"measured_{name}": measured, f"predicted_{name}": found}
        row[f"{name}_error"] = found / measured - 1 if measured else None
    return row
