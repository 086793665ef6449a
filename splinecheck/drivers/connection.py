"""How an instrument is connected and used. These fields are the keys of the station's settings."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, get_args

from splinecheck.drivers.protocol import VERBATIM, LineFormat
from splinecheck.drivers.readout import Mode, Unit

__all__ = ["INSTRUMENT_UNITS", "KEYBOARD", "MODBUS", "SIMULATED_PORT", "Connection", "Master", "Registers", "Unit"]

INSTRUMENT_UNITS: tuple[Unit, ...] = get_args(Unit)
KEYBOARD = "keyboard"  # the protocol of a gauge that types its readings, and has no port
MODBUS = "modbus"
SIMULATED_PORT = "/simulated"  # ends the URL that the simulator gives out; pyserial ignores it


@dataclass(frozen=True)
class Master:
    """A standard of known size, on which the instrument is checked."""

    id: str
    size: Decimal  # mm
    tolerance: Decimal  # mm, either way
    minutes: Decimal = Decimal(60)  # for which a check holds
    comparator: bool = False  # the instrument is zeroed on the master, and shows the difference from it


@dataclass(frozen=True)
class Registers:
    """Where a Modbus instrument keeps its reading."""

    address: int
    function: int  # 3 reads holding registers, and 4 input registers
    register: int  # the first, counted from 0
    scale: Decimal  # what one count is, in the instrument's unit
    type: Literal["int32", "uint32", "int16", "uint16"] = "int32"
    low_word_first: bool = False


@dataclass(frozen=True)
class Connection:
    __pydantic_config__ = VERBATIM

    port: str = ""  # COM3, /dev/ttyUSB0, usb:VID:PID[:SERIAL] or a pyserial URL
    protocol: str = ""
    unit: Unit | None = None
    id: str = ""  # the instrument's own number, for the certificate
    channel: int | None = None
    measures: tuple[str, ...] = ()  # none: whatever no other instrument measures
    decimals: int | None = None  # a reading with any other count is refused
    mode: Mode = "current"
    padded: bool = True  # its numbers keep one width; if not, they are held to one count of decimals
    master: Master | None = None
    baudrate: int | None = None
    format: LineFormat | None = None
    request: str | None = None  # in place of the protocol's; empty: never polled
    push: bool = True  # readings sent unasked are taken
    timeout: float | None = None  # seconds to wait for one reading
    poll_interval: float = 0  # seconds, at least, between two polls
    debounce: float = 0.3  # seconds of quiet before a frame that counts as a press of the button
    simulated: bool = False
    settle: float = 0.5  # seconds of quiet after connecting; what comes sooner was saved up in a converter
    modbus: Registers | None = None

    @property
    def identity(self) -> str:
        return self.id or self.port or self.protocol

    @property
    def zero(self) -> Decimal:
        """The length at which the instrument shows 0."""
        return self.master.size if self.master and self.master.comparator else Decimal(0)

    def __str__(self) -> str:
        port = self.port if self.channel is None else f"{self.port} #{self.channel}"
        return ", ".join(part for part in (self.protocol, port, self.unit) if part)
