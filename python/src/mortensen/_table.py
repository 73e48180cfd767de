"""Carries tables across as CSV text, so that files and DataFrames share one reader and writer."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.types import (
    is_datetime64_any_dtype,
    is_float_dtype,
    is_string_dtype,
    is_timedelta64_dtype,
)

from mortensen._errors import BadInputError

Table: TypeAlias = "pd.DataFrame | pd.Series[Any] | Mapping[str, ArrayLike]"

# What the problem says about its own file does not apply to the text that is written here.
# Only a key that is there can be removed, so each is set first.
_DIALECT = (
    'data.encoding="UTF-8"',
    'data.delimiter=","',
    'data.decimal="."',
    "data.header=1",
    *("data.columns=x", "data.columns="),
    *("data.sheet=x", "data.sheet="),
)
_ISO_DATES = ("data.date_format=x", "data.date_format=")


def as_file(table: Table) -> tuple[bytes, tuple[str, ...]]:
    """Returns the content of a CSV file, and the settings under which it reads back exactly."""
    frame = _with_index(_frame(table))
    for position, kind in enumerate(frame.dtypes):
        if is_timedelta64_dtype(kind):
            frame.isetitem(position, (frame.iloc[:, position] + pd.Timestamp(0, tz="UTC")).array)
    dated = any(is_datetime64_any_dtype(kind) for kind in frame.dtypes)
    # A line that started with text could be taken for a comment, so it starts with its number.
    numbered = any(is_string_dtype(kind) or kind == "category" for kind in frame.dtypes.iloc[:1])
    text = frame.reset_index(drop=True).to_csv(index=numbered, na_rep="NaN")
    return text.encode(), _DIALECT + (_ISO_DATES if dated else ())


def from_file(text: str, states: Sequence[str]) -> pd.DataFrame:
    """Reads a table of results. Unlike that of older pandas, NumPy's parser keeps the last bit."""
    lines = io.StringIO(text, newline="")
    names = next(csv.reader(lines))
    # The name of a run stays as it was written, even if it is 007 or NA.
    kinds = [(name, object if name == "run" and name not in states else float) for name in names]
    rows = np.loadtxt(lines, dtype=kinds, delimiter=",", quotechar='"', comments=None, ndmin=1)
    return pd.DataFrame(rows).set_index("t")


def _frame(table: Table) -> pd.DataFrame:
    if isinstance(table, pd.Series):
        return table.to_frame()
    if isinstance(table, Mapping):
        return _from_arrays(table)
    if not isinstance(table, pd.DataFrame):
        raise BadInputError(
            f"the data are a {type(table).__name__}. Give a DataFrame, a dict of arrays or a path"
        )
    if table.columns.nlevels > 1:
        raise BadInputError("the data's columns have several levels. Give each column one name")
    return table


def _from_arrays(arrays: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """A matrix stands for a family: its columns are NAME[1], NAME[2] and so on."""
    columns: dict[str, Any] = {}
    try:
        for name, array in arrays.items():
            if np.ndim(array) == 2:
                members = np.asanyarray(array).T
                columns |= {f"{name}[{i}]": member for i, member in enumerate(members, start=1)}
            else:
                columns[name] = array
        return pd.DataFrame(columns)
    except ValueError as failure:
        raise BadInputError(f"the data need one value a row in each array: {failure}") from None


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Returns a copy with the named levels of the index as columns, and bare times as `t`."""
    index = frame.index
    timelike = isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex) or is_float_dtype(index)
    names = {str(name).strip().lower() for name in frame.columns}
    if index.names == [None] and timelike and not names & {"t", "time"}:
        return frame.rename_axis("t").reset_index()
    levels = [name for name in index.names if name is not None and name not in frame.columns]
    return frame.reset_index(levels) if levels else frame.copy(deep=False)
