"""Show what a file holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Measured, Results, quantity
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.workflows.files.parts import with_serials
from splinecheck.workflows.files.request import Request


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


def read_results(loaded: LoadedFile, request: Request) -> Results:
    with blame(file=str(loaded.source.path)):
        results = with_serials(loaded.read(request.hints), loaded, request)
        if results.problems:
            raise BadRows(results.problems)
        if results["value"].equals("").all():
            raise no_results(results)
        return results


def held_in(results: Results, request: Request) -> Iterator[Held]:
    unit = request.mapping.unit or ("mm" if results.format == "table" else "")
    return (_held(each, unit) for each in results.measured())


def no_results(results: Results) -> SplinecheckError:
    for each in results.between(0, 1):
        if each.part_verdict:
            return SplinecheckError("file.only_verdict", serial=each.serial or "—", verdict=f"term.{each.part_verdict}")
    return SplinecheckError("file.no_results")


def _held(each: Measured, default_unit: str) -> Held:
    amount, unit = quantity(each.value) or (None, "")
    unit = "" if amount is None else unit or each.unit or default_unit
    actual = None if each.deviation and not each.nominal else amount
    nominal, low, high = (Decimal(text) if text else None for text in (each.nominal, each.min, each.max))
    return Held(
        serial=each.serial or None,
        characteristic=each.characteristic,
        value=Decimal(each.deviation) if each.deviation else each.value if amount is None else amount,
        unit=unit or None,
        value_is="deviation" if each.deviation else "actual",
        actual=actual,
        actual_mm=actual * MILLIMETRES_IN[unit] if actual is not None and unit in MILLIMETRES_IN else None,
        nominal=nominal,
        min=low,
        max=high,
        file_verdict=each.verdict or None,
        flag=each.flag or None,
        designation=each.designation or None,
        part_number=each.part_number or None,
        lot=each.lot or None,
        time=each.time or None,
        row=each.row,
    )
