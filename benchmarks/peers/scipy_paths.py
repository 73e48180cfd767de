"""Optimal paths by SciPy's solve_bvp, on the state and costate equations."""

from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_bvp
from scipy.interpolate import CubicSpline

from peers.collocation import Batch, Grid, jacobians
from peers.native import Array, compiled, mapped
from peers.systems import END, System


def boundary_value_solver(
    system: System, grid: Grid, tolerance: float, mesh_per_interval: int
) -> Callable[[Batch], Array]:
    """Returns a solver with exact Jacobians in generated C. It reports its paths on `grid`."""
    n = system.states
    flow = compiled(system.flow)
    fine = np.linspace(0, END, 2001)
    measured = CubicSpline(fine, system.measured(fine))
    mesh = np.linspace(0, 1, mesh_per_interval * grid.intervals + 1)
    onto_mesh = CubicSpline(grid.fractions, np.eye(len(grid.fractions)))(mesh)
    one, zero = np.eye(n), np.zeros((n, n))
    ends = np.block([[-one, one], [zero, zero]]), np.block([[zero, zero], [one, zero]])

    def solve(time: float, point: Array, guess: Array) -> Array:
        found = solve_bvp(
            lambda t, z: mapped(flow, len(t))(z.T, measured(t))[0].T,
            lambda a, b: np.concatenate([a[n:] - a[:n] + system.mean, b[:n] - point]),
            time * mesh,
            (onto_mesh @ guess).T,
            fun_jac=lambda _, z: jacobians(system, z.T).transpose(1, 2, 0),
            bc_jac=lambda _a, _b: ends,
            tol=tolerance,
        )
        if not found.success:
            raise RuntimeError(f"solve_bvp failed at t = {time}: {found.message}")
        return np.asarray(found.sol(time * grid.fractions).T)

    return lambda batch: np.array(list(map(solve, batch.time, batch.point, batch.guess)))
