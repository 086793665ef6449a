"""What a part's rows mean, apart from their values: the specification, and what each row is a result of."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache

from splinecheck.errors import SplinecheckError, UnknownName
from splinecheck.formats.headings import spellings, symbols_for
from splinecheck.formats.hints import matches
from splinecheck.formats.results import Measured, Results
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import BY_FILE, Specification
from splinecheck.parsing.units import quantity
from splinecheck.standards import canonical
from splinecheck.texts import Message
from splinecheck.workflows.files.own_limits import own_specification
from splinecheck.workflows.files.request import FileTerms
from splinecheck.workflows.routine import Routine, open_routine

WithRollers = Callable[[Routine, Specification, Mapping[str, str]], Routine]

_NAMES_LISTED = 12


@dataclass
class Meaning:
    """What one part's rows are to be judged by, and what the file says of them."""

    specification: Specification
    names: list[str]  # for each row, what it is a result of; empty if it is left out
    problems: dict[int, Message] = field(default_factory=dict)  # by the row's place in the part
    gauges: dict[str, str] = field(default_factory=dict)
    instruments: dict[str, str] = field(default_factory=dict)
    faults: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    gaps: dict[int, str] = field(default_factory=dict)  # rows with no value, and what each was to be a result of
    ignored: set[int] = field(default_factory=set)  # rows that are left out on the user's word
    by_own_limits: bool = False
    unit: str = ""  # of the rows that state none
    file_verdict: str = ""


