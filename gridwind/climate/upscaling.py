"""From a station's climate to that of the upper wind: downscaling in reverse."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from gridwind.climate.downscaling import Mast, Rose
from gridwind.physics import weibull
from gridwind.physics.obstacles import shelter_deficit

_TOLERANCE = 2e-4
_MAX_STEPS = 200
_SCALES, _SHAPES = (0.3, 80.0), (0.6, 10.0)  # of the upper wind: what the moment table covers
_LEAST_FREQUENCY = 1e-5


class Obstacle(Protocol):
    direction: float  # degrees from true north, seen from the mast
    distance: float
    height: float
    width: float
    porosity: float


def upscale(measured: Rose, mast: Mast) -> Rose:
    """The upper wind's climate that gives the measured one at the mast, as nearly as one can.

    The upper wind has more directions than the station has sectors, so there is an answer even where
    terrain crowds the wind into a valley. Each step corrects every direction by the misfit of the sectors
    that it feeds. It stops when frequency, mean speed and k are met to 2e-4, or after 200 steps.
    """
    frequency = np.maximum(measured.frequency, _LEAST_FREQUENCY)
    target = np.log(
        [frequency / frequency.sum(), weibull.mean(measured.scale, measured.shape), measured.shape]
    )
    count = mast.climatology.directions.size
    even = np.full(count, 10.0), np.full(count, 2.0)
    feeds = np.array([mast.climate(Rose(only, *even)).frequency for only in np.eye(count)])

    # Starting from a smooth rose keeps steps at the sector edges out of the answer.
    smooth = (2 * feeds + np.roll(feeds, 1, axis=0) + np.roll(feeds, -1, axis=0)) / 4
    state = np.log(np.exp(target) @ smooth.T)
    for _ in range(_MAX_STEPS):
        upper = _rose(state)
        found = mast.climate(upper)
        misfit = target - np.log([found.frequency, weibull.mean(found.scale, found.shape), found.shape])
        if np.abs(misfit).max() < _TOLERANCE:
            break
        state = np.log([upper.frequency, weibull.mean(upper.scale, upper.shape), upper.shape])
        state += np.clip(misfit @ feeds.T, -1, 1)
    return upper


def _rose(state: np.ndarray) -> Rose:
    """The rose of ln frequency, ln mean speed and ln k, within the limits."""
    frequency, mean, shape = np.exp(state)
    frequency, shape = (
        np.maximum(frequency / frequency.sum(), 1e-3 * _LEAST_FREQUENCY),
        np.clip(shape, *_SHAPES),
    )
    return Rose(frequency, np.clip(mean / weibull.mean(1.0, shape), *_SCALES), shape)


def sheltered(mast: Mast, obstacles: Sequence[Obstacle], roughness: float) -> Mast:
    """The mast behind obstacles. Each slows the wind from the directions that it covers."""
    directions = mast.climatology.directions
    local = directions[:, None, None] + mast.response.turn + mast.convergence
    half_step, gain = 180 / directions.size, mast.response.gain.copy()
    for obstacle in obstacles:
        half_angle = np.degrees(np.arctan(obstacle.width / (2 * obstacle.distance)))
        offset = (local - obstacle.direction + 180) % 360 - 180
        covered = np.minimum(offset + half_step, half_angle) - np.maximum(offset - half_step, -half_angle)
        deficit = shelter_deficit(
            mast.height, obstacle.height, obstacle.distance, obstacle.porosity, roughness
        )
        gain *= 1 - min(deficit, 0.8) * np.maximum(covered, 0) / (2 * half_step)
    return replace(mast, response=replace(mast.response, gain=gain))
