"""The standard twin experiments of data assimilation: whole commands against DAPPER's methods."""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from peers.ensembles import Twin, assimilate, simulate
from peers.native import Array
from peers.ours import DEFAULT_TOLERANCE, ROOT, Conditions

TUNING_SEEDS = (101,)
SCORED_SEEDS = (1, 2, 3)
QUICK_TOLERANCE = 1e-3

Peers = list[tuple[str, dict[str, Any]]]


def lorenz_96(conditions: Conditions) -> str:
    peers: Peers = [
        ("EnKF", {"upd_a": "Sqrt", "N": 24, "infl": 1.013, "rot": True}),
        ("iEnKS", {"upd_a": "Sqrt", "N": 20, "Lag": 4, "xN": 2}),
        ("iEnKS", {"upd_a": "Sqrt", "N": 20, "Lag": 4, "xN": 2, "wtol": 1e-5}),
        ("PartFilt", {"N": 3000, "NER": 0.5, "reg": 0.7}),
    ]
    problem = ROOT / "examples/lorenz-96.toml"
    return _compare("Lorenz96.sakov2008", problem, (0.003, 0.01, 0.03), peers)


def lorenz_63(conditions: Conditions) -> str:
    peers: Peers = [
        ("EnKF", {"upd_a": "Sqrt", "N": 10, "infl": 1.02, "rot": True}),
        ("iEnKS", {"upd_a": "Sqrt", "N": 10, "infl": 1.02, "rot": True}),
        ("PartFilt", {"N": 800, "NER": 0.2, "reg": 0.9}),
    ]
    problem = Path(__file__).with_name("lorenz-63.toml")
    return _compare("Lorenz63.sakov2012", problem, (0.01, 0.03, 0.1), peers)


def _compare(module: str, problem: Path, levels: tuple[float, ...], peers: Peers) -> str:
    subprocess.run([ROOT / "mortensen", "--version"], stdout=sys.stderr, check=True)
    tuning = [simulate(module, seed) for seed in TUNING_SEEDS]
    level = min(
        levels,
        key=lambda q: sum(t.rmse(_command(problem, q, QUICK_TOLERANCE, t)[0]) for t in tuning),
    )
    twins = [simulate(module, seed) for seed in SCORED_SEEDS]
    lines = [
        f"### {module}: {len(twins[0].times):,} rows, {len(twins)} seeds",
        "",
        "| Method | Setting | RMSE | By seed | Seconds |",
        "|---|---|--:|--:|--:|",
    ]
    for tolerance in (DEFAULT_TOLERANCE, QUICK_TOLERANCE):
        setting = f"q = {level}, tolerance {tolerance:.0e}"
        lines.append(
            _row("Mortensen", setting, twins, partial(_command, problem, level, tolerance))
        )
    for method, settings in peers:
        setting = ", ".join(f"{key} = {value}" for key, value in settings.items())
        run = partial(assimilate, method=method, settings=settings)
        lines.append(_row(f"DAPPER, {method}", setting, twins, run))
    return "\n".join(lines) + "\n"


def _row(
    name: str, setting: str, twins: list[Twin], run: Callable[[Twin], tuple[Array, float]]
) -> str:
    results = [run(twin) for twin in twins]
    errors = [twin.rmse(estimates) for twin, (estimates, _) in zip(twins, results, strict=True)]
    each = ", ".join(f"{error:.3f}" for error in errors)
    seconds = statistics.median(seconds for _, seconds in results)
    row = f"| {name} | {setting} | {statistics.median(errors):.3f} | {each} | {seconds:.1f} |"
    print(row, file=sys.stderr)
    return row


def _command(problem: Path, level: float, tolerance: float, twin: Twin) -> tuple[Array, float]:
    """Runs `mortensen estimate`. Its time includes the JVM's start and all the files."""
    states = twin.truth.shape[1]
    header = ",".join(["t", *(f"y[{i + 1}]" for i in range(states))])
    with tempfile.TemporaryDirectory() as folder:
        data, out = Path(folder, "data.csv"), Path(folder, "out")
        table = np.column_stack([twin.times, twin.readings])
        np.savetxt(data, table, fmt="%.12g", delimiter=",", header=header, comments="")
        options = ["--data", data, "--out", out, "--tolerance", tolerance, "--no-smoothed"]
        options += ["--set", f"parameters.q={level}", "--set", "time.end=", "--quiet"]
        begin = time.perf_counter()
        subprocess.run([ROOT / "mortensen", "estimate", problem, *map(str, options)], check=True)
        seconds = time.perf_counter() - begin
        estimates = np.loadtxt(out / "estimate.csv", delimiter=",", skiprows=1)
    return estimates[-len(twin.times) :, 1 : 1 + states], seconds
