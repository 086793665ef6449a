"""Q-DAS ASCII transfer format (AQDEF): a .dfq file, or a .dfd followed by its .dfx or .dfb."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.results import Measured, Results, as_text, check_count
from splinecheck.parsing.dates import time_stamp
from splinecheck.parsing.numbers import number_in
from splinecheck.parsing.units import quantity, unit_named
from splinecheck.texts import Message

BETWEEN_CHARACTERISTICS, BETWEEN_FIELDS = "\x0f", "\x14"
RECORD_NOTE = "splinecheck record "  # in K0009: values with different notes of this kind are different inspections
DESIGNATION_NOTE = "splinecheck designation "  # in K1900
GAUGE_NOTE = "splinecheck gauge "  # in K2900, before what the gauge must do: a defect is the opposite

Keys = dict[str, str]

_KEY_LINE = re.compile(r"\s*(K[0-9]{4,5})(?:/([0-9]{1,9}))?(?:/([0-9]{1,9}))?(?:/[0-9]+)*(?:[ \t](.*))?", re.I)
_FIELDS = ("K0001", "K0002", "K0004", "K0005", "K0006", "K0007", "K0008", "K0010", "K0011", "K0012")
_COUNT_FIELDS = ("K0020", "K0021", "", *_FIELDS[1:])
_COUNTED = ("1", "5", "6")  # K2004
_NO_LIMIT, _NATURAL_BOUNDARY = "0", "2"  # K2120, K2121
_OPPOSITES = {"enters": "stops", "stops": "enters", "yes": "no", "no": "yes"}
_EMPTY, _PADDING = "255", "256"  # K0002
_VALUE_FILES = (".dfx", ".dfb")
_READINGS = ("K0001", "K0020", "K0021")
_SERIAL = "K0014"
_KINDS = {"120": "coordinate", "121": "coordinate", "122": "coordinate", "203": "angle"}  # K2009
_time_stamp = lru_cache(256)(time_stamp)  # the values of a piece share their time
_FORM_ERRORS = {str(code) for code in (100, 101, 102, 103, 106, 107, 108, 110, 111, 112, 113)}  # K2009


def recognises(content: FileContent) -> bool:
    starts_with_key = re.match(r"\s*K[0-9]{4}(?:/[0-9]+)*(?:[ \t]|$)", content.head, re.MULTILINE | re.IGNORECASE)
    return bool(starts_with_key) or content.name.lower().endswith(_VALUE_FILES)


def read(content: FileContent, hints: Hints) -> Results:
    description = content.companion_text(".dfd")
    if not description:
        if content.name.lower().endswith(_VALUE_FILES) and not re.search(r"(?m)^K2", content.head):
            raise FileUnfinished("file.aqdef_no_description")
        return _read(content.text, hints)

    return _read(content.text, hints, description)


def _read(text: str, hints: Hints, description: str = "") -> Results:
    """The rows of a file of values count from its own start, and those of its description from that file's."""
    file = _File()
    for row, line in chain(enumerate(description.split("\n"), 1), enumerate(text.split("\n"), 1)):
        try:
            file.add(row, line)
        except SplinecheckError as error:
            file.problems.append((row, error.message))
    values = file.measured(hints.serial.upper() if re.fullmatch(r"(?i)K[0-9]{4}", hints.serial) else _SERIAL)
    if file.declared > len(file.characteristics):
        file.problems.append(
            (1, Message.of("file.aqdef_count", declared=file.declared, found=len(file.characteristics)))
        )
    return Results("aqdef", values, problems=file.problems)


@dataclass(slots=True)
class _Value:
    row: int
    keys: Keys
    slot: int  # its place among the values of its characteristic, which ties it to those of the others
    is_placed: bool = False  # its line or its number gives that place, and not only a count

    @property
    def has_reading(self) -> bool:
        return not self.keys.keys().isdisjoint(_READINGS)


@dataclass
class _Characteristic:
    row: int
    part: int
    keys: Keys = field(default_factory=dict)
    values: list[_Value] = field(default_factory=list)
    leading: set[str] = field(default_factory=set)  # the keys that its writer puts before each value


