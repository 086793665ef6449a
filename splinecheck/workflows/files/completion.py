"""Results taken at the bench complete a part whose readings came from a file."""

from dataclasses import replace
from decimal import Decimal

from splinecheck.config.plan import Plan
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import LedgerUnreachable, SplinecheckError
from splinecheck.inspection.demands import without_demands
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Findings, Part, Record
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.station import RecordHeader, Station

_STANDS_ALONE = Message("delivery.stands_alone")


def complete(
    station: Station,
    inspection: Inspection,
    heading: RecordHeader,
    wanted: bool | None = None,
    measure: str | None = None,
) -> tuple[Inspection, RecordHeader]:
    """Put the imported evidence before the inspection's own, and cite the file and its record in the header.

    Unless `wanted` says otherwise, that is done if the part's record is incomplete and no readings were given here.
    """
    has_readings = any(isinstance(given.value, Decimal) for given in inspection.evidence.observations)
    if wanted is False and not has_readings and station.ledger.database.backend.is_server:
        remarks = (*heading.circumstances.remarks, _STANDS_ALONE)  # for `complete_on_delivery`, should it have to wait
        heading = replace(heading, circumstances=replace(heading.circumstances, remarks=remarks))
    if wanted is False or (has_readings and not wanted):
        return inspection, heading
    part, designation = heading.part, inspection.specification.designation
    try:
        found = _imported(station.ledger, part, designation)
    except LedgerUnreachable:
        found = [record for record in station.outbox.awaiting.find(part.serial) if _is_of(record, part, designation)]
        if wanted and not found:
            raise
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


def complete_on_delivery(ledger: Ledger, findings: Findings) -> Findings | None:
    """Join the results of gauges, taken while the server was away, to the file's readings that they lacked."""
    taken, circumstances = findings.evidence, findings.circumstances
    if _STANDS_ALONE in circumstances.remarks or any(isinstance(given.value, Decimal) for given in taken.observations):
        return None
    found = _imported(ledger, findings.part, findings.specification.designation)
    if len(found) != 1 or found[0].verdict.decision != "incomplete" or circumstances.simulated:
        return None
    earlier, before = found[0], found[0].evidence
    if circumstances.plan not in (None, earlier.circumstances.plan) and findings.specification != earlier.specification:
        return None
    shift = len(before.observations)
    added = (one if one.replaces is None else replace(one, replaces=one.replaces + shift) for one in taken.observations)
    evidence = replace(before, observations=(*before.observations, *added), faults=(*before.faults, *taken.faults))
    try:
        header = _citing(earlier, RecordHeader(findings.part, circumstances))
        verdict = judge(earlier.specification, evidence)
    except SplinecheckError:  # they don't belong together, and the part stays incomplete
        return None
    joined = replace(findings, specification=earlier.specification, evidence=evidence, verdict=verdict)
    return replace(joined, part=header.part, circumstances=header.circumstances)


def _is_of(record: Record, part: Part, designation: str) -> bool:
    named = ((part.number, record.part.number), (part.lot, record.part.lot))
    is_same = all(not typed or identity_key(typed) == identity_key(stored) for typed, stored in named)
    return is_same and record.specification.designation == designation


def _imported(ledger: Ledger, part: Part, designation: str) -> list[Record]:
    """The bench need not repeat a lot or a part number that the file gave."""
    wanted = Filter(
        serial=part.serial,
        designations=(designation,),
        part_number=part.number or None,
        lot=part.lot or None,
    )
    return [
        record
        for record, standing in ledger.stream(wanted)
        if standing.is_last and not standing.concession and record.circumstances.source
    ]


def _continued(earlier: Record, inspection: Inspection, measure: str | None) -> Inspection:
    """Judge by the earlier record's limits, so that leaving out the plan at the bench drops none of its demands."""
    routine, before, now = inspection.routine, earlier.evidence, inspection.evidence
    is_bare = routine.plan == Plan(designation=routine.plan.designation)
    same_plan = routine.plan_file is not None and routine.plan_file == earlier.circumstances.plan
    if not (is_bare or same_plan or inspection.specification == without_demands(earlier.specification)):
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
