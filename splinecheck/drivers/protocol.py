"""What a protocol is: line settings, a request, and a way to read and write frames. It touches no port."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Line:
    baudrate: int
    bytesize: int = 8
    parity: str = "N"
    stopbits: int = 1


@dataclass(frozen=True)
class Value:
    """A number from a whole, well-formed frame."""

    number: Decimal
    channel: int


class BadFrameError(Exception):
    """A frame that is not a reading. `code` names the cause in the catalogue."""

    def __init__(self, code: str) -> None:
        super().__init__(code)
        self.code = code


class Protocol(ABC):
    line: Line
    terminator: bytes

    @abstractmethod
    def request(self, channel: int) -> bytes:
        """The bytes that ask for a reading."""

    @abstractmethod
    def decode(self, frame: bytes) -> Value | None:
        """Read a frame with its terminator. None for a harmless one, such as an identity. Raises BadFrameError."""

    @abstractmethod
    def encode(self, value: Value) -> bytes:
        """The frame that the instrument would send, for the simulator."""
