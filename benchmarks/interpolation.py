"""Interpolate 36 fields to a million cells, against SciPy's CloughTocher2DInterpolator.

Both times include the set-up. Every cell lies inside the stations' hull, where SciPy has an answer too.
"""

import sys
from functools import partial

import numpy as np
from scipy.interpolate import CloughTocher2DInterpolator

from benchmarks.common import best_time
from gridwind.climate.interpolation import StationField

SECTORS = 12
EXTENT = 100e3  # m


def quintic(points, climate, axis):
    return StationField(*points.T, *climate).on_grid(axis, axis)


def clough_tocher(points, climate, axis):
    return CloughTocher2DInterpolator(points, np.hstack(climate))(axis[None, :], axis[:, None])


def main(side=1000):
    random = np.random.default_rng(0)
    axis = np.linspace(0, EXTENT, side)
    print(f"{3 * SECTORS} fields, {side**2} cells")
    for count in (5, 30, 200):
        corners = [[-0.1, -0.1], [1.1, -0.1], [-0.1, 1.1], [1.1, 1.1]]
        points = EXTENT * np.vstack([corners, random.random((count - 4, 2))])
        size = (count, SECTORS)
        frequency = random.dirichlet(np.full(SECTORS, 5), count)
        climate = frequency, random.uniform(6, 10, size), random.uniform(1.8, 2.4, size)
        ours, theirs = (best_time(partial(run, points, climate, axis)) for run in (quintic, clough_tocher))
        print(f"{count:4} stations: {ours:.3f} s, SciPy {theirs:.3f} s, {theirs / ours:.1f} times faster")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
