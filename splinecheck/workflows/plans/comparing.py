"""What differs between two revisions of a plan."""

import difflib
from dataclasses import dataclass, replace

from splinecheck.config.plan import PlanText
from splinecheck.workflows.plans.editing import RowDemands, limits_by_row


@dataclass(frozen=True)
class Differences:
    rows: list[tuple[RowDemands | None, RowDemands | None]]  # as it was and as it is, of each that differs
    lines: list[str]  # of the two texts, each after - or +; they show every other change too


def compare(old: PlanText, new: PlanText) -> Differences:
    before, after = ({limits.row.name: limits for limits in limits_by_row(one)} for one in (old, new))
    pairs = [(before.get(name), after.get(name)) for name in dict.fromkeys([*after, *before])]
    lines = difflib.ndiff(old.text.splitlines(), new.text.splitlines())
    return Differences(
        rows=[(was, now) for was, now in pairs if _essence(was) != _essence(now)],
        lines=[line for line in lines if line[:1] in "+-" and line[1:].strip()],
    )


def _essence(limits: RowDemands | None) -> object:
    """A new general tolerance changes a row's limits, and not its text."""
    return limits and (replace(limits.row, balloon=""), limits.items)
