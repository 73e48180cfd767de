"""Draws a result with matplotlib."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mortensen._errors import BadInputError

if TYPE_CHECKING:
    from mortensen._estimate import Result

_MOST_PANELS = 12
_MOST_IN_ONE_COLUMN = 3
_BAND_STDS = 2


def plot(result: Result, states: Sequence[str] | None) -> Figure:
    names = _default_states(result) if states is None else list(states)
    if not names or set(names) - set(result.states):
        raise BadInputError(f"cannot plot {names}. Choose among the states {result.states}")
    columns = 1 if len(names) <= _MOST_IN_ONE_COLUMN else 2
    rows = -(-len(names) // columns)
    figure = plt.figure(figsize=(4 + 3 * columns, 0.8 + 1.9 * rows), layout="constrained")
    for position, name in enumerate(names):
        shared = figure.axes[0] if position else None
        axes = figure.add_subplot(rows, columns, position + 1, sharex=shared)
        _draw(axes, result, name)
        axes.set(ylabel=name, xlabel="t" if position >= len(names) - columns else "")
    handles, labels = figure.axes[0].get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=5, frameon=False)
    return figure


def _default_states(result: Result) -> list[str]:
    """The first states, and the estimated parameters in up to half of the panels."""
    parameters = list(result.summary["parameters"])
    others = [name for name in result.states if name not in parameters]
    shown = parameters[: max(_MOST_PANELS // 2, _MOST_PANELS - len(others))]
    return others[: _MOST_PANELS - len(shown)] + shown


def _draw(axes: Axes, result: Result, name: str) -> None:
    for table, colour in (("estimate", "C0"), ("forecast", "C2")):
        for run in _runs(result, table):
            mean, spread = run[name], _BAND_STDS * run[f"std({name})"]
            axes.plot(mean, color=colour, label=f"{table} ± {_BAND_STDS} std")
            axes.fill_between(
                run.index, mean - spread, mean + spread, color=colour, alpha=0.2, lw=0
            )
    for run in _runs(result, "smoothed"):
        axes.plot(run[name], color="C1", linewidth=1, label="smoothed")
    if result.truth is not None:
        axes.plot(result.truth[name], color="black", linestyle=":", linewidth=1, label="truth")


def _runs(result: Result, name: str) -> Iterator[pd.DataFrame]:
    table = result.tables.get(name)
    if table is not None and "run" in table and "run" not in result.states:
        yield from (rows for _, rows in table.groupby("run", sort=False))
    elif table is not None:
        yield table
