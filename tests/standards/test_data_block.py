"""A spline from its drawing's table, and the calculators for any spline."""

import math
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from splinecheck import calc
from splinecheck.errors import SplinecheckError
from splinecheck.standards.involute import Involute
from tests.support import pdf_text

SLEEVE = {"part": '"hub"', "teeth": 18, "pitch": 16, "angle": 30, "roller": 3.0}
WIDTHS, PINS = {"actual_min": 2.532, "actual_max": 2.563}, {"pins_min": 23.761, "pins_max": 23.832}


def plan(keys, before=""):
    lines = (f"{key} = {value}" for key, value in keys.items() if value is not None)
    Path("plan.toml").write_text("\n".join([before, "[spline]", *lines]), encoding="utf-8")
    return "--plan plan.toml"


def limits(cli, keys, name):
    size = cli(f"limits {plan(keys)} --json").json["characteristics"][name]
    return float(size["min"]), float(size["max"])


@given(
    teeth=st.integers(6, 200),
    module=st.floats(0.25, 12),
    angle=st.floats(10, 60),
    share=st.floats(0.4, 0.6),
    internal=st.booleans(),
)
def test_the_geometry_goes_there_and_back_at_every_angle(teeth, module, angle, share, internal):
    """A pin that touches on the pitch circle is found by plain trigonometry, with no involute function."""
    flanks = Involute(module, teeth, width=share * math.pi * module, internal=internal, profile_angle=angle)
    other = Involute(module, teeth, width=1.0, internal=internal, profile_angle=angle)
    alpha, half_space = math.radians(angle), (share if internal else 1 - share) * math.pi / teeth
    centre = alpha - half_space if internal else alpha + half_space
    assume(centre > 0.05)
    pin = flanks.base_diameter * abs(math.tan(centre) - math.tan(alpha))
    seat = flanks.seat(pin)
    assert seat.contact_diameter == pytest.approx(module * teeth, rel=1e-9)
    assert other.with_size(seat.size, pin).width == pytest.approx(flanks.width, abs=1e-8)
    assert other.with_span(flanks.span(teeth // 5), teeth // 5).width == pytest.approx(flanks.width, abs=1e-8)


def test_either_kind_of_limit_gives_the_other_and_printed_ones_decide(cli):
    assert limits(cli, SLEEVE | WIDTHS, "M1") == (23.761, 23.831)
    assert limits(cli, SLEEVE | PINS, "e") == pytest.approx((2.532, 2.563), abs=0.0011)
    assert limits(cli, SLEEVE | WIDTHS | PINS, "M1") == (23.761, 23.832)


def test_inches(cli):
    """Machinery's Handbook gives 5.8351 in between pins for the greatest width."""
    keys = {"part": '"hub"', "teeth": 20, "pitch": 3, "angle": 30, "unit": '"in"', "roller": 0.576}
    keys |= {"effective": 0.5236, "actual_max": 0.52677}
    assert limits(cli, keys, "M1")[1] == pytest.approx(5.8351 * 25.4, abs=0.002)
    assert cli(f"check {plan(keys)} go=enters M1=5.834in M1=5.834in M1=5.8352in").status == 1


def test_a_rounded_module_gives_way_to_the_pitch_diameter(cli):
    keys = {"part": '"hub"', "teeth": 32, "module": 1.0, "pitch_diameter": 33.0, "angle": 45, "roller": 2.8}
    card = cli(f"limits {plan(keys | {'actual_min': 1.65, 'actual_max': 1.7})} --json").json
    assert card["geometry"]["module"] == Decimal("1.03125")
    assert abs(card["geometry"]["base_diameter"] - Decimal("23.335")) <= Decimal("0.0005")


@pytest.mark.parametrize(
    ("last", "status"),
    [
        ("go=enters M1=23.831", 0),
        ("go=enters M1=23.8311", 1),
        ("go=enters M1=23.75", 0),
        ("M1=23.75 --method b", 1),
        ("M1=23.8", 3),
        ("go=enters M1=23.8 Da=27.2", 1),
        ("go=enters M1=23.8 Dl=29.8", 1),
    ],
)
def test_verdicts(cli, last, status):
    keys = SLEEVE | WIDTHS | {"tip_min": 27.065, "tip_max": 27.19, "form_diameter": 29.834}
    assert cli(f"check {plan(keys)} M1=23.8 M1=23.8 {last}").status == status


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (PINS | {"pins_max": 23.835}, "and not 23.835"),
        ({"actual_max": None}, "Give actual_min and actual_max"),
        ({"actual_min": 2.6}, "out of order"),
        ({"actual_min": 0.0997, "actual_max": 0.1009}, "for inches"),
        ({"module": 2}, "only one of them"),
        ({"pitch_diameter": 30.0}, "make it 28.575"),
        ({"roller": 6}, "does not touch"),
        ({"roller": None, **PINS}, "add roller"),
        ({"tip_min": 30.175, "form_diameter": 29.834}, "minor diameter"),
        ({"angle": 0.52}, "angle from 10"),
        ({"teeth": 0}, "spline.teeth"),
        ({"actual_max": "nan"}, "actual_max"),
        ({"actual_maks": 2.5}, "actual_maks"),
    ],
)
def test_a_slip_in_the_table_is_refused(cli, change, words):
    run = cli(f"limits {plan(SLEEVE | WIDTHS | change)}")
    assert run.status == 2
    assert words in " ".join(run.err.split())


