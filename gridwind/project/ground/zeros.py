"""Whether the zeros round a terrain file are the sea or a border without data."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from gridwind.errors import warn
from gridwind.io.objects import Held
from gridwind.terrain.collar import Collar, find_collar, read_without_zeros
from gridwind.terrain.source import Source

WaterShare = Callable[[np.ndarray, np.ndarray], float]  # of points in the source's coordinates

_SURE, _DOUBTFUL = 0.8, 0.4  # of the zeros' edge is a cliff
_found: dict[object, Collar | None] = {}  # by file, since a run opens it for each cell size
_searching = threading.Lock()  # a second thread waits for the answer


def without_collar(source: Source, path: Path | Held, water_share: WaterShare) -> Source:
    """The source with no data for a border of zeros. It is looked for only once a zero has been read."""

    @cache
    def collar() -> Collar | None:
        found = _find(source, path)
        if found is None or found.share < _DOUBTFUL or water_share(found.x, found.y) >= 0.5:
            return None
        fact = f"{path}: a border of zeros ends in a cliff of about {found.height:.0f} m"
        if found.share < _SURE:
            warn(f"{fact} in places. It is taken as ground; if it means no data, declare 0 as nodata.")
            return None
        warn(f"{fact}, so the zeros are taken as no data. If they are the sea, set terrain.fill to 0.")
        return found

    def read(rows: slice, columns: slice) -> np.ndarray:
        values = source.read(rows, columns)
        found = None if values.all() else collar()
        return read_without_zeros(source, rows, columns, found.blurred) if found else values

    return replace(source, read=read)


def _find(source: Source, path: Path | Held) -> Collar | None:
    if isinstance(path, Held):
        return find_collar(source)
    key = (path.resolve(), path.stat().st_mtime_ns, path.stat().st_size, source.transform)
    with _searching:
        if key not in _found:
            _found[key] = find_collar(source)
    return _found[key]
