"""The standards' printed tables of sizes, against the geometry."""

from collections.abc import Iterator
from decimal import Decimal

from splinecheck.reports.validation import Comparison
from splinecheck.standards import gost6033_51, gost6033_80, ost03743
from splinecheck.standards.involute import Involute
from splinecheck.standards.involute_outlines import outlines
from splinecheck.standards.involute_sizes import read_misprints, read_series
from splinecheck.standards.options import Options
from splinecheck.standards.tables import TableRow, read_table

# Both editions were computed by hand, and that of 1951 less closely.
_LENGTH_1980, _LENGTH_1951, _FACE = Decimal("0.0016"), Decimal("0.005"), Decimal("0.015")
_COEFFICIENT_1980, _COEFFICIENT_1951 = Decimal("0.012"), Decimal("0.005")
_NAMES_1980, _NAMES_1951 = (("M1", "K1"), ("Ma", "Ka")), (("MA", "A"), ("MB", "B"))


def lengths_1980() -> Iterator[Comparison]:
    return _compared(gost6033_80.__file__, ("M1", "Ma", "W"), _LENGTH_1980)


def coefficients_1980() -> Iterator[Comparison]:
    return _compared(gost6033_80.__file__, ("K1", "Ka"), _COEFFICIENT_1980)


def lengths_1951() -> Iterator[Comparison]:
    return _compared(gost6033_51.__file__, ("MA", "MB"), _LENGTH_1951)


def coefficients_1951() -> Iterator[Comparison]:
    return _compared(gost6033_51.__file__, ("A", "B"), _COEFFICIENT_1951)


def face_splines() -> Iterator[Comparison]:
    for row in read_table(ost03743.__file__, "sizes.tsv"):
        size = f"{row['D']}×{row['Z']}×{row['gamma']} r{row['r']}"
        for disc in ost03743.parse(size) or ():
            for name, value in disc.geometry().items():
                yield Comparison.of(f"{size} {name}", row[name], value, _FACE)


def _compared(table: str, quantities: tuple[str, ...], tolerance: Decimal) -> Iterator[Comparison]:
    for size, row in read_series(table).items():
        computed, misprints = _geometry(row), read_misprints(table).get(size, {})
        for name in filter(row.get, quantities):
            what = f"{row['D']}×{row['m']} {name}"
            yield Comparison.of(what, row[name], computed[name], tolerance, misprint=name in misprints)


def _geometry(row: TableRow) -> dict[str, float]:
    is_1980 = "M1" in row
    joint = "{D}x{m}x9H/9h" if is_1980 else "Эв {D}x{m}x{z} S3/S3Х"
    involutes: list[Involute] = [each.involute for each in outlines(joint.format(**row), Options())]
    figures = {"W": involutes[1].span(int(row["zw"]))} if row.get("zw") else {}
    for involute, (size, coefficient) in zip(involutes, _NAMES_1980 if is_1980 else _NAMES_1951, strict=True):
        seat = involute.seat(float(row[f"{size} roller"]))
        figures |= {size: seat.size, coefficient: seat.coefficient}
    return figures
