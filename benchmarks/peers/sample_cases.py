"""Samples of V a second, with each peer on the smallest grid found to meet the accuracy."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from peers import casadi_paths
from peers.collocation import Grid, Samples
from peers.native import Array, compiled
from peers.ours import DEFAULT_TOLERANCE, ROOT, Conditions, Mortensen
from peers.scipy_paths import boundary_value_solver
from peers.systems import System, cucker_smale, duffing
from peers.table import Comparison, Result, announced, markdown
from peers.workload import Job, PathSolver, Workload, error, in_one_call, reference, workload

ACCURACY = 1e-5


class Peer(NamedTuple):
    """A solver with its settings. A slow one gets only the first `per_time` points of each time."""

    name: str
    solver: Callable[[System, Grid], PathSolver]
    grid: Grid
    setting: str
    per_time: int


def _casadi(name: str, build: Callable[..., Any], grid: Grid, tol: float, per_time: int) -> Peer:
    setting = f"{grid.intervals} x {grid.degree} Gauss points, tolerance {tol:.0e}"
    return Peer(name, lambda s, g: in_one_call(build(s, g, tol)), grid, setting, per_time)


def _scipy(grid: Grid, mesh: int, tol: float, per_time: int) -> Peer:
    return Peer(
        "SciPy, solve_bvp",
        lambda system, coarse: boundary_value_solver(system, coarse, tol, mesh),
        grid,
        f"{mesh * grid.intervals} intervals at first, tolerance {tol:.0e}",
        per_time,
    )


def _in_c(build: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *arguments: compiled(build(*arguments))


def oscillator(conditions: Conditions) -> str:
    peers = [
        _casadi("CasADi, Newton in C", _in_c(casadi_paths.newton), Grid(5, 6), 1e-6, 7),
        _casadi("CasADi, fatrop in C", _in_c(casadi_paths.fatrop), Grid(4, 9), 1e-6, 7),
        _casadi("CasADi, IPOPT", casadi_paths.ipopt, Grid(4, 9), 1e-6, 7),
        _scipy(Grid(4, 10), 15, 1e-4, 7),
    ]
    return _compare("Duffing", workload(duffing(), 100, 7), Grid(9, 8), peers, conditions)


def flock(conditions: Conditions) -> str:
    """The model takes a few percent of these solves, so generated C would gain little."""
    peers = [
        _casadi("CasADi, Newton", casadi_paths.newton, Grid(3, 20), 1e-6, 2),
        _casadi("CasADi, fatrop", casadi_paths.fatrop, Grid(3, 20), 1e-6, 4),
        _casadi("CasADi, IPOPT", casadi_paths.ipopt, Grid(5, 7), 1e-6, 2),
        _scipy(Grid(5, 7), 10, 1e-3, 4),
    ]
    return _compare("Cucker-Smale", workload(cucker_smale(), 10, 10), Grid(7, 7), peers, conditions)


def _compare(
    name: str, load: Workload, finest: Grid, peers: list[Peer], conditions: Conditions
) -> str:
    exact = reference(load, finest, conditions.cores)
    times, per_time, n = load.points.shape

    def judge(rows: Array) -> float:
        return error(Samples(rows[:, 0], rows[:, 1 : n + 1], rows[:, n + 1 :]), exact, times)

    ours = Mortensen(
        conditions,
        "samples",
        ROOT / "examples" / f"{load.system.example}.toml",
        ["t", *load.system.names],
        np.column_stack([np.repeat(load.times, per_time), load.points.reshape(-1, n)]),
        judge,
    )
    comparisons = [
        Comparison(_measure(peer, load, exact, conditions), ours.within(ACCURACY)) for peer in peers
    ]
    title = f"Samples of V: {name}, n = {n}, {per_time} points at each of {times} times"
    return markdown(title, "Samples", comparisons, ours.at(DEFAULT_TOLERANCE))


def _measure(peer: Peer, load: Workload, exact: Samples, conditions: Conditions) -> Result:
    begin = time.perf_counter()
    job = Job(
        load, peer.grid, lambda g: peer.solver(load.system, g), peer.per_time, conditions.cores
    )
    set_up = time.perf_counter() - begin
    samples, seconds = job.run(conditions.seconds)
    miss = error(samples, exact, len(load.times))
    if not miss <= ACCURACY:
        raise RuntimeError(f"{peer.name} errs by {miss:.1e}: refine its grid in sample_cases.py")
    return announced(Result(peer.name, peer.setting, miss, set_up, len(samples.value) / seconds))
