import numpy as np
import pytest

from gridwind_kernels.momentum import turbulence_sources

C_MU, C_1, C_2, C_R = 0.03, 1.21, 1.92, 4.5
ENERGY, DISSIPATION = 0.5, 0.02
SHAPE = 7, 8, 9


def sources_in(gradient):
    """Viscosity, and the gains of k and ε, in the wind `gradient @ (x, y, z)` on cubic cells."""
    y, z, x = np.indices(SHAPE)
    centres = np.array([x, y, z])
    faces = (centres + np.eye(3)[axis, :, None, None, None] / 2 for axis in range(3))
    winds = [np.tensordot(row, at, 1).astype("f4") for row, at in zip(gradient, faces, strict=True)]
    turbulence = (np.full(SHAPE, value, "f4") for value in (ENERGY, DISSIPATION))
    level, ones = np.zeros(SHAPE[::2], "f4"), np.ones(SHAPE[1], "f4")
    viscosity, brake, *rates = np.zeros((6, *SHAPE), "f4")
    constants = np.array([C_MU, C_1, C_2, C_R], "f4")
    given = *winds, *turbulence, level, level, ones / 2, ones, constants, ones
    turbulence_sources(2, 5, *given, viscosity, brake, tuple(rates[:2]), tuple(rates[2:]))
    return [field[3, 4, 4] for field in (viscosity, *rates[:2])]


@pytest.mark.parametrize("seed", range(3))
def test_any_uniform_gradient_gives_the_published_closure(seed):
    gradient = np.random.default_rng(seed).normal(0, 0.1 * (1 + seed), (3, 3))
    squared_shear = C_MU * (ENERGY / DISSIPATION) ** 2 * (gradient**2).sum()
    f_0 = C_R / (C_R - 1)
    f_p = 2 * f_0 / (1 + np.sqrt(1 + 4 * f_0 * (f_0 - 1) * squared_shear))
    viscosity = f_p * C_MU * ENERGY**2 / DISSIPATION
    production = viscosity * ((gradient + gradient.T) * gradient).sum()
    expected = viscosity, production, C_1 * production * DISSIPATION / ENERGY
    assert sources_in(gradient) == pytest.approx(expected, rel=1e-4)


def test_shear_in_balance_makes_as_much_turbulence_as_decays():
    gradient = np.zeros((3, 3))
    gradient[0, 2] = DISSIPATION / ENERGY / C_MU**0.5
    assert sources_in(gradient)[1] == pytest.approx(DISSIPATION, rel=1e-4)
