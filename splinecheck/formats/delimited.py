"""Split delimited text into columns with array operations, and no Python object for each cell."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Codes, Column, distinct
from splinecheck.formats.problems import BadRows
from splinecheck.texts import Message

MOST_CELLS = 32_000_000
MOST_COLUMNS = 16_384

_NEWLINE, _QUOTE = ord("\n"), ord('"')
_WORD = 8
_CHEAP_IN_WORDS, _WIDEST_IN_WORDS = 3, 12
_BLOCK = 1 << 18  # bytes that stay in the processor's cache
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# What `clean` would change, in a text of cells that each end in NUL.
_UNTIDY = ('"', "'", "\t", "\n", "\xa0", "\u200b", "\u202f", "\u2009", "\u3000", " \0", "\0 ")


@dataclass(frozen=True)
class Grid:
    """Every cell of a text or of a sheet."""

    columns: list[Column]
    numbers: Codes  # of the rows, as an editor shows them
    widths: Codes  # how many cells each row was written with
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom and right, by index

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]


def split(text: bytes, delimiter: str) -> Grid:
    """`text` is UTF-8 with LF line endings. Quotes are as in RFC 4180; one inside a bare cell is a character."""
    if len(text) > MOST_CELLS:
        check_size(text.count(delimiter.encode()) + text.count(b"\n"), 1)
    ending = b"" if text.endswith(b"\n") else b"\n"
    padded = b"".join((text, ending, bytes(_WORD * _WIDEST_IN_WORDS)))
    data = np.frombuffer(padded, np.uint8)
    blocks = ((at, data[at : at + _BLOCK]) for at in range(0, len(data), _BLOCK))
    ends = np.concatenate(
        [np.flatnonzero((block == ord(delimiter)) | (block == _NEWLINE)) + at for at, block in blocks]
    )
    breaks = None
    if b'"' in text:
        breaks = ends[data[ends] == _NEWLINE]
        ends = ends[np.searchsorted(_quotes(padded, delimiter), ends) % 2 == 0]
    last = np.flatnonzero(data[ends] == _NEWLINE)
    first = np.concatenate(([0], last[:-1] + 1))
    widths = last - first + 1
    check_size(len(widths), int(widths.max()))
    start = np.concatenate(([0], ends[last[:-1]] + 1))
    numbers = (np.arange(len(last)) if breaks is None else np.searchsorted(breaks, start)) + 1
    columns, is_even = [], widths.min() == widths.max()
    for index in range(widths.max()):
        end = ends[index :: widths[0]] if is_even else ends[np.minimum(first + index, last)]
        columns.append(_column(padded, start if is_even else np.minimum(start, end), end))
        start = end + 1
    return Grid(columns, numbers, widths)


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise SplinecheckError("file.too_many_cells", limit=MOST_CELLS // 10**6, columns=MOST_COLUMNS)


def clean(cell: str) -> str:
    """Without spaces around it, and without the guards that keep a spreadsheet from changing it: ="007", '=A1."""
    cell = cell.replace("\u200b", "").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:] if cell.startswith("'") and re.match(r"'+[-=+@0-9]", cell) else cell


def _unquoted(cell: str) -> str:
    cell = cell.strip(" ")
    return clean(cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell)


def _quotes(text: bytes, delimiter: str) -> Codes:
    """The places of the quotes that open and close cells."""
    data = np.frombuffer(text, np.uint8)
    places = np.flatnonzero(data == _QUOTE)
    edges = [ord(delimiter), _NEWLINE, _QUOTE, 0]
    if len(places) % 2 == 0 and np.isin(data[np.concatenate((places[0::2] - 1, places[1::2] + 1))], edges).all():
        return places
    edge = re.escape(delimiter).encode()
    found = []
    for cell in re.finditer(rb'(?:^|%b) *(")(?:[^"]++|"")*+("?) *(?=(%b|$)?)' % (edge, edge), text, re.MULTILINE):
        if cell[2] and cell[3] is not None:
            found += [cell.start(1), cell.start(2)]
        elif b"\n" in cell[0]:  # it would swallow the rows below
            raise BadRows([(text.count(b"\n", 0, cell.start(1)) + 1, Message("file.open_quote"))])
    return np.array(found, np.intp)


def _column(text: bytes, starts: Codes, ends: Codes) -> Column:
    """Cells are compared eight bytes at a time. One that is longer than usual is taken on its own."""
    lengths = ends - starts
    usual = int(lengths.max())
    if usual > _CHEAP_IN_WORDS * _WORD:
        usual = int(np.quantile(lengths, 0.99))
    count = min(max(1, -(-usual // _WORD)), _WIDEST_IN_WORDS)
    long = np.flatnonzero(lengths > count * _WORD)
    lengths[long] = 0
    window: NDArray[np.uint64] = np.ndarray(len(text) - _WORD + 1, "<u8", text, strides=(1,))
    words = [window[i * _WORD :][starts] for i in range(count)]
    for i, word in enumerate(words):
        word &= _MASKS[np.clip(np.arange(count * _WORD + 1) - i * _WORD, 0, _WORD)][lengths]
    firsts, codes = _distinct_words(words)
    cells = np.stack([word[firsts] for word in words], axis=1).view(f"S{count * _WORD}").ravel().tolist()
    own = Column.of(text[start:end].decode() for start, end in zip(starts[long], ends[long], strict=True))
    codes[long] = len(cells) + own.codes
    joined = "\0".join([b"\0".join(cells).decode(), *own.texts])
    column = Column(joined.split("\0"), codes)
    return column.mapped(_unquoted) if any(map(f"\0{joined}\0".__contains__, _UNTIDY)) else column


def _distinct_words(words: list[NDArray[np.uint64]]) -> tuple[Codes, Codes]:
    """By a short hash, which needs no sorting. The few cells that it confuses are then told apart exactly."""
    mixed = words[0] * _MIXER
    for word in words[1:]:
        mixed = (mixed ^ (mixed >> np.uint64(32)) ^ word) * _MIXER
    mixed >>= np.uint64(63 - len(mixed).bit_length())
    slots = mixed.view(np.intp)
    holder = np.zeros(2 << len(slots).bit_length(), np.int32)  # for each hash, some row that has it
    holder[slots] = np.arange(len(slots), dtype=np.int32)
    held_by = holder[slots]
    firsts = np.flatnonzero(held_by == np.arange(len(slots), dtype=np.int32))
    holder[firsts] = np.arange(len(firsts), dtype=np.int32)
    codes = holder[held_by].astype(np.intp)
    confused = np.flatnonzero(np.logical_or.reduce([word[held_by] != word for word in words]))
    more, their_codes = distinct(*(word[confused] for word in words))
    codes[confused] = len(firsts) + their_codes
    return np.concatenate((firsts, confused[more])), codes
