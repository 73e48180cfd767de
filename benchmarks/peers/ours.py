"""Mortensen's side: PeerDriver, in a fresh JVM for each run."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from peers.native import Array
from peers.table import Result, announced

ROOT = Path(__file__).resolve().parents[2]
DEFAULT_TOLERANCE = 1e-5
TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7)

# The launcher's choices.
JVM_OPTIONS = (
    "-XX:+UseSerialGC",
    "-XX:FreqInlineSize=60",
    "-XX:Tier4BackEdgeThreshold=1000000",
    "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
    "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
)


@dataclass(frozen=True)
class Conditions:
    """What all cases of one run share. `seconds` is spent on repeating each solver's passes."""

    class_path: str
    cores: int
    seconds: float


def build() -> str:
    """Compiles the driver with Maven, and returns its class path."""
    goals = ["compile", "dependency:build-classpath", "-Dmdep.outputFile=target/classpath.txt"]
    subprocess.run(
        ["mvn", "-B", "-q", "-pl", "benchmarks/jmh", "-am", *goals],
        cwd=ROOT,
        stdout=sys.stderr,
        check=True,
    )
    target = ROOT / "benchmarks/jmh/target"
    return f"{target / 'classes'}{os.pathsep}{(target / 'classpath.txt').read_text().strip()}"


@dataclass
class Mortensen:
    """One job for the driver. `error` judges the rows of numbers that it prints."""

    conditions: Conditions
    job: str
    problem: Path
    columns: list[str]
    table: Array
    error: Callable[[Array], float]
    _runs: dict[tuple[float, float], Result] = field(default_factory=dict)

    def within(self, error: float) -> Result:
        """Returns the timed run at the loosest tolerance that leaves no more than this error."""
        for tolerance in TOLERANCES:
            if tolerance <= 100 * error and self._run(tolerance, seconds=0).error <= error:
                return self.at(tolerance)
        raise RuntimeError(f"no tolerance brings Mortensen within {error:.1e} on {self.problem}")

    def at(self, tolerance: float) -> Result:
        return self._run(tolerance, self.conditions.seconds)

    def _run(self, tolerance: float, seconds: float) -> Result:
        if (tolerance, seconds) not in self._runs:
            lines = self._output(tolerance, seconds).splitlines()
            set_up, first, best = map(float, lines[0].split())
            count = len(self.table)
            self._runs[tolerance, seconds] = announced(
                Result(
                    "Mortensen",
                    f"tolerance {tolerance:.0e}",
                    self.error(np.loadtxt(lines[1:])),
                    set_up,
                    count / best,
                    count / first,
                )
            )
        return self._runs[tolerance, seconds]

    def _output(self, tolerance: float, seconds: float) -> str:
        home = os.environ.get("JAVA_HOME")
        command = [f"{home}/bin/java" if home else "java", *JVM_OPTIONS]
        command += ["-cp", self.conditions.class_path, "org.mortensen.benchmarks.peers.PeerDriver"]
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "table.csv")
            np.savetxt(file, self.table, delimiter=",", header=",".join(self.columns), comments="")
            arguments = (self.job, self.problem, file, tolerance, self.conditions.cores, seconds)
            return subprocess.check_output([*command, *map(str, arguments)], text=True)
