"""A column of texts, each distinct one kept once, so that a million cells cost only as much as their variety."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Column:
    """Equal cells have equal codes. `texts` may hold some that no cell has."""

    texts: list[str]
    codes: Codes  # for each cell, its index in `texts`

    @classmethod
    def of(cls, cells: Iterable[str]) -> Self:
        index: dict[str, int] = {}
        codes = np.array([index.setdefault(cell, len(index)) for cell in cells], np.intp)
        return cls(list(index), codes)

    @classmethod
    def filled(cls, text: str, length: int) -> Self:
        return cls([text], np.broadcast_to(np.intp(0), length))

    @classmethod
    def joined(cls, columns: Sequence["Column"]) -> "Column":
        """One under another."""
        if len(columns) == 1:
            return columns[0]
        merged = cls.of(text for column in columns for text in column.texts)
        offsets = np.cumsum([0, *(len(column.texts) for column in columns)])
        codes = [column.codes + offset for column, offset in zip(columns, offsets, strict=False)]
        return merged.take(np.concatenate(codes))

    def __getitem__(self, row: int | np.intp) -> str:
        return self.texts[int(self.codes[row])]

    def cells(self) -> list[str]:
        cells: list[str] = np.array(self.texts, object)[self.codes].tolist()
        return cells

    def take(self, rows: Codes | Mask | slice) -> "Column":
        return Column(self.texts, self.codes[rows])

    def used(self) -> "Column":
        """Without the texts that no cell has."""
        present = np.zeros(len(self.texts), np.bool_)
        present[self.codes] = True
        if present.all():
            return self
        return Column(np.array(self.texts, object)[present].tolist(), (np.cumsum(present) - 1)[self.codes])

    def mapped(self, change: Callable[[str], str]) -> "Column":
        texts = list(map(change, self.texts))
        return self if texts == self.texts else Column.of(texts).take(self.codes)

    def where(self, test: Callable[[str], Any]) -> Mask:
        return np.fromiter(map(bool, map(test, self.texts)), np.bool_, len(self.texts))[self.codes]

    def equals(self, text: str) -> Mask:
        try:
            found: Mask = self.codes == self.texts.index(text)
        except ValueError:
            return np.zeros(len(self.codes), np.bool_)
        return found


def distinct(*keys: NDArray[Any]) -> tuple[Codes, Codes]:
    """Number the distinct combinations of non-negative integer keys, in the order in which they first occur.

    Gives the first row of each combination, and each row's combination.
    """
    key = keys[0]
    for other in keys[1:]:
        if size := int(other.max(initial=0)):
            if (int(key.max()) + 1) * (size + 1) >= 1 << 62:
                key, other = distinct(key)[1], distinct(other)[1]
            key = key.astype(np.intp, copy=False) * (int(other.max()) + 1) + other.astype(np.intp, copy=False)
    size = int(key.max(initial=0)) + 1
    if size > 4 * len(key):
        key, size = _ranks(key)
    first = np.full(size, len(key))
    np.minimum.at(first, key, np.arange(len(key)))
    firsts = np.sort(first[first < len(key)])
    first[key[firsts]] = np.arange(len(firsts))
    return firsts, first[key]


def distinct_runs(codes: Codes, starts: Codes) -> tuple[Codes, Codes]:
    """As `distinct`, for the sequences `codes[starts[i]:starts[i + 1]]`."""
    lengths = np.diff(starts)
    longest, base = int(lengths.max()), int(codes.max(initial=0)) + 2
    if longest * len(lengths) > 4 * len(codes) or longest > len(lengths):
        raw = codes.astype(np.int64).tobytes()
        seen: dict[bytes, int] = {}
        return distinct(np.array([seen.setdefault(raw[a:b], len(seen)) for a, b in pairwise((starts * 8).tolist())]))
    key = np.zeros(len(lengths), np.intp)
    for place in range(longest):
        if (int(key.max()) + 1) * base >= 1 << 62:
            key = distinct(key)[1]
        key = key * base + np.where(place < lengths, codes.take(starts[:-1] + place, mode="clip") + 1, 0)
    return distinct(key)


def _ranks(key: NDArray[Any]) -> tuple[Codes, int]:
    """Small numbers in place of large ones. Rows of one part come in runs, and each run is sorted once."""
    starts = np.flatnonzero(np.concatenate(([True], key[1:] != key[:-1])))[: len(key)]
    values, ranks = np.unique(key[starts], return_inverse=True)
    return np.repeat(ranks, np.diff(starts, append=len(key))), len(values)
