"""Typed lines, read in the background so that an instrument's data button is heard meanwhile."""

import queue
import sys
import threading


class Keyboard:
    def __init__(self) -> None:
        self._lines: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._reading = False

    def line(self, seconds: float) -> str | None:
        """The next line, or None if none comes in time. Raises EOFError when the input has ended."""
        if not self._reading:
            self._reading = True
            threading.Thread(target=self._read, daemon=True).start()
        try:
            line = self._lines.get(timeout=seconds)
        except queue.Empty:
            return None
        self._reading = False
        if not line:
            raise EOFError
        return line.strip()

    def wait(self) -> str:
        """In slices, because on Windows an endless wait can't be broken with Ctrl+C."""
        while (line := self.line(0.25)) is None:
            pass
        return line

    def _read(self) -> None:
        try:
            self._lines.put(sys.stdin.readline())
        except UnicodeDecodeError:
            self._lines.put("\N{REPLACEMENT CHARACTER}\n")
        except (OSError, ValueError):
            self._lines.put("")
