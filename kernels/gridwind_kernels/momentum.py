"""Continuity, pressure and the sources of turbulence in the momentum solution.

Fields are laid out as in `transport`; level 1 is the ground. u, v and w are Cartesian, and lie on the face
after their cell. Divergence and gradient are those of `adjustment`, whose fields lack the outermost ghosts.
Each kernel works on the rows from `first` to before `last`.
"""

import numpy as np
from numba import njit

_QUARTER, _HALF, _ONE, _TWO = np.float32(0.25), np.float32(0.5), np.float32(1), np.float32(2)


@njit(cache=True, nogil=True, fastmath=True)
def continuity(
    first: int,
    last: int,
    u: np.ndarray,
    v: np.ndarray,
    w: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    thickness: np.ndarray,
    across: np.ndarray,
    outflow: np.ndarray,
) -> None:
    """Fill `outflow` with each cell's net outflow, and `across` with the wind through its ceiling that would
    make that zero. Unlike w, that carries no error of the projection into the thin layers near the ground."""
    levels, width = u.shape[1], u.shape[2] - 4
    lift = np.zeros((levels, width), np.float32)
    spread, through_floor = np.empty(width, np.float32), np.empty(width, np.float32)
    for j in range(first, last):
        for k in range(2, levels - 2):
            half = _HALF * thickness[k]
            for i in range(width):
                lift[k, i] = half * (
                    slope_x[j, i + 1] * u[j, k, i + 1]
                    + slope_x[j, i + 2] * u[j, k, i + 2]
                    + slope_y[j - 1, i + 2] * v[j - 1, k, i + 2]
                    + slope_y[j, i + 2] * v[j, k, i + 2]
                )
        through_floor[:] = 0
        for k in range(1, levels - 2):
            depth, per_pair = thickness[k], _ONE / (thickness[k] + thickness[k + 1])
            for i in range(width):
                spread[i] = depth * (u[j, k, i + 2] - u[j, k, i + 1] + v[j, k, i + 2] - v[j - 1, k, i + 2])
            for i in range(width):
                through_ceiling = w[j, k, i + 2] - (lift[k, i] + lift[k + 1, i]) * per_pair
                outflow[j - 1, k - 1, i + 1] = spread[i] + through_ceiling - through_floor[i]
                through_floor[i] = through_ceiling
            floor, ceiling = across[j, k - 1, 2:], across[j, k, 2:]
            for i in range(width):
                ceiling[i] = floor[i] - spread[i]


@njit(cache=True, fastmath=True)
def _accelerate(change: np.ndarray, step: np.float32, force: np.ndarray, wind: np.ndarray) -> None:
    for i in range(change.size):
        force[i] += change[i]
        wind[i] += step * change[i]


