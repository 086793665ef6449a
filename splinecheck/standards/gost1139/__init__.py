"""GOST 1139-80: straight-sided splines."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, Requirement, Specification
from splinecheck.parsing.numbers import pad, trim
from splinecheck.standards import sections
from splinecheck.standards.gost25346 import Field, parse_fit
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import both_limits, centring, in_field, limit_gauges, with_suspect_bounds
from splinecheck.standards.spelling import SIZE, normalise, without_standard
from splinecheck.standards.standard import Standard
from splinecheck.standards.tables import TableRow, band, read_table
from splinecheck.texts import Message

NUMBER = "GOST 1139-80"
_NAMES = ("d", "D", "b")
_FIELD = r"[A-WYZa-wyz]{1,2}[0-9]{1,2}"  # no letter x, which stands between the terms
_FORM = re.compile(r"([dDbB])-?([0-9]{1,2})" + rf"[xX]({SIZE})({_FIELD}(?:/{_FIELD})?)?" * 3)
# The fields of the diameters that do not centre, for a hub and for a shaft. A shaft's d has none.
_FREE_FIELDS = {("d", True): Field("H", "11"), ("D", True): Field("H", "12"), ("D", False): Field("a", "11")}


@dataclass(frozen=True)
class StraightSpline:
    centring: str  # d, D or b
    size: TableRow
    fields: dict[str, Field]
    is_hub: bool

    def __str__(self) -> str:
        # The standard lets the fields of the other diameters go unwritten, so one spelling serves both ways.
        fields = {"D": _FREE_FIELDS["D", self.is_hub]} if self.centring != "D" else {}
        fields |= self.fields
        if self.centring != "d" and fields.get("d") == _FREE_FIELDS.get(("d", self.is_hub)):
            fields.pop("d", None)
        terms = "×".join(f"{self.size[name]}{fields.get(name, '')}" for name in _NAMES)
        return f"{self.centring}-{self.size['z']}×{terms} {NUMBER}"


def parse(typed: str) -> tuple[StraightSpline, ...] | None:
    text = normalise(without_standard(typed, "1139", "80"))
    match = _FORM.fullmatch(text)
    if not match:
        if re.match(r"[dDbB]-[0-9]", text) or "1139" in typed:
            raise SplinecheckError("joint.straight_form", designation=typed)
        return None
    centred_on = match[1].replace("B", "b")
    size = _series_size(*(str(trim(Decimal(match[group]))) for group in (2, 3, 5, 7)))
    fits = {name: parse_fit(text) for name, text in zip(_NAMES, match.group(4, 6, 8), strict=True) if text}
    for name in (centred_on, "b"):
        if name not in fits:
            raise SplinecheckError("joint.straight_field", name=name, centring=centred_on)
    parts = [field.is_hole for field in fits["b"]]
    for name, fit in fits.items():
        sides = [field.is_hole for field in fit]
        if sides != parts and (name == centred_on or not set(sides) <= set(parts)):
            raise SplinecheckError("joint.straight_mixed", name=name)
    return tuple(
        StraightSpline(centred_on, size, {name: f for name, fit in fits.items() for f in fit if f.is_hole == hub}, hub)
        for hub in parts
    )


def _specify(designation: StraightSpline, options: Options) -> Specification:
    size = designation.size
    tolerance = Decimal(band(read_table(__file__, "symmetry.tsv"), Decimal(size["b"]))["tolerance"])
    symmetry = Characteristic(
        "symmetry", "form", f"{NUMBER}, table 7", nominal=Decimal(0), max=tolerance, label="joint.symmetry"
    )
    sizes = [_characteristic(designation, name) for name in _NAMES]
    by_elements = options.method == "b"
    go_limit, nogo_limit = both_limits("b", NUMBER)
    needs = [go_limit if by_elements else Requirement("go_gauge", ("go",), positions=1, clause=NUMBER), nogo_limit]
    needs += [centring(diameter) for diameter in sizes[:2] if diameter.name == designation.centring]
    series = Message.of("joint.straight_series", series=f"joint.{size['series']}", centring=designation.centring)
    return Specification(
        designation=str(designation),
        part="hub" if designation.is_hub else "shaft",
        method="b" if by_elements else "standard",
        characteristics=(*sizes, symmetry),
        gauges=limit_gauges(NUMBER, "term.go"),
        requirements=tuple(needs),
        teeth=int(size["z"]),
        notes=(series, Message("rule.symmetry_unchecked")) if by_elements else (series,),
        method_label="joint.method_limits" if by_elements else "rule.method_complex_gauge",
    )


def _characteristic(designation: StraightSpline, name: str) -> Characteristic:
    nominal = Decimal(designation.size[name])
    label = {"d": "joint.inner", "D": "joint.outer", "b": "joint.space" if designation.is_hub else "joint.tooth"}[name]
    if field := designation.fields.get(name) or _FREE_FIELDS.get((name, designation.is_hub)):
        return in_field(name, nominal, field, NUMBER, label)
    least = pad(Decimal(designation.size["d1"]))
    root = with_suspect_bounds(
        Characteristic(name, "external", NUMBER, nominal=pad(nominal), min=least, max=pad(nominal))
    )
    return replace(root, label=label, notes=(Message("joint.straight_root"),))


def _series_size(*terms: str) -> TableRow:
    def named(row: TableRow) -> tuple[str, ...]:
        return row["z"], row["d"], row["D"], row["b"]

    def distance(row: TableRow) -> Decimal:
        return sum((abs(Decimal(a) - Decimal(b)) for a, b in zip(named(row), terms, strict=True)), Decimal(0))

    nearest = min(read_table(__file__, "sizes.tsv"), key=distance)
    if named(nearest) != terms:
        raise SplinecheckError("joint.straight_size", size="×".join(terms), nearest="×".join(named(nearest)))
    return nearest


def _section(spline: StraightSpline, name: str) -> sections.Section | None:
    if name not in (*_NAMES, "go", "nogo"):
        return None
    size = spline.size
    return sections.straight_spline(
        name,
        teeth=int(size["z"]),
        inner=float(size["d"]),
        outer=float(size["D"]),
        width=float(size["b"]),
        is_hub=spline.is_hub,
    )


STANDARD = Standard(
    number=NUMBER,
    examples=("d-6x28H7/e8x34H12/a11x7D9/f7",),
    parse=parse,
    specify=_specify,
    section=_section,
    options=("method",),
)
