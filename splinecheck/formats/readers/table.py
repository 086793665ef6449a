"""Results in a table: long, with a reading a row, or wide, with a part a row."""

import re
from dataclasses import replace
from typing import NamedTuple

from splinecheck.errors import NoHeader, SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.delimited import Row
from splinecheck.formats.headings import is_remark, is_row_number, is_symbol, is_vague, role_of, spellings, split_unit
from splinecheck.formats.hints import Hints, matches
from splinecheck.formats.results import Measured, Results, as_text
from splinecheck.formats.table import Table, fold, looks_measured, read_tables
from splinecheck.parsing.dates import day_comes_first, parse_time
from splinecheck.parsing.numbers import number_in
from splinecheck.parsing.units import quantity, unit_named
from splinecheck.texts import Message

_LIMITS = ("nominal", "min", "max", "lower", "upper")
_NAME_BESIDE_VALUE = ("name", "имя", "наименование", "размер", "контролируемый размер")
_NOTHING = ("-", "–", "—", "n/a", "N/A", "н/д")
_VERDICTS = dict.fromkeys(
    ("accept", "ok", "pass", "good", "accepted", "годен", "годна", "годно", "соответствует"), "accept"
)
_VERDICTS |= dict.fromkeys(
    ("reject", "rejected", "nok", "ng", "fail", "failed", "брак", "не годен", "не годна", "не соответствует"), "reject"
)


class ValueColumn(NamedTuple):
    place: int
    characteristic: str  # empty in a long table, where each row names its own
    unit: str  # from the heading


def recognises(content: FileContent) -> bool:
    return not content.root_name


def read(content: FileContent, hints: Hints) -> Results:
    sheets = sheets_in(content, hints)
    values = [value for sheet in sheets for value in sheet.values()]
    notices = [notice for sheet in sheets for notice in sheet.notices]
    if len(sheets) > 1:
        notices.insert(0, Message.of("file.sheets", sheets=", ".join(sheet.table.sheet for sheet in sheets)))
    return Results(
        "table",
        values,
        notices=tuple(notices),
        problems=[problem for sheet in sheets for problem in sheet.problems],
        has_serial_column=any("serial" in sheet.roles for sheet in sheets),
    )


def sheets_in(content: FileContent, hints: Hints) -> list["ResultsSheet"]:
    def is_heading(cell: str) -> bool:
        holds_serial = bool(hints.serial) and fold(cell) == fold(hints.serial)
        return bool(role_of(cell)) or is_symbol(cell) or _is_named(cell, hints) or holds_serial

    try:
        return [ResultsSheet(table, hints) for table in read_tables(content.data, is_heading, content.encoding)]
    except NoHeader:
        raise SplinecheckError("file.unknown_format") from None


