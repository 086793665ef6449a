"""What a part's rows mean, apart from their values. Most parts of a file share a few layouts."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from splinecheck.errors import SplinecheckError
from splinecheck.formats.headings import spellings
from splinecheck.formats.hints import matches
from splinecheck.formats.results import Measured, Results
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import BY_FILE, Specification
from splinecheck.standards import canonical
from splinecheck.texts import Message
from splinecheck.workflows.files.own_limits import own_specification
from splinecheck.workflows.files.request import Request
from splinecheck.workflows.routine import Routine, open_routine

WithRollers = Callable[[Routine, Specification, Mapping[str, str]], Routine]

_NAMES_LISTED = 12
_UNKNOWN = "input.unknown_name"


@dataclass
class Layout:
    specification: Specification | None = None  # none if the rows cannot be understood
    names: list[str] = field(default_factory=list)  # for each row, what it is a result of; empty if it is left out
    problems: dict[int, Message] = field(default_factory=dict)  # by the row's place in the part
    gauges: dict[str, str] = field(default_factory=dict)
    instruments: dict[str, str] = field(default_factory=dict)
    faults: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    verdicts: list[str] = field(default_factory=list)  # the file's own, on each row that is judged
    file_verdict: str = ""


class Interpreter:
    def __init__(self, results: Results, request: Request, with_rollers: WithRollers | None) -> None:
        self._request, self._with_rollers = request, with_rollers
        self._format, self._is_table = results.format, results.format == "table"
        self._has_limits = not {"min", "max"}.isdisjoint(results.columns)
        self._unit = request.mapping.unit or ("mm" if self._is_table and not any(results["unit"].texts) else "")
        self._jobs: dict[str, Routine | SplinecheckError] = {}
        self._known: dict[object, Specification] = {}
        self._resolved: dict[tuple[int, str], str] = {}
        self._ours = cache(self._in_plan)

    def designation(self, typed: str) -> str:
        """One spelling for all the ways to write it."""
        routine = self._request.routine
        if not typed or re.fullmatch(rf"{BY_FILE}[0-9]{{10}}", typed):
            return "" if routine else typed
        try:
            if routine:
                if {each.designation for each in routine.specifications}.isdisjoint(canonical(typed)):
                    raise SplinecheckError(
                        "file.other_designation", own=typed, given=routine.specifications[0].designation
                    )
                return ""
            routine = open_routine(typed, None, **self._request.choices)
        except SplinecheckError as error:
            self._jobs[typed] = error
            return typed
        proper = "\0".join(each.designation for each in routine.specifications)
        self._jobs.setdefault(proper, routine)
        return proper

    def layout(self, rows: Sequence[Measured]) -> Layout:
        layout = Layout(names=[""] * len(rows))
        routine = self._jobs.get(rows[0].designation, self._request.routine)
        try:
            if isinstance(routine, SplinecheckError):
                raise routine.with_traceback(None)
            if routine:
                self._by_job(layout, rows, routine)
            else:
                self._by_own_limits(layout, rows)
        except SplinecheckError as error:
            return Layout(names=[""] * len(rows), problems=dict.fromkeys(range(len(rows)), error.message))
        for place, row in enumerate(rows):
            if self._is_table and not row.value and row.kind != "filler" and (row.characteristic or not row.run):
                layout.problems.setdefault(place, Message("file.no_value"))
            if row.flag and layout.names[place]:
                layout.faults.append(Message.of("file.flagged", name=row.characteristic, flag=row.flag))
            if row.flag or not row.value:
                layout.names[place] = ""
        layout.verdicts = [row.verdict for row, name in zip(rows, layout.names, strict=True) if name]
        stated = {row.verdict for row in rows} - {""}
        layout.file_verdict = rows[0].part_verdict or ("reject" if "reject" in stated else "accept" if stated else "")
        return layout

    def _by_own_limits(self, layout: Layout, rows: Sequence[Measured]) -> None:
        if self._is_table and not self._has_limits:
            raise SplinecheckError("file.no_designation")
        for name, choice in (*self._request.choices.items(), ("gauge", self._request.gauges or None)):
            if choice is not None:
                raise SplinecheckError("file.needs_designation", flag=f"--{name.replace('_', '-')}")
        kept = [place for place, row in enumerate(rows) if not self._is_ignored(row)]
        specification, names = own_specification([rows[place] for place in kept], self._unit)
        layout.specification = self._known.setdefault(repr(specification), specification)
        for place, name in zip(kept, names, strict=True):
            layout.names[place] = name
        unstated = [size.name for size in specification.characteristics if not size.unit and size.decides]
        layout.remarks += [Message.of("file.unit_unstated", names=listing(unstated))] if unstated else []
        layout.instruments = {row.gauge: self._format for row in rows if row.gauge}

    def _by_job(self, layout: Layout, rows: Sequence[Measured], routine: Routine) -> None:
        typed = [spellings(self._ours(row.characteristic, row.number))[-1] for row in rows]
        specification = (
            routine.part(typed + [row.characteristic for row in rows])
            if len(routine.specifications) > 1
            else routine.part()
        )
        left_out = []
        for place, row in enumerate(rows):
            if row.kind == "filler" or not row.value or self._is_ignored(row):
                continue
            try:
                layout.names[place] = self._name(specification, self._ours(row.characteristic, row.number))
            except SplinecheckError as error:
                if error.code != _UNKNOWN:
                    layout.problems[place] = error.message
                elif self._is_table:  # a misspelt name must not take a failing reading with it
                    layout.problems[place] = Message("file.unknown_name", error.message.params)
                left_out.append(row)
        failing = [row for row in left_out if row.verdict == "reject"]
        for code, listed in (("file.left_out", left_out), ("file.left_out_failing", failing)):
            layout.remarks += (
                [Message.of(code, names=listing([row.characteristic for row in listed]))] if listed else []
            )
        self._name_gauges(layout, rows, routine, specification)
        if self._with_rollers and layout.gauges:
            key = id(specification), *layout.gauges.items()
            if key not in self._known:
                changed = self._with_rollers(routine, specification, layout.gauges)
                self._known[key] = specification if changed is routine else changed.part()
            specification = self._known[key]
        layout.specification = specification

    def _name_gauges(
        self, layout: Layout, rows: Sequence[Measured], routine: Routine, specification: Specification
    ) -> None:
        """A number that stands beside several characteristics is an instrument's."""
        for name, number in (*routine.plan.gauges.items(), *self._request.gauges.items()):
            if name not in specification.mating_names:  # a file may hold both hubs and shafts
                layout.gauges[resolve_name(specification, name)] = number
        pairs = dict.fromkeys(
            (name, row.gauge) for name, row in zip(layout.names, rows, strict=True) if name and row.gauge
        )
        for name, number in pairs:
            if self._is_table and sum(name == other or number == its for other, its in pairs) == 1:
                layout.gauges[name] = number
            else:
                layout.instruments[number] = self._format
        layout.gauges = {name: number for name, number in layout.gauges.items() if name in layout.names}

    def _in_plan(self, name: str, number: str) -> str:
        names = self._request.mapping.names
        found = [
            ours for ours, theirs in names.items() if any(matches(each, name) or each == number for each in theirs)
        ]
        if len(found) > 1:
            raise SplinecheckError("file.mapped_twice", name=name, names=", ".join(found))
        return found[0] if found else name

    def _is_ignored(self, row: Measured) -> bool:
        return any(matches(pattern, row.characteristic) for pattern in self._request.mapping.ignore)

    def _name(self, specification: Specification, typed: str) -> str:
        key = id(specification), typed
        if key not in self._resolved:
            self._resolved[key] = self._resolve(specification, typed)
        return self._resolved[key]

    def _resolve(self, specification: Specification, typed: str) -> str:
        # In a CMM's program, D1 and D2 are two diameters rather than two positions of D.
        for spelling in (each for each in spellings(typed) if self._is_table or len(each) > 1 or each in (typed, "W")):
            try:
                return resolve_name(specification, spelling)
            except SplinecheckError as error:
                if error.code != _UNKNOWN:
                    raise
        return resolve_name(specification, typed)


def listing(names: Sequence[str]) -> str:
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:_NAMES_LISTED]) + (f", … ({len(unique)})" if len(unique) > _NAMES_LISTED else "")