def test_it_is_stored_certified_and_found_by_its_designation(cli):
    readings = "go=enters M1=23.8 M1=23.8 M1=23.8"
    stored = cli(f"inspect {plan(SLEEVE | WIDTHS)} {readings} --serial 1 --operator Inspector --json").json
    assert cli(f"certificate {stored['id']} -o paper.pdf --lang en").status == 0
    assert [words for words in ("acceptance", "emax", "23.831") if words not in pdf_text("paper.pdf")] == []
    assert cli("records", "--designation", stored["designation"], "--json").json["id"] == stored["id"]
    assert "remove one" in cli(f"limits {plan(SLEEVE | WIDTHS, before='designation = ' + repr('120x3x9H'))}").err


def test_the_calculator_goes_both_ways():
    """GOST 6033-80, appendix 4: s = 6.271 is 126.095 over rollers of 6, and 59.710 over 7 teeth."""
    shaft = {"part": "shaft", "teeth": 38, "module": 3, "angle": 30, "roller": 6}
    for known in ({"thickness": "6,2712"}, {"over_pins": 126.095}, {"span": 59.7103, "span_teeth": 7}):
        found = calc.spline(**shaft, **known)
        sizes = [float(found[name]) for name in ("thickness", "over_pins", "span")]
        assert sizes == pytest.approx([6.271, 126.095, 59.710], abs=0.0005)
    with pytest.raises(SplinecheckError, match="only one"):
        calc.spline(**shaft, thickness=6.2, over_pins=126)
    with pytest.raises(SplinecheckError, match="No tooth"):
        calc.spline(**shaft, over_pins=162)


def test_it_says_which_pins_serve():
    found = calc.spline(designation="120x3x8f", pins="20; 4,5, 6")
    assert [(float(pin["roller"]), pin["serves"]) for pin in found["pins"]] == [(6, True), (4.5, False), (20, False)]
    assert float(found["over_pins"]) == pytest.approx(126.095, abs=0.0005)


@pytest.mark.parametrize(
    ("part", "teeth", "diameter", "named"),
    [
        ("shaft", 38, 119.1, {"120×3×38 DIN 5480", "120×3 GOST 6033-80"}),
        ("hub", 25, 24.15, {"25z×1m×30° ISO 4156"}),
        ("shaft", 18, 49.95, {"Эв 50×2.5×18 GOST 6033-51", "50×2.5 GOST 6033-80"}),
    ],
)
def test_a_worn_part_is_named(part, teeth, diameter, named):
    assert named <= {
        size["designation"] for size in calc.identify(part=part, teeth=teeth, tip_diameter=diameter)["sizes"]
    }
    assert not calc.identify(part=part, teeth=teeth, tip_diameter=900)["sizes"]


def test_the_table_for_a_drawing():
    calc.spline_table(designation="120x3x9H/8f", output="table.pdf")
    wanted = ("126.095 -0.078/-0.138", "109.111 +0.155/+0.058", "5.25", "113.910", "98.7269")
    assert [words for words in wanted if words not in pdf_text("table.pdf")] == []
