"""A pyserial port that hands over only whole frames."""

import sys
import time
from dataclasses import asdict

import serial

from splinecheck.drivers.protocol import BadFrameError, Line

if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    # On a lost device some pyserial calls raise termios.error, which is no OSError.
    PORT_ERRORS = (OSError, termios.error)

# pyserial's own timeout can run to twice its length, so it is kept short and the deadline is ours.
_READ_SLICE = 0.05
_LONGEST_FRAME = 256


class Port:
    def __init__(self, url: str, line: Line, terminator: bytes) -> None:
        self._serial = serial.serial_for_url(url, timeout=_READ_SLICE, exclusive=True, **asdict(line))
        self._terminator = terminator
        self._buffer = b""

    def write(self, data: bytes) -> None:
        self._serial.write(data)

    def read_frame(self, deadline: float) -> bytes | None:
        """The next frame with its terminator, or None at the deadline. A piece of a frame waits for its rest."""
        while self._terminator not in self._buffer:
            if len(self._buffer) > _LONGEST_FRAME:
                self._buffer = b""
                raise BadFrameError("instrument.endless")
            if time.monotonic() >= deadline:
                return None
            self._buffer += self._serial.read(self._serial.in_waiting or 1)
        frame, terminator, self._buffer = self._buffer.partition(self._terminator)
        return frame + terminator

    def discard(self) -> None:
        self._buffer = b""
        self._serial.reset_input_buffer()

    def close(self) -> None:
        self._serial.close()
