"""The points at which V is wanted, the exact samples there, and a peer's share of the work."""

import hashlib
import math
import multiprocessing
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.stats import qmc

from peers import casadi_paths
from peers.collocation import Batch, Grid, Samples, samples_of
from peers.native import CACHE, Array, Direct, mapped
from peers.systems import END, System

RADIUS = 0.03
GUIDE_GRID = Grid(3, 16)
REFERENCE_TOLERANCE = 1e-10

PathSolver = Callable[[Batch], Array]


@dataclass(frozen=True)
class Workload:
    """Points in a small box around the estimate at each of many times, as the moving frame asks."""

    system: System
    times: Array
    points: Array
    """As [time, point, state]."""
    guides: Array
    """The free-end path to each time, from which every peer starts."""

    def batch(self, grid: Grid, chosen: list[tuple[int, int]]) -> Batch:
        """Returns the problems of the chosen (time, point) indices."""
        node = [k for k, _ in chosen]
        gauss = grid.fractions[grid.gauss_rows]
        return Batch(
            self.times[node],
            np.array([self.points[index] for index in chosen]),
            np.array([self.system.measured(t * gauss) for t in self.times[node]]),
            CubicSpline(GUIDE_GRID.fractions, self.guides[node], axis=1)(grid.fractions),
        )


def workload(system: System, times: int, per_time: int) -> Workload:
    """Follows the estimate through time, by free-end solves that each start from the last."""
    grid = GUIDE_GRID
    solve = Direct(casadi_paths.fatrop(system, grid, 1e-6, free_end=True))
    nodes = END * np.arange(1, times + 1) / times
    path = np.tile(np.append(system.mean, np.zeros(system.states)), (len(grid.fractions), 1))
    guides = []
    for node in nodes:
        measured = system.measured(node * grid.fractions[grid.gauss_rows])
        (path,) = solve(np.array([node]), system.mean, measured, path)
        guides.append(path)
    offsets = RADIUS * (2 * qmc.Halton(system.states, rng=0).random(per_time) - 1)
    centres = np.array(guides)[:, -1, : system.states]
    return Workload(system, nodes, centres[:, None] + offsets, np.array(guides))


def in_one_call(function: object) -> PathSolver:
    """Returns the solver that hands a whole batch to a CasADi path function."""
    return lambda batch: mapped(function, len(batch.time))(*batch)[0].reshape(batch.guess.shape)


# Forked workers inherit this; CasADi's functions cannot be sent to them.
_shares: list[Callable[[], list[Samples]]] = []


def _run_share(worker: int) -> list[Samples]:
    return _shares[worker]()


class Job:
    """A peer set up for a workload. Earlier times get fewer intervals than the last one."""

    def __init__(
        self,
        load: Workload,
        finest: Grid,
        solver_for: Callable[[Grid], PathSolver],
        per_time: int,
        workers: int,
    ) -> None:
        grids = [Grid(finest.degree, math.ceil(finest.intervals * t / END)) for t in load.times]
        self._system = load.system
        self._solvers = {grid: solver_for(grid) for grid in dict.fromkeys(grids)}
        indices = [(k, j) for k in range(len(grids)) for j in range(per_time)]
        self._parts: list[list[tuple[Grid, Batch]]] = [[] for _ in range(workers)]
        order = []
        for worker, parts in enumerate(self._parts):
            for grid in self._solvers:
                chosen = [index for index in indices[worker::workers] if grids[index[0]] == grid]
                if chosen:
                    parts.append((grid, load.batch(grid, chosen)))
                    order += [k * per_time + j for k, j in chosen]
        self._rank = np.argsort(order)
        _ = self._system.flow_jacobian  # Compiled here, so that the workers inherit it.

    def run(self, seconds: float) -> tuple[Samples, float]:
        """Solves all problems again and again, and returns them with the shortest wall time."""
        _shares[:] = [self._share(parts) for parts in self._parts]
        best, deadline = math.inf, time.perf_counter() + seconds
        with multiprocessing.get_context("fork").Pool(len(_shares)) as pool:
            while True:
                begin = time.perf_counter()
                shares = pool.map(_run_share, range(len(_shares)), chunksize=1)
                best = min(best, time.perf_counter() - begin)
                if time.perf_counter() > deadline:
                    break
        found = [samples for share in shares for samples in share]
        fields = (np.concatenate(field)[self._rank] for field in zip(*found, strict=True))
        return Samples(*fields), best

    def _share(self, parts: list[tuple[Grid, Batch]]) -> Callable[[], list[Samples]]:
        return lambda: [
            samples_of(self._system, grid, batch, self._solvers[grid](batch))
            for grid, batch in parts
        ]


def reference(load: Workload, finest: Grid, workers: int) -> Samples:
    """Returns the samples on a much finer grid than the peers use. They are cached."""
    digest = hashlib.sha256(load.points.tobytes() + load.guides.tobytes() + repr(finest).encode())
    file = CACHE / f"{digest.hexdigest()[:24]}.npz"
    if not file.exists():
        job = Job(
            load,
            finest,
            lambda grid: in_one_call(casadi_paths.fatrop(load.system, grid, REFERENCE_TOLERANCE)),
            load.points.shape[1],
            workers,
        )
        CACHE.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(".draft.npz")
        np.savez(draft, *job.run(0)[0])
        draft.replace(file)
    with np.load(file) as stored:
        return Samples(*stored.values())


def error(found: Samples, exact: Samples, times: int) -> float:
    """Returns the worst of the relative L2 errors of V, the gradient and the Hessian.

    `found` may hold only the first points of each time.
    """
    errors = []
    for ours, theirs in zip(found, exact, strict=True):
        got = ours.reshape(times, -1)
        wanted = theirs.reshape(times, -1)[:, : got.shape[1]]
        errors.append(np.linalg.norm(got - wanted) / np.linalg.norm(wanted))
    return float(np.max(errors))
