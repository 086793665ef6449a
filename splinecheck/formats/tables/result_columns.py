"""The vocabulary of a table of results: what its columns and rows are, by their headings and by what they hold."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from splinecheck.errors import SplinecheckError
from splinecheck.formats.delimited import Row
from splinecheck.formats.headings import claim_of, claimed_role, is_symbol, spellings, split_position, split_unit
from splinecheck.formats.hints import Hints, matches
from splinecheck.formats.tables import words
from splinecheck.formats.tables.layout import (
    CONDITION,
    COUNTER,
    IGNORED,
    LEVELS,
    REMARK,
    TALLY,
    TOTAL,
    UNKNOWN,
    ColumnLayout,
)
from splinecheck.formats.tables.stated_limits import LIMIT_ROLES, is_drawn, is_size, split_size
from splinecheck.formats.tables.vocabulary import Vocabulary, cell_at, cells_under, readings_of
from splinecheck.parsing.units import MILLIMETRES_IN, quantity, unit_named

FACT_ROLES = ("serial", "designation", "part_number", "lot", "operator", "time", "clock", "part_verdict", "unit")
READING_ROLES = ("value", "deviation")
# All that a column may be, for a user to choose from. The text `table.role_NAME` names each.
COLUMN_ROLES = (
    *(*READING_ROLES, "characteristic", "qualifier", "number", "position", *FACT_ROLES, "gauge", *LIMIT_ROLES),
    *("verdict", "pass_mark", "fail_mark", "run", "standing", "extreme", "stated_deviation"),
    *(COUNTER, REMARK, CONDITION, TOTAL, IGNORED),
)
_VAGUE = 2  # from this rank on, a heading of serial numbers may as well count the rows or name the product
_MARKS = frozenset(("+", "x", "х", "v", "✓", "да", "нет", "yes", "no", "есть"))
_ANSWERS = ("да", "нет", "yes", "no")  # to a plan's question
_OF_PART = re.compile(
    r"(?i)(?:дет\w*|изд\w*|обр\w*|экз\w*|зав\w*|part|sample|piece|pc|s/?n|serial|no|[№#])[ .№#:-]*(\S*[0-9]\S*)"
)
_PRODUCT = re.compile(r"[^\W\d_]{3}[^0-9]*")  # a name, and so no serial number
_DEVIATION_OF = re.compile(
    r"(?i)(?:откл\w*\.? |dev(?:iation)?\.? (?:of )?|[Δ∆] ?)(.+)|(.+?),? \(?(?:откл|dev)\w*\.?\)?"
)
_ENDS = {"от": "min", "from": "min", "до": "max", "to": "max"}
_SUMMARY = r"средн\w*|ср|размах|mean|average|avg|range"
_EXTREME = r"min|max|мин|макс"


class ResultsVocabulary(Vocabulary):
    """A reading is of the characteristic that its column or its row names, and likewise of a part."""

    key_roles = ("serial", "characteristic")
    value_roles = READING_ROLES
    reads_failures = True
    reads_hidden_sheets = True

    def __init__(self, hints: Hints) -> None:
        super().__init__(cache(self._role_of))
        self._hints = hints

    def fact_of(self, label: str) -> str:
        role, rank = self._claim(label)
        if words.REJECTS.fullmatch(words.label_in(label)):
            return TALLY
        if role == "serial" and rank >= _VAGUE:
            return CONDITION  # of the paper, or the product's name
        if role == "verdict" or (
            role == "value" and words.fold(label) in ("результат", "result", "результат контроля")
        ):
            return "part_verdict" if role == "verdict" else ""
        return role if role in FACT_ROLES else CONDITION if role == "gauge" else ""

    def columns(self, columns: list[ColumnLayout], body: Sequence[Row], facts: set[str]) -> list[ColumnLayout]:
        cells = {column.index: cells_under(column, body) for column in columns}
        claims = [self._by_heading(column, cells[column.index]) for column in columns]
        ranks = {column.index: rank for column, rank in claims}
        columns = self._with_names_column([column for column, _ in claims], cells, ranks)
        is_long = _is_long(columns)
        if is_long:
            columns = [
                _as_counter(column, columns, body) if ranks[column.index] > _VAGUE else column for column in columns
            ]
        columns = _with_one_of_each(columns, cells, ranks)
        if is_long:
            columns = self._long(columns, cells, ranks, one_part=self._hints.one_part or "serial" in facts)
        else:
            columns = list(map(_of_its_part, self._wide(columns, cells)))
        return [column if column.role != UNKNOWN else self._leftover(column, cells[column.index]) for column in columns]

    def row_role(self, columns: Sequence[ColumnLayout], cells: list[str], *, after_data: bool) -> str | None:
        """A row may state the limits of each column, or the serial number or the verdict of each part."""
        label = next(filter(None, cells))
        if label.isdecimal() and len(columns) > 1 and not any(column.part for column in columns):
            return None
        has_parts = any(column.part for column in columns)
        is_signature = words.SIGNATURE.fullmatch(label) and not any(map(words.looks_measured, cells))
        if is_signature and not (has_parts and self._claim(label)[0]):
            return None
        index_of = {column.role: column.index for column in columns}
        name = cell_at(cells, index_of["characteristic"]) if "characteristic" in index_of else ""
        has_readings = any(cell_at(cells, column.index) for column in columns if column.role in READING_ROLES)
        limits = " ".join(cell_at(cells, index_of[role]) for role in LIMIT_ROLES if role in index_of)
        if re.search("[0-9]", limits) or (has_readings and limits.strip()):
            return "" if name or not words.TOTAL.fullmatch(label) else None
        role = self._claim(name or label)[0]
        if "characteristic" not in index_of and not has_parts:
            is_total = after_data and words.TOTAL.fullmatch(label)
            return role if role in (*LIMIT_ROLES, "unit") and has_readings and not is_total else None
        if has_readings and has_parts and role in (*FACT_ROLES, "verdict"):
            return "part_verdict" if role == "verdict" else role
        if name == label and re.fullmatch(r"range|count|размах", words.fold(name)):
            return ""
        return None

    def is_named(self, heading: str) -> bool:
        """Tell whether the specification, the plan or the trade has a characteristic of this name."""
        names = (heading, *spellings(split_unit(heading)[0]))
        return is_symbol(heading) or any(matches(pattern, name) for pattern in self._hints.names for name in names)

    def _role_of(self, cell: str) -> str:
        if len(cell) > 200 or words.DECIMAL.fullmatch(cell):
            return ""
        is_reading = self.is_named(cell) or self._deviation_of(split_unit(cell)[0])
        return self._claim(cell)[0] or ("value" if is_reading else "")

    def _deviation_of(self, heading: str) -> str:
        """Return the D of `Отклонение D` or `ΔD`."""
        match = _DEVIATION_OF.fullmatch(heading)
        name = (match[1] or match[2]) if match else ""
        return name if name and self.is_named(name) and len(split_position(name)[0].split()) == 1 else ""

    def _claim(self, heading: str) -> tuple[str, int]:
        if self._hints.serial and words.fold(heading) == words.fold(self._hints.serial):
            return "serial", -1
        claim = claim_of(heading)
        return claim if claim and not (heading in self._hints.names or is_symbol(heading)) else ("", 0)

    def _by_heading(self, column: ColumnLayout, cells: set[str]) -> tuple[ColumnLayout, int]:
        """Take a heading at its word, unless the cells belie it."""
        text, unit = _without_units(column.heading)
        levels = text.split(LEVELS)
        ways = readings_of(text)[: 2 if len(levels) > 1 and not _says_nothing(levels[-1]) else None]
        role, rank = next((claim for claim in map(self._claim, ways) if claim[0]), ("", 0))
        group = self._claim(levels[-2])[0] if len(levels) > 1 else ""
        if group in ("requirement", "tolerance", "deviation"):
            role = _ENDS.get(words.fold(levels[-1]), role)
            if role in ("min", "max") and re.search(r"(?i)откл|deviation", levels[-2]):
                role = "lower" if role == "min" else "upper"
        if len(levels) > 1 and role in ("min", "max", "value") and self.is_named(levels[0]):
            role = ""  # Ma over min and max
        if role == "designation" and cells and all(map(self.is_named, cells)):
            role, rank = "characteristic", -1
        elif _is_belied(role, cells):
            role = ""
        elif role == "value" and rank and cells and all(map(words.verdict_in, cells)):
            rank += 1  # a verdict, if another column has the readings
        elif role == "serial" and rank >= _VAGUE and cells and all(map(_PRODUCT.fullmatch, cells)):
            role = REMARK
        return replace(column, role=role or UNKNOWN, unit=unit), rank

    def _with_names_column(
        self, columns: list[ColumnLayout], cells: dict[int, set[str]], ranks: dict[int, int]
    ) -> list[ColumnLayout]:
        """Settle whether a column names the characteristics. It may be headed `Заводской номер`, with parts across."""
        first = columns[0]
        labels = cells[first.index]
        has_symbols = any(column.role == UNKNOWN and self.is_named(_name_in(column)) for column in columns)
        has_values = any(column.role in (*READING_ROLES, *LIMIT_ROLES) for column in columns)
        settled = []
        for column in columns:
            own = cells[column.index]
            if column.role == "characteristic" and own and all(is_size(cell) or quantity(cell) for cell in own):
                is_counter = all(cell.isdecimal() for cell in own) and "размер" not in words.fold(column.heading)
                column = replace(column, role="number" if is_counter else "requirement")
            elif column.role == "characteristic" and ranks[column.index] > 2 and has_symbols and not has_values:
                column = replace(column, role=REMARK)  # the product's name
            settled.append(column)
        if any(column.role == "characteristic" for column in settled) or has_symbols:
            return settled
        known = ["value" if split_size(label)[1] else self.role_of(label) for label in labels]
        if first.role in ("serial", UNKNOWN) and "value" in known and 2 * sum(map(bool, known)) > len(labels):
            across = first.role == "serial"
            others = [
                replace(c, role="value", part=c.heading) if across and c.role == UNKNOWN and c.heading else c
                for c in settled[1:]
            ]
            return [replace(first, role="characteristic"), *others]
        if any(column.role == "requirement" for column in settled):  # a form may name a size by its number alone
            naming = next((c for c in settled if c.role == "number"), None)
            return [replace(c, role="characteristic") if c is naming else c for c in settled]
        return settled

    def _long(
        self, columns: list[ColumnLayout], cells: dict[int, set[str]], ranks: dict[int, int], *, one_part: bool
    ) -> list[ColumnLayout]:
        """Each row names its characteristic. Several columns of readings are its positions, or else several parts."""
        one_part = one_part or any(column.role == "serial" for column in columns)
        shapes = Counter(re.sub(r"[0-9]+", "0", column.heading) for column in columns if column.role == UNKNOWN)
        has_value = any(column.role == "value" and not column.part for column in columns)
        found = []
        for column in columns:
            if (
                column.role in (UNKNOWN, "value", "serial")
                and not column.part
                and re.search(r"[0-9]|\| ", column.heading)
            ):
                shape = re.sub(r"[0-9]+", "0", column.heading)
                column = self._numbered(column, one_part=one_part, has_twin=shapes[shape] > 1 and not has_value)
            found.append(column)
        values = [column for column in found if column.role == "value" and not (column.part or column.position)]
        roles = {column.role for column in found}
        best = min((ranks[column.index] for column in values), default=0)
        is_numbered = len(values) < sum(column.role == "value" for column in found)
        for column in values:
            rank, own = ranks[column.index], cells[column.index]
            if rank > best or (is_numbered and rank):
                lacks_nominal = "nominal" not in roles and roles & {"upper", "lower", "tolerance"}
                role = "requirement" if all(map(is_drawn, own)) else "nominal" if lacks_nominal else UNKNOWN
                found[found.index(column)] = replace(column, role="verdict" if rank > 1 else role)
        if "value" in roles:
            found = [
                replace(column, role="stated_deviation") if column.role == "deviation" else column for column in found
            ]
        return found

    def _numbered(self, column: ColumnLayout, *, one_part: bool, has_twin: bool) -> ColumnLayout:
        """Tell `Замер 2` from `Деталь 2`. A bare number is a part, unless the part is named elsewhere."""
        *above, last = _without_units(column.heading)[0].split(LEVELS)
        group = self._claim(above[-1])[0] if above else ""
        name, position = split_position(last)
        own = self._claim(name)[0] if position and not last.isdecimal() else ""
        role = "deviation" if "deviation" in (group, own) else "value"
        of_part = _OF_PART.fullmatch(last) or (_OF_PART.fullmatch(above[-1]) if above else None)
        is_of_parts = group == "serial" or bool(above and re.search(r"(?i)детал|\bparts\b|samples", above[-1]))
        if of_part and column.role != UNKNOWN and self._claim(last)[0] == "value":
            return replace(column, part=of_part[1])
        if column.role == "value" and self._claim(last)[0] == "value":
            return column
        if of_part and not (one_part and last[0] in "№#"):
            return replace(
                column, role=role, part=of_part[1], position=last if last.isdecimal() else position * bool(own)
            )
        if is_of_parts:
            return replace(column, role=role, part=last)
        if own in (*READING_ROLES, "position"):
            return replace(column, role=role, position=position)
        number = re.fullmatch(r"\W*([0-9]{1,3})\W*", last)
        if number and (one_part or group == "position"):
            return replace(column, role=role, position=str(int(number[1])))
        if not one_part and (last.isdecimal() or (has_twin and " " not in last and re.search("[0-9]", last))):
            return replace(column, role=role, part=last)
        return column

    def _wide(self, columns: list[ColumnLayout], cells: dict[int, set[str]]) -> list[ColumnLayout]:
        """Each column of readings names its characteristic."""
        is_sized = any(column.role == "requirement" for column in columns)
        namesakes = Counter(split_position(_name_in(column))[0] for column in columns)
        named = []
        for column in columns:
            name = _name_in(column)
            if column.role in READING_ROLES and is_sized:
                named.append(column)
                continue
            if column.role == UNKNOWN and self._deviation_of(name):
                name = self._deviation_of(name)
                named.append(replace(column, role="deviation", name=name, position=split_position(name)[1]))
                continue
            is_known = bool(name) and (self.is_named(name) or bool(split_size(name)[1]))
            own = cells[column.index]
            is_harmless = self.plain_role(column, own) not in (UNKNOWN, REMARK)
            is_reading = not is_harmless and any(words.looks_measured(cell) or cell.lower() in _ANSWERS for cell in own)
            if column.role in (UNKNOWN, "value") and name and (is_known or is_reading or column.role == "value"):
                name, size = split_size(name)
                base, position = split_position(name) if name != size else (name, "")
                is_position = self.is_named(base) or size or namesakes[base] > 1
                column = replace(column, role="value", name=name, size=size, position=position if is_position else "")
            named.append(column)
        bases = {words.fold(split_position(column.name)[0]) for column in named if column.role == "value"}
        return [_beside_readings(column, bases) for column in named]

    def _leftover(self, column: ColumnLayout, cells: set[str]) -> ColumnLayout:
        role = self.plain_role(column, cells)
        if (
            role == UNKNOWN
            and column.heading
            and not any(words.looks_measured(cell) or words.holds_figure(cell) for cell in cells)
        ):
            role = REMARK  # whose word of failure is heeded
        if role == REMARK and any(
            cell.lower() in _MARKS or re.fullmatch(r"[-+#=<>].*|[^\w]*[0-9].*", cell) for cell in cells
        ):
            role = UNKNOWN
        return replace(column, role=role, unit="")


def _beside_readings(column: ColumnLayout, bases: set[str]) -> ColumnLayout:
    """`D max` and `D среднее` are worked out from the readings of D, or else are themselves its readings."""
    if column.role == "deviation" and bases and (not column.name or words.fold(column.name) in bases):
        return replace(column, role="stated_deviation" if len(bases) == 1 else UNKNOWN)
    if column.role in LIMIT_ROLES and len(bases) > 1:  # one limit for a row says nothing of its several characteristics
        return replace(column, role="extreme" if column.role in ("min", "max") else UNKNOWN)
    match = re.fullmatch(rf"(?i)(.+?)[ ,_]*({_SUMMARY}|{_EXTREME})\.?", column.name)
    if column.role != "value" or not match:
        return column
    is_extreme = re.fullmatch(_EXTREME, match[2].lower())
    if words.fold(match[1]) in bases:
        return replace(column, role="extreme" if is_extreme else TOTAL, name="", position="")
    return replace(column, name=match[1]) if is_extreme else column


def _of_its_part(column: ColumnLayout) -> ColumnLayout:
    """A column headed `Деталь 2` is never a further position of the part beside it."""
    *above, last = _without_units(column.heading)[0].split(LEVELS)
    named = _OF_PART.fullmatch(last) if column.role in READING_ROLES and last[:1] not in "№#" else None
    if not named or column.part:
        return column
    name = column.name if above and not claim_of(above[-1]) else ""
    return replace(column, part=named[1], position="", name=split_position(above[-1])[0] if name else "")


def _is_long(columns: list[ColumnLayout]) -> bool:
    """Tell whether each row names its characteristic, if only by its size as drawn."""
    roles = {column.role for column in columns}
    has_parts = any(_OF_PART.fullmatch(column.heading) or column.heading.isdecimal() for column in columns)
    return "characteristic" in roles or ("requirement" in roles and (has_parts or not roles.isdisjoint(READING_ROLES)))


def _as_counter(column: ColumnLayout, columns: list[ColumnLayout], body: Sequence[Row]) -> ColumnLayout:
    """`№` numbers the rows if the parts have columns of their own, or if each number has its own characteristic."""
    if column.role != "serial":
        return column
    describing = [other.index for other in columns if other.role in ("characteristic", "qualifier", *LIMIT_ROLES)]
    pairs = {(cell_at(cells, column.index), tuple(cell_at(cells, at) for at in describing)) for _, cells in body}
    numbers = [number for number, _ in pairs if number]
    is_one_each = len(numbers) == len(set(numbers)) and len({described for number, described in pairs if number}) > 1
    counts = is_one_each and all(number.replace(".", "").isdecimal() for number in numbers)
    has_parts = any(_OF_PART.fullmatch(other.heading.rpartition(LEVELS)[2]) for other in columns)
    return replace(column, role=COUNTER) if counts or has_parts else column


def _with_one_of_each(
    columns: list[ColumnLayout], cells: dict[int, set[str]], ranks: dict[int, int]
) -> list[ColumnLayout]:
    """Of several columns for one role, the best keeps it. The others must be harmless, or they stop the file."""
    rivals: dict[str, list[ColumnLayout]] = defaultdict(list)
    for column in columns:
        rivals[column.role].append(column)
    found = rivals.pop(COUNTER, [])
    for role, claimants in rivals.items():
        best, *others = sorted(claimants, key=lambda column: (not cells[column.index], ranks[column.index]))
        if role in (UNKNOWN, REMARK, "qualifier", "verdict", "part_verdict", "fail_mark", *READING_ROLES):
            found += claimants
            continue
        if role in ("serial", "designation") and others and others[0].key == best.key:
            raise SplinecheckError("file.repeated_column", heading=best.heading)
        lesser = UNKNOWN if role in (*LIMIT_ROLES, "position") else CONDITION if role != "characteristic" else REMARK
        found += [best, *(replace(column, role=COUNTER if role == "serial" else lesser) for column in others)]
    return sorted(found, key=lambda column: column.index)


def _is_belied(role: str, cells: set[str]) -> bool:
    """Results under `Калибр` are no gauge's number, and readings under `Test` no verdicts."""
    if role == "gauge":
        return any(words.outcome_in(cell) or words.verdict_in(cell) or cell in _MARKS for cell in cells)
    return role in ("verdict", "part_verdict", "pass_mark") and any(map(words.DECIMAL.fullmatch, cells))


def _without_units(heading: str) -> tuple[str, str]:
    """Take the unit from whichever row of the header has it."""
    levels, unit = [], ""
    for level in heading.split(LEVELS):
        is_unit = unit_named(level) in MILLIMETRES_IN and len(level) > 1 and LEVELS in heading
        name, own = ("", unit_named(level)) if is_unit else split_unit(level)
        levels.append(name)
        unit = own or unit
    return LEVELS.join(filter(None, levels)), unit


def _says_nothing(level: str) -> bool:
    """Tell whether the lower row of a header only comments on the upper one, as `(шт.)` does."""
    return level.startswith("(") and not re.search("[0-9]", level)


def _name_in(column: ColumnLayout) -> str:
    """Return a heading without its unit, and without a word over it that only groups columns."""
    *above, last = _without_units(column.heading)[0].split(LEVELS)
    is_whole = is_symbol(last) and not re.fullmatch(r"[0-9]+", last)
    kept = [level for level in above if not is_whole and claimed_role(level) != "value"]
    if kept and is_drawn(last) and len(kept) > 1:
        kept = kept[-1:]
    return " ".join([*kept, *([] if kept and claimed_role(last) == "value" else [last])])
