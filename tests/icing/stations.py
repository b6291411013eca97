"""Made-up stations whose icing wind is known."""

import numpy as np
import pandas as pd


def hourly_station(start="2020-01-01", end="2022-12-31 23:00", icing_days=(3, 4, 5)):
    """It ices on these days of December to February, in an east wind of half the usual west wind."""
    time = pd.date_range(start, end, freq="h", tz="UTC", name="time")
    random = np.random.default_rng(0)
    frost = time.month.isin([12, 1, 2])
    icing = frost & time.day.isin(icing_days)
    return pd.DataFrame(
        {
            "speed": (np.where(icing, 4.0, 8.0) * random.weibull(2.5, time.size)).round(1),
            "direction": (np.where(icing, 90, 270) + random.uniform(-14, 14, time.size)).round(),
            "temperature": np.where(frost, -5.0, 10.0),
            "humidity": np.where(icing, 97.0, 70.0),
            "pressure": 100_000.0,
        },
        time,
    )


def save(series, path):
    series.to_csv(path, date_format="%Y-%m-%d %H:%M")
    return path
