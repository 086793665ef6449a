"""A file's values as observations: each distinct one is read, converted and classified once."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Codes, Column, Mask, distinct
from splinecheck.formats.results import Results, plain_numbers, quantity
from splinecheck.inspection.batch import Figure, ReadingColumn
from splinecheck.inspection.entry import observe
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.texts import Message
from splinecheck.workflows.files.request import Request

Item = tuple[Specification, str]  # a characteristic or a gauge, by its name


@dataclass(frozen=True)
class Values:
    codes: Codes  # for each row, which of the distinct values it has
    distinct: list[Outcome | Decimal]  # those of one item lie together
    classes: Codes  # of each distinct value; two items share none
    readings: list[tuple[int, ReadingColumn]]  # for each item that is measured, with the index of its first value

    def alike(self, examples: Codes) -> Mask:
        """Which distinct values are of a class with any of these."""
        chosen = np.zeros(len(self.distinct), np.bool_)
        chosen[self.classes[examples]] = True
        return chosen[self.classes]

    def figures(self, figure: Figure, wanted: Codes) -> list[str]:
        """For the distinct values with these indices, which are in order and are all readings."""
        found: list[str] = []
        for start, readings in self.readings:
            low, high = np.searchsorted(wanted, (start, start + len(readings.values)))
            found += readings.figures(figure, (wanted[low:high] - start).tolist())
        return found


def read_values(results: Results, items: list[Item], item_of_row: Codes, request: Request) -> Values:
    """Rows that cannot be read go among the problems of the results."""
    texts, units = results["value"], results["unit"]
    firsts, codes = distinct(item_of_row, texts.codes, *([units.codes] if len(units.texts) > 1 else []))
    order = np.argsort(item_of_row[firsts], kind="stable")
    firsts, codes = firsts[order], np.argsort(order)[codes]
    bounds = np.searchsorted(item_of_row[firsts], np.arange(len(items) + 1)).tolist()
    default = request.mapping.unit or (None if results.unit_in_doubt else "")
    values: list[Outcome | Decimal] = []
    classes: list[int] = []
    measured, causes = [], dict[int, Message]()
    for (specification, name), start, end in zip(items, bounds, bounds[1:], strict=False):
        item, own = specification.items[name], firsts[start:end]
        cells, their_units = _cells(texts, own), [unit or default for unit in _cells(units, own)]
        if isinstance(item, Characteristic) and set(their_units) <= {"", item.unit} and (plain := plain_numbers(cells)):
            values += plain
        else:
            for text, unit in zip(cells, their_units, strict=True):
                try:
                    values.append(_value(specification, item, text, unit))
                except SplinecheckError as error:
                    causes[len(values)] = error.message
                    values.append(Decimal(0))
        if isinstance(item, Characteristic):
            amounts = [each for each in values[start:] if isinstance(each, Decimal)]
            measured.append((start, ReadingColumn(specification, item, amounts, request.temperatures, request.confirm)))
            classes += [start + each for each in measured[-1][1].classes()]
        else:
            classes += [values.index(each, start) for each in values[start:]]
    if causes:
        bad = np.isin(codes, list(causes))
        results.problems.extend(
            zip(results.rows[bad].tolist(), map(causes.__getitem__, codes[bad].tolist()), strict=True)
        )
    return Values(codes, values, np.array(classes, np.intp), measured)


def _cells(column: Column, rows: Codes) -> list[str]:
    return list(map(column.texts.__getitem__, column.codes[rows].tolist()))


def _value(
    specification: Specification, item: Characteristic | LimitGauge, text: str, unit: str | None
) -> Outcome | Decimal:
    if isinstance(item, LimitGauge):
        return observe(specification, item.name, text).value
    return _amount(specification, item, text, unit)


def _amount(specification: Specification, size: Characteristic, text: str, unit: str | None) -> Decimal:
    """In the characteristic's unit. `unit` is none where it must not be assumed."""
    found = quantity(text)
    if not found:
        return Decimal(observe(specification, size.name, text).value)  # 3°20', or an error
    amount, unit = found[0], found[1] or unit
    if unit is None and size.unit in MILLIMETRES_IN:
        raise SplinecheckError("file.no_unit")
    if unit and unit != size.unit:
        if unit not in MILLIMETRES_IN or size.unit not in MILLIMETRES_IN:
            raise SplinecheckError("file.wrong_unit", name=size.name, unit=unit)
        amount = amount * MILLIMETRES_IN[unit] / MILLIMETRES_IN[size.unit]
    if amount < 0 and size.kind == "form":
        judge(specification, Evidence((Observation(size.name, amount),)))  # so that its refusal names this row
    return amount
