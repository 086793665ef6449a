"""A pyserial port, read by a thread of its own that stamps each frame with its time and reopens a lost port."""

import errno
import math
import re
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import serial
from serial import rfc2217
from serial.urlhandler import protocol_socket

from splinecheck.drivers import usb
from splinecheck.drivers.framing import Frame, Framer
from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.readout import DeviceStatus
from splinecheck.errors import SplinecheckError
from splinecheck.log import Log

if sys.platform == "win32":
    _PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    # On a lost device some pyserial calls raise termios.error, which is no OSError.
    _PORT_ERRORS = (OSError, termios.error)

# A mistyped URL gives the other two.
_OPEN_ERRORS: tuple[type[Exception], ...] = (*_PORT_ERRORS, ValueError, TypeError)

LOST, RESTORED = DeviceStatus("instrument.lost"), DeviceStatus("instrument.restored")

# Seconds.
SLICE = 0.2  # of any long wait, which neither closing nor, on Windows, Ctrl+C could break
_WRITE_TIMEOUT = 1.0  # a USB bridge that only pushes may never take a byte
_REOPEN = 0.25
_LOOK = 0.02
_LONGEST_SETTLING = 5  # times the quiet that is waited for; a gauge that streams never falls quiet
_LARGEST_READ = 65536


class Port:
    def __init__(
        self,
        name: str,
        line: LineSettings,
        protocol: Protocol,
        deliver: Callable[["Port", Frame], None],
        settle: float = 0,
    ) -> None:
        self.name, self.line, self.protocol, self._deliver = name, line, protocol, deliver
        self.framer = Framer(protocol)
        self.settle = settle
        self._quiet_since = math.inf
        self._serial: serial.Serial | None = None
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    @property
    def connected(self) -> bool:
        return self._serial is not None

    def start(self, *, patient: bool = False) -> None:
        """A patient port may be missing now, and is opened when it appears."""
        try:
            self._open()
        except SplinecheckError:
            if not patient:
                raise
        self._thread.start()

    def ask(self, request: bytes) -> None:
        """A failure is left for the reading thread to find."""
        self.framer.asked = time.monotonic()
        with self._lock, suppress(*_PORT_ERRORS):
            if self._serial and not self._pulse(self._serial):
                self._serial.write(request)

    def close(self) -> None:
        self._stop.set()
        if self._thread.is_alive():
            self._thread.join()

    def _pulse(self, port: serial.Serial) -> bool:
        if not self.protocol.pulse or not has_line_settings(self.name):
            return False
        line = self.protocol.pulse_line
        at_rest = getattr(self.line, line)
        try:
            setattr(port, line, not at_rest)
        except OSError:  # a virtual port with no control lines
            return False
        try:
            time.sleep(self.protocol.pulse)
        finally:
            setattr(port, line, at_rest)
        return True

    @Log().watching()
    def _run(self) -> None:
        while not self._stop.is_set():
            if self._serial:
                self._read(self._serial)
            elif not self._stop.wait(_REOPEN):
                with suppress(SplinecheckError):
                    self._open()
                    self._deliver(self, Frame(b"", time.monotonic(), [RESTORED]))
        self._drop()

    def _read(self, port: serial.Serial) -> None:
        data = bytearray()
        try:
            data += port.read(1)
            _read_waiting(port, data)
        except _PORT_ERRORS:
            self._feed(data, time.monotonic())
            self._drop()
            self._deliver(self, Frame(b"", time.monotonic(), [LOST]))
        else:
            self._feed(data, time.monotonic())

    def _feed(self, data: bytearray, now: float) -> None:
        for frame in self.framer.feed(bytes(data), now):
            self._deliver(self, replace(frame, is_saved_up=frame.began < self._quiet_since))

    def _open(self) -> None:
        try:
            port = _opened(usb.locate(self.name), self.line)
        except _OPEN_ERRORS as error:
            raise SplinecheckError("instrument.cannot_open", port=self.name, cause=_cause(error)) from error
        self.name = usb.lasting_name(self.name)
        self.framer = Framer(self.protocol)
        self._await_quiet(port)
        self._serial = port

    def _await_quiet(self, port: serial.Serial) -> None:
        """A converter hands over what it has saved up some time after it is opened."""
        self._quiet_since = math.inf
        opened = heard = time.monotonic()
        with suppress(*_PORT_ERRORS):  # the reading thread will find them
            while not self._stop.wait(_LOOK):
                old, now = bytearray(), time.monotonic()
                _read_waiting(port, old)
                self._feed(old, now)
                heard = now if old else heard
                if now >= min(heard + self.settle, opened + _LONGEST_SETTLING * self.settle):
                    break
        self._quiet_since = time.monotonic()

    def _drop(self) -> None:
        with self._lock:
            port, self._serial = self._serial, None
        if port:
            connection = getattr(port, "_socket", None)  # pyserial leaves it open if the other end has reset it
            with suppress(*_PORT_ERRORS):
                port.close()
            if connection:
                connection.close()


def has_line_settings(name: str) -> bool:
    """A bare socket and a pseudo-terminal have no speed, parity or control lines."""
    return not (name.lower().startswith("socket://") or usb.device_of(name).startswith("/dev/pts/"))


def _opened(device: str, line: LineSettings) -> serial.Serial:
    # Some C libraries refuse to open a pseudo-terminal with parity.
    bits, parity, stop = line.format if has_line_settings(device) else "8N1"
    port = serial.serial_for_url(
        device, line.baudrate, int(bits), parity, int(stop), timeout=SLICE, exclusive=True, do_not_open=True
    )
    port.dtr, port.rts = line.dtr, line.rts  # before opening, since they power some cables
    if not isinstance(port, rfc2217.Serial):  # which refuses it
        port.write_timeout = _WRITE_TIMEOUT
    port.open()
    if sys.platform != "win32" and parity != "N" and isinstance(port, serial.Serial):
        # pyserial turns the check of parity off. With it on, a damaged byte arrives as NUL and spoils its frame.
        flags, *rest = termios.tcgetattr(port.fileno())
        termios.tcsetattr(port.fileno(), termios.TCSANOW, [flags & ~termios.IGNPAR | termios.INPCK, *rest])
    return port


def _read_waiting(port: serial.Serial, data: bytearray) -> None:
    if not isinstance(port, protocol_socket.Serial):
        data += port.read(port.in_waiting)
        return
    # A socket owns up to only one waiting byte. But its timeout, unlike a port's, is safe to change.
    port.timeout = 0
    data += port.read(_LARGEST_READ)
    port.timeout = SLICE


def _cause(error: Exception) -> str:
    """Return the code of a plain explanation. On Windows, pyserial gives the system's error only as its repr."""
    if isinstance(error, ValueError | TypeError):
        return "instrument.port_misnamed"
    inner = error.__context__ or error
    quoted = re.search(r"Error\(([0-9]+),", str(error))
    number = int(quoted[1]) if quoted else getattr(inner, "errno", None)
    if number == errno.EACCES:  # which on Windows means that another program has the port
        return "instrument.port_busy" if quoted else "instrument.port_forbidden"
    if number in (errno.EBUSY, errno.EAGAIN):
        return "instrument.port_busy"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return "instrument.port_absent"
    if isinstance(inner, ConnectionError | TimeoutError | socket.gaierror) or number == errno.EHOSTUNREACH:
        return "instrument.port_unreachable"
    return "instrument.port_unusable"
