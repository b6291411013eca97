"""One solve on Missoula: against WindNinja, PyAMG and the memory's speed, and on one and two threads."""

import numba
import numpy as np
import pyamg

import gridwind
from benchmarks import windninja
from benchmarks.common import best_time, data_folder
from benchmarks.sparse_reference import operators
from gridwind.flow.hills import Hills
from gridwind.flow.region import Region
from gridwind.flow.solver import MAP_TOLERANCE, TOLERANCE
from gridwind.project.ground.surface import ProjectGround
from gridwind.project.inputs import lay_out
from gridwind_kernels.threads import cores


@numba.njit(parallel=True)
def triad(out, first, second):
    for i in numba.prange(out.size):
        out[i] = first[i] + 3.0 * second[i]


def solve(hills, tolerance=TOLERANCE):
    """Set-up and solve for a westerly wind."""
    system, wind = hills.system()
    return system.solve(system.outflow_of_level_wind(wind), tolerance)


def against_pyamg(hills, own_time):
    system, wind = hills.system()
    model = hills.model
    divergence, weights = operators(
        hills.elevation.astype(float),
        system.resolution,
        model.levels,
        system.transmission,
        model.atmosphere.transmission,
    )
    matrix = (divergence @ weights @ divergence.T).tocsr()
    outflow = system.outflow_of_level_wind(wind)[1:-1, :-1, 1:-1].ravel().astype(float)
    own = solve(hills)[0][1:-1, :-1, 1:-1].ravel()
    print(
        "gridwind's residual in the sparse matrix: "
        f"{np.linalg.norm(matrix @ own - outflow) / np.linalg.norm(outflow):.1e}"
    )
    for build in (pyamg.ruge_stuben_solver, pyamg.smoothed_aggregation_solver):
        history = []

        def run(build=build, history=history):
            build(matrix).solve(outflow, tol=TOLERANCE, accel="cg", maxiter=500, residuals=history)

        time = best_time(run, 1)
        print(
            f"PyAMG {build.__name__}: {time:.1f} s, {len(history) - 1} iterations: {time / own_time:.0f} "
            "times as long (target 10)"
        )


def against_bandwidth(hills):
    system = hills.system()[0]
    field, out = np.ones_like(system.transmission), np.ones_like(system.transmission)
    stencil = (field.nbytes + system.transmission.nbytes + out.nbytes) / best_time(
        lambda: system.apply(field, out), 30
    )
    arrays = [np.ones(40_000_000) for _ in range(3)]
    bandwidth = 3 * arrays[0].nbytes / best_time(lambda: triad(*arrays), 6)
    print(
        f"The stencil moves {stencil / 1e9:.1f} GB/s, {stencil / bandwidth:.0%} of a triad's "
        f"{bandwidth / 1e9:.1f} GB/s"
    )


def main():
    folder = data_folder() / "missoula"
    project = gridwind.load_project(folder)
    layout = lay_out(project)
    region = Region.load(ProjectGround(project.terrain, project.roughness), layout.grid, layout.model)
    hills = Hills.of(layout.model, region.surroundings, layout.grid.padded(1))
    iterations = len(solve(hills)[1])

    # Taking turns gives both the same chance of a quiet moment on a shared machine.
    times = {1: np.inf, 2: np.inf}
    for threads in (1, 2) * 30:
        cores.count = threads
        times[threads] = min(times[threads], best_time(lambda: solve(hills), 1))
    print(
        f"{layout.grid.columns} x {layout.grid.rows} x {project.grid.levels} cells, to {TOLERANCE:g} in "
        f"{iterations} iterations"
    )
    print(f"One solve with its set-up: {times[2]:.3f} s on two threads, {times[1]:.3f} s on one")
    print(f"Two threads over one: {times[1] / times[2]:.2f}")
    print(f"With the padding that a map adds: {best_time(lambda: solve(region.hills(layout.grid)), 5):.3f} s")
    for_maps = best_time(lambda: solve(hills, MAP_TOLERANCE), 30)
    print(f"To a map's tolerance of {MAP_TOLERANCE:g}: {for_maps:.3f} s")
    against_bandwidth(hills)
    if windninja.PROGRAM:
        time = min(windninja.solver_time(folder / "elevation.tif", 270, 2) for _ in range(2))
        print(
            f"WindNinja's solver on two threads: {time:.2f} s: {time / times[2]:.0f} times as long (target "
            f"50), and {time / for_maps:.0f} times at a map's tolerance"
        )
    else:
        print(windninja.ABSENT)
    against_pyamg(hills, times[2])


if __name__ == "__main__":
    main()