@njit(cache=True, nogil=True, fastmath=True)
def project(
    first: int,
    last: int,
    potential: np.ndarray,
    share: np.float32,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    per_gap: np.ndarray,
    step: np.ndarray,
    winds: tuple[np.ndarray, np.ndarray, np.ndarray],
    forces: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """Add a share of the potential's gradient to the pressure's force, and times the step to the wind."""
    levels, width = potential.shape[1:]
    rise, rise_north = np.empty(width, np.float32), np.empty(width, np.float32)
    change = np.empty(width - 1, np.float32)
    for j in range(first, last):
        here, north = potential[j - 1], potential[j]
        for k in range(1, levels):
            scale = share * per_gap[k]
            for i in range(width - 1):
                change[i] = scale * (here[k, i] - here[k - 1, i])
            _accelerate(change, _HALF * (step[k] + step[k + 1]), forces[2][j, k, 1:], winds[2][j, k, 1:])
        for k in range(1, levels - 1):
            below, above = _QUARTER * per_gap[k], _QUARTER * per_gap[k + 1]
            for i in range(width):
                rise[i] = below * (here[k, i] - here[k - 1, i]) + above * (here[k + 1, i] - here[k, i])
                rise_north[i] = below * (north[k, i] - north[k - 1, i]) + above * (
                    north[k + 1, i] - north[k, i]
                )
            for i in range(width - 1):
                change[i] = share * (
                    here[k, i + 1] - here[k, i] - slope_x[j, i + 1] * (rise[i] + rise[i + 1])
                )
            _accelerate(change, step[k + 1], forces[0][j, k + 1, 1:], winds[0][j, k + 1, 1:])
            for i in range(width - 1):
                change[i] = share * (north[k, i] - here[k, i] - slope_y[j, i + 1] * (rise[i] + rise_north[i]))
            _accelerate(change, step[k + 1], forces[1][j, k + 1, 1:], winds[1][j, k + 1, 1:])


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def turbulence_sources(
    first: int,
    last: int,
    u: np.ndarray,
    v: np.ndarray,
    w: np.ndarray,
    energy: np.ndarray,
    dissipation: np.ndarray,
    slope_x: np.ndarray,
    slope_y: np.ndarray,
    per_span: np.ndarray,
    per_depth: np.ndarray,
    constants: np.ndarray,
    reach: np.ndarray,
    viscosity: np.ndarray,
    brake: np.ndarray,
    sources: tuple[np.ndarray, np.ndarray],
    sinks: tuple[np.ndarray, np.ndarray],
) -> None:
    """Fill the eddy viscosity, and the sources and sinks of k and ε, for the constants (Cμ, C1, C2, CR).

    The factor fP lowers the viscosity where the shear is too strong for the turbulence to follow, and is 1
    in a logarithmic layer. `per_span` turns a difference of u or v across two levels into a derivative, and
    `per_depth` one of w. `brake` receives `reach` × vorticity.
    """
    levels, width = u.shape[1], u.shape[2] - 4
    c_mu, c_1, c_2 = constants[0], constants[1], constants[2]
    f_0 = constants[3] / (constants[3] - _ONE)
    limiting = _TWO * f_0 * (f_0 - _ONE) * c_mu
    rates, production = np.empty(width, np.float32), np.empty(width, np.float32)
    strain, spin = np.empty(width, np.float32), np.empty(width, np.float32)
    for j in range(first, last):
        for k in range(2, levels - 2):
            span, depth = _HALF * per_span[k], per_depth[k]
            for i in range(width):
                west, c, east = i + 1, i + 2, i + 3
                s_x = _HALF * (slope_x[j, west] + slope_x[j, c])
                s_y = _HALF * (slope_y[j - 1, c] + slope_y[j, c])
                u_z = span * (u[j, k + 1, west] + u[j, k + 1, c] - u[j, k - 1, west] - u[j, k - 1, c])
                v_z = span * (v[j - 1, k + 1, c] + v[j, k + 1, c] - v[j - 1, k - 1, c] - v[j, k - 1, c])
                w_z = depth * (w[j, k, c] - w[j, k - 1, c])
                u_x, v_y = u[j, k, c] - u[j, k, west] - s_x * u_z, v[j, k, c] - v[j - 1, k, c] - s_y * v_z
                u_y = u[j + 1, k, west] + u[j + 1, k, c] - u[j - 1, k, west] - u[j - 1, k, c]
                v_x = v[j - 1, k, east] + v[j, k, east] - v[j - 1, k, west] - v[j, k, west]
                w_x = w[j, k - 1, east] + w[j, k, east] - w[j, k - 1, west] - w[j, k, west]
                w_y = w[j + 1, k - 1, c] + w[j + 1, k, c] - w[j - 1, k - 1, c] - w[j - 1, k, c]
                u_y, v_x = _QUARTER * u_y - s_y * u_z, _QUARTER * v_x - s_x * v_z
                w_x, w_y = _QUARTER * w_x - s_x * w_z, _QUARTER * w_y - s_y * w_z
                xy, xz, yz = u_y + v_x, u_z + w_x, v_z + w_y
                strain[i] = _TWO * (u_x * u_x + v_y * v_y + w_z * w_z) + xy * xy + xz * xz + yz * yz
                xy, xz, yz = u_y - v_x, u_z - w_x, v_z - w_y
                spin[i] = xy * xy + xz * xz + yz * yz
            for i in range(width):
                brake[j, k, i + 2] = reach[k] * np.sqrt(spin[i])
            for i in range(width):
                rates[i] = dissipation[j, k, i + 2] / energy[j, k, i + 2]
                rate = rates[i]
                f_p = _TWO * f_0 * rate / (rate + np.sqrt(rate * rate + limiting * (strain[i] + spin[i])))
                mixing = f_p * c_mu * energy[j, k, i + 2] / rate
                viscosity[j, k, i + 2], production[i] = mixing, mixing * strain[i]
            for field, on_gain, on_loss in ((0, _ONE, _ONE), (1, c_1, c_2)):
                gain, loss = sources[field][j, k, 2:], sinks[field][j, k, 2:]
                for i in range(width):
                    gain[i], loss[i] = on_gain * production[i], on_loss * rates[i]
                    production[i] *= rates[i]
