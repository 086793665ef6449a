"""The readings in one table of results. Each takes its labels and limits from its row, its column and the title."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache

from splinecheck.errors import SplinecheckError
from splinecheck.formats.delimited import Row
from splinecheck.formats.headings import is_gauge, is_symbol, split_position, split_unit
from splinecheck.formats.hints import Hints
from splinecheck.formats.results import Measured, as_text
from splinecheck.formats.tables import words
from splinecheck.formats.tables.account import CellAccount, Table
from splinecheck.formats.tables.guessing import is_ignored
from splinecheck.formats.tables.layout import CONDITION, COUNTER, IGNORED, REMARK, TOTAL, UNKNOWN, ColumnLayout
from splinecheck.formats.tables.result_columns import FACT_ROLES, READING_ROLES
from splinecheck.formats.tables.result_labels import labels_of_part, row_verdicts, with_blanks_filled
from splinecheck.formats.tables.stated_limits import (
    LIMIT_ROLES,
    RowLimits,
    converted,
    limits_in,
    looks_like_micrometres,
    split_size,
)
from splinecheck.parsing.dates import day_comes_first
from splinecheck.parsing.numbers import trim
from splinecheck.parsing.units import quantity, unit_named
from splinecheck.texts import Message

Stated = tuple[tuple[str, tuple[str, str]], ...]  # the items of `StatedCells`

_SEVERAL = re.compile(r"\s*(?:[;/\n…]|\.\.\.?|, |(?<=[0-9]) ?[-–] ?(?=[0-9]))\s*|(?<=[0-9]) +(?=[0-9]+[.,])")
_AS_DEVIATION = {"min": "lower", "max": "upper"}
_FOR_REFERENCE = re.compile(r"(?i)\*$|\bсправ|\bref(?:erence)?\b")
_OF_ROW = (*FACT_ROLES, "gauge", "run", "number", "position")
_JUDGING = ("verdict", "part_verdict", "pass_mark", "fail_mark", REMARK, CONDITION, TOTAL, COUNTER)


class TableReadings:
    """Turns a table into `Measured` values, and adds to the account each cell that it cannot use."""

    def __init__(self, table: Table, account: CellAccount, hints: Hints) -> None:
        self.table, self._account, self._hints = table, account, hints
        columns = list(enumerate(table.columns))
        self.places = {column.role: place for place, column in reversed(columns)}
        self.readings = _by_position([(place, column) for place, column in columns if column.role in READING_ROLES])
        if not self.readings:
            raise SplinecheckError("file.no_value_column", headings=", ".join(filter(None, table.header))[:200])
        self._labels = [(role, self.places[role]) for role in _OF_ROW if role in self.places]
        self._judging = [(place, column) for place, column in columns if column.role in _JUDGING]
        self._naming = [place for role in ("characteristic", "qualifier") for place, c in columns if c.role == role]
        self._in_use = {place for place, _ in self.readings if any(row.cells[place] for row in table.rows)}
        self._has_spread = self.places.keys() >= {"minus_tolerance", "upper", "min", "max", "qualifier"}  # PC-DMIS
        self._of_deviations = self._limits_are_deviations()
        self._limits = self._limit_columns()
        self._of_column = {place: self._stated_above(place, column) for place, column in self.readings}
        self._facts = {role: fact.text for role, fact in table.facts.items()}
        dates = {
            row.cells[self.places[role]] for role in ("time", "clock") if role in self.places for row in table.rows
        }
        dates |= {cell for role, row in table.labelled if role == "time" for cell in row.cells}
        self._day_first = day_comes_first(dates)
        self._written_once: dict[tuple[str, ...], Stated] = {}
        self._implied: dict[tuple[str, Decimal], set[Decimal]] = {}
        self._doubted: list[tuple[Row, int, tuple[str, Decimal]]] = []
        self._unlimited: set[str] = set()
        self._positions: set[tuple[str, ...]] = set()
        self._worked_out = cache(lambda stated, unit, readings: limits_in(dict(stated), unit, hints, readings=readings))
        self.named = cache(self._name)
        self._row_amounts: tuple[Row | None, frozenset[Decimal]] = None, frozenset()
        self._states_limits = bool(self._limits) or any(
            above.keys() & LIMIT_ROLES for above in self._of_column.values()
        )

    def values(self) -> list[Measured]:
        rows = with_blanks_filled(self.table, self.places)
        for row in reversed(rows if self._limits else ()):  # limits that are written late hold for the rows above too
            self._stated_in(row)
        values = [value for row in rows for value in self._values_in(row)]
        for row, place, implied in self._doubted:
            if len(self._implied[implied]) < 2:
                self._refuse(row, place, Message("table.value_or_nominal"))
        self._check_totals()
        return values

    def _limit_columns(self) -> list[tuple[str, int, str]]:
        """Return the role, the place and the unit of each. The cells tell whether a lower tolerance has its sign."""
        found = []
        for role in (role for role in LIMIT_ROLES if role in self.places):
            place = self.places[role]
            column = self.table.columns[place]
            if role in ("lower", "minus_tolerance") and not column.chosen:
                role = self._lower_role(role, place)
            elif role in ("min", "max") and not column.chosen:
                if self._has_spread:
                    continue
                role = _AS_DEVIATION[role] if self._of_deviations else role
            found.append((role, place, column.unit))
        return found

    def _lower_role(self, role: str, place: int) -> str:
        unsigned = [row for row in self.table.rows if re.match(r"[0-9.,]*[1-9]", row.cells[place])]
        if not unsigned or role == "minus_tolerance":
            return "minus_tolerance" if unsigned else "lower"
        is_tolerance = re.search(r"tol|допуск", words.fold(self.table.columns[place].heading))
        if is_tolerance and not any(row.cells[place].startswith(("-", "−", "+")) for row in self.table.rows):
            self._refuse(unsigned[0], place, Message.of("table.unsigned_lower", text=unsigned[0].cells[place]))
        return role

    def _limits_are_deviations(self) -> bool:
        """Keyence writes deviations as the limits beside its `design value`."""
        lines = {role: row.cells for role, row in self.table.labelled}
        for role in {"nominal", "max"} & self.places.keys():
            place = self.places[role]
            lines[role] = [self.table.columns[place].heading, *(row.cells[place] for row in self.table.rows)]
        if not words.fold(next(filter(None, lines.get("nominal", ())), "")).startswith("design"):
            return False
        pairs = zip(map(quantity, lines["nominal"]), map(quantity, lines.get("max", ())), strict=False)
        near_zero = [abs(high[0]) < abs(size[0]) / 2 for size, high in pairs if size and high and abs(size[0]) > 1]
        return bool(near_zero) and all(near_zero)

    def _stated_above(self, place: int, column: ColumnLayout) -> dict[str, str]:
        """Return what the heading and the labelled rows say of a column. One of several positions speaks for all."""
        stated = {"serial": column.part, "unit": column.unit, "requirement": column.size}
        base = split_position(column.name)[0]
        has_twins = base and self.table.labelled
        twins = [at for at, other in self.readings if split_position(other.name)[0] == base] if has_twins else []
        for role, row in self.table.labelled:
            shared = (row.cells[at] for at in twins if role in (*LIMIT_ROLES, "unit"))
            cell = row.cells[place] or next(filter(None, shared), "")
            if role != TOTAL and cell not in words.NOTHING:
                stated[_AS_DEVIATION.get(role, role) if self._of_deviations else role] = cell
        return {role: text for role, text in stated.items() if text}

    def _stated_in(self, row: Row) -> Stated:
        """Limits that are written once for a characteristic hold for its other rows."""
        cells = row.cells
        stated = tuple((role, (cells[at], unit)) for role, at, unit in self._limits if cells[at] not in words.NOTHING)
        product = (cells[self.places[role]] for role in ("designation", "part_number") if role in self.places)
        key = (*(cells[place] for place in self._naming), *product)
        if any(role != "bonus" for role, _ in stated):
            earlier = self._written_once.get(key, ())
            if [role for role, _ in stated] == ["nominal"] and stated[0] in earlier:
                return earlier
            self._written_once[key] = tuple(item for item in stated if item[0] != "bonus")
            return stated
        return (*self._written_once.get(key, ()), *stated)

    def _values_in(self, row: Row) -> Iterator[Measured]:
        cells = row.cells
        about = {role: cells[place] for role, place in self._labels if cells[place] not in words.NOTHING}
        about |= row_verdicts(cells, self._judging, lambda place, cause: self._refuse(row, place, cause))
        written = " ".join(filter(None, (cells[place] for place in self._naming)))
        stated = self._stated_in(row) if self._limits else ()
        filled = [(place, column) for place, column in self.readings if self._has_value(row, place, column, written)]
        if not filled:
            self._check_stray(row)
        gaps = self._gaps(filled, is_toleranced=bool(stated))
        missing = {place for place, _ in gaps}
        if len(self.readings) > 1 and written:
            about.pop("position", None)  # one position for a whole row says nothing of its several readings
        if "extreme" in self.places:
            self._check_extremes(row, filled)
        blamed = self._blamed(row, filled, written, stated) if "reject" in about.values() else set()
        excused = {role: text for role, text in about.items() if role not in ("verdict", "part_verdict")}
        for place, column in (*filled, *gaps):
            try:
                own = about if not blamed or place in blamed else excused
                labels = labels_of_part(self._facts, self._of_column[place], own, day_first=self._day_first)
                for value in self._measured(row, place, written, labels, stated, is_gap=place in missing):
                    is_left_out = is_ignored(value.characteristic, self._account.layout)
                    yield replace(value, kind="left_out") if is_left_out else value
            except SplinecheckError as error:
                if is_ignored(column.name or written, self._account.layout):
                    self._account.left_out.append(column.name or written)
                else:
                    self._account.problems.append((row.number, error.message))

    def _check_stray(self, row: Row) -> None:
        """A figure that stands alone under the names or the serial numbers may be a reading."""
        held = [(place, cell) for place, cell in enumerate(row.cells) if cell]
        if len(held) == 1 and words.DECIMAL.fullmatch(held[0][1]):
            place, cell = held[0]
            if self.table.columns[place].role not in (COUNTER, IGNORED, UNKNOWN):  # the account has seen to those
                self._refuse(row, place, Message.of("table.stray_cell", text=cell))

    def _blamed(self, row: Row, filled: list[tuple[int, ColumnLayout]], written: str, stated: Stated) -> set[int]:
        """One verdict for a row of several parts speaks of those that are outside its limits, if any are."""
        blamed = set()
        for place, column in filled if stated else ():
            with suppress(SplinecheckError):  # which the reading itself will raise
                if column.part and any(
                    map(_is_outside, self._measured(row, place, written, {"unit": column.unit}, stated, is_gap=False))
                ):
                    blamed.add(place)
        return blamed

    def _has_value(self, row: Row, place: int, column: ColumnLayout, written: str) -> bool:
        """A dash under a gauge may say that it did not enter, unless the table has words for that."""
        cell = row.cells[place]
        if cell not in words.LONE_DASHES or not is_gauge(column.name or written):
            return cell not in words.NOTHING
        is_explained = cell in self._meanings(self.named(written, column)[0])
        return is_explained or not any(words.outcome_in(other.cells[place]) for other in self.table.rows[:100])

    def _meanings(self, name: str) -> Mapping[str, str]:
        """Return what the user said that the words under a gauge mean."""
        outcomes = self._account.layout.outcomes
        return outcomes.get(name) or outcomes.get(split_position(name)[0], {})

    def _gaps(self, filled: list[tuple[int, ColumnLayout]], *, is_toleranced: bool) -> list[tuple[int, ColumnLayout]]:
        """Return a column for each part with no reading here, and each toleranced characteristic with none."""
        parts = {column.part for _, column in filled}
        names = {(column.part, split_position(column.name)[0]) for _, column in filled if column.name}
        gaps = []
        for place, column in self.readings if len(filled) < len(self.readings) else ():
            name = column.part, split_position(column.name)[0]
            has_limits = column.name and (is_toleranced or self._of_column[place].keys() & LIMIT_ROLES)
            is_in_use = not column.part or self._is_in_use(place)
            if is_in_use and (column.part not in parts or (has_limits and name not in names)):
                gaps.append((place, column))
                parts.add(column.part)
                names.add(name)
        return gaps

    def _is_in_use(self, place: int) -> bool:
        """A form has more columns than there were parts."""
        return place in self._in_use or "part_verdict" in self._of_column[place]

    def _name(self, written: str, column: ColumnLayout) -> tuple[str, str, str, str]:
        """Return a reading's name, unit, position and size as drawn, as far as its name tells them."""
        if column.name or not written:
            return column.name, "", column.position, ""
        name, unit = split_unit(written)
        name, size = split_size(name)
        base, position = split_position(name)
        name = self._account.layout.names.get(written, name if unit else written if not is_symbol(name) else name)
        return name, unit, column.position or (position if is_symbol(base) else ""), size

    def _measured(
        self, row: Row, place: int, written: str, labels: dict[str, str], stated: Stated, *, is_gap: bool
    ) -> Iterator[Measured]:
        column, above = self.table.columns[place], self._of_column[place]
        name, unit, position, size = self.named(written, column)
        stated = (*stated, *((role, (above[role], "")) for role in LIMIT_ROLES if role in above))
        if size and not any(role == "requirement" for role, _ in stated):
            stated = (*stated, ("requirement", (size, "")))
        if not name or name.isdecimal():
            name = " ".join(filter(None, (name, dict(stated).get("requirement", ("",))[0])))
        unit = unit_named(labels.pop("unit", "")) or unit
        if "position" in labels and not position:
            self._check_position(name, labels)
        labels["position"] = position or labels.get("position", "")
        cell = "" if is_gap else row.cells[place]
        base = Measured(row=row.number, characteristic=name, value=cell, unit=unit, **labels)
        is_bare = not stated and column.role == "value" and "stated_deviation" not in self.places
        if is_bare and self._states_limits and quantity(cell):
            self._check_is_for_reference(base, row, place)
        if is_bare and words.DECIMAL.fullmatch(cell):
            yield base
            return
        if cell and not quantity(cell):
            base = replace(base, value="")
            in_words = self._in_words(base, cell, stated)
            if in_words:
                yield in_words
                return
        if not cell and (not stated or is_gauge(name)):  # the part must not drop out unseen
            is_named = written or (self._naming and "serial" in self.places and base.serial)
            is_due = is_named and len(self.readings) == 1 and not column.part and not base.verdict
            yield base if is_due else replace(base, kind="filler")
            return
        for text in _readings_in(cell):
            measured = replace(base, value=text)
            measured = measured if is_bare else self._with_limits(measured, row, column, stated)
            # A drawing's bare size is under a general tolerance, which the table does not know.
            if (
                "requirement" in self.places
                and measured.nominal
                and not (measured.min or measured.max or measured.kind)
            ):
                self._check_is_for_reference(measured, row, place)
            yield measured

    def _check_is_for_reference(self, measured: Measured, row: Row, place: int) -> None:
        """Where only the table's own limits judge, a number with none may be a second reading of any size."""
        name = measured.characteristic
        if self._hints.names or measured.designation or measured.verdict or "run" in self.places:
            return
        is_excused = is_ignored(name, self._account.layout) or any(map(_FOR_REFERENCE.search, (name, *row.cells)))
        if not is_excused and name not in self._unlimited:
            self._unlimited.add(name)
            self._refuse(row, place, Message.of("table.no_limits", name=name, text=measured.value))

    def _in_words(self, base: Measured, cell: str, stated: Stated) -> Measured | None:
        """Read what a gauge did, or a verdict on something that has no reading."""
        name = base.characteristic
        # A file's own limits cannot judge a word, so it leaves the part incomplete.
        due = "required" if self._limits or any(column.size for column in self.table.columns) else ""
        meanings = self._meanings(name)
        outcome = next((meant for word, meant in meanings.items() if word.casefold() == cell.casefold()), None)
        if outcome is not None:
            return replace(base, value=outcome, unit="", kind=due if outcome else "filler")
        if words.outcome_in(cell):
            is_spelt_out = words.fold(cell) in words.SPELT_OUT
            return replace(base, value=cell if is_spelt_out else words.outcome_in(cell), unit="", kind=due)
        verdict = words.verdict_in(cell)
        is_sized = any(role != "requirement" or split_size(text)[1] for role, (text, _) in stated)
        if is_sized or len(_readings_in(cell)) > 1:
            return None
        if verdict and not (is_symbol(name) or is_gauge(name) or name in self._hints.names):
            failure = "reject" if verdict == "reject" else base.part_verdict
            return replace(base, kind="filler", verdict=base.verdict or verdict, part_verdict=failure)
        return replace(base, value=cell, kind=due)

    def _with_limits(self, measured: Measured, row: Row, column: ColumnLayout, stated: Stated) -> Measured:
        amount, own_unit = quantity(measured.value) or (None, "")
        unit = own_unit or measured.unit
        # Under `Факт, мкм` stand deviations, if the nominal beside them is a size in millimetres.
        in_microns = column.unit == "um" == unit and any(role == "nominal" and not own for role, (_, own) in stated)
        is_relative = column.role == "deviation" or (in_microns and not measured.characteristic.startswith("R"))
        readings = self._amounts(row) if "min" in self.places or "max" in self.places else frozenset()
        limits_unit = "" if is_relative and column.unit else measured.unit
        limits: RowLimits = self._worked_out(stated, limits_unit, readings if len(stated) > 3 else frozenset())
        if amount is not None and limits.nominal and measured.value[0] in "+-−" and abs(amount) * 10 < limits.nominal:
            is_relative = True
        if in_microns and amount is not None and limits.nominal and amount > 500 * limits.nominal:
            is_relative = column.role == "deviation"
        if amount is not None and is_relative:
            if limits.nominal is None and self._hints.nominal_of:
                nominal = self._hints.nominal_of(measured.designation, measured.characteristic)
                limits = replace(limits, nominal=None if nominal is None else converted(nominal, "mm", limits.unit))
            measured = _from_deviation(measured, amount, unit, limits)
        elif amount is not None and "stated_deviation" in self.places:
            self._check_deviation(row, measured, amount, limits)
        if amount is not None and self._has_spread:
            measured = self._with_spread(measured, row, amount)
        unit = measured.unit if measured.deviation or limits_unit == measured.unit else ""
        wanted = limits.unit or unit
        if measured.unit and wanted != measured.unit and amount is not None and not measured.deviation:
            measured = replace(measured, value=as_text(converted(amount, own_unit or measured.unit, wanted)))
        return replace(
            measured,
            unit=wanted or ("mm" if measured.unit else ""),
            nominal=as_text(limits.nominal),
            min=as_text(limits.min),
            max=as_text(limits.max),
            kind=limits.kind,
        )

    def _amounts(self, row: Row) -> frozenset[Decimal]:
        if self._row_amounts[0] is not row:
            found = (quantity(row.cells[place]) for place, _ in self.readings)
            self._row_amounts = row, frozenset(amount for amount, _ in filter(None, found))
        return self._row_amounts[1]

    def _with_spread(self, measured: Measured, row: Row, amount: Decimal) -> Measured:
        """MIN and MAX are the extremes of a size, or the points between which a form error lies."""
        low, high = (quantity(row.cells[self.places[role]]) for role in ("min", "max"))
        if low and high and low[0] <= amount <= high[0]:
            return replace(measured, least=as_text(low[0]), greatest=as_text(high[0]))
        if (low or high) and not (low and high and high[0] - low[0] <= amount + _last_digit(amount)):
            place = self.places["max" if high else "min"]
            self._refuse(row, place, Message.of("table.not_an_extreme", text=row.cells[place]))
        return measured

    def _check_deviation(self, row: Row, measured: Measured, amount: Decimal, limits: RowLimits) -> None:
        """A deviation beside a reading is harmless only if it follows from that reading."""
        place = self.places["stated_deviation"]
        found = quantity(row.cells[place])
        if not found or not found[0]:
            return
        unit = found[1] or self.table.columns[place].unit
        stated = converted(found[0], unit, measured.unit)
        if limits.nominal is None and not limits.has_limit:
            implied = measured.characteristic, amount - stated
            self._implied.setdefault(implied, set()).add(amount)
            if len(str(trim(implied[1]) % 1)) > len(str(trim(amount) % 1)) and len(self._amounts(row)) == 1:
                self._doubted.append((row, place, implied))
            return
        origins = [figure for figure in (limits.nominal, limits.min, limits.max) if figure is not None]
        origins += [sum(origins[-2:]) / Decimal(2), Decimal(0)]
        slack = 2 * max(_last_digit(stated), _last_digit(amount)) if stated % 1 else Decimal(0)
        amounts = self._amounts(row)
        candidates = [
            abs(size - origin) for size in (*amounts, sum(amounts) / Decimal(len(amounts) or 1)) for origin in origins
        ]
        slack = min(slack, Decimal("0.002"))
        if amounts and not any(abs(abs(stated) - size * scale) <= slack for size in candidates for scale in (1, 1000)):
            self._refuse(row, place, Message("table.value_or_nominal"))

    def _check_extremes(self, row: Row, filled: list[tuple[int, ColumnLayout]]) -> None:
        for place, column in enumerate(self.table.columns):
            found = quantity(row.cells[place]) if column.role == "extreme" else None
            if found and found[0] not in self._amounts(row):
                self._refuse(row, place, Message.of("table.not_an_extreme", text=row.cells[place]))

    def _check_totals(self) -> None:
        """A greatest or least reading that no row has would be a reading lost."""
        for role, row in self.table.labelled:
            if role == TOTAL and re.match(r"(?i)м[иа][нк]|m[ia][nx]", next(filter(None, row.cells))):
                for place, _ in self.readings:
                    found = quantity(row.cells[place])
                    if found and not any(found[0] in self._amounts(other) for other in self.table.rows):
                        self._refuse(row, place, Message.of("table.not_an_extreme", text=row.cells[place]))

    def _check_position(self, name: str, labels: dict[str, str]) -> None:
        """One position twice must not pass for two."""
        key = (
            name,
            *(labels.get(role, "") for role in ("position", "serial", "run", "lot", "part_number", "designation")),
        )
        if key in self._positions and len(self.readings) == 1:
            raise SplinecheckError("file.repeated_position")
        self._positions.add(key)

    def _refuse(self, row: Row, place: int, cause: Message) -> None:
        self._account.refuse(self.table.sheet, row.number, self.table.columns[place].index, cause.code, **cause.params)


