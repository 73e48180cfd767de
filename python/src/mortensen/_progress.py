"""Runs long work in Java while Python shows its progress and listens for Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeAlias, TypeVar

from tqdm import tqdm

from mortensen._errors import warn
from mortensen._jvm import Java, java_class, translated

Listener: TypeAlias = Callable[[str, int, int], object]
T = TypeVar("T")

# Seconds, as in the command: a screen follows closely, and a log gets an occasional line.
_POLL = 0.1
_BAR_DELAY = 0.7
_LINE_PERIOD = 10.0


def run(work: Callable[[Java], T], progress: bool | Listener) -> T:
    """Calls `work` with a Java `Progress` on a thread of its own, and issues its warnings.

    Python handles signals only between the bytecodes of its main thread, so that thread must not
    be the one that waits inside Java.
    """
    monitor = java_class("org.mortensen.cli.python.PolledProgress")()
    outcome: Future[T] = Future()
    worker = threading.Thread(target=_work, args=(work, monitor, outcome), daemon=True)
    display = _Display()
    listener = progress if callable(progress) else display if progress else None
    worker.start()
    try:
        while not wait([outcome], _POLL).done:
            if listener and (latest := monitor.latest()) is not None:
                listener(str(latest.stage()), int(latest.done()), int(latest.total()))
    finally:
        monitor.cancel()
        display.close()
        # The run unwinds: it stores finished samples, frees devices and removes its drafts.
        worker.join()
    warn(monitor.warnings())
    return outcome.result()


def _work(work: Callable[[Java], T], monitor: Java, outcome: Future[T]) -> None:
    try:
        with translated():
            outcome.set_result(work(monitor))
    except BaseException as failure:
        outcome.set_exception(failure)
    finally:
        java_class("java.lang.Thread").detach()


class _Display:
    """A bar for each stage on a screen or in a notebook, and plain lines in a log."""

    def __init__(self) -> None:
        self._screen = "ipykernel" in sys.modules or (
            sys.stderr is not None and sys.stderr.isatty()
        )
        self._due = time.monotonic() + (_BAR_DELAY if self._screen else _LINE_PERIOD)
        self._bar: tqdm[Any] | None = None

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() < self._due:
            return
        if not self._screen:
            self._due = time.monotonic() + _LINE_PERIOD
            print(f"{stage}: {done}" + (f" of {total}" if total > 0 else ""), file=sys.stderr)
            return
        bar, size = self._bar, total if total > 0 else None
        if bar is None or (bar.desc, bar.total) != (stage, size) or done < bar.n:
            self.close()
            bar = self._bar = tqdm(desc=stage, total=size, initial=done, unit="", leave=False)
        bar.update(done - bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
