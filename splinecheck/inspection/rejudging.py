"""Judge stored evidence again, by the million, without working out the same answer twice."""

from collections.abc import Hashable

from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Decision, ResultStatus

_REMEMBERED = 100_000  # of readings, and of patterns; past that all are forgotten, so that memory is bounded


class Rejudge:
    """It gives the decisions of `judge`, and has no rule of its own.

    A reading's status depends only on the reading, the temperatures and which gauges entered, and a decision only on
    the statuses. So `judge` is asked only where one of those is new. A retake, or a rule over a series, makes readings
    bear on one another, and such evidence always goes to `judge`.
    """

    def __init__(self) -> None:
        self._statuses: dict[Hashable, ResultStatus] = {}
        self._decisions: dict[Hashable, Decision] = {}

    def decision(self, specification: Specification, evidence: Evidence, *, key: str) -> Decision:
        """`key` tells this specification from every other, as its hash does."""
        observations = evidence.observations
        entered = tuple([taken.name for taken in observations if taken.value == "enters"])
        setting = (key, entered, evidence.temperatures)
        readings = [(setting, taken.name, taken.value, taken.confirmed) for taken in observations]
        places = tuple([(taken.name, taken.position, taken.replaces) for taken in observations])
        known = self._decisions.get((key, places, *map(self._statuses.get, readings)))
        if known:
            return known
        verdict = judge(specification, evidence)
        has_retake = any(taken.replaces is not None for taken in observations)
        if not has_retake and not any(size.series for size in specification.characteristics):
            if max(len(self._statuses), len(self._decisions)) > _REMEMBERED:
                self._statuses.clear()
                self._decisions.clear()
            statuses = [result.status for result in verdict.results]
            self._statuses.update(zip(readings, statuses, strict=True))
            self._decisions[key, places, *statuses] = verdict.decision
        return verdict.decision
