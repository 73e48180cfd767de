"""Times a repeated estimate of the tutorial's log, in turn with a whole process of the command."""

import subprocess
import sysconfig
import tempfile
from pathlib import Path
from statistics import median
from timeit import timeit

import pandas as pd

import mortensen

TUTORIAL = Path(__file__).parents[1] / "examples" / "tutorial"
ROUNDS = 7
CALLS_IN_A_ROUND = 5


def main() -> None:
    problem = TUTORIAL / "heater.toml"
    log = pd.read_csv(TUTORIAL / "log.csv", comment="#", parse_dates=["Time"])
    program = Path(sysconfig.get_path("scripts"), "mortensen")
    with tempfile.TemporaryDirectory() as folder:

        def call() -> float:
            return timeit(lambda: mortensen.estimate(problem, log).estimate, number=1)

        def process() -> float:
            words = [str(program), "estimate", str(problem), "--quiet", "--out", folder]
            return timeit(lambda: subprocess.run(words, check=True), number=1)

        print(f"first call     {call():.3f} s")
        calls, processes = [], []
        for _ in range(ROUNDS):
            calls += [call() for _ in range(CALLS_IN_A_ROUND)]
            processes.append(process())
    print(f"repeated call  {median(calls):.3f} s (median of {len(calls)})")
    print(f"whole process  {median(processes):.3f} s (median of {len(processes)})")
    print(f"ratio          {median(calls) / median(processes):.3f}")


if __name__ == "__main__":
    main()