class _File:
    def __init__(self) -> None:
        self.declared = 0
        self.characteristics: dict[int, _Characteristic] = {}
        self.problems: list[RowProblem] = []
        self._parts: dict[int, Keys] = defaultdict(dict)
        self._part = 1
        self._common: Keys = {}
        self._latest: dict[int, _Value] = {}  # what `/0` adds to, by characteristic
        self._is_closed = False  # a `/0` line has followed them, so the next value is another piece's
        self._passed: _Value | None = None  # a nameless one since the last `/0` line, which the next will not reach
        self._ahead: Keys = {}  # the `/0` keys that this writer puts before their values
        self._awaiting = 0  # the row of such a serial number, until a value follows
        self._first_line_part = 0  # the part that was being described when values first came with no key

    def add(self, row: int, line: str) -> None:
        match = _KEY_LINE.fullmatch(line)
        if not match:
            if line.strip():
                self._add_positional(row, line)
            return
        key, index, text = match[1].upper(), int(match[2] or 1), (match[4] or "").strip()
        if key == "K0100":
            if self.characteristics and self.declared:
                raise SplinecheckError("file.aqdef_joined")
            self.declared = int(number_in(text or "0"))
        elif key.startswith("K1"):
            self._part = index or self._part
            self._parts[self._part][key] = text
        elif key.startswith("K2") and not index:
            self._common[key] = text
        elif key.startswith(("K2", "K00")):
            for number, piece in enumerate(text.split(BETWEEN_CHARACTERISTICS), index):
                if key.startswith("K2"):
                    self.characteristics.setdefault(number, _Characteristic(row, self._part)).keys[key] = piece.strip()
                else:
                    self._add_keyed(row, key, number, int(match[3] or 0), piece.strip())

    def _characteristic(self, index: int) -> _Characteristic:
        if index not in self.characteristics:
            raise SplinecheckError("file.aqdef_undescribed", index=index)
        return self.characteristics[index]

    def _add_keyed(self, row: int, key: str, index: int, nth: int, text: str) -> None:
        if not index:
            self._add_to_all(row, key, nth, text)
            return
        size = self._characteristic(index)
        values = size.values
        if nth > len(values) + 1:
            raise SplinecheckError("file.aqdef_sequence", index=index, nth=nth)
        if not nth and key not in _READINGS and (not values or (size.leading and not values[0].has_reading)):
            size.leading.add(key)
        if nth == len(values) + 1 or (not nth and _opens(key, size)):
            self._open(index, _Value(row, {}, values[-1].slot + 1 if values else 0, is_placed=bool(nth)))
        keys = values[nth - 1].keys
        if key == "K0001" and key in keys:
            raise SplinecheckError("file.aqdef_sequence", index=index, nth=nth)
        if key == _SERIAL and keys.get(key, text) not in (text, "") and key not in self._ahead and not self._is_closed:
            raise SplinecheckError("file.aqdef_whose")
        keys[key] = text

    def _add_to_all(self, row: int, key: str, nth: int, text: str) -> None:
        if key == "K0001":
            raise SplinecheckError("file.aqdef_undescribed", index=0)
        if nth:
            for size in self.characteristics.values():
                if len(size.values) >= nth:
                    size.values[nth - 1].keys[key] = text
        elif not self._latest or key in self._ahead:
            self._ahead[key] = text
            self._awaiting = row if key == _SERIAL and text else self._awaiting
        else:
            passed, self._passed, self._is_closed = self._passed, None, True
            slot = max(value.slot for value in self._latest.values())
            for value in self._latest.values():
                if key == _SERIAL and (passed or value.keys.get(key, text) not in (text, "")):
                    raise SplinecheckError("file.aqdef_whose")
                value.keys[key], value.slot = text, slot

    def _open(self, index: int, value: _Value) -> None:
        if self._is_closed or index in self._latest:
            earlier = self._latest.get(index)
            if earlier and not (self._is_closed or earlier.is_placed or _SERIAL in earlier.keys):
                self._passed = earlier
            self._latest, self._is_closed = {}, False
        if self._ahead:
            value.keys, self._awaiting = self._ahead | value.keys, 0
        self._latest[index] = value
        self.characteristics[index].values.append(value)

    def _add_positional(self, row: int, line: str) -> None:
        """Values with no key start at characteristic 1, whatever part was described last."""
        blocks = line.rstrip(BETWEEN_CHARACTERISTICS + " ").split(BETWEEN_CHARACTERISTICS)
        described = sorted(self.characteristics.items())
        if len(blocks) > len(described):
            raise SplinecheckError("file.aqdef_undescribed", index=len(described) + 1)
        self._first_line_part = self._first_line_part or self._part
        filled = {size.part for (_, size), block in zip(described, blocks, strict=False) if block.strip()}
        if self._part != self._first_line_part and self._part not in filled:  # its writer may have meant that part
            raise SplinecheckError("file.aqdef_whose")
        slot = max((size.values[-1].slot + 1 for _, size in described if size.values), default=0)
        self._latest, self._is_closed = {}, False
        for (index, size), block in zip(described, blocks, strict=False):
            if size.part in filled or not filled:
                counted = size.keys.get("K2004", self._common.get("K2004")) in _COUNTED
                self._open(index, _Value(row, _fields(block, counted), slot, is_placed=True))

    def measured(self, serial_key: str) -> list[Measured]:
        found: list[Measured] = []
        if self._awaiting and self._latest:
            self.problems.append((self._awaiting, Message("file.aqdef_whose")))
        parts: dict[int, dict[int, _Characteristic]] = defaultdict(dict)
        for index, size in sorted(self.characteristics.items()):
            parts[size.part][index] = size
        # A line spans every product of the file, and is padded under those that its piece is not.
        sizes = self.characteristics.values() if len(parts) > 1 else ()
        measured = {value.keys.get(serial_key) for size in sizes for value in size.values if not _is_padding(value)}
        for part, own in parts.items():
            about = {index: _about_part(self._parts[part]) | self._described(index, own[index]) for index in own}
            self.problems += [(row, Message("file.aqdef_whose")) for row in _untied(own, serial_key)]
            pieces = list(_inspections(own, self._parts[part], serial_key))
            check_count(len(found) + len(pieces) * len(own))
            for run, (serial, values) in enumerate(pieces, 1):
                every = [value for taken in values.values() for value in taken]
                if all(map(_is_padding, every)) and (not serial or serial in measured):
                    continue
                row, labels = min(value.row for value in every), {"serial": serial, "run": f"{part}.{run}"}
                for index, size in own.items():
                    for value in _without_padding(values.get(index) or [_Value(row, {}, 0)]):
                        try:
                            found.append(_measured(value, size.keys, about[index] | labels))
                        except SplinecheckError as error:
                            self.problems.append((value.row, error.message))
        return found

    def _described(self, index: int, characteristic: _Characteristic) -> Keys:
        keys = self._common | characteristic.keys
        about = {
            "characteristic": keys.get("K2002") or keys.get("K2001") or f"#{index}",
            "number": keys.get("K2001", ""),
        }
        about |= {"unit": unit_named(keys.get("K2142", "")), "gauge": keys.get("K2401", "")}
        code = keys.get("K2009", "")
        about["kind"] = "form" if code in _FORM_ERRORS and _starts_at_zero(keys) else _KINDS.get(code, "")
        try:
            about |= _limits(keys)
            is_counted = any("K0021" in value.keys for value in characteristic.values)
            if (is_counted or keys.get("K2004") == "1") and not (about["min"] or about["max"]):
                about |= {"max": "0"} if is_counted else {"kind": "required"}  # a check is owed, with no limit stated
            return about
        except SplinecheckError as error:
            self.problems.append((characteristic.row, error.message))
            return about


