"""The smallest weighted change that makes a wind divergence-free, with no flow through the ground.

With C the divergence on the staggered grid and T the transmission, solve C T Cᵀ λ = C u₀; the change is
T ∇λ. The top and the sides are open (λ = 0). Fields are [row, level, column] with a ring of ghost cells.
"""

from collections.abc import Callable

import numpy as np

from gridwind.errors import ConvergenceError
from gridwind.flow.levels import Levels
from gridwind.flow.multigrid import Multigrid
from gridwind_kernels import adjustment as kernels
from gridwind_kernels.threads import in_blocks

TOLERANCE = 1e-6
MAP_TOLERANCE = 1e-4  # of a tile's solve, which then errs by less than the map's rounding
MAX_ITERATIONS = 500


class Adjustment:
    """The system for one terrain and transmission. The elevation's outer cells are the ghost ring.

    `transmission` weighs horizontal change; times `vertical_ratio`, given for each gap, vertical change.
    """

    def __init__(
        self,
        elevation: np.ndarray,
        resolution: float,
        levels: Levels,
        transmission: np.ndarray,
        vertical_ratio: np.ndarray | float = 1.0,
    ) -> None:
        self.resolution, self.levels = float(resolution), levels
        self.transmission = np.ascontiguousarray(transmission, np.float32)
        self.vertical_ratio = np.full(levels.gaps.shape, vertical_ratio, float)
        level_ring = np.pad(elevation[1:-1, 1:-1].astype(float), 1, mode="edge")
        self.slope_x = np.diff(level_ring, axis=1, append=level_ring[:, -1:]) / resolution
        self.slope_y = np.diff(level_ring, axis=0, append=level_ring[-1:]) / resolution
        slope_squared = (
            self.slope_x**2
            + np.roll(self.slope_x, 1, 1) ** 2
            + self.slope_y**2
            + np.roll(self.slope_y, 1, 0) ** 2
        ) / 2
        self._rounded: dict[np.dtype, tuple[np.ndarray, ...]] = {}
        self.multigrid = Multigrid(
            self.transmission,
            self.vertical_ratio,
            slope_squared.astype(np.float32),
            levels.in_cells(resolution),
            np.ones(elevation.shape[1]),
            np.ones(elevation.shape[0]),
        )

    def apply(self, field: np.ndarray, out: np.ndarray) -> float:
        """Fill `out` with C T Cᵀ field, and return field · out. It is computed in the precision of `out`."""
        row_sums = np.zeros(field.shape[0])
        arguments = field, self.transmission, *self._geometry(out.dtype), out, row_sums
        in_blocks(kernels.apply_operator, 1, len(field) - 1, field.size, *arguments)
        return float(row_sums.sum())

    def _geometry(self, precision: np.dtype) -> tuple[np.ndarray, ...]:
        if precision not in self._rounded:
            levels = self.levels
            by_level = levels.thickness, np.append(0.5 / levels.gaps, 0), np.append(self.vertical_ratio, 0)
            parts = self.slope_x, self.slope_y, *by_level, np.array([1 / self.resolution])
            self._rounded[precision] = tuple(part.astype(precision) for part in parts)
        return self._rounded[precision]

    def outflow_of_level_wind(self, wind: np.ndarray, turn: complex = 1) -> np.ndarray:
        """Each cell's net outflow [m/s] through floor and ceiling, for a complex wind (u + i v) times `turn`.

        That is all of its divergence where the wind depends only on the height above ground, and w = 0.
        """
        outflow = np.zeros(self.transmission.shape, np.float32)
        rows = len(wind) if np.ndim(wind) == 3 else 1
        wind = np.require(np.broadcast_to(wind, (rows, *outflow.shape[1:])), np.complex64, "C")
        wind.flags.writeable = False  # one kind of array, one compilation
        geometry = np.complex64(turn), *self._geometry(outflow.dtype)[:4]
        in_blocks(kernels.terrain_outflow, 1, len(outflow) - 1, outflow.size, wind, *geometry, outflow)
        return outflow

    def solve(self, outflow: np.ndarray, tolerance: float = TOLERANCE) -> tuple[np.ndarray, list[float]]:
        """λ for this net outflow of each cell [m/s], and the relative residual after each iteration.

        Preconditioned conjugate gradients; they stop when the 2-norm of the outflow has fallen by
        `tolerance`. Single precision does down to the default tolerance, and for λ down to a map's.
        """
        shape, multigrid = outflow.shape, self.multigrid
        solution = np.zeros(shape, np.float64 if tolerance < MAP_TOLERANCE else np.float32)
        direction = np.zeros(shape, np.float32)
        residual, image = multigrid.source, multigrid.result
        if tolerance < TOLERANCE:
            residual, image = np.zeros((2, *shape))
        np.copyto(residual, outflow, casting="same_kind")
        row_sums = np.zeros(shape[0])

        def update(kernel: Callable[..., None], factors: tuple[float, ...], *fields: np.ndarray) -> None:
            in_blocks(
                kernel, 0, shape[0], solution.size, *factors, *(one.reshape(shape[0], -1) for one in fields)
            )

        def remaining(step: float) -> float:
            update(kernels.reduce_residual, (step,), image, residual, row_sums)
            if residual is not multigrid.source:
                np.copyto(multigrid.source, residual, casting="same_kind")
            return float(np.sqrt(row_sums.sum()))

        initial = remaining(0.0)
        history: list[float] = []
        if initial < 1e-12:
            return solution, history
        step, previous = 0.0, np.inf
        while len(history) < MAX_ITERATIONS and np.isfinite(initial + step):
            projection = multigrid.cycle()
            update(kernels.advance, (step, projection / previous), multigrid.result, direction, solution)
            step, previous = projection / self.apply(direction, image), projection
            history.append(remaining(step) / initial)
            if history[-1] <= tolerance:
                update(kernels.advance, (step, 0.0), multigrid.result, direction, solution)
                return solution, history
        raise ConvergenceError(
            f"The flow did not converge in {len(history)} iterations. "
            "Look for spikes or undeclared nodata in the terrain, or choose larger cells."
        )
