"""Estimates over a whole record."""

from __future__ import annotations

import html
import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from mortensen import _progress, _table
from mortensen._errors import warn
from mortensen._jvm import Java, PathLike, floats, java_path, translated
from mortensen._progress import Listener
from mortensen._request import Backend, Data, Method, Problem, Settings, java_problem
from mortensen._value import ValueFunction

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def estimate(
    problem: Problem,
    data: Data | None = None,
    *,
    set: Mapping[str, object] | None = None,
    method: Method | None = None,
    tolerance: float | None = None,
    smoothed: bool = True,
    report: bool = False,
    figures: bool = False,
    out: PathLike | None = None,
    store: PathLike | None = None,
    backend: Backend = "auto",
    devices: Sequence[int] = (),
    threads: int | None = None,
    progress: bool | Listener = True,
) -> Result:
    """Estimates the states and parameters over the whole record.

    A result that misses the tolerance is returned with a warning.

    Args:
        problem: the path of a problem file, its text, or a dict of its tables.
        data: a DataFrame, a dict of arrays or a path, in place of the problem's own record.
        set: changes to the problem by dotted key, such as ``{"parameters.N": 25}``.
        method: in place of the problem's own, or the default for its sampling.
        tolerance: the relative error of the result.
        smoothed: whether to compute the smoothed path.
        report: whether to write the report, and compute the EKF and the contours of V for it.
        figures: whether to write the report's plots as SVG and PNG files.
        out: a folder for the files of ``mortensen estimate``.
        store: a folder that keeps samples between runs.
        backend: where the heavy work runs.
        devices: the GPUs to use, counted from 0; all by default.
        threads: the CPU threads; one for each core by default.
        progress: whether long work shows progress, or a function of (stage, done, total).
    """
    with translated():
        posed = java_problem(problem, data, set)
        builder = Settings(method, tolerance, backend, devices, threads, store).builder()
        builder.smoothed(bool(smoothed)).report(bool(report)).figures(bool(figures))
        folder = [] if out is None else [java_path(out)]
    found = _progress.run(
        lambda monitor: builder.progress(monitor).build().estimate(posed, *folder), progress
    )
    if found.shortfall().isPresent():
        warn([found.shortfall().get()])
    return Result(found)


class Result:
    """What `estimate` found. In a notebook it shows as the report."""

    def __init__(self, found: Java) -> None:
        self._found = found
        self._read: dict[str, pd.DataFrame] = {}

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each CSV file of the command, indexed by `t`, by its name without the ending."""
        return {name: self._table(name) for name in self._names}

    @cached_property
    def _names(self) -> list[str]:
        with translated():
            return [str(name).removesuffix(".csv") for name in self._found.tables()]

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            with translated():
                text = str(self._found.table(f"{name}.csv"))
            self._read[name] = _table.from_file(text, self.states)
        return self._read[name]

    def _optional(self, name: str) -> pd.DataFrame | None:
        return self._table(name) if name in self._names else None

    @property
    def estimate(self) -> pd.DataFrame:
        """Each state and its ``std(state)``, given the data up to each time."""
        return self._table("estimate")

    @property
    def smoothed(self) -> pd.DataFrame | None:
        """The best path given all the data, unless it was skipped or a warning says why not."""
        return self._optional("smoothed")

    @property
    def smoothed_std(self) -> pd.DataFrame | None:
        """The ``std(state)`` of that path."""
        return self._optional("smoothed-std")

    @property
    def forecast(self) -> pd.DataFrame | None:
        """The estimate from the last row on, if the problem sets ``time.forecast``."""
        return self._optional("forecast")

    @cached_property
    def truth(self) -> pd.DataFrame | None:
        """The true states, if the record was simulated."""
        with translated():
            path = self._found.truth().orElse(None)
            if path is None:
                return None
            columns = {name: floats(path.series(name)) for name in self.states}
            return pd.DataFrame(columns, index=pd.Index(floats(path.times()), name="t"))

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of ``summary.json``."""
        with translated():
            return dict(json.loads(str(self._found.summary())))

    @cached_property
    def states(self) -> list[str]:
        """The names of the states, with the estimated parameters last."""
        with translated():
            return [str(name) for name in self._found.estimate().states()]

    @property
    def value_function(self) -> ValueFunction | None:
        """The polynomial that the methods ``equation`` and ``minimize`` fit to V."""
        with translated():
            fitted = self._found.valueFunction().orElse(None)
            return None if fitted is None else ValueFunction(fitted)

    def plot(self, states: str | Sequence[str] | None = None) -> Figure:
        """Draws a panel for each of the given states; by default for up to twelve."""
        from mortensen._plot import plot

        return plot(self, [states] if isinstance(states, str) else states)

    def report(self) -> str:
        """Returns the report as an HTML page that needs no other file."""
        with translated():
            return str(self._found.report())

    def write(self, folder: PathLike) -> None:
        """Writes the files of ``mortensen estimate``, in the place of any earlier results."""
        with translated():
            self._found.write(java_path(folder))

    def __repr__(self) -> str:
        return (
            "<mortensen.Result: {states} states at {rows} times by {method}, "
            "estimated error {error}>"
        ).format(**self.summary, error=f"{self._found.estimatedError():.1e}")

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and script apart from the notebook's. Without a base
        # of its own, a link within the page would load the notebook into the frame.
        page = self.report().replace("<head>", '<head><base href="about:srcdoc">', 1)
        return (
            '<iframe title="Mortensen report" sandbox="allow-scripts allow-downloads" '
            f'style="width: 100%; height: 720px; border: 0" srcdoc="{html.escape(page)}">'
            "</iframe>"
        )