def _opens(key: str, size: _Characteristic) -> bool:
    """Tell whether a keyed line starts a new value, or adds to the last."""
    if not size.values:
        return True
    last = size.values[-1]
    if key in size.leading:
        return last.has_reading or key in last.keys
    if key == "K0001":
        return last.has_reading or not size.leading
    return key in _READINGS and key in last.keys


def _untied(characteristics: dict[int, _Characteristic], serial_key: str) -> Iterator[int]:
    """Give the row of a value, in each characteristic, whose part the file leaves open."""
    starts: dict[int, int] = {}
    serials: dict[int, set[str]] = defaultdict(set)
    for size in characteristics.values():
        for value in size.values:
            if value.keys.get(serial_key):
                starts.setdefault(value.slot, value.row)
                serials[value.slot].add(value.keys[serial_key])
    most = max(len(size.values) for size in characteristics.values())
    for size in characteristics.values():
        if serial_key in size.leading and not size.values[-1].has_reading:
            yield size.values[-1].row
        for value in size.values:
            if value.slot in starts and not value.keys.get(serial_key):
                # After a gap that is not marked, a count would give each value to the part before its own.
                is_late = len(size.values) < most and value.row > starts.get(value.slot + 1, value.row)
                if (is_late and not value.is_placed) or len(serials[value.slot]) > 1:
                    yield value.row
                    break


def _is_padding(value: _Value) -> bool:
    return value.keys.get("K0002", "").lstrip("0") == _PADDING


def _without_padding(values: list[_Value]) -> list[_Value]:
    """Other writers also mark a failed measurement so, which leaves a gap. Our own exports only pad."""
    kept = [value for value in values if not _is_padding(value)]
    return kept if kept or values[0].keys.get("K0009", "").startswith(RECORD_NOTE) else values[:1]


