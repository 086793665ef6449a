"""Sizes as drawn, general tolerances, sizes over 500 mm and coarse plugs, against the transcriptions in tests/data."""

from decimal import Decimal

import pytest

from splinecheck import calc, standards
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.drawn import parse_drawn
from splinecheck.standards.general_tolerances import parse_general
from splinecheck.standards.gost24853 import PlainGauges
from splinecheck.standards.gost25346 import Field, tolerance_um
from splinecheck.standards.options import Options
from splinecheck.web.pictures import set_up_picture
from splinecheck.workflows.routine import open_routine
from tests.support import reference

JUST_OVER = Decimal("0.001")


def edges(row):
    return Decimal(row["over"]) + JUST_OVER, Decimal(row["upto"] or 5000)


def only(designation):
    (part,) = standards.specify(designation, Options())
    return part


def test_every_cell_of_iso_2768_at_both_edges_of_its_band():
    signs = {"linear_pm_mm": "", "edge_pm_mm": "R", "angle_pm_arcmin": None}
    rows = [row for row in reference("iso-2768.tsv") if row["kind"] in signs]
    assert len(rows) == 62
    for row in rows:
        general, sign, half = parse_general(f"ISO 2768-{row['class']}"), signs[row["kind"]], Decimal(row["value"])
        for length in edges(row):
            if sign is None:
                angle = general.apply(parse_drawn("30°"), length).size
                assert (round((30 - angle.min) * 60, 3), round((angle.max - 30) * 60, 3)) == (half, half)
            else:
                size = general.apply(parse_drawn(f"{sign}{length}")).size
                assert (size.min, size.max) == (length - half, length + half)


def test_every_cell_over_500_mm_and_holes_mirror_shafts():
    for row in reference("iso-286-over-500-grades.tsv"):
        for size in edges(row):
            assert [tolerance_um(size, str(grade)) for grade in range(1, 19)] == [
                int(row[f"IT{grade}"]) for grade in range(1, 19)
            ]
    for row in reference("iso-286-over-500-deviations.tsv"):
        for letter in "defghkmnprstu":
            for size in edges(row):
                lower, upper = Field(letter, "7").deviations_um(size)
                assert (upper if letter <= "h" else lower) == int(row[letter])
                assert Field(letter.upper(), "7").deviations_um(size) == (-upper, -lower)


def test_every_plug_of_iso_1938_cites_gost_only_where_gost_has_all_its_figures():
    for row in reference("iso-1938-1-plugs.tsv"):
        size, field = Decimal(row["upto"]), Field("H", row["grade"])
        z, y, alpha, h = (Decimal(row[symbol]) / 1000 for symbol in ("Z", "Y", "alpha", "H"))
        go, no_go = PlainGauges(size, field, {}).working()
        assert (go.min, go.max, go.worn) == (size + z - h / 2, size + z + h / 2, size - y + alpha)
        assert no_go.max == field.limits(size)[1] - alpha + h / 2
        by_gost = row["status"] == "both" or ("alpha" in row["status"] and size <= 180)
        assert {go.clause, no_go.clause} == {"GOST 24853-81" if by_gost else "ISO 1938-1"}


def test_a_coarse_plug_has_a_working_size(cli):
    (card,) = cli("gauge limits plug 200H11 --json").lines
    go = card["characteristics"]["go"]
    assert (float(go["working_size"]), float(go["working_deviation"])) == (200.05, -0.02)


@pytest.mark.parametrize(
    ("designation", "low", "high"),
    [
        ("120 H14, h14, ±IT14/2", "119.565", "120.435"),
        ("отв. Ø40 (Н14, h14, ±IT14/2)", "40", "40.62"),
        ("вал Ø40 H14; h14; ±IT14/2", "39.38", "40"),
        ("вал 40 +t2, -t2, ±t2/2", "39.4", "40"),
        ("120 ГОСТ 30893.1 - m", "119.7", "120.3"),
        ("0,5 DIN ISO 2768-mK", "0.4", "0.6"),
        ("Ø50H7(+0,025)", "50", "50.025"),
        ("25js7(±0,010)", "24.9895", "25.0105"),
        ("Ø25js6(±0,006)", "24.9935", "25.0065"),  # IT6 is 13 µm
        ("Ø25Js6 (±0,0065)", "24.9935", "25.0065"),
        ("25h7(-0,021)", "24.979", "25"),
        ("Ø40H7(+0,025)", "40", "40.025"),
        ("Ø30f7(-0,020/-0,041)", "29.959", "29.980"),
    ],
)
def test_limits(designation, low, high):
    (size,) = only(designation).characteristics
    assert (size.min, size.max) == (Decimal(low), Decimal(high))


