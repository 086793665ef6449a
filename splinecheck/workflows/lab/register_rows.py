"""The rows of a plant's register, as the fields of items and of their last checks."""

import re
from dataclasses import dataclass, field, replace

from splinecheck.errors import SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.formats.struck import Struck, as_problems
from splinecheck.formats.table import Table, fold
from splinecheck.formats.tables.layout import COUNTER, ColumnLayout
from splinecheck.gauges.item import FREE_KINDS, Item
from splinecheck.gauges.kinds import kind_in
from splinecheck.gauges.specification import parts_checked
from splinecheck.parsing.units import quantity
from splinecheck.texts import Message
from splinecheck.workflows.lab.gauge_fields import act_in, described, small_length
from splinecheck.workflows.lab.register_columns import ROLES, SECTION, is_unfit, state_in, unit_in

_BLANKS = ("", "-", "–", "—", "n/a", "б/н", "нет")
_LENGTHS = ("error", "resolution", "repeatability", "size", "uncertainty")
_DATES = ("calibrated", "valid_until")
_NAMING = ("id", "serial", "name")
_TWO_SIDED = ("plug", "snap", "ring")
_NO, _NUMBER_IN_NAME = ("нет", "no", "0"), re.compile(r"(?i)[ ,;(]*(?:(?:зав|инв)\w*\.? ?)?№ ?([\w./-]+)\)?\s*$")
_OF_CHECK = (*_DATES, "certificate")
_SIZE_IN_NAME = re.compile(r"(?:\b(?:Э[вВ]|[dDb] ?-) ?|[Øø⌀∅])?[0-9].*")


@dataclass
class RegisterRow:
    line: int
    fields: dict[str, str]
    checks: dict[str, dict[str, str]] = field(default_factory=dict)  # by the act that their headings name
    unfit: str = ""  # the words that take it out of use, apart from its state and its result
    is_struck: bool = False  # its number or its name is struck out
    is_counted: bool = False  # its number is only its place in the table


def rows_of(table: Table, struck: Struck) -> list[RegisterRow]:
    columns = [(place, column) for place, column in enumerate(table.columns) if column.role in ROLES]
    names = [row.cells[place] for place, column in columns if column.role == "name" for row in table.rows]
    _check_columns([column for _, column in columns], names_have_numbers=any(map(_NUMBER_IN_NAME.search, names)))
    is_numbered = any(column.role in ("id", "serial") for _, column in columns)
    sections = [(row.number, next(filter(None, row.cells))) for role, row in table.labelled if role == SECTION]
    rows = []
    doubtful: Struck = {}
    for line, cells in table.rows:
        marks = struck.get((table.sheet, line), {})
        row = RegisterRow(line, {}, is_struck=any(marks.get(one.index) for _, one in columns if one.role in _NAMING))
        if marks and not row.is_struck:
            doubtful[table.sheet, line] = {one.index: True for _, one in columns if one.index in marks}
        for place, column in columns:
            if column.role in ("fit_mark", "unfit_mark"):
                _put_mark(row, column, cells[place])
            elif cells[place].lower() not in _BLANKS:
                _put(row, column, cells[place], [other.role for _, other in columns].count(column.role))
        if not is_numbered and (number := _NUMBER_IN_NAME.search(row.fields.get("name", ""))):
            row.fields |= {"serial": number[1], "name": row.fields["name"][: number.start()]}
        section = next((text for start, text in reversed(sections) if start < line), "")
        if is_unfit(section) or is_unfit(table.sheet):
            row.unfit = row.unfit or next(filter(is_unfit, (section, table.sheet)))
        elif re.match(r"(?i)цех|участок|отдел|shop", section):
            row.fields.setdefault("place", section)
        rows.append(row)
    if problems := as_problems(doubtful):
        raise BadRows(problems)
    numbers = [row.fields.get("id") for row in rows]
    is_bare = any(column.role == "id" and fold(column.heading) in ("№", "n", "no") for _, column in columns)
    for row in rows if is_bare and numbers == [str(place + 1) for place in range(len(rows))] else ():
        row.is_counted = True
    return rows


