"""Which rows of a file belong to which part."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import lru_cache

from splinecheck.errors import SplinecheckError
from splinecheck.formats.hints import matches
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Measured, Results
from splinecheck.parsing.lots import DAY, lot_of_day
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.workflows.files.request import FileTerms, serial_in

IDENTITY = ("designation", "part_number", "lot")  # with the serial number, these tell a table's parts apart
ROUNDED_SERIAL = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+")  # what a spreadsheet makes of a long one
_LONGEST_STEM = 100
_plain_text = lru_cache(1024)(plain_text)  # lots and names repeat from row to row


@dataclass(frozen=True)
class Labels:
    """What a file says of a part as a whole. All but the serial number are empty where it is silent."""

    serial: str
    part_number: str = ""
    lot: str = ""
    operator: str = ""
    time: str = ""  # of its last measurement


def with_serials(results: Results, loaded: LoadedFile, request: FileTerms) -> Results:
    """Take serial numbers from where the plan or the user says that they are. Otherwise they stay as they are."""
    mapping, values = request.mapping, results.values
    if mapping.serial and not results.is_table:
        values = _with_serials_from(mapping.serial, values)
    if mapping.serial and not any(row.serial for row in values):
        raise SplinecheckError("file.no_such_serial", name=mapping.serial)
    given = request.serial or (mapping.serial_in_name and serial_in(loaded.source.path.name, mapping.serial_in_name))
    if given and values:
        if len({(row.serial, row.run) for row in values}) > 1:
            raise SplinecheckError("file.one_serial", serial=given)
        if request.serial and results.is_table and values[0].serial not in ("", given):
            raise SplinecheckError("file.other_serial", given=given, own=values[0].serial)
        values = [replace(row, serial=given) for row in values]
    return replace(results, values=values)


def with_every_part_named(results: Results, loaded: LoadedFile) -> Results:
    """Name a part with no serial number after its file, and after the file's hash, since a CMM reuses names."""
    values = results.values
    if results.has_serial_column:
        for row in values:
            if not row.serial or ROUNDED_SERIAL.fullmatch(row.serial):
                results.problems.append((row.row, Message("file.rounded_serial" if row.serial else "file.no_serial")))
        return results
    if all(row.serial for row in values):
        return results
    if results.is_table and _repeats_a_characteristic([row for row in values if not row.serial]):
        raise SplinecheckError("file.no_serial_column")
    name = f"{loaded.source.path.stem[:_LONGEST_STEM]}~{loaded.sha256()[:6]}"
    runs = dict.fromkeys(row.run for row in values)
    names = {run: f"{name}#{number}" if len(runs) > 1 else name for number, run in enumerate(runs, 1)}
    return replace(
        results,
        values=[row if row.serial else replace(row, serial=names[row.run]) for row in values],
        notices=(*results.notices, Message.of("file.named_after", name=name)),
    )


def split_parts(results: Results) -> list[list[Measured]]:
    """Return the rows of each part, wherever they stand. Parts come in the order of the file."""
    values, roles = results.values, IDENTITY if results.is_table else ()
    for role in roles:
        values = _spread(role, values)
    parts: dict[tuple[str, ...], list[Measured]] = defaultdict(list)
    for row in values:
        parts[row.serial, row.run, *(getattr(row, role) for role in roles)].append(row)
    if any(row.position for row in values):
        return [_by_position(rows, results) for rows in parts.values()]
    return list(parts.values())


def labels_of(rows: list[Measured], request: FileTerms) -> Labels:
    time = time_label(max(row.time for row in rows))
    lot = rows[0].lot or request.lot
    if DAY in lot:
        lot = lot_of_day(lot, date.fromisoformat(time[:10]) if time else datetime.now().astimezone().date())
    return Labels(
        serial=_plain_text(rows[0].serial, "term.serial"),
        part_number=_plain_text(rows[0].part_number, "term.part_number"),
        lot=_plain_text(lot, "term.lot"),
        operator=max(_plain_text(row.operator, "term.operator") for row in rows),  # any name rather than none
        time=time,
    )


def time_label(iso_time: str) -> str:
    """Write a time for people, and a date without its midnight."""
    return iso_time.replace("T", " ").removesuffix(" 00:00:00")


def _repeats_a_characteristic(values: list[Measured]) -> bool:
    """Tell whether two rows have readings that nothing but a serial number could tell apart."""
    first_rows: dict[tuple[str, ...], int] = {}
    for row in (row for row in values if row.value):
        key = row.run, row.characteristic, row.number, row.position, row.min, row.max
        if first_rows.setdefault(key, row.row) != row.row:
            return True
    return False


def _with_serials_from(name: str, values: list[Measured]) -> list[Measured]:
    """A CMM's program may report the serial number as if it were a measured value."""
    holders = {row for row in values if row.value and matches(name, row.characteristic)}
    if not holders:
        return values
    of_run = {row.run: re.sub(r"\.0*$", "", row.value) for row in values if row in holders}
    return [replace(row, serial=of_run.get(row.run, "")) for row in values if row not in holders]


def _spread(role: str, values: list[Measured]) -> list[Measured]:
    """What is written once for a serial number holds for all its rows."""
    stated: dict[str, str] = {}
    for row in values:
        text = getattr(row, role)
        if text and stated.setdefault(row.serial, text) != text:
            stated[row.serial] = ""
    return [
        replace(row, **{role: stated[row.serial]})  # type: ignore[arg-type]
        if stated.get(row.serial) and not getattr(row, role)
        else row
        for row in values
    ]


def _by_position(rows: list[Measured], results: Results) -> list[Measured]:
    """Sort each characteristic's rows by position. One position twice is an error, which a table finds itself."""
    order: dict[str, int] = {}
    seen = set()
    for row in rows:
        order.setdefault(row.characteristic, len(order))
        if row.position and not results.is_table and (row.characteristic, row.position) in seen:
            results.problems.append((row.row, Message("file.repeated_position")))
        seen.add((row.characteristic, row.position))

    def place(row: Measured) -> tuple[int, int]:
        return order[row.characteristic], int(row.position) if row.position.isdecimal() and len(row.position) < 9 else 0

    return sorted(rows, key=place)
