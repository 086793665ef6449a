"""Which records are of one part, and which may be."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

from splinecheck.inspection.record import Findings, Part
from splinecheck.inspection.specification import BY_FILE
from splinecheck.parsing.lookalikes import identity_key

_LEADING_ZEROS = re.compile(r"0(?<![0-9]0)0*(?=[0-9])")
_PLAIN = re.compile(r"[!-~\n]*")  # `identity_key` changes nothing in these but the case

lot_key = lru_cache(1024)(identity_key)


def serial_key(serial: str) -> str:
    """Return what a serial number shares with all its namesakes. Ledgers store it, so a change needs a migration."""
    if serial.isascii() and serial.isdecimal():  # most are, and an audit asks for every record's
        return serial.lstrip("0") or "0"
    return _LEADING_ZEROS.sub("", identity_key(serial))


def serial_keys(serials: Sequence[str]) -> list[str]:
    """Return each `serial_key`, sooner than one by one."""
    lines = "\n".join(serials)
    if _PLAIN.fullmatch(lines) and lines.count("\n") == len(serials) - 1:
        return _LEADING_ZEROS.sub("", lines.upper()).split("\n")
    return list(map(serial_key, serials))


class PartIdentity(NamedTuple):
    """Case, spaces and look-alike letters make no difference to any of these."""

    serial: str
    lot: str
    part_number: str
    designation: str
    simulated: bool

    @classmethod
    def of(cls, part: Part, designation: str, *, simulated: bool = False) -> Self:
        return cls(identity_key(part.serial), lot_key(part.lot), identity_key(part.number), designation, simulated)

    @classmethod
    def in_record(cls, record: Findings) -> Self:
        return cls.of(record.part, record.specification.designation, simulated=record.circumstances.simulated)

    @property
    def part(self) -> Self:
        """This is equal for all the records of one part. Its product is the part number, else the designation."""
        return self._replace(designation="") if self.part_number else self

    def may_be(self, other: Self) -> bool:
        """Tell whether the two are one part, or namesakes that may be."""
        if self.simulated != other.simulated or serial_key(self.serial) != serial_key(other.serial):
            return False
        if self.lot and other.lot and self.lot != other.lot:
            return False
        if self.part_number and other.part_number:
            return self.part_number == other.part_number
        is_in_one_lot = bool(self.lot and other.lot)
        return self.designation == other.designation or (is_in_one_lot and (self._is_nameless or other._is_nameless))

    @property
    def _is_nameless(self) -> bool:
        return not self.part_number and self.designation.startswith(BY_FILE)
