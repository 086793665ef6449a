"""Apply a layout to a file's sheets. Each cell that holds anything is used, harmless, left out, or a problem."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from splinecheck.formats.delimited import Row, Worksheet
from splinecheck.formats.problems import RowProblem, SheetRow
from splinecheck.formats.tables import words
from splinecheck.formats.tables.guessing import is_ignored
from splinecheck.formats.tables.layout import (
    ASIDE,
    CONDITION,
    COUNTER,
    HEADING,
    IGNORED,
    REMARK,
    TALLY,
    TITLE,
    TOTAL,
    UNKNOWN,
    ColumnLayout,
    Layout,
    Region,
    address,
)
from splinecheck.formats.tables.surroundings import read_line, stated_in
from splinecheck.formats.tables.vocabulary import Vocabulary, cell_at
from splinecheck.texts import Message

_MOST_STRAYS = 20  # that are named for one sheet
_SIGNED_BELOW = ("part_verdict", "operator")  # facts that follow the rows of which they speak


class Fact(NamedTuple):
    """What a title block says, and where."""

    text: str
    row: int
    cell: str


class PlacedCell(NamedTuple):
    sheet: str
    row: int  # from 1
    column: int  # from 0
    text: str
    role: str


@dataclass
class Table:
    """Rows of data with a cell for each column. Merged labels and ditto marks are written out."""

    columns: tuple[ColumnLayout, ...]
    rows: list[Row] = field(default_factory=list)
    facts: dict[str, Fact] = field(default_factory=dict)  # by role
    labelled: list[tuple[str, Row]] = field(default_factory=list)  # rows with a role of their own, such as limits
    sheet: str = ""
    delimiter: str = ""  # of a text
    goes_on: bool = False  # from the sheet before

    @property
    def header(self) -> list[str]:
        return [column.heading for column in self.columns]

    def address(self, row: int, place: int) -> str:
        return address(self.sheet, row, self.columns[place].index)


@dataclass
class CellAccount:
    """What became of each cell of a file. It may be used only if it has no `problems`."""

    sheets: Sequence[Worksheet]
    layout: Layout
    tables: list[Table] = field(default_factory=list)
    problems: list[RowProblem] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # on the user's word
    tallies: list[Fact] = field(default_factory=list)  # the file's own counts of rejected parts
    own_roles: dict[tuple[str, int, int], str] = field(default_factory=dict)  # where no column or row gives the role

    def cells(self) -> Iterator[PlacedCell]:
        """Give each cell that holds anything, with its role."""
        for sheet in self.sheets:
            regions = _regions_by_row(sheet, self.layout)
            for number, cells in sheet.rows:
                roles: dict[int, str] = {}
                for region in regions[number]:
                    of_row = HEADING if number in region.header else region.rows.get(number)
                    roles |= {column.index: of_row or column.role for column in region.columns}
                for index, text in enumerate(cells):
                    if text:
                        role = self.own_roles.get((sheet.name, number, index)) or roles.get(index, IGNORED)
                        yield PlacedCell(sheet.name, number, index, text, role)

    def text_at(self, sheet: str, row: int, column: int) -> str:
        rows = next(one.rows for one in self.sheets if one.name == sheet)
        return cell_at(rows[bisect_left(rows, (row,))].cells, column)

    def refuse(self, sheet: str, row: int, column: int, code: str, /, **params: object) -> None:
        """Note that a cell stops the file."""
        self.own_roles[sheet, row, column] = UNKNOWN
        self.problems.append((row, Message.of(code, cell=address(sheet, row, column), **params)))


def apply_layout(layout: Layout, sheets: Sequence[Worksheet], vocabulary: Vocabulary) -> CellAccount:
    account = CellAccount(sheets, layout)
    covers: dict[str, Fact] = {}
    for sheet in sheets:
        if is_ignored(sheet.name, layout) or (sheet.hidden and not vocabulary.reads_hidden_sheets):
            account.left_out.append(sheet.name)
            continue
        reader = _SheetReader(sheet, account, vocabulary)
        reader.read()
        if not reader.tables:
            covers |= reader.facts
        account.tables += reader.tables
    for table in account.tables:
        table.facts = covers | table.facts | _failure_in(covers)
    return account


def _failure_in(facts: dict[str, Fact]) -> dict[str, Fact]:
    """No other statement overrules a failure."""
    return {role: fact for role, fact in facts.items() if words.holds_failure(fact.text)}


def _regions_by_row(sheet: Worksheet, layout: Layout) -> dict[int, tuple[Region, ...]]:
    numbers = [row.number for row in sheet.rows]
    found: dict[int, tuple[Region, ...]] = defaultdict(tuple)
    for region in layout.regions:
        if region.sheet == sheet.name:
            alone = (region,)
            body = numbers[bisect_left(numbers, region.first_row) : bisect_right(numbers, region.last_row)]
            for number in (*region.header, *body):
                if region.rows.get(number) != ASIDE:
                    found[number] = found[number] + alone
    return found


class _SheetReader:
    """Goes down one sheet. A fact holds for the rows below it, and for those above that lack it."""

    def __init__(self, sheet: Worksheet, account: CellAccount, vocabulary: Vocabulary) -> None:
        self._sheet, self._account, self._vocabulary = sheet, account, vocabulary
        self.tables: list[Table] = []
        self.facts: dict[str, Fact] = {}
        self._fresh: dict[str, Fact] = {}  # stated since the last row of data
        self._open: dict[int, Table] = {}  # by the region's identity
        self._latest: list[Table] = []
        self._above: dict[int, list[str]] = {}
        self._refused: set[tuple[int, int]] = set()
        self._strays = 0
        self._last_loose = Row(0, [])
        self._merged = _merged_labels(sheet)

    def read(self) -> None:
        sheet = self._sheet
        regions = _regions_by_row(sheet, self._account.layout)
        role, text = stated_in(sheet.name, self._vocabulary)
        if role in ("lot", "serial"):
            self.facts[f"sheet_{role}"] = Fact(text, 1, sheet.name)
        for number, cells in sheet.rows:
            row = Row(SheetRow(number, sheet.name) if len(self._account.sheets) > 1 else number, cells)
            own = regions[number]
            if not own:
                self._read_loose(row)
                continue
            if not self._read_beside(row, own):
                continue
            for region in own:
                if number not in region.header and region.rows.get(number) != HEADING:
                    self._read_row(row, region)
        for table in self.tables:
            table.facts = self._fresh | table.facts
        self._sign(self._fresh)
        self.facts |= self._fresh

    def _read_loose(self, row: Row) -> None:
        sheet, account = self._sheet, self._account
        above = self._last_loose.cells if self._last_loose.number == row.number - 1 else []
        self._last_loose = row
        for column, role, text in read_line(row.cells, self._vocabulary, above):
            cell, place = address(sheet.name, row.number, column), (sheet.name, row.number, column)
            names = (cell, *row.cells[:column]) if role == UNKNOWN else (cell,)
            if any(is_ignored(name, account.layout) for name in names):
                role = IGNORED
                account.left_out.append(cell)
            if account.own_roles.get(place) != UNKNOWN:
                account.own_roles[place] = role
            if role == UNKNOWN:
                self._strays += 1
                if self._strays <= _MOST_STRAYS:
                    code = "table.hidden_sheet" if sheet.hidden else "table.stray_cell"
                    account.refuse(*place, code, text=text[:80])
            elif role == TALLY:
                account.tallies.append(Fact(text, row.number, cell))
            elif role not in (HEADING, TITLE, CONDITION, IGNORED):
                self._note(role, Fact(text, row.number, cell), column)

    def _note(self, role: str, fact: Fact, column: int) -> None:
        earlier = self._fresh.get(role)
        if role in _SIGNED_BELOW and self._latest and "serial" not in self._fresh:
            self._sign({role: fact})
        elif earlier and earlier.text != fact.text and role in ("serial", "designation", "lot"):
            self._account.refuse(self._sheet.name, fact.row, column, "table.stated_twice", other=earlier.cell)
        elif not earlier or words.holds_failure(fact.text):
            self._fresh[role] = fact

    def _sign(self, facts: dict[str, Fact]) -> None:
        """A verdict under several tables of one part speaks of them all."""
        serial = self.facts.get("serial")
        for table in reversed(self.tables):
            if table.facts.get("serial") != serial:
                break
            table.facts = facts | table.facts | _failure_in(facts)

    def _read_beside(self, row: Row, regions: Sequence[Region]) -> bool:
        """Account for the cells that no column covers. False if they show that the row's cells have shifted."""
        width = regions[-1].columns[-1].index + 1
        covered = sum(len(region.columns) for region in regions)
        if covered == width and len(row.cells) <= width:
            return True
        # An unquoted decimal comma shifts the cells, and 125,990 would be read as 125.
        if self._sheet.delimiter == "," and row.number not in regions[0].header:
            usual = len(self._sheet.rows[bisect_left(self._sheet.rows, (max(regions[0].header, default=0),))].cells)
            if any(row.cells[width:]) or len(row.cells) > max(width, usual, self._shortest(regions[0])):
                self._account.problems.append((row.number, Message("file.split_number")))
                self._account.own_roles |= {(self._sheet.name, row.number, at): UNKNOWN for at in range(len(row.cells))}
                return False
        inside = {column.index for region in regions for column in region.columns}
        for index, cell in enumerate(row.cells):
            if cell and index not in inside:
                place = self._sheet.name, row.number, index
                self._account.own_roles[place] = REMARK
                if is_ignored(address(*place), self._account.layout):
                    self._account.own_roles[place] = IGNORED
                    self._account.left_out.append(address(*place))
                elif self._vocabulary.matters(cell):
                    self._account.refuse(*place, "table.no_heading", text=cell[:80])
        return True

    def _shortest(self, region: Region) -> int:
        """Some programs end every row of data with a delimiter."""
        if not hasattr(self, "_fewest_cells"):
            rows = self._sheet.rows
            data = (row for row in rows if region.first_row <= row.number <= region.last_row)
            self._fewest_cells = min((len(row.cells) for row in data if row.number not in region.rows), default=0)
        return self._fewest_cells

    def _read_row(self, row: Row, region: Region) -> None:
        columns, role = region.columns, region.rows.get(row.number, "")
        is_whole = len(row.cells) == len(columns) and columns[-1].index == len(columns) - 1
        cells = row.cells if is_whole else [cell_at(row.cells, column.index) for column in columns]
        if not any(cells):
            return
        table = self._table_of(region, starts_anew=not role)
        if role == IGNORED:
            self._account.left_out.append(address(self._sheet.name, row.number, columns[0].index))
        elif role:
            table.labelled.append((role, Row(row.number, cells)))
            for column, cell in zip(columns, cells, strict=True):
                if role == TOTAL and words.holds_failure(cell):
                    self._refuse_once(row, column, "table.stray_cell", cell)
        else:
            cells = self._written_out(row.number, cells, region)
            self._check(row, cells, columns)
            table.rows.append(Row(row.number, cells))

    def _table_of(self, region: Region, *, starts_anew: bool) -> Table:
        table = self._open.get(id(region))
        if table and not (self._fresh and starts_anew):
            return table
        if self._fresh.keys() & {"serial"}:  # a verdict on one part is none on the next
            self.facts.pop("part_verdict", None)
        self.facts, self._fresh = self.facts | self._fresh, {}
        earlier = self._account.tables[-1].facts if not region.header and self._account.tables else {}
        fresh = Table(
            region.columns,
            facts=earlier | self.facts,
            labelled=[labelled for labelled in table.labelled if labelled[0] != TOTAL] if table else [],
            sheet=self._sheet.name,
            delimiter=self._sheet.delimiter,
            goes_on=not region.header,
        )
        if not table:
            self._account.left_out += [
                column.heading or column.key for column in region.columns if column.role == IGNORED
            ]
        self._open[id(region)], self._latest = fresh, [fresh]
        self.tables.append(fresh)
        return fresh

    def _written_out(self, number: int, cells: list[str], region: Region) -> list[str]:
        """Repeat a merged label, and what a ditto mark stands for. A reading stays one reading."""
        above, merged = self._above.get(id(region)), self._merged.get(number)
        if merged or (above and any(map(words.DITTO.fullmatch, cells))):
            cells = list(cells)
            for place, column in enumerate(region.columns):
                is_ditto = above and words.DITTO.fullmatch(cells[place])
                text = above[place] if above and is_ditto else cells[place] or (merged or {}).get(column.index, "")
                if column.role not in self._vocabulary.value_roles or (is_ditto and words.outcome_in(text)):
                    cells[place] = text
        self._above[id(region)] = cells
        return cells

    def _check(self, row: Row, cells: list[str], columns: Sequence[ColumnLayout]) -> None:
        """A harmless column must hold only what is harmless."""
        for column, cell in zip(columns, cells, strict=True):
            role = column.role
            if role not in (UNKNOWN, REMARK, COUNTER, CONDITION, TOTAL) or cell in words.NOTHING:
                continue
            if role == UNKNOWN:
                self._refuse_once(row, column, "table.unknown_column" if column.heading else "table.no_heading", cell)
            elif words.holds_failure(cell) and not self._vocabulary.reads_failures:
                self._refuse_once(row, column, "table.result_in_remark", cell)
            elif role == COUNTER and re.fullmatch(r"[0-9]+(?:\.[1-9][0-9]?)*\.?", cell):  # 1.2 may number a row
                continue
            elif role in (REMARK, COUNTER) and words.holds_figure(cell) and self._vocabulary.matters(cell):
                self._refuse_once(row, column, "table.result_in_remark", cell)

    def _refuse_once(self, row: Row, column: ColumnLayout, code: str, text: str) -> None:
        place = self._sheet.name, row.number, column.index
        self._account.own_roles[place] = UNKNOWN
        if (id(column), column.index) not in self._refused:
            self._refused.add((id(column), column.index))
            self._account.refuse(*place, code, text=text[:80], heading=column.heading)


def _merged_labels(sheet: Worksheet) -> dict[int, dict[int, str]]:
    """Return, by row and column, the text of a merged cell that starts in a row above."""
    numbers = [row.number for row in sheet.rows] if sheet.merged else []
    found: dict[int, dict[int, str]] = defaultdict(dict)
    for span in sheet.merged:
        start = bisect_left(numbers, span.top)
        if numbers[start : start + 1] == [span.top]:
            for number in numbers[start + 1 : bisect_right(numbers, span.bottom)]:
                found[number][span.left] = cell_at(sheet.rows[start].cells, span.left)
    return found
