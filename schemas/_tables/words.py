"""A text column as places in a short list of words, which NumPy handles as it does numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windclim.schemas._base import BoolArray, IntArray

CODED = pa.dictionary(pa.int32(), pa.string())
"""The Arrow type of `Words`."""
_FEW = 64


class Words:
    """Row i is `words[codes[i]]`. A word may be None, for a missing value, repeated or unused."""

    __slots__ = ("codes", "words")

    def __init__(self, words: Iterable[str | None], codes: NDArray[np.integer]) -> None:
        self.words, self.codes = tuple(words), codes

    @classmethod
    def repeat(cls, word: str | None, count: int) -> Words:
        return cls((word,), np.zeros(count, np.int32))

    @classmethod
    def of(cls, texts: Iterable[str | None]) -> Words:
        places: dict[str | None, int] = {}
        codes = [places.setdefault(text, len(places)) for text in texts]
        return cls(places, np.array(codes, np.int32))

    @classmethod
    def join(cls, pieces: Sequence[Words]) -> Words:
        """The pieces end to end."""
        if not pieces:
            return cls.repeat(None, 0)
        words = pieces[0].words
        if all(piece.words == words for piece in pieces):
            return cls(words, np.concatenate([piece.codes for piece in pieces]))
        places: dict[str | None, int] = {}
        codes = [
            piece._each([places.setdefault(word, len(places)) for word in piece.words], np.int32)
            for piece in pieces
        ]
        return cls(places, np.concatenate(codes))

    @classmethod
    def from_arrow(cls, texts: pa.Array | pa.ChunkedArray) -> Words:
        """From plain or dictionary-coded strings."""
        if isinstance(texts, pa.ChunkedArray):
            return cls.join([cls.from_arrow(chunk) for chunk in texts.chunks])
        coded = texts if isinstance(texts, pa.DictionaryArray) else texts.dictionary_encode()
        words, codes = coded.dictionary.to_pylist(), coded.indices
        if codes.null_count == len(codes):
            return cls.repeat(None, len(codes))
        if codes.null_count:
            codes = codes.fill_null(pa.scalar(len(words), codes.type))
            words.append(None)
        return cls(words, codes.to_numpy())

    def to_arrow(self) -> pa.Array:
        """As `CODED`."""
        plan = _coding(self.words) if len(self.words) < _FEW else _coding.__wrapped__(self.words)
        dictionary, places, gaps = plan
        codes = self.codes if places is None else places.take(self.codes)
        valid = pa.py_buffer(np.packbits(~self.among(None), bitorder="little")) if gaps else None
        buffers = [valid, pa.py_buffer(np.ascontiguousarray(codes, np.int32))]
        return pa.DictionaryArray.from_buffers(CODED, len(codes), buffers, dictionary)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: BoolArray | NDArray[np.integer] | slice) -> Words:
        return Words(self.words, self.codes[rows])

    def take(self, rows: NDArray[np.integer]) -> Words:
        return Words(self.words, self.codes.take(rows))

    def at(self, row: int) -> str | None:
        return self.words[int(self.codes[row])]

    def tolist(self) -> list[str | None]:
        return [self.words[code] for code in self.codes.tolist()]

    def among(self, *words: str | None) -> BoolArray:
        """Whether each row is one of `words`."""
        found = [word in words for word in self.words]
        if found.count(True) == 1:
            return np.asarray(self.codes == found.index(True))
        return self._each(found, np.bool_)

    def found(self) -> list[str | None]:
        """The words that some row has."""
        return [self.words[code] for code in np.flatnonzero(np.bincount(self.codes))]

    def mask(self, rows: BoolArray, other: Words) -> Words:
        """These rows with the other's words."""
        both = Words.join([self, other])
        return Words(both.words, np.where(rows, both.codes[len(self) :], both.codes[: len(self)]))

    def places(self, words: Sequence[str | None]) -> IntArray:
        """Each row's place among `words`, or -1."""
        known = {word: place for place, word in reversed(list(enumerate(words)))}
        return self._each([known.get(word, -1) for word in self.words], np.int64)

    def _each(self, values: list[Any], dtype: type) -> NDArray[Any]:
        """For each row, the value that belongs to its word."""
        if values and values.count(values[0]) == len(values):
            return np.full(len(self.codes), values[0], dtype)
        return np.array(values, dtype).take(self.codes)


@lru_cache(maxsize=512)
def _coding(words: tuple[str | None, ...]) -> tuple[pa.Array, NDArray[np.int32] | None, bool]:
    """The distinct words; each word's place there, unless it stays; and whether one is None."""
    known = {word: at for at, word in enumerate(dict.fromkeys(w for w in words if w is not None))}
    places = np.array([0 if word is None else known[word] for word in words], np.int32)
    dictionary = pa.array(list(known), pa.string())
    return dictionary, None if len(known) == len(words) else places, None in words
