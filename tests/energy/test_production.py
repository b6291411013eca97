import numpy as np
import pytest
import xarray as xr
from scipy.integrate import quad
from scipy.special import gamma, gammainc

from gridwind import mean_power, power_at, read_power_curve
from gridwind.physics import weibull

SPEEDS = np.array([3, 4, 6, 8, 10, 12, 13, 25.0])
POWER = np.array([25, 130, 550, 1380, 2580, 3050, 3075, 3075.0])


def make_curve(speeds=SPEEDS, tables=(POWER,), densities=(1.225,)):
    coords = {"air_density": list(densities), "speed": speeds}
    return xr.Dataset({"power": (("air_density", "speed"), list(tables))}, coords)


def exact_mean(speeds, power, scale, shape):
    """A piecewise linear curve against a Weibull density, by incomplete gamma functions."""
    reduced = (speeds / scale) ** shape
    probability = -np.diff(np.exp(-reduced))
    speed_share = np.diff(scale * gamma(1 + 1 / shape) * gammainc(1 + 1 / shape, reduced))
    slope = np.diff(power) / np.diff(speeds)
    return np.sum((power[:-1] - slope * speeds[:-1]) * probability + slope * speed_share)


def test_thin_air_shifts_the_curve_but_not_the_cut_out():
    curve = make_curve()
    assert power_at(curve, 8 * (1.225 / 1.0) ** (1 / 3), 1.0) == pytest.approx(1380)
    for density in (0.9, 1.225, 1.4):
        assert list(power_at(curve, [2, 24.99, 25, 25.01], density)) == [0, 3075, 3075, 0]


def test_a_storm_ramp_stays_in_place():
    curve = make_curve(np.append(SPEEDS, 31), [np.append(POWER, 0)])
    assert list(power_at(curve, 28, [1.0, 1.4])) == [1537.5, 1537.5]


def test_tables_are_interpolated_and_the_nearest_is_corrected_beyond_them():
    curve = make_curve(tables=[0.5 * POWER, POWER], densities=[1.0, 1.2])
    assert power_at(curve, 8, 1.05) == pytest.approx(0.625 * 1380)
    assert power_at(curve, 8 * (1 / 0.9) ** (1 / 3), 0.9) == pytest.approx(690)


def test_mean_power_is_within_a_thousandth_of_the_exact_integral():
    random = np.random.default_rng(1)
    scale, shape, density = random.uniform([2, 1, 0.8], [16, 4.5, 1.4], (600, 3)).T
    exact = np.array(
        [
            exact_mean(np.append(SPEEDS[:-1] * (1.225 / air) ** (1 / 3), 25), POWER, *climate)
            for *climate, air in zip(scale, shape, density, strict=True)
        ]
    )
    matters = exact > 3.075
    assert matters.sum() > 550
    ours = mean_power(make_curve(), scale, shape, density)
    np.testing.assert_allclose(ours[matters], exact[matters], rtol=1e-3)
    np.testing.assert_allclose(ours[~matters], exact[~matters], atol=0.005)


@pytest.mark.parametrize(
    ("scale", "shape", "density"), [(45, 2, 1.225), (8, 0.5, 1.225), (8, 14, 1.225), (7, 2, 0.45)]
)
def test_values_beyond_the_table_are_integrated_too(scale, shape, density):
    speeds = np.append(SPEEDS[:-1] * (1.225 / density) ** (1 / 3), 25)
    exact = exact_mean(speeds, POWER, scale, shape)
    assert mean_power(make_curve(), scale, shape, density) == pytest.approx(exact, rel=1e-3)


def test_arrays_broadcast_and_gaps_stay():
    scale = xr.DataArray(np.float32([0, 7, np.nan]), dims="cell")
    density = xr.DataArray([1.225, np.nan], dims="height")
    power = mean_power(make_curve(), scale, 2.0, density)
    assert (power.dims, power.dtype) == (("cell", "height"), np.float32)
    np.testing.assert_allclose(power[:, 0], [0, exact_mean(SPEEDS, POWER, 7, 2), np.nan], rtol=1e-3)
    assert power[:, 1].isnull().all()
    assert np.isnan(mean_power(make_curve(), np.full(3, np.nan), 2, np.nan)).all()


def test_a_cell_gives_the_same_power_whatever_its_neighbours():
    assert mean_power(make_curve(), 7, 2, 1.11) == mean_power(make_curve(), [7, 9], 2, [1.11, 0.95])[0]


@pytest.mark.parametrize("density", [0.9, 1.013, 1.225, 1.3])
def test_a_turbine_with_density_tables_matches_quadrature(data, density):
    curve = read_power_curve(data / "formats" / "Vestas V112-3.0 MW.wtg")
    speeds = np.linspace(0, 25, 200_001)
    exact = np.trapezoid(power_at(curve, speeds, density) * weibull.pdf(speeds, 6.3, 2.17), speeds)
    assert mean_power(curve, 6.3, 2.17, density) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("file", "density"), [("NEG-Micon-2750.wtg", 1.1), ("Vestas V112-3.0 MW.wtg", 1.225)]
)
def test_pywake_gives_the_same_mean_power(data, file, density):
    turbine = pytest.importorskip("py_wake.wind_turbines").WindTurbines.from_WAsP_wtg(data / "formats" / file)
    factor = (density / 1.225) ** (1 / 3)
    theirs = quad(
        lambda speed: turbine.power(np.array([speed * factor]))[0] / 1000 * weibull.pdf(speed, 7.5, 2.1),
        0,
        25,
        points=np.arange(3, 16) / factor,
        epsrel=1e-5,
    )[0]
    ours = mean_power(read_power_curve(data / "formats" / file), 7.5, 2.1, density)
    assert ours == pytest.approx(theirs, rel=1e-3)
