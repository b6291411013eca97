"""The smallest weighted change that makes a wind divergence-free, with no flow through the ground.

With C the divergence on the staggered grid and T the transmission, solve C T Cᵀ λ = C u₀; the change is
T ∇λ. The top and the sides are open (λ = 0). Fields are [row, level, column] with a ring of ghost cells.
"""

import numpy as np

from gridwind.errors import ConvergenceError
from gridwind.flow.levels import Levels
from gridwind.flow.multigrid import Multigrid
from gridwind_kernels import adjustment as kernels

TOLERANCE = 1e-6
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
        self._multigrid = Multigrid(
            self.transmission,
            self.vertical_ratio,
            slope_squared.astype(np.float32),
            Levels(tuple(np.divide(levels.interfaces, resolution))),
            np.ones(elevation.shape[1]),
            np.ones(elevation.shape[0]),
        )

    def apply(self, field: np.ndarray, out: np.ndarray) -> float:
        """Fill `out` with C T Cᵀ field, and return field · out."""
        row_sums = np.zeros(field.shape[0])
        kernels.apply_operator(
            field,
            self.transmission,
            self.vertical_ratio,
            self.slope_x,
            self.slope_y,
            self.levels.thickness,
            self.levels.gaps,
            self.resolution,
            out,
            row_sums,
        )
        return float(row_sums.sum())

    def outflow_of_level_wind(self, wind: np.ndarray) -> np.ndarray:
        """Each cell's net outflow [m/s] through floor and ceiling, for a complex wind (u + i v) with w = 0.

        That is all of its divergence where the wind depends only on the height above ground.
        """
        outflow = np.zeros(self.transmission.shape)
        wind = np.ascontiguousarray(np.broadcast_to(wind, outflow.shape), np.complex64)
        kernels.terrain_outflow(
            wind, self.slope_x, self.slope_y, self.levels.thickness, self.levels.gaps, outflow
        )
        return outflow

    def solve(self, outflow: np.ndarray, tolerance: float = TOLERANCE) -> tuple[np.ndarray, list[float]]:
        """λ for this net outflow of each cell [m/s], and the relative residual after each iteration.

        Preconditioned conjugate gradients; they stop when the 2-norm of the outflow has fallen by
        `tolerance`. To save memory `outflow` is overwritten with what remains of it.
        """
        shape, multigrid = outflow.shape, self._multigrid
        solution, image, direction = np.zeros(shape), np.zeros(shape), np.zeros(shape, np.float32)
        row_sums = np.zeros(shape[0])

        def slabs(*fields: np.ndarray) -> list[np.ndarray]:
            return [field.reshape(shape[0], -1) for field in fields]

        def remaining(step: float) -> float:
            kernels.reduce_residual(step, *slabs(image, outflow, multigrid.source), row_sums)
            return float(np.sqrt(row_sums.sum()))

        initial = remaining(0.0)
        history: list[float] = []
        if initial < 1e-12:
            return solution, history
        step, previous = 0.0, np.inf
        while len(history) < MAX_ITERATIONS and np.isfinite(initial + step):
            projection = multigrid.cycle()
            kernels.advance(step, projection / previous, *slabs(multigrid.result, direction, solution))
            step, previous = projection / self.apply(direction, image), projection
            history.append(remaining(step) / initial)
            if history[-1] <= tolerance:
                kernels.advance(step, 0.0, *slabs(multigrid.result, direction, solution))
                return solution, history
        raise ConvergenceError(
            f"The flow did not converge in {len(history)} iterations. "
            "Look for spikes or undeclared nodata in the terrain, or choose larger cells."
        )
