"""The two examples again, for the peers: dx/dt = f(x) + F v and y = C x, with every std 1.

In both, the outputs are the first half of the states and v drives the second half.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from peers.native import Array, Direct, ca, compiled

END = 5.0


@dataclass(frozen=True)
class System:
    """A model and its simulated record. `example` names the same problem in examples/."""

    example: str
    names: list[str]
    mean: Array
    start: Array
    drift: Callable[[Any], Any]
    disturbance: Callable[[float], Array]
    noise: Callable[[Array], Array]

    @property
    def states(self) -> int:
        return len(self.mean)

    @property
    def half(self) -> int:
        return self.states // 2

    @cached_property
    def rate(self) -> Any:
        """(x, v) -> dx/dt."""
        x, v = ca.SX.sym("x", self.states), ca.SX.sym("v", self.half)
        rate = self.drift(x) + ca.vertcat(ca.SX.zeros(self.half), v)
        return ca.Function("rate", [x, v], [ca.cse(rate)])

    @cached_property
    def flow(self) -> Any:
        """(z, y) -> dz/dt for z = (x, p), where p is the gradient of V along an optimal path."""
        z, y = ca.SX.sym("z", 2 * self.states), ca.SX.sym("y", self.half)
        x, p = z[: self.states], z[self.states :]
        rate = self.rate(x, p[self.half :])
        pull = ca.gradient(ca.sumsqr(y - x[: self.half]) / 2 - ca.dot(p, rate), x)
        return ca.Function("flow", [z, y], [ca.cse(ca.vertcat(rate, pull))])

    @cached_property
    def flow_jacobian(self) -> Any:
        """z -> the transposed Jacobian of the flow, as machine code."""
        z = ca.SX.sym("z", 2 * self.states)
        jacobian = ca.jacobian(self.flow(z, 0), z)
        return compiled(ca.Function("jacobian", [z], [ca.densify(ca.cse(jacobian).T)]))

    @cached_property
    def _truth(self) -> Any:
        rate = Direct(self.rate)
        return solve_ivp(
            lambda t, x: rate(x, self.disturbance(t))[0].ravel(),
            (0, END),
            self.start,
            method="DOP853",
            rtol=1e-13,
            atol=1e-13,
            dense_output=True,
        ).sol

    def measured(self, times: Array) -> Array:
        """Returns y as [time, output]."""
        return np.asarray(self._truth(times)[: self.half].T + self.noise(times))


def duffing() -> System:
    return System(
        example="duffing",
        names=["x1", "x2"],
        mean=np.zeros(2),
        start=np.array([-1.216, 0.493]),
        drift=lambda x: ca.vertcat(x[1], x[0] - 0.3 * x[1] - x[0] ** 3),
        disturbance=lambda t: np.array([0.5 * np.cos(1.2 * t)]),
        noise=lambda t: 0.05 * np.sin(2 * np.pi * t)[:, None],
    )


def cucker_smale(agents: int = 10) -> System:
    angles = 2 * np.pi * np.arange(1, agents + 1) / agents
    outwards = 0.5 * np.concatenate([np.cos(angles), np.sin(angles)])
    sideways = 0.5 * np.concatenate([np.sin(angles), -np.cos(angles)]) / np.sqrt(agents)

    def drift(x: Any) -> Any:
        position = ca.reshape(x[: 2 * agents], agents, 2)
        velocity = ca.reshape(x[2 * agents :], agents, 2)
        acceleration = ca.SX.zeros(agents, 2)
        for i in range(agents):
            for j in range(i):
                weight = 1 / (1 + ca.sumsqr(position[j, :] - position[i, :]))
                pull = weight * (velocity[j, :] - velocity[i, :])
                acceleration[i, :] += pull
                acceleration[j, :] -= pull
        return ca.vertcat(ca.vec(velocity), ca.vec(acceleration) / agents)

    return System(
        example="cucker-smale",
        names=[f"{part}[{i + 1}]" for part in ("zx", "zy", "qx", "qy") for i in range(agents)],
        mean=np.tile(outwards, 2),
        start=np.tile(outwards, 2),
        drift=drift,
        disturbance=lambda _: 0.3 * sideways,
        noise=lambda t: 0.8 * np.outer(np.sin(2 * np.pi * t), sideways),
    )
