"""Estimates from rows as they arrive."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from mortensen._errors import BadInputError, warn
from mortensen._jvm import Floats, Java, floats, java_doubles, translated
from mortensen._request import Method, Problem, Settings, java_problem


def stream(
    problem: Problem,
    *,
    set: Mapping[str, object] | None = None,
    method: Method | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
) -> Stream:
    """Starts to estimate row by row, in bounded memory. The arguments are those of `estimate`."""
    with translated():
        posed = java_problem(problem, None, set)
        estimator = Settings(method, tolerance, threads=threads).builder().build()
        return Stream(posed, estimator.stream(posed))


class Stream:
    """The running estimate of a discrete record. It is for one thread at a time.

    Attributes:
        states: the names of the states, in the order of `state`.
        outputs: the names of the outputs, in the order that `add` takes.
        inputs: the names of the inputs, in the order that `add` takes.
    """

    def __init__(self, problem: Java, running: Java) -> None:
        self._running = running
        self._warned: set[str] = set()
        self.states = [str(name) for name in problem.states()]
        self.outputs = [str(name) for name in problem.outputs()]
        self.inputs = [str(name) for name in problem.inputs()]

    def add(self, t: float, outputs: ArrayLike, inputs: ArrayLike = ()) -> Floats:
        """Takes a row and returns the new estimate. After an exception the stream can go on.

        NaN marks a missing reading, and keeps an input's last value.
        """
        try:
            time = float(t)
            row = [np.asarray(part, dtype=np.float64) for part in (outputs, inputs)]
        except (TypeError, ValueError) as failure:
            raise BadInputError(f"a row holds numbers only: {failure}") from None
        with translated():
            self._running.add(time, *map(java_doubles, row))
        # The warnings quote statistics that each row changes, so they come as the rows double.
        if self.rows.bit_count() == 1:
            self._issue_warnings()
        return self.state

    def start_run(self) -> None:
        """Lets the next row begin another run: from the states' prior, with the same parameters."""
        self._running.startRun()

    @property
    def rows(self) -> int:
        """The number of rows taken."""
        return int(self._running.rows())

    @property
    def t(self) -> float:
        """The time of the estimate. Before the first row it is the problem's start, or NaN."""
        return float(self._running.time())

    @property
    def state(self) -> Floats:
        """The estimate; at first, the prior mean."""
        return floats(self._running.state())

    @property
    def std(self) -> Floats:
        """The standard deviation of each state."""
        return floats(self._running.std())

    @property
    def covariance(self) -> Floats:
        """The inverse of the Hessian of V at the estimate."""
        with translated():
            return floats(self._running.covariance())

    @property
    def estimated_error(self) -> float:
        """The relative error that the numerics leave in the estimates so far."""
        return float(self._running.estimatedError())

    @property
    def warnings(self) -> list[str]:
        """What should be read before trusting the estimates so far."""
        with translated():
            return [str(warning) for warning in self._running.warnings()]

    def _issue_warnings(self) -> None:
        new = [warning for warning in self.warnings if warning not in self._warned]
        self._warned.update(new)
        warn(new)
