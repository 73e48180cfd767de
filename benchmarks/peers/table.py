"""The results, and their Markdown."""

import sys
from typing import NamedTuple


class Result(NamedTuple):
    """One solver on one case. Rates are samples or rows a second, and times are in seconds."""

    solver: str
    setting: str
    error: float
    set_up: float
    rate: float
    first_rate: float | None = None
    """The rate of the first pass in a fresh JVM."""


class Comparison(NamedTuple):
    """A peer, and the run of Mortensen that it is measured against."""

    peer: Result
    ours: Result


def announced(result: Result) -> Result:
    """Shows a result on standard error as it arrives, since a case takes minutes."""
    print(
        f"{result.solver}, {result.setting}: {_figure(result.rate)}/s, error {result.error:.1e}",
        file=sys.stderr,
    )
    return result


def markdown(title: str, unit: str, comparisons: list[Comparison], default: Result) -> str:
    """Returns Mortensen's runs, the one at its default tolerance last, and then the peers."""
    lines = [
        f"### {title}",
        "",
        f"| Solver | Setting | Error | Set-up (s) | {unit}/s | Cold | Ratio | Ratio, cold |",
        "|---|---|--:|--:|--:|--:|--:|--:|",
    ]
    for ours in dict.fromkeys([*(pair.ours for pair in comparisons), default]):
        lines.append(f"{_cells(ours)} {_figure(ours.first_rate or 0)} | | |")
    for peer, ours in sorted(comparisons, key=lambda pair: -pair.peer.rate):
        ratios = (_figure(rate / peer.rate) for rate in (ours.rate, ours.first_rate or 0))
        lines.append(f"{_cells(peer)} | {' | '.join(ratios)} |")
    return "\n".join(lines) + "\n"


def _cells(result: Result) -> str:
    return (
        f"| {result.solver} | {result.setting} | {result.error:.1e} | {result.set_up:.2f}"
        f" | {_figure(result.rate)} |"
    )


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
