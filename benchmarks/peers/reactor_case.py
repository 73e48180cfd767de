"""Haseltine and Rawlings' two reactors, against IPOPT on the whole past at every row."""

import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from peers.native import Array, ca
from peers.ours import DEFAULT_TOLERANCE, ROOT, Conditions, Mortensen
from peers.table import Comparison, Result, announced, markdown

SEEDS = 20


class Reactor(NamedTuple):
    """A model without disturbances, read through its pressure."""

    problem: Path
    rate: Callable[[Any], Any]
    start: tuple[float, ...]
    mean: tuple[float, ...]
    std: float
    gain: float
    noise: float
    spacing: float
    rows: int

    def transition(self, steps: int) -> Any:
        first = x = ca.SX.sym("x", len(self.start))
        h = self.spacing / steps
        for _ in range(steps):
            k1 = self.rate(x)
            k2 = self.rate(x + h / 2 * k1)
            k3 = self.rate(x + h / 2 * k2)
            x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + self.rate(x + h * k3))
        return ca.Function("transition", [first], [x])

    def truth(self) -> Array:
        later = self.transition(20).mapaccum(self.rows - 1)(self.start).full().T
        return np.vstack([self.start, later])


def _three_species(x: Any) -> Any:
    first, second = 0.5 * x[0] - 0.05 * x[1] * x[2], 0.2 * x[1] ** 2 - 0.01 * x[2]
    return ca.vertcat(-first, first - 2 * second, first + second)


REACTORS = {
    "two species": Reactor(
        ROOT / "examples/reactor.toml",
        lambda x: ca.vertcat(-0.32, 0.16) * x[0] ** 2,
        start=(3.0, 1.0),
        mean=(0.1, 4.5),
        std=6.0,
        gain=1.0,
        noise=0.1,
        spacing=0.1,
        rows=101,
    ),
    "three species": Reactor(
        Path(__file__).with_name("reactor-3.toml"),
        _three_species,
        start=(0.5, 0.05, 0.0),
        mean=(0.0, 0.0, 4.0),
        std=0.5,
        gain=32.84,
        noise=0.25,
        spacing=0.25,
        rows=121,
    ),
}


def _solver(reactor: Reactor, rows: int, steps: int, tolerance: float) -> Any:
    """Multiple shooting over so many rows, with the readings as parameters."""
    x, y = ca.SX.sym("x", len(reactor.start), rows), ca.SX.sym("y", 1, rows)
    energy = ca.sumsqr((x[:, 0] - ca.DM(reactor.mean)) / reactor.std)
    energy += ca.sumsqr((reactor.gain * ca.sum1(x) - y) / reactor.noise)
    step = reactor.transition(steps)
    gaps = ca.vertcat(*(step(x[:, k]) - x[:, k + 1] for k in range(rows - 1)))
    options = {"print_level": 0, "sb": "yes", "tol": tolerance, "mu_init": 1e-6}
    options |= {"warm_start_init_point": "yes", "warm_start_bound_push": 1e-9}
    problem = {"x": ca.vec(x), "p": y, "f": energy / 2, "g": gaps}
    return ca.nlpsol("path", "ipopt", problem, {"ipopt": options, "print_time": False})


def _solve(solver: Any, starts: list[Array], readings: Array, floor: float) -> Array:
    """Returns the lowest of the minima that some starting paths lead to."""
    found = [solver(x0=path.ravel(), p=readings, lbx=floor, lbg=0, ubg=0) for path in starts]
    lowest = min(found, key=lambda solution: float(solution["f"]))
    return np.array(lowest["x"]).reshape(starts[0].shape)


def _follow(reactor: Reactor, solvers: list[Any], records: Array, others: list[Array]) -> Array:
    """Solves at every row, from the last row's path and from the beginnings of other paths."""
    step = reactor.transition(1)
    estimates = []
    for readings in records:
        path = np.array([reactor.mean])
        for k, solver in enumerate(solvers):
            starts = [path, *(other[: k + 1] for other in others)]
            path = _solve(solver, starts, readings[: k + 1], 0)
            estimates.append(path[-1])
            path = np.vstack([path, step(path[-1]).full().T])
    return np.array(estimates)


def _distance(found: Array, expected: Array) -> float:
    """The measure of the tolerance: each state's root mean square error over its size."""
    squares = np.sum((found - expected) ** 2, axis=0) / np.sum(expected**2, axis=0)
    return float(np.sqrt(np.max(squares)))


def _compare(name: str, reactor: Reactor, conditions: Conditions) -> str:
    truth = reactor.truth()
    noise = np.random.default_rng(0).standard_normal((SEEDS, reactor.rows))
    records = reactor.gain * truth.sum(axis=1) + reactor.noise * noise
    times = np.tile(reactor.spacing * np.arange(reactor.rows), SEEDS)
    table = np.column_stack([times, records.ravel()])
    lengths = range(1, reactor.rows + 1)
    exact = [_solver(reactor, rows, 4, 1e-11) for rows in lengths]
    reference = _follow(reactor, exact, records, [truth])

    begin = time.perf_counter()
    quick = [_solver(reactor, rows, 1, 1e-7) for rows in lengths]
    ready = time.perf_counter()
    error = _distance(_follow(reactor, quick, records, []), reference)
    rate = len(table) / (time.perf_counter() - ready)
    peer = announced(Result("CasADi, IPOPT", "the whole past", error, ready - begin, rate))

    def run(problem: Path, judge: Callable[[Array], float]) -> Result:
        job = Mortensen(conditions, "record", problem, ["t", "P"], table, judge)
        return job.at(DEFAULT_TOLERANCE)

    def last_row(floor: float) -> Callable[[Array], float]:
        ends = np.array([_solve(exact[-1], [truth], y, floor)[-1] for y in records])
        return lambda found: float(np.max(np.abs(found[lengths[-1] - 1 :: lengths[-1]] - ends)))

    ours = run(reactor.problem, lambda found: _distance(found, reference))
    bounded = run(reactor.problem, last_row(0)).error
    with tempfile.TemporaryDirectory() as folder:
        free = Path(folder, "free.toml")
        free.write_text(re.sub(r", min = 0\b", "", reactor.problem.read_text()))
        unbounded = run(free, last_row(-np.inf)).error
    title = f"The reactor with {name}: {SEEDS} records of {reactor.rows} rows"
    return (
        markdown(title, "Rows", [Comparison(peer, ours)], ours)
        + f"\nEvery record ends within {bounded:.0e} of the minimum next to the truth with bounds,"
        + f" and within {unbounded:.0e} without.\n"
    )


def reactors(conditions: Conditions) -> str:
    return "\n".join(_compare(name, reactor, conditions) for name, reactor in REACTORS.items())
