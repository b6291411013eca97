import numpy as np
import pytest
import xarray as xr

from gridwind.climate.sectors import resample_sectors, sector_coords, sector_index
from gridwind.physics import weibull


def test_the_first_sector_is_centred_on_north():
    coords = xr.Dataset(coords=sector_coords(12))
    assert [coords[name][0] for name in ("sector", "sector_floor", "sector_ceil")] == [0, 345, 15]
    assert sector_index([0, 360, 345, 344.9, 15, -20], 12).tolist() == [0, 0, 0, 11, 1, 11]


@pytest.mark.parametrize(("old", "new"), [(12, 16), (36, 12), (1, 12), (12, 1), (8, 8)])
def test_resampling_keeps_frequency_mean_and_energy(old, new):
    random, dims = np.random.default_rng(old), ("gen_height", "sector")
    fields = {
        "A": random.uniform(3, 11, (2, old)),
        "k": random.uniform(1.4, 3, (2, old)),
        "wdfreq": random.dirichlet(np.ones(old), 2),
    }
    climate = xr.Dataset(
        {name: (dims, values) for name, values in fields.items()}, sector_coords(old), {"name": "a"}
    )
    result = resample_sectors(climate, new)
    assert (result["A"].dims, result.sizes["sector"], result.attrs) == (dims, new, {"name": "a"})
    for order in (0, 1, 3):
        before, after = (
            (c["wdfreq"] * weibull.moment(order, c["A"], c["k"])).sum("sector") for c in (climate, result)
        )
        np.testing.assert_allclose(after, before, rtol=1e-5)


def test_resampling_keeps_the_direction():
    fields = {"A": ("sector", [5.0] * 4), "k": ("sector", [2.0] * 4), "wdfreq": ("sector", [0, 1.0, 0, 0])}
    result = resample_sectors(xr.Dataset(fields, sector_coords(4)), 8)
    np.testing.assert_allclose(result["wdfreq"], [0, 0.25, 0.5, 0.25, 0, 0, 0, 0])
    np.testing.assert_allclose(result["A"], 5, rtol=1e-5)
