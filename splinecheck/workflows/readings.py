"""Stored readings as plain rows, for analysis."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.writers.contents import measured_at, standing_results
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.workflows import inputs
from splinecheck.workflows.records import Selection, as_registered
from splinecheck.workflows.workspace import Workspace

NOT_READ_BACK = ("in_question", "simulated")  # they are about the record, and no file has them
COLUMNS = [
    *("serial", "designation", "characteristic", "value", "unit", "position", "nominal", "min", "max", "status"),
    *("verdict", "standing", "record", "time", "part_number", "lot", "operator", *NOT_READ_BACK),
]


class ReadingsRequest(Selection):
    characteristic: tuple[str, ...] = inputs.text("NAME", many=True)
    with_gauges: bool = inputs.switch()


def stored_readings(workspace: Workspace, request: ReadingsRequest) -> Iterator[dict[str, object]]:
    """Yield sizes at 20 °C. A reading that was taken again is left out, and so is a void record unless asked for."""
    ledger = workspace.ledger
    for record, standing in ledger.stream(as_registered(ledger, request.filter())):
        if standing.state == "voided" and request.standing != "voided":
            continue
        about: dict[str, object] = {
            "serial": record.part.serial,
            "designation": record.specification.designation,
            "verdict": record.verdict.decision,
            "standing": standing.state,
            "record": record.id,
            "time": measured_at(record).replace(tzinfo=None),  # a file's time has no zone
            "part_number": record.part.number,
            "lot": record.part.lot,
            "operator": record.circumstances.operator,
            "in_question": bool(standing.questions),
            "simulated": record.circumstances.simulated,
        }
        wanted = _spelt_as_in(record.specification, request.characteristic)
        for position, result in standing_results(record):
            if request.characteristic and result.characteristic not in wanted:
                continue
            row = about | {"characteristic": result.characteristic, "position": position, "status": result.status}
            item = record.specification.items[result.characteristic]
            if isinstance(item, Characteristic) and isinstance(result.value, Decimal):
                low, high = item.deciding_limits
                size = {"value": float(result.value), "unit": item.unit, "nominal": item.nominal}
                yield row | size | {"min": low, "max": high}
            elif request.with_gauges:
                yield row | {"value": result.value}


def _spelt_as_in(specification: Specification, typed: tuple[str, ...]) -> set[str]:
    names = set()
    for name in typed:
        with suppress(SplinecheckError):  # the ledger holds other kinds of part too
            names.add(resolve_name(specification, name))
    return names
