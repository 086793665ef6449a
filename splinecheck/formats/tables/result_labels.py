"""What a table of results says of a part: its numbers, its date, and its own verdict."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from splinecheck.errors import SplinecheckError
from splinecheck.formats.delimited import Row
from splinecheck.formats.tables import words
from splinecheck.formats.tables.account import Table
from splinecheck.formats.tables.layout import ColumnLayout
from splinecheck.formats.tables.stated_limits import LIMIT_ROLES, is_drawn
from splinecheck.parsing.dates import parse_time
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.units import quantity
from splinecheck.texts import Message

_DRAWING_NUMBER = re.compile(r"(?!.*[0-9] ?[xхXХ×*] ?[0-9])(?=.*[0-9])\w{2,}(?:[.-]\w+)+(?: ?СБ)?")
_UNDECIDED = re.compile(
    r"incomplete|inconclusive|suspect|in guard band|for reference|ref|retaken|контроль не завершен"
    r"|годность не определена|сомнителен|в защитной полосе|справочно|заменен"
)
_YES, _NO = ("+", "да", "yes", "y", "v", "✓", "true"), ("нет", "no", "n", "false")


def labels_of_part(
    title: Mapping[str, str], column: Mapping[str, str], row: Mapping[str, str], *, day_first: bool | None
) -> dict[str, str]:
    """Return fields of `Measured`, from what the title block, the reading's column and its row say."""
    labels: dict[str, str] = {}
    for source in (title, column, row):
        stated = {role: text for role, text in source.items() if role not in LIMIT_ROLES}
        if is_drawing_number(stated.get("designation", "")):
            stated.setdefault("part_number", stated.pop("designation"))
        for role in ("designation", "lot") if source is row else ():
            if role in labels and role in stated and not _is_same(labels[role], stated[role], role):
                raise SplinecheckError("table.title_differs", title=labels[role], own=stated[role])
        if "part_verdict" in stated:
            stated["part_verdict"] = _worse(labels.get("part_verdict", ""), _verdict(stated["part_verdict"]))
        labels |= stated
    for role in ("lot", "serial"):
        of_sheet = labels.pop(f"sheet_{role}", "")
        if of_sheet and not labels.get(role):
            labels[role] = of_sheet
    day, hour = labels.pop("time", ""), labels.pop("clock", "")
    if not day and len(hour) > len("12:00:00 AM"):
        day, hour = hour, ""
    if day:
        labels["time"] = _time(f"{day} {hour}" if ":" in hour and ":" not in day else day, day_first)
    return labels


@lru_cache(1024)
def is_drawing_number(text: str) -> bool:
    """On a Russian drawing, `обозначение` is the number of the drawing: АБВГ.715423.001."""
    return bool(_DRAWING_NUMBER.fullmatch(text)) and not is_drawn(text)


def row_verdicts(
    cells: list[str], columns: Sequence[tuple[int, ColumnLayout]], refuse: Callable[[int, Message], None]
) -> dict[str, str]:
    """Return the row's own `verdict` and `part_verdict`. A word of failure counts wherever it stands."""
    found: dict[str, str] = {}
    for place, column in columns:
        cell, role = cells[place], column.role
        if cell in words.NOTHING and not (cell == "-" and role in ("verdict", "part_verdict", "pass_mark")):
            continue
        if role == "fail_mark":
            amount = quantity(cell)
            is_clear = (amount and not amount[0]) or cell.lower() in (*_NO, "none")
            verdict = "" if is_clear else "reject"
        elif role in ("verdict", "part_verdict", "pass_mark"):
            try:
                verdict = "accept" if role == "pass_mark" and cell.lower() in ("x", "х") else _verdict(cell)
            except SplinecheckError:
                refuse(place, Message.of("table.verdict_word_at", text=cell[:80]))
                continue
        else:
            role, verdict = "part_verdict", "reject" if words.holds_failure(cell) else ""
        role = role if role == "part_verdict" else "verdict"
        if verdict:
            found[role] = _worse(found.get(role, ""), verdict)
    return found


def with_blanks_filled(table: Table, places: Mapping[str, int]) -> list[Row]:
    """A serial number or a name may be written once for the rows under it, if every one of them is written so."""
    rows = table.rows
    spans_rows = "characteristic" in places or "position" in places
    for role in ("serial", "characteristic") if spans_rows else ():
        place = places.get(role)
        if place is None or all(row.cells[place] for row in rows) or not rows[0].cells[place]:
            continue
        written = [bool(row.cells[place]) for row in rows]
        if role == "serial" and any(here and below for here, below in zip(written, [*written[1:], True], strict=True)):
            continue
        filled, above = [], ""
        for number, cells in rows:
            above = cells[place] or above
            filled.append(Row(number, [*cells[:place], above, *cells[place + 1 :]] if any(cells[place:]) else cells))
        rows = filled
    return rows


@lru_cache(1024)
def _verdict(text: str) -> str:
    verdict = "accept" if text.lower() in _YES else "reject" if text.lower() in _NO else words.verdict_in(text)
    if not verdict and re.search(r"\b(?:год(?:ен|н[аоы])|соответству\w+|принят[аоы]?)\b", words.fold(text)):
        verdict = "" if re.search(r"\b(?:не|кроме|условно)\b", words.fold(text)) else "accept"
    if not verdict and not _UNDECIDED.fullmatch(words.fold(text)):
        raise SplinecheckError("table.verdict_word", text=text[:80])
    return verdict


@lru_cache(1024)
def _time(text: str, day_first: bool | None) -> str:
    return parse_time(text, day_first=day_first).isoformat()


def _worse(first: str, second: str) -> str:
    return "reject" if "reject" in (first, second) else first or second


def _is_same(first: str, second: str, role: str) -> bool:
    """A designation may be written with its standard or without."""
    keys = (identity_key(re.split(r" (?:ГОСТ|GOST|ОСТ|OST)", text)[0].replace("×", "x")) for text in (first, second))
    return len(set(keys)) == 1 if role == "designation" else identity_key(first) == identity_key(second)
