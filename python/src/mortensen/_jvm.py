"""Starts the JVM in this process, and carries paths, arrays and failures across to it."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import jpype
import numpy as np
from numpy.typing import NDArray

from mortensen import _errors
from mortensen._runtime import PROGRAM, java_home

Java: TypeAlias = Any
"""An object or a class of the JVM."""

PathLike: TypeAlias = str | os.PathLike[str]
Floats: TypeAlias = NDArray[np.float64]

_FAILURES = {
    "org.mortensen.run.BadInputException": _errors.BadInputError,
    "org.mortensen.run.NoSolutionException": _errors.NoSolutionError,
    "org.mortensen.run.BackendUnavailableException": _errors.BackendUnavailableError,
}

_starting = threading.Lock()
_owner: int | None = None


def require_jvm() -> None:
    """Starts the JVM unless it is running."""
    global _owner
    if _owner is None:
        with _starting:
            if _owner is None:
                _start()
                _owner = os.getpid()
    if _owner != os.getpid():
        raise _errors.MortensenError(
            "Java does not survive a fork. Start worker processes with "
            'multiprocessing.get_context("spawn"), or use threads'
        )


def java_class(name: str) -> Java:
    require_jvm()
    return jpype.JClass(name)


def java_path(path: PathLike) -> Java:
    """The path is made absolute, since the JVM does not follow `os.chdir`."""
    text = str(Path(path).expanduser().absolute())
    return java_class("java.io.File")(text).toPath()


def java_doubles(values: Floats) -> Java:
    return jpype.JArray(jpype.JDouble)(np.ascontiguousarray(values).ravel())


def floats(array: Java) -> Floats:
    return np.array(array, dtype=np.float64)


@contextmanager
def translated() -> Iterator[None]:
    """Raises what Java throws as a Python exception."""
    require_jvm()
    try:
        yield
    except jpype.JException as failure:
        name = str(failure.getClass().getName())
        if name in _FAILURES:
            raise _FAILURES[name](str(failure.getMessage())) from None
        if name == "java.nio.file.InvalidPathException":
            raise _errors.BadInputError(str(failure.getMessage())) from None
        if name == "java.lang.OutOfMemoryError":
            raise MemoryError(
                "Java is out of memory. Allow more, as in MORTENSEN_JAVA_OPTS=-Xmx16g, "
                "or use fewer threads or a larger tolerance"
            ) from None
        raise _errors.MortensenError(
            f"internal error: {failure}. Please report it, with the problem and the call"
        ) from failure


def _start() -> None:
    jars = sorted(str(jar) for jar in (PROGRAM / "lib").glob("*.jar"))
    if not jars:
        raise _errors.MortensenError(f"{PROGRAM} holds no jars. Install the package with pip")
    _load_serial_lapack()
    if jpype.isJVMStarted():
        for jar in jars:
            jpype.addClassPath(jar)
    else:
        # With `interrupt`, JPype installs no handler of its own for Ctrl-C.
        jpype.startJVM(*_options(), jvmpath=_library(java_home()), classpath=jars, interrupt=True)


def _options() -> list[str]:
    """The launcher's options, as far as they suit a JVM that shares its process."""
    own = os.environ.get("MORTENSEN_JAVA_OPTS", "").split()
    chosen = " ".join([*own, *(os.environ.get(f"{n}_OPTIONS", "") for n in ("JAVA_TOOL", "_JAVA"))])
    options = [
        "-Xrs",  # leaves Ctrl-C and SIGTERM to Python
        "-XX:-UsePerfData",
        "-XX:Tier3DelayOn=1",
        "-XX:Tier3DelayOff=0",
        "-XX:FreqInlineSize=60",
        "-XX:Tier4BackEdgeThreshold=1000000",
        "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0",
        "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED",
        "--enable-native-access=ALL-UNNAMED",
    ]
    if not any(word.startswith("-XX:+Use") and word.endswith("GC") for word in chosen.split()):
        options += ["-XX:+UseSerialGC", "-XX:MaxTenuringThreshold=1"]
        options += ["-XX:MinHeapFreeRatio=75", "-XX:MaxHeapFreeRatio=100"]
    if not any(size in chosen for size in ("-Xms", "-Xmx", "HeapSize=", "RAM")):
        options += ["-Xms128m", "-XX:MaxRAMPercentage=75"]
    return options + own


def _library(home: Path) -> Path:
    for name in ("lib/libjli.dylib", "lib/server/libjvm.so", "bin/server/jvm.dll"):
        if (home / name).is_file():
            return home / name
    raise _errors.MortensenError(f"{home} has no JVM library. Set JAVA_HOME to another Java")


def _load_serial_lapack() -> None:
    """Loads the system's LAPACK for Java, with no threads that would compete with the solver's.

    OpenBLAS reads its variable once, as it loads, so other libraries never see it set.
    """
    if sys.platform == "linux" and "OPENBLAS_NUM_THREADS" not in os.environ:
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        try:
            with suppress(OSError):
                ctypes.CDLL("liblapack.so.3")
        finally:
            del os.environ["OPENBLAS_NUM_THREADS"]
