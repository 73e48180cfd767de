"""The library's failures and warnings, as Python knows them."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class MortensenError(Exception):
    """A failure whose message names the place, the cause and what to change."""


class BadInputError(MortensenError, ValueError):
    """The problem, the data or an option cannot be used."""


class NoSolutionError(MortensenError, RuntimeError):
    """The input was understood, but a solve failed."""


class BackendUnavailableError(MortensenError, RuntimeError):
    """The back end that was asked for does not work here."""


class MortensenWarning(UserWarning):
    """Something to read before trusting a result."""


def warn(sentences: Iterable[object]) -> None:
    """Issues each sentence as a warning, from the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level += 1
        frame = frame.f_back
    for sentence in sentences:
        warnings.warn(str(sentence), MortensenWarning, stacklevel=level)
