"""The value function V: solved at points, or evaluated from the stored polynomial."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from mortensen import _progress
from mortensen._errors import BadInputError, warn
from mortensen._jvm import (
    Floats,
    Java,
    PathLike,
    floats,
    java_class,
    java_doubles,
    java_path,
    translated,
)
from mortensen._progress import Listener
from mortensen._request import Backend, Data, Problem, Settings, java_problem


@dataclass(frozen=True, eq=False)
class Samples:
    """V and its derivatives in the state. Each array starts with the shape of the points.

    Attributes:
        value: V; NaN where the solve failed.
        gradient: with one more axis, over the states.
        hessian: with two more axes.
        outside: true where a polynomial was evaluated outside the region of its fit.
        failures: the cause of each failed solve, by the point's position in ``value.flat``.
    """

    value: Floats
    gradient: Floats
    hessian: Floats
    outside: NDArray[np.bool_]
    failures: dict[int, str]


def sample(
    problem: Problem,
    t: ArrayLike,
    x: ArrayLike,
    data: Data | None = None,
    *,
    set: Mapping[str, object] | None = None,
    tolerance: float | None = None,
    store: PathLike | None = None,
    backend: Backend = "auto",
    devices: Sequence[int] = (),
    threads: int | None = None,
    progress: bool | Listener = True,
) -> Samples:
    """Solves for V at times `t` and states `x`. One batch is much cheaper than single points.

    The last axis of `x` runs over the states, and its other axes are broadcast with `t`.
    The remaining arguments are those of `estimate`. A failed solve gives NaN and a warning.
    """
    with translated():
        posed = java_problem(problem, data, set)
        builder = Settings(None, tolerance, backend, devices, threads, store).builder()
        states = [str(name) for name in posed.states()]
    return _tabulate(
        lambda points, monitor: builder.progress(monitor).build().tabulate(posed, points),
        t,
        x,
        states,
        progress,
    )


class ValueFunction:
    """A polynomial fitted to V around the estimate. Calling it needs no problem and no solve.

    Attributes:
        states: the names of the states, in the order that `x` takes.
        start: the first time of the fit.
        end: the last time of the fit.
    """

    def __init__(self, fitted: Java) -> None:
        self._fitted = fitted
        self.states = [str(name) for name in fitted.states()]
        self.start = float(fitted.start())
        self.end = float(fitted.end())
        if fitted.hessianOnly():
            warn(["The samples determine only the Hessian: do not use V or its gradient."])

    @classmethod
    def load(cls, path: PathLike) -> ValueFunction:
        """Reads a ``value.mvf``, or that of a folder of results."""
        with translated():
            return cls(java_class("org.mortensen.ValueFunction").load(java_path(path)))

    def write(self, path: PathLike) -> None:
        """Stores the function, and replaces the file atomically."""
        with translated():
            self._fitted.write(java_path(path))

    def __call__(self, t: ArrayLike, x: ArrayLike) -> Samples:
        """Evaluates at points, which are given as for `sample`."""
        return _tabulate(lambda points, _: self._fitted.tabulate(points), t, x, self.states, True)


def _tabulate(
    table_at: Callable[[Java, Java], Java],
    t: ArrayLike,
    x: ArrayLike,
    states: list[str],
    progress: bool | Listener,
) -> Samples:
    times, ends = _points(t, x, states)
    shape, n = times.shape, len(states)
    bridge = java_class("org.mortensen.cli.python.SampleArrays")

    def work(monitor: Java) -> Java:
        table = table_at(bridge.points(java_doubles(times), java_doubles(ends), n), monitor)
        if table.shortfall().isPresent():
            monitor.warn(table.shortfall().get())
        return bridge.of(table.samples(), n, monitor)

    arrays = _progress.run(work, progress)
    samples = Samples(
        floats(arrays.value()).reshape(shape),
        floats(arrays.gradient()).reshape(*shape, n),
        floats(arrays.hessian()).reshape(*shape, n, n),
        np.array(arrays.outside(), dtype=np.bool_).reshape(shape),
        {int(k): str(cause) for k, cause in arrays.failures().items()},
    )
    if samples.failures:
        first = next(iter(samples.failures.values()))
        warn([f"{len(samples.failures)} of {times.size} points failed, and are NaN: {first}."])
    if outside := int(samples.outside.sum()):
        warn([f"{outside} of {times.size} points lie outside the fitted region: see `outside`."])
    return samples


def _points(t: ArrayLike, x: ArrayLike, states: list[str]) -> tuple[Floats, Floats]:
    try:
        times, ends = np.asarray(t, dtype=np.float64), np.asarray(x, dtype=np.float64)
        if ends.shape[-1:] != (len(states),):
            raise ValueError(f"x has the shape {ends.shape}, and its last axis must hold {states}")
        shape = np.broadcast_shapes(times.shape, ends.shape[:-1])
    except (TypeError, ValueError) as failure:
        raise BadInputError(f"the points cannot be used: {failure}") from None
    return np.broadcast_to(times, shape), np.broadcast_to(ends, (*shape, len(states)))
