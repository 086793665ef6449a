"""DMIS output. A TA statement holds a deviation; the actual size comes from FA, or from the nominal F."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.results import Measured, Results, as_text
from splinecheck.formats.tables.words import holds_failure
from splinecheck.parsing.dates import time_stamp
from splinecheck.parsing.units import number_or_angle_in, quantity, unit_named

_LABELLED = re.compile(r"([A-Z]+)\s*\(([^=]*)\)\s*=\s*([A-Z]+)\s*/(.*)", re.IGNORECASE)
_STATEMENT = re.compile(r"\s*(?:[A-Z]+\s*\(.*\)\s*=|[A-Z]{2,}\s*[/=]|ENDFIL)", re.IGNORECASE)
_VERDICTS = {"INTOL": "accept", "OUTOL": "reject", "OUTTOL": "reject"}
_AXES = ("XAXIS", "YAXIS", "ZAXIS")
_ZONES = ("FLAT", "STRGHT", "CIRLTY", "CYLCTY", "POS", "PARLEL", "PERP", "ANGLR", "CONCEN", "SYM", "CRNOUT", "TRNOUT")
_PER_UNIT = {"FLAT": 4, "STRGHT": 3}  # so many numbers give a zone, and then a second one for each unit of size
_ANGLES = ("ANGL", "ANGLB", "ANGLWRT", "ANGLE")
_DIAMETER_AT = {"CIRCLE": 6, "CYLNDR": 6, "CYLINDER": 6, "SPHERE": 3}  # among a feature's numbers
_SAME_TYPE = {"DIAMETER": "DIAM", "RADIUS": "RAD"}
_ROUNDING = Decimal("0.0015")  # FA, F and TA are each rounded


def recognises(content: FileContent) -> bool:
    head = content.head
    return bool(re.search(r"^\s*(?:DMISMN|FILNAM|UNITS) */|^\s*[FT]A?\(.*\) *= *(?:FEAT|TOL) */", head, re.M | re.I))


def read(content: FileContent, hints: Hints) -> Results:
    output = _Output(hints.serial.upper() or "PS")
    problems: list[RowProblem] = []
    for row, statement in _statements(content.text):
        try:
            output.add(row, statement)
        except SplinecheckError as error:
            problems.append((row, error.message))
    if not output.ended:
        raise FileUnfinished("file.unfinished", mark="ENDFIL")
    return Results("dmis", output.values, problems=problems)


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """A line that ends in $ goes on, even in the middle of a number. So does one before a leading comma."""
    start, statement, joining = 0, "", ""
    for row, line in enumerate(text.split("\n"), 1):
        bare = line.strip()
        if not bare or bare.startswith("$$"):
            continue
        # One writer ends lines with $$, and sometimes the last line of a statement too.
        if joining == "$" or bare.startswith(",") or (joining and not _STATEMENT.match(line)):
            statement += line.rstrip()
        else:
            yield start, statement.strip()
            start, statement = row, bare
        joining = statement[len(statement.rstrip("$")) :]
        statement = statement.rstrip("$")
    yield start, statement.strip()


@dataclass(frozen=True)
class _Tolerance:
    """A T or a TA statement."""

    row: int
    label: str
    type: str  # XAXIS, DIAM, FLAT…
    numbers: list[Decimal]
    words: list[str]
    feature: str  # the one in the OUTPUT statement that names it, else the last before it

    def after(self, word: str) -> Decimal | None:
        """Return the first number that follows a word."""
        rest = self.words[self.words.index(word) :] if word in self.words else []
        return next(iter(_numbers(rest)), None)


class _Output:
    def __init__(self, serial_field: str) -> None:
        self.values: list[Measured] = []
        self.ended = False
        self._serial_field = serial_field
        self._start()

    def _start(self) -> None:
        self._first = len(self.values)
        self._fields: dict[str, str] = {}
        self._unit = self._feature = ""
        self._features: dict[tuple[str, str], dict[str, Decimal]] = {}
        self._tolerances: dict[str, _Tolerance] = {}
        self._by_feature: dict[tuple[str, str], dict[str, _Tolerance]] = {}
        self._output = ""  # the feature of the last OUTPUT statement
        self._recent: dict[str, None] = {}  # the features that were measured since the last results
        self._by_deviation: dict[tuple[str, Decimal], set[str]] = {}  # the same ones
        self._has_results = False
        self._feature_of: dict[str, str] = {}
        self._answered: set[str] = set()

    def add(self, row: int, statement: str) -> None:
        if match := _LABELLED.fullmatch(statement):
            self.ended = False
            kind, label = match[1].upper(), match[2].strip()
            cells = [cell.strip() for cell in match[4].split(",")]
            if kind in ("F", "FA"):
                self._feature = label
                self._features[kind, label] = _sizes([cell.upper() for cell in cells])
                if kind == "FA":
                    self._add_recent(label)
            elif kind in ("T", "TA"):
                self._add_tolerance(kind, self._tolerance(row, label, [cell.upper() for cell in cells]))
            else:
                self._add_field(kind, match[4].strip(" '"))
            return
        word, _, rest = (part.strip() for part in re.sub("=", "/", statement, count=1).partition("/"))
        if word.upper() == "OUTPUT" and (features := re.findall(r"(?i)\bFA?\((.*?)\)\s*(?:,|$)", rest)):
            self._output = features[0]
            self._feature_of |= dict.fromkeys(re.findall(r"(?i)\bTA?\((.*?)\)\s*(?:,|$)", rest), features[0])
        elif word.upper() == "UNITS":
            self._unit = unit_named(rest.split(",")[0].strip())
        elif word.upper() == "ENDFIL":
            self._finish()
        elif word.upper() in ("DATE", "TIME"):
            self._fields[word.upper()] = rest
        elif word.upper() == "TEXT" and rest.upper().startswith("OUTFIL") and holds_failure(rest):
            self._fields["failure"] = rest.partition(",")[2].strip(" '")[:80] or rest[:80]
        elif re.match(r"(?i)TA\s*\(", statement):
            raise SplinecheckError("file.dmis_statement", statement=statement[:80])

    def _add_recent(self, label: str) -> None:
        if self._has_results:
            self._recent, self._by_deviation, self._has_results = {}, {}, False
        self._recent[label] = None
        nominals = self._features.get(("F", label), {})
        for type, actual in self._features["FA", label].items():
            if type in nominals:
                self._by_deviation.setdefault((type, actual - nominals[type]), set()).add(label)

    def _feature_measured(self, result: _Tolerance) -> str:
        """Where no OUTPUT statement chooses among several features, only the deviation can. It may fit none."""
        if result.label in self._feature_of or result.feature == self._output or len(self._recent) < 2:
            return result.feature
        fitting = self._by_deviation.get((result.type, result.numbers[0]), set())
        return next(iter(fitting)) if len(fitting) == 1 else ""

    def _add_field(self, kind: str, text: str) -> None:
        earlier = self._fields.get(kind, text)
        if kind == self._serial_field and earlier != text and len(self.values) > self._first:
            raise SplinecheckError("file.dmis_two_serials", first=earlier, second=text)
        self._fields[kind] = text

    def _tolerance(self, row: int, label: str, cells: list[str]) -> _Tolerance:
        type = cells[0]
        if type == "CORTOL":
            type = next((cell for cell in cells[1:] if cell.isalpha()), type)
        numbers = _numbers(cells[1 : cells.index("VEC") if "VEC" in cells else None])
        feature = self._feature_of.get(label, self._feature)
        return _Tolerance(row, label, _SAME_TYPE.get(type, type), numbers, cells, feature)

    def _add_tolerance(self, kind: str, stated: _Tolerance) -> None:
        if kind == "T":
            self._tolerances[stated.label] = stated
            self._by_feature.setdefault((stated.feature, stated.type), {})[stated.label] = stated
            return
        if not stated.numbers:
            raise SplinecheckError("file.dmis_statement", statement=f"TA({stated.label})")
        # The labels of T and TA may disagree.
        alike = self._by_feature.get((stated.feature, stated.type), {})
        planned = self._tolerances.get(stated.label) or (next(iter(alike.values())) if len(alike) == 1 else None)
        self._answered.add(planned.label if planned else "")
        self._has_results = True
        states = [_VERDICTS[word] for word in stated.words if word in _VERDICTS]
        value, second = self._measured(stated, planned), _second_zone(stated, planned)
        if second and len(states) == 2:
            self.values += [replace(value, verdict=states[0]), replace(second, unit=value.unit, verdict=states[1])]
            return
        self.values.append(replace(value, verdict="reject" if "reject" in states else "accept" if states else ""))
        self.values += [replace(second, unit=value.unit)] if second else []

    def _measured(self, result: _Tolerance, planned: _Tolerance | None) -> Measured:
        value = Measured(result.row, result.label, "", "deg" if result.type in _ANGLES else self._unit)
        limits, reported = planned.numbers if planned else [], result.numbers[0]
        if result.type in (*_ZONES, "COMPOS"):
            kind = "bonus" if planned and {"MMC", "LMC"} & set(planned.words) else "form"
            cap = planned.after("MAX") if planned and kind == "bonus" else None
            if cap is not None and reported > cap:  # no bonus can cover it
                value = replace(value, bonus=as_text(max(cap - limits[0], Decimal(0))))
            return replace(value, value=as_text(reported), max=as_text(limits[0]) if limits else "", kind=kind)
        if result.type.startswith("CPROF"):  # a composite profile, whose segments writers lay out in several ways
            return replace(value, value=as_text(reported), kind="required")
        if result.type in ("PROFL", "PROFS"):  # the least and the greatest deviation: the one that is further out
            middle = sum(limits[:2], Decimal(0)) / 2
            reported = max(result.numbers[:2], key=lambda deviation: abs(deviation - middle))
        if planned and (len(limits) > 2 or "LIMIT" in planned.words) and not result.type.startswith("PROF"):
            return _distance(value, result, planned)
        feature = self._feature_measured(result)
        nominal = self._features.get(("F", feature), {}).get(result.type)
        actual = self._features.get(("FA", feature), {}).get(result.type)
        if nominal is None and actual is not None:
            nominal = actual - reported
        base = nominal or Decimal(0)
        # Some programs turn the sign of a deviation, so FA is preferred, unless it is in another system of axes.
        rounding = _ROUNDING if self._unit == "mm" else _ROUNDING / 10
        if actual is None or (result.type in _AXES and abs(abs(actual - base) - abs(reported)) > rounding):
            actual = base + reported
        elif result.type not in _AXES and min(abs(actual - base - reported), abs(actual - reported)) > rounding:
            value = replace(value, least=as_text(base + reported))  # FA and TA disagree, so both are judged
        if len(limits) == 1:  # nothing says which side it limits
            value = replace(value, kind="required")
        low, high = (as_text(base + offset) for offset in limits[:2]) if len(limits) > 1 else ("", "")
        return replace(
            value, value=as_text(actual), deviation=as_text(reported), nominal=as_text(nominal), min=low, max=high
        )

    def _finish(self) -> None:
        """A file may hold several runs, each with its own ENDFIL."""
        unanswered = [tolerance for tolerance in self._tolerances.values() if tolerance.label not in self._answered]
        self.values += [
            Measured(tolerance.row, tolerance.label, "", kind="required")
            for tolerance in unanswered
            if len(self.values) > self._first
        ]
        fields = self._fields
        time = time_stamp(f"{fields.get('DATE', '')} {fields.get('TIME', '')}")
        serial, run = fields.get(self._serial_field, ""), str(self._first)
        lot, number, operator = (fields.get(name, "") for name in ("LI", "PN", "OP"))
        flag = fields.get("failure", "")
        self.values[self._first :] = [
            replace(
                value, serial=serial, run=run, time=time, lot=lot, part_number=number, operator=operator, part_flag=flag
            )
            for value in self.values[self._first :]
        ]
        self._start()
        self.ended = True


def _numbers(cells: list[str]) -> list[Decimal]:
    return [number_or_angle_in(cell) for cell in cells if re.match(r"[-+.0-9]", cell) and cell not in ("2D", "3D")]


def _second_zone(result: _Tolerance, planned: _Tolerance | None) -> Measured | None:
    """Return the lower segment of a composite position, or the form error within a unit of size."""
    if planned and result.type == "COMPOS":
        zone, used = planned.after("FEATUR"), result.after("FEATUR")
    elif planned and len(planned.numbers) == _PER_UNIT.get(result.type) and "MAX" not in planned.words:
        zone, used = planned.numbers[1], result.numbers[1] if len(result.numbers) == len(planned.numbers) else None
    else:
        return None
    kind = "required" if zone is None else "bonus" if {"MMC", "LMC"} & set(planned.words) else "form"
    return Measured(result.row, f"{result.label} /2", as_text(used), max=as_text(zone), kind=kind)


def _distance(value: Measured, result: _Tolerance, planned: _Tolerance) -> Measured:
    """A distance or an angle between features carries its own nominal or limits, and its TA holds the actual."""
    if "LIMIT" in planned.words:
        nominal, limits = None, planned.numbers[:2]
    else:
        nominal, limits = planned.numbers[0], [planned.numbers[0] + offset for offset in planned.numbers[1:3]]
    if len(limits) < 2:
        raise SplinecheckError("file.dmis_statement", statement=f"T({planned.label})")
    low, high = map(as_text, limits)
    return replace(value, value=as_text(result.numbers[0]), nominal=as_text(nominal), min=low, max=high)


def _sizes(cells: list[str]) -> dict[str, Decimal]:
    """Return the coordinates and the diameter of a feature, as far as they are given."""
    system = next((index for index, cell in enumerate(cells) if cell in ("CART", "POL")), None)
    if system is None:
        return {}
    numbers = [quantity(cell) for cell in cells[system + 1 :]]
    places = dict(zip(_AXES, range(3), strict=True)) if cells[system] == "CART" else {}
    places |= {"DIAM": _DIAMETER_AT[cells[0]]} if cells[0] in _DIAMETER_AT else {}
    sizes = {name: found[0] for name, place in places.items() if place < len(numbers) and (found := numbers[place])}
    return sizes | ({"RAD": sizes["DIAM"] / 2} if "DIAM" in sizes else {})
