"""The files of one reanalysis as a whole, however they are split by time, variable or area."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from gridwind.errors import InputError, warn
from gridwind.io.objects import Held
from gridwind.io.reanalysis.files import netcdf_files, partner_files
from gridwind.io.reanalysis.header import Field, Header, Lattice, contents, open_file, read_header
from gridwind.io.reanalysis.products import PRODUCTS, WIND, Product, quantity_of
from gridwind.io.reanalysis.values import read_values

_USUAL_HEIGHT = 100.0  # m
_EARTH_RADIUS = 6_371_000.0  # m
_SAMPLE = 96  # times from which a slowly changing field is taken


class NoWindError(InputError):
    """A NetCDF file that is none of the known products' wind. It may be a raster or a map."""

    has_times = False  # Neither of those has a series.


@dataclass(frozen=True)
class Reanalysis:
    """Only the headers are held. A point is a place in `lon` and `lat`, and is read when it is asked for."""

    source: str
    headers: list[Header]
    folder: TemporaryDirectory | None = None  # holds the copy of a Dataset, and goes with this object

    @property
    def product(self) -> Product:
        return self.headers[0].product

    @cached_property
    def names(self) -> dict[Field, str]:
        """The name of each field's variable."""
        return {key: variable.name for header in self.headers for key, variable in header.fields.items()}

    @cached_property
    def heights(self) -> list[float]:
        """The heights [m] that have a wind speed."""
        given = {height for quantity, height in self.names if quantity in WIND and height}
        return sorted(height for height in given if self.wind_fields(height))

    @property
    def usual_height(self) -> float:
        """The height [m] nearest to that of a turbine's hub."""
        return min(self.heights, key=lambda height: abs(np.log(height / _USUAL_HEIGHT)))

    def wind_fields(self, height: float) -> list[Field]:
        """The fields that give the wind at a height. A speed of its own counts before the components."""
        held = [quantity for quantity in WIND if (quantity, height) in self.names]
        if not {"east", "north"} <= set(held):
            held = [quantity for quantity in held if quantity in WIND[2:] and "speed" in held]
        return [(quantity, height) for quantity in held]

    @cached_property
    def _points(self) -> tuple[pd.Index, np.ndarray, np.ndarray]:
        with_wind = (header for header in self.headers if any(key[0] in WIND for key in header.fields))
        lattices = list(dict.fromkeys(header.lattice for header in with_wind))
        keys = pd.Index(np.concatenate([lattice.keys for lattice in lattices]))
        lon, lat = np.hstack([np.reshape(np.broadcast_arrays(one.lon, one.lat), (2, -1)) for one in lattices])
        first = ~keys.duplicated()
        return keys[first], lon[first], lat[first]

    @property
    def lon(self) -> np.ndarray:
        return self._points[1]

    @property
    def lat(self) -> np.ndarray:
        return self._points[2]

    def distances(self, lon: float, lat: float) -> np.ndarray:
        """From a place to every point [m]."""
        here, there, apart = np.radians(lat), np.radians(self.lat), np.radians(self.lon - lon)
        haversine = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * np.sin(apart / 2) ** 2
        return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine.clip(0, 1)))

    def times(self, height: float) -> pd.DatetimeIndex:
        """All times at which a file has wind at this height, in order."""
        wanted = set(self.wind_fields(height))
        first, *others = (header.times for header in self.headers if wanted & set(header.fields))
        return first.append(others).unique().sort_values().rename("time")

    def read(self, fields: list[Field], points: np.ndarray, times: pd.DatetimeIndex) -> dict[str, np.ndarray]:
        """Values [time, point] by quantity, NaN where no file has one. Of several files, the first counts."""
        result = {key[0]: np.full((len(times), len(points)), np.nan, np.float32) for key in fields}
        for header in self.headers:
            held, rows = [key for key in fields if key in header.fields], times.get_indexer(header.times)
            steps = np.flatnonzero(rows >= 0)
            for key, (columns, values) in self._read_file(header, held, steps, points).items():
                part = np.ix_(rows[steps], columns)
                earlier = result[key[0]][part]
                result[key[0]][part] = np.where(np.isnan(earlier), values, earlier)
        return result

    def typical(self, quantity: str, points: np.ndarray) -> np.ndarray:
        """The median of a field that changes slowly or never, at each point; NaN where no file has it."""
        key = (quantity, None)
        holding = [header for header in self.headers if key in header.fields]
        holding = [holding[index] for index in spread(len(holding), _SAMPLE)]
        samples = [pd.DataFrame(np.full((1, len(points)), np.nan))]
        for header in holding:
            steps = spread(max(len(header.times), 1), _SAMPLE // len(holding))
            for columns, values in self._read_file(header, [key], steps, points).values():
                samples.append(pd.DataFrame(values, columns=columns, dtype=float))
        return pd.concat(samples).median().to_numpy(float, copy=True)

    def _read_file(
        self, header: Header, fields: list[Field], steps: np.ndarray, points: np.ndarray
    ) -> dict[Field, tuple[np.ndarray, np.ndarray]]:
        """For each field, which of the points the file has, and their values."""
        if not (fields and steps.size):
            return {}
        keys = header.lattice.keys
        distinct = np.flatnonzero(~keys.duplicated())  # A global grid may have both 0° and 360°.
        found = (keys if keys.is_unique else keys[distinct]).get_indexer(self._points[0][points])
        columns = np.flatnonzero(found >= 0)
        if not columns.size:
            return {}
        with open_file(header.path) as file:
            return {
                key: (columns, read_values(file, header, header.fields[key], steps, distinct[found[columns]]))
                for key in fields
            }


def spread(size: int, most: int) -> np.ndarray:
    """At most so many of the numbers below `size`, evenly spread but in no step that follows the day."""
    if size <= most:
        return np.arange(size)
    share = (np.arange(most) * (np.sqrt(5) - 1) / 2) % 1
    return np.unique(((np.arange(most) + share) * size / most).astype(int))


def open_reanalysis(path: str | Path | Held) -> Reanalysis:
    """The headers of a file, a zip archive, a folder or a pattern. A lone component finds its partner."""
    if isinstance(path, Held):
        return _open_dataset(path)
    path = Path(path)
    files, lattices = netcdf_files(path), dict[Any, Lattice]()
    found = {file: read_header(file, lattices) for file in files}
    headers = [header for header in found.values() if header]
    wind = [key for header in headers for key in header.fields if key[0] in WIND]
    if not wind:
        names, steps = contents(files[0]) if files else (["no NetCDF file"], 0)
        error = NoWindError(
            f"{path}: holds no wind series of ERA5 (u100 and v100, or u10 and v10, from the single levels), "
            "MERRA-2 (U50M and V50M) or NEWA (WS and WD) with longitudes and latitudes. Download those. "
            f"It has: {', '.join(names):.300}."
        )
        error.has_times = steps > 1
        raise error
    if path.is_file() and not Reanalysis(str(path), headers).heights:
        partners = (read_header(file, lattices) for one in partner_files(path) for file in netcdf_files(one))
        headers += filter(None, partners)
    if len(products := {header.product.name for header in headers}) > 1:
        raise InputError(
            f"{path}: mixes {' and '.join(sorted(products))}. Give each its own folder or pattern."
        )
    if others := [file.name for file, header in found.items() if not (header and header.fields)]:
        warn(f"{path}: {len(others)} files hold nothing that gridwind uses, the first {others[0]}.")
    reanalysis = Reanalysis(str(path), headers)
    if not reanalysis.heights:
        raise InputError(
            f"{path}: has {reanalysis.names[wind[0]]} alone, and a speed needs both components. Give the "
            "folder with both files, or a pattern such as 'era5_*.nc'."
        )
    return reanalysis


def _open_dataset(held: Held) -> Reanalysis:
    """A Dataset is read as its file would be. Its packing is dropped: after joining files, it may not fit."""
    folder = TemporaryDirectory(prefix="gridwind-")
    path = Path(folder.name, "dataset.nc")
    used = [name for name in held.value.data_vars if any(quantity_of(one, str(name)) for one in PRODUCTS)]
    held.value[used].drop_encoding().to_netcdf(path, engine="netcdf4")
    try:
        return Reanalysis(str(held), open_reanalysis(path).headers, folder)
    except InputError as error:
        folder.cleanup()
        raise InputError(str(error).replace(str(path), str(held))) from None
