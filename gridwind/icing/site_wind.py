"""The wind that ice pieces meet at one turbine."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from gridwind.icing.flight import PROFILE_HEIGHTS
from gridwind.physics import weibull

_RAREST = 1e-8  # Rarer winds are drawn as this one, so that all pieces land within a known distance.


@dataclass(frozen=True)
class SiteWind:
    """A sector Weibull climate at hub height, with each sector's profile. Sector 0 is true north."""

    frequency: np.ndarray
    scale: np.ndarray  # m/s
    shape: np.ndarray
    profiles: np.ndarray  # speed at PROFILE_HEIGHTS over that at the hub, by sector
    air_density: float  # kg/m³
    convergence: float = 0.0  # ° by which a direction from true north exceeds that from grid north

    @property
    def mean_speed(self) -> float:
        return float(self.frequency @ weibull.mean(self.scale, self.shape))

    @property
    def highest_speed(self) -> float:
        """The greatest that `draw` gives."""
        return float(weibull.quantile(1 - _RAREST, self.scale, self.shape)[self.frequency > 0].max())

    def quantile(self, probability: float) -> float:
        """The hub-height speed [m/s] that all sectors together do not exceed with this probability."""
        speeds = np.linspace(0, self.highest_speed, 10_000)
        below = weibull.cdf(speeds[:, None], self.scale, self.shape) @ self.frequency
        return float(np.interp(probability, below, speeds))

    def draw(
        self, random: np.random.Generator, count: int, exceeded: tuple[float, float]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Hub-height speeds [m/s], and directions [° from true north] spread evenly over their sector.

        The speeds are those that their sector exceeds with a probability in the range `exceeded`.
        """
        sector = random.choice(self.frequency.size, count, p=self.frequency)
        direction = (sector + random.random(count) - 0.5) * 360 / self.frequency.size
        below = np.minimum(1 - random.uniform(*exceeded, count), 1 - _RAREST)
        return weibull.quantile(below, self.scale[sector], self.shape[sector]), direction

    def sector_of(self, direction: np.ndarray) -> np.ndarray:
        return np.floor(direction * self.frequency.size / 360 + 0.5).astype(int) % self.frequency.size

    def factor(self, sector: np.ndarray, height: np.ndarray) -> np.ndarray:
        """Speed at a height above ground over that at the hub."""
        level = np.sqrt(np.clip(height, 0, PROFILE_HEIGHTS[-2]) / PROFILE_HEIGHTS[1])
        below = level.astype(int)
        lower, upper = self.profiles[sector, below], self.profiles[sector, below + 1]
        return lower + (level - below) * (upper - lower)


def site_wind(
    climate: xr.Dataset, roughness: float, hub_height: float, air_density: float, convergence: float = 0.0
) -> SiteWind:
    """The wind at the hub from `A`, `k` and `wdfreq` on (height, sector), at one or more heights above z0.

    Each sector's mean speed is linear in ln z: from zero at the roughness length to the lowest height,
    between the heights, and onward above the highest. With one height that is the log law.
    """
    climate = climate.sortby("height").transpose("height", "sector")
    log_heights = np.log(climate["height"].to_numpy().astype(float))
    # A sector without wind may have no parameters; it is never drawn.
    scale, shape = climate["A"].fillna(1.0).clip(min=0.01).to_numpy(), climate["k"].fillna(2.0).to_numpy()

    def at_hub(values: np.ndarray) -> np.ndarray:
        return np.array([np.interp(np.log(hub_height), log_heights, column) for column in values.T])

    def mean_speeds(heights: np.ndarray, means: np.ndarray) -> np.ndarray:
        knots, values = np.r_[np.log(roughness), log_heights], np.r_[0.0, means]
        slope = max((values[-1] - values[-2]) / (knots[-1] - knots[-2]), 0.0)
        log_height = np.log(np.maximum(heights, roughness))
        return np.interp(log_height, knots, values) + slope * np.maximum(log_height - knots[-1], 0.0)

    heights = np.r_[hub_height, PROFILE_HEIGHTS]
    means = np.array([mean_speeds(heights, column) for column in weibull.mean(scale, shape).T])
    frequency, hub_shape = at_hub(climate["wdfreq"].fillna(0.0).to_numpy()), at_hub(shape)
    return SiteWind(
        frequency=frequency / frequency.sum(),
        scale=means[:, 0] / weibull.mean(1.0, hub_shape),
        shape=hub_shape,
        profiles=means[:, 1:] / means[:, :1],
        air_density=air_density,
        convergence=convergence,
    )
