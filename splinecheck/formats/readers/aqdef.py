"""Q-DAS ASCII transfer format (AQDEF): a .dfq file, or a .dfd followed by its .dfx."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal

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
_FORM_ERRORS = {str(code) for code in (100, 101, 102, 103, 106, 107, 108, 110, 111, 112, 113)}  # K2009


def recognises(content: FileContent) -> bool:
    starts_with_key = re.match(r"\s*K[0-9]{4}(?:/[0-9]+)*(?:[ \t]|$)", content.head, re.MULTILINE | re.IGNORECASE)
    return bool(starts_with_key) or content.name.lower().endswith(".dfx")


def read(content: FileContent, hints: Hints) -> Results:
    description = content.companion_text(".dfd")
    if not description:
        if content.name.lower().endswith(".dfx") and not re.search(r"(?m)^K2", content.head):
            raise FileUnfinished("file.aqdef_no_description")
        return _read(content.text, hints)

    def own_row(row: int) -> int:
        """Count the rows of a .dfx from its own start, and those of its .dfd from that file's."""
        return row - lines if row > lines else row

    results, lines = _read(f"{description}\n{content.text}", hints), description.count("\n") + 1
    return replace(
        results,
        values=[replace(value, row=own_row(value.row)) for value in results.values],
        problems=[(own_row(row), cause) for row, cause in results.problems],
    )


def _read(text: str, hints: Hints) -> Results:
    file = _File()
    for row, line in enumerate(text.split("\n"), 1):
        try:
            file.add(row, line)
        except SplinecheckError as error:
            file.problems.append((row, error.message))
    values = file.measured(hints.serial.upper() if re.fullmatch(r"(?i)K[0-9]{4}", hints.serial) else "K0014")
    if file.declared > len(file.characteristics):
        file.problems.append(
            (1, Message.of("file.aqdef_count", declared=file.declared, found=len(file.characteristics)))
        )
    return Results("aqdef", values, problems=file.problems)


@dataclass
class _Value:
    row: int
    keys: Keys
    slot: int  # its place among the values of its characteristic, which ties it to those of the others


@dataclass
class _Characteristic:
    row: int
    part: int
    keys: Keys = field(default_factory=dict)
    values: list[_Value] = field(default_factory=list)


class _File:
    def __init__(self) -> None:
        self.declared = 0
        self.characteristics: dict[int, _Characteristic] = {}
        self.problems: list[RowProblem] = []
        self._parts: dict[int, Keys] = defaultdict(dict)
        self._part = 1
        self._common: Keys = {}
        self._latest: list[_Value] = []  # what `/0` adds to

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
            if key == "K0001":
                raise SplinecheckError("file.aqdef_undescribed", index=index)
            every = (size.values[nth - 1] for size in self.characteristics.values() if len(size.values) >= nth)
            for value in every if nth else self._latest:
                value.keys[key] = text
            return
        values = self._characteristic(index).values
        opens = key == "K0001" or (
            key in _COUNT_FIELDS and key not in _FIELDS and (not values or key in values[-1].keys)
        )
        if nth > len(values) + 1:
            raise SplinecheckError("file.aqdef_sequence", index=index, nth=nth)
        if nth == len(values) + 1 or (opens and not nth):
            values.append(_Value(row, {}, values[-1].slot + 1 if values else 0))
            if self._latest and self._latest[-1].slot != values[-1].slot:
                self._latest = []
            self._latest.append(values[-1])
        if values:
            if key == "K0001" and key in values[nth - 1].keys:
                raise SplinecheckError("file.aqdef_sequence", index=index, nth=nth)
            values[nth - 1].keys[key] = text

    def _add_positional(self, row: int, line: str) -> None:
        blocks = line.rstrip(BETWEEN_CHARACTERISTICS + " ").split(BETWEEN_CHARACTERISTICS)
        indices = sorted(self.characteristics)
        own = [index for index in indices if self.characteristics[index].part == self._part]
        # A line belongs to the part just described, unless it is long enough to span them all.
        indices = own if len(blocks) <= len(own) else indices
        if len(blocks) > len(indices):
            raise SplinecheckError("file.aqdef_undescribed", index=len(indices) + 1)
        described = [self.characteristics[index] for index in indices]
        slot = max((size.values[-1].slot + 1 for size in described if size.values), default=0)
        self._latest = []
        for characteristic, block in zip(described, blocks, strict=False):
            counted = (self._common | characteristic.keys).get("K2004") in _COUNTED
            self._latest.append(_Value(row, _fields(block, counted), slot))
            characteristic.values.append(self._latest[-1])

    def measured(self, serial_key: str) -> list[Measured]:
        found: list[Measured] = []
        for part in dict.fromkeys(described.part for described in self.characteristics.values()):
            own = {index: size for index, size in sorted(self.characteristics.items()) if size.part == part}
            about = {index: self._described(index, described) for index, described in own.items()}
            pieces = list(_inspections(own, self._parts[part], serial_key))
            check_count(len(found) + len(pieces) * len(own))
            for run, (serial, values) in enumerate(pieces, 1):
                common = _about_part(self._parts[part]) | {"serial": serial, "run": f"{part}.{run}"}
                row = min(value.row for taken in values.values() for value in taken)
                for index in own:
                    for value in values.get(index) or [_Value(row, {}, 0)]:
                        try:
                            found += _measured(value, own[index].keys, common | about[index])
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
        about["kind"] = "form" if keys.get("K2009") in _FORM_ERRORS and _starts_at_zero(keys) else ""
        try:
            return about | _limits(keys)
        except SplinecheckError as error:
            self.problems.append((characteristic.row, error.message))
            return about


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
    return keys.get(serial_key, "").removeprefix("#" if serial_key == "K0006" else ""), note if note.startswith(
        RECORD_NOTE
    ) else ""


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


def _measured(value: _Value, described: Keys, about: Keys) -> list[Measured]:
    keys = value.keys
    attribute = keys.get("K0002", "").lstrip("0")
    if attribute == _PADDING:
        return []
    time = time_stamp(keys.get("K0004", ""), day_first=False)  # with slashes, the format puts the month first
    about = about | {"lot": keys.get("K0006", "").removeprefix("#"), "time": time}
    text = "" if attribute == _EMPTY else keys.get("K0001") or keys.get("K0021", "")
    amount = number_in(text) if text else None
    if "K0021" in keys and not keys.get("K0001"):
        about |= {"unit": "", "nominal": "", "min": "", "max": about.get("max") or "0"}
    must = described.get("K2900", "").removeprefix(GAUGE_NOTE)
    if amount is not None and must in _OPPOSITES:
        outcome = must if amount == 0 else _OPPOSITES[must]
        return [Measured(value.row, value=outcome, **about | {"unit": "", "max": ""})]
    return [Measured(value.row, value=as_text(amount), flag=attribute if text else "", **about)]
