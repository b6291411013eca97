"""The layers that say how far the map can be trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gridwind.regional.level.landscape import Landscape
from gridwind.regional.network import Learned, Network
from gridwind.regional.triangles.interpolation import outside
from gridwind.regional.uncertainty import Uncertainty, regional_parts
from gridwind.terrain.grid import Grid
from gridwind.terrain.pyramid import Layer

# What changes slowly is worked out on a coarser lattice, of at most this many nodes times stations.
_PAIRS, _PAIRS_AT_A_TIME, _LEAST_NODES, _FINEST = 6_000_000, 500_000, 2500, 250.0
_FEW = 16  # places, whose ruggedness is weighed in every cell


@dataclass(frozen=True)
class Trust:
    uncertainty: Uncertainty
    parts: list[Layer]  # of the uncertainty
    points: np.ndarray  # every place that a station stands for
    station_rix: np.ndarray  # at these
    coarse_rix: Layer | None

    @classmethod
    def of(cls, network: Network, learned: Learned, landscape: Landscape, grid: Grid) -> "Trust":
        points, rix = network.evidence.points, network.rix[network.evidence.owner]
        area = math.prod(grid.shape) * grid.resolution**2
        size = max(math.sqrt(area / max(_PAIRS / (len(points) + 20), _LEAST_NODES)), grid.resolution, _FINEST)
        rows, columns = (math.ceil(count * grid.resolution / size) for count in grid.shape)
        lattice = replace(grid, resolution=size, rows=rows, columns=columns).padded(1)
        nodes = np.stack(np.meshgrid(lattice.x, lattice.y), axis=-1).reshape(-1, 2)
        chunks = np.array_split(nodes, math.ceil(len(nodes) * len(points) / _PAIRS_AT_A_TIME))
        parts = np.hstack([regional_parts(network, learned, chunk, landscape.at(chunk)) for chunk in chunks])
        return cls(
            Uncertainty(learned.fit.sizes[-1], network.points[network.exact]),
            [Layer(lattice, part.reshape(lattice.shape).astype(np.float32)) for part in parts],
            points,
            rix,
            Layer(lattice, _weighted(rix, points, lattice)) if len(points) > _FEW else None,
        )

    def on(
        self, window: Grid, rix: np.ndarray, heights: list[float], misfit: np.ndarray | float
    ) -> dict[str, np.ndarray]:
        """`misfit` is a known error in ln speed, which adds to the uncertainty."""
        parts, x, y = np.array([part.on(window) for part in self.parts]), window.x[None, :], window.y[:, None]
        parts[0] += misfit**2
        theirs = (
            self.coarse_rix.on(window)
            if self.coarse_rix
            else _weighted(self.station_rix, self.points, window)
        )
        return {
            "wspd_uncertainty": np.array(
                [self.uncertainty.at(parts, x, y, rix, one) for one in heights], np.float32
            ),
            "delta_rix": rix - theirs,
            "extrapolated": outside(self.points, x, y).astype(np.float32),
        }


def _weighted(values: np.ndarray, points: np.ndarray, window: Grid) -> np.ndarray:
    """The values at the points, weighted by their inverse squared distance."""
    total, weights = np.zeros(window.shape), np.zeros(window.shape)
    for value, (x, y) in zip(values, points, strict=True):
        weight = 1 / ((window.x - x) ** 2 + (window.y[:, None] - y) ** 2 + 1)
        total += value * weight
        weights += weight
    return (total / weights).astype(np.float32)
