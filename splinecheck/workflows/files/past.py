"""A file's parts meet their pasts: repeats add nothing, and open failures are demanded."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta

from splinecheck.db.ledger import Ledger
from splinecheck.db.standing import Standings
from splinecheck.inspection.demands import PastDemands
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.failures import failures_in
from splinecheck.inspection.identity import PartIdentity, serial_keys
from splinecheck.inspection.past import CAME_AGAIN, PastRecord, part_state
from splinecheck.inspection.record import Findings, Record
from splinecheck.texts import Message
from splinecheck.workflows.files.plain import JudgedPart

_AT_ONCE = 1000  # parts whose pasts are held together
_INSTANT = timedelta(microseconds=1)


@dataclass
class MetParts:
    """The parts of a file that are to be stored, by their places in it."""

    parts: dict[int, JudgedPart] = field(default_factory=dict)
    news: list[Message] = field(default_factory=list)  # on each rejection that was met, and what became of it


def meet_pasts(ledger: Ledger, parts: Sequence[JudgedPart], findings_of: Callable[[JudgedPart], Findings]) -> MetParts:
    """Leave out the repeats, and judge the other parts again where a failure is open. An import gives no reason."""
    keys = serial_keys([part.labels.serial for part in parts])
    known, alike = ledger.known_serials(keys), defaultdict(list)
    for index, key in enumerate(keys):
        alike[key].append(index)
    met = MetParts(dict(enumerate(parts)))
    notable = [indices for key, indices in alike.items() if key in known or len(indices) > 1]
    for start in range(0, len(notable), _AT_ONCE):
        found = {index: findings_of(parts[index]) for group in notable[start : start + _AT_ONCE] for index in group}
        identities = {index: PartIdentity.in_record(findings) for index, findings in found.items()}
        past_of = Standings(ledger).pasts(list(identities.values())) if known else lambda _: []
        by_part = defaultdict(list)
        for index, identity in identities.items():
            by_part[identity.part].append(index)
        for indices in by_part.values():
            stored = past_of(identities[indices[0]])
            if stored or len(indices) > 1:
                _meet(identities[indices[0]], stored, {index: found[index] for index in indices}, met)
    return met


def _meet(part: PartIdentity, stored: list[PastRecord], found: dict[int, Findings], met: MetParts) -> None:
    """`found` are the file's inspections of this one part."""
    own = [past for past in stored if PartIdentity.in_record(past.record).part == part.part]
    twins = {index: [past for past in own if _is_repeat(past, findings)] for index, findings in found.items()}
    repeated = {past.record.id for pasts in twins.values() for past in pasts}
    before, known = part_state(part, stored), list(stored)
    new: list[tuple[int, PastRecord]] = []
    for index, findings in found.items():
        judged = met.parts[index]
        if twins[index] and not _comes_again(twins[index], own, repeated):
            del met.parts[index]
            continue
        if twins[index]:
            again = Message.of(CAME_AGAIN, id=twins[index][0].record.id, time=twins[index][0].arrived.isoformat())
            met.parts[index] = replace(judged, remarks=(*judged.remarks, again))
            remarks = (*findings.circumstances.remarks, again)
            findings = replace(findings, circumstances=replace(findings.circumstances, remarks=remarks))
        new.append((index, _as_last(findings, [*known, *(past for _, past in new)])))
    for index, past in sorted(new, key=lambda pair: pair[1].turn):
        earlier = [other for other in known if other.period[1] <= past.period[0]]
        record = past.record
        demands = PastDemands(part_state(part, earlier).failures)
        specification, verdict = demands.judged(record.specification, record.evidence, record.circumstances.remarks)
        met.parts[index] = replace(met.parts[index], specification=specification, verdict=verdict)
        known.append(replace(past, record=replace(record, specification=specification, verdict=verdict)))
    if new:
        still_open = {failure.key for failure in part_state(part, known).failures}
        for failure in before.failures:
            met.news.append(failure.message("past.met_open" if failure.key in still_open else "past.met_cleared"))


def _as_last(findings: Findings, others: Sequence[PastRecord]) -> PastRecord:
    """Return the findings as they will stand once stored, after all the others."""
    number = max((past.number for past in others), default=0) + 1
    record = Record(**vars(findings), id=f"#{number}", hash="", previous_hash="", supersedes="")
    return PastRecord(record, max([findings.time, *(past.arrived + _INSTANT for past in others)]), number)


def _is_repeat(past: PastRecord, findings: Findings) -> bool:
    """A void record counts only if it was corrected, since its row is then known to be wrong.

    The same values that fail now, by other limits or by the file's word, are news.
    """
    record = past.record
    if not record.is_from_file or (past.void and not past.void.replacement):
        return False
    if record.stated_time != findings.stated_time or _entries(record.evidence) != _entries(findings.evidence):
        return False
    failed = {failure.item.name if failure.item else "" for failure in past.failures}
    now = failures_in(Record(**vars(findings), id="", hash="", previous_hash="", supersedes=""))
    return record.specification.designation == findings.specification.designation and all(
        (failure.item.name if failure.item else "") in failed for failure in now
    )


def _comes_again(twins: Sequence[PastRecord], own: Sequence[PastRecord], repeated: set[str]) -> bool:
    """An undated rejection may be a new one, if the part was accepted meanwhile and this file doesn't show that."""
    last = max(twins, key=lambda past: past.number)
    if last.record.stated_time or last.void or not last.failures:
        return False
    return any(_acceptances(own, after=last, but=repeated))


def _acceptances(own: Sequence[PastRecord], after: PastRecord, but: set[str]) -> Iterator[PastRecord]:
    accepted = (past for past in own if past.record.verdict.decision == "accept" and not past.void)
    return (past for past in accepted if past.turn > after.turn and past.record.id not in but)


def _entries(evidence: Evidence) -> list[tuple[str, object]]:
    """The order of a file's columns makes no difference."""
    return sorted(((taken.name, taken.value) for taken in evidence.observations), key=lambda entry: entry[0])
