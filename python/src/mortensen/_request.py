"""Turns the arguments that all calls share into the library's problem and estimator."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Literal, TypeAlias

from mortensen import _table, _toml
from mortensen._errors import BadInputError
from mortensen._jvm import Java, PathLike, java_class, java_path

Problem: TypeAlias = PathLike | Mapping[str, object]
Data: TypeAlias = "PathLike | _table.Table"
Method: TypeAlias = Literal["equation", "minimize", "exact", "ekf"]
Backend: TypeAlias = Literal["auto", "cpu", "cuda"]

# The library refuses a larger problem file.
_LARGEST_FILE = 4 << 20


def java_problem(
    problem: Problem, data: "Data | None", changes: Mapping[str, object] | None
) -> Java:
    settings = tuple(_setting(key, value) for key, value in (changes or {}).items())
    if data is None:
        return _compiled(problem, settings)
    if isinstance(data, str | os.PathLike):
        return _compiled(problem, settings).withData(java_path(data))
    content, dialect = _table.as_file(data)
    stream = java_class("java.io.ByteArrayInputStream")(content)
    return _compiled(problem, settings + dialect).withData(stream, "data")


def _setting(key: str, value: object) -> str:
    text = "" if value is None else value if isinstance(value, str) else _toml.value(value, key)
    return f"{key}={text}"


def _compiled(problem: Problem, settings: tuple[str, ...]) -> Java:
    if isinstance(problem, Mapping):
        problem = _toml.document(problem)
    if isinstance(problem, str) and "\n" in problem:
        return _parse(problem, Path.cwd(), settings)
    if not isinstance(problem, str | os.PathLike):
        raise BadInputError(
            f"the problem is a {type(problem).__name__}. Give a path, TOML text or a dict"
        )
    file = Path(problem).expanduser().absolute()
    with suppress(OSError):
        if file.is_file() and file.stat().st_size <= _LARGEST_FILE:
            return _load(file, file.read_bytes(), settings)
    return _load.__wrapped__(file, b"", settings)


# A model is compiled to bytecode, which Java optimises as it runs. Keeping the last few spares a
# repeated call both. The data are not kept: each run reads them again.
@lru_cache(maxsize=16)
def _parse(text: str, folder: Path, settings: tuple[str, ...]) -> Java:
    return java_class("org.mortensen.Problem").parse(text, java_path(folder), _strings(settings))


@lru_cache(maxsize=16)
def _load(file: Path, content_as_key: bytes, settings: tuple[str, ...]) -> Java:
    return java_class("org.mortensen.Problem").load(java_path(file), _strings(settings))


def _strings(texts: tuple[str, ...]) -> Java:
    return java_class("java.util.ArrayList")(list(texts))


@dataclass(frozen=True)
class Settings:
    """The options of `Estimator.Builder` that are not about the results of an estimate."""

    method: Method | None = None
    tolerance: float | None = None
    backend: Backend = "auto"
    devices: Sequence[int] = ()
    threads: int | None = None
    store: PathLike | None = None

    def builder(self) -> Java:
        builder = java_class("org.mortensen.Estimator").builder()
        builder.backend(_constant("Backend", self.backend))
        builder.devices(*map(int, self.devices))
        if self.method is not None:
            builder.method(_constant("Method", self.method))
        if self.tolerance is not None:
            builder.tolerance(float(self.tolerance))
        if self.threads is not None:
            builder.threads(int(self.threads))
        if self.store is not None:
            builder.store(java_path(self.store))
        return builder


def _constant(enum: str, word: str) -> Java:
    constants = {str(c.name()).lower(): c for c in java_class(f"org.mortensen.{enum}").values()}
    if str(word).lower() not in constants:
        raise BadInputError(f"the {enum.lower()} {word!r} is none of {', '.join(constants)}")
    return constants[word.lower()]
