"""A gauge's readings from a file: a table, or a measuring machine's report."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.headings import spellings
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import gather
from splinecheck.formats.results import Measured
from splinecheck.gauges.item import Item
from splinecheck.gauges.specification import gauge_specification
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.units import MILLIMETRES_IN, quantity, unit_named
from splinecheck.texts import Message
from splinecheck.workflows.routine import TypedEntry

_MOST_NAMES = 10


@dataclass(frozen=True)
class FileReadings:
    entries: tuple[TypedEntry, ...]
    source: SourceFile
    remarks: tuple[Message, ...]


def readings_in(path: str | os.PathLike[str], item: Item, encoding: str | None = None) -> FileReadings:
    """Where the file gives serial numbers, only the rows with this gauge's number are taken."""
    specification, loaded = gauge_specification(item), gather([path])[0].open()
    results = loaded.read(Hints(encoding, names=tuple(specification.items)))
    entries, unused, problems = [], [], list(results.problems)
    # In a table, an empty cell may be a reading that was lost.
    rows = results.values if results.is_table else results.measured()
    has_serials, seen = any(row.serial for row in rows), set()
    with blame(file=os.fspath(path)):
        for row in _own(rows, item) if has_serials else rows:
            name = _name(specification, row.characteristic)
            if not name:
                unused.append(row.characteristic)
                continue
            try:
                if has_serials and not row.serial:
                    raise SplinecheckError("file.no_serial")
                if row.position and (name, row.position) in seen:
                    raise SplinecheckError("file.repeated_position")
                seen.add((name, row.position))
                entries.append(_entry(specification, name, row))
            except SplinecheckError as error:
                problems.append((row.row, error.message))
        if problems:
            raise BadRows(problems)
        if not entries:
            raise SplinecheckError("calibration.file_no_sizes", names=", ".join(specification.items))
    remarks = (Message.of("calibration.file_unused", names=_listed(unused)),) if any(unused) else ()
    return FileReadings(tuple(entries), SourceFile(Path(path).name, loaded.sha256()), remarks)


def _own(measured: list[Measured], item: Item) -> list[Measured]:
    """Return this gauge's rows, and those with no serial number, which may be its too."""
    own = [row for row in measured if identity_key(row.serial) in (identity_key(item.id), "")]
    if any(row.serial for row in own):
        return own
    raise SplinecheckError("calibration.file_other_gauge", id=item.id, found=_listed([row.serial for row in measured]))


def _name(specification: Specification, typed: str) -> str | None:
    for spelling in spellings(typed):
        with suppress(SplinecheckError):
            return resolve_name(specification, spelling)
    return None


def _entry(specification: Specification, name: str, measured: Measured) -> TypedEntry:
    if measured.flag:
        raise SplinecheckError("calibration.file_flagged", name=name, flag=measured.flag)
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