def item_of(row: RegisterRow, known: Item) -> tuple[Item, list[Message]]:
    """Return the item as the row describes it. `known` has only its number if it is new."""
    fields = dict(row.fields)
    if fields.get("interval_days", "?")[-1].isdigit():
        raise SplinecheckError("register.interval_unit", value=fields["interval_days"])
    if (model := fields.get("model")) and kind_in(model) and not re.search("[0-9]", model) and "kind" not in fields:
        fields["kind"] = fields.pop("model")
    stated = kind_in(fields.get("kind", ""))
    if known == Item(known.id, "other") and not fields.keys() & {"kind", "name", "model", "designation"}:
        raise SplinecheckError("register.nameless", id=known.id)
    if "kind" in fields and not stated:
        fields.setdefault("name", fields["kind"])
    named = kind_in(fields.get("name", ""))
    is_special = named == "other" and stated not in FREE_KINDS
    fields["kind"] = "other" if is_special else stated or (known.kind if known.kind != "other" else named) or "other"
    _sort_accuracy(fields)
    if fields["kind"] in FREE_KINDS or (stated and "designation" in fields):
        return described(known, fields), []
    in_name = _SIZE_IN_NAME.search(fields.get("name", ""))
    size = fields.get("designation") or fields.pop("model", "") or known.designation or (in_name[0] if in_name else "")
    sides = set(re.findall(r"\b(?:ПР|НЕ)\b", f"{fields.get('name', '')} {size}"))
    size = re.sub(r"[ ,(/-]*\b(?:ПР|НЕ)\b\)?", "", size).strip()
    try:
        item = described(known, fields | {"designation": size})
        if sides == {"НЕ"} and item.kind in _TWO_SIDED:
            item = replace(item, kind="nogo")
        elif sides == {"ПР"} and item.kind in _TWO_SIDED and not parts_checked(item)[0].teeth:
            item = replace(item, kind="go_element")  # a spline's GO plug is its complex gauge
        return item, []
    except SplinecheckError:
        if known.kind != "other" or "limits" in fields:
            raise
    notes = [Message.of("register.no_rules", id=known.id, size=size or "—")]
    return described(known, fields | {"kind": "other", "designation": size}), notes


def _check_columns(columns: list[ColumnLayout], *, names_have_numbers: bool) -> None:
    """Only a verification and a calibration may each have their own dates."""
    meanings = [(column.role, act_in(column.heading) if column.role in _OF_CHECK else None) for column in columns]
    pairs = zip(columns, meanings, strict=True)
    twice = [
        one.heading
        for one, meant in pairs
        if meanings.count(meant) > 1 and one.role not in ("note", "unfit_mark", COUNTER)
    ]
    if twice:
        raise SplinecheckError("register.columns_twice", columns=", ".join(twice))
    roles = {column.role for column in columns}
    if not (roles & {"id", "serial"} or names_have_numbers) or not roles & {"kind", "name", "model"}:
        raise SplinecheckError("register.columns")


def _put_mark(row: RegisterRow, column: ColumnLayout, text: str) -> None:
    """Anything but “no” under `Списан` takes an item out of use, and so does anything but “yes” under `Годен`."""
    word = text.lower()
    if (column.role == "unfit_mark" and word not in (*_BLANKS, *_NO)) or (
        column.role == "fit_mark" and word not in ("", "да", "yes", "+", "1", "v", "✓") and state_in(text) != "good"
    ):
        row.unfit = f"{column.heading}: {text}"


def _put(row: RegisterRow, column: ColumnLayout, text: str, twins: int) -> None:
    """Give a cell its heading's unit, unless it has its own. A spreadsheet writes a small length as 5E-05."""
    role, unit = column.role, column.unit or unit_in(column.heading)
    if role in ("note", *_DATES) and is_unfit(text):
        row.unfit = text
        return
    if role in _LENGTHS and (found := quantity(text)) and not found[1]:
        text = f"{found[0]:f}"
    if role == "interval_days" and (times := re.search(r"(?:раз|times)\w* (?:в |a |per )?(\w+)", fold(column.heading))):
        unit = f"раз в {times[1]}"
    if unit and text[-1].isdigit() and role in (*_LENGTHS, "interval_days"):
        text = f"{text} {unit}"
    act = act_in(column.heading) or ""
    if role in _OF_CHECK and twins > 1:
        row.checks.setdefault(act, {"act": act})[role] = text
    else:
        row.fields[role] = text
    if role == "calibrated" and act and twins == 1:
        row.fields.setdefault("act", act)


def _sort_accuracy(fields: dict[str, str]) -> None:
    """A class, an angle or a percentage is kept as text, since only a length can enter a budget."""
    stated = fields.get("accuracy_class", "")
    is_in_mm = re.search(r"(?i)мм|mm|мкм|[uµμ]m", stated + fields.get("measuring_range", ""))
    if stated.startswith("±") and is_in_mm and "error" not in fields and _is_small_length(stated):
        fields["error"] = stated
    for name in ("error", "resolution"):
        text = fields.get(name, "")
        if text and not _is_small_length(text) and not re.fullmatch(r"[0-9.,]+", text):
            fields["accuracy_class"] = "; ".join(filter(None, (fields.get("accuracy_class"), fields.pop(name))))


def _is_small_length(text: str) -> bool:
    try:
        return bool(small_length(text, "error"))
    except SplinecheckError:
        return False
