"""GOST 25346 against tables А.2 to А.6 of the manual on fits and gauges, and plain parts through the commands."""

import re
from decimal import Decimal as D
from itertools import groupby

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.standards.gost25346 import GRADES, LETTERS, UNITS_IN_GRADE, Field, tolerance_um, tolerance_unit_um
from tests.support import figures

BANDS = [3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500]
# The scan gives each block of rows column by column.
LARGE = [[65, 80], [100, 120], [140, 160, 180], [200, 225, 250], [280, 315], [355, 400], [450, 500]]
BLOCKS = [[3], [6, 10], [14, 18], [24, 30], [40, 50], *LARGE]
PRINTED = figures("fits-manual.toml")["gost25346"]


def deviations(field, size):
    return Field.parse(field).deviations_um(D(str(size)))


def column_by_column(fields, blocks, side):
    for block in blocks:
        for field in fields.split():
            for size in block:
                try:
                    yield deviations(field, size)[side]
                except SplinecheckError:
                    continue


def runs(cells):
    """A merged cell is printed once, and a zero has no sign to find it by."""
    return [cell for cell, _ in groupby(filter(None, cells))]


def printed(table, *misprints):
    text = " ".join(PRINTED[table].split())
    for wrong, right in misprints:
        assert text.count(wrong) == 1
        text = text.replace(wrong, right)
    return runs(map(D, text.split()))


def test_table_a2_tolerances():
    misprints = {(30, "13"): 330, (120, "01"): 1}  # printed as 0.32 mm and 1.1 µm
    for size, row in zip(BANDS, PRINTED["tolerances"], strict=True):
        for index, (grade, cell) in enumerate(zip(GRADES, row.split(), strict=True)):
            expected = misprints.get((size, grade), D(cell) * (1000 if index > 12 else 1))
            assert tolerance_um(D(size), grade) == expected, (size, grade)


def test_table_a3_shafts_a_to_h():
    ours = column_by_column("a9 b9 c9 cd9 d9 e9 ef9 f9 fg9 g9 h9", BLOCKS, 1)
    assert runs(ours) == printed("shafts_a_to_h")


def test_table_a3_shafts_j_to_s():
    ours = column_by_column("j6 j7 j8 k6 k8 m6 n6 p6 r6 s6", [BANDS[:6], *LARGE], 0)
    assert runs(ours) == printed("shafts_j_to_s")


def test_table_a3_shafts_t_to_zc():
    rest = [24, 30, 40, 50, *(size for block in LARGE for size in block)]
    ours = column_by_column("t8 u8 v8 x8 y8 z8 za8 zb8 zc8", [*BLOCKS[:3], rest], 0)
    misprints = ("-20 -26 -32", "+20 +26 +32"), ("+199", "+190")
    assert runs(ours) == printed("shafts_t_to_zc", *misprints)


def test_table_a4_holes_a_to_h():
    ours = column_by_column("A9 B9 C9 CD9 D9 E9 EF9 F9 FG9 G9 H9", [[3], [6, 10, 18, 30], *BLOCKS[4:]], 0)
    assert runs(ours) == printed("holes_a_to_h", ("+25 +32 +10", "+25 +32 +40"))


def test_table_a4_holes_j_and_p_to_z():
    assert runs(column_by_column("J6 J7 J8", [BANDS], 1)) == printed("holes_j")
    ours = column_by_column("P8 R8 S8 T8 U8 V8 X8 Y8 Z8", BLOCKS, 1)
    assert runs(ours) == printed("holes_p_to_z", ("-80 -64", "-80 -84"))


def test_the_delta_rule():
    delta = {grade: [0, *map(D, line.split())] for grade, line in enumerate(PRINTED["delta"], 3)}
    cells = list(map(D, PRINTED["holes_k_to_n"].split()))
    bases = {"K": [0, *cells[:12]], "M": [-2, *cells[12:24]], "N": [-4, *cells[24:]]}
    for index, size in enumerate(BANDS):
        for grade in range(3, 9):
            for letter, base in bases.items():
                if (letter, grade, size) != ("M", 6, 315):
                    assert deviations(f"{letter}{grade}", size)[1] == base[index] + delta[grade][index]
        for letter in ("P", "R", "S", "U", "X", "Z", "ZA", "ZB", "ZC"):
            mirrored = -deviations(f"{letter.lower()}8", size)[0]
            assert deviations(f"{letter}8", size)[1] == mirrored
            for grade in range(3, 8):
                assert deviations(f"{letter}{grade}", size)[1] == mirrored + delta[grade][index]


def test_tables_a5_and_a6_units():
    units = PRINTED["tolerance_units"].split()
    assert [tolerance_unit_um(D(size)) for size in BANDS] == list(map(D, units))
    counts = PRINTED["units_in_grade"].split()
    assert dict(enumerate(map(D, counts), 2)) == UNITS_IN_GRADE


