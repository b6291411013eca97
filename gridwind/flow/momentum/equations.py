"""The steady Reynolds-averaged equations with the k-ε-fP closure, and a step of pseudo-time to their root.

Lengths are in cells and speeds in that of the undisturbed wind at the top. The wind blows toward higher rows
and columns. Fields are laid out as `gridwind_kernels.transport` says; their ghosts hold the inflow.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gridwind.flow.levels import Levels
from gridwind.flow.momentum.column import FIRST, GROUND, Column
from gridwind.flow.solver import Adjustment
from gridwind.physics.surface_layer import KARMAN
from gridwind_kernels import momentum as kernels
from gridwind_kernels.threads import in_blocks, side_by_side
from gridwind_kernels.transport import transport

# The k-ε-fP model for the atmosphere (van der Laan et al. 2015). The logarithmic layer demands its σε, 1.3.
C_MU, C_1, C_2, C_R, SIGMA_K = 0.03, 1.21, 1.92, 4.5, 1.0
SIGMA_EPSILON = KARMAN**2 / ((C_2 - C_1) * C_MU**0.5)

# These four steer the way to the solution, but do not change it.
_SLOWEST = 0.7  # the speed that sets the step near the ground, where hills drive the wind beyond the inflow
_BRAKE = 0.1  # in a shear layer, one over the step grows by this times height × vorticity
_TURBULENCE_STEP = 3  # times that of the wind, since k and ε are slow to follow it
_PROJECTED = 0.9  # the share of a multigrid cycle that is applied: on steep slopes the whole would overshoot

_MOST_SIDEWAYS = np.float32(0.25)  # of the horizontal viscosity, which only the smooth flow far aloft reaches
_IN_HALF_CELLS = 1, 1, 1, 1, 0.5  # factors on the fields: only ε has a length in its unit
_HELD = 1e4  # a rate that outweighs all others
_INFLOW_FACES: tuple[Any, ...] = np.s_[2:-2, 2:-2, 1], np.s_[1, 2:-2, 2:-2]


class Equations:
    """`elevation` and `roughness` have one ring of ghosts. A step carries the wind `courant` cells.

    They start from the `fields` of equations on cells twice as large, or else from the inflow.
    """

    def __init__(
        self,
        elevation: np.ndarray,
        roughness: np.ndarray,
        levels: Levels,
        toward: complex,
        courant: float,
        coarse: Sequence[np.ndarray] = (),
    ) -> None:
        self.toward, self.courant = toward, courant
        self.column = column = Column.of(levels)
        height = column.height[:, None]
        # The wall law needs its lowest level above the roughness.
        log_roughness = np.log(
            np.pad(np.minimum(roughness, height[FIRST] / math.e), 1, mode="edge"), dtype="f4"
        )
        friction = (KARMAN / (column.log_height[-1] - log_roughness))[:, None, :]
        speed = friction / KARMAN * (column.log_height[:, None] - log_roughness[:, None, :])
        self.profile = np.maximum(speed.mean(axis=(0, 2)), 0.01)
        energy = np.broadcast_to(friction**2 / C_MU**0.5, speed.shape).copy()
        dissipation = friction**3 / (KARMAN * np.maximum(height, height[FIRST]))
        self.fields = [speed * toward.real, speed * toward.imag, np.zeros_like(speed), energy, dissipation]
        self.viscosity = KARMAN * friction * height
        self._next = [field.copy() for field in self.fields]
        self._inflow = [field[face].copy() for field, face in zip(self.fields, _INFLOW_FACES, strict=False)]
        # The sources of u, v and w are the force of the pressure, so the pressure itself is never needed.
        self._sources, self._sinks = ([np.zeros(speed.shape, "f4") for _ in self.fields] for _ in range(2))
        self._across, self._brake = np.zeros_like(speed), np.zeros_like(speed)
        self._step = courant / np.maximum(self.profile, _SLOWEST)

        transmission = np.broadcast_to(self._step[1:-1, None], np.subtract(speed.shape, 2))
        self._adjustment = system = Adjustment(elevation, 1.0, levels, transmission)
        self._slopes = np.pad(system.slope_x, 1).astype("f4"), np.pad(system.slope_y, 1).astype("f4")
        self._tilt = 1 + _to_cells(self._slopes[0] ** 2, 1) + _to_cells(self._slopes[1] ** 2, 0)
        self._distance = column.height[FIRST] / np.sqrt(self._tilt)  # of the lowest level from the ground
        self._wall_law = KARMAN / np.maximum(np.log(self._distance) - log_roughness, 1)
        self._operators = self._transport_operators()

        for field, start, unit in zip(self.fields, coarse, _IN_HALF_CELLS, strict=False):
            inner = field[2:-2, 1:-2, 2:-2]
            inner[:] = (
                unit * start[2:-2, 1:-2, 2:-2].repeat(2, 0).repeat(2, 2)[: len(inner), :, : inner.shape[2]]
            )
        self.project(1e-2)  # The start is the mass-consistent field.
        for force in self._sources[:3]:
            force[:] = 0

    def advance(self) -> None:
        """Carry all five fields one step, each in the others' old values, and project the wind."""
        u, v, w = self.fields[:3]
        for wind, lowest in ((u, FIRST), (v, FIRST), (w, GROUND)):
            wind[:, lowest - 1] = 2 * wind[:, lowest] - wind[:, lowest + 1]
        self.outflow()
        column = self.column
        self._by_rows(
            kernels.turbulence_sources,
            2,
            *self.fields,
            *self._slopes,
            column.per_span,
            column.per_depth,
            np.array([C_MU, C_1, C_2, C_R], "f4"),
            _BRAKE * column.height,
            self.viscosity,
            self._brake,
            tuple(self._sources[3:]),
            tuple(self._sinks[3:]),
        )
        self._apply_wall_law()

        def carry(n: int) -> None:
            own = self.fields[n], self._sources[n], self._sinks[n]
            shared = (u, v, self._across), self.viscosity, self._brake
            transport(*own, *shared, *self._operators[n], self._next[n])

        side_by_side(carry, range(len(self.fields)))
        self._let_in()
        self.fields, self._next = self._next, self.fields
        self.project()

    def outflow(self) -> np.ndarray:
        """Each cell's net outflow, as `Adjustment` lays it out. The array is reused."""
        out = self._adjustment.multigrid.source
        winds = self.fields[:3]
        self._by_rows(kernels.continuity, 2, *winds, *self._slopes, self.column.thickness, self._across, out)
        return out

    def project(self, tolerance: float | None = None) -> None:
        """Lower the divergence by `tolerance`, or by one multigrid cycle, with a change of the pressure."""
        outflow, multigrid = self.outflow(), self._adjustment.multigrid
        if tolerance:
            potential, share = self._adjustment.solve(outflow, tolerance)[0], 1.0
        else:
            multigrid.cycle()
            potential, share = multigrid.result, _PROJECTED
        geometry = *self._slopes, 1 / self.column.gap, self._step
        changed = tuple(self.fields[:3]), tuple(self._sources[:3])
        self._by_rows(kernels.project, 1, potential, np.float32(share), *geometry, *changed)

    @property
    def state(self) -> list[np.ndarray]:
        """All that a step starts from. A mean of several states is a state."""
        return [*self.fields, *self._sources[:3]]

    def wind(self) -> np.ndarray:
        """u + i v at the cells' centres, at [row, level, column] without ghosts."""
        u, v = self.fields[0][2:-2, 2:-2], self.fields[1][:, 2:-2, 2:-2]
        return (u[..., 1:-3] + u[..., 2:-2]) / 2 + 0.5j * (v[1:-3] + v[2:-2])

    def energy(self) -> np.ndarray:
        """The turbulent kinetic energy, laid out as `wind`."""
        return self.fields[3][2:-2, 2:-2, 2:-2]

    def _by_rows(self, kernel: Callable[..., None], first: int, *arguments: object) -> None:
        in_blocks(kernel, first, len(self.viscosity) - 2, self.viscosity.size, *arguments)

    def _transport_operators(self) -> list[tuple[object, ...]]:
        """For each field, the arguments of `transport` from `tilt` to `signed`."""
        column, tilt, (_, levels, width) = self.column, self._tilt, self.viscosity.shape
        in_layers = FIRST, 1 / self._step, 1 / np.maximum(column.thickness, column.thickness[FIRST])
        turbulent = FIRST, in_layers[1] / _TURBULENCE_STEP, in_layers[2]
        between = GROUND, 2 / (self._step + np.roll(self._step, -1)), 1 / column.gap

        def mixing(conductance: np.ndarray, prandtl: float = 1.0) -> tuple[object, ...]:
            return conductance / prandtl, np.float32(0.25 / prandtl), _MOST_SIDEWAYS

        return [
            (_to_faces(tilt, 1), 1, *in_layers, *mixing(column.conductance), True),
            (_to_faces(tilt, 0), levels * width, *in_layers, *mixing(column.conductance), True),
            (tilt, width, *between, *mixing(column.conductance_of_w), True),
            (tilt, 0, *turbulent, *mixing(column.conductance, SIGMA_K), False),
            (tilt, 0, *turbulent, *mixing(column.conductance_of_dissipation, SIGMA_EPSILON), False),
        ]

    def _apply_wall_law(self) -> None:
        """The ground's drag, and the turbulence of the lowest layer, from its kinetic energy."""
        u, v, _, energy, dissipation = (field[:, FIRST] for field in self.fields)
        squared_speed = _to_cells(u, 1) ** 2 + _to_cells(v, 0) ** 2 + self.fields[2][:, GROUND] ** 2
        friction, length = C_MU**0.25 * np.sqrt(energy), KARMAN * self._distance
        drag = friction * self._wall_law
        dissipation[:] = friction**2 * friction / length
        sources, sinks = self._sources, self._sinks
        self.viscosity[:, FIRST] = friction * length
        sources[3][:, FIRST] = drag**2 * squared_speed / (friction * length)
        sinks[3][:, FIRST] = dissipation / energy
        sources[4][:, FIRST], sinks[4][:, FIRST] = _HELD * dissipation, _HELD
        drag *= np.sqrt(self._tilt) / self.column.thickness[FIRST]
        sinks[0][:, FIRST], sinks[1][:, FIRST] = _to_faces(drag, 1), _to_faces(drag, 0)
        sinks[2][:, GROUND] = 2 * drag

    def _let_in(self) -> None:
        """The sides are open, as in `Adjustment`: pressure inside holds the inflow back (Bernoulli)."""
        for n, face in enumerate(_INFLOW_FACES):
            speed, step = (part[2:-2, None] if n else part[2:-2] for part in (self.profile, self._step))
            wind, force = self.fields[n][face], self._sources[n][face]
            self._next[n][face] = wind + (speed * (self._inflow[n] - wind) + force) / (1 / step + speed)


def _to_cells(faces: np.ndarray, axis: int) -> np.ndarray:
    return (faces + np.roll(faces, 1, axis)) / 2


def _to_faces(cells: np.ndarray, axis: int) -> np.ndarray:
    return (cells + np.roll(cells, -1, axis)) / 2
