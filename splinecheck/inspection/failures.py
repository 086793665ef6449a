"""What a record leaves open on its part, and what a later record must show to clear it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal, Self

from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.joints import all_joints, joint_name
from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import BY_FILE, Characteristic, LimitGauge, Specification, within
from splinecheck.inspection.verdict import Reason, Result, Verdict
from splinecheck.texts import Message

Clearance = Literal["cleared", "not_shown_good", "needs_reason"]
_OPEN = ("failed", "suspect", "guarded", "undecided")
_SAME_SIZE = Decimal("0.1")  # a revision may move a nominal by this share; further off, the name is another size's


@dataclass(frozen=True)
class Failure:
    """A result that was not good. With no `item`, it is a failure that a file states and does not explain."""

    record: Record
    item: Characteristic | LimitGauge | None
    finding: Message  # as that record's verdict has it
    is_proven: bool  # otherwise it is only suspect, in a guard band or undecided
    is_scrap: bool = False
    is_rework: bool = False

    @property
    def key(self) -> str:
        """A concession names the failure by this."""
        return f"{self.record.id}:{self.item.name if self.item else self.finding.code}"

    @property
    def positions(self) -> int:
        name = self.item.name if self.item else ""
        return max((need.positions for need in self.record.specification.requirements if name in need.names), default=1)

    def message(self, code: str, **more: object) -> Message:
        """Fill a text that says when the part failed, and how."""
        record = self.record
        about = {"serial": record.part.serial, "day": record.measured_on, "finding": self.finding}
        return Message.of(code, id=record.id or "—", **about, **more)


@dataclass(frozen=True)
class Attempt:
    """An inspection, stored or still in hand, as far as it bears on earlier failures."""

    specification: Specification
    evidence: Evidence
    verdict: Verdict
    answered: tuple[datetime, ...] = ()  # the records whose failures its reason is for, by their times
    file_remarks: tuple[Message, ...] | None = None  # of one that is a run of a measuring machine's program
    inherited: int = 0  # its first observations, which were taken before the failure

    @classmethod
    def of(cls, findings: Findings, inherited: int = 0) -> Self:
        about = findings.circumstances
        remarks = about.remarks if findings.is_from_file else None
        return cls(findings.specification, findings.evidence, findings.verdict, about.answered, remarks, inherited)


def failures_in(record: Record) -> Iterator[Failure]:
    """Yield one failure for each characteristic or gauge that was not good, by its gravest finding."""
    verdict = record.verdict
    if verdict.decision == "accept":
        return
    items = record.specification.items
    for name in dict.fromkeys(result.characteristic for result in verdict.results if result.status in _OPEN):
        said = [one for one in (*verdict.reasons, *verdict.notes) if _is_about(one, name)]
        scrap = [one for one in said if isinstance(one, Reason) and one.disposition == "scrap"]
        finding = next(iter(scrap or said), Message.of("past.not_good", name=name))
        is_proven = any(result.status == "failed" for result in verdict.results if result.characteristic == name)
        is_rework = isinstance(finding, Reason) and finding.disposition == "rework"
        plain = Message(finding.code, finding.params)
        yield Failure(record, items[name], plain, is_proven=is_proven, is_scrap=bool(scrap), is_rework=is_rework)
    for doubt in record.specification.stated_failures:
        yield Failure(record, None, doubt, is_proven=False)


def progress(attempt: Attempt, failure: Failure) -> Clearance:
    """Say how far an inspection that came after a failure has gone to clear it."""
    has_reason = failure.record.time in attempt.answered
    if not failure.item:
        return "cleared" if has_reason or _is_passed_again(attempt, failure) else "needs_reason"
    name = counterpart(failure, attempt.specification)
    taken = [result for result in attempt.verdict.results if result.characteristic == name]
    fresh = [result for result in attempt.verdict.results[attempt.inherited :] if result.characteristic == name]
    standing = [result for result in taken if result.status != "replaced"]
    if not name or not all(_is_good(result, failure.item) for result in standing):
        return "not_shown_good"
    if len({result.position for result in fresh if result.status != "replaced"}) < failure.positions:
        return "not_shown_good"
    if has_reason or not failure.is_proven or _is_retaken(attempt.evidence, failure):
        return "cleared"
    by_old_limits = all(_meets_old_limits(result, attempt.specification, failure) for result in standing)
    return "cleared" if by_old_limits and not failure.is_scrap else "needs_reason"  # material does not grow back


def counterpart(failure: Failure, specification: Specification) -> str:
    """Return the name that the failed characteristic or gauge has in another specification, if it is there."""
    assert failure.item
    earlier, name, items = failure.record.specification, failure.item.name, specification.items
    joint = joint_name(name) if earlier.joints else ""
    designation = next((one.designation for one in all_joints(earlier) if one.name == joint), "")
    was, now = (
        [one.name for one in all_joints(of) if one.designation == designation] for of in (earlier, specification)
    )
    names = [name, spare_name(name)]
    if len(was) == len(now) == 1:  # a revision of the plan may have renamed the joint
        names.insert(0, ".".join(filter(None, (now[0], name.removeprefix(f"{joint}.") if joint else name))))
    for candidate in names:
        if candidate in items and _is_alike(failure, specification, candidate):
            return candidate
    return ""


def spare_name(name: str) -> str:
    """Return the name under which a failed item joins a specification where its own can't be used."""
    return f"{name.replace('.', '_')}_earlier"


