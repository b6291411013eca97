import numpy as np
import pandas as pd
import xarray as xr

import gridwind

CURVE = xr.Dataset(
    {"power": (("air_density", "speed"), [[0, 1000, 1000]])}, {"air_density": [1.225], "speed": [3, 13, 25]}
)


def test_pandas_series_keep_their_index():
    speed = pd.Series([5.0, 8.0], ["a", "b"])
    pd.testing.assert_series_equal(gridwind.power_at(CURVE, speed), pd.Series([200.0, 500.0], ["a", "b"]))
    mean = gridwind.mean_power(CURVE, speed, pd.Series({"b": 3.0, "a": 2.0}))
    np.testing.assert_allclose(
        mean[["a", "b"]], gridwind.mean_power(CURVE, np.array([5.0, 8.0]), np.array([2.0, 3.0]))
    )
