"""What the user says about files: the designation or the plan, and whatever the files leave out."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from splinecheck.config.mapping import FileMapping
from splinecheck.config.plan import Plan
from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.hints import Hints
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.evidence import Temperatures
from splinecheck.parsing.numbers import Number
from splinecheck.workflows.routine import Routine, open_routine

SERIAL_MARK = "{serial}"


@dataclass(frozen=True)
class Request:
    routine: Routine | None = None  # with none, each part's designation or limits come from the file
    choices: Mapping[str, Any] = field(default_factory=dict)  # as for `open_routine`
    mapping: FileMapping = field(default_factory=FileMapping)
    encoding: str | None = None
    serial: str = ""  # of a file that holds one part and does not name it
    lot: str = ""
    gauges: Mapping[str, str] = field(default_factory=dict)
    temperatures: Temperatures | None = None
    confirm: bool = False

    @property
    def hints(self) -> Hints:
        own = [name for each in (self.routine.specifications if self.routine else ()) for name in each.items]
        theirs = [name for names in self.mapping.names.values() for name in names]
        return Hints(self.encoding, self.mapping.serial, (*own, *theirs))


def open_request(
    designation: str | None = None,
    plan: str | os.PathLike[str] | None = None,
    *,
    encoding: str | None = None,
    unit: str | None = None,
    ignore: tuple[str, ...] = (),
    serial: str | None = None,
    lot: str | None = None,
    gauges: Mapping[str, str] | None = None,
    temperature: Number | None = None,
    part_temperature: Number | None = None,
    confirm: bool = False,
    **choices: Any,
) -> Request:
    routine = open_routine(designation, plan, **choices) if designation or plan else None
    mapping = routine.plan.file if routine else FileMapping()
    if routine and plan:
        with blame(file=os.fspath(plan)):
            _check(mapping, routine)
    stated: dict[str, Any] = {"unit": unit or mapping.unit, "ignore": (*mapping.ignore, *ignore)}
    temperatures = (routine or Routine((), Plan(designation=""), None)).temperatures(temperature, part_temperature)
    about = (serial or "").strip(), (lot or "").strip(), gauges or {}
    return Request(routine, choices, replace(mapping, **stated), encoding, *about, temperatures, confirm)


def serial_in(name: str, pattern: str) -> str:
    """The part of a file's name that `{serial}` stands for. The pattern may leave out the extension."""
    before, _, after = (
        re.escape(each).replace(r"\*", ".*").replace(r"\?", ".") for each in pattern.partition(SERIAL_MARK)
    )
    match = re.fullmatch(rf"{before.replace('.*', '.*?')}(.+?){after}(?:\.[^.]*)?", name, re.IGNORECASE)
    if not match:
        raise SplinecheckError("file.name_pattern", pattern=pattern)
    return match[1]


def _check(mapping: FileMapping, routine: Routine) -> None:
    for name in mapping.names:
        with blame(f"file.names.{name}"):
            resolve_name(routine.part(), name)
    with blame("file.serial_in_name"):
        if mapping.serial_in_name and (mapping.serial_in_name.count(SERIAL_MARK) != 1 or mapping.serial):
            raise SplinecheckError("file.serial_in_name")
