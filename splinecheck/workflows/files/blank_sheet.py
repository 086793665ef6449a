"""An empty sheet for a plan or a designation, to be filled in and imported."""

from splinecheck.formats.writers.cells import Cell, xlsx_bytes
from splinecheck.inspection.specification import Characteristic
from splinecheck.texts import Language, say
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import Routine


def blank_sheet(routine: Routine, lang: Language) -> bytes:
    """Give each part a row, with a column for each step that the bench would ask."""
    header: list[Cell] = [say(lang, "file.column_serial")]
    for step in Inspection(routine).steps():
        name, is_in_um = step.item.name, isinstance(step.item, Characteristic) and step.item.unit == "um"
        unit = f", {say(lang, 'term.um')}" if is_in_um else ""
        places = range(1, step.positions + 1)
        header += [f"{name} {place}{unit}" for place in places] if step.positions > 1 else [f"{name}{unit}"]
    return xlsx_bytes({say(lang, "table.blank_title"): [header]})
