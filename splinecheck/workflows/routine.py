"""What is to be inspected: a designation or a plan, with the choices made for this run."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from splinecheck import standards
from splinecheck.config.plan import GuardBand, Plan, load_plan
from splinecheck.config.planned import all_gauges, specify_plan
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.entry import observe, part_measured
from splinecheck.inspection.evidence import STEEL_EXPANSION, Evidence, Observation, Temperatures
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import METHODS, Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.parsing.units import parse_length
from splinecheck.standards.options import ROOTS

TypedEntry = tuple[str, Number]
TypedReadings = Mapping[str, Number | Iterable[Number]]


@dataclass(frozen=True)
class Routine:
    specifications: tuple[Specification, ...]  # a joint has two
    plan: Plan
    plan_file: SourceFile | None

    def part(self, names: Sequence[str] = ()) -> Specification:
        """The one part to judge. Of a joint, it is the one that has these characteristics."""
        return part_measured(self.specifications, names)

    def temperatures(self, room: Number | None, part: Number | None) -> Temperatures | None:
        """The instrument is taken to be steel at the room's temperature, and so is the part unless told otherwise."""
        if room is None:
            if part is not None:
                raise SplinecheckError("input.room_temperature")
            return None
        expansion = STEEL_EXPANSION if self.plan.part_expansion is None else self.plan.part_expansion
        return Temperatures(
            parse_number(room if part is None else part), parse_number(room), expansion, STEEL_EXPANSION
        )


def open_routine(designation: str | None, plan_path: str | os.PathLike[str] | None = None, **choices: Any) -> Routine:
    """`choices` are fields of Options, and `uncertainty` and `guard_band`; None stands for no choice."""
    chosen = _parse_choices(choices)
    if plan_path is None:
        if designation is None:
            raise SplinecheckError("input.no_designation")
        return planned_job(Plan(designation=designation, **chosen))
    plan, source = load_plan(plan_path)
    with blame(file=os.fspath(plan_path)):
        _check_plan(plan)
        for key, value in chosen.items():
            with blame(key):
                if getattr(plan, key) not in (None, value):
                    raise SplinecheckError("plan.overridden")
    plan = replace(plan, **chosen)
    routine = planned_job(plan, source)
    if designation is not None:
        own = routine.part().designation
        if own not in standards.canonical(designation):
            raise SplinecheckError("plan.other_designation", given=designation, planned=own)
    return routine


def planned_job(plan: Plan, source: SourceFile | None = None) -> Routine:
    return Routine(specify_plan(plan), replace(plan, gauges=all_gauges(plan)), source)


def entries_of(readings: TypedReadings) -> list[TypedEntry]:
    entries: list[TypedEntry] = []
    for name, values in readings.items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            entries.append((name, values))
        else:
            entries += [(name, value) for value in values]
    return entries


def observations(specification: Specification, entries: Iterable[TypedEntry], confirm: bool) -> tuple[Observation, ...]:
    taken = (observe(specification, name, value) for name, value in entries)
    return tuple(replace(each, confirmed=confirm and isinstance(each.value, Decimal)) for each in taken)


def check(
    routine: Routine, entries: Sequence[TypedEntry], temperatures: Temperatures | None, confirm: bool
) -> tuple[Specification, Verdict]:
    """Judge, and store nothing."""
    specification = routine.part([name for name, _ in entries])
    return specification, judge(specification, Evidence(observations(specification, entries, confirm), temperatures))


def _check_plan(plan: Plan) -> None:
    """On its own, so that a mistake in the file is never blamed on the command line, nor the reverse."""
    specify_plan(plan, one_part=True)
    with blame("part_expansion"):
        if plan.part_expansion is not None and not Decimal("0.1") <= plan.part_expansion <= 300:
            raise SplinecheckError("plan.expansion", value=plan.part_expansion)


def _parse_choices(choices: dict[str, Any]) -> dict[str, Any]:
    chosen = {key: value for key, value in choices.items() if value is not None}
    for key, allowed in (("method", METHODS), ("root", ROOTS)):
        if chosen.get(key, allowed[0]) not in allowed:
            raise SplinecheckError("config.choice", value=chosen[key], choices=", ".join(allowed))
    if "roller" in chosen:
        chosen["roller"] = parse_length(chosen["roller"])
    if "uncertainty" in chosen:
        r = parse_number(chosen.get("guard_band", 1))
        chosen["guard_band"] = GuardBand(parse_length(chosen.pop("uncertainty")), r)
    elif "guard_band" in chosen:
        raise SplinecheckError("input.guard_band_alone")
    return chosen
