"""A gauge's readings from a file: a table, or a measuring machine's report."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.headings import spellings
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import LoadedFile, gather
from splinecheck.formats.results import Measured, Results
from splinecheck.formats.struck import STRUCK_CELL
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.words import fold, holds_failure
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.item import FREE_KINDS, Item
from splinecheck.gauges.specification import proper_designation
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import Specification, within
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.units import MILLIMETRES_IN, quantity, unit_named
from splinecheck.texts import Message
from splinecheck.workflows.lab.file_advice import cures_in_file
from splinecheck.workflows.lab.file_temperature import FileTemperatures, is_temperature, temperatures_in
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.routine import TypedEntry

_MOST_NAMES = 10
_NEAR = Decimal("0.5")  # mm
_OLDEST = timedelta(days=30)  # the certificate bears the day of storing, so older readings would be passed off as new
_NUMBER_IN_TITLE = re.compile(
    r"(?i)\b(?:калибра?|пробк[аи]|скоб[аы]|кольц[оа]|инв\.?|gauge) ?(?:№|no\b\.?)[ :]*([\w./-]*\w)"
)
_DAY_IN_TITLE = re.compile(r"(?i)\b(?:от|dated) ([0-9]{1,2}\.[0-9]{1,2}\.[0-9]{4})")
_NUMBER_HEADING = re.compile(
    r"инв\w*(?: (?:№|номер|n))?(?: калибра)?|(?:(?:№|номер|шифр|код) )?калибра?(?: (?:№|номер))?"
    r"|(?:gau?ge|inventory|asset)(?: (?:no|number|id|№|#))?"
)


@dataclass(frozen=True)
class FileReadings:
    entries: tuple[TypedEntry, ...]
    source: SourceFile
    remarks: tuple[Message, ...]
    temperatures: FileTemperatures
    is_failed: bool = False  # by the file's own word


@cures_in_file()
def readings_in(
    path: str | os.PathLike[str],
    registrar: Registrar,
    history: GaugeHistory,
    specification: Specification,
    encoding: str | None = None,
) -> FileReadings:
    """Take only the rows of this gauge, of its size, and of the last day on which it was measured."""
    loaded, item = gather([path])[0].open(), history.item
    hints = Hints(encoding, names=tuple(specification.items))
    account = loaded.account(hints)
    results, title = _read(loaded, account, hints)
    entries, unused, problems = [], [], list(results.problems)
    # In a table, an empty cell may be a reading that was lost.
    rows = [
        _with_owner(_titled(row, title), item, registrar)
        for row in (results.values if results.is_table else results.measured())
    ]
    has_serials, seen, lines = any(row.serial for row in rows), set(), {row.row for row in rows}
    with blame(file=os.fspath(path)):
        rows, remarks = _latest(_own(rows, item) if has_serials else rows, history, registrar.clock().date())
        heat, of_others = temperatures_in(rows, account), lines - {row.row for row in rows}
        problems = [(row, cause) for row, cause in problems if cause.code != STRUCK_CELL or row not in of_others]
        for row in rows:
            name = _name(specification, row.characteristic)
            try:
                if not name:
                    _check_harmless(row, specification)
                    unused += [] if is_temperature(row) else [row.characteristic]
                    continue
                _check_row(row, item, needs_serial=has_serials)
                if row.position and (name, row.position) in seen:
                    raise SplinecheckError("file.repeated_position")
                seen.add((name, row.position))
                entries.append(_entry(specification, name, row))
            except SplinecheckError as error:
                problems.append((row.row, error.message))
        if not entries and not results.problems and not any(_name(specification, row.characteristic) for row in rows):
            raise SplinecheckError("calibration.file_no_sizes", names=", ".join(specification.items))
        if problems:
            raise BadRows(problems)
    is_failed = any("reject" in (row.verdict, row.part_verdict) for row in rows)
    remarks += [Message.of("calibration.file_unused", names=_listed(unused))] if any(unused) else []
    source = SourceFile(Path(path).name, loaded.sha256())
    return FileReadings(tuple(entries), source, (*remarks, *heat.remarks), heat, is_failed)


def _read(loaded: LoadedFile, account: CellAccount | None, hints: Hints) -> tuple[Results, str]:
    """Return the values, and the text round the table. The gauge's number stands for a serial number."""
    headings = [column.heading for column in account.layout.columns()] if account else []
    numbers = [heading for heading in headings if _NUMBER_HEADING.fullmatch(fold(heading))]
    first = min((min(one.header, default=0) for one in account.layout.regions), default=0) if account else 0
    title = " ".join(cell.text for cell in account.cells() if cell.row < first) if account else ""
    return loaded.read(replace(hints, serial=numbers[0]) if numbers else hints), title


