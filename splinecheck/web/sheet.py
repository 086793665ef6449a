"""A file's sheets as the page shows them: each cell with its role, and a list to choose from over each column."""

from collections import defaultdict
from dataclasses import dataclass, field

from splinecheck.formats.tables import layout
from splinecheck.formats.tables.account import CellAccount, PlacedCell
from splinecheck.workflows.files.choices import Choice, column_answer, column_key

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS, _MOST_SHEETS = 25, 60, 220, 6
_HARMLESS = (layout.TITLE, layout.TOTAL, layout.COUNTER, layout.REMARK, layout.CONDITION, layout.ASIDE, "section")
_LIMITS = ("nominal", "requirement", "tolerance", "upper", "lower", "minus_tolerance", "min", "max", "bonus")
SHADES = ("reading", "limit", "label", "heading", "harmless", "ignored", "unknown")


@dataclass
class ShownSheet:
    name: str
    width: int = 0
    rows: dict[int, dict[int, PlacedCell]] = field(default_factory=lambda: defaultdict(dict))
    choices: dict[int, dict[int, Choice]] = field(default_factory=lambda: defaultdict(dict))  # by the row under them
    is_cut: bool = False


def shade(role: str) -> str:
    if role in (layout.UNKNOWN, layout.IGNORED, layout.HEADING):
        return role
    if role in ("value", "deviation", "calibrated", "valid_until"):
        return "reading"
    return "limit" if role in _LIMITS else "harmless" if role in _HARMLESS else "label"


def shown_sheets(account: CellAccount) -> list[ShownSheet]:
    """Show the first rows, and after them only those with a cell that is not understood."""
    sheets = {sheet.name: ShownSheet(sheet.name) for sheet in account.sheets[:_MOST_SHEETS]}
    troubled = {(sheet, row) for (sheet, row, _), role in account.own_roles.items() if role == layout.UNKNOWN}
    for cell in account.cells():
        sheet = sheets.get(cell.sheet)
        if not sheet:
            break
        most = _MOST_ROWS if (cell.sheet, cell.row) in troubled else _FIRST_ROWS
        if cell.column < _MOST_COLUMNS and (cell.row in sheet.rows or len(sheet.rows) < most):
            sheet.rows[cell.row][cell.column] = cell
            sheet.width = max(sheet.width, cell.column + 1)
        else:
            sheet.is_cut = True
    for place, region in enumerate(account.layout.regions):
        for column in region.columns if region.sheet in sheets else ():
            choice = Choice(column_key(place, column), column.heading, column_answer(column))
            sheets[region.sheet].choices[min(region.header, default=region.first_row)][column.index] = choice
    return list(sheets.values())
