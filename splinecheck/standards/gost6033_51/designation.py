"""The designations of the appendix, 6, and the fields that they name."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Zone
from splinecheck.parsing.numbers import trim
from splinecheck.standards.spelling import normalise, without_standard
from splinecheck.standards.tables import TableRow, read_table

NUMBER = "GOST 6033-51"
CLASSES = ("3", "3a", "4")  # from the finest

_SIZE = r"(?P<D>[0-9]{1,4}(?:\.[0-9]{1,3})?)X(?P<m>[0-9]{1,2}(?:\.[0-9]{1,3})?)X(?P<z>[0-9]{1,3})"
_FLANKS = r"S[0-9]A?[^\W\d_]?"
_FORM = re.compile(rf"(?:ЭB|EV)?\.?{_SIZE}[-.]?(?P<fit>[^S]*?)[-.]?(?P<flanks>{_FLANKS}(?:/{_FLANKS})?)")
# A sign after z is told from the diameter field Х by being the same sign as before, with no space about it.
_THIRD_SIGN = re.compile(r"(?<=[0-9])([xXхХ])([0-9.,]+\1[0-9]+)\1(?=[^\W\d])|(?<=[0-9])\s*[×*]\s*(?=[^\W\d])")
_CYRILLIC = str.maketrans("ABCHTXGPDLW", "АВСНТХГПДЛШ")
_OST_FIELD = re.compile(r"(А|Г|Т|Н|П|С=В|С|В|Д|Х|Л|Ш)([1-5]А?)?")


@dataclass(frozen=True)
class Designation1951:
    """One part: a hub or a shaft."""

    diameter: Decimal
    module: Decimal
    teeth: int
    flanks: str  # S3a for a hub, S3aХ for a shaft
    fit: str  # the OST field of D where it centres; empty for centring on the flanks

    @property
    def is_hub(self) -> bool:
        return self.flanks[1:] in CLASSES

    @property
    def accuracy(self) -> str:
        """The class is 3, 3a or 4."""
        return self.flanks[1:] if self.is_hub else self.flanks[1:-1]

    def deviations_um(self) -> Zone:
        row = row_for_module(
            [row for row in read_table(__file__, "fields.tsv") if row["field"] == self.flanks], self.module
        )
        if not row:
            raise SplinecheckError("gost6033.module_1951", module=self.module)
        total, element = Decimal(row["total"]), Decimal(row["element"])
        return Zone.of(go_total=total, go_element=element, no_go=Decimal(row["no_go"]))

    def __str__(self) -> str:
        size = f"{self.diameter}×{self.module}×{self.teeth}"
        return " ".join(filter(None, ("Эв", size, self.fit, self.flanks, NUMBER)))


def parse(typed: str) -> tuple[Designation1951, ...] | None:
    """Read a joint's hub and shaft, or one of them. None if the text is of another standard, or of none."""
    text = unicodedata.normalize("NFKC", without_standard(typed, "6033", "51"))
    text = _THIRD_SIGN.sub(lambda sign: f"x{sign[2]} " if sign[2] else " ", text)
    text = normalise(text.upper()).upper().replace("SH", "Ш")
    match = _FORM.fullmatch(text)
    if not match:
        if text.startswith(("ЭB", "EV")) or re.search(r"6033\W*51", typed):
            raise SplinecheckError("gost6033.form_1951", designation=typed)
        return None
    flanks = [_flank_field(text) for text in match["flanks"].split("/")]
    fits = [_diameter_field(text) for text in match["fit"].split("/")] if match["fit"] else []
    size = trim(Decimal(match["D"])), trim(Decimal(match["m"])), int(match["z"])
    hubs = [field[1:] in CLASSES for field in flanks]
    if hubs not in ([True], [False], [True, False]) or (fits and [fit[0] == "А" for fit in fits] != hubs):
        raise SplinecheckError("gost6033.mixed_1951", designation=typed)
    return tuple(Designation1951(*size, field, fits[index] if fits else "") for index, field in enumerate(flanks))


def row_for_module(rows: list[TableRow], module: Decimal) -> TableRow | None:
    return next((row for row in rows if Decimal(row["from"]) <= module <= Decimal(row["upto"])), None)


def _flank_field(text: str) -> str:
    field = text.replace("A", "a", 1).translate(_CYRILLIC)
    known = dict.fromkeys(row["field"] for row in read_table(__file__, "fields.tsv"))
    if field not in known:
        raise SplinecheckError("gost6033.field_1951", field=field, fields=", ".join(known))
    return field


def _diameter_field(text: str) -> str:
    match = _OST_FIELD.fullmatch(text.translate(_CYRILLIC))
    if not match:
        raise SplinecheckError("gost6033.diameter_field_1951", field=text)
    # С and В are one field under two names.
    return ("С" if match[1] in ("С=В", "В") else match[1]) + (match[2] or "").lower()
