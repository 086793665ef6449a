"""Standard output and exit statuses."""

import codecs
import io
import json
import os
import stat
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from splinecheck.reports.json_lines import jsonable

EXIT_ERROR = 2
EXIT_STATUS = {"accept": 0, "reject": 1, "incomplete": 3, "inconclusive": 3}

# For the signs that cp866 and cp1251 lack.
_PLAIN = {"×": "x", "µ": "u", "β": "beta", "Ø": "D", "…": "..", "—": "-", "−": "-", "–": "-", "≤": "<=", "≥": ">="}
_PLAIN |= {"«": '"', "»": '"', "“": '"', "”": '"', "•": "*", "·": "*", "±": "+/-", "α": "alpha", "\u00a0": " "}
_PLAIN |= {"σ": "sigma", "τ": "tau", "χ": "chi", "Δ": "delta", "γ": "gamma", "²": "2", "→": "->", "─": "-"}


def prepare_streams() -> None:
    codecs.register_error("plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=_pipe_encoding(stream), errors="plain")


def at_terminal() -> bool:
    # Both streams, because Windows calls NUL a terminal.
    return bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()


def print_json(objects: Iterable[Mapping[str, Any]]) -> None:
    """JSON is UTF-8, so on any other console it keeps to ASCII."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    for content in objects:
        print(json.dumps(content, ensure_ascii=not is_utf8, default=jsonable))


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _pipe_encoding(stream: io.TextIOWrapper) -> str | None:
    """Python writes cp1251 into a pipe of a Russian Windows, and the shell reads it as the console's cp866."""
    if sys.platform == "win32" and not (sys.flags.utf8_mode or os.environ.get("PYTHONIOENCODING")):
        import ctypes

        with suppress(OSError, LookupError):  # it is no file, or there is no console
            if stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
                page = ctypes.windll.kernel32.GetConsoleOutputCP()
                return codecs.lookup(f"cp{page}").name if page else None
    return None


def _plain(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(letter, "?") for letter in error.object[error.start : error.end]), error.end
