import html
import json
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from conftest import CONTINUOUS, DUFFING, HEATER, LEVEL, LOG, READINGS, command
from pandas.testing import assert_frame_equal

import mortensen

TEXT = """
states.x = { rate = "v", mean = 0, std = 1 }
disturbances.v = { std = 1 }
outputs.y = { value = "x", std = 1 }
"""


@pytest.mark.parametrize("problem", [HEATER, DUFFING])
def test_results_equal_the_commands_to_the_last_bit(problem: Path) -> None:
    command("estimate", problem, "--out", "theirs", "--quiet")
    data = pd.read_csv(LOG, comment="#", parse_dates=["Time"]) if problem == HEATER else None
    result = mortensen.estimate(problem, data, report=True, out="ours")

    assert {f"{name}.csv" for name in result.tables} == {
        f.name for f in Path().glob("theirs/*.csv")
    }
    for name, table in result.tables.items():
        theirs = pd.read_csv(f"theirs/{name}.csv", dtype=str).astype(float).set_index("t")
        assert_frame_equal(table, theirs, check_exact=True)
    summary = json.loads(Path("theirs/summary.json").read_text())
    assert result.summary | {"seconds": None} == summary | {"seconds": None}
    assert sorted(file.name for file in Path("ours").iterdir()) == sorted(summary["files"])


def test_a_problem_is_a_path_or_text_or_a_dict() -> None:
    Path("level.toml").write_text(TEXT)
    for problem in ("level.toml", Path("level.toml"), TEXT, LEVEL):
        result = mortensen.estimate(problem, READINGS)
        assert result.estimate.index.name == "t"
        assert list(result.estimate.columns) == ["x", "std(x)"]
        np.testing.assert_allclose(result.estimate, [[1, 0.5**0.5], [4, 0.6**0.5]], rtol=1e-6)
        assert result.smoothed is not None
        np.testing.assert_allclose(result.smoothed["x"], [2, 4], rtol=1e-6)


def test_a_dict_takes_numpy_values_and_any_name() -> None:
    name = 'a "quoted" \\ température 🌡'
    problem = {
        "parameters": {"N": np.int64(2), "start": np.array([3.0, 5.0]), "unset": None},
        "states": {"x[i=1:N]": {"rate": "0", "mean": "start[i]", "std": np.float32(1)}},
        "outputs": {name: {"value": "x[1]", "std": 1}},
    }
    result = mortensen.estimate(problem, {"t": [0], name: [5]})
    np.testing.assert_allclose(result.estimate[["x[1]", "x[2]"]], [[4, 5]], rtol=1e-6)


@pytest.mark.parametrize(
    "change",
    [
        {"states.x.mean": 4},
        {"states.x.mean": "2*2"},
        {"states.x": {"rate": "v", "mean": np.float64(4), "std": 1}},
    ],
)
def test_set_changes_a_key(change: dict[str, Any]) -> None:
    assert mortensen.estimate(LEVEL, READINGS, set=change).estimate["x"][0] == pytest.approx(3)


def test_edited_files_are_read_again() -> None:
    problem = Path("level.toml")
    for mean, reading in [(0, 2), (4, 2), (4, 0)]:
        problem.write_text(TEXT.replace("mean = 0", f"mean = {mean}") + 'data.file = "log.csv"')
        Path("log.csv").write_text(f"t,y\n0,{reading}\n")
        assert mortensen.estimate(problem).estimate["x"][0] == pytest.approx((mean + reading) / 2)


def test_relative_paths_follow_the_working_folder(monkeypatch: pytest.MonkeyPatch) -> None:
    for reading in (2, 4):
        Path("deeper").mkdir()
        monkeypatch.chdir("deeper")
        Path("log.csv").write_text(f"t,y\n0,{reading}\n")
        result = mortensen.estimate(LEVEL | {"data": {"file": Path("log.csv")}})
        assert result.estimate["x"][0] == pytest.approx(reading / 2)
        result.write("results")
        assert Path("results/estimate.csv").is_file()


