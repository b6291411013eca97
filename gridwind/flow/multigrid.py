"""The preconditioner: one symmetric V-cycle in single precision, for the operator without its cross terms."""

import numpy as np

from gridwind.flow.levels import Levels
from gridwind_kernels import multigrid as kernels


class Multigrid:
    """One grid and, through `coarser`, all below it. Fill `source`, call `cycle`, read `result`."""

    def __init__(
        self,
        transmission: np.ndarray,
        vertical_ratio: np.ndarray,
        slope_squared: np.ndarray,
        levels: Levels,
        width_x: np.ndarray,
        width_y: np.ndarray,
    ) -> None:
        """Cell widths are in cells of the finest grid, and `levels` too."""
        shape = transmission.shape
        self.east, self.north, self.up, self.pivot, self.source, self.field, self.result = (
            np.zeros(shape, np.float32) for _ in range(7)
        )
        self.row_sums = np.zeros(shape[0])
        vectors = (levels.thickness, levels.gaps, width_x, width_y)
        kernels.fill_conductances(
            transmission,
            vertical_ratio.astype(np.float32),
            slope_squared,
            *(vector.astype(np.float32) for vector in vectors),
            self.east,
            self.north,
            self.up,
            self.pivot,
        )
        self.coarser = None
        if max(shape[0], shape[2]) > 3:
            self.coarser = Multigrid(
                _coarsened(transmission),
                vertical_ratio,
                _coarsened(slope_squared[:, None, :])[:, 0, :],
                levels,
                _paired(width_x),
                _paired(width_y),
            )

    def cycle(self) -> float:
        """Approximate the solution for `source` in `result`, and return source · result."""
        kernels.relax_from_zero(self.source, self.up, self.pivot, self.field)
        if self.coarser:
            kernels.restrict_residual(
                self.source, self.field, self.east, self.north, self.result, self.coarser.source
            )
            self.coarser.cycle()
            kernels.prolong(self.coarser.result, self.field)
        kernels.relax(
            self.source, self.field, self.east, self.north, self.up, self.pivot, self.result, self.row_sums
        )
        return float(self.row_sums.sum())


def _coarsened(field: np.ndarray) -> np.ndarray:
    rows, levels, width = field.shape
    coarse = np.empty(((rows + 3) // 2, levels, (width + 3) // 2), np.float32)
    kernels.coarsen(field, coarse)
    return coarse


def _paired(widths: np.ndarray) -> np.ndarray:
    """The ghost cells keep their width, so the boundary stays where it is on every grid."""
    inner = widths[1:-1]
    return np.pad(np.add.reduceat(inner, np.arange(0, inner.size, 2)), 1, constant_values=widths[0])
