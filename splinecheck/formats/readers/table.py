"""Results in tables, with parts in rows or in columns. `formats/tables` has the steps."""

import re
from collections import defaultdict
from dataclasses import replace

from splinecheck.errors import SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.headings import claim_of
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import BadRows
from splinecheck.formats.results import Measured, Results
from splinecheck.formats.struck import STRUCK_CELL, struck_cells
from splinecheck.formats.table import account_for, has_header
from splinecheck.formats.tables.account import CellAccount, Table
from splinecheck.formats.tables.layout import IGNORED, REMARK, TITLE, Layout
from splinecheck.formats.tables.result_columns import ResultsVocabulary
from splinecheck.formats.tables.result_rows import TableReadings
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message

TableValues = list[tuple[Table, list[Measured]]]
_FIELD_IN_TITLE = re.compile(r"[0-9]+(?:[.,][0-9]+)?(?:[xх×*][0-9.,]+)* ?[A-Za-zНК]{1,2}[0-9]{0,2}\b")
# `Деталь 11`, `№ 11` or `А-0011`, unlike `Лист1`, `Смена 1` or a date.
_SHEET_OF_PART = re.compile(
    r"(?i)(?:дет\w*|изд\w*|образец|part|sample|[№#])[ .№#]*(\S*[0-9]\S*)|((?:[^\W\d]{1,3}-?)?[0-9]{2,}[^\W\d]?)"
)


def recognises(content: FileContent) -> bool:
    return not content.root_name


def read(content: FileContent, hints: Hints) -> Results:
    return results_of(account_of(content, hints), hints)


def account_of(content: FileContent, hints: Hints) -> CellAccount:
    """Lay a file out and give each cell its role. This works for a file that would be refused, too."""
    layout = hints.layout or Layout()
    layout = replace(layout, ignored=tuple(dict.fromkeys((*layout.ignored, *hints.ignore))))
    vocabulary = ResultsVocabulary(hints)
    account = account_for(content.data, vocabulary, content.encoding, layout, as_it_is=hints.layout_as_it_is)
    struck = struck_cells(content.data)
    for cell in list(account.cells()) if struck else ():
        # Such a cell is neither judged nor dropped by a guess.
        if cell.column in struck.get((cell.sheet, cell.row), ()) and cell.role not in (IGNORED, TITLE, REMARK):
            account.refuse(cell.sheet, cell.row, cell.column, STRUCK_CELL)
    return account


def results_of(account: CellAccount, hints: Hints) -> Results:
    """Return the values. A cell that they show to be wrong joins the account's problems, and becomes unknown."""
    if not has_header(account, ResultsVocabulary(hints)):
        raise SplinecheckError("file.unknown_format")
    found: TableValues = []
    for table in account.tables:
        _hold_to_lot(table, account, hints)
        try:
            found.append((table, TableReadings(table, account, hints).values()))
        except SplinecheckError:
            if account.problems:  # the cell that is not understood is the likelier cause
                raise BadRows(account.problems) from None
            raise
    _hold_to_designation(account, hints)
    values = _of_all_sheets(found, account)
    return Results(
        "table",
        values + _left_out(values, account),
        notices=_notices(account, hints),
        problems=account.problems,
        has_serial_column=any(column.role == "serial" for column in account.layout.columns()),
    )


def _hold_to_lot(table: Table, account: CellAccount, hints: Hints) -> None:
    lot = table.facts.get("lot")
    if lot and hints.lot and identity_key(lot.text) != identity_key(hints.lot):
        account.problems.append((lot.row, Message.of("table.other_lot", cell=lot.cell, own=lot.text, given=hints.lot)))


def _hold_to_designation(account: CellAccount, hints: Hints) -> None:
    """A title may name the size in a sentence: `Протокол контроля отверстия Ø40H6`."""
    titles = [place for place, role in account.own_roles.items() if role == TITLE] if hints.is_other_field else []
    for place in titles:
        for named in _FIELD_IN_TITLE.findall(account.text_at(*place)):
            if hints.is_other_field and hints.is_other_field(named):
                account.refuse(*place, "table.other_field", own=named)


def _of_all_sheets(found: TableValues, account: CellAccount) -> list[Measured]:
    """Sheets that repeat a characteristic are of different parts, which their names tell apart if nothing else does."""
    if len({table.sheet for table, _ in found}) < 2:
        return [value for _, values in found for value in values]
    sheets: dict[tuple[str, ...], dict[str, Measured]] = defaultdict(dict)
    owners, owner = [], ""
    for table, values in found:
        owner = owner if table.goes_on else table.sheet
        owners.append(owner)
        for value in (value for value in values if value.value):
            part = value.serial, value.lot, value.run, value.designation, value.part_number
            sheets[*part, value.characteristic, value.position].setdefault(owner, value)
    repeated = [list(by_sheet.items()) for by_sheet in sheets.values() if len(by_sheet) > 1]
    for (first, _), (_, value), *_ in repeated:
        if value.serial:
            account.problems.append(
                (value.row, Message.of("table.part_on_two_sheets", serial=value.serial, sheet=first))
            )
    named = {owner: _SHEET_OF_PART.fullmatch(owner) for owner in owners}
    serials = {owner: (match[1] or match[2]) if match else "" for owner, match in named.items()}
    return [
        replace(value, run=owner, serial=serials[owner]) if repeated and not value.serial else value
        for owner, (_, values) in zip(owners, found, strict=True)
        for value in values
    ]


def _left_out(values: list[Measured], account: CellAccount) -> list[Measured]:
    """Each part's record keeps what the user left out."""
    names = list(dict.fromkeys(account.left_out))
    firsts = {
        (row.serial, row.run, row.designation, row.part_number, row.lot): row for row in (values if names else ())
    }
    return [
        Measured(
            row=row.row,
            characteristic=name,
            kind="left_out",
            serial=row.serial,
            run=row.run,
            designation=row.designation,
            part_number=row.part_number,
            lot=row.lot,
        )
        for row in firsts.values()
        for name in names
    ]


def _notices(account: CellAccount, hints: Hints) -> tuple[Message, ...]:
    notices = [Message.of("table.tally", cell=fact.cell, count=fact.text) for fact in account.tallies if int(fact.text)]
    sheets = dict.fromkeys(table.sheet for table in account.tables)
    if len(sheets) > 1:
        notices.append(Message.of("file.sheets", sheets=", ".join(sheets)))
    guessed = [column for column in account.layout.columns() if not column.chosen]
    vague = (
        column.heading for column in guessed if column.role == "serial" and (claim_of(column.heading) or ("", 0))[1] > 1
    )
    notices += [
        Message.of("file.serial_column", heading=heading) for heading in dict.fromkeys(vague) if not hints.serial
    ]
    remarks = dict.fromkeys(column.heading for column in guessed if column.role == REMARK and column.heading)
    if remarks:
        notices.append(Message.of("file.columns_left_out", names=", ".join(remarks)))
    return tuple(notices)
