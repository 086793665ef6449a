"""The tolerance fields of the space width and the tooth thickness (5.1, appendix 2)."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Zone
from splinecheck.parsing.numbers import trim
from splinecheck.standards.tables import TableRow, band, read_table
from splinecheck.texts import Message

HUB_GRADES = (5, 6, 7, 9, 11)
SHAFT_GRADES = (5, 6, 7, 8, 9, 10, 11)
SHAFT_LETTERS = "rpnkhgfdca"
_MODULE_GROUPS = ("0.5-1.5", "2-4", "5-10")


@dataclass(frozen=True)
class FlankField:
    """A grade and a letter: 9H for a hub, 9g for a shaft."""

    grade: int
    letter: str

    @classmethod
    def parse(cls, text: str) -> Self:
        field = cls(int(text[:-1]), text[-1])
        if field.is_hub and field.letter != "H" and field.letter.lower() in SHAFT_LETTERS:
            raise SplinecheckError("gost6033.hub_letter", field=text, shaft=text.lower(), hub=f"{field.grade}H")
        if field.letter not in "H" + SHAFT_LETTERS:
            raise SplinecheckError("gost6033.shaft_letter", field=text, letters=", ".join(SHAFT_LETTERS))
        grades = HUB_GRADES if field.is_hub else SHAFT_GRADES
        if field.grade not in grades:
            nearest = cls(min(grades, key=lambda grade: abs(grade - field.grade)), field.letter)
            raise SplinecheckError("gost6033.grade", field=text, grades=", ".join(map(str, grades)), nearest=nearest)
        return field

    @property
    def is_hub(self) -> bool:
        return self.letter.isupper()

    def __str__(self) -> str:
        return f"{self.grade}{self.letter}"


@dataclass(frozen=True)
class Tolerances:
    """The tolerances of one field are in micrometres."""

    zone: Zone
    runout: Decimal  # Fr
    lead: Decimal  # Fβ
    notes: tuple[Message, ...]


def tolerances(field: FlankField, module: Decimal, pitch_diameter: Decimal) -> Tolerances:
    """Apply the formulas of appendix 4, 2, which overrule the few cells of table 35 that break them."""
    row = _cell("tolerances.tsv", "grade", str(field.grade), module, pitch_diameter)
    total, element = Decimal(row["T"]), Decimal(row["Te"])
    go = Decimal(0 if field.is_hub else _cell("deviations.tsv", "letter", field.letter, module, pitch_diameter)["es"])
    less_material = 1 if field.is_hub else -1
    form = less_material * (total - element)
    notes = []
    if pitch_diameter <= Decimal(row["over"]) or (row["upto"] and pitch_diameter > Decimal(row["upto"])):
        notes.append(Message.of("gost6033.nearest_band", d=trim(pitch_diameter), over=row["over"], upto=row["upto"]))
    zone = Zone.of(go_total=go, go_element=go + form, no_go=go + less_material * total)
    return Tolerances(zone, runout=Decimal(row["Fr"]), lead=Decimal(row["Fbeta"]), notes=tuple(notes))


def module_group(module: Decimal) -> str:
    for group in _MODULE_GROUPS:
        least, greatest = map(Decimal, group.split("-"))
        if least <= module <= greatest:
            return group
    raise SplinecheckError("gost6033.module", module=module)


def _cell(table: str, column: str, key: str, module: Decimal, pitch_diameter: Decimal) -> TableRow:
    """The band of this pitch diameter, or the nearest one where the table is empty."""
    group = module_group(module)
    rows = [row for row in read_table(__file__, table) if row[column] == key and row["modules"] == group]
    return band(rows, min(pitch_diameter, Decimal(rows[-1]["upto"] or pitch_diameter)))
