"""The evidence on one part as it grows, with its verdict and the steps that are left."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.config.planned_rows import instrument_of
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.demands import PastDemands
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.evidence import Evidence, Observation, Temperatures
from splinecheck.inspection.past import PartState
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement
from splinecheck.inspection.verdict import Result
from splinecheck.texts import Message
from splinecheck.workflows.routine import Routine, TypedEntry, observations


@dataclass(frozen=True)
class Step:
    """One position of a size to measure, or one try of a gauge."""

    item: Characteristic | LimitGauge
    position: int
    positions: int
    replaces: int | None = None  # a retake: the index of the earlier observation
    reason: str = ""
    instruments: tuple[str, ...] | None = None  # the only ones that may measure it; none leaves that to the settings

    @property
    def is_reading(self) -> bool:
        return isinstance(self.item, Characteristic)


class Inspection:
    def __init__(
        self,
        routine: Routine,
        given: Sequence[TypedEntry] = (),
        temperatures: Temperatures | None = None,
        confirm: bool = False,
        measure: str | None = None,
    ) -> None:
        """`measure` names what the operator would rather use where there is a choice: W, say, or nogo."""
        self.routine = routine
        self.on_record = 0  # how many of the first observations came from a file, and are in the ledger already
        self.demands = PastDemands()
        self.past = PartState()  # as it was when the part was taken up
        specification = routine.part([name for name, _ in given] + ([measure] if measure else []))
        self.specification = self._by_routine = specification
        self._preferred = resolve_name(specification, measure) if measure else None
        if self._preferred and not any(self._preferred in need.names for need in specification.requirements):
            raise SplinecheckError("input.measure", name=self._preferred)
        self._update(Evidence(observations(specification, given, confirm), temperatures))

    @property
    def has_results(self) -> bool:
        """Whether there is anything to store. A withdrawn reading counts, since it may have failed."""
        return len(self.evidence.observations) > self.on_record or any(map(is_withdrawal, self.evidence.faults))

    def warnings(self) -> list[Message]:
        """Say what the inspector should know at this point, before anything is stored."""
        return []

    def restore(self, evidence: Evidence) -> None:
        """Go on from saved evidence."""
        self._update(evidence)

    def adopt(self, routine: Routine) -> None:
        """Judge the same part by other limits."""
        self.routine, self._by_routine = routine, routine.part()
        self._update(self.evidence)

    def meet(self, past: PartState) -> None:
        """Require all that is open on the part. A reason that was given stays with the failures that it was for."""
        self.past = past
        if past.failures or past.of_namesakes or self.demands != PastDemands():
            self.demands = replace(self.demands, failures=past.failures, of_namesakes=past.of_namesakes)
            self._update(self.evidence)

    def give_reason(self, reason: str) -> None:
        """Say why a part that has failed is inspected again."""
        self.demands = self.demands.with_reason(reason)
        self._update(self.evidence)

    @property
    def lacks_reason(self) -> bool:
        return self.demands.lacks_reason(self.specification)

    @property
    def is_begun(self) -> bool:
        """Whether anything has been measured step by step, which another serial number would lose."""
        return any(taken.time for taken in self.evidence.observations[self.on_record :])

    def steps(self) -> list[Step]:
        """List the next position of everything that is still required, in the order of work."""
        counts = Counter(result.characteristic for result in self.verdict.results if result.counts)
        needed: dict[str, int] = {}
        for need in self.verdict.unmet:
            name = self._way_to_meet(need, counts)
            needed[name] = max(need.positions, needed.get(name, 0))
        items = self.specification.items
        # No reading can settle a size whose limits are not known.
        return [self._step(name, positions - counts[name]) for name, positions in needed.items() if items[name].decides]

    def retake_step(self, index: int, reason: str = "") -> Step:
        result = self.verdict.results[index]
        name = result.characteristic
        needed = (need.positions for need in self.specification.requirements if name in need.names)
        positions = max([self._positions_taken()[name], *needed])
        return Step(
            self.specification.items[name], result.position, positions, index, reason, self._planned_instruments(name)
        )

    def needs_reason(self, index: int) -> bool:
        return self.verdict.results[index].status in ("failed", "guarded", "undecided")

    def add(self, observation: Observation, step: Step | None = None) -> Result:
        return self.add_all([observation], step)[0]

    def add_all(self, observations: Sequence[Observation], step: Step | None) -> list[Result]:
        """Add all or none. A retake is answered by the first that has its name."""
        before, added = self.evidence.observations, []
        for observation in observations:
            if step and step.item.name == observation.name:
                observation, step = replace(observation, replaces=step.replaces, reason=step.reason), None
            added.append(replace(observation, time=datetime.now(UTC)))
        self._update(replace(self.evidence, observations=(*before, *added)))
        return list(self.verdict.results[len(before) :])

    def withdraw(self, indices: Collection[int], code: str) -> list[Message]:
        """Take out readings that their instrument has disowned. Each stays on record, in a note with this code."""
        taken = self.evidence.observations
        gone = sorted(set(indices) - {taken[index].replaces for index in range(len(taken)) if index not in indices})
        kept = [index for index in range(len(taken)) if index not in gone]
        notes = [
            Message.of(code, instrument=lost.instrument, name=lost.name, value=lost.value, frame=ascii(lost.frame))
            for lost in (taken[index] for index in gone)
        ]
        moved = {index: place for place, index in enumerate(kept)} | {None: None}
        left = tuple(replace(taken[index], replaces=moved.get(taken[index].replaces)) for index in kept)
        self._update(replace(self.evidence, observations=left, faults=(*self.evidence.faults, *notes)))
        return notes

    def set_faults(self, faults: Sequence[Message]) -> None:
        if tuple(faults) != self.evidence.faults:
            self._update(replace(self.evidence, faults=tuple(faults)))

    def confirm(self, index: int) -> Result:
        """The operator stands by a suspect reading."""
        taken = list(self.evidence.observations)
        taken[index] = replace(taken[index], confirmed=True)
        self._update(replace(self.evidence, observations=tuple(taken)))
        return self.verdict.results[index]

    def _way_to_meet(self, need: Requirement, counts: Counter[str]) -> str:
        """Choose what the plan demands, else what is begun, else what is preferred, else the standard's first."""
        demanded = {unmet.names[0] for unmet in self.verdict.unmet if unmet.subject in ("plan", "past")}
        gauges = {gauge.name for gauge in self.specification.gauges}
        liked = gauges if self._preferred in gauges else {self._preferred}  # one gauge does not meet both sides
        return max(
            need.names, key=lambda name: (name in demanded, counts[name], name == self._preferred, name in liked)
        )

    def _step(self, name: str, left: int) -> Step:
        """Ask for the first position that is not filled, which may be a tooth that a file skipped."""
        filled = {result.position for result in self.verdict.results if result.characteristic == name}
        position = min(set(range(1, len(filled) + 2)) - filled)
        item = self.specification.items[name]
        return Step(item, position=position, positions=len(filled) + left, instruments=self._planned_instruments(name))

    def _planned_instruments(self, name: str) -> tuple[str, ...] | None:
        planned = instrument_of(self.routine.plan, name)
        return (planned,) if planned else None

    def _positions_taken(self) -> Counter[str]:
        return Counter(taken.name for taken in self.evidence.observations if taken.replaces is None)

    def _update(self, evidence: Evidence) -> None:
        """Judge first, so that a refused value leaves the inspection as it was."""
        self.specification, self.verdict = self.demands.judged(self._by_routine, evidence)
        self.evidence = evidence


def is_withdrawal(fault: Message) -> bool:
    """Say whether a fault is the note that `Inspection.withdraw` leaves of a reading."""
    return "value" in fault.params
