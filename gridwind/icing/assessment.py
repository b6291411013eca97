"""From turbines, ice and terrain to the ice-fall dataset: its extent, its distances and its names."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely
import xarray as xr
from pyproj import CRS

from gridwind.errors import InputError, warn
from gridwind.icing.flight import Ground
from gridwind.icing.hits import count_hits
from gridwind.icing.shedding import Shedding, Turbine, greatest_distance
from gridwind.icing.statistics import QUANTILE
from gridwind.terrain.grid import Grid

MOST_CELLS = 10_000_000

_DESCRIPTIONS = {
    "hits": ("m-2 year-1", "Ice hits"),
    "hits_above_energy": ("m-2 year-1", "Ice hits above the impact energy"),
    "area_hits": ("year-1", "Ice hits on the area"),
    "area_hits_above_energy": ("year-1", "Ice hits on the area above the impact energy"),
    "area_size": ("m2", "Size of the area"),
    "site_elev": ("m", "Terrain elevation"),
    "turbine_x": ("m", "Easting of the tower"),
    "turbine_y": ("m", "Northing of the tower"),
    "hub_height": ("m", "Hub height"),
    "rotor_diameter": ("m", "Rotor diameter"),
    "pieces_per_year": ("year-1", "Ice pieces shed"),
    "air_density": ("kg m-3", "Air density"),
    "mean_speed": ("m s-1", "Mean wind speed at the hub"),
    "q999_speed": ("m s-1", "99.9 % quantile of the wind speed at the hub"),
    "greatest_distance": ("m", "Greatest distance from the tower at the 99.9 % wind"),
    "screening_distance": ("m", "1.5 (hub height + rotor diameter)"),
    "piece_share": ("1", "Share of all pieces"),
    "piece_mass": ("kg", "Mass of the piece"),
    "piece_area": ("m2", "Frontal area of the piece"),
    "piece_drag": ("1", "Drag coefficient of the piece"),
}
_SUFFIXES = {
    "": "",
    "_error": ": standard error of the sampling",
    "_upper": ": upper 95 % limit of the sampling",
}


def level_ground(grid: Grid) -> Ground:
    return Ground(grid.window(0, 0, 2, 2), np.zeros((2, 2)))


def assess(
    turbines: Sequence[Turbine],
    shedding: Shedding,
    ground_under: Callable[[Grid], Ground],
    areas: Mapping[str, shapely.Geometry],
    *,
    crs: CRS,
    resolution: float,
    energy: float,
    samples: int,
    seed: int,
) -> xr.Dataset:
    """The hits and distances of all turbines. `ground_under` gives terrain that covers a grid."""

    def reach(ground: Ground) -> np.ndarray:
        farthest = [greatest_distance(one, shedding, ground, one.wind.highest_speed) for one in turbines]
        return np.maximum(1.1 * np.array(farthest), 1.45 * screening)

    # The raster must hold every piece. How far they go depends on the terrain, so that reaches further still.
    screening = np.array([turbine.screening_distance for turbine in turbines])
    on_level = reach(level_ground(_grid_around(turbines, screening, crs, resolution)))
    ground = ground_under(_grid_around(turbines, 1.5 * on_level, crs, resolution))
    grid = _grid_around(turbines, reach(ground), crs, resolution)
    if grid.rows * grid.columns > MOST_CELLS:
        raise InputError(
            f"The ice reaches over {max(grid.shape) * resolution / 1000:.1f} km, "
            f"which is too far for cells of {resolution:g} m. Choose a coarser resolution, or take "
            "distant turbines one group at a time."
        )

    result = count_hits(
        turbines, shedding, ground, grid, list(areas.values()), energy=energy, samples=samples, seed=seed
    )
    negligible = 1e-4 * sum(turbine.pieces_per_year for turbine in turbines)
    if (beyond := result.attrs["pieces_beyond_raster"]) > negligible:
        warn(f"{beyond:.3g} pieces a year land beyond the raster. They still count on roads and areas.")
    greatest = np.array(
        [greatest_distance(one, shedding, ground, one.wind.quantile(QUANTILE)) for one in turbines]
    )
    result = result.assign_coords(west_east=grid.x, south_north=grid.y)
    result = _crop(result, _grid_around(turbines, 1.45 * np.maximum(greatest, screening), crs, resolution))
    cells = result["west_east"].values[None, :], result["south_north"].values[:, None]
    result["site_elev"] = ("south_north", "west_east"), ground.at(*cells).astype("float32")
    if (guessed := result["hits"].values[ground.is_guessed(*cells)].sum() * resolution**2) > negligible:
        warn(
            f"{guessed:.3g} pieces a year land where there is no terrain data, on ground continued from "
            "its surroundings. Use a larger map or terrain raster."
        )
    result = result.assign(
        _turbine_variables(turbines, greatest) | _piece_variables(shedding) | _area_variables(areas)
    )
    for name, (units, description) in _DESCRIPTIONS.items():
        for suffix, addition in _SUFFIXES.items():
            if name + suffix in result:
                result[name + suffix].attrs = {"units": units, "long_name": description + addition}
    return result


def _grid_around(turbines: Sequence[Turbine], radii: np.ndarray, crs: CRS, resolution: float) -> Grid:
    """Edges lie on multiples of the resolution, so that rasters of separate runs can be added."""
    towers = np.array([(turbine.x, turbine.y) for turbine in turbines])
    first = np.floor((towers - radii[:, None]).min(axis=0) / resolution) - 1
    columns, rows = np.ceil((towers + radii[:, None]).max(axis=0) / resolution) + 1 - first
    return Grid(crs, first[0] * resolution, first[1] * resolution, resolution, int(rows), int(columns))


def _crop(result: xr.Dataset, keep: Grid) -> xr.Dataset:
    """Drop the margins that no piece reached."""
    west, south, east, north = keep.bounds
    window = {}
    for along, across, low, high in (
        ("west_east", "south_north", west, east),
        ("south_north", "west_east", south, north),
    ):
        wanted = np.flatnonzero(result["hits"].any(across) | ((result[along] > low) & (result[along] < high)))
        window[along] = slice(wanted[0], wanted[-1] + 1)
    return result.isel(window).copy(deep=True)


def _turbine_variables(turbines: Sequence[Turbine], greatest: np.ndarray) -> dict[str, tuple]:
    rows = [
        {
            "turbine_name": turbine.name,
            "turbine_x": turbine.x,
            "turbine_y": turbine.y,
            "hub_height": turbine.hub_height,
            "rotor_diameter": turbine.rotor_diameter,
            "pieces_per_year": turbine.pieces_per_year,
            "air_density": turbine.wind.air_density,
            "mean_speed": turbine.wind.mean_speed,
            "q999_speed": turbine.wind.quantile(QUANTILE),
            "greatest_distance": distance,
            "screening_distance": turbine.screening_distance,
        }
        for turbine, distance in zip(turbines, greatest, strict=True)
    ]
    return {name: ("turbine", [row[name] for row in rows]) for name in rows[0]}


def _piece_variables(shedding: Shedding) -> dict[str, tuple]:
    return {f"piece_{name}": ("piece", column.tolist()) for name, column in shedding.pieces.items()}


def _area_variables(areas: Mapping[str, shapely.Geometry]) -> dict[str, tuple]:
    if not areas:
        return {}
    return {
        "area_name": ("area", list(areas)),
        "area_size": ("area", [shape.area for shape in areas.values()]),
        "area_outline": (
            "area",
            np.array([shapely.to_wkt(shape, rounding_precision=2) for shape in areas.values()], object),
        ),
    }