def _titled(row: Measured, title: str) -> Measured:
    """A title may name the gauge and the day in a sentence."""
    number, day = _NUMBER_IN_TITLE.search(title), _DAY_IN_TITLE.search(title)
    serial = row.serial or (number[1] if number else "")
    return replace(row, serial=serial, time=row.time or (parse_day(day[1]).isoformat() if day else ""))


def _with_owner(row: Measured, item: Item, registrar: Registrar) -> Measured:
    """A title block's “gauge” is the one that was measured, unless it is an instrument."""
    spellings = {re.sub(r"[\W_]", "", identity_key(number)) for number in (row.serial, item.id)}
    if row.serial and len(spellings) == 1 and not registrar.register.find(row.serial):
        return replace(row, serial=item.id)  # P-1 for P1
    if row.serial or not row.gauge:
        return row
    known = registrar.register.find(row.gauge)
    is_measured = known and (known.item.id == item.id or known.item.kind not in FREE_KINDS)
    return replace(row, serial=row.gauge) if is_measured else row


def _own(measured: list[Measured], item: Item) -> list[Measured]:
    """Return this gauge's rows, and those with no serial number, which may be its too."""
    own = [row for row in measured if identity_key(row.serial) in map(identity_key, (item.id, item.serial, ""))]
    if any(row.serial for row in own):
        return own
    raise SplinecheckError("calibration.file_other_gauge", id=item.id, found=_listed([row.serial for row in measured]))


def _latest(rows: list[Measured], history: GaugeHistory, today: date) -> tuple[list[Measured], list[Message]]:
    """A row with no date is of the same day as the row above."""
    days, day = [], ""
    for row in rows:
        day = row.time[:10] or day
        days.append(day)
    if not any(days):
        return rows, []
    last = date.fromisoformat(max(days))
    checked = max((check.day for check in history.checks if check.decision != "incomplete"), default=date.min)
    if last < max(checked, today - _OLDEST):
        raise SplinecheckError("calibration.file_old", day=last)
    kept = [row for row, day in zip(rows, days, strict=True) if day == last.isoformat()]
    is_plain = len(kept) == len(rows) and last == today
    return kept, [] if is_plain else [Message.of("calibration.file_day", day=last)]


def _check_row(row: Measured, item: Item, *, needs_serial: bool) -> None:
    if needs_serial and not row.serial:
        raise SplinecheckError("file.no_serial")
    if row.designation and item.kind not in FREE_KINDS:
        with suppress(SplinecheckError):
            if proper_designation(replace(item, designation=row.designation)) == item.designation:
                return
        raise SplinecheckError("calibration.file_other_size", own=row.designation, id=item.id, size=item.designation)


def _check_harmless(row: Measured, specification: Specification) -> None:
    """A result under another name may be one of the gauge's sizes if it is named or sized alike, or has failed."""
    amount = (quantity(row.value) or (None,))[0]
    sizes = [size.min for size in specification.characteristics if size.min and size.kind != "form"]
    is_near = amount is not None and not is_temperature(row) and any(abs(amount - size) <= _NEAR for size in sizes)
    is_alike = any(_name(specification, word) for word in re.findall(r"[^\W_]+", row.characteristic))
    limits = (Decimal(limit) if limit else None for limit in (row.min, row.max))
    has_failed = (
        row.verdict == "reject" or holds_failure(row.value) or (amount is not None and not within(amount, *limits))
    )
    if row.kind not in ("left_out", "filler") and (is_near or is_alike or has_failed):
        names = ", ".join(specification.items)
        raise SplinecheckError("calibration.file_unknown_name", name=row.characteristic, names=names)


def _name(specification: Specification, typed: str) -> str | None:
    for spelling in spellings(typed):
        with suppress(SplinecheckError):
            return resolve_name(specification, spelling)
    return None


def _entry(specification: Specification, name: str, measured: Measured) -> TypedEntry:
    if measured.flag or measured.part_flag:
        raise SplinecheckError("calibration.file_flagged", name=name, flag=measured.flag or measured.part_flag)
    if not measured.value:
        raise SplinecheckError("file.no_value")
    amount, own_unit = quantity(measured.value) or (None, "")
    unit = own_unit or unit_named(measured.unit) or "mm"
    is_length = specification.characteristic(name).unit == "mm"
    if amount is None or (is_length and unit not in MILLIMETRES_IN):
        raise SplinecheckError("input.not_a_reading", name=name, value=f"{measured.value} {measured.unit}".strip())
    return name, amount * MILLIMETRES_IN[unit] if is_length else amount


def _listed(names: list[str]) -> str:
    unique = [name for name in dict.fromkeys(names) if name]
    return ", ".join(unique[:_MOST_NAMES] + ["…"] * (len(unique) > _MOST_NAMES))
