"""A drifting level whose filter is known in closed form, and the installed command."""

import subprocess
import sysconfig
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]
HEATER = ROOT / "examples" / "tutorial" / "heater.toml"
LOG = HEATER.with_name("log.csv")
DUFFING = ROOT / "examples" / "duffing.toml"

LEVEL: dict[str, Any] = {
    "states": {"x": {"rate": "v", "mean": 0, "std": 1}},
    "disturbances": {"v": {"std": 1}},
    "outputs": {"y": {"value": "x", "std": 1}},
}
# From these readings the Kalman filter gives 1 and 4, with variances 0.5 and 0.6.
READINGS = {"t": [0.0, 1.0], "y": [2.0, 6.0]}

# With y = 1 the estimate is 1 - exp(-t), and the Hessian of V is 1.
CONTINUOUS = LEVEL | {
    "data": {"sampling": "continuous"},
    "time": {"end": 1, "points": 3},
    "simulation": {"start": {"x": 1}},
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def command(*words: object, env: dict[str, str] | None = None) -> str:
    """Runs `mortensen`, which must succeed without a warning, and returns its output."""
    program = Path(sysconfig.get_path("scripts"), "mortensen")
    run = subprocess.run([program, *map(str, words)], capture_output=True, text=True, env=env)
    assert (run.returncode, run.stderr) == (0, "")
    return run.stdout
