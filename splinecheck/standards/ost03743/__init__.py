"""OST 1 03743-74: face splines."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.gaps import GapRule
from splinecheck.inspection.specification import Alternative, Characteristic, Requirement, Specification
from splinecheck.parsing.numbers import pad
from splinecheck.parsing.units import degrees
from splinecheck.standards import sections
from splinecheck.standards.options import Options
from splinecheck.standards.ost03743.disc import NUMBER, Disc, parse
from splinecheck.standards.sizes import with_deviations
from splinecheck.standards.standard import PrintedFigure, PrintedTable, Standard
from splinecheck.standards.tables import read_table
from splinecheck.texts import Message

_CLAUSE_9, _CLAUSE_7 = f"{NUMBER}, 9", f"{NUMBER}, 7"
_QUARTER_TURN = Decimal(90)  # the standard does not say how wide a sector is


def _specify(disc: Disc, options: Options) -> Specification:
    return Specification(
        designation=str(disc),
        part="face_spline",
        method="standard",
        characteristics=(
            _gap(disc.teeth, options.sector_angle),
            *_sizes(disc),
            _tip_angle(disc),
            _roughness(options.critical),
        ),
        gauges=(),
        requirements=(Requirement("every_tooth", ("gap",), positions=disc.teeth, clause=_CLAUSE_9),),
        teeth=disc.teeth,
        notes=(*disc.notes(), _load_note(options)),
        method_label="joint.method_gaps",
    )


def _gap(teeth: int, sector_angle: Decimal | None) -> Characteristic:
    """At least 80 % of the teeth up to 0.04 mm, and at most 10 % over 0.07."""
    fine, middle = Decimal("0.04"), Decimal("0.07")
    rule = GapRule(teeth=teeth, fine=fine, most_over_fine=teeth // 5, middle=middle, most_over_middle=teeth // 10)
    with blame("sector_angle"):
        if sector_angle is not None and not 1 <= sector_angle <= 180:
            raise SplinecheckError("config.range", value=sector_angle, low=1, high=180)
    rule = replace(rule, sector_angle=sector_angle, doubtful_angle=None if sector_angle else _QUARTER_TURN)
    return Characteristic("gap", "form", _CLAUSE_9, Decimal(0), max=Decimal("0.12"), label="joint.gap", pattern=rule)


def _sizes(disc: Disc) -> Iterator[Characteristic]:
    """The heights take the general tolerances of OST 1 00022-80 (clause 11), so only a plan can give them limits."""
    nominals = disc.nominals()
    deviations = Decimal("-0.08"), Decimal("-0.03")
    yield with_deviations("S", "external", nominals["S"], deviations, _CLAUSE_7, "joint.chord")
    yield Characteristic("D", "external", _CLAUSE_7, nominal=pad(disc.diameter), label="joint.outer")
    for name in ("HT", "h", "h1"):
        yield Characteristic(name, "length", _CLAUSE_7, nominal=pad(nominals[name]), label=f"joint.face_{name}")


def _tip_angle(disc: Disc) -> Characteristic:
    """Table 4 is the cone angle cut to whole minutes, +20′."""
    minutes = int(disc.cone_angle * 60)
    low, high = degrees(0, minutes), degrees(0, minutes + 20)
    return Characteristic(
        "alpha1", "length", f"{NUMBER}, 6", nominal=low, min=low, max=high, label="joint.tip_angle", unit="deg"
    )


def _roughness(critical: bool | None) -> Characteristic:
    size = Characteristic("Ra", "form", f"{NUMBER}, 8", max=Decimal("2.5"), label="joint.roughness", unit="um")
    size = replace(size, notes=(Message("joint.roughness_critical"),))
    if critical is None:
        return replace(size, alternative=Alternative(question="rule.is_it_critical"))
    return size if critical else replace(size, max=None)


def _load_note(options: Options) -> Message:
    axial, working = options.axial_load, options.working_load
    if axial is None and working is None:
        return Message("joint.load_unknown")
    with blame("working_load" if working is None or working <= 0 else "axial_load"):
        if axial is None or working is None or axial < 0 or working <= 0:
            raise SplinecheckError("joint.loads")
        if axial > working:
            raise SplinecheckError("joint.load_too_high", axial=axial, working=working)
    return Message.of("joint.load", axial=axial, working=working)


def _printed_figures() -> Iterator[PrintedFigure]:
    for row in read_table(__file__, "sizes.tsv"):
        size = f"{row['D']}×{row['Z']}×{row['gamma']} r{row['r']}"
        for disc in parse(size) or ():
            for name, value in disc.geometry().items():
                yield PrintedFigure(f"{size} {name}", printed=row[name], computed=value)


def _section(disc: Disc, name: str) -> sections.Section | None:
    return sections.face_teeth(name, disc.profile_angle)


STANDARD = Standard(
    number=NUMBER,
    examples=("100x48x60 r0.4",),
    parse=parse,
    specify=_specify,
    section=_section,
    options=("axial_load", "working_load", "critical", "sector_angle"),
    printed_tables=(
        PrintedTable(check="face_splines", source="03743-74", tolerance=Decimal("0.015"), figures=_printed_figures),
    ),
)
