"""What one kind of table may hold. Results, the register and studies each have a vocabulary."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from splinecheck.formats.delimited import Row
from splinecheck.formats.tables.layout import CONDITION, COUNTER, LEVELS, REMARK, TOTAL, UNKNOWN, ColumnLayout
from splinecheck.formats.tables.words import CIRCUMSTANCE, NOTHING, label_in, may_be_result
from splinecheck.formats.tables.words import TOTAL as TOTAL_WORD

_COUNTERS = ("№ п п", "п п", "№ пп", "пп", "n п п", "#", "n", "№", "no", "row", "index", "строка", "unnamed 0", "")


class Vocabulary:
    """It knows headings by `role_of`, which is empty for any other text. A subclass may look at the cells too."""

    key_roles: tuple[str, ...] = ()  # a second such column starts another table beside the first
    value_roles: tuple[str, ...] = ()  # a merged cell or a ditto mark is never repeated in these
    reads_failures = False  # the reader itself heeds a word of failure in a remark
    reads_hidden_sheets = False  # hiding a sheet does not leave it out

    def __init__(self, role_of: Callable[[str], str]) -> None:
        self.role_of = role_of

    def fact_of(self, label: str) -> str:
        """Return the role of what a title block writes beside this label."""
        return ""

    def matters(self, cell: str) -> bool:
        """Tell whether a cell that nothing explains stops the file."""
        return may_be_result(cell)

    def columns(self, columns: list[ColumnLayout], body: Sequence[Row], facts: set[str]) -> list[ColumnLayout]:
        """Give each column its role. `facts` has the roles that the lines above the table state."""
        return [replace(column, role=self._role(column, cells_under(column, body))) for column in columns]

    def row_role(self, columns: Sequence[ColumnLayout], cells: list[str], *, after_data: bool) -> str | None:
        """Return a row's role, which is empty for data, or None to leave it to the rules for any table."""
        return None

    def plain_role(self, column: ColumnLayout, cells: set[str]) -> str:
        """Return the role of a column whose heading is not of this vocabulary."""
        label = label_in(column.heading)
        if label in _COUNTERS and (label or not column.index) and all(cell.rstrip(".").isdecimal() for cell in cells):
            return COUNTER
        if CIRCUMSTANCE.fullmatch(label):
            return CONDITION
        if TOTAL_WORD.fullmatch(label):
            return TOTAL
        return UNKNOWN if any(map(self.matters, cells)) else REMARK

    def _role(self, column: ColumnLayout, cells: set[str]) -> str:
        known = (self.role_of(heading) for heading in readings_of(column.heading))
        return next(filter(None, known), "") or self.plain_role(column, cells)


def readings_of(heading: str) -> list[str]:
    """Return the ways to read a heading of several rows: all of it, and then each row from the lowest."""
    levels = heading.split(LEVELS)
    return [" ".join(levels), *reversed(levels)] if len(levels) > 1 else levels


def cell_at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def cells_under(column: ColumnLayout, body: Sequence[Row]) -> set[str]:
    """Return the distinct texts of a column."""
    index = column.index
    return {cells[index] for _, cells in body if index < len(cells)} - NOTHING