class ResultsSheet:
    """A table, with what each of its columns means."""

    def __init__(self, table: Table, hints: Hints) -> None:
        self.roles = _roles(table.header, hints)  # a field of `Measured`, or clock, lower or upper → its column
        self.table = table = self._under_second_header(table)
        self.problems = list(table.problems)
        self.notices: list[Message] = []
        if "serial" in self.roles and not hints.serial and is_vague(table.header[self.roles["serial"]]):
            self.notices.append(Message.of("file.serial_column", heading=table.header[self.roles["serial"]]))
        self.value_columns = self._long_columns() if "characteristic" in self.roles else self._wide_columns(hints)
        if not self.value_columns:
            raise SplinecheckError("file.no_value_column", headings=", ".join(filter(None, table.header))[:200])
        self.roles.pop("value", None)
        if "time" not in self.roles and any(len(cell) > len("12:00:00 AM") for cell in self._cells_of("clock")):
            self.roles["time"] = self.roles.pop("clock")
        self._day_first = day_comes_first(self._cells_of("time"))

    def values(self) -> list[Measured]:
        return [value for row in self.table.rows for value in self._values_in(row)]

    def _cells_of(self, role: str) -> set[str]:
        return {row.cells[self.roles[role]] for row in self.table.rows} if role in self.roles else set()

    def _under_second_header(self, table: Table) -> Table:
        """Pass over `1 2 3` under a heading that spans three columns, or the columns' own numbers on a form."""
        first = table.rows[0].cells if table.rows else []
        if len(first) > 2 and first == [str(number) for number in range(1, len(first) + 1)]:
            return replace(table, rows=table.rows[1:])
        labels = [cell for cell in first if cell]
        if len(labels) < 2 or not all(re.fullmatch(r"(?i)(?:[^\W\d]+\W*)?[0-9]{1,2}|[IV]+", cell) for cell in labels):
            return table
        if "serial" not in self.roles or any(first[index] for role, index in self.roles.items() if role != "value"):
            return table
        header = list(table.header)
        for index in range(1, len(header)):
            header[index] = header[index] or (header[index - 1] if first[index] else "")
        return self._under_second_header(replace(table, header=header, rows=table.rows[1:]))

    def _long_columns(self) -> list[ValueColumn]:
        """A row may have several readings of its characteristic: Value 1, Value 2, Value 3."""
        header = self.table.header
        best = header[self.roles["value"]] if "value" in self.roles else None
        value_unit = split_unit(best or "")[1] or "mm"
        for role in _LIMITS:
            unit = split_unit(header[self.roles[role]])[1] if role in self.roles else ""
            if unit not in ("", value_unit):
                raise SplinecheckError("file.mixed_units", first=unit, second=value_unit)
        places = [place for place, heading in enumerate(header) if heading == best or _is_numbered_value(heading)]
        return [ValueColumn(place, "", split_unit(header[place])[1]) for place in _by_position(places, header)]

    def _wide_columns(self, hints: Hints) -> list[ValueColumn]:
        header = self.table.header
        chosen: list[int] = []
        left_out: list[int] = []
        for place, heading in enumerate(header):
            if not heading or (place in self.roles.values() and place != self.roles.get("value")):
                continue
            cells = {_or_nothing(row.cells[place]) for row in self.table.rows}
            if _is_named(heading, hints) or is_symbol(heading):
                chosen.append(place)
            elif any(cells) and not is_row_number(heading):
                is_reading = not role_of(heading) and not is_remark(heading) and any(map(looks_measured, cells))
                (chosen if is_reading else left_out).append(place)
        if left_out:
            self.notices.append(Message.of("file.columns_left_out", names=", ".join(header[at] for at in left_out)))
        # One limit for a whole row says nothing of its several characteristics.
        self.roles = {role: place for role, place in self.roles.items() if role not in _LIMITS}
        return [ValueColumn(place, *split_unit(header[place])) for place in _by_position(chosen, header)]

    def _values_in(self, row: Row) -> list[Measured]:
        # Numbers under no heading may be readings. The first column is let off: it counts the rows.
        if any(
            not heading and quantity(cell) for heading, cell in zip(self.table.header[1:], row.cells[1:], strict=True)
        ):
            self.problems.append((row.number, Message("file.extra_cells")))
        try:
            about = self._about({role: row.cells[place] for role, place in self.roles.items()})
        except SplinecheckError as error:
            self.problems.append((row.number, error.message))
            return []
        columns = self.value_columns
        if len(columns) > 1 or columns[0].characteristic:
            about.pop("position", None)  # one position for a whole row says nothing of its several readings
            columns = [column for column in columns if _or_nothing(row.cells[column.place])]
            if not columns:  # the part must not drop out unseen
                columns, about["kind"] = self.value_columns[:1], "filler"
        name, unit = about.pop("characteristic", ""), unit_named(_or_nothing(about.pop("unit", "")))
        return [
            Measured(
                row=row.number,
                characteristic=name or column.characteristic,
                value=_or_nothing(row.cells[column.place]),
                unit=unit or column.unit,
                **about,
            )
            for column in columns
        ]

    def _about(self, cells: dict[str, str]) -> dict[str, str]:
        """Turn the cells that have a role into fields of `Measured`."""
        day, hour = cells.get("time"), cells.pop("clock", "")
        if day:
            written = f"{day} {hour}" if ":" in hour and ":" not in day else day
            cells["time"] = parse_time(written, day_first=self._day_first).isoformat()
        for role in cells.keys() & {"verdict", "part_verdict"}:
            cells[role] = _VERDICTS.get(fold(cells[role]), "")
        for role in cells.keys() & _LIMITS:
            cells[role] = as_text(number_in(cells[role])) if _or_nothing(cells[role]) else ""
        for limit, role in (("min", "lower"), ("max", "upper")):
            deviation = cells.pop(role, "")
            if deviation and not cells.get(limit):
                if cells.get("nominal"):
                    cells[limit] = as_text(number_in(cells["nominal"]) + number_in(deviation))
                else:
                    cells["kind"] = "required"  # a deviation from a nominal that isn't given
        return cells


def _or_nothing(cell: str) -> str:
    return "" if cell in _NOTHING else cell


def _is_named(heading: str, hints: Hints) -> bool:
    return any(matches(pattern, name) for pattern in hints.names for name in (heading, split_unit(heading)[0]))


def _roles(header: list[str], hints: Hints) -> dict[str, int]:
    claims: dict[str, list[tuple[int, int]]] = {}
    for index, heading in enumerate(header):
        if hints.serial and fold(heading) == fold(hints.serial):
            claims.setdefault("serial", []).append((-1, index))
        elif (claim := role_of(heading)) and not (heading in hints.names or is_symbol(heading)):
            claims.setdefault(claim[0], []).append((claim[1], index))
    if "value" in claims and "characteristic" not in claims and not any(map(is_symbol, header)):
        names = [(0, index) for index, heading in enumerate(header) if fold(heading) in _NAME_BESIDE_VALUE]
        claims |= {"characteristic": names} if names else {}
    for role in claims.keys() & {"serial", "designation", "characteristic"}:
        (best, index), *others = sorted(claims[role])
        if others and others[0][0] == best:
            raise SplinecheckError("file.repeated_column", heading=header[index])
    return {role: min(found)[1] for role, found in claims.items()}


def _by_position(indices: list[int], header: list[str]) -> list[int]:
    """Columns that are numbered come in the order of their numbers, which is that of the teeth on a disc."""
    parsed = {}
    for index in indices:
        heading = split_unit(header[index])[0]
        name = spellings(heading)[-1]
        number = re.search(r"[0-9]+", heading.rpartition(name)[2])
        parsed[index] = name, int(number[0]) if number else 0
    first = {name: index for index, (name, _) in reversed(parsed.items())}
    return sorted(indices, key=lambda index: (first[parsed[index][0]], parsed[index][1]))


def _is_numbered_value(heading: str) -> bool:
    """Tell whether the heading is like `Значение 2`, `Замер 3` or a bare `3`."""
    match = re.fullmatch(r"(.*?)\W*[0-9]{1,3}\W*", split_unit(heading)[0].replace("_", " "))
    return match is not None and (not match[1] or (role_of(match[1]) or ("",))[0] in ("value", "position"))
