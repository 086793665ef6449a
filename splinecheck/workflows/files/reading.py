"""Show what a file holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import NoResults, SplinecheckError, blame
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Measured, Results
from splinecheck.parsing.units import MILLIMETRES_IN, quantity
from splinecheck.workflows.files.parts import with_serials
from splinecheck.workflows.files.request import FileTerms


@dataclass(frozen=True)
class Held:
    """One value, under the file's own name and in its own unit. None stands for what the file does not say."""

    serial: str | None
    characteristic: str
    value: Decimal | str  # a word where it is no number: a gauge's result, say
    unit: str | None
    value_is: str  # actual, or deviation
    actual: Decimal | None
    actual_mm: Decimal | None
    nominal: Decimal | None
    min: Decimal | None
    max: Decimal | None
    file_verdict: str | None
    flag: str | None
    designation: str | None
    part_number: str | None
    lot: str | None
    time: str | None
    row: int
    least: Decimal | None  # the extremes of this one measurement
    greatest: Decimal | None
    bonus: Decimal | None


def read_results(loaded: LoadedFile, request: FileTerms) -> Results:
    with blame(file=str(loaded.source.path)):
        results = with_serials(loaded.read(request.hints), loaded, request)
        if results.problems:
            raise BadRows(results.problems)
        if not results.measured():
            raise no_results(results)
        return results


def held_in(results: Results, request: FileTerms) -> Iterator[Held]:
    unit = request.mapping.unit or ("mm" if results.is_table else "")
    return (_held(row, unit) for row in results.measured())


def no_results(results: Results) -> SplinecheckError:
    for row in results.values[:1]:
        if row.part_verdict:
            return SplinecheckError("file.only_verdict", serial=row.serial or "—", verdict=f"term.{row.part_verdict}")
    return NoResults("file.no_results")


def _held(row: Measured, default_unit: str) -> Held:
    amount, unit = quantity(row.value) or (None, "")
    unit = "" if amount is None else unit or row.unit or default_unit
    actual = None if row.deviation and not row.nominal else amount
    nominal, low, high = (Decimal(text) if text else None for text in (row.nominal, row.min, row.max))
    least, greatest, bonus = (Decimal(text) if text else None for text in (row.least, row.greatest, row.bonus))
    return Held(
        serial=row.serial or None,
        characteristic=row.characteristic,
        value=Decimal(row.deviation) if row.deviation else row.value if amount is None else amount,
        unit=unit or None,
        value_is="deviation" if row.deviation else "actual",
        actual=actual,
        actual_mm=actual * MILLIMETRES_IN[unit] if actual is not None and unit in MILLIMETRES_IN else None,
        nominal=nominal,
        min=low,
        max=high,
        file_verdict=row.verdict or None,
        flag=row.flag or None,
        designation=row.designation or None,
        part_number=row.part_number or None,
        lot=row.lot or None,
        time=row.time or None,
        row=row.row,
        least=least,
        greatest=greatest,
        bonus=bonus,
    )
