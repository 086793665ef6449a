"""A part's open failures, as demands in the specification of its next inspection.

They are stored with that specification, so the record keeps its verdict whenever it is judged again.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.failures import Attempt, Failure, counterpart, progress, spare_name
from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Circumstances
from splinecheck.inspection.specification import LimitGauge, Requirement, Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.texts import Message

_WANTS_REASON = ("past.scrap_needs_reason", "past.limits_need_reason", "past.file_needs_reason")
_REMARKS = ("past.inspected_again", "past.earlier_failure", "past.earlier_namesake")


@dataclass(frozen=True)
class PastDemands:
    """What is open on a part when it is taken up, and the inspector's reason for going on."""

    failures: tuple[Failure, ...] = ()
    of_namesakes: tuple[Failure, ...] = ()
    reason: str = ""
    answered: tuple[datetime, ...] = ()  # the records that were in view when the reason was given

    def with_reason(self, reason: str) -> "PastDemands":
        """A reason is for the failures that are known now, and never for one that turns up later."""
        times = (failure.record.time for failure in (*self.failures, *self.of_namesakes))
        return replace(self, reason=reason, answered=tuple(dict.fromkeys(times)))

    def lacks_reason(self, specification: Specification) -> bool:
        """Tell whether, without one, the part can't stand accepted. `specification` is what `judged` gave."""
        unanswered = any(failure.record.time not in self.answered for failure in self.of_namesakes)
        return unanswered or any(doubt.code in _WANTS_REASON for doubt in specification.doubts)

    def applied(self, specification: Specification) -> Specification:
        """Return the specification with every open failure required, whatever its method."""
        demanded = without_demands(specification)
        for failure in self._binding():
            if failure.item:
                demanded = _requiring(demanded, failure)
            elif failure.record.time in self.answered:  # a completed record inherits its file's statement
                demanded = replace(demanded, doubts=tuple(one for one in demanded.doubts if one != failure.finding))
        return demanded

    def judged(
        self, specification: Specification, evidence: Evidence, file_remarks: tuple[Message, ...] | None = None
    ) -> tuple[Specification, Verdict]:
        """Judge the evidence, and return the specification to store beside the verdict."""
        demanded = self.applied(specification)
        verdict = judge(demanded, evidence)
        doubts = tuple(self._doubts(Attempt(demanded, evidence, verdict, self.answered, file_remarks)))
        if not doubts:
            return demanded, verdict
        demanded = replace(demanded, doubts=(*demanded.doubts, *doubts))
        return demanded, judge(demanded, evidence)

    def noted(self, circumstances: Circumstances) -> Circumstances:
        """Put the reason on record, with each earlier finding that it answers. The certificate shows them."""
        remarks = [remark for remark in circumstances.remarks if remark.code not in _REMARKS]
        if self.reason:
            remarks.append(Message.of("past.inspected_again", reason=self.reason))
        for code, failures in (("past.earlier_failure", self.failures), ("past.earlier_namesake", self.of_namesakes)):
            remarks += [failure.message(code) for failure in failures if failure.record.time in self.answered]
        return replace(circumstances, remarks=tuple(remarks), reason=self.reason, answered=self.answered)

    def _binding(self) -> list[Failure]:
        """Whoever goes on beside a namesake must show the part good either way."""
        return [*self.failures, *(failure for failure in self.of_namesakes if failure.record.time in self.answered)]

    def _doubts(self, attempt: Attempt) -> Iterator[Message]:
        unmet = {name for need in attempt.verdict.unmet if need.subject == "past" for name in need.names}
        for failure in self._binding():
            reached = progress(attempt, failure)
            has_reason = failure.record.time in self.answered
            if reached == "cleared":
                continue
            if not failure.item:
                if failure.finding not in attempt.specification.doubts or attempt.file_remarks is None:
                    yield failure.message("past.file_needs_reason")
            elif failure.is_scrap and not has_reason:
                yield failure.message("past.scrap_needs_reason")
            elif reached == "needs_reason":
                yield failure.message("past.limits_need_reason")
            elif attempt.verdict.decision != "reject" and counterpart(failure, attempt.specification) not in unmet:
                yield failure.message("past.still_open")


def without_demands(specification: Specification) -> Specification:
    """Take out what another part's past, or an earlier state of this one's, has put in."""
    requirements = tuple(need for need in specification.requirements if need.subject != "past")
    doubts = tuple(doubt for doubt in specification.doubts if not doubt.code.startswith("past."))
    if (len(requirements), len(doubts)) == (len(specification.requirements), len(specification.doubts)):
        return specification
    return replace(specification, requirements=requirements, doubts=doubts)


def _requiring(specification: Specification, failure: Failure) -> Specification:
    """Where this specification lacks the failed item, or lets it decide nothing, it takes that of the failure."""
    assert failure.item
    items, own = specification.items, failure.item.name
    name = counterpart(failure, specification)
    if not name:
        joints = {"", *(joint.name for joint in specification.joints)}
        is_free = own not in items and (joint_name(own) in joints or not failure.record.specification.joints)
        name = own if is_free else spare_name(own)
    if name not in items or (failure.item.decides and not items[name].decides):
        items[name] = replace(failure.item, name=name)
        specification = replace(
            specification,
            characteristics=tuple(one for one in items.values() if not isinstance(one, LimitGauge)),
            gauges=tuple(one for one in items.values() if isinstance(one, LimitGauge)),
        )
    item = items[name]
    need = Requirement("past", (name,), failure.positions, item.clause)
    if not item.decides or need in specification.requirements:
        return specification
    return replace(specification, requirements=(*specification.requirements, need))