class Interpreter:
    """Finds the meaning of each part of one file, and remembers the designations and names that it has met."""

    def __init__(self, results: Results, request: FileTerms, with_rollers: WithRollers | None) -> None:
        self.request, self.unit_in_doubt = request, results.unit_in_doubt
        self._with_rollers, self._format, self._is_table = with_rollers, results.format, results.is_table
        self._has_limits = any(row.min or row.max or row.kind == "required" for row in results.values)
        states_units = any(row.unit for row in results.values)
        self._unit = request.mapping.unit or ("mm" if self._is_table and not states_units else "")
        self._routines: dict[str, Routine | SplinecheckError] = {}
        self._known: dict[object, Specification] = {}
        self._resolved: dict[tuple[int, str], str] = {}
        self._spellings: dict[str, str] = {}  # the first that was met of each designation
        self._ours, self._is_ignored = cache(self._in_plan), cache(self._in_ignore)

    def shared(self, base: Specification, doubted: Specification) -> Specification:
        """Return one object for the parts with the same doubts, so that it is stored and worded once."""
        self._known[id(base)] = base  # which keeps its id in use
        return self._known.setdefault((id(base), repr(doubted.doubts), doubted.requirements), doubted)

    def designation(self, typed: str) -> str:
        """Return one spelling for all the ways to write a designation."""
        routine = self.request.routine
        if not typed or re.fullmatch(rf"{BY_FILE}[0-9]{{10}}", typed):
            return "" if routine else typed
        try:
            if routine:
                if {part.designation for part in routine.specifications}.isdisjoint(canonical(typed)):
                    raise SplinecheckError(
                        "file.other_designation", own=typed, given=routine.specifications[0].designation
                    )
                return ""
            routine = open_routine(typed, None, **self.request.choices)
        except SplinecheckError as error:
            self._routines[typed] = error
            return typed
        proper = "\0".join(part.designation for part in routine.specifications)
        first = self._spellings.setdefault(proper, typed)
        self._routines.setdefault(first, routine)
        return first

    def meaning(self, rows: Sequence[Measured]) -> Meaning:
        routine = self._routines.get(rows[0].designation, self.request.routine)
        if isinstance(routine, SplinecheckError):
            raise routine.with_traceback(None)
        ignored = {
            place for place, row in enumerate(rows) if row.kind == "left_out" or self._is_ignored(row.characteristic)
        }
        meaning = self._by_routine(rows, routine, ignored) if routine else self._by_own_limits(rows, ignored)
        meaning.ignored, meaning.unit = ignored, self._unit
        for place, row in enumerate(rows):
            if row.value and not row.flag:
                continue
            name, meaning.names[place] = meaning.names[place], ""
            if name:
                meaning.gaps[place] = name
            if name and row.flag:
                meaning.faults.append(Message.of("file.flagged", name=row.characteristic, flag=row.flag))
            if self._is_table and not (row.characteristic or row.run or row.kind == "filler"):
                meaning.problems.setdefault(place, Message("file.no_value"))
        if ignored:
            names = listing(rows[place].characteristic for place in sorted(ignored))
            meaning.remarks.append(Message.of("file.ignored", names=names))
        stated = {row.part_verdict for row in rows} - {""} or {row.verdict for row in rows} - {""}
        meaning.file_verdict = "reject" if "reject" in stated else "accept" if stated else ""
        return meaning

    def _by_own_limits(self, rows: Sequence[Measured], ignored: set[int]) -> Meaning:
        if self._is_table and not self._has_limits:
            raise SplinecheckError("file.no_designation")
        for name, choice in (*self.request.choices.items(), ("gauge", self.request.gauges or None)):
            if choice is not None:
                raise SplinecheckError("file.needs_designation", flag=f"--{name.replace('_', '-')}")
        kept = [place for place in range(len(rows)) if place not in ignored]
        specification, names = own_specification([rows[place] for place in kept], self._unit)
        meaning, items = Meaning(specification, [""] * len(rows), by_own_limits=True), specification.items
        for place, name in zip(kept, names, strict=True):
            meaning.names[place] = name if name and (items[name].decides or quantity(rows[place].value)) else ""
        unstated = [size.name for size in specification.characteristics if not size.unit and size.decides]
        meaning.remarks += [Message.of("file.unit_unstated", names=listing(unstated))] if unstated else []
        meaning.instruments = {row.gauge: self._format for row in rows if row.gauge}
        return meaning

    def _by_routine(self, rows: Sequence[Measured], routine: Routine, ignored: set[int]) -> Meaning:
        if len(routine.specifications) > 1:  # a joint: the names tell the hub from the shaft
            typed = [spellings(self._ours(row.characteristic, row.number))[-1] for row in rows]
            specification = routine.part(typed + [row.characteristic for row in rows])
        else:
            specification = routine.part()
        meaning, left_out = Meaning(specification, names=[""] * len(rows)), []
        for place, row in enumerate(rows):
            if row.kind == "filler" or place in ignored:
                continue
            try:
                meaning.names[place] = self._name(specification, self._ours(row.characteristic, row.number))
            except UnknownName as error:
                if self._is_table and row.value:  # a misspelt name must not take a failing reading with it
                    meaning.problems[place] = Message("file.unknown_name", error.message.params)
                left_out += [row] if row.value else []
            except SplinecheckError as error:
                if row.value:  # a sheet for hubs and shafts has empty cells under the other part's names
                    meaning.problems[place] = error.message
        failing = [row for row in left_out if row.verdict == "reject"]
        for code, listed in (("file.left_out", left_out), ("file.left_out_failing", failing)):
            if listed:
                meaning.remarks.append(Message.of(code, names=listing(row.characteristic for row in listed)))
        self._name_gauges(meaning, rows, routine, specification)
        if self._with_rollers and meaning.gauges:
            key = id(specification), *meaning.gauges.items()
            if key not in self._known:
                changed = self._with_rollers(routine, specification, meaning.gauges)
                self._known[key] = specification if changed is routine else changed.part()
            meaning.specification = self._known[key]
        return meaning

    def _name_gauges(
        self, meaning: Meaning, rows: Sequence[Measured], routine: Routine, specification: Specification
    ) -> None:
        """A number that stands beside several characteristics is an instrument's."""
        for name, number in (*routine.plan.gauges.items(), *self.request.gauges.items()):
            if name not in specification.mating_names:  # a file may hold both hubs and shafts
                meaning.gauges[resolve_name(specification, name)] = number
        pairs = dict.fromkeys(
            (name, row.gauge) for name, row in zip(meaning.names, rows, strict=True) if name and row.gauge and row.value
        )
        for name, number in pairs:
            if self._is_table and sum(name == other or number == its for other, its in pairs) == 1:
                meaning.gauges[name] = number
            else:
                meaning.instruments[number] = self._format
        taken = {name for name, row in zip(meaning.names, rows, strict=True) if row.value}
        meaning.gauges = {name: number for name, number in meaning.gauges.items() if name in taken}

    def _in_plan(self, name: str, number: str) -> str:
        names = self.request.mapping.names
        found = [
            ours for ours, theirs in names.items() if any(matches(known, name) or known == number for known in theirs)
        ]
        if len(found) > 1:
            raise SplinecheckError("file.mapped_twice", name=name, names=", ".join(found))
        return found[0] if found else name

    def _in_ignore(self, name: str) -> bool:
        return any(matches(pattern, name) for pattern in self.request.mapping.ignore)

    def _name(self, specification: Specification, typed: str) -> str:
        key = id(specification), typed
        if key not in self._resolved:
            self._resolved[key] = self._resolve(specification, typed)
        return self._resolved[key]

    def _resolve(self, specification: Specification, typed: str) -> str:
        # In a CMM's program, D1 and D2 are two diameters rather than two positions of D.
        for spelling in spellings(typed):
            if self._is_table or len(spelling) > 1 or spelling in (typed, "W"):
                with suppress(UnknownName):
                    return resolve_name(specification, spelling)
        in_words = [symbol for symbol in symbols_for(typed) if symbol in specification.items]
        return in_words[0] if in_words else resolve_name(specification, typed)


def listing(names: Iterable[str]) -> str:
    """Join the first few distinct names for a message."""
    unique = list(dict.fromkeys(names))
    return ", ".join(unique[:_NAMES_LISTED]) + (f", … ({len(unique)})" if len(unique) > _NAMES_LISTED else "")
