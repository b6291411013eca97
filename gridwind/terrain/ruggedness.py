"""The ruggedness index (RIX), which tells where flow separates and simple models err."""

import math

import numpy as np
from scipy import fft

RADIUS = 3500.0  # m
CRITICAL_SLOPE = 0.3
_AXES = 12  # each stands for two opposite fans of radial lines, 15° wide


def ruggedness_index(elevation: np.ndarray, resolution: float) -> np.ndarray:
    """The share of the radial lines within 3500 m of each cell that is steeper than 0.3 along the radius.

    A fraction from 0 to 1, as float32. Only the part of the lines inside the array counts. Cells much larger
    than 50 m smooth steep slopes away, so the index falls as the resolution coarsens.
    """
    slope_y, slope_x = np.gradient(elevation.astype(np.float32), np.float32(resolution))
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
    share = centred(steep) / centred(spectrum(np.ones_like(slope_x)) * spectrum(weight))
    return np.where(share < 1e-6, 0, np.minimum(share, 1))  # the transforms leave rounding noise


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
