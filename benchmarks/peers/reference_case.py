"""The error that a run of 100 states reports, against its true error by SciPy."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from peers.native import Array, Direct, ca
from peers.ours import ROOT, Conditions
from peers.systems import System, cucker_smale

AGENTS = 25
ROWS = range(67, 1001, 133)
NEWTON_STEPS = 12


class Shooting:
    """Finds free-end minimisers from the first state. The flock's horizon is short enough."""

    def __init__(self, system: System) -> None:
        self._system = system
        z = ca.SX.sym("z", 2 * system.states)
        jacobian = ca.densify(ca.cse(ca.jacobian(system.flow(z, 0), z)).T)
        self._flow = Direct(system.flow)
        self._jacobian = Direct(ca.Function("jacobian", [z], [jacobian]))

    def minimiser(self, time: float, first: Array) -> tuple[Array, Array, Array]:
        """Returns the first state, the last and its std, from a guess at the first."""
        n = self._system.states
        slopes = self._shoot(time, first, np.vstack([np.eye(n), np.eye(n)]))[:, 1:]
        for _ in range(NEWTON_STEPS):
            costate = self._shoot(time, first, np.empty((2 * n, 0)))[n:, 0]
            first = first - np.linalg.solve(slopes[n:], costate)
            if np.abs(costate).max() < 1e-10:
                end = self._shoot(time, first, np.vstack([np.eye(n), np.eye(n)]))
                covariance = np.linalg.solve(end[n:, 1:].T, end[:n, 1:].T)
                return first, end[:n, 0], np.sqrt(np.diag(covariance))
        raise RuntimeError(f"shooting did not converge at t = {time}")

    def _shoot(self, time: float, first: Array, directions: Array) -> Array:
        """Returns the state and costate at a time, and beside them the images of directions."""
        size = 2 * self._system.states

        def rate(t: float, flat: Array) -> Array:
            both = flat.reshape(size, -1)
            z = both[:, 0].copy()
            rates = self._flow(z, self._system.measured(np.array([t]))[0])[0].reshape(size, 1)
            if directions.size == 0:
                return np.array(rates).ravel()
            images = self._jacobian(z)[0].reshape(size, size) @ both[:, 1:]
            return np.hstack([rates, images]).ravel()

        start = np.column_stack([np.concatenate([first, first - self._system.mean]), directions])
        found = solve_ivp(rate, (0, time), start.ravel(), method="DOP853", rtol=1e-11, atol=1e-12)
        return np.asarray(found.y[:, -1].reshape(size, -1))


def large_flock(_: Conditions) -> str:
    system = cucker_smale(AGENTS)
    n = system.states
    with tempfile.TemporaryDirectory() as folder:
        problem = ROOT / "examples/cucker-smale.toml"
        options = ["--set", f"parameters.N={AGENTS}", "--no-report", "--quiet", "--out", folder]
        subprocess.run([str(ROOT / "mortensen"), "estimate", str(problem), *options], check=True)
        ours = np.loadtxt(Path(folder, "estimate.csv"), delimiter=",", skiprows=1)[ROWS]
        reported = json.loads(Path(folder, "summary.json").read_text())["estimated_error"]
    shooting = Shooting(system)
    first = system.mean
    exact = []
    for time in ours[:, 0]:
        first, state, std = shooting.minimiser(time, first)
        exact.append(np.concatenate([state, std]))
    states, stds = (
        np.linalg.norm(found - wanted) / np.linalg.norm(wanted)
        for found, wanted in zip(
            np.hsplit(ours[:, 1:], 2), np.hsplit(np.array(exact), 2), strict=True
        )
    )
    return (
        f"### Cucker-Smale, n = {n}: against SciPy at {len(ROWS)} times\n\n"
        "| Reported error | True error | True error of the std |\n|--:|--:|--:|\n"
        f"| {reported:.1e} | {states:.1e} | {stds:.1e} |\n"
    )
