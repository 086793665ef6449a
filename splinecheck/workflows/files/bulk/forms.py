"""A text for each of many parts: written once for each pattern, with marks, and then filled in."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import repeat
from typing import Any, AnyStr, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from splinecheck.formats.results import Measured
from splinecheck.inspection.verdict import Decision
from splinecheck.workflows.files.bulk.patterns import FIGURES, LABELS, MARK_START, Figures, Pattern, patterns_of
from splinecheck.workflows.files.bulk.table import PlainTable
from splinecheck.workflows.files.parts import labels_of, time_label
from splinecheck.workflows.files.plain import JudgedPart, WritePart, check_something_decides, judge_part

T = TypeVar("T")
SomeTuple = TypeVar("SomeTuple", bound=tuple[Any, ...])
_MARK = re.compile(rf"({MARK_START}[0-9]{{6}}[.,]5)")


class BulkFile:
    """It stands in for a `PlainFile`, and holds only one part of each pattern."""

    def __init__(self, table: PlainTable) -> None:
        self._table, self.notices = table, table.sample.notices
        self._figures: Figures = {name: [] for name in FIGURES}
        self._patterns = list(patterns_of(table, self._figures))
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
        return self._labels["serial"]

    def lots(self) -> set[str]:
        return set(self._labels["lot"])

    def examples(self) -> list[JudgedPart]:
        return [pattern.example for pattern in self._patterns]

    def counts(self) -> Counter[Decision]:
        counted = Counter[Decision]()
        for pattern in self._patterns:
            counted[pattern.example.verdict.decision] += len(pattern.parts)
        return counted

    def texts(self, write: WritePart, columns: Mapping[str, Sequence[str]]) -> Iterator[bytes]:
        marks = {name: f"{MARK_START}{n:02}0000.5" for n, name in enumerate(columns, len(FIGURES + LABELS))}
        fill = _Filler([*self._figures.values(), *self._labels.values(), *columns.values()], str.encode).fill
        return self._in_order(fill(write(pattern.example, marks), pattern) for pattern in self._patterns)

    def tuples(self, make: Callable[[JudgedPart], SomeTuple]) -> Iterator[SomeTuple]:
        """Give the named tuple that `make` would make of each part. Only its texts may differ within a pattern."""
        fill = _Filler([*self._figures.values(), *self._labels.values()], str).fill

        def of_pattern(pattern: Pattern) -> Iterator[SomeTuple]:
            form = make(pattern.example)
            fields = [fill(field, pattern) if isinstance(field, str) else repeat(field) for field in form]
            return map(partial(tuple.__new__, type(form)), zip(*fields, strict=False))

        return self._in_order(map(of_pattern, self._patterns))

    def _in_order(self, of_patterns: Iterable[Iterator[T]]) -> Iterator[T]:
        """Take the next item of each part's pattern in turn."""
        return map(next, map(list(of_patterns).__getitem__, self._pattern_of.tolist()))

    def _label(self, name: str) -> list[str]:
        """Return each part's label. Where its rows differ, as in the time, that is the one that sorts last."""
        table = self._table
        if name not in table.columns:
            default = getattr(labels_of([Measured(row=0)], table.interpreter.request), name)
            return [default] * len(self)
        codes, texts = table.columns[name]
        own = codes[table.starts[:-1]]
        if (own.repeat(np.diff(table.starts)) != codes).any():
            order = texts.argsort()
            own = order[np.maximum.reduceat(order.argsort()[codes], table.starts[:-1])]
        if name == "time":
            texts = np.array([time_label(text) for text in texts], object)
        labels: list[str] = texts[own].tolist()
        return labels


class _Filler(Generic[AnyStr]):
    """Puts each part's own texts in place of a form's marks. A mark holds the number of a source, and of a row."""

    def __init__(self, sources: list[Sequence[str]], convert: Callable[[str], AnyStr]) -> None:
        self._sources, self._cells = sources, cache(self._converted)
        self._convert: Callable[[str], AnyStr] = convert

    def fill(self, form: str, pattern: Pattern) -> Iterator[AnyStr]:
        """Give the form for each part of the pattern in turn."""
        pieces: list[Iterable[AnyStr]] = []
        for piece in filter(None, _MARK.split(form)):
            if _MARK.fullmatch(piece):
                source, row = int(piece[-8:-6]), int(piece[-6:-2])
                own = pattern.readings[:, row] if source < len(FIGURES) else pattern.parts
                pieces.append(self._cells(source, "," in piece)[own].tolist())
            else:
                pieces.append(repeat(self._convert(piece)))
        if len(pieces) < 2:
            return iter(pieces[0] if pieces else repeat(self._convert("")))
        return map(self._convert("").join, zip(*pieces, strict=False))

    def _converted(self, source: int, with_comma: bool) -> NDArray[np.object_]:
        texts = [text.replace(".", ",") for text in self._sources[source]] if with_comma else self._sources[source]
        return np.fromiter(map(self._convert, texts), object, len(texts))