def _fields(block: str, counted: bool) -> Keys:
    cells = [cell.strip() for cell in block.rstrip(BETWEEN_FIELDS).split(BETWEEN_FIELDS)]
    # Some writers call a characteristic counted and still use the layout of a measured one.
    counted = counted and len(cells) > 1 and cells[0].isdigit() and cells[1].isdigit() and int(cells[0]) % 1000 == 0
    keys = dict(zip(_COUNT_FIELDS if counted else _FIELDS, cells, strict=False))
    # The next value stands where the events should be, with its attribute and its time after it.
    if ":" in keys.get("K0007", "") and re.fullmatch(r"-?[0-9]*[.,][0-9]+(?:E.*)?", keys["K0005"]):
        raise SplinecheckError("file.aqdef_separators")
    return keys


def _inspections(
    characteristics: dict[int, _Characteristic], part: Keys, serial_key: str
) -> Iterator[tuple[str, dict[int, list[_Value]]]]:
    """Give the values of each piece, by characteristic. Successive values with one serial number are its positions."""
    named: dict[int, tuple[str, str]] = {}
    for characteristic in characteristics.values():
        for value in characteristic.values:
            if (identity := _identity(part | value.keys, serial_key))[0]:
                named.setdefault(value.slot, identity)
    pieces: dict[tuple[str, str, int], dict[int, list[_Value]]] = defaultdict(lambda: defaultdict(list))
    for index, characteristic in characteristics.items():
        visits: Counter[tuple[str, str]] = Counter()
        previous = None
        for value in characteristic.values:
            identity = _identity(value.keys, serial_key)
            identity = identity if identity[0] else named.get(value.slot, identity)
            visits[identity] += identity != previous
            previous = identity
            pieces[*identity, visits[identity] if identity[0] else value.slot][index].append(value)
    in_order = sorted(pieces.items(), key=lambda piece: min(taken[0].slot for taken in piece[1].values()))
    return ((serial, values) for (serial, *_), values in in_order)


def _identity(keys: Keys, serial_key: str) -> tuple[str, str]:
    note = keys.get("K0009", "")
    serial = keys.get(serial_key, "").removeprefix("#" if serial_key == "K0006" else "")
    return serial, note if note.startswith(RECORD_NOTE) else ""


def _about_part(keys: Keys) -> Keys:
    note = keys.get("K1900", "")
    designation = note.removeprefix(DESIGNATION_NOTE) if note.startswith(DESIGNATION_NOTE) else ""
    return {"part_number": keys.get("K1001", ""), "operator": keys.get("K1222", ""), "designation": designation}


def _starts_at_zero(keys: Keys) -> bool:
    lower = quantity(keys.get("K2110") or keys.get("K2112") or "0")
    return lower is not None and lower[0] == 0


def _limits(keys: Keys) -> Keys:
    nominal = number_in(keys["K2101"]) if keys.get("K2101") else None

    def limit(absolute: str, offset: str, kind: str) -> Decimal | None:
        if keys.get(kind) in (_NO_LIMIT, _NATURAL_BOUNDARY):
            return None
        if keys.get(absolute):
            return number_in(keys[absolute])
        return nominal + number_in(keys[offset]) if keys.get(offset) and nominal is not None else None

    low, high = limit("K2110", "K2112", "K2120"), limit("K2111", "K2113", "K2121")
    limits = {"nominal": as_text(nominal), "min": as_text(low), "max": as_text(high)}
    adrift = (
        nominal is None
        and low is None
        and high is None
        and any(keys.get(key, "").strip("0.,+-") for key in ("K2112", "K2113"))
    )
    return limits | {"kind": "required"} if adrift else limits  # deviations from a nominal that isn't given


def _measured(value: _Value, described: Keys, about: Keys) -> Measured:
    keys = value.keys
    attribute = keys.get("K0002", "").lstrip("0")
    time = _time_stamp(keys.get("K0004", ""), day_first=False)  # with slashes, the format puts the month first
    about = about | {"lot": keys.get("K0006", "").removeprefix("#"), "time": time}
    text = "" if attribute in (_EMPTY, _PADDING) else keys.get("K0001") or keys.get("K0021", "")
    amount = number_in(text) if text else None
    if "K0021" in keys and not keys.get("K0001"):
        about |= {"unit": "", "nominal": "", "min": "", "max": about.get("max") or "0"}
    must = described.get("K2900", "").removeprefix(GAUGE_NOTE)
    if amount is not None and must in _OPPOSITES:
        outcome = must if amount == 0 else _OPPOSITES[must]
        return Measured(value.row, value=outcome, **about | {"unit": "", "max": ""})
    return Measured(value.row, value=as_text(amount), flag=attribute if text else "", **about)
