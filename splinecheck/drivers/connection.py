"""How an instrument is connected."""

from dataclasses import dataclass
from typing import Literal

Unit = Literal["mm", "in"]
INSTRUMENT_UNITS: tuple[Unit, ...] = ("mm", "in")


@dataclass(frozen=True)
class Connection:
    port: str  # COM3, /dev/ttyUSB0 or a pyserial URL
    protocol: str
    unit: Unit | None = None
    id: str = ""  # the instrument's own number, for the certificate
    channel: int = 1
    baudrate: int | None = None
    timeout: float = 2.0  # seconds to wait for the answer to one poll

    @property
    def identity(self) -> str:
        return self.id or self.port

    def __str__(self) -> str:
        return ", ".join(part for part in (self.protocol, self.port, self.unit) if part)
