"""Zeiss Calypso table files: `_chr.txt` with the characteristics, and `_hdr.txt` with the run's data."""

from collections.abc import Iterator
from decimal import Decimal

from splinecheck.errors import CompanionOnly, FileUnfinished, SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.results import Measured, Results, as_text
from splinecheck.parsing.dates import time_stamp
from splinecheck.parsing.numbers import number_in
from splinecheck.parsing.units import unit_named

ByHeading = dict[str, str]

_NATURAL_BOUNDARY = "2"
_BEYOND = "\t"  # no heading can be this: it holds the cells beyond the last one
_NO_LIMIT = 999  # and beyond: what stands for the open side of a one-sided tolerance


def recognises(content: FileContent) -> bool:
    return _is_heading(content.head)


def read(content: FileContent, hints: Hints) -> Results:
    text, header = content.text, content.companion_text("hdr.txt")
    if not {"id", "actual"} <= set(_headings(text)):
        raise CompanionOnly("file.calypso_table")
    runs = {_run(row): row for _, row in _rows(header)} if header else {}
    values: list[Measured] = []
    problems: list[RowProblem] = []
    rows = list(_rows(text))
    # A blank `exceed` means "within" only if the program fills in such columns at all.
    judges = any("exceed" in row and (row["exceed"] or row.get("deviation")) for _, row in rows)
    for number, row in rows:
        try:
            values.append(_measured(number, runs.get(_run(row), {}) | row, hints.serial.lower(), judges))
        except SplinecheckError as error:
            problems.append((number, error.message))
    return Results("calypso", values, problems=problems)


def _is_heading(text: str) -> bool:
    return {"planid", "partnb"} <= set(_headings(text))


def _headings(text: str) -> list[str]:
    return [cell.strip().lower() for cell in text.lstrip().partition("\n")[0].split("\t")]


def _rows(text: str) -> Iterator[tuple[int, ByHeading]]:
    """Rows may be shorter than the heading, and a quote is a character like any other."""
    if not text.rstrip().endswith("\nEND"):
        raise FileUnfinished("file.unfinished", mark="END")
    headings: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if _is_heading(line):
            headings = _headings(line)
        elif line.strip() not in ("", "END"):
            cells = [cell.strip() for cell in line.split("\t")]
            yield number, dict(zip(headings, cells, strict=False)) | {_BEYOND: " ".join(cells[len(headings) :]).strip()}


def _run(row: ByHeading) -> str:
    return f"{row.get('planid', '')} {row.get('partnb', '')}"


def _measured(number: int, row: ByHeading, serial_field: str, judges: bool) -> Measured:
    if row[_BEYOND]:
        raise SplinecheckError("file.calypso_beyond", text=row[_BEYOND][:80])
    actual, nominal, lower, upper, exceed = (
        number_in(row[name]) if row.get(name) else None
        for name in ("actual", "nominal", "lowertol", "uppertol", "exceed")
    )
    is_form = row.get("idsymbol", "").startswith("gdt") and not nominal and not lower
    nominal = Decimal(0) if is_form else nominal
    adrift = nominal is None and bool(lower or upper)  # deviations from a nominal that isn't given
    low, high = (
        None
        if offset is None or nominal is None or abs(offset) >= _NO_LIMIT or row.get(kind) == _NATURAL_BOUNDARY
        else nominal + offset
        for offset, kind in ((lower, "natlowertolid"), (upper, "natuppertolid"))
    )
    has_bonus = is_form and bool(row.get("mmc", "").strip("0.,"))
    is_reference = not lower and not upper and not has_bonus  # at maximum material, the bonus is the whole zone
    if is_reference:
        low = high = None
    is_passed = judges and "exceed" in row and (low is not None or high is not None)
    is_failed = bool(exceed) and not (is_reference and lower is not None and upper is not None)
    time = time_stamp(f"{row.get('date', '')} {row.get('time', '')}")
    return Measured(
        number,
        row.get("id", ""),
        as_text(actual),
        unit_named(
            row.get("unit") or ("" if "angle" in row.get("idsymbol", "").lower() else row.get("lengthunit", ""))
        ),
        serial=row.get(serial_field, "") if serial_field else row.get("partsn") or row.get("partnb", ""),
        part_number=row.get("partid") or row.get("planid", ""),
        lot=row.get("lotid", ""),
        run=_run(row),
        operator=row.get("operid", ""),
        time=time,
        nominal=as_text(nominal),
        min="" if is_form else as_text(low),
        max=as_text(high),
        kind="bonus" if has_bonus else "form" if is_form else "required" if adrift else "",
        verdict="reject" if is_failed else "accept" if is_passed else "",
    )
