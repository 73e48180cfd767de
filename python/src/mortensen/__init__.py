"""The minimum-energy (Mortensen) estimate of the state of a nonlinear ODE model.

>>> result = mortensen.estimate("heater.toml", log)
>>> result.estimate, result.smoothed, result.summary, result.plot()

The Java library does all the numerics, inside this process.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from mortensen._errors import (
    BackendUnavailableError,
    BadInputError,
    MortensenError,
    MortensenWarning,
    NoSolutionError,
)

if TYPE_CHECKING:
    from mortensen._estimate import Result, estimate
    from mortensen._stream import Stream, stream
    from mortensen._value import Samples, ValueFunction, sample

__all__ = [
    "BackendUnavailableError",
    "BadInputError",
    "MortensenError",
    "MortensenWarning",
    "NoSolutionError",
    "Result",
    "Samples",
    "Stream",
    "ValueFunction",
    "estimate",
    "sample",
    "stream",
]

if not TYPE_CHECKING:
    # These load on first use, so that the `mortensen` command does not wait for pandas.
    _MODULES = {
        **dict.fromkeys(["Result", "estimate"], "_estimate"),
        **dict.fromkeys(["Stream", "stream"], "_stream"),
        **dict.fromkeys(["Samples", "ValueFunction", "sample"], "_value"),
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'mortensen' has no attribute {name!r}")
        return getattr(import_module(f"mortensen.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
