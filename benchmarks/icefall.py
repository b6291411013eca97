"""Ice trajectories a second against SciPy's solve_ivp at 0.1 m, and memory against their number.

python -m benchmarks.icefall [--small]
"""

import sys

import numba
import numpy as np

import gridwind
from benchmarks.common import best_time, measure_process
from gridwind.icing.flight import land
from tests.icing.reference_flight import PROFILES, hilly_ground, random_release, solve

ACCURACY = 0.1  # m
TOLERANCES = (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6)
ASSESSMENT = {"hub_height": 110, "rotor_diameter": 130, "height": 110, "mode": "throw"}


def compare_speed(checked, flown):
    ground, release, many = hilly_ground(), random_release(checked), random_release(flown)
    exact = solve(release, 1e-9)

    def error(impact):
        return np.hypot(*(impact - exact)[:2]).max()

    # SciPy gets the loosest tolerance that is accurate enough.
    tolerance = next(value for value in TOLERANCES if error(solve(release, value)) < ACCURACY)
    scipy_rate = checked / best_time(lambda: solve(release, tolerance))
    print(f"Greatest landing error of {checked} pieces thrown over hills:")
    print(f"  solve_ivp (RK45, tolerance {tolerance:g}) {error(solve(release, tolerance)):.3f} m")
    print(f"  gridwind {error(land(release, PROFILES, ground)):.3f} m")
    print(f"Trajectories a second:\n  solve_ivp {scipy_rate:,.0f}")
    for threads in sorted({1, numba.get_num_threads()}):
        numba.set_num_threads(threads)
        rate = flown / best_time(lambda: land(many, PROFILES, ground))
        print(f"  gridwind on {threads} thread(s) {rate:,.0f}, {rate / scipy_rate:.0f} times solve_ivp")
    samples = 5 * flown
    rate = samples / best_time(lambda: gridwind.ice_fall({"A": 8, "k": 2}, **ASSESSMENT, samples=samples))
    print(f"  a whole assessment, with drawing and counting, {rate:,.0f}")


def compare_memory(counts):
    print("Peak memory of a whole assessment:")
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in ASSESSMENT.items()]
    command = [sys.executable, "-m", "gridwind", "icefall", "--A=8", "--k=2", *flags]
    for samples in counts:
        print(f"  {samples:>11,} pieces {measure_process([*command, f'--samples={samples}'])[1]:.0f} MiB")


if __name__ == "__main__":
    small = "--small" in sys.argv
    land(random_release(1), PROFILES, hilly_ground())  # compiles the kernel for all that follows
    compare_memory((200_000, 2_000_000) if small else (200_000, 2_000_000, 20_000_000))
    compare_speed(*((100, 50_000) if small else (500, 400_000)))