def _is_alike(failure: Failure, specification: Specification, name: str) -> bool:
    old, new = failure.item, specification.items[name]
    if isinstance(old, LimitGauge) and isinstance(new, LimitGauge):
        return old.must == new.must and (
            name == spare_name(old.name)
            or _shape(failure.record.specification, old.name) == _shape(specification, name)
        )
    if not (isinstance(old, Characteristic) and isinstance(new, Characteristic)) or old.unit != new.unit:
        return False
    return not (old.nominal and new.nominal) or abs(new.nominal - old.nominal) <= abs(old.nominal) * _SAME_SIZE


def _shape(specification: Specification, name: str) -> tuple[str, int | None]:
    """A gauge has no size of its own here, so it goes by the kind of its joint."""
    own = joint_name(name) if specification.joints else ""
    return next(((joint.part, joint.teeth) for joint in all_joints(specification) if joint.name == own), ("", None))


def _is_about(finding: Message, name: str) -> bool:
    """A finding that a rejection outranks is stored among its notes, with its parameters alone."""
    own = finding.characteristic if isinstance(finding, Reason) else finding.params.get("name")
    return own == name and not finding.code.startswith(("rule.missing_", "rule.met_"))


def _is_good(result: Result, failed: Characteristic | LimitGauge) -> bool:
    if isinstance(failed, LimitGauge):
        return result.value == failed.must
    return result.status == "good" or (result.status == "reference" and not failed.decides)


def _meets_old_limits(result: Result, specification: Specification, failure: Failure) -> bool:
    old, new = failure.item, specification.items[result.characteristic]
    if not (isinstance(old, Characteristic) and isinstance(new, Characteristic)):
        return True
    designation = specification.designation
    if designation.startswith(BY_FILE) and designation == failure.record.specification.designation:
        return True  # one program, whose limits differ only by the bonus that each part earns
    value = Decimal(result.value)
    if old.flank and new.flank and old.nominal and new.nominal and old.nominal != new.nominal:
        if old.flank.deviations_um == new.flank.deviations_um and bool(old.flank.go_gauge) >= bool(new.flank.go_gauge):
            return True  # the same field, over other rollers
        value = old.nominal + (value - new.nominal) / new.flank.coefficient * old.flank.coefficient
    return within(value, *old.deciding_limits)


def _is_retaken(evidence: Evidence, failure: Failure) -> bool:
    """Tell whether this is the failed inspection carried on, whose retakes have their own reasons."""
    before = failure.record.evidence.observations
    if not is_continued(failure.record.evidence, evidence):
        return False
    retaken = {taken.replaces for taken in evidence.observations if taken.reason.strip()}
    results = enumerate(failure.record.verdict.results[: len(before)])
    name = failure.item.name if failure.item else ""
    return all(index in retaken for index, one in results if (one.characteristic, one.status) == (name, "failed"))


def is_continued(earlier: Evidence, later: Evidence) -> bool:
    """Tell whether the later evidence begins with all of the earlier."""
    first, second = ([(one.name, one.value, one.time) for one in of.observations] for of in (earlier, later))
    return bool(first) and second[: len(first)] == first


def _is_passed_again(attempt: Attempt, failure: Failure) -> bool:
    """Tell whether the same program has been run again, with all that it failed, and now fails nothing."""
    before, now = failure.record, attempt.specification
    if attempt.file_remarks is None or now.designation != before.specification.designation:
        return False
    if any(doubt.code.startswith("file.") for doubt in now.doubts):
        return False
    if any(result.status in _OPEN for result in attempt.verdict.results):
        return False
    measured = {taken.name for taken in attempt.evidence.observations}
    if not {taken.name for taken in before.evidence.observations} <= measured:
        return False
    if failure.finding.code != "file.failed_left_out" or now.designation.startswith(BY_FILE):
        return True
    left_out = (remark for remark in attempt.file_remarks if remark.code != "file.ignored")
    named = {name for remark in left_out for name in remark.params.get("names", "").split(", ")}
    return set(failure.finding.params["names"].split(", ")) <= named | measured
