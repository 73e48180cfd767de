"""Optimal paths by CasADi. Each function maps (time, point, y, guess) to a path of (x, p)."""

from typing import Any

from peers.collocation import Grid
from peers.native import ca
from peers.systems import System

# Up to this many states, Newton's method uses CasADi's own sparse QR, which it can generate as C.
MOST_STATES_FOR_QR = 10

IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "warm_start_init_point": "yes",
    "mumps_scaling": 0,
    "mumps_permuting_scaling": 0,
    "fast_step_computation": "yes",
}


def _arguments(kind: Any, system: System, grid: Grid) -> list[Any]:
    return [
        kind.sym("time"),
        kind.sym("point", system.states),
        kind.sym("y", system.half, len(grid.gauss_rows)),
        kind.sym("path", 2 * system.states, len(grid.fractions)),
    ]


def _transcription(system: System, grid: Grid, free_end: bool) -> dict[str, Any]:
    """Returns the direct collocation problem, ordered by stage as fatrop needs it."""
    n, m, degree = system.states, system.half, grid.degree
    slopes, end, weights = grid.rule
    time, point, y, _ = _arguments(ca.SX, system, grid)
    step = time / grid.intervals
    knot = ca.SX.sym("x", n)
    cost = ca.sumsqr(knot - system.mean) / 2
    unknowns, constraints = [knot], []
    for k in range(grid.intervals):
        x, v = ca.SX.sym("x", n, degree), ca.SX.sym("v", m, degree)
        rows = ca.horzcat(knot, x)
        knot = ca.SX.sym("x", n)
        unknowns += [ca.vec(x), ca.vec(v), knot]
        constraints += [knot - rows @ end, ca.vec(rows @ slopes - step * system.rate(x, v))]
        misfit = y[:, k * degree : (k + 1) * degree] - x[:m, :]
        cost += step / 2 * ca.sum1(v**2 + misfit**2) @ weights
    constraints += [] if free_end else [knot - point]
    return {
        "x": ca.vertcat(*unknowns),
        "f": cost,
        "g": ca.vertcat(*constraints),
        "p": ca.vertcat(time, point, ca.vec(y)),
    }


def _direct(system: System, grid: Grid, solver: Any) -> Any:
    """Starts a solver's unknowns and multipliers from a path, and reads the path back from them.

    The multiplier of a knot is p there, and that of a Gauss point is p times its weight.
    """
    n, m, degree = system.states, system.half, grid.degree
    weights = ca.repmat(ca.DM(grid.rule[2]).T, n, 1)
    time, point, y, guess = arguments = _arguments(ca.MX, system, grid)
    primal, dual = [guess[:n, 0]], []
    for k in range(grid.intervals):
        last = (k + 1) * (degree + 1)
        gauss, knot = guess[:, last - degree : last], guess[:, last]
        primal += [ca.vec(gauss[:n, :]), ca.vec(gauss[n + m :, :]), knot[:n]]
        dual += [knot[n:], ca.vec(gauss[n:, :] * weights)]
    found = solver(
        x0=ca.vertcat(*primal),
        lam_g0=ca.vertcat(*dual, -guess[n:, -1])[: solver.numel_in("lam_g0")],
        p=ca.vertcat(time, point, ca.vec(y)),
        lbg=0,
        ubg=0,
    )
    first, stages = found["x"][:n], ca.reshape(found["x"][n:], -1, grid.intervals)
    multipliers = ca.reshape(
        found["lam_g"][: n * (degree + 1) * grid.intervals], -1, grid.intervals
    )
    path = [ca.vertcat(first, first - system.mean)]
    for k in range(grid.intervals):
        x = ca.reshape(stages[: n * degree, k], n, degree)
        p = ca.reshape(multipliers[n:, k], n, degree) / weights
        path += [ca.vertcat(x, p), ca.vertcat(stages[-n:, k], multipliers[:n, k])]
    return ca.Function("path", arguments, [ca.horzcat(*path)])


def ipopt(system: System, grid: Grid, tolerance: float) -> Any:
    options = {"print_time": False, "ipopt": IPOPT | {"tol": tolerance}, "calc_lam_p": False}
    problem = _transcription(system, grid, free_end=False)
    return _direct(system, grid, ca.nlpsol("solver", "ipopt", problem, options))


def fatrop_solver(problem: dict[str, Any], tolerance: float) -> Any:
    """Returns fatrop for a problem in stages whose constraints are all equations."""
    options = {
        "print_time": False,
        "calc_lam_p": False,
        "structure_detection": "auto",
        "equality": [True] * problem["g"].numel(),
        "fatrop": {
            "print_level": 0,
            "tolerance": tolerance,
            "mu_init": tolerance / 10,
            "linsol_it_ref": False,
        },
    }
    return ca.nlpsol("solver", "fatrop", problem, options)


def fatrop(system: System, grid: Grid, tolerance: float, free_end: bool = False) -> Any:
    solver = fatrop_solver(_transcription(system, grid, free_end), tolerance)
    return _direct(system, grid, solver)


def newton(system: System, grid: Grid, tolerance: float) -> Any:
    """Undamped Newton steps on the collocation equations of (x, p), with no optimiser around."""
    n, degree = system.states, grid.degree
    slopes, end, _ = grid.rule
    time, point, y, path = _arguments(ca.SX, system, grid)
    equations = [path[n:, 0] - path[:n, 0] + system.mean]
    for k in range(grid.intervals):
        last = (k + 1) * (degree + 1)
        rows = path[:, last - degree - 1 : last]
        flow = system.flow(rows[:, 1:], y[:, k * degree : (k + 1) * degree])
        equations += [ca.vec(rows @ slopes - time / grid.intervals * flow)]
        equations += [path[:, last] - rows @ end]
    equations += [path[:n, -1] - point]
    residual = ca.Function("residual", [ca.vec(path), time, point, y], [ca.vertcat(*equations)])
    if n <= MOST_STATES_FOR_QR:
        root = ca.rootfinder("root", "fast_newton", residual, {"abstol": tolerance})
    else:
        options = {"abstol": tolerance, "linear_solver": "csparse", "line_search": False}
        root = ca.rootfinder("root", "newton", residual, options)
    time, point, y, guess = arguments = _arguments(ca.MX, system, grid)
    solved = ca.reshape(root(ca.vec(guess), time, point, y), guess.shape)
    return ca.Function("path", arguments, [solved])
