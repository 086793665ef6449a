"""The temperatures that a calibration's file states, in a column, as a result or above its table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.results import Measured
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.words import NOTHING
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.texts import Message

_MENTION = re.compile(r"(?i)температур|\btemp(?:erature)?\b|^[tт]\b.*°")
_OF_GAUGE = r"детали|калибра|изделия|part|gau?ge|workpiece"
_OF_ROOM = r"воздуха|в помещении|помещения|окружающей среды|окружающего воздуха|room|air|ambient"
_DEGREES = r"[\s,(\[]*[°º]?\s?[cс]?[\s)\]]*"
_STATEMENT = re.compile(
    rf"(?i)(?:(?P<before>{_OF_GAUGE})|{_OF_ROOM})? ?(?:температура|temp(?:erature)?\.?|[tт])"
    rf" ?(?:(?P<after>{_OF_GAUGE})|{_OF_ROOM})?{_DEGREES}[:=\s]*(?P<degrees>[+-]?[0-9]+(?:[.,][0-9]+)?){_DEGREES}"
)
_NEXT_FACT = re.compile(r"[,;]\s+(?=[^\W\d]{2})|\s{3,}")


@dataclass
class FileTemperatures:
    room: list[Decimal] = field(default_factory=list)
    gauge: list[Decimal] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)  # about what was not understood


def is_temperature(row: Measured) -> bool:
    return bool(_MENTION.search(f"{row.characteristic} {row.unit}"))


def temperatures_in(rows: Sequence[Measured], account: CellAccount | None) -> FileTemperatures:
    """`rows` are those of the gauge and the day. A temperature that says of nothing else is the room's."""
    texts = [f"{row.characteristic} {row.value} {row.unit}" for row in rows if row.value and is_temperature(row)]
    texts += _in_cells(account, {row.row for row in rows}) if account else ()
    found, unread = FileTemperatures(), []
    for text in dict.fromkeys(" ".join(text.split()) for text in texts):
        if stated := _STATEMENT.fullmatch(text):
            (found.gauge if stated["before"] or stated["after"] else found.room).append(parse_number(stated["degrees"]))
        else:
            unread.append(text)
    if unread:
        found.remarks.append(Message.of("calibration.file_temperature_unread", text="; ".join(unread)[:200]))
    return found


def agreed(typed: Number | None, stated: Sequence[Decimal], allowance: Decimal) -> Number | None:
    """Return the typed temperature, or else the middle of the file's. The budget allows only so much around it."""
    if not stated:
        return typed
    used = (min(stated) + max(stated)) / 2 if typed is None else parse_number(typed)
    furthest = max(stated, key=lambda degrees: abs(degrees - used))
    if abs(furthest - used) > allowance:
        raise SplinecheckError("calibration.file_temperature", stated=furthest, used=used, allowance=allowance)
    return used


def _in_cells(account: CellAccount, numbers: set[int]) -> Iterator[str]:
    """Give each temperature that is no result, with its label."""
    for table in account.tables:
        for place, column in enumerate(table.columns):
            if _MENTION.search(column.heading) and column.role != "value":
                cells = (row.cells[place] for row in table.rows if row.number in numbers)
                yield from (f"{column.heading} {cell}" for cell in cells if cell not in NOTHING)
    loose = {place: account.text_at(*place) for place in account.own_roles}
    for (sheet, row, index), cell in loose.items():
        for text in filter(_MENTION.search, _NEXT_FACT.split(cell)):
            beside = next((loose[at] for step in (1, 2, 3) if (at := (sheet, row, index + step)) in loose), "")
            figures = (one for one in (beside, loose.get((sheet, row + 1, index), "")) if re.match(r"[+(-]?[0-9]", one))
            yield text if re.search("[0-9]", text) else f"{text} {next(figures, '')}"
