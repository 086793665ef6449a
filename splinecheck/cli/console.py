"""Coloured lines and plain tables. Rich would do this too, but took a quarter of the time of `limits`."""

import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, TextIO

_CODES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "yellow": "33"}
_PIPE_WIDTH, _NARROWEST_COLUMN = 120, 12


class Styled(NamedTuple):
    text: str
    style: str = ""  # words of _CODES


class Console:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._width = shutil.get_terminal_size().columns - 1 if stream.isatty() else _PIPE_WIDTH
        self._coloured = stream.isatty() and not os.environ.get("NO_COLOR") and _understands_colour(stream)

    def line(self, text: str = "", style: str = "", end: str = "\n") -> None:
        print(self._painted(_harmless(text), style), end=end, file=self._stream, flush=True)

    def paragraph(self, text: str, mark: str = "") -> None:
        lines = _folded(text, self._width - len(mark))
        self.line(mark + f"\n{' ' * len(mark)}".join(lines))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str | Styled]]) -> None:
        """A narrow window folds the widest columns, and never cuts a figure short."""
        cells = [[Styled(each, "bold") for each in header]]
        cells += [[each if isinstance(each, Styled) else Styled(each) for each in row] for row in rows]
        widths = [max(len(cell.text) for cell in column) for column in zip_longest(*cells, fillvalue=Styled(""))]
        gaps = 2 * (len(widths) - 1)
        while sum(widths) + gaps > self._width and max(widths) > _NARROWEST_COLUMN:
            widths[widths.index(max(widths))] -= 1
        head, *body = ([*self._row(row, widths)] for row in cells)
        lines = [*head, "─" * (sum(widths) + gaps), *(line for row in body for line in row)]
        print(*lines, sep="\n", file=self._stream, flush=True)

    def _row(self, row: Sequence[Styled], widths: Sequence[int]) -> Iterable[str]:
        for pieces in zip_longest(*map(_folded, (cell.text for cell in row), widths), fillvalue=""):
            columns = zip(pieces, row, widths, strict=False)
            yield "  ".join(
                self._painted(text, cell.style) + " " * (width - len(text)) for text, cell, width in columns
            ).rstrip()

    def _painted(self, text: str, style: str) -> str:
        if not (self._coloured and style and text):
            return text
        return f"\x1b[{';'.join(_CODES[word] for word in style.split())}m{text}\x1b[0m"


def _folded(text: str, width: int) -> list[str]:
    text = _harmless(text)
    if len(text) <= width and "\n" not in text:
        return [text]
    return textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)


def _harmless(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def _understands_colour(stream: TextIO) -> bool:
    """A Windows console does once it is asked to, and an old one refuses."""
    if sys.platform != "win32":
        return os.environ.get("TERM") != "dumb"
    import ctypes
    import msvcrt

    kernel, mode = ctypes.windll.kernel32, ctypes.c_ulong()
    handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
    virtual_terminal = 0x0004
    return bool(
        kernel.GetConsoleMode(handle, ctypes.byref(mode))
        and kernel.SetConsoleMode(handle, mode.value | virtual_terminal)
    )
