"""The inspection of one part, a step at a time. Every screen drives this same object."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.drivers.instrument import Instrument, InstrumentError, Measurement
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.evidence import Evidence, Observation, Temperatures
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement
from splinecheck.inspection.verdict import Result
from splinecheck.texts import Message
from splinecheck.workflows.job import Entry, Job, observations


@dataclass(frozen=True)
class Step:
    item: Characteristic | LimitGauge
    position: int
    positions: int
    replaces: int | None = None  # a retake: the index of the earlier observation
    reason: str = ""

    @property
    def is_reading(self) -> bool:
        return isinstance(self.item, Characteristic)


class Inspection:
    def __init__(
        self,
        job: Job,
        given: Sequence[Entry] = (),
        temperatures: Temperatures | None = None,
        confirm: bool = False,
        measure: str | None = None,
    ) -> None:
        """`measure` names what the operator would rather use where there is a choice: W, say, or nogo."""
        self.job = job
        self.specification = specification = job.part([name for name, _ in given] + ([measure] if measure else []))
        self._preferred = resolve_name(specification, measure) if measure else None
        if self._preferred and not any(self._preferred in need.names for need in specification.requirements):
            raise SplinecheckError("input.measure", name=self._preferred)
        self._update(Evidence(observations(specification, given, confirm), temperatures))

    def steps(self) -> list[Step]:
        """The next position of everything that is still required, in the order of work."""
        counts = Counter(result.characteristic for result in self.verdict.results if result.counts)
        needed: dict[str, int] = {}
        for need in self.verdict.unmet:
            name = self._way_to_meet(need, counts)
            needed[name] = max(need.positions, needed.get(name, 0))
        items = self.specification.items
        taken = self._positions_taken()
        return [
            Step(items[name], taken[name] + 1, taken[name] + positions - counts[name])
            for name, positions in needed.items()
        ]

    def retake_step(self, index: int, reason: str = "") -> Step:
        result = self.verdict.results[index]
        if self.needs_reason(index) and not reason.strip():
            raise SplinecheckError("input.retake_reason")
        name = result.characteristic
        return Step(self.specification.items[name], result.position, self._positions_taken()[name], index, reason)

    def needs_reason(self, index: int) -> bool:
        return self.verdict.results[index].status in ("failed", "guarded")

    def suspects(self) -> list[int]:
        return [index for index, result in enumerate(self.verdict.results) if result.status == "suspect"]

    def add(self, observation: Observation, step: Step | None = None) -> Result:
        if step:
            observation = replace(observation, replaces=step.replaces, reason=step.reason)
        taken = (*self.evidence.observations, replace(observation, time=datetime.now(UTC)))
        self._update(replace(self.evidence, observations=taken))
        return self.verdict.results[-1]

    def add_measurement(self, step: Step, instrument: Instrument, measurement: Measurement) -> Result:
        identity, frame = instrument.connection.identity, measurement.frame.decode("latin-1")
        return self.add(Observation(step.item.name, measurement.length, instrument=identity, frame=frame), step)

    def add_fault(self, fault: Message) -> None:
        if fault not in self.evidence.faults:
            self._update(replace(self.evidence, faults=(*self.evidence.faults, fault)))

    def confirm(self, index: int) -> Result:
        """The operator stands by a suspect reading."""
        taken = list(self.evidence.observations)
        taken[index] = replace(taken[index], confirmed=True)
        self._update(replace(self.evidence, observations=tuple(taken)))
        return self.verdict.results[index]

    def poll_remaining(self, instrument: Instrument) -> None:
        """With nobody to ask: poll once for each missing reading, and stop at a fault."""
        for step in self.steps():
            for _ in range(step.position, step.positions + 1) if step.is_reading else ():
                try:
                    self.add_measurement(step, instrument, instrument.poll())
                except InstrumentError as fault:
                    self.add_fault(fault.message)
                    return

    def _way_to_meet(self, need: Requirement, counts: Counter[str]) -> str:
        """What the plan demands anyway, else what has been begun, else what is preferred, else the standard's first."""
        demanded = {each.names[0] for each in self.verdict.unmet if each.subject == "plan"}
        return max(need.names, key=lambda name: (name in demanded, counts[name], name == self._preferred))

    def _positions_taken(self) -> Counter[str]:
        return Counter(each.name for each in self.evidence.observations if each.replaces is None)

    def _update(self, evidence: Evidence) -> None:
        """Judge first, so that a refused value leaves the inspection as it was."""
        self.verdict = judge(self.specification, evidence)
        self.evidence = evidence
