"""The record of pendulum.toml: its model, a simulated log, and the exact estimate at some rows."""

from typing import Any, NamedTuple

import numpy as np

from peers.native import Array, Direct, ca

STEP = 1e-3
MEAN = np.array([1.5, 0.0, 55.0, 0.1])
STD = np.array([0.1, 3.0, 10.0, 0.1])
TRUE_START = np.array([1.45, 0.5, 64.0, 0.07])
TORQUE_STD = 0.05
ANGLE_STD = 1e-3


def transition() -> Any:
    """(x, w, step) -> the next x, by one RK4 step. The torque is held, and w has std 1."""
    x, w, step = ca.SX.sym("x", 4), ca.SX.sym("w"), ca.SX.sym("step")

    def rate(z: Any) -> Any:
        torque = TORQUE_STD / np.sqrt(STEP) * w
        return ca.vertcat(z[1], z[2] * ca.sin(z[0]) - z[3] * z[1] + torque, 0, 0)

    k1 = rate(x)
    k2 = rate(x + step / 2 * k1)
    k3 = rate(x + step / 2 * k2)
    k4 = rate(x + step * k3)
    return ca.Function("transition", [x, w, step], [x + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)])


class Log(NamedTuple):
    """The measured angles, and the exact estimate with its std at the rows that are checked."""

    angles: Array
    checked: list[int]
    estimate: Array
    std: Array

    def error(self, estimates: Array) -> float:
        """Returns the largest error, in units of std, at the checked rows that were estimated."""
        count = sum(row < len(estimates) for row in self.checked)
        miss = estimates[self.checked[:count]] - self.estimate[:count]
        return float(np.max(np.abs(miss) / self.std[:count]))


def simulated_log(rows: int, checks: int) -> Log:
    """Simulates the log. The checked rows crowd at its start, where estimating is hardest."""
    random = np.random.default_rng(0)
    torques = random.standard_normal(rows - 1)
    later = transition().mapaccum(rows - 1)(TRUE_START, torques, STEP).full().T
    truth = np.vstack([TRUE_START, later])
    angles = truth[:, 0] + ANGLE_STD * random.standard_normal(rows)
    checked = sorted({int(row) for row in np.geomspace(10, rows - 1, checks)})
    found = [_full_information(angles[: row + 1], truth[: row + 1]) for row in checked]
    return Log(angles, checked, np.array([x for x, _ in found]), np.array([s for _, s in found]))


def _full_information(angles: Array, guess: Array) -> tuple[Array, Array]:
    """Minimises over the whole past by Gauss-Newton steps, each a Kalman filter and smoother."""
    x, w = ca.SX.sym("x", 4), ca.SX.sym("w")
    moved = transition()(x, w, STEP)
    outputs = [moved, ca.densify(ca.jacobian(moved, x).T), ca.densify(ca.jacobian(moved, w))]
    steps = len(angles) - 1
    linearise = Direct(ca.Function("linearise", [x, w], outputs).map(steps))
    path, torques = guess.copy(), np.zeros(steps)
    for _ in range(50):
        f, stacked, b = linearise(path[:-1], torques)
        a = stacked.reshape(steps, 4, 4)
        drift = f - np.einsum("kij,kj->ki", a, path[:-1]) - b * torques[:, None]
        last = path[-1]
        path, torques, std = _smooth(angles, a, b, drift)
        if np.max(np.abs(path[-1] - last) / std) < 1e-7:
            return path[-1], std
    raise RuntimeError("the exact estimate did not converge")


def _smooth(angles: Array, a: Array, b: Array, drift: Array) -> tuple[Array, Array, Array]:
    """Returns the best states and w of x' = a x + b w + drift, and the last state's std."""
    mean, covariance = MEAN, np.diag(STD**2)
    predictions = []
    for k, angle in enumerate(angles):
        if k > 0:
            mean = a[k - 1] @ mean + drift[k - 1]
            covariance = a[k - 1] @ covariance @ a[k - 1].T + np.outer(b[k - 1], b[k - 1])
        variance = covariance[0, 0] + ANGLE_STD**2
        gain, innovation = covariance[0] / variance, angle - mean[0]
        predictions.append((mean, covariance, gain, innovation / variance))
        mean, covariance = mean + gain * innovation, covariance - variance * np.outer(gain, gain)
    path, torques, costate = np.empty((len(angles), 4)), np.empty(len(a)), np.zeros(4)
    for k, (predicted, spread, gain, pull) in reversed(list(enumerate(predictions))):
        costate[0] += pull - gain @ costate
        path[k] = predicted + spread @ costate
        if k > 0:
            torques[k - 1] = b[k - 1] @ costate
            costate = a[k - 1].T @ costate
    return path, torques, np.sqrt(np.diag(covariance))