@pytest.mark.parametrize(
    ("field", "size", "lower", "upper"),
    [
        ("M6", 250, -37, -8),  # -17 + 9: the rule
        ("M6", "250.001", -41, -9),  # the exception, where the rule gives -11
        ("M6", 315, -41, -9),
        ("M9", 40, -71, -9),  # no Δ beyond grade 8
        ("N9", 3, -29, -4),
        ("N9", "3.001", -30, 0),
        ("K9", 3, -25, 0),
        ("k3", 40, 0, 4),  # k is +2 only in grades 4 to 7
        ("k8", 40, 0, 39),
        ("j5", 40, -5, 6),
        ("js7", 25, "-10.5", "10.5"),
        ("H7", 30, 0, 21),  # a band includes its upper edge
        ("H7", "30.001", 0, 25),
    ],
)
def test_exceptions_and_edges(field, size, lower, upper):
    assert deviations(field, size) == (D(lower), D(upper))


UNDEFINED = "1a11 1B11 1h14 1N9 40K9 12cd8 24t6 14v6 18y7 40j8 40j9 40J9 40P2"


@pytest.mark.parametrize("typed", UNDEFINED.split())
def test_a_field_that_the_standard_lacks_is_named(cli, typed):
    run = cli("limits", typed)
    size, field = re.fullmatch(r"([0-9]+)(.*)", typed).groups()
    assert (run.status, run.out) == (2, "")
    assert f"does not define {field} at {size} mm" in run.err


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("3151H7", "up to 3150 mm"),
        ("0h7", "over 0"),
        ("25Q7", "not a field"),
        ("25H19", "not a field"),
        ("25g6/H7", "H7/g6"),
    ],
)
def test_other_mistakes(cli, typed, cause):
    run = cli("limits", typed)
    assert run.status == 2
    assert cause in run.err


@given(st.sampled_from(LETTERS), st.sampled_from(GRADES), st.booleans(), st.decimals("0.1", 500, places=3))
def test_a_zone_is_one_tolerance_wide_and_its_spelling_reads_back(letter, grade, hole, size):
    field = Field(letter.upper() if hole else letter, grade)
    (spelling,) = standards.canonical(f"Ø{size}{field}")
    assert standards.canonical(spelling) == (spelling,)
    try:
        lower, upper = field.deviations_um(size)
    except SplinecheckError:
        return
    assert upper - lower == tolerance_um(size, grade)


@pytest.mark.parametrize(
    "typed", ["Ø25 H7/g6", "⌀25Н7 / g6", "ф25,0H7\\G6", "25h7/g6 ГОСТ 25346-89", "25H7/g6 ISO 286"]
)
def test_spellings(typed):
    assert standards.canonical(typed) == ("25H7 GOST 25346", "25g6 GOST 25346")


def test_the_letter_x_is_told_from_a_spline_that_lacks_its_field(cli):
    assert cli("limits 100x8 --json").json["characteristics"]["d"]["min"] == D("100.178")
    assert cli("limits Ø50x2 --json").json["part"] == "shaft"
    assert cli("limits 50x2").status == cli("limits 100×8").status == 2


@pytest.mark.parametrize(
    ("words", "verdict", "disposition"),
    [
        ("16H7 D=16.000 D=16.018", "accept", None),  # the manual's example 1
        ("16H7 D=16.0181", "reject", "scrap"),
        ("16H7 D=15.9999", "reject", "rework"),
        ("16h6 d=15.989", "accept", None),
        ("16h6 d=15.9889", "reject", "scrap"),
        ("16h6 d=16.0001", "reject", "rework"),
        ("16h6 go=enters nogo=stops", "accept", None),
        ("16h6 ПР=проходит", "incomplete", None),
        ("16h6 nogo=stops", "incomplete", None),
        ("16h6 go=stops d=15.995", "reject", None),
        ("16h6 go=stops d=16.002", "reject", "rework"),
        ("16h6 nogo=enters", "reject", "scrap"),
        ("16h6 d=0.6297", "incomplete", None),  # inches
        ("16h6 d=14.389", "reject", "scrap"),  # just 10 % of the nominal out
        ("16h6 d=14.388", "incomplete", None),
        ("16H7/h6 d=15.99", "accept", None),
    ],
)
def test_verdicts(cli, words, verdict, disposition):
    result = cli(f"check {words} --json").json
    assert (result["verdict"], result["disposition"]) == (verdict, disposition)


def test_the_wrong_part_or_option_is_refused(cli):
    assert "mating part" in cli("check 16H7 d=16.01").err
    assert "roller does not apply" in cli("limits 16H7 --roller 3").err