def test_options_reach_the_library() -> None:
    result = mortensen.estimate(CONTINUOUS, method="ekf", tolerance=1e-3, smoothed=False, threads=1)
    assert (result.summary["method"], result.summary["tolerance"]) == ("ekf", 1e-3)
    assert result.smoothed is None
    assert result.value_function is None
    assert result.truth is not None
    assert list(result.truth["x"]) == pytest.approx([1, 1, 1])
    reused = [mortensen.estimate(CONTINUOUS, store="s").summary["samples_reused"] for _ in (1, 2)]
    assert reused[0] == 0 < reused[1]


def test_threads_may_estimate_side_by_side() -> None:
    def first(reading: int) -> float:
        return float(mortensen.estimate(LEVEL, {"t": [0], "y": [reading / 4]}).estimate["x"][0])

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(first, range(8))) == pytest.approx(np.arange(8) / 8)


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ({"problem": "absent.toml"}, "absent.toml"),
        ({"problem": 3}, "path, TOML text or a dict"),
        ({"problem": "[states\n"}, "line 1"),
        ({"problem": LEVEL | {"parameters": {"k": len}}}, "parameters.k"),
        ({"set": {"states.x.rate": "v + typo"}}, "typo"),
        ({"data": "absent.csv"}, "absent.csv"),
        ({"method": "kalman"}, "equation, minimize, exact, ekf"),
        ({"tolerance": 2}, "tolerance"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_input_is_named(arguments: dict[str, Any], says: str) -> None:
    with pytest.raises(mortensen.BadInputError, match=says):
        mortensen.estimate(**({"problem": LEVEL, "data": READINGS} | arguments))


def test_the_other_failures_have_their_own_exceptions() -> None:
    with pytest.raises(mortensen.BackendUnavailableError):
        mortensen.estimate(CONTINUOUS, backend="cuda", devices=[999])
    with pytest.raises(mortensen.NoSolutionError):
        mortensen.estimate(CONTINUOUS, set={"states.x.rate": "9*x^2 + v"})


def test_a_warning_points_at_the_call() -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = mortensen.estimate(HEATER, set={"disturbances.draught.std": 0.05})
    assert [str(warning.message) for warning in caught] == result.summary["warnings"]
    assert {(w.category, w.filename) for w in caught} == {(mortensen.MortensenWarning, __file__)}


def test_a_missed_tolerance_is_a_warning() -> None:
    short = {"time.end": 0.2, "time.points": 5}
    with pytest.warns(mortensen.MortensenWarning, match="tolerance"):
        result = mortensen.estimate(DUFFING, set=short, method="exact", tolerance=1e-17)
    assert not result.summary["within_tolerance"]


def test_the_plot_shows_the_estimate_with_its_band() -> None:
    result = mortensen.estimate(HEATER)
    figure = result.plot()
    assert [axes.get_ylabel() for axes in figure.axes] == ["block", "sensor", "capacity", "loss"]
    loss = result.plot("loss").axes[0]
    np.testing.assert_array_equal(loss.lines[0].get_ydata(), result.estimate["loss"])
    band = np.asarray(loss.collections[0].get_paths()[0].vertices)[:, 1]
    assert band.max() == max(result.estimate["loss"] + 2 * result.estimate["std(loss)"])
    with pytest.raises(mortensen.BadInputError, match="capacity"):
        result.plot("mass")
    plt.close("all")


def test_a_notebook_shows_the_report() -> None:
    result = mortensen.estimate(LEVEL, READINGS)
    assert result.report().startswith("<!DOCTYPE html>")
    framed = html.unescape(result._repr_html_().split('srcdoc="')[1].split('"')[0])
    assert framed.replace('<base href="about:srcdoc">', "") == result.report()
    assert "2 times" in repr(result)
