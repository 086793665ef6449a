"""A calculation in words and figures, ready for a terminal, a page or a PDF."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.design.bearings import BearingSeats
from splinecheck.design.chains import DimensionChain
from splinecheck.design.face_strength import FaceStrength
from splinecheck.design.fits import Band, Fit, JointFits
from splinecheck.design.press_fits import PressFit
from splinecheck.parsing.numbers import signed, trim
from splinecheck.texts import Language, citation, is_known, number, say


@dataclass(frozen=True)
class SheetTable:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Panel:
    """Zones about one zero line. The first is the hole's, or what is required."""

    title: str
    bands: Sequence[Band]
    caption: str = ""


@dataclass(frozen=True)
class Sheet:
    """What a calculator's result shows: its tables, and its panels of tolerance zones."""

    subject: str
    tables: Sequence[SheetTable]
    panels: Sequence[Panel] = ()


def of_fit(result: JointFits, lang: Language) -> Sheet:
    subject = " / ".join(citation(lang, designation) for designation in result.designations)
    return Sheet(subject, [_fits_table(result.fits, lang)], [_fit_panel(fit, lang) for fit in result.fits])


def of_bearing(result: BearingSeats, lang: Language) -> Sheet:
    fits = result.inner_ring, result.outer_ring
    figures = _figures(result, lang, "width_deviation_um least_shaft_diameter intensity shaft_field housing_field")
    subject = say(lang, "calc.bearing_size", bore=result.bore, outer=result.outer_diameter, width=result.width)
    return Sheet(subject, [figures, _fits_table(fits, lang)], [_fit_panel(fit, lang) for fit in fits])


def of_press_fit(result: PressFit, lang: Language) -> Sheet:
    names = "pressure_min pressure_max hub_coefficient shaft_coefficient elastic_min_um elastic_max_um roughness_um"
    tables = [_figures(result, lang, f"{names} temperature_um interference_min_um interference_max_um")]
    bands = [Band(fit.name, -fit.clearance_max_um, -fit.clearance_min_um) for fit in result.fits]
    if bands:
        rows = [[band.field, number(lang, band.lower), number(lang, band.upper)] for band in bands]
        tables.append(SheetTable(_words(lang, "standard_fit least_interference greatest_interference"), rows))
    allowed = Band(say(lang, "calc.allowed"), result.interference_min_um, result.interference_max_um)
    panels = [Panel(say(lang, "calc.interferences"), [allowed, *bands])] if result.holds else []
    return Sheet(f"Ø{number(lang, result.diameter)}", tables, panels)


def of_chain(result: DimensionChain, lang: Language) -> Sheet:
    links = [
        [
            link.name,
            number(lang, f"{'+' if link.sign > 0 else '-'}{link.nominal}{link.field}"),
            _span(lang, link.lower_um, link.upper_um),
            number(lang, trim(link.tolerance)),
            say(lang, f"calc.{link.role}"),
        ]
        for link in result.links
    ]
    named = {say(lang, f"calc.{name}"): getattr(result, name) for name in ("required", "worst", "probable")}
    closings = {name: closing for name, closing in named.items() if closing}
    rows = [
        [
            name,
            _span(lang, end.lower_um, end.upper_um),
            number(lang, end.tolerance_um),
            number(lang, f"{end.min} … {end.max}"),
        ]
        for name, end in closings.items()
    ]
    tables = [
        SheetTable(_words(lang, "link size deviations tolerance role"), links),
        SheetTable(_words(lang, "closing deviations tolerance limits"), rows),
        _figures(result, lang, "risk_percent t units grade"),
    ]
    subject = say(lang, "calc.closing_size", nominal=result.nominal)
    bands = [Band(name, end.lower_um, end.upper_um) for name, end in closings.items()]
    return Sheet(subject, tables, [Panel(subject, bands)])


