"""Results in a table: long, with a reading a row, or wide, with a part a row."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Column, distinct
from splinecheck.formats.headings import (
    is_remark,
    is_row_number,
    is_symbol,
    is_vague,
    role_of,
    spellings,
    split_unit,
)
from splinecheck.formats.hints import Hints, matches
from splinecheck.formats.results import Results, number_in, quantity, written
from splinecheck.formats.table import Table, fold, read_tables
from splinecheck.parsing.dates import day_comes_first, parse_time
from splinecheck.parsing.units import unit_named
from splinecheck.texts import Message

_NAME_BESIDE_VALUE = ("name", "имя", "наименование", "размер", "контролируемый размер")
_NOTHING = ("-", "–", "—", "n/a", "N/A", "н/д")
_VERDICTS = dict.fromkeys(
    ("accept", "ok", "pass", "good", "accepted", "годен", "годна", "годно", "соответствует"), "accept"
)
_VERDICTS |= dict.fromkeys(
    ("reject", "rejected", "nok", "ng", "fail", "failed", "брак", "не годен", "не годна", "не соответствует"), "reject"
)


def read(content: bytes, hints: Hints) -> Results:
    def is_heading(cell: str) -> bool:
        return bool(
            role_of(cell) or is_symbol(cell) or _is_named(cell, hints) or fold(cell) == fold(hints.serial) != ""
        )

    try:
        tables = read_tables(content, is_heading, hints.encoding)
    except SplinecheckError as error:
        raise SplinecheckError("file.unknown_format") if error.code == "file.no_header" else error from None
    sheets = [_Sheet(table, hints).results() for table in tables]
    if len(sheets) == 1:
        return sheets[0]
    roles = {role for sheet in sheets for role in sheet.columns}
    return Results(
        "table",
        np.concatenate([sheet.rows for sheet in sheets]),
        {role: Column.joined([sheet[role] for sheet in sheets]) for role in roles},
        (
            Message.of("file.sheets", sheets=", ".join(table.sheet for table in tables)),
            *(n for s in sheets for n in s.notices),
        ),
        [problem for sheet in sheets for problem in sheet.problems],
    )


def _is_named(heading: str, hints: Hints) -> bool:
    return any(matches(pattern, each) for pattern in hints.names for each in (heading, split_unit(heading)[0]))


class _Sheet:
    def __init__(self, table: Table, hints: Hints) -> None:
        self._hints = hints
        self._roles = _roles(table.header, hints)
        self._table = self._under_second_header(table)
        self._problems = list(table.problems)

    def results(self) -> Results:
        table = self._table
        columns = {role: table.columns[index].used() for role, index in self._roles.items()}
        self._settle_time(columns)
        for role in columns.keys() & {"verdict", "part_verdict"}:
            columns[role] = columns[role].mapped(lambda word: _VERDICTS.get(fold(word), ""))
        if "characteristic" in columns:
            self._settle_limits(columns)
        else:
            columns = {
                role: each
                for role, each in columns.items()
                if role not in ("nominal", "min", "max", "lower", "upper", "value")
            }
        serial = table.header[self._roles["serial"]] if "serial" in self._roles and not self._hints.serial else ""
        notices = (Message.of("file.serial_column", heading=serial),) if is_vague(serial) else ()
        about = Results("table", table.numbers, columns, notices, self._problems)
        return self._long(about) if "characteristic" in columns else self._wide(about)

    def _under_second_header(self, table: Table) -> Table:
        """`Ma` over three columns, with `1 2 3` in the row below; or the columns' own numbers, as forms have them."""
        first = [column[0] for column in table.columns] if len(table.numbers) else []
        if len(first) > 2 and first == [str(number) for number in range(1, len(first) + 1)]:
            return table.take(slice(1, None))
        labels = [cell for cell in first if cell]
        if len(labels) < 2 or not all(re.fullmatch(r"(?i)(?:[^\W\d]+\W*)?[0-9]{1,2}|[IV]+", cell) for cell in labels):
            return table
        if "serial" not in self._roles or any(first[index] for role, index in self._roles.items() if role != "value"):
            return table
        header = list(table.header)
        for index in range(1, len(header)):
            header[index] = header[index] or (header[index - 1] if first[index] else "")
        return self._under_second_header(replace(table.take(slice(1, None)), header=header))

    def _long(self, about: Results) -> Results:
        """A row may have several readings of its characteristic: Value 1, Value 2, Value 3."""
        header = self._table.header
        best = header[self._roles["value"]] if "value" in self._roles else None
        numbered = [index for index, each in enumerate(header) if each == best or _is_numbered_value(each)]
        if not numbered:
            raise SplinecheckError("file.no_value_column", headings=", ".join(filter(None, header))[:200])
        self._refuse_unheaded()
        if len(numbered) > 1:
            return self._stacked(about, _by_position(numbered, header), [about["characteristic"]] * len(numbered))
        return about.having(value=self._values(numbered[0]), unit=self._units(about, numbered[0]))

    def _wide(self, about: Results) -> Results:
        table = self._table
        chosen: list[int] = []
        left_out: list[int] = []
        for index, heading in enumerate(table.header):
            if not heading or (index in self._roles.values() and index != self._roles.get("value")):
                continue
            texts = self._values(index).used().texts
            if _is_named(heading, self._hints) or is_symbol(heading):
                chosen.append(index)
            elif any(texts) and not is_row_number(heading):
                is_reading = not role_of(heading) and not is_remark(heading) and any(map(_looks_measured, texts))
                (chosen if is_reading else left_out).append(index)
        if not chosen:
            raise SplinecheckError("file.no_value_column", headings=", ".join(filter(None, table.header))[:200])
        self._refuse_unheaded()
        chosen = _by_position(chosen, table.header)
        names = [Column.filled(split_unit(table.header[index])[0], len(table.numbers)) for index in chosen]
        listed = ", ".join(table.header[index] for index in left_out)
        notices = (Message.of("file.columns_left_out", names=listed),) if left_out else ()
        return replace(self._stacked(about, chosen, names), notices=(*about.notices, *notices))

    def _stacked(self, about: Results, indices: list[int], names: list[Column]) -> Results:
        """A row for each filled cell, and one for a row that has none, so that no part drops out unseen."""
        count = len(about.rows)
        values = Column.joined([self._values(index) for index in indices])
        filled = ~values.equals("").reshape(len(indices), count)
        filled[0] |= ~filled.any(axis=0)
        rows, which = np.nonzero(filled.T)
        cells = which * count + rows
        units = Column.joined([self._units(about, index) for index in indices])
        stacked = about.take(rows).having(
            characteristic=Column.joined(names).take(cells).used(),
            value=values.take(cells).used(),
            unit=units.take(cells),
        )
        stacked = stacked.having(kind=stacked["value"].mapped(lambda value: "" if value else "filler"))
        # One position for a whole row says nothing of its several readings.
        return replace(stacked, columns={role: each for role, each in stacked.columns.items() if role != "position"})

    def _values(self, index: int) -> Column:
        column = self._table.columns[index].used()
        return (
            column.mapped(lambda cell: "" if cell in _NOTHING else cell)
            if set(_NOTHING) & set(column.texts)
            else column
        )

    def _units(self, about: Results, index: int) -> Column:
        unit = split_unit(self._table.header[index])[1]
        return about["unit"].mapped(lambda own: unit_named(own) if own and own not in _NOTHING else unit)

    def _refuse_unheaded(self) -> None:
        """Numbers under no heading may be readings. The first column is let off: it counts the rows."""
        for index, heading in enumerate(self._table.header):
            if index and not heading:
                rows = self._table.numbers[self._table.columns[index].used().where(quantity)]
                self._problems += [(row, Message("file.extra_cells")) for row in rows.tolist()]

    def _settle_time(self, columns: dict[str, Column]) -> None:
        clock = columns.pop("clock", None)
        if "time" not in columns:
            if not clock or not any(len(text) > len("12:00:00 AM") for text in clock.texts):
                return
            columns["time"], clock = clock, None
        day_first = day_comes_first(columns["time"].texts)

        def time(day: str, hour: str = "") -> str:
            return (
                parse_time(f"{day} {hour}" if ":" in hour and ":" not in day else day, day_first=day_first).isoformat()
                if day
                else ""
            )

        columns["time"] = self._derived(time, columns["time"], *([clock] if clock else []))

    def _settle_limits(self, columns: dict[str, Column]) -> None:
        def plain(cell: str) -> str:
            return written(number_in(cell)) if cell and cell not in _NOTHING else ""

        def beside(nominal: str, deviation: str) -> str:
            return written(number_in(nominal) + number_in(deviation)) if nominal and plain(deviation) else ""

        def adrift(nominal: str, *deviations: str) -> str:
            return "required" if any(deviations) and not nominal else ""

        value_unit = split_unit(self._table.header[self._roles["value"]])[1] if "value" in self._roles else ""
        for role in columns.keys() & {"nominal", "min", "max", "lower", "upper"}:
            unit = split_unit(self._table.header[self._roles[role]])[1]
            if unit and unit != (value_unit or "mm"):
                raise SplinecheckError("file.mixed_units", first=unit, second=value_unit or "mm")
            columns[role] = self._derived(plain, columns[role])
        if (deviations := columns.keys() & {"lower", "upper"}) and not columns.keys() & {"min", "max"}:
            nominal = columns.get("nominal") or Column.filled("", len(self._table.numbers))
            columns["kind"] = self._derived(adrift, nominal, *(columns[role] for role in deviations))
        for limit, deviation in (("min", "lower"), ("max", "upper")):
            offsets = columns.pop(deviation, None)
            if offsets and "nominal" in columns and limit not in columns:
                columns[limit] = self._derived(beside, columns["nominal"], offsets)

    def _derived(self, derive: Callable[..., str], *sources: Column) -> Column:
        firsts, codes = distinct(*(source.codes for source in sources))
        texts, causes = [], {}
        for code, cells in enumerate(zip(*(source.take(firsts).cells() for source in sources), strict=True)):
            try:
                texts.append(derive(*cells))
            except SplinecheckError as error:
                texts.append("")
                causes[code] = error.message
        bad = np.isin(codes, list(causes))
        self._problems += zip(
            self._table.numbers[bad].tolist(), map(causes.__getitem__, codes[bad].tolist()), strict=True
        )
        return Column.of(texts).take(codes)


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
    """`Значение 2`, `Замер 3`, or a bare `3`."""
    match = re.fullmatch(r"(.*?)\W*[0-9]{1,3}\W*", split_unit(heading)[0].replace("_", " "))
    return match is not None and (not match[1] or (role_of(match[1]) or ("",))[0] in ("value", "position"))


def _looks_measured(cell: str) -> bool:
    found = quantity(cell)
    return bool(found and len(found[1]) < 4) or bool(re.fullmatch(r"(?i)enters|stops|(?:не ?)?проходит", cell))
