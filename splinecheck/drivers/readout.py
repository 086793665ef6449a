"""What a frame can say: a number, or the state of the instrument."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Unit = Literal["mm", "in", "um"]
Mode = Literal["current", "min", "max", "range"]


@dataclass(frozen=True)
class Readout:
    """A number from a whole, well-formed frame. None stands for what the frame does not say."""

    number: Decimal
    channel: int | None = None
    unit: Unit | None = None
    width: int = 0  # a count of characters that one gauge keeps to, and that a dropped one would lower
    mode: Mode | None = None
    label: str = ""  # in a report, what was measured
    source: bytes = b""  # in a report, the result's own line

    def written(self, width: int = 0, fill: str = "0") -> str:
        """Write the number signed and padded, with three decimals or as many more as it has."""
        return f"{self.number:{fill}=+{width}.{max(3, decimals_of(self.number))}f}"


@dataclass(frozen=True)
class DeviceStatus:
    """Whatever is not a number. `code` names it in the catalogue."""

    code: str
    channel: int | None = None
    is_irregular: bool = False  # its frame is not of the documented length, so its channel may be misread


MALFORMED = DeviceStatus("instrument.malformed")
ENDLESS = DeviceStatus("instrument.endless")
IDENTITY = DeviceStatus("instrument.identity")
CANCELLED = "instrument.cancelled"
LOW_BATTERY = "instrument.low_battery"

Decoded = list[Readout | DeviceStatus]


def decimal(written: bytes) -> Decimal:
    """Read a number that a pattern has matched. Spaces may stand between its sign and its digits."""
    return Decimal(written.replace(b" ", b"").decode())


def decimals_of(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)
