"""The results in a Digital Calibration Certificate, without its conditions and metadata."""

from collections.abc import Iterator

from splinecheck.errors import FileUnfinished
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.markup import Element, find, line_of, name_of, text_at
from splinecheck.formats.results import Measured, Results, as_text
from splinecheck.parsing.numbers import number_in


def recognises(content: FileContent) -> bool:
    return content.root_name == "digitalCalibrationCertificate"


def read(content: FileContent, hints: Hints) -> Results:
    root = content.root
    serial = text_at(root, "administrativeData/coreData/uniqueIdentifier")
    data = root.iterfind("{*}measurementResults/{*}measurementResult/{*}results/{*}result/{*}data")
    return Results(
        "dcc", [value for block in data for quantity in _quantities(block) for value in _values(quantity, serial)]
    )


def _quantities(parent: Element) -> Iterator[Element]:
    for child in parent:
        if name_of(child) == "quantity":
            yield child
        elif name_of(child) == "list":
            yield from _quantities(child)


def _values(quantity: Element, serial: str) -> Iterator[Measured]:
    """A hybrid gives the same data in several units, so only its first branch is read."""
    hybrid = find(quantity, "hybrid")
    name = quantity.get("refType") or text_at(quantity, "name/content")
    for real in [child for child in (quantity if hybrid is None else hybrid) if name_of(child).startswith("real")][:1]:
        values, units = (text_at(real, tag, f"{tag}XMLList").split() for tag in ("value", "unit"))
        if len(units) not in (1, len(values)):
            raise FileUnfinished("file.xml", row=line_of(real))
        for index, value in enumerate(values):
            amount = "" if value == "NaN" else as_text(number_in(value))
            yield Measured(line_of(real), name, amount, units[index % len(units)], serial)
