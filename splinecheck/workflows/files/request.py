"""What the user says about files: the designation or the plan, and whatever the files leave out."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache
from typing import Any

from splinecheck.config.plan import FileMapping, Plan
from splinecheck.errors import SplinecheckError, UnknownName, blame
from splinecheck.formats.headings import spellings
from splinecheck.formats.hints import Hints
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.tables.layout import Layout
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.evidence import Temperatures
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.drawn import DrawnSize
from splinecheck.parsing.units import unit_named
from splinecheck.standards import canonical
from splinecheck.standards.drawn_sizes import checked_field
from splinecheck.workflows import inputs
from splinecheck.workflows.files.layouts import Layouts
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.routine import Choices, Conditions, Routine, open_routine
from splinecheck.workflows.workspace import Workspace

SERIAL_MARK = "{serial}"


@dataclass(frozen=True)
class FileTerms:
    """How a file's parts are to be read and judged."""

    routine: Routine | None = None  # with none, each part's designation or limits come from the file
    choices: Mapping[str, Any] = field(default_factory=dict)  # as for `open_routine`
    mapping: FileMapping = field(default_factory=FileMapping)
    encoding: str | None = None
    serial: str = ""  # of a file that holds one part and does not name it
    lot: str = ""
    is_lot_a_default: bool = False  # it is only for parts whose file names none, and is not held against the file's
    gauges: Mapping[str, str] = field(default_factory=dict)
    temperatures: Temperatures | None = None
    confirm: bool = False
    layout: Layout | None = None  # of a table, as in `Hints`
    layout_as_it_is: bool = False
    layout_name: str = ""  # if it is a saved one
    layouts: Layouts | None = None  # from which a file with no `layout` may get one

    @property
    def subject(self) -> str:
        """Name what is judged, as a saved layout does."""
        if not self.routine:
            return ""
        return self.routine.plan.part_number or "; ".join(part.designation for part in self.routine.specifications)

    def for_file(self, loaded: LoadedFile) -> "FileTerms":
        """Add the saved layout that was made for such a file, if there is one."""
        if self.layout or not self.layouts:
            return self
        saved = self.layouts.fitting(self.subject, lambda one: loaded.start().account(replace(self.hints, layout=one)))
        return replace(self, layout=saved.layout, layout_name=saved.name) if saved else self

    @property
    def hints(self) -> Hints:
        own = [name for part in (self.routine.specifications if self.routine else ()) for name in part.items]
        theirs = [name for names in self.mapping.names.values() for name in names]
        return Hints(
            encoding=self.encoding,
            serial=self.mapping.serial,
            names=(*own, *theirs),
            layout=self.layout,
            layout_as_it_is=self.layout_as_it_is,
            ignore=self.mapping.ignore,
            one_part=bool(self.serial or self.mapping.serial_in_name),
            lot="" if self.is_lot_a_default else self.lot,
            field_limits=_field_limits,
            nominal_of=cache(self._nominal_of),
            is_other_field=self._is_other_field if self.routine and not self.routine.plan_file else None,
        )

    def _nominal_of(self, designation: str, name: str) -> Decimal | None:
        """Return what a deviation is counted from, in mm."""
        routine = self.routine or (open_routine(designation, None, **self.choices) if designation else None)
        for spelling in spellings(name) if routine else ():
            with suppress(UnknownName):
                assert routine
                part = routine.part([spelling])
                size = part.items[resolve_name(part, spelling)]
                if isinstance(size, Characteristic) and size.unit == "mm":
                    return Decimal(0) if size.kind == "form" else size.nominal
        return None

    def _is_other_field(self, named: str) -> bool:
        """Tell whether a text is a designation of the same size as the user's, and yet another one."""
        ours = {part.designation for part in (self.routine.specifications if self.routine else ())}
        try:
            theirs = set(canonical(named))
        except SplinecheckError:
            return False
        sizes = [
            {re.findall("[0-9]+", designation)[0] for designation in side if re.search("[0-9]", designation)}
            for side in (ours, theirs)
        ]
        return ours.isdisjoint(theirs) and sizes[0] == sizes[1]


class FileReading(JobRequest):
    """What a file may leave out about itself."""

    encoding: str | None = inputs.text("NAME", label="web.encoding")
    unit: str | None = inputs.choice(("mm", "um", "in", "m"), unit_named, help="file_unit", label="web.unit")
    layout: str | None = inputs.text("NAME", label="table.layout")


class FileJudging(FileReading, Conditions, Choices):
    """All that is said about files whose parts are to be judged."""

    designation: str | None = inputs.text()
    ignore: tuple[str, ...] = inputs.text("NAME", many=True)
    serial: str | None = inputs.text("S", help="file_serial")

    def terms(self, workspace: Workspace) -> FileTerms:
        routine = self.routine(workspace, self.designation) if self.designation or self.plan else None
        mapping = routine.plan.file if routine else FileMapping()
        if routine and self.plan:
            with blame(file=self.plan):
                _check(mapping, routine)
        stated: dict[str, Any] = {"unit": self.unit or mapping.unit, "ignore": (*mapping.ignore, *self.ignore)}
        of_steel = Routine((), Plan(designation=""), None)
        saved = workspace.layouts.named(self.layout) if self.layout else None
        return FileTerms(
            layout=saved.layout if saved else None,
            layout_name=saved.name if saved else "",
            layouts=workspace.layouts,
            routine=routine,
            choices={name: value for name, value in self.values_of(Choices).items() if name != "plan"},
            mapping=replace(mapping, **stated),
            encoding=self.encoding,
            serial=(self.serial or "").strip(),
            temperatures=(routine or of_steel).temperatures(self.temperature, self.part_temperature),
            confirm=self.confirm,
        )


def serial_in(name: str, pattern: str) -> str:
    """Return the part of a file's name that `{serial}` stands for. The pattern may leave out the extension."""
    before, _, after = (
        re.escape(piece).replace(r"\*", ".*").replace(r"\?", ".") for piece in pattern.partition(SERIAL_MARK)
    )
    match = re.fullmatch(rf"{before.replace('.*', '.*?')}(.+?){after}(?:\.[^.]*)?", name, re.IGNORECASE)
    if not match:
        raise SplinecheckError("file.name_pattern", pattern=pattern)
    return match[1]


def _field_limits(size: DrawnSize) -> tuple[Decimal, Decimal]:
    assert size.nominal is not None
    return checked_field(size).limits(size.nominal)


def _check(mapping: FileMapping, routine: Routine) -> None:
    for name in mapping.names:
        with blame(f"file.names.{name}"):
            resolve_name(routine.part(), name)
    with blame("file.serial_in_name"):
        if mapping.serial_in_name and (mapping.serial_in_name.count(SERIAL_MARK) != 1 or mapping.serial):
            raise SplinecheckError("file.serial_in_name")
