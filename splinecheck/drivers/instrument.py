"""A connected instrument: polls, checks each frame, and never passes a doubtful one on as a reading."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.drivers.connection import Connection
from splinecheck.drivers.port import PORT_ERRORS, Port
from splinecheck.drivers.protocol import BadFrameError
from splinecheck.drivers.protocols import protocol_named
from splinecheck.errors import SplinecheckError
from splinecheck.lengths import UNITS

_ATTEMPTS = 3


class InstrumentError(SplinecheckError):
    """The instrument gave no reading. That says nothing about the part."""


@dataclass(frozen=True)
class Measurement:
    length: Decimal  # mm
    frame: bytes


class Instrument:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._protocol = protocol_named(connection.protocol)
        if connection.unit is None:
            raise SplinecheckError("instrument.no_unit", protocol=connection.protocol)
        self._scale = UNITS[connection.unit]
        self._frame_length: int | None = None
        self._port: Port | None = None
        try:
            self._open()
        except (*PORT_ERRORS, ValueError) as error:
            raise SplinecheckError("instrument.cannot_open", port=connection.port, cause=_cause(error)) from error

    def poll(self) -> Measurement:
        """Ask for a reading, and ask again after a bad frame or silence, a bounded number of times."""
        for _ in range(_ATTEMPTS - 1):
            with suppress(InstrumentError):
                return self._poll_once()
        return self._poll_once()

    def listen(self, seconds: float) -> Measurement | None:
        """A reading sent by the data button or a foot switch, if one comes in time."""
        with self._line() as port:
            return self._receive(port, time.monotonic() + seconds)

    def discard(self) -> None:
        """Forget what has arrived so far: it was not measured for the step that begins now."""
        with self._line() as port:
            port.discard()

    def close(self) -> None:
        if self._port:
            with suppress(*PORT_ERRORS):
                self._port.close()
        self._port = None

    def _poll_once(self) -> Measurement:
        with self._line() as port:
            port.discard()
            port.write(self._protocol.request(self.connection.channel))
            if measurement := self._receive(port, time.monotonic() + self.connection.timeout):
                return measurement
        raise InstrumentError("instrument.silent", instrument=self.connection.identity)

    def _receive(self, port: Port, deadline: float) -> Measurement | None:
        frame: bytes | None = b""
        try:
            while frame := port.read_frame(deadline):
                value = self._protocol.decode(frame)
                if value and value.channel == self.connection.channel:
                    self._check_length(frame)
                    return Measurement(value.number * self._scale, frame)
        except BadFrameError as error:
            shown = ascii((frame or b"")[:40].decode("latin-1"))
            raise InstrumentError(error.code, instrument=self.connection.identity, frame=shown) from error
        return None

    def _check_length(self, frame: bytes) -> None:
        """A 9-digit frame that loses a digit is a well-formed 8-digit one. But one gauge keeps to one length."""
        self._frame_length = self._frame_length or len(frame)
        if len(frame) != self._frame_length:
            raise BadFrameError("instrument.malformed")

    @contextmanager
    def _line(self) -> Iterator[Port]:
        """The open port. One that fails is closed, and opened again at the next use."""
        try:
            yield self._port or self._open()
        except PORT_ERRORS as error:
            self.close()
            raise InstrumentError("instrument.lost", instrument=self.connection.identity) from error

    def _open(self) -> Port:
        line = self._protocol.line
        line = replace(line, baudrate=self.connection.baudrate or line.baudrate)
        self._port = Port(self.connection.port, line, self._protocol.terminator)
        return self._port


def _cause(error: Exception) -> str:
    """pyserial wraps the system's own words in several copies of the port's name."""
    inner = error.__context__
    return (inner.strerror if isinstance(inner, OSError) else None) or str(error)
