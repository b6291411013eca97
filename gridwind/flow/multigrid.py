"""The preconditioner: one symmetric V-cycle in single precision, for the operator without its cross terms."""

import numpy as np

from gridwind.flow.levels import Levels
from gridwind_kernels import multigrid as kernels
from gridwind_kernels.threads import in_blocks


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
        self.source, self.result, pivot = (np.zeros(shape, np.float32) for _ in range(3))
        self.row_sums = np.zeros(shape[0])
        by_level = levels.thickness, np.append(0.5 / levels.gaps, 0), np.append(vertical_ratio, 0)
        metrics = (np.array(part, np.float32) for part in (by_level, _spacing(width_x), _spacing(width_y)))
        self._operator = transmission, slope_squared, *metrics, pivot
        in_blocks(kernels.fill_pivots, 1, shape[0] - 1, pivot.size, *self._operator)
        self.coarser = None
        if max(shape[0], shape[2]) > 3:
            self.coarser = Multigrid(
                _coarsened(transmission),
                vertical_ratio,
                coarsened_map(slope_squared),
                levels,
                _paired(width_x),
                _paired(width_y),
            )

    def cycle(self) -> float:
        """Approximate the solution for `source` in `result`, and return source · result."""
        source, coarser = self.source, self.coarser
        if coarser:
            in_blocks(
                kernels.descend,
                1,
                len(coarser.source) - 1,
                source.size,
                self._operator,
                source,
                coarser.source,
            )
            coarser.cycle()
        correction = coarser.result if coarser else np.zeros_like(source)
        arguments = self._operator, source, correction, self.result, self.row_sums
        in_blocks(kernels.ascend, 1, len(source) - 1, source.size, *arguments)
        return float(self.row_sums.sum())


def _spacing(widths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cells' widths, and one over the sum of each and the next."""
    return widths, np.append(1 / (widths[:-1] + widths[1:]), 0)


def _coarsened(field: np.ndarray) -> np.ndarray:
    rows, levels, width = field.shape
    coarse = np.empty(((rows + 3) // 2, levels, (width + 3) // 2), np.float32)
    in_blocks(kernels.coarsen, 0, len(coarse), field.size, field, coarse)
    return coarse


def coarsened_map(field: np.ndarray) -> np.ndarray:
    """The means of 2 × 2 cells of a field at [row, column], with the outer ones as ghosts."""
    return _coarsened(np.ascontiguousarray(field[:, None, :], np.float32))[:, 0, :]


def _paired(widths: np.ndarray) -> np.ndarray:
    """The ghost cells keep their width, so the boundary stays where it is on every grid."""
    inner = widths[1:-1]
    return np.pad(np.add.reduceat(inner, np.arange(0, inner.size, 2)), 1, constant_values=widths[0])
