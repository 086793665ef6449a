"""GOST 6528-53: gauges for the splines of GOST 6033-51. Every size has the limits of a new gauge."""

from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import NotTabulated
from splinecheck.inspection.specification import Characteristic, SizeKind, Zone
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to
from splinecheck.standards.gost6033_51.designation import CLASSES, Designation1951, row_for_module
from splinecheck.standards.gost6033_51.spline import Spline1951, spline_of
from splinecheck.standards.involute_sizes import FlankZone
from splinecheck.standards.sizes import bounded, with_margin, with_suspect_bounds
from splinecheck.standards.standard import GaugePairing, WantedGauge
from splinecheck.standards.tables import TableRow, read_table
from splinecheck.texts import Message

NUMBER = "GOST 6528-53"
_LARGEST_DIAMETER = 150  # 1
_TAPER = Decimal("0.35"), Decimal("0.40")  # 11: mm in 1000 mm

Sizes = tuple[Characteristic, ...]


def gauge_sizes(part: Designation1951, gauge: WantedGauge) -> Sizes:
    """A kind of gauge that the standard lacks has no sizes."""
    kinds = {"plug": _plug, "master": _master, "ring": _ring, "go_element": _go_element, "nogo": _nogo}
    return tuple(map(bounded, kinds[gauge.kind](spline_of(part, gauge.options)))) if gauge.kind in kinds else ()


def gauge_shape(part: Designation1951, role: str) -> Hashable:
    """Only a complex gauge has the part's diameters, and those follow the centring alone."""
    return part.diameter, part.module, role == "go" and bool(part.fit)


def too_coarse(use: GaugePairing[Designation1951]) -> tuple[str, str] | None:
    """A gauge serves its own class and coarser ones. Tables 1 and 2 give 3a and 4 the same complex gauges."""
    has, needs = use.made_for.accuracy, use.put_to.accuracy
    same_gauge = use.role == "go" and "3" not in (has, needs)
    return (has, needs) if CLASSES.index(has) > CLASSES.index(needs) and not same_gauge else None


def _plug(spline: Spline1951) -> Sizes:
    """Clauses 6 to 10 apply. Every hub's total deviation is 0."""
    part = spline.designation
    row = _complex_row(part)
    size = _working_size(spline, "external", "6, 7, table 1", Decimal(0), Decimal(row["new"]), Decimal(row["worn"]))
    tip = _tip("external", "9", pad(part.diameter), "Д1" if part.fit else "С=В")
    if part.fit:
        tip = replace(tip, notes=(Message.of("gost6528.chamfer", height=part.module / 10),))
    return size, *_form_errors(row, "8"), tip, _form_diameter(spline, "10")


def _master(spline: Spline1951) -> Sizes:
    """Clauses 11 and 13 to 17 apply. MK is taken at l2 from the back face."""
    part = spline.designation
    row, total = _row("master.tsv", part), part.deviations_um().go_total
    lower, upper, worn = (total + Decimal(row[column]) for column in ("lower", "upper", "worn"))
    size = _working_size(spline, "external", "13, 14, table 3", lower, upper, worn, datum_um=total)
    section = Message.of("gost6528.section", l2=row["l2"])
    taper = Characteristic("taper", "length", f"{NUMBER}, 11", None, *_TAPER, label="gost6528.taper", unit="mm/m")
    return (
        replace(size, name="MK", notes=(*size.notes, section)),
        with_suspect_bounds(taper),
        *_form_errors(_complex_row(part), "15"),
        replace(_tip("external", "16", None, "С=В"), notes=(Message("gost6528.master_tip"),)),
        _form_diameter(spline, "17"),
    )


def _ring(spline: Spline1951) -> Sizes:
    """Clauses 11, 12 and 18 apply. As the ring wears it goes further on, and the distance falls."""
    row = _row("master.tsv", spline.designation)
    least, most, clause = Decimal(row["l2"]), Decimal(row["l1"]), f"{NUMBER}, 12, table 3"
    distance = Characteristic(
        "l", "external", clause, nominal=None, min=least, max=most, label="gost6528.l", worn=Decimal(0)
    )
    distance = replace(with_suspect_bounds(distance), notes=(Message("gost6528.on_good_master"),))
    return distance, _tip("internal", "18", pad(spline.diameter_plus("-2")), "А")


def _go_element(spline: Spline1951) -> Sizes:
    """By clause 22 the field starts at the part's element limit on the GO side, and lies inside the part's own."""
    part = spline.designation
    row, limit = _row("element.tsv", part, part.accuracy), part.deviations_um().go_element
    new, worn = (limit + Decimal(row[f"{'hub' if part.is_hub else 'shaft'}_{state}"]) for state in ("new", "worn"))
    return (_element_size(spline, min(limit, new), max(limit, new), worn, limit),)