def _is_outside(value: Measured) -> bool:
    found = quantity(value.value)
    if not found or found[1]:
        return False
    return bool((value.min and found[0] < Decimal(value.min)) or (value.max and found[0] > Decimal(value.max)))


def _from_deviation(measured: Measured, amount: Decimal, unit: str, limits: RowLimits) -> Measured:
    if limits.nominal is None and limits.kind != "form":
        raise SplinecheckError("table.no_nominal")
    if not unit and looks_like_micrometres(amount, limits.nominal):
        raise SplinecheckError("table.which_unit", text=measured.value)
    deviation = converted(amount, unit, limits.unit)
    size = (limits.nominal or 0) + deviation
    return replace(
        measured, value=as_text(size), deviation=as_text(deviation), unit=limits.unit or ("mm" if unit else "")
    )


def _last_digit(amount: Decimal) -> Decimal:
    return Decimal(1).scaleb(int(amount.as_tuple().exponent))


def _readings_in(cell: str) -> list[str]:
    """A form's cell may hold several readings, or the least and the greatest: `40.02 / 40.05`."""
    pieces = _SEVERAL.split(cell)
    amounts = [found[0] for found in map(quantity, pieces) if found] if len(pieces) > 1 else []
    is_list = len(amounts) == len(pieces) and all(map(words.DECIMAL.fullmatch, pieces))
    return pieces if is_list and (max(amounts) < 2 * min(amounts) or "-" not in cell) else [cell]


def _by_position(columns: list[tuple[int, ColumnLayout]]) -> list[tuple[int, ColumnLayout]]:
    """Columns that are numbered come in the order of their numbers, which is that of the teeth on a disc."""
    first: dict[tuple[str, str], int] = {}

    def order(pair: tuple[int, ColumnLayout]) -> tuple[int, int]:
        place, column = pair
        number = int(column.position) if column.position.isdecimal() else 0
        return first.setdefault((column.part, split_position(column.name)[0]), place), number

    return sorted(columns, key=order)