@pytest.mark.parametrize(
    ("designation", "cause"),
    [
        ("R5", "has no tolerance"),
        ("0,4 ISO 2768-m", "gives no tolerance"),
        ("2 ISO 2768-v", "gives no tolerance"),
        ("2001 ISO 2768-f", "gives no tolerance"),
        ("30° ISO 2768-m", "shorter side"),
        ("Ø40 H14, h14, ±IT14/2", "a hole or a shaft"),
        ("Ø50H7(+0,039)", "which gives Ø50H7 \\+0.025"),
        ("Ø25js6(±0,007)", "which gives Ø25js6±0.0065"),
        ("Ø40js6(±0,007)", "which gives Ø40js6±0.008"),
        ("Ø30f7(-0,020/-0,040)", "not those of the field"),
        ("580a11", "does not define"),
        ("Вал 120x3x9H", "one kind of part"),
        ("Шлицы 100x8", "one kind of part"),
        ("25±0,1 дюйма", "not a designation"),
        ("Резьба 10H7", "not a designation"),
    ],
)
def test_what_cannot_be_known_is_refused(designation, cause):
    with pytest.raises(SplinecheckError, match=cause):
        only(designation)


@pytest.mark.parametrize(
    "typed", ["Шлицы {} (ГОСТ 6033-80*)", "({})", "«{}»", "Вал шлицевой: {} по ГОСТ 6033-80.", "ГОСТ 6033-80 {}"]
)
def test_words_and_brackets_are_passed_over(typed):
    assert only(typed.format("120×3×8f")) == only("120x3x8f")


def test_four_holes_with_three_readings_say_how_many_are_measured(cli):
    run = cli("check 4 отв. Ø8H12 D=8.1 D=8.05 D=8.02")
    assert "INCOMPLETE" in run.out
    assert run.out.count("checked in 3 of 4 positions") == 2


def test_nothing_is_called_a_diameter_or_a_shaft_unless_it_is_said_to_be_one(cli):
    run = cli("check 85 -0,35 size=85.1")
    assert run.status == 1
    assert [word for word in ("diameter", "shaft", "hole", "rework", "scrap") if word in run.out.lower()] == []
    assert cli("check вал Ø85 -0,35 size=85.1 --json").lines[0]["disposition"] == "rework"


def test_each_of_four_holes_is_measured(cli):
    assert [cli("check 4 отв. Ø10+0,2" + " size=10.1" * count).status for count in (3, 4)] == [3, 0]


def test_a_fit_needs_no_flank_field_and_an_inspection_does():
    """At 60 mm, H8 is 0…+46 µm and g6 is −29…−10."""
    fit = calc.fit(designation="60×Н8 / g6×5 ГОСТ 6033-80")
    assert (fit["clearance_min_um"], fit["clearance_max_um"], len(fit["fits"])) == (10, 75, 1)
    with pytest.raises(SplinecheckError, match="no field for the flanks"):
        only("60xH8/g6x5")


@pytest.mark.parametrize(
    "designation", ["25H7/g6", "keyway 36 l70 normal", "d-6x28H7/e8x34H12/a11x7F8/f7", "100x48x60 r0.4"]
)
def test_all_that_a_joint_requires_has_a_set_up_drawing(designation):
    routine = open_routine(designation)
    for part in routine.specifications:
        for name in {name for need in part.requirements for name in need.names}:
            picture = set_up_picture(routine, part.designation, part.items[name], 1, "en")
            assert "<polygon" in picture
            assert name in ("go", "nogo") or f">{name}<" in picture
