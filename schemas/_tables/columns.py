"""Single columns, and frames of them, without the fixed costs of pandas' general routes.

A station makes dozens of small tables, and those costs would outweigh the work in them.
"""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandas.api.internals import create_dataframe_from_blocks  # type: ignore[import-not-found]
from pandas.api.types import is_list_like

from windclim.schemas._base import BoolArray, IntArray
from windclim.schemas._tables.words import Words

_TEXT = pd.StringDtype("pyarrow", na_value=np.nan)
_text_array: Any = pd.arrays.ArrowStringArray


def as_text(values: pa.Array | pa.ChunkedArray) -> Any:
    """Arrow's strings as pandas' `str`."""
    large = values if values.type == pa.large_string() else values.cast(pa.large_string())
    return _text_array(large, dtype=_TEXT)


def frame_of(columns: Mapping[str, Any]) -> pd.DataFrame:
    """A frame that takes these NumPy and pandas arrays, all of one length, as its own."""
    blocks = [
        (values[None] if isinstance(values, np.ndarray) else values, np.array([place]))
        for place, values in enumerate(columns.values())
    ]
    index, names = pd.RangeIndex(blocks[0][0].shape[-1]), _labels(tuple(columns)).view()
    return cast("pd.DataFrame", create_dataframe_from_blocks(blocks, index, names))


@cache
def _labels(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)


def codes(series: pd.Series, words: Sequence[str]) -> IntArray:
    """Each text's place among `words`, or -1."""
    found = pc.index_in(_texts(series), _words(tuple(words)))
    return np.asarray(found.fill_null(-1) if found.null_count else found, dtype=np.int64)


def among(series: pd.Series, *words: str) -> BoolArray:
    """Whether each text is one of `words`."""
    texts = _texts(series)
    if texts.null_count == len(texts):
        return np.zeros(len(texts), dtype=bool)
    if len(words) == 1 and not texts.null_count:
        return np.asarray(pc.equal(texts, _words(words)[0]))
    return np.asarray(pc.is_in(texts, _words(words)))


def labels(
    words: Sequence[str | None], places: NDArray[np.integer]
) -> pd.api.extensions.ExtensionArray:
    """A text column from places in a short list of words."""
    return cast("pd.api.extensions.ExtensionArray", as_text(_words(tuple(words)).take(places)))


def _texts(series: pd.Series) -> pa.Array | pa.ChunkedArray:
    text = isinstance(series.dtype, pd.StringDtype) and series.dtype.storage == "pyarrow"
    return pa.array((series if text else series.astype(_TEXT)).array)


@lru_cache(maxsize=256)
def _words(words: tuple[str | None, ...]) -> pa.Array:
    return pa.array(words, pa.large_string())


def rows_of(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    """As `frame.to_dict("records")`."""
    names, columns = frame.columns.tolist(), (series.tolist() for _, series in frame.items())
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def bare(series: pd.Series) -> Any:
    """A series' NumPy array, or else its pandas array."""
    return series.values if isinstance(series.dtype, np.dtype) else series.array


def typed(values: Any, dtype: Any, count: int) -> Any:
    """A new array of `count` values, from a series, an array, a list, or one value for all."""
    if isinstance(values, pd.Series):
        return bare(values if values.dtype == dtype else values.astype(dtype)).copy()
    if isinstance(values, Words):
        return labels(values.words, values.codes)
    if is_list_like(values):
        if isinstance(dtype, pd.DatetimeTZDtype) and isinstance(values, np.ndarray):
            return pd.array(values.astype("datetime64[us]").view(np.int64), dtype)
        if hasattr(values, "dtype") and values.dtype == dtype:
            return values.copy()
        if isinstance(dtype, pd.StringDtype):
            return as_text(pa.array(values, pa.large_string(), from_pandas=True))
        return typed(pd.Series(values), dtype, count)
    if isinstance(dtype, pd.StringDtype):
        return as_text(pa.repeat(pa.scalar(values, pa.large_string(), from_pandas=True), count))
    if dtype.kind != "M":
        return np.full(count, np.array(values, dtype))
    return bare(pd.Series([values], dtype=dtype)).repeat(count)


def from_arrow(values: pa.ChunkedArray, dtype: Any) -> Any:
    """An Arrow column as a `bare` array."""
    if isinstance(dtype, pd.StringDtype):
        return as_text(values)
    if isinstance(dtype, np.dtype):
        return values.to_numpy().astype(dtype)
    return pd.array(values.to_numpy().view(np.int64), dtype)
