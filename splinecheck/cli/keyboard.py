"""Typed lines, read in the background so that an instrument's data button is heard meanwhile."""

import math
import queue
import select
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

# Seconds.
_BOUNCE = 0.25
_FIRST_REPEAT = 1.1  # a held key starts to repeat within a second
_SLOWEST_REPEAT = 0.55  # and then comes twice a second or more
_LOOK = 0.01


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


class Keystrokes:
    """Typed lines, less the repeats of an Enter that is held down. Lines from a pipe or a file all count."""

    def __init__(self, on_line: Callable[[], None], on_repeat: Callable[[], None]) -> None:
        self._typed, self._on_repeat = TypedLines(on_line), on_repeat
        self._ahead: str | None = None  # a line that came while an Enter was in doubt
        self._listening_since: float | None = None
        self._last_enter = -math.inf
        self._is_held = False

    def line(self) -> str | None:
        """The next line, or None if it has not come yet. Raises EOFError when the input has ended."""
        self._listening_since = self._listening_since or time.monotonic()
        line, self._ahead = self._ahead or self._typed.line(), None
        while line == "" and sys.stdin.isatty() and self._is_repeat(self._listening_since):
            if not self._is_held:
                self._on_repeat()
            self._is_held = True
            line = self._typed.line()
        if line is not None:
            self._listening_since, self._is_held = None, False
        return line

    def _is_repeat(self, listening_since: float) -> bool:
        """The first repeat looks like a quick second press, until the next one follows it."""
        now = time.monotonic()
        since_enter, self._last_enter = now - self._last_enter, now
        if since_enter < (_SLOWEST_REPEAT if self._is_held else _BOUNCE):
            return True
        if min(since_enter, now - listening_since) > _FIRST_REPEAT or not _is_typed_within(_SLOWEST_REPEAT):
            return False
        deadline = time.monotonic() + _BOUNCE
        while (following := self._typed.line()) is None and time.monotonic() < deadline:
            time.sleep(_LOOK)
        self._ahead = following
        if following == "":
            self._last_enter = time.monotonic()
        return following == ""


def _is_typed_within(seconds: float) -> bool:
    """Wait for input, and leave it unread."""
    if sys.platform == "win32":
        import msvcrt

        deadline = time.monotonic() + seconds
        while not msvcrt.kbhit() and time.monotonic() < deadline:
            time.sleep(_LOOK)
        return msvcrt.kbhit()
    return bool(select.select([sys.stdin], [], [], seconds)[0])
