"""A text for each of a million parts: written once for each pattern, with marks, and then filled in."""

import re
import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache
from itertools import pairwise
from json.encoder import encode_basestring, encode_basestring_ascii
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Codes, Column, distinct
from splinecheck.inspection.batch import FIGURES, Figure, is_understood, with_marks
from splinecheck.inspection.specification import Characteristic
from splinecheck.workflows.files.judging import JudgedFile, JudgedPart

# Takes a part with marks for its own figures and labels, the marks of the further columns, and such a part's index.
Write = Callable[[JudgedPart, Mapping[str, str], int], str]
Escaping = Literal["none", "json", "ascii json"]
Convert = Callable[[list[str]], list[Any]]
Page = tuple[list[Any], Codes]  # the pieces of some parts' texts, and where each part's end

_BLANKS_AT_ONCE = 10_000  # few enough for the text to stay in the processor's cache
_SHOWN_WITH_COMMA = len(FIGURES)
_NOTHING = _SHOWN_WITH_COMMA + 1
_FIRST_COLUMN = _NOTHING + 1


def filled_in(
    judged: JudgedFile, write: Write, escaping: Escaping, columns: Mapping[str, Column] | None = None
) -> Iterator[bytes]:
    """What `write` would give for each part in turn, in UTF-8, many parts at a time.

    `write` may copy a mark, and must not compute with one.
    """
    pages = _pages(judged, write, escaping, columns or {}, [], _encoded)
    return (b"".join(pieces) for pieces, _ in pages)


def each_filled_in(judged: JudgedFile, write: Write, variant_of: Codes) -> Iterator[list[str]]:
    """As `filled_in`, with each part's JSON on its own. Parts that differ in `variant_of` share no form."""
    for pieces, ends in _pages(judged, write, "json", {}, [variant_of], list):
        yield ["".join(pieces[start:end]) for start, end in pairwise([0, *ends.tolist()])]


def _pages(
    judged: JudgedFile,
    write: Write,
    escaping: Escaping,
    columns: Mapping[str, Column],
    variants: list[Codes],
    convert: Convert,
) -> Iterator[Page]:
    own = {role: column for role, column in judged.parts.labels.items() if any(column.texts)}
    blanks = [column.equals("").astype(np.intp) for column in own.values()]
    firsts, form_of = distinct(judged.pattern_of, *blanks, *variants)
    forms = _Forms(judged, list(own), list(columns))
    for first in firsts.tolist():
        forms.add(first, write)
    return forms.pages(form_of, [_escaped(column, escaping) for column in (*own.values(), *columns.values())], convert)


