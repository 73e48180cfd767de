"""Spells Python values as a problem file does: one line for each entry, with inline tables."""

import json
import os
import re
from collections.abc import Mapping

import numpy as np

from mortensen._errors import BadInputError


def document(tables: Mapping[str, object]) -> str:
    """Returns the text of a problem file. Its entries keep their order."""
    top: list[str] = []
    below: list[str] = []
    for name, content in tables.items():
        if isinstance(content, Mapping):
            below += [f"[{_key(name)}]", *_entries(content, f"{name}.")]
        else:
            top += _entries({name: content}, "")
    return "\n".join([*top, *below, ""])


def value(item: object, place: str) -> str:
    """Returns the TOML of a value, which messages call `place`."""
    if isinstance(item, Mapping):
        return "{ " + ", ".join(_entries(item, f"{place}.")) + " }"
    if hasattr(item, "__array__"):
        item = np.asarray(item).tolist()
    if isinstance(item, list | tuple | range):
        return "[" + ", ".join(value(element, place) for element in item) + "]"
    if isinstance(item, bool):
        return str(item).lower()
    if isinstance(item, int | float):
        return repr(item)
    if isinstance(item, str | os.PathLike):
        # JSON's escapes are TOML's, except that TOML has no place for a bare DEL.
        return json.dumps(os.fspath(item), ensure_ascii=False).replace("\x7f", r"\u007f")
    raise BadInputError(
        f"{place}: a problem cannot hold {item!r}. Give a number, a list, a dict, "
        "or an expression as text"
    )


def _entries(table: Mapping[str, object], place: str) -> list[str]:
    return [
        f"{_key(name)} = {value(item, f'{place}{name}')}"
        for name, item in table.items()
        if item is not None
    ]


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z0-9_]+", str(name)) else value(str(name), "")
