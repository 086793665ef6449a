"""Records as a Q-DAS .dfq file: a part for each specification, and a characteristic for each position."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from splinecheck.formats.readers.aqdef import DESIGNATION_NOTE, GAUGE_NOTE, RECORD_NOTE
from splinecheck.formats.writers.contents import items_of, measured_at, missing_values, standing_results
from splinecheck.inspection.record import Record
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification

Slot = tuple[str, int]  # a characteristic's name, and a position
Line = tuple[str, object]
MarkedValue = tuple[Outcome | Decimal | None, int]  # with its attribute

_VALID, _MISSING, _PADDING, _IMPLAUSIBLE = 0, 255, 256, 290  # K0002
_ONE_PIECE = 1000
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_NO_LIMIT, _LIMIT, _NATURAL_BOUNDARY = 0, 1, 2


@dataclass
class _Part:
    specification: Specification
    about: list[Line]
    pieces: list[tuple[list[Line], dict[Slot, MarkedValue]]] = field(default_factory=list)

    def places(self) -> list[Slot]:
        return list(dict.fromkeys(place for _, values in self.pieces for place in values))


def aqdef_bytes(records: Iterable[Record]) -> bytes:
    """Write UTF-8 with a mark. No text is cut to the format's length, since a cut serial number is another part's."""
    parts: dict[object, _Part] = {}
    for record in records:
        specification, part = record.specification, record.part
        about: list[Line] = [("K1001", part.number), ("K1002", part.name or specification.designation)]
        about += [("K1004", part.revision), ("K1900", DESIGNATION_NOTE + specification.designation)]
        piece: list[Line] = [
            ("K0004", f"{measured_at(record):%d.%m.%Y/%H:%M:%S}"),
            ("K0006", part.lot and f"#{part.lot}"),
        ]
        piece += [("K0009", RECORD_NOTE + record.id), ("K0014", part.serial)]
        values: dict[Slot, MarkedValue] = {
            (result.characteristic, position): (result.value, _IMPLAUSIBLE if result.status == "suspect" else _VALID)
            for position, result in standing_results(record)
        }
        values |= dict.fromkeys(missing_values(record), (None, _MISSING))
        if values:
            parts.setdefault((id(specification), *about), _Part(specification, about)).pieces.append((piece, values))
    lines: list[str] = []
    count = 0
    for number, described in enumerate(parts.values(), 1):
        lines += _part_lines(described, number, count + 1)
        count += len(described.places())
    return "\r\n".join([f"K0100 {count}", *lines, ""]).encode("utf-8-sig", "replace")


def _part_lines(part: _Part, number: int, first: int) -> Iterator[str]:
    items, places = items_of(part.specification), dict(enumerate(part.places(), first))
    yield from _keyed(number, part.about)
    for index, (name, position) in places.items():
        yield from _keyed(index, [("K2001", f"{name}.{position}"), ("K2002", name), *_described(items[name])])
    for piece, values in part.pieces:
        # Every value repeats these lines under its own index, which replaces the NUL that no text can hold.
        about = "".join(f"\r\n{key}/\0 {text}" for key, text in _written(piece))
        for index, place in places.items():
            value = _value(items[place[0]], *values.get(place, (None, _PADDING)))
            yield (value + about).replace("\0", str(index))


def _described(item: Characteristic | LimitGauge) -> list[Line]:
    if isinstance(item, LimitGauge):
        return [("K2004", 1), ("K2900", GAUGE_NOTE + item.must)]
    low, high = item.deciding_limits
    lower = (
        (Decimal(0), _NATURAL_BOUNDARY)
        if item.kind == "form" and low is None
        else (low, _NO_LIMIT if low is None else _LIMIT)
    )
    limits: list[Line] = [
        ("K2110", lower[0]),
        ("K2111", high),
        ("K2120", lower[1]),
        ("K2121", _NO_LIMIT if high is None else _LIMIT),
    ]
    return [("K2004", 0), ("K2022", 4), ("K2101", item.nominal), *limits, ("K2142", item.unit)]


def _value(item: Characteristic | LimitGauge, value: Outcome | Decimal | None, attribute: int) -> str:
    """A limit gauge is an attribute check of one piece, with one defect or none."""
    if isinstance(item, LimitGauge):
        defects = int(value not in (None, item.must))
        return f"K0020/\0 {_ONE_PIECE}\r\nK0021/\0 {defects}\r\nK0002/\0 {attribute}"
    text = f"{value:f}" if isinstance(value, Decimal) else value or 0
    return f"K0001/\0 {text}\r\nK0002/\0 {attribute}"


def _keyed(index: int, lines: list[Line]) -> Iterator[str]:
    return (f"{key}/{index} {text}" for key, text in _written(lines))


def _written(lines: list[Line]) -> list[tuple[str, str]]:
    return [
        (key, f"{value:f}" if isinstance(value, Decimal) else _CONTROL.sub(" ", str(value)))
        for key, value in lines
        if value is not None and value != ""
    ]
