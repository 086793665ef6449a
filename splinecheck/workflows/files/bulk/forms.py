"""A text for each of many parts: written once for each pattern, with marks, and then filled in."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import repeat
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from splinecheck.formats.results import Measured
from splinecheck.inspection.verdict import Decision
from splinecheck.workflows.files.bulk.patterns import FIGURES, LABELS, MARK_START, Pattern, patterns_of
from splinecheck.workflows.files.bulk.table import PlainTable
from splinecheck.workflows.files.parts import labels_of, time_label
from splinecheck.workflows.files.plain import JudgedPart, WritePart, check_something_decides, judge_part

T = TypeVar("T")
SomeTuple = TypeVar("SomeTuple", bound=tuple[Any, ...])
Texts = NDArray[np.object_]
_MARK = re.compile(rf"({MARK_START}[0-9]{{6}}[.,]5)")


class BulkFile:
    """A `JudgedFile` that holds one part of each pattern."""

    def __init__(self, table: PlainTable) -> None:
        self._table, self.notices = table, table.sample.notices
        self._patterns = list(patterns_of(table))
        check_something_decides(self.examples(), table.sample, table.interpreter.request)
        self._pattern_of = np.empty(len(self), np.intp)
        for number, pattern in enumerate(self._patterns):
            self._pattern_of[pattern.parts] = number
        self._labels = {name: self._label(name) for name in LABELS}

    def __len__(self) -> int:
        return len(self._table.starts) - 1

    def __iter__(self) -> Iterator[JudgedPart]:
        return (judge_part(self._table.rows_of(part), self._table.interpreter) for part in range(len(self)))

    def serials(self) -> list[str]:
        serials: list[str] = self._labels["serial"].tolist()
        return serials

    def examples(self) -> list[JudgedPart]:
        return [pattern.example for pattern in self._patterns]

    def counts(self) -> Counter[Decision]:
        counted = Counter[Decision]()
        for pattern in self._patterns:
            counted[pattern.example.verdict.decision] += len(pattern.parts)
        return counted

    def texts(self, write: WritePart, columns: Mapping[str, Sequence[str]]) -> Iterator[str]:
        sources = self._labels | {f"column {name}": np.array(cells, object) for name, cells in columns.items()}
        marks = {name: f"{MARK_START}{n:02}0000.5" for n, name in enumerate(columns, len(FIGURES + LABELS))}
        return self._in_order(_filled(write(pattern.example, marks), pattern, sources) for pattern in self._patterns)

    def tuples(self, make: Callable[[JudgedPart], SomeTuple]) -> Iterator[SomeTuple]:
        """Give the named tuple that `make` would make of each part. Only its texts may differ within a pattern."""

        def of_pattern(pattern: Pattern) -> Iterator[SomeTuple]:
            form = make(pattern.example)
            fields = [_filled(f, pattern, self._labels) if isinstance(f, str) else repeat(f) for f in form]
            return map(partial(tuple.__new__, type(form)), zip(*fields, strict=False))

        return self._in_order(map(of_pattern, self._patterns))

    def _in_order(self, of_patterns: Iterable[Iterator[T]]) -> Iterator[T]:
        """Take the next item of each part's pattern in turn."""
        return map(next, map(list(of_patterns).__getitem__, self._pattern_of.tolist()))

    def _label(self, name: str) -> Texts:
        """Return each part's label. Where its rows differ, as in the time, that is the one that sorts last."""
        table = self._table
        if name not in table.columns:
            default = getattr(labels_of([Measured(row=0)], table.interpreter.request), name)
            return np.broadcast_to(np.array(default, object), len(self))
        codes, texts = table.columns[name]
        own = codes[table.starts[:-1]]
        if (own.repeat(np.diff(table.starts)) != codes).any():
            order = texts.argsort()
            own = order[np.maximum.reduceat(order.argsort()[codes], table.starts[:-1])]
        labels: Texts = (np.array([time_label(text) for text in texts], object) if name == "time" else texts)[own]
        return labels


def _filled(form: str, pattern: Pattern, sources: Mapping[str, Texts]) -> Iterator[str]:
    """Give the form for each part of the pattern, with the part's own figures and labels in place of the marks."""
    names = (*FIGURES, *sources)
    pieces: list[Iterable[str]] = []
    for piece in filter(None, _MARK.split(form)):
        if not _MARK.fullmatch(piece):
            pieces.append(repeat(piece))
            continue
        name, row = names[int(piece[-8:-6])], int(piece[-6:-2])
        cells = pattern.figures[name][pattern.readings[:, row]] if name in FIGURES else sources[name][pattern.parts]
        pieces.append([cell.replace(".", ",") for cell in cells] if "," in piece else cells.tolist())
    if len(pieces) < 2:
        return iter(pieces[0] if pieces else repeat(""))
    return map("".join, zip(*pieces, strict=False))
