"""Tables in memory are read as the same table in a file would be."""

from typing import Any

import numpy as np
import pandas as pd
import pytest
from conftest import LEVEL, READINGS

import mortensen
from mortensen._table import from_file

FRAME = pd.DataFrame(READINGS)
MINUTES = {"data.time_unit": "minute"}


def assert_filtered(data: Any, changes: dict[str, Any] | None = None) -> None:
    estimate = mortensen.estimate(LEVEL, data, set=changes).estimate["x"]
    assert estimate.to_dict() == pytest.approx({0.0: 1, 1.0: 4}, rel=1e-6)


@pytest.mark.parametrize(
    "data",
    [
        FRAME,
        FRAME.set_index("t"),
        FRAME.set_index("t", drop=False),
        FRAME.set_index("t").rename_axis(None),
        FRAME.set_index("t")["y"],
        FRAME.set_index(pd.Index([0.5, 0.7])),
        FRAME.iloc[::-1],
        FRAME.astype("float32"),
        FRAME.astype("Int64"),
        FRAME.astype(str),
        pd.concat([pd.DataFrame({"note": ["# a, b", 'c\n"d"']}), FRAME], axis=1),
        {"t": np.arange(2), "y": np.array([2, 6])},
        {"t": [0, 1, 1], "y": [2, None, 6]},
        {"t": [0, 1, 1], "y": np.ma.masked_array([2, 99, 6], mask=[False, True, False])},
        {"t": [0, 1, 1], "y": pd.array([2, pd.NA, 6], dtype="Float64")},
    ],
)
def test_forms_of_a_table(data: Any) -> None:
    assert_filtered(data)


@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2024-03-01", periods=2, freq="min"),
        pd.date_range("2024-03-01 00:00:00.123456789", periods=2, freq="min"),
        pd.date_range("2024-03-31 01:59", periods=2, freq="min", tz="Europe/Berlin"),
        pd.to_timedelta([0, 60], unit="s"),
    ],
)
def test_dates_count_from_the_first_row(times: Any) -> None:
    frame = pd.DataFrame({"y": [2, 6]}, index=times)
    assert_filtered(frame, MINUTES)
    column = frame.rename_axis("time").reset_index()
    before = column.copy()
    assert_filtered(column, MINUTES | {"data.date_format": "dd/MM/yyyy HH:mm"})
    pd.testing.assert_frame_equal(column, before)


def test_the_dialect_of_the_problems_own_file_does_not_apply() -> None:
    own = {"file": "log.csv", "delimiter": ";", "decimal": ",", "encoding": "UTF-16", "header": 3}
    assert_filtered(FRAME, {"data": own})
    assert_filtered(FRAME, {"data.columns": ["y", "t"]})


def test_a_long_table_in_local_time() -> None:
    times = pd.to_datetime(["2024-03-31 01:59", "2024-03-31 03:00"])
    keys = {"names_from": "signal", "values_from": "value", "time_zone": "Europe/Berlin"}
    frame = pd.DataFrame({"signal": "y", "time": times, "value": [2, 6]})
    assert_filtered(frame, {"data": keys} | MINUTES)


def test_the_problems_marks_of_missing_values_apply() -> None:
    assert_filtered({"t": [0, 1, 1], "y": [2, -999.0, 6]}, {"data.missing": [-999]})


def test_a_row_of_nan_takes_a_step() -> None:
    estimate = mortensen.estimate(LEVEL, {"y": [2, np.nan, 6]}, set={"data.step": 0.5}).estimate
    assert list(estimate["x"]) == pytest.approx([1, 1, 4], rel=1e-6)


def test_every_double_arrives_unchanged() -> None:
    times = np.sort([*np.random.default_rng(1).uniform(0, 1, 50), 1e-7, 1.234])
    readings = np.random.default_rng(2).normal(size=times.size)
    result = mortensen.estimate(LEVEL, {"t": times, "y": readings})
    np.testing.assert_array_equal(result.estimate.index, times)


def test_the_name_of_a_run_stays_text() -> None:
    table = from_file('run,t,x\n007,0.0,0.1\nNA,0.0,NaN\n"# a,""b""",1.0E-5,-Infinity\n', ["x"])
    assert list(table["run"]) == ["007", "NA", '# a,"b"']
    assert list(table.index) == [0, 0, 1e-5]
    np.testing.assert_array_equal(table["x"], [0.1, np.nan, -np.inf])


def test_a_matrix_is_a_family() -> None:
    problem = {
        "states": {"x[i=1:2]": {"rate": "0", "mean": 0, "std": 1}},
        "outputs": {"y[i=1:2]": {"value": "x[i]", "std": 1}},
    }
    estimate = mortensen.estimate(problem, {"t": [0], "y": [[2, 6]]}).estimate
    np.testing.assert_allclose(estimate[["x[1]", "x[2]"]], [[1, 3]], rtol=1e-6)


@pytest.mark.parametrize(
    ("data", "says"),
    [
        ({"t": [0, 1], "y": [1, 2, 3]}, "one value a row"),
        ({"t": [0, 1], "z": [1, 2]}, "y"),
        ({"t": [0, 1], "y": [1, "high"]}, "data:3.*high"),
        ({"t": [0, 1], "y": [1, np.inf]}, "data:3"),
        ({"t": [0, np.nan], "y": [1, 2]}, "data:3.*time"),
        (pd.DataFrame({"y": [1, 2]}, index=[3, 7]), "time"),
        (FRAME.iloc[:0], "data"),
        (pd.concat({"a": FRAME}, axis=1), "levels"),
        (np.zeros((2, 2)), "DataFrame"),
    ],
)
def test_a_bad_table_is_refused(data: Any, says: str) -> None:
    with pytest.raises(mortensen.BadInputError, match=says):
        mortensen.estimate(LEVEL, data)


def test_a_forecast_and_the_smoothed_std_are_frames() -> None:
    result = mortensen.estimate(LEVEL, READINGS, set={"time.forecast": 2})
    assert result.smoothed_std is not None
    assert result.smoothed_std["std(x)"].to_numpy() ** 2 == pytest.approx([0.4, 0.6])
    assert result.forecast is not None
    assert result.forecast.loc[3.0].to_numpy() == pytest.approx([4, 2.6**0.5])
