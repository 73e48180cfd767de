"""Gauss collocation on equal intervals, and the samples of V that a path on it gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from peers.native import Array, ca, mapped
from peers.systems import System


class Samples(NamedTuple):
    """V, its gradient and its Hessian, with the sample as the first axis."""

    value: Array
    gradient: Array
    hessian: Array


@dataclass(frozen=True)
class Grid:
    """`degree` Gauss points in each interval, for order 2 * degree.

    A path has a row for each interval's start followed by its Gauss points, and one for the end.
    """

    degree: int
    intervals: int

    @cached_property
    def rule(self) -> tuple[Array, Array, Array]:
        """The weights of an interval's rows in its slopes and its end, and of its quadrature."""
        slopes, end, weights = ca.collocation_coeff(self._roots)
        return slopes.full(), end.full().ravel(), weights.full().ravel()

    @property
    def _roots(self) -> list[float]:
        return list(ca.collocation_points(self.degree, "legendre"))

    @cached_property
    def fractions(self) -> Array:
        """The time of each row over the horizon."""
        within = np.add.outer(np.arange(self.intervals), [0.0, *self._roots])
        return np.append(within.ravel() / self.intervals, 1.0)

    @cached_property
    def gauss_rows(self) -> list[int]:
        return [row for row in range(len(self.fractions)) if row % (self.degree + 1)]


class Batch(NamedTuple):
    """Open-loop problems on one grid, with the problem as the first axis."""

    time: Array
    point: Array
    measured: Array
    """y at the Gauss points."""
    guess: Array
    """A path of (x, p) to start from."""


def samples_of(system: System, grid: Grid, batch: Batch, paths: Array) -> Samples:
    """Reads V and its derivatives off optimal paths, given as [problem, row, (x, p)]."""
    n, m = system.states, system.half
    gauss = paths[:, grid.gauss_rows]
    steps = batch.time / grid.intervals
    running = (gauss[..., n + m :] ** 2 + (batch.measured - gauss[..., :m]) ** 2).sum(axis=2)
    value = ((paths[:, 0, :n] - system.mean) ** 2).sum(axis=1)
    value += steps * (running @ np.tile(grid.rule[2], grid.intervals))
    return Samples(value / 2, paths[:, -1, n:], _riccati_sweep(system, grid, steps, gauss))


def _riccati_sweep(system: System, grid: Grid, steps: Array, gauss: Array) -> Array:
    """Carries dp = P dx through the linearised collocation equations, for all problems at once.

    This is a block elimination of the KKT system, and ends with P as the Hessian of V.
    """
    slopes, end, _ = grid.rule
    count, n, degree = len(steps), system.states, grid.degree
    size = 2 * n
    identity = np.broadcast_to(np.eye(n), (count, n, n))
    differences = np.kron(slopes[1:].T, np.eye(size))
    hessian: Array = identity
    for k in range(grid.intervals):
        matrix = np.tile(differences, (count, 1, 1))
        for j in range(degree):
            own = slice(j * size, (j + 1) * size)
            matrix[:, own, own] -= steps[:, None, None] * jacobians(
                system, gauss[:, k * degree + j]
            )
        start = np.concatenate([identity, hessian], axis=1)
        right = np.concatenate([-slope * start for slope in slopes[0]], axis=1)
        stages = np.linalg.solve(matrix, right).reshape(count, degree, size, n)
        final = end[0] * start + np.einsum("j,sjab->sab", end[1:], stages)
        hessian = np.asarray(np.linalg.solve(final[:, :n].mT, final[:, n:].mT).mT, dtype=float)
    return hessian


def jacobians(system: System, z: Array) -> Array:
    """Returns the Jacobian of the flow at each row of z."""
    (stacked,) = mapped(system.flow_jacobian, len(z))(z)
    return stacked.reshape(len(z), 2 * system.states, 2 * system.states)
