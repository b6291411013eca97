"""The levels of the terrain-following grid: fixed heights above ground, stretched upward."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True)
class Levels:
    """Layers between `interfaces` [m above ground], plus one without thickness at the ground and the top."""

    interfaces: tuple[float, ...]

    @classmethod
    def stretched(cls, count: int, resolution: float, top: float | None = None) -> "Levels":
        """Layers that grow by a constant ratio from a twentieth of the cell size, within 0.5 to 8 m."""
        top = top or float(np.clip(100 * resolution, 1000, 2000))
        first = min(float(np.clip(resolution / 20, 0.5, 8)), top / count)
        ratio = _growth(first, count, top)
        interfaces = np.concatenate([[0], np.cumsum(ratio ** np.arange(count))])
        return cls(tuple(interfaces * top / interfaces[-1]))

    def in_cells(self, size: float) -> "Levels":
        """The same levels, measured in cells of this size."""
        return Levels(tuple(np.divide(self.interfaces, size)))

    @property
    def top(self) -> float:
        return self.interfaces[-1]

    @cached_property
    def thickness(self) -> np.ndarray:
        return np.concatenate([[0], np.diff(self.interfaces), [0]])

    @cached_property
    def heights(self) -> np.ndarray:
        """The layers' centres, from the ground to the top."""
        return np.concatenate([[0], np.cumsum(self.gaps)])

    @cached_property
    def gaps(self) -> np.ndarray:
        """Distances between neighbouring centres."""
        return (self.thickness[:-1] + self.thickness[1:]) / 2


def _growth(first: float, count: int, top: float) -> float:
    """The ratio r for which first × (1 + r + … + r^(count − 1)) = top, by fixed-point iteration."""
    ratio = top / first
    for _ in range(200):
        ratio = (1 + (ratio - 1) * top / first) ** (1 / count)
    return ratio
