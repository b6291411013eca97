"""Rays that look upwind from each cell and stop at rings of growing distance."""

from dataclasses import dataclass

import numpy as np

from gridwind.terrain.grid import Grid
from gridwind.terrain.pyramid import Layer, pyramid


def ring_distances(reach: float, ratio: float, resolution: float) -> np.ndarray:
    """Distances [m] that shrink by `ratio` from the reach to about one cell, ascending."""
    count = max(int(np.log(reach / (0.7 * resolution)) / np.log(ratio)), 0) + 1
    return reach / ratio ** np.arange(count)[::-1]


def upwind_vectors(directions: np.ndarray) -> np.ndarray:
    """Unit vectors (east, north) toward where the wind comes from."""
    return np.stack([np.sin(np.radians(directions)), np.cos(np.radians(directions))], axis=1)


@dataclass(frozen=True)
class Rays:
    """For each distance, the layer of a field that averages it over a share of that distance."""

    distances: np.ndarray
    layer_of_ring: list[int]
    layers: list[Layer]

    @classmethod
    def over(
        cls, near: Layer, wide: Layer | None, margin: float, distances: np.ndarray, spread: float
    ) -> "Rays":
        """`near` reaches `margin` [m] beyond the map; `wide`, where given, serves beyond that."""
        fine = pyramid(near, spread * distances[-1])
        layers = fine + (pyramid(wide, spread * distances[-1]) if wide else [])
        log_sizes = np.log([layer.grid.resolution for layer in layers])
        chosen = []
        for distance in distances:
            first, last = (len(fine), len(layers)) if wide and distance > margin else (0, len(fine))
            misfit = np.abs(log_sizes[first:last] - np.log(max(spread * distance, 1e-3)))
            chosen.append(first + int(misfit.argmin()))
        used = sorted(set(chosen))
        return cls(distances, [used.index(index) for index in chosen], [layers[index] for index in used])

    def around(self, window: Grid) -> "Rays":
        """Only what rays from this window can meet."""
        reach = dict(zip(self.layer_of_ring, self.distances, strict=True))
        layers = [layer.around(window, reach[index]) for index, layer in enumerate(self.layers)]
        return Rays(self.distances, self.layer_of_ring, layers)

    def packed(self, window: Grid) -> tuple[np.ndarray, np.ndarray]:
        """The values and the ring table that the kernels in `gridwind_kernels.upwind` take."""
        layers = self.around(window).layers
        starts = np.cumsum([0] + [layer.values.size for layer in layers])
        first = window.x[0], window.y[0]
        by_layer = [
            (start, *layer.grid.shape, *layer.grid.index(*first), layer.grid.resolution)
            for start, layer in zip(starts, layers, strict=False)
        ]
        table = np.array(by_layer)[self.layer_of_ring]
        sizes = table[:, -1]
        rings = np.column_stack([table[:, :-1], window.resolution / sizes, self.distances / sizes])
        return np.concatenate([layer.values.ravel() for layer in layers], dtype=np.float32), rings
