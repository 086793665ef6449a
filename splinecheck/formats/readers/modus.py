"""Renishaw MODUS text reports (.RES). Cells may be blank, so a number's meaning is the heading that it ends under."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.results import Measured, Results, as_text
from splinecheck.formats.tables.words import holds_failure
from splinecheck.parsing.dates import time_stamp
from splinecheck.parsing.units import number_or_angle_in, unit_named

_COLUMNS = ("ACTUAL", "NOMINAL", "LO-TOL", "HI-TOL", "DEVIATION")
_WIDTH = 10  # of each of them
_SLACK = 2  # by so many places an edited row may have moved
_HEADING = re.compile(r"^ *\((\w+)\) +" + " +".join(_COLUMNS), re.I | re.M)
_PAGE = re.compile(r"\s*([0-9]{1,2})-(\w{3})-([0-9]{4}) +([0-9]{1,2}:[0-9]{2})\b.*\bPage +[0-9]+\s*", re.I)
_FIELD = re.compile(r"\s*(?:#([^:]+)|(Date|Time)):(.*)", re.I)
_FEATURE = re.compile(r"[A-Za-z][\w-]*:(\S.*)")
_DECIMAL = re.compile(r"[-+]?[0-9]*(?:[.,:][0-9]+)+(?:E[-+]?[0-9]+)?", re.I)
_END = "End of Report"
_FIELDS = {
    "serial": r"(part)?(serial(no|number)?|sn)|(заводской|серийный)номер",
    "part_number": r"part(no|number|id)",
    "lot": r"(lot|batch)(no|number|id)?|партия",
    "operator": r"operator|inspector|оператор",
}


def recognises(content: FileContent) -> bool:
    return bool(_HEADING.search(content.head))


def read(content: FileContent, hints: Hints) -> Results:
    report = _Report(hints.serial)
    problems: list[RowProblem] = []
    for row, line in enumerate(content.text.split("\n"), 1):
        try:
            report.add(row, line.replace("\xa0", " ").rstrip())
        except SplinecheckError as error:
            problems.append((row, error.message))
    if report.pending or not report.has_ended:
        raise FileUnfinished("file.unfinished", mark=_END)
    return Results("modus", report.values, problems=problems)


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


class _Report:
    """A file may hold several reports, each with its own last line."""

    def __init__(self, serial_field: str) -> None:
        self.values: list[Measured] = []
        self.pending: list[Measured] = []
        self.has_ended = False
        self._patterns = _FIELDS | ({"serial": re.escape(_key(serial_field))} if serial_field else {})
        self._fields: dict[str, str] = {}
        self._ends: list[int] = []
        self._unit = self._feature = ""

    def add(self, row: int, line: str) -> None:
        if heading := _HEADING.match(line):
            self._unit, self.has_ended = unit_named(heading[1]), False
            self._ends = [line.upper().index(name) + len(name) for name in _COLUMNS]
        elif line.lower().endswith(_END.lower()):
            self._finish(row, line)
        elif page := _PAGE.fullmatch(line):
            self._fields.setdefault("printed", " ".join(page.groups()))
        elif field := _FIELD.fullmatch(line):
            self._add_field(_key(field[1] or field[2]), field[3].strip())
        elif self._is_result(line):
            self.pending.append(self._measured(row, line))
        elif feature := _FEATURE.fullmatch(line):
            self._feature = re.sub(r"--[\w-]+:", "--", feature[1])
        elif holds_failure(line):
            self._fields["part_flag"] = line.strip()[:80]

    def _add_field(self, key: str, text: str) -> None:
        role = next((role for role, pattern in self._patterns.items() if re.fullmatch(pattern, key)), key)
        earlier = self._fields.get(role, text)
        if role == "serial" and earlier != text and self.pending:
            raise SplinecheckError("file.modus_two_serials", first=earlier, second=text)
        self._fields[role] = text
        if role not in _FIELDS and holds_failure(text):
            self._fields["part_flag"] = text[:80]

    def _is_result(self, line: str) -> bool:
        """A comment may mention a number, but not under a heading, nor beside another."""
        numbers = [word for word in re.finditer(r"\S+", line) if _DECIMAL.fullmatch(word[0])]
        is_aligned = any(word.end() in self._ends and line[: word.start()].endswith("  ") for word in numbers)
        is_paired = any(not line[a.end() : b.start()].strip() for a, b in pairwise(numbers))
        return bool(self._ends) and (is_aligned or is_paired)

    def _cells(self, line: str) -> tuple[str, dict[str, Decimal], str]:
        """Return a row's label, its numbers by heading, and what follows them."""
        words = [word for word in re.finditer(r"\S+", line) if word.start() and word.end() > self._ends[0] - _WIDTH]
        while words and words[0].end() < self._ends[0] - _SLACK and not _DECIMAL.fullmatch(words[0][0]):
            del words[0]  # the end of a long label
        if not words:
            raise SplinecheckError("file.modus_row")
        shift = words[0].end() - self._ends[0]
        is_overflowing = len(words[0][0]) > _WIDTH and words[0].start() < self._ends[0]
        shift = shift if abs(shift) <= _SLACK or is_overflowing else 0
        cells = {}
        for word in words:
            if word.start() - shift >= self._ends[-1]:
                break
            if word.end() - shift not in self._ends:
                raise SplinecheckError("file.modus_row")
            cells[_COLUMNS[self._ends.index(word.end() - shift)]] = number_or_angle_in(word[0])
        return line[: words[0].start()].strip(), cells, line[self._ends[-1] + shift :].strip()

    def _measured(self, row: int, line: str) -> Measured:
        label, cells, marks = self._cells(line)
        actual, nominal, lower, upper, deviation = map(cells.get, _COLUMNS)
        is_kind = not re.search(r"[0-9_]", label)  # such as Diameter, which other features have too
        name = f"{self._feature} {label}".strip() if is_kind else label
        verdict = "reject" if re.search(r"[<>0-9]", marks) else "accept" if marks else ""
        unit = "deg" if re.search(r"(?i)angle", label) else self._unit
        value = Measured(row, name, as_text(actual), unit, verdict=verdict)
        # One producer prints a zone under NOMINAL, and the other under HI-TOL.
        zone = upper if nominal is None else nominal if upper is None and (marks or deviation is None) else None
        if lower is None and zone is not None:
            is_widened = verdict == "accept" and actual is not None and actual > zone
            return replace(value, max=as_text(zone), kind="bonus" if is_widened else "form")
        low, high = (None if offset is None else (nominal or 0) + offset for offset in (lower, upper))
        return replace(value, nominal=as_text(nominal), min=as_text(low), max=as_text(high))

    def _finish(self, row: int, line: str) -> None:
        fields, values = self._fields, self.pending
        self._fields, self.pending, self._feature, self.has_ended = {}, [], "", True
        stated = f"{fields['date']} {fields.get('time', '')}" if "date" in fields else fields.get("printed", "")
        words = line.upper().split()
        about = {role: fields.get(role, "") for role in _FIELDS} | {"time": time_stamp(stated), "run": str(row)}
        about["part_flag"] = fields.get("part_flag", "")
        about["part_verdict"] = "reject" if "FAIL" in words else "accept" if "PASS" in words else ""
        self.values += [replace(value, **about) for value in values]  # type: ignore[arg-type]
        if counts := re.search(r"(?i)\bin: *([0-9]{1,9}) +out: *([0-9]{1,9})", line):
            good, bad = map(int, counts.groups())
            failed = sum(value.verdict == "reject" for value in values)
            if good + bad > len(values) or bad > failed:
                raise SplinecheckError("file.modus_count", good=good, bad=bad, found=len(values), failed=failed)