class _Forms:
    """A form is a row of blanks, each after some fixed text. A blank names a source, and a reading of the part."""

    def __init__(self, judged: JudgedFile, labels: list[str], columns: list[str]) -> None:
        self._judged = judged
        # A mark is a number that a float keeps exactly. Its random start keeps any user's text from passing for one.
        self._start = str(10**6 + secrets.randbelow(9 * 10**6))
        self._marks = re.compile(f"({self._start}[0-9]{{7}}[.,]5)")
        self._mark = cache(lambda figure, index: self._marked(FIGURES.index(figure), index))
        numbered = {name: str(self._marked(_FIRST_COLUMN, index)) for index, name in enumerate(labels + columns)}
        self._labels, self._columns = ({name: numbered[name] for name in names} for names in (labels, columns))
        self._is_marked: dict[int, list[int]] = {}
        self._texts: list[str] = []
        self._blanks: list[str] = []
        self._ends = [0]

    def add(self, index: int, write: Write) -> None:
        judged = self._judged
        part = judged.examples[judged.pattern_of[index]]
        evidence, verdict = with_marks(part.evidence, part.verdict, self._marked_readings(index, part), self._mark)
        labels: dict[str, Any] = {
            role: judged.parts.labels[role][index] and mark for role, mark in self._labels.items()
        }
        written = write(replace(part, evidence=evidence, verdict=verdict, **labels), self._columns, index)
        pieces = self._marks.split(written)
        self._texts += pieces[0::2]
        self._blanks += [*pieces[1::2], ""]
        self._ends.append(len(self._texts))

    def pages(self, form_of: Codes, columns: Sequence[Column], convert: Convert) -> Iterator[Page]:
        meanings = {blank: self._meaning(blank) for blank in set(self._blanks)}
        source, reading = np.array([meanings[blank] for blank in self._blanks]).T
        ends, starts = np.array(self._ends), self._judged.parts.starts
        sources = [self._figures(each, source == each, reading, form_of) for each in range(_NOTHING)]
        sources += [Column.filled("", len(form_of)), *columns]
        # All sources make one table of fillings, and one index into it with a stretch for each source.
        fillings = _objects(convert([text for each in sources for text in each.texts]))
        counts = np.cumsum([0, *(len(each.texts) for each in sources)])
        index = np.concatenate(
            [each.codes + count for each, count in zip(sources, counts, strict=False)], dtype=np.int32
        )
        stretch = np.cumsum([0, *(len(each.codes) for each in sources)])[source] + reading
        texts, by_row, lengths = _objects(convert(self._texts)), source < _NOTHING, np.diff(ends)
        step = max(1, _BLANKS_AT_ONCE * len(form_of) // int(lengths[form_of].sum()))
        for first in range(0, len(form_of), step):
            forms = form_of[first : first + step]
            sizes = lengths[forms]
            part = np.repeat(np.arange(first, first + len(forms)), sizes)
            blank = np.arange(len(part)) + np.repeat(ends[forms + 1] - np.cumsum(sizes), sizes)
            pieces = np.empty(2 * len(part), object)
            pieces[0::2] = texts[blank]
            pieces[1::2] = fillings[index[stretch[blank] + np.where(by_row[blank], starts[part], part)]]
            yield pieces.tolist(), 2 * np.cumsum(sizes)

    def _marked(self, source: int, index: int) -> Decimal:
        return Decimal(f"{self._start}{source}{index:06}.5")

    def _meaning(self, blank: str) -> tuple[int, int]:
        if not blank:
            return _NOTHING, 0
        source, index = int(blank[-9:-8]), int(blank[-8:-2])
        if source == _FIRST_COLUMN:
            return source + index, 0
        return _SHOWN_WITH_COMMA if "," in blank else source, index

    def _marked_readings(self, index: int, part: JudgedPart) -> list[int]:
        """The others are each a class by themselves, so their figures are part of the form."""
        layout = int(self._judged.layout_of[index])
        if layout not in self._is_marked:
            if len(part.evidence.observations) >= 10**6:
                raise SplinecheckError("file.too_many_readings", serial=part.serial)
            items = part.specification.items
            sizes = (items[each.name] for each in part.evidence.observations)
            self._is_marked[layout] = [
                place
                for place, size in enumerate(sizes)
                if isinstance(size, Characteristic) and is_understood(part.specification, size)
            ]
        return self._is_marked[layout]

    def _figures(self, source: int, blanks: NDArray[np.bool_], reading: Codes, form_of: Codes) -> Column:
        """Worked out only for the values that some form quotes."""
        values, parts = self._judged.values, self._judged.parts
        if not blanks.any():
            return Column.of([])
        # A form's readings are the same classes in each of its parts, so the rows of one part show which are quoted.
        form = np.searchsorted(self._ends, np.flatnonzero(blanks), "right") - 1
        example = np.empty(len(self._ends) - 1, np.intp)
        example[form_of] = np.arange(len(form_of))
        wanted = values.alike(values.codes[parts.starts[example[form]] + reading[blanks]])
        figure: Figure = "shown" if source == _SHOWN_WITH_COMMA else FIGURES[source]
        text = " ".join(values.figures(figure, np.flatnonzero(wanted)))
        texts = (text.replace(".", ",") if source == _SHOWN_WITH_COMMA else text).split(" ")
        return Column(texts, (np.cumsum(wanted) - 1)[values.codes])


def _escaped(column: Column, escaping: Escaping) -> Column:
    whole = "".join(column.texts)
    if escaping == "none" or (whole.isascii() and '"' not in whole and "\\" not in whole):
        return column
    escape = encode_basestring if escaping == "json" else encode_basestring_ascii
    return Column([escape(each)[1:-1] for each in column.texts], column.codes)


def _encoded(texts: list[str]) -> list[bytes]:
    return list(map(str.encode, texts))


def _objects(items: list[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, object, len(items))
