"""Runs the cases, and prints a Markdown table for each."""

import argparse
import os
import sys
from importlib.metadata import version
from subprocess import CalledProcessError

from peers import chaos_cases, ours, reactor_case, record_case, reference_case, sample_cases

CASES = {
    "duffing": sample_cases.oscillator,
    "cucker-smale": sample_cases.flock,
    "reference": reference_case.large_flock,
    "record": record_case.pendulum,
    "reactors": reactor_case.reactors,
    "lorenz-96": chaos_cases.lorenz_96,
    "lorenz-63": chaos_cases.lorenz_63,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("--case", choices=CASES, action="append", help="run only this case")
    parser.add_argument("--cores", type=int, default=2, help="cores for every solver (default 2)")
    parser.add_argument(
        "--seconds", type=float, default=4, help="time to repeat each solver's pass (default 4)"
    )
    parser.add_argument("--class-path", help="a build of the Java driver, in place of Maven's")
    arguments = parser.parse_args()
    available = sorted(os.sched_getaffinity(0))
    if not 1 <= arguments.cores <= len(available):
        parser.error(f"--cores must be from 1 to {len(available)}")
    conditions = ours.Conditions(
        arguments.class_path or ours.build(), arguments.cores, arguments.seconds
    )
    os.sched_setaffinity(0, available[: conditions.cores])
    names = ("casadi", "dapper", "do-mpc", "scipy")
    packages = ", ".join(f"{name} {version(name)}" for name in names)
    print(f"Cores: {conditions.cores}. Peers: {packages}. A ratio is our rate over the peer's.\n")
    for case in arguments.case or CASES:
        print(CASES[case](conditions), flush=True)


if __name__ == "__main__":
    try:
        main()
    except (RuntimeError, OSError, CalledProcessError) as failure:
        sys.exit(f"benchmarks/run: {failure}")
