"""Typed lines, read in the background so that an instrument's data button is heard meanwhile."""

import queue
import sys
import threading
from collections.abc import Callable
from contextlib import suppress


def discard_typed() -> None:
    """Throw away what waits in the terminal and has not been read yet."""
    if not (sys.stdin and sys.stdin.isatty()):
        return
    if sys.platform == "win32":
        import msvcrt

        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        with suppress(termios.error):  # the terminal has gone
            termios.tcflush(sys.stdin, termios.TCIFLUSH)


class TypedLines:
    def __init__(self, on_line: Callable[[], None]) -> None:
        self._on_line = on_line
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._reading = False

    def line(self) -> str | None:
        """The next line, or None if it has not come yet. Raises EOFError when the input has ended."""
        if not self._reading:
            self._reading = True
            threading.Thread(target=self._read, daemon=True).start()
        if self._lines.empty():
            return None
        self._reading = False
        if not (line := self._lines.get()):
            raise EOFError
        return line.strip()

    def _read(self) -> None:
        try:
            self._lines.put(sys.stdin.readline() if sys.stdin else "")
        except UnicodeDecodeError:
            self._lines.put("\N{REPLACEMENT CHARACTER}\n")
        except (OSError, ValueError):
            self._lines.put("")
        self._on_line()
