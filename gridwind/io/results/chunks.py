"""A map's values in compressed chunks. They are packed where they are computed, and the file only takes them.

A chunk is one sector and height of a variable in a block of cells, after HDF5's filters shuffle and deflate.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numpy as np
from isal import isal_zlib  # writes the format of zlib, in less than half its time

from gridwind.terrain.grid import Grid

Shape = tuple[int, int]

CHUNK = 256  # cells along a side, at most


def equal_chunks(cells: int) -> int:
    """The side of the chunks along an axis that leaves the least empty margin in the last one."""
    return math.ceil(cells / math.ceil(cells / CHUNK))


def pack(values: np.ndarray, chunk: Shape) -> list[bytes]:
    """The chunk of each layer of [..., row, column]. A block at the map's edge may be smaller."""
    rows, columns = values.shape[-2:]
    full, packed = np.full(chunk, np.nan, "<f4"), []
    for layer in values.reshape(-1, rows, columns):
        full[:rows, :columns] = layer
        packer = isal_zlib.compressobj(1)
        parts = [  # A code of its own for each of a value's bytes saves a tenth.
            packer.compress(np.ascontiguousarray(plane).data) + packer.flush(isal_zlib.Z_SYNC_FLUSH)
            for plane in full.view(np.uint8).reshape(-1, 4).T
        ]
        packed.append(b"".join([*parts, packer.flush()]))
    return packed


def unpack(packed: Sequence[bytes], chunk: Shape, shape: Shape) -> np.ndarray:
    """[layer, row, column] in a block of this shape."""
    values = np.empty((len(packed), *chunk), "<f4")
    for layer, data in zip(values, packed, strict=True):
        planes = np.frombuffer(isal_zlib.decompress(data), np.uint8).reshape(4, -1)
        for place, plane in zip(layer.view(np.uint8).reshape(-1, 4).T, planes, strict=True):
            place[:] = plane
    return values[:, : shape[0], : shape[1]]


class MapWriter:
    """An open map file. `attrs` are written when it closes. Cells that are never written are NaN."""

    def __init__(self, path: Path, grid: Grid, attrs: Mapping[str, Any]) -> None:
        import h5py  # the NetCDF library cannot take a chunk that is compressed already

        self._file = h5py.File(path, "r+", rdcc_nbytes=0)
        self._variables = dict(self._file.items())
        self._grid = grid
        self.attrs = dict(attrs)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, fault: object, *_: object) -> None:
        try:
            self._file.close()
        except (OSError, RuntimeError) as error:  # how h5py reports a full disk
            with suppress(OSError, RuntimeError, ValueError):
                self._file.close()
            if not fault:
                raise OSError(str(error)) from error

    def write(self, window: Grid, arrays: Mapping[str, np.ndarray]) -> None:
        """Store any window. Each array has its variable's dimensions."""
        for name, array in arrays.items():
            variable = self._variables[name]
            expected = (*variable.shape[:-2], *window.shape)
            if array.shape != expected:
                raise ValueError(f"{name} has the shape {array.shape}, not {expected}")
            variable[..., *self._grid.slices(window)] = array

    def write_packed(self, block: Grid, level: int | None, packed: Mapping[str, Sequence[bytes]]) -> None:
        """Store the chunks of those variables that the file has, at one level of the heights or at all."""
        corner = [part.start for part in self._grid.slices(block)]
        for name in packed.keys() & self._variables.keys():
            variable = self._variables[name]
            layers = variable.shape[:-2]
            places = [place for place in np.ndindex(layers) if level is None or place[-1] == level]
            for place, data in zip(places, packed[name], strict=True):
                variable.id.write_direct_chunk((*place, *corner), data)
