"""DAPPER's twin experiments and its methods, timed without its statistics."""

import contextlib
import importlib
import os
import sys
import time
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from peers.native import CACHE, Array


@cache
def _dapper() -> Any:
    """Imports DAPPER, which reads its settings from the working folder and makes folders there."""
    folder = CACHE / "dapper-settings"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "dpr_config.yaml").write_text("data_root: $cwd\nliveplotting: no\n")
    os.environ["MPLBACKEND"] = "agg"
    with contextlib.chdir(folder), contextlib.redirect_stdout(sys.stderr):
        import dapper
        import dapper.da_methods
        import dapper.tools.progressbar
    dapper.tools.progressbar.disable_progbar = True
    return dapper


class Twin(NamedTuple):
    """One of DAPPER's set-ups, and a record that it simulated. `truth` is at the rows."""

    setup: Any
    seed: int
    times: Array
    truth: Array
    readings: Array

    def rmse(self, estimates: Array) -> float:
        """Scores as DAPPER does: the mean after the burn-in of the root mean square error."""
        errors = np.sqrt(np.mean((estimates - self.truth) ** 2, axis=1))
        return float(np.mean(errors[self.times > self.setup.tseq.BurnIn]))


def simulate(module: str, seed: int) -> Twin:
    _dapper().set_seed(seed)
    setup = importlib.import_module(f"dapper.mods.{module}").HMM
    states, readings = setup.simulate()
    return Twin(setup, seed, setup.tseq.tto, states[setup.tseq.kko], np.vstack(readings))


class _Means:
    """Stands in for DAPPER's statistics, and keeps only the mean of each analysis."""

    def __init__(self, twin: Twin) -> None:
        self.means = np.full_like(twin.truth, np.nan)
        self.iters = self.infl = self.trHK = self.N_eff = self.resmpl = np.zeros(len(twin.times))

    def assess(
        self, k: int, ko: int | None = None, faus: str = "a", E: Any = None, w: Any = None
    ) -> None:
        if ko is not None and "a" in faus:
            self.means[ko] = np.mean(E, axis=0) if w is None else w @ E


def assimilate(twin: Twin, method: str, settings: dict[str, Any]) -> tuple[Array, float]:
    """Returns a method's estimates at the rows, and the seconds that they took."""
    dapper = _dapper()
    dapper.set_seed(1000 + twin.seed)
    experiment = getattr(dapper.da_methods, method)(**settings)
    experiment.stats = _Means(twin)
    begin = time.perf_counter()
    type(experiment).assimilate.__wrapped__(experiment, twin.setup, None, twin.readings)
    return experiment.stats.means, time.perf_counter() - begin
