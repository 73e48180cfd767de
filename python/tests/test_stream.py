import numpy as np
import pytest
from conftest import CONTINUOUS, LEVEL

import mortensen


def test_a_stream_goes_on_after_a_refused_row() -> None:
    live = mortensen.stream(LEVEL)
    assert live.add(0, 2) == pytest.approx([1])
    for t, outputs in [(-1, [9]), (1, [1, 2]), (1, ["high"])]:
        with pytest.raises(mortensen.BadInputError):
            live.add(t, np.array(outputs))
    assert live.add(1, np.array([6])) == pytest.approx([4])
    assert (live.rows, live.t, live.warnings) == (2, 1, [])
    np.testing.assert_allclose(live.covariance, [[0.6]], rtol=1e-6)
    np.testing.assert_allclose(live.std, [0.6**0.5], rtol=1e-6)
    assert live.estimated_error < 1e-5


def test_inputs_drive_the_state_through_a_missing_reading() -> None:
    live = mortensen.stream(LEVEL, set={"inputs.u.hold": "previous", "states.x.rate": "u + v"})
    assert (live.states, live.outputs, live.inputs) == (["x"], ["y"], ["u"])
    live.add(0, [2], [3])
    assert live.add(1, [np.nan], [0]) == pytest.approx([4])


def test_noise_that_does_not_fit_gives_a_warning() -> None:
    live = mortensen.stream(LEVEL)
    with pytest.warns(mortensen.MortensenWarning, match="noise"):
        _ = [live.add(t, y) for t, y in enumerate(np.random.default_rng(1).normal(0, 9, 128))]


def test_continuous_sampling_is_refused() -> None:
    with pytest.raises(mortensen.BadInputError, match="discrete"):
        mortensen.stream(CONTINUOUS)


def test_another_run_starts_from_the_prior() -> None:
    live = mortensen.stream(LEVEL)
    live.add(0, -2)
    live.start_run()
    assert live.add(0, 2) == pytest.approx([1])