def of_face_strength(result: FaceStrength, lang: Language) -> Sheet:
    unit = say(lang, "calc.megapascals" if result.unit == "MPa" else "calc.kgf_per_cm2")
    stresses = _figures(result, lang, "crushing_by_torque crushing_by_preload crushing shear").rows
    sizes = _figures(result, lang, "mean_diameter overlap mean_thickness")
    rows = [*sizes.rows, *([f"{name}, {unit}", value] for name, value in stresses)]
    return Sheet(citation(lang, result.designation), [SheetTable(sizes.header, rows)])


def _figures(result: object, lang: Language, names: str) -> SheetTable:
    values = {name: getattr(result, name) for name in names.split()}
    rows = [
        [say(lang, f"calc.{name}"), number(lang, str(value))] for name, value in values.items() if value is not None
    ]
    return SheetTable(_words(lang, "quantity value"), rows)


def _fits_table(fits: Sequence[Fit], lang: Language) -> SheetTable:
    """A column for each fit. A row that none of them has is left out."""
    columns = [dict(_fit_cells(fit, lang)) for fit in fits]
    rows = [[say(lang, f"calc.{name}"), *(column[name] or "—" for column in columns)] for name in columns[0]]
    header = [say(lang, "calc.quantity"), *(_fit_title(fit, lang) for fit in fits)]
    return SheetTable(header, [row for row in rows if set(row[1:]) != {"—"}])


def _fit_cells(fit: Fit, lang: Language) -> Iterator[tuple[str, str]]:
    """The trade writes clearances and interferences both as positive figures."""

    def shown(value: Decimal, applies: bool) -> str:
        return number(lang, abs(value)) if applies else ""

    yield "hole_deviations", _span(lang, fit.hole_lower_um, fit.hole_upper_um)
    yield "shaft_deviations", _span(lang, fit.shaft_lower_um, fit.shaft_upper_um)
    yield "kind", say(lang, f"calc.{fit.kind}")
    extremes = ("", fit.clearance_min_um, fit.clearance_max_um), ("probable_", fit.probable_min_um, fit.probable_max_um)
    for prefix, least, greatest in extremes:
        yield f"{prefix}least_clearance", shown(least, least >= 0)
        yield f"{prefix}greatest_clearance", shown(greatest, greatest > 0)
        yield f"{prefix}least_interference", shown(greatest, greatest <= 0)
        yield f"{prefix}greatest_interference", shown(least, least < 0)
        yield f"{prefix}fit_tolerance", shown(fit.probable_tolerance_um if prefix else fit.tolerance_um, True)
    yield "mean_clearance", shown(fit.clearance_mean_um, fit.clearance_mean_um >= 0)
    yield "mean_interference", shown(fit.clearance_mean_um, fit.clearance_mean_um < 0)
    yield "clearance_percent", shown(fit.clearance_percent, fit.kind == "transition")
    yield "interference_percent", shown(fit.interference_percent, fit.kind == "transition")


def _fit_title(fit: Fit, lang: Language) -> str:
    name = say(lang, f"calc.{fit.name}") if is_known(f"calc.{fit.name}") else fit.name
    return f"{name}: {number(lang, fit.nominal)} {fit.hole}/{fit.shaft}"


def _fit_panel(fit: Fit, lang: Language) -> Panel:
    bands = (
        Band(fit.hole, fit.hole_lower_um, fit.hole_upper_um),
        Band(fit.shaft, fit.shaft_lower_um, fit.shaft_upper_um),
    )
    caption = say(lang, f"calc.caption_{fit.kind}", low=abs(fit.clearance_min_um), high=abs(fit.clearance_max_um))
    return Panel(_fit_title(fit, lang), bands, caption)


def _span(lang: Language, lower: Decimal, upper: Decimal) -> str:
    return number(lang, f"{signed(lower)} … {signed(upper)}")


def _words(lang: Language, names: str) -> list[str]:
    return [say(lang, f"calc.{name}") for name in names.split()]
