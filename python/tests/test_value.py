import io
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from conftest import CONTINUOUS, DUFFING, LEVEL, READINGS, command

import mortensen


def test_samples_equal_the_commands() -> None:
    Path("points.csv").write_text("t,x1,x2\n0.5,-0.4,0.1\n1,-0.5,0.2\n")
    printed = command("value", DUFFING, "--points", "points.csv", "--quiet")
    table = np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1)
    samples = mortensen.sample(DUFFING, table[:, 0], table[:, 1:3])
    upper = samples.hessian[:, [0, 0, 1], [0, 1, 1]]
    ours = np.column_stack([samples.value, samples.gradient, upper])
    np.testing.assert_array_equal(ours, table[:, 3:])


def test_times_and_states_are_broadcast() -> None:
    t, x = np.array([[0.5], [1.0]]), np.array([[-1.0], [0.0], [2.0]])
    samples = mortensen.sample(CONTINUOUS, t, x)
    assert samples.value.shape == (2, 3)
    np.testing.assert_allclose(samples.gradient[..., 0], x.T - 1 + np.exp(-t), rtol=1e-4)
    np.testing.assert_allclose(samples.hessian, np.ones((2, 3, 1, 1)), rtol=1e-4)


def test_one_point_of_a_discrete_record() -> None:
    samples = mortensen.sample(LEVEL, 1, [4], READINGS)
    # Half the sum of the squared innovations, 2 and 5, over their variances, 2 and 2.5.
    assert samples.value.shape == ()
    assert float(samples.value) == pytest.approx(6)


def test_a_failed_solve_is_nan_with_a_warning() -> None:
    bounded = {"states.x.rate": "v + 1e-12*sqrt(9 - x)"}
    with pytest.warns(mortensen.MortensenWarning, match="1 of 2 points failed"):
        samples = mortensen.sample(CONTINUOUS, 1, [[2], [20]], set=bounded)
    assert list(samples.failures) == [1]
    assert list(np.isnan(samples.hessian.ravel())) == [False, True]


def test_the_polynomial_is_stored_and_evaluated() -> None:
    fitted = mortensen.estimate(CONTINUOUS).value_function
    assert fitted is not None
    fitted.write("v.mvf")
    loaded = mortensen.ValueFunction.load("v.mvf")
    assert (loaded.states, loaded.start, loaded.end) == (["x"], 0, 1)
    with pytest.warns(mortensen.MortensenWarning, match="1 of 2 points lie outside"):
        samples = loaded(1, [[1 - np.exp(-1)], [50]])
    assert samples.value[0] == pytest.approx((1 - np.exp(-2)) / 4, abs=1e-5)
    assert list(samples.outside) == [False, True]
    assert loaded(1, np.empty((0, 1))).hessian.shape == (0, 1, 1)


@pytest.mark.parametrize(
    ("t", "x", "says"),
    [
        (1, [1, 2], "last axis"),
        ([0, 1], [[1], [2], [3]], "broadcast"),
        (1, [np.nan], "not finite"),
        (5, [1], "record runs from"),
    ],
)
def test_bad_points_are_refused(t: Any, x: Any, says: str) -> None:
    with pytest.raises(mortensen.BadInputError, match=says):
        mortensen.sample(CONTINUOUS, t, x)
