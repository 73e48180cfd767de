"""Rows of a record a second. Each peer is set against a run of Mortensen with no larger error."""

import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from peers.horizon import Estimator, casadi_estimator, do_mpc_estimator
from peers.ours import DEFAULT_TOLERANCE, Conditions, Mortensen
from peers.pendulum import STEP, Log, simulated_log
from peers.table import Comparison, Result, announced, markdown

ROWS = 5000
CHECKS = 30
PEER_TOLERANCE = 1e-3


def pendulum(conditions: Conditions) -> str:
    log = simulated_log(ROWS, CHECKS)
    ours = Mortensen(
        conditions,
        "record",
        Path(__file__).with_name("pendulum.toml"),
        ["t", "theta"],
        np.column_stack([STEP * np.arange(ROWS), log.angles]),
        log.error,
    )
    in_c = partial(casadi_estimator, rows=ROWS)
    peers = [
        _measure("CasADi, fatrop in C", in_c, 1, log, conditions),
        _measure("CasADi, fatrop in C", in_c, 10, log, conditions),
        _measure("do-mpc", do_mpc_estimator, 1, log, conditions),
        _measure("do-mpc", do_mpc_estimator, 10, log, conditions),
    ]
    comparisons = [Comparison(peer, ours.within(peer.error)) for peer in peers]
    title = f"A record: pendulum with two parameters, {ROWS:,} rows"
    return markdown(title, "Rows", comparisons, ours.at(DEFAULT_TOLERANCE))


def _measure(
    name: str,
    build: Callable[[int, float], Estimator],
    horizon: int,
    log: Log,
    conditions: Conditions,
) -> Result:
    begin = time.perf_counter()
    estimator = build(horizon, PEER_TOLERANCE)
    ready = time.perf_counter()
    best = math.inf
    while True:
        begin_pass = time.perf_counter()
        estimates = estimator(log.angles)
        best = min(best, time.perf_counter() - begin_pass)
        if time.perf_counter() > ready + conditions.seconds:
            break
    error = log.error(estimates)
    return announced(Result(name, f"horizon {horizon}", error, ready - begin, ROWS / best))
