"""What a user may say about a sheet's columns, names, words and stray cells, and the layout that results."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from splinecheck.errors import SplinecheckError
from splinecheck.formats.headings import spellings, split_position, split_unit
from splinecheck.formats.tables.account import CellAccount, PlacedCell, Table
from splinecheck.formats.tables.guessing import is_ignored
from splinecheck.formats.tables.layout import IGNORED, UNKNOWN, ColumnLayout, Layout, address
from splinecheck.formats.tables.result_columns import READING_ROLES
from splinecheck.formats.tables.words import LONE_DASHES, NOTHING, outcome_in
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import LimitGauge, Specification

NOT_TRIED = "not_tried"
_MOST = 60  # questions of one sort


@dataclass(frozen=True)
class Choice:
    """One thing that may be said. `key` names its field on a form."""

    key: str
    text: str
    answer: str = ""
    about: str = ""  # the gauge, for a word
    options: tuple[str, ...] = ()


def column_key(region: int, column: ColumnLayout) -> str:
    return f"column.{region}.{column.index}"


def column_answer(column: ColumnLayout) -> str:
    """Write a column's meaning as `role`, or as `value=Ma` for the readings of one characteristic."""
    return f"{column.role}={column.name}" if column.name and column.role in READING_ROLES else column.role


def name_choices(account: CellAccount, parts: Sequence[Specification]) -> list[Choice]:
    """List the names in cells that are none of the part's own."""
    layout = account.layout
    written = dict.fromkeys(name for table in account.tables for name in _under(table, "characteristic") if name)
    return [
        Choice(f"name.{name}", name, IGNORED if name in layout.ignored else layout.names.get(name, ""))
        for name in written
        if parts and (name in layout.names or not _own_name(parts, name))
    ][:_MOST]


def word_choices(account: CellAccount, parts: Sequence[Specification]) -> list[Choice]:
    """List the words such as `+` that stand where a gauge's result should."""
    found = {}
    for cell, gauge in _words_under_gauges(account, parts):
        name = split_position(cell.role)[0]
        said = account.layout.outcomes.get(name, {}).get(cell.text)
        answer = NOT_TRIED if said == "" else said or ""
        found[name, cell.text] = Choice(f"word.{name}={cell.text}", cell.text, answer, name, gauge.outcomes)
    return list(found.values())[:_MOST]


def mark_unanswered(account: CellAccount, parts: Sequence[Specification]) -> None:
    """Show as not understood each reading of nothing that the part has, and each word that nobody has explained."""
    layout = account.layout
    filled = [cell for cell in _readings(account) if parts and cell.text not in NOTHING]
    names = {cell.role for cell in filled}
    strangers = {name for name in names if not _own_name(parts, name) and not is_ignored(name, layout)}
    unknown = [cell for cell in filled if cell.role in strangers]
    for cell, _ in _words_under_gauges(account, parts):
        unknown += [] if cell.text in layout.outcomes.get(split_position(cell.role)[0], {}) else [cell]
    account.own_roles |= {(cell.sheet, cell.row, cell.column): UNKNOWN for cell in unknown}


def cell_choices(account: CellAccount) -> list[Choice]:
    """List the cells that stop the file and that no column's role can explain."""
    regions, found = account.layout.regions, []
    for (sheet, row, column), role in account.own_roles.items():
        own = (one for one in regions if one.sheet == sheet and one.first_row <= row <= one.last_row)
        is_in_table = any(known.index == column for region in own for known in region.columns if row not in region.rows)
        cell = address(sheet, row, column)
        if role in (UNKNOWN, IGNORED) and not is_in_table:
            text = account.text_at(sheet, row, column)
            found.append(Choice(f"cell.{cell}", text, IGNORED if cell in account.layout.ignored else "", cell))
    return found[:_MOST]


def with_answers(layout: Layout, answers: Mapping[str, str]) -> Layout:
    """Return the layout with all that a form's fields say. A column that is left as it was guessed stays a guess."""
    for place, region in enumerate(layout.regions):
        for column in region.columns:
            answer = answers.get(column_key(place, column), "")
            if answer and answer != column_answer(column):
                role, _, name = answer.partition("=")
                is_named_in_rows = any(other.role == "characteristic" for other in region.columns)
                own = "" if is_named_in_rows or role not in READING_ROLES else split_unit(column.heading)[0]
                unit = column.unit or split_unit(column.heading)[1]
                layout = layout.with_column(place, column.index, role=role, name=name or own, unit=unit)
    for key, answer in answers.items():
        sort, _, text = key.partition(".")
        if sort in ("name", "cell"):
            names = {theirs: ours for theirs, ours in layout.names.items() if theirs != text}
            layout = replace(layout, names=names, ignored=tuple(one for one in layout.ignored if one != text))
            if answer:
                layout = layout.without(text) if answer == IGNORED else layout.with_name(text, answer)
        elif sort == "word" and answer:
            gauge, _, word = text.partition("=")
            layout = layout.with_outcome(gauge, word, "" if answer == NOT_TRIED else answer)
    return layout


def _under(table: Table, role: str) -> list[str]:
    """Return each row's cell of the first column with this role."""
    place = next((place for place, column in enumerate(table.columns) if column.role == role), None)
    return ["" if place is None else row.cells[place] for row in table.rows]


def _readings(account: CellAccount) -> Iterator[PlacedCell]:
    """Give each cell of readings, with the name of what it is a reading of as its role."""
    for table in account.tables:
        for written, row in zip(_under(table, "characteristic"), table.rows, strict=True):
            for column, cell in zip(table.columns, row.cells, strict=True):
                name = column.name or written
                if column.role == "value" and name:
                    yield PlacedCell(table.sheet, row.number, column.index, cell, account.layout.names.get(name, name))


def _words_under_gauges(
    account: CellAccount, parts: Sequence[Specification]
) -> Iterator[tuple[PlacedCell, LimitGauge]]:
    """A dash is among them, since it may say that the gauge did not enter."""
    for cell in _readings(account):
        is_word = cell.text in ("0", "1", *LONE_DASHES) or not (cell.text in NOTHING or cell.text[0].isdigit())
        name = _own_name(parts, cell.role) if is_word and not outcome_in(cell.text) else ""
        item = next((part.items[name] for part in parts if name in part.items), None)
        if isinstance(item, LimitGauge):
            yield cell, item


def _own_name(parts: Sequence[Specification], name: str) -> str:
    for spelling in spellings(split_unit(name)[0]) if name else ():
        for part in parts:
            with suppress(SplinecheckError):
                return resolve_name(part, spelling)
    return ""