def _nogo(spline: Spline1951) -> Sizes:
    part = spline.designation
    half, limit = Decimal(_row("element.tsv", part, part.accuracy)["nogo"]), part.deviations_um().no_go
    return (_element_size(spline, limit - half, limit + half, None, limit),)


def _element_size(
    spline: Spline1951, lower: Decimal, upper: Decimal, worn: Decimal | None, at: Decimal
) -> Characteristic:
    """The gauge's faces stand in for the part's rollers, so its size is the part's MA or MB, read the other way."""
    is_hub = spline.designation.is_hub
    kind: SizeKind = "external" if is_hub else "internal"
    size = _working_size(spline, kind, "22, table 6", lower, upper, worn, datum_um=at, between=is_hub)
    return replace(size, label="gost6528.working_size")


def _working_size(
    spline: Spline1951,
    kind: SizeKind,
    clause: str,
    lower_um: Decimal,
    upper_um: Decimal,
    worn_um: Decimal | None,
    *,
    datum_um: Decimal = Decimal(0),
    between: bool = False,
) -> Characteristic:
    """The deviations are of the tooth thickness or space width. `datum_um` is the one that sets the nominal size."""
    most, least = (upper_um, lower_um) if kind == "external" else (lower_um, upper_um)
    zone = FlankZone(
        spline.outline(internal=between), Zone.of(go_total=most, go_element=most, no_go=least), gauged=False
    )
    size = spline.roller_size(zone, f"{NUMBER}, {clause}")
    assert size.flank
    assert size.nominal
    per_um = MICROMETRE * size.flank.coefficient
    # Clauses 7 and 14 define a gauge's limits by the coefficient, so there are no others to compare.
    flank = replace(size.flank, exact=size.flank.linear)
    # Doubt starts beyond the wear limit, and goes by the part's T: a gauge's own is a few micrometres.
    ends_um = [um for um in (lower_um, upper_um, worn_um) if um is not None]
    of_part = replace(zone, deviations_um=spline.designation.deviations_um())
    margin = of_part.suspect_margin(flank.coefficient)
    if kind == "external" and not between:  # a plug or a master, which is measured over loose rollers
        in_service = Zone.of(go_total=max(ends_um), go_element=max(ends_um), no_go=min(ends_um))
        slip = replace(zone, deviations_um=in_service, mating_roller=spline.usual_roller(zone, internal=True))
        mating = slip.roller_flank(flank.roller or Decimal(0), size.nominal, flank.coefficient).mating_roller
        flank = replace(flank, mating_roller=mating)
    return replace(
        size,
        kind=kind,
        nominal=round_to(size.nominal + datum_um * per_um, size.nominal),
        plausible_min=round_to(size.nominal + min(ends_um) * per_um - margin),
        plausible_max=round_to(size.nominal + max(ends_um) * per_um + margin),
        flank=flank,
        worn=None if worn_um is None else round_to(size.nominal + worn_um * per_um),
    )


def _form_errors(row: TableRow, clause: str) -> Sizes:
    cited, limits = f"{NUMBER}, {clause}, table 2", {name: row[name] for name in ("profile", "pitch", "lead")}
    return tuple(
        Characteristic(name, "form", cited, Decimal(0), max=Decimal(limit) * MICROMETRE, label=f"gost6528.{name}")
        for name, limit in limits.items()
    )


def _tip(kind: SizeKind, clause: str, nominal: Decimal | None, field: str) -> Characteristic:
    """It has no limits, since its field is an OST one."""
    return Characteristic("tip", kind, f"{NUMBER}, {clause}", nominal=nominal, label="gost6528.tip", field=field)


def _form_diameter(spline: Spline1951, clause: str) -> Characteristic:
    most = pad(spline.diameter_plus("-2"))
    size = Characteristic("de", "external", f"{NUMBER}, {clause}", nominal=most, max=most, label="gost6033.de")
    return with_margin(size, spline.designation.module)


def _complex_row(part: Designation1951) -> TableRow:
    return _row("complex.tsv", part, "3" if part.accuracy == "3" else "3a")


def _row(table: str, part: Designation1951, accuracy: str | None = None) -> TableRow:
    row = row_for_module([row for row in read_table(__file__, table) if row.get("class") == accuracy], part.module)
    if not row or part.diameter > _LARGEST_DIAMETER:
        raise NotTabulated("gost6528.out_of_range", D=part.diameter, m=part.module)
    return row
