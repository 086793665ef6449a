"""Results taken at the bench complete a part whose readings came from a file."""

from dataclasses import replace
from decimal import Decimal

from splinecheck.config.plan import Plan
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import LedgerUnreachable, SplinecheckError
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.record import Record
from splinecheck.texts import Message
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.station import RecordHeader


def complete(
    ledger: Ledger,
    inspection: Inspection,
    heading: RecordHeader,
    wanted: bool | None = None,
    measure: str | None = None,
) -> tuple[Inspection, RecordHeader]:
    """Put the imported evidence before the inspection's own, and cite the file and its record in the header.

    Unless `wanted` says otherwise, that is done if the part's record is incomplete and no readings were given here.
    """
    has_readings = any(isinstance(given.value, Decimal) for given in inspection.evidence.observations)
    if wanted is False or (has_readings and not wanted):
        return inspection, heading
    try:
        found = _imported(ledger, inspection, heading)
    except LedgerUnreachable:
        if wanted:
            raise
        found = []
    found = [record for record in found if wanted or record.verdict.decision == "incomplete"]
    if len(found) > 1:
        raise SplinecheckError(
            "file.complete_which", serial=heading.part.serial, ids=", ".join(record.id for record in found)
        )
    if not found:
        if wanted:
            raise SplinecheckError("file.complete_none", serial=heading.part.serial)
        return inspection, heading
    return _continued(found[0], inspection, measure), _citing(found[0], heading)


def _imported(ledger: Ledger, inspection: Inspection, heading: RecordHeader) -> list[Record]:
    """The bench need not repeat a lot or a part number that the file gave."""
    part = heading.part
    wanted = Filter(
        serial=part.serial,
        designations=(inspection.specification.designation,),
        part_number=part.number or None,
        lot=part.lot or None,
    )
    return [
        record
        for record, standing in ledger.stream(wanted)
        if standing.state == "current" and record.circumstances.source
    ]


def _continued(earlier: Record, inspection: Inspection, measure: str | None) -> Inspection:
    """Judge by the earlier record's limits, so that leaving out the plan at the bench drops none of its demands."""
    routine, before, now = inspection.routine, earlier.evidence, inspection.evidence
    is_bare = routine.plan == Plan(designation=routine.plan.designation)
    same_plan = routine.plan_file is not None and routine.plan_file == earlier.circumstances.plan
    if not (is_bare or same_plan or inspection.specification == earlier.specification):
        raise SplinecheckError("file.complete_other_limits", id=earlier.id)
    has_readings = any(isinstance(given.value, Decimal) for given in now.observations)
    if has_readings and now.temperatures != before.temperatures:
        raise SplinecheckError("file.complete_temperature", id=earlier.id)
    evidence = Evidence((*before.observations, *now.observations), before.temperatures, before.faults)
    continued = Inspection(replace(routine, specifications=(earlier.specification,)), measure=measure)
    continued.restore(evidence)
    continued.on_record = len(before.observations)
    return continued


def _citing(earlier: Record, heading: RecordHeader) -> RecordHeader:
    before, now = earlier.circumstances, heading.circumstances
    assert before.source
    taken = {given.name for given in earlier.evidence.observations}
    if any(name in taken and before.gauges.get(name) != id for name, id in now.gauges.items()):
        raise SplinecheckError("file.complete_other_limits", id=earlier.id)  # other rollers would change the limits
    cited = Message.of("file.completes", id=earlier.id, file=before.source.name, operator=before.operator)
    # The earlier remarks on a differing verdict were about the earlier verdict.
    kept = (remark for remark in before.remarks if remark.code != "file.verdict_differs")
    circumstances = replace(
        now,
        plan=before.plan,
        source=before.source,
        gauges=before.gauges | now.gauges,
        instruments=before.instruments | now.instruments,
        simulated=before.simulated or now.simulated,
        overrides=(*before.overrides, *now.overrides),
        remarks=(cited, *kept, *now.remarks),
    )
    return replace(heading, part=earlier.part, circumstances=circumstances)
