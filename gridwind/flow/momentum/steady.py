"""The steady wind from one direction: iterating the equations until the wind stands still."""

from dataclasses import dataclass

import numpy as np

from gridwind.errors import ConvergenceError
from gridwind.flow.levels import Levels
from gridwind.flow.momentum.equations import Equations
from gridwind.flow.multigrid import coarsened_map

# The stopping rule. While the wind crosses _CROSSED cells, it changes by less than TOLERANCE of the
# undisturbed speed at its height, on all levels, in the share SETTLED of the disturbed columns. Those are the
# wanted ones in which it departs from the inflow by DISTURBED, so a plain round a hill cannot hide its lee.
TOLERANCE, SETTLED, DISTURBED = 0.03, 0.99, 0.2
MOST_STEPS = 480
_CROSSED = 30
_ROUND = 10  # steps between two tests
_SWING, _AVERAGED = 4, 3  # rounds, after which the iteration starts again from the mean of the last ones
_COURANT_NUMBERS = 4.5, 1.5  # the second is tried if the first blows up
_LEFT_DIVERGENCE = 1e-3  # of that after the last step
_LEAST_HALVED = 100  # cells across
_WILD = 20.0  # times the undisturbed speed


@dataclass(frozen=True)
class Steady:
    """Fields are [level, row, column]. `history` is the change that the stopping rule saw in each round."""

    wind: np.ndarray  # u + i v
    energy: np.ndarray  # of the turbulence
    history: list[float]

    @property
    def converged(self) -> bool:
        return self.history[-1] <= TOLERANCE

    @property
    def speed(self) -> np.ndarray:
        """What an anemometer averages. Where the mean wind reverses, the gusts remain."""
        return np.sqrt(np.abs(self.wind) ** 2 + self.energy)


def steady_wind(
    elevation: np.ndarray, roughness: np.ndarray, levels: Levels, toward: complex, wanted: np.ndarray
) -> Steady:
    """The wind in all but the outer cells, as a multiple of the undisturbed speed at the top.

    Lengths are in cells. `toward` is the unit wind, east + i north. The stopping rule looks at the columns
    that are `wanted`.
    """
    # The equations sweep along the rows, so the ground is mirrored until the wind blows that way.
    north, east = (-1 if part < 0 else 1 for part in (toward.imag, toward.real))
    swapped = abs(toward.real) > abs(toward.imag)

    def oriented(field: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(field[::north, ::east].T if swapped else field[::north, ::east])

    def restored(field: np.ndarray) -> np.ndarray:
        return field.transpose((1, 2, 0) if swapped else (1, 0, 2))[:, ::north, ::east]

    along = complex(*sorted([abs(toward.real), abs(toward.imag)]))
    ground = oriented(elevation), oriented(roughness), oriented(wanted)
    for courant in _COURANT_NUMBERS:
        if solved := _solve(*ground, levels, along, courant):
            equations, history = solved
            equations.project(_LEFT_DIVERGENCE)
            wind = equations.wind()
            u, v = (wind.imag, wind.real) if swapped else (wind.real, wind.imag)
            return Steady(restored(east * u + 1j * north * v), restored(equations.energy().copy()), history)
    raise ConvergenceError(
        "The momentum solution blew up, even in small steps. Look for spikes or undeclared nodata in the "
        "terrain, choose larger cells, or use the model `full`."
    )


def _solve(
    elevation: np.ndarray,
    roughness: np.ndarray,
    wanted: np.ndarray,
    levels: Levels,
    toward: complex,
    courant: float,
) -> tuple[Equations, list[float]] | None:
    """The settled equations and their history, or nothing if they blow up.

    The drag of the hills must cross the whole area. On cells twice as large that takes an eighth of the work.
    """
    start: list[np.ndarray] = []
    if min(elevation.shape) >= _LEAST_HALVED:
        ground, log_roughness, share = map(coarsened_map, (elevation, np.log(roughness), wanted))
        coarse = _solve(ground / 2, np.exp(log_roughness) / 2, share > 0, levels.in_cells(2), toward, courant)
        start = coarse[0].fields if coarse else []
        del coarse
    equations = Equations(elevation, roughness, levels, toward, courant, start)
    del start
    history = _iterate(equations, wanted[1:-1, 1:-1])
    return (equations, history) if history else None


def _iterate(equations: Equations, wanted: np.ndarray) -> list[float]:
    """The change in each round. Nothing if the equations blow up."""
    history: list[float] = []
    sums: list[np.ndarray] = []
    profile = equations.profile[2:-2, None]
    for done in range(1, MOST_STEPS // _ROUND + 1):
        before = equations.wind()
        with np.errstate(all="ignore"):
            for _ in range(_ROUND):
                equations.advance()
            wind = equations.wind()
            change, departure = (
                (np.abs(wind - other) / profile).max(axis=1) for other in (before, equations.toward * profile)
            )
        if not change.max() < _WILD:
            return []
        disturbed = wanted & (departure > DISTURBED)
        most = np.quantile(change[disturbed if disturbed.any() else wanted], SETTLED)
        history.append(float(most) * _CROSSED / (_ROUND * equations.courant))
        if history[-1] <= TOLERANCE:
            break
        rounds_to_restart = -done % _SWING
        if rounds_to_restart >= _AVERAGED:
            continue
        # A wake swings from side to side. Its mean over a swing lies much nearer to the steady solution.
        sums = sums or [np.zeros_like(field) for field in equations.state]
        for total, field in zip(sums, equations.state, strict=True):
            total += field
            if not rounds_to_restart:
                field[:], total[:] = total / _AVERAGED, 0
    return history
