"""The spline calculators' results in words and figures."""

from collections.abc import Iterator
from decimal import Decimal

from splinecheck.design.drawing_table import DrawingTables, PartTable, TabledSize
from splinecheck.design.spline_sizes import SplineSizes
from splinecheck.design.worn_splines import WornSpline
from splinecheck.parsing.numbers import signed
from splinecheck.reports.sheets import Sheet, SheetTable
from splinecheck.texts import Language, citation, number, say


def of_spline(result: SplineSizes, lang: Language) -> Sheet:
    unit, is_hub = say(lang, f"spline_calc.{result.unit}"), result.part == "hub"
    over_pins = f"{say(lang, 'gost6033.M1' if is_hub else 'gost6033.Ma')}, {unit}"
    figures = {
        say(lang, "spline.module"): result.module,
        say(lang, "spline.angle"): result.angle,
        f"{say(lang, 'spline_calc.pitch_diameter')}, {unit}": result.pitch_diameter,
        f"{say(lang, 'spline_calc.base_diameter')}, {unit}": result.base_diameter,
        f"{say(lang, 'gost6033.e' if is_hub else 'gost6033.s')}, {unit}": result.thickness,
        f"{say(lang, 'spline_calc.roller')}, {unit}": result.roller,
        over_pins: result.over_pins,
        say(lang, "spline_calc.coefficient"): result.coefficient,
        say(lang, "spline_calc.span_teeth"): Decimal(result.span_teeth),
        f"{say(lang, 'gost6033.W')}, {unit}": result.span,
    }
    rows = [[name, number(lang, value)] for name, value in figures.items() if value is not None]
    tables = [SheetTable([say(lang, "calc.quantity"), say(lang, "calc.value")], rows)]
    if result.pins:
        pins = [
            [
                number(lang, pin.roller),
                say(lang, f"spline_calc.pin_{pin.finding}"),
                number(lang, pin.over_pins or "—"),
            ]
            for pin in result.pins
        ]
        header = [f"{say(lang, 'spline_calc.roller')}, {unit}", say(lang, "spline_calc.serves"), over_pins]
        tables.append(SheetTable(header, pins))
    return Sheet(f"{say(lang, f'term.{result.part}')}, z = {result.teeth}", tables)


def of_worn_spline(result: WornSpline, lang: Language) -> Sheet:
    header = [say(lang, code) for code in ("term.designation", "spline_calc.tip_diameter", "spline_calc.difference")]
    rows = [
        [citation(lang, size.designation), number(lang, size.tip_diameter), number(lang, signed(size.difference))]
        for size in result.sizes
    ]
    subject = f"{say(lang, f'term.{result.part}')}, z = {result.teeth}, Ø{number(lang, result.tip_diameter)}"
    return Sheet(subject, [SheetTable(header, rows)] if rows else [])


def of_drawing_tables(result: DrawingTables, lang: Language) -> Sheet:
    tables = [
        SheetTable([say(lang, "term.designation"), "", citation(lang, part.designation)], list(_rows(part, lang)))
        for part in result.parts
    ]
    return Sheet(" / ".join(citation(lang, part.designation) for part in result.parts), tables)


def _rows(part: PartTable, lang: Language) -> Iterator[list[str]]:
    symbols = {"module": "m", "angle": "α", "pitch_diameter": "d", "base_diameter": "db"}
    yield [say(lang, "spline_calc.teeth"), "z", str(part.teeth)]
    for name, value in part.geometry.items():
        yield [say(lang, f"spline.{name}"), symbols.get(name, ""), number(lang, value)]
    millimetres = say(lang, "term.mm")
    for size in part.sizes:
        if size.roller:
            yield [f"{say(lang, 'spline_calc.roller')}, {millimetres}", "DM", number(lang, size.roller)]
        if size.span_teeth:
            yield [say(lang, "spline_calc.span_teeth"), "zw", str(size.span_teeth)]
        yield [f"{say(lang, size.label)}, {millimetres}", size.name, number(lang, _limits(size))]


def _limits(size: TabledSize) -> str:
    if size.min is None or size.max is None:
        return f"≤ {size.max}" if size.min is None else f"≥ {size.min}"
    if size.nominal is None:
        return f"{size.min} … {size.max}"
    deviations = f"{signed(size.max - size.nominal)}/{signed(size.min - size.nominal)}"
    return f"{size.nominal} {deviations} ({size.min} … {size.max})"
