"""The ruggedness index (RIX), which tells where flow separates and simple models err."""

import math

import numpy as np
from scipy import fft

RADIUS = 3500.0  # m
CRITICAL_SLOPE = 0.3
_AXES = 12  # each stands for two opposite fans of radial lines, 15° wide


def ruggedness_index(
    elevation: np.ndarray, resolution: float, has_terrain: np.ndarray | None = None
) -> np.ndarray:
    """The share of the radial lines within 3500 m of each cell that is steeper than 0.3 along the radius.

    A fraction from 0 to 1, as float32. Only the part of the lines inside the array, and on `has_terrain`,
    counts. Cells larger than 50 m smooth steep slopes away, so the index falls as the resolution coarsens.
    """
    counted = np.ones(elevation.shape, bool) if has_terrain is None else has_terrain
    slope_y, slope_x = (_slope(elevation, resolution, axis) * counted for axis in (0, 1))
    if np.hypot(slope_x, slope_y).max() <= CRITICAL_SLOPE:
        return np.zeros(elevation.shape, np.float32)
    reach = [min(math.floor(RADIUS / resolution), size - 1) for size in elevation.shape]
    weight, axis = _radial_weights(reach, resolution)
    shape = [
        fft.next_fast_len(size + far, real=True) for size, far in zip(elevation.shape, reach, strict=True)
    ]

    def spectrum(field: np.ndarray) -> np.ndarray:
        # Rows first, so that those which are all padding cost nothing.
        return fft.fft(fft.rfft(field.astype(np.float32), shape[1]), shape[0], axis=0, overwrite_x=True)

    def centred(product: np.ndarray) -> np.ndarray:
        return fft.irfft2(product, shape)[reach[0] :, reach[1] :][: elevation.shape[0], : elevation.shape[1]]

    steep = np.zeros((shape[0], shape[1] // 2 + 1), np.complex64)
    for index in range(_AXES):
        angle = math.pi * index / _AXES
        along = np.abs(slope_x * math.cos(angle) + slope_y * math.sin(angle))
        steep += spectrum(along > CRITICAL_SLOPE) * spectrum(weight * _fan(axis, index))
    steep_length, length = centred(steep), centred(spectrum(counted) * spectrum(weight))
    noise = 1e-5 * float(weight.sum())  # from rounding in the transforms
    least = 0.2 * float(weight.sum())  # less than a corner sees; beyond the terrain the index fades out
    return np.where(steep_length < noise, 0, np.minimum(steep_length / np.maximum(length, least), 1))


def _slope(elevation: np.ndarray, resolution: float, axis: int) -> np.ndarray:
    """The slope at cell centres, to fourth order, from elevations that are means over the cells."""
    slope = np.moveaxis(np.gradient(elevation.astype(np.float32), np.float32(resolution), axis=axis), axis, 0)
    slope[2:-2] -= 5 / 24 * np.diff(slope[1:-1], 2, axis=0)
    return np.moveaxis(slope, 0, axis)


def _radial_weights(reach: list[int], resolution: float) -> tuple[np.ndarray, np.ndarray]:
    """How much radial line runs through each cell around the centre, and its direction counted in axes."""
    y, x = np.ogrid[-reach[0] : reach[0] + 1, -reach[1] : reach[1] + 1]
    distance = np.hypot(x, y)
    # Lines thin out as 1/r, whose mean over the centre cell is 4 asinh(1).
    weight = (distance * resolution <= RADIUS) / np.maximum(distance, 1 / (4 * math.asinh(1)))
    return weight, np.where(distance > 0, np.arctan2(y, x) * _AXES / math.pi, np.nan)


def _fan(axis: np.ndarray, index: int) -> np.ndarray:
    """The share of each cell that belongs to one axis. The centre belongs to all alike."""
    apart = np.abs((axis - index + _AXES / 2) % _AXES - _AXES / 2)
    return np.nan_to_num(np.maximum(1 - apart, 0), nan=1 / _AXES)
