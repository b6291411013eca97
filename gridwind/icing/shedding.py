"""How a turbine sheds ice: where on the rotor, at what velocity, and how far it can go."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gridwind.icing.flight import Ground, Release, land
from gridwind.icing.pieces import drag_per_metre
from gridwind.icing.site_wind import SiteWind


@dataclass(frozen=True)
class Turbine:
    """A rotor that faces the wind, and the wind at it. Lengths are in metres."""

    name: str
    x: float
    y: float
    hub_height: float
    rotor_diameter: float
    pieces_per_year: float
    wind: SiteWind

    @property
    def screening_distance(self) -> float:
        """The common screening distance for ice throw."""
        return 1.5 * (self.hub_height + self.rotor_diameter)


@dataclass(frozen=True)
class Shedding:
    """What is assumed of the ice and of the rotor's motion."""

    pieces: pd.DataFrame
    turning: bool
    from_rest: bool  # a stopped rotor's pieces start from rest, not with the wind's velocity
    tip_speed: float  # m/s at most
    tip_speed_ratio: float  # tip speed over wind speed, until `tip_speed` is reached
    load_exponent: float  # pieces per metre of blade grow as this power of the radius


def release(
    turbine: Turbine,
    shedding: Shedding,
    ground: Ground,
    *,
    speed: np.ndarray,
    direction: np.ndarray,
    drag: np.ndarray,
    span: np.ndarray,
    blade_angle: np.ndarray,
) -> Release:
    """Pieces that leave at `span` (1 at the tip), in a hub-height wind from `direction` [° from true north].

    The blade's angle [rad] is 0 upward, and grows clockwise as seen from upwind.
    """
    bearing = np.radians(direction - turbine.wind.convergence)
    downwind = -np.stack([np.sin(bearing), np.cos(bearing)])
    right = np.stack([downwind[1], -downwind[0]])
    sine, cosine = np.sin(blade_angle), np.cos(blade_angle)
    radius = span * turbine.rotor_diameter / 2
    height = turbine.hub_height + radius * cosine
    east, north = radius * sine * right
    position = np.stack([turbine.x + east, turbine.y + north, ground.at(turbine.x, turbine.y) + height])

    sector = turbine.wind.sector_of(direction)
    wind = speed * downwind
    velocity = np.zeros_like(position)
    if shedding.turning:
        blade_speed = span * np.minimum(shedding.tip_speed_ratio * speed, shedding.tip_speed)
        velocity[:2], velocity[2] = blade_speed * cosine * right, -blade_speed * sine
    elif not shedding.from_rest:
        velocity[:2] = wind * turbine.wind.factor(sector, height)
    return Release(position, velocity, drag, wind, sector)


def draw(
    turbine: Turbine,
    shedding: Shedding,
    ground: Ground,
    random: np.random.Generator,
    speed: np.ndarray,
    direction: np.ndarray,
) -> tuple[Release, np.ndarray]:
    """A random piece from a random point of the rotor for each wind, and the pieces' masses [kg]."""
    pieces, count = shedding.pieces, speed.size
    kind = random.choice(len(pieces), count, p=pieces["share"].to_numpy())
    released = release(
        turbine,
        shedding,
        ground,
        speed=speed,
        direction=direction,
        drag=drag_per_metre(pieces, turbine.wind.air_density)[kind],
        span=random.random(count) ** (1 / (1 + shedding.load_exponent)),
        blade_angle=random.uniform(0, 2 * np.pi, count),
    )
    return released, pieces["mass"].to_numpy(float)[kind]


def greatest_distance(turbine: Turbine, shedding: Shedding, ground: Ground, speed: float) -> float:
    """Farthest landing [m from the tower] at this hub-height speed, from any direction that occurs.

    A search over the tip's positions, not a sample, so it has no sampling error.
    """
    wind, pieces = turbine.wind, shedding.pieces
    drags = np.unique(drag_per_metre(pieces[pieces["share"] > 0], wind.air_density))
    drags = np.unique(np.quantile(drags, np.linspace(0, 1, 5), method="nearest"))
    width = 360 / wind.frequency.size
    within_sector = np.linspace(-0.499, 0.499, int(width // 10) + 2)
    directions = (np.flatnonzero(wind.frequency)[:, None] + within_sector).ravel() * width
    drag, direction, angle = (
        values.ravel() for values in np.meshgrid(drags, directions, np.radians(np.arange(0, 360, 5)))
    )
    released = release(
        turbine,
        shedding,
        ground,
        speed=np.full(drag.size, speed),
        direction=direction,
        drag=drag,
        span=np.ones(drag.size),
        blade_angle=angle,
    )
    x, y, _ = land(released, wind.profiles, ground)
    return float(np.hypot(x - turbine.x, y - turbine.y).max())
