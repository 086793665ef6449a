"""OST 1 03743-74: the geometry against its tables, and clause 9 on both sides of each edge."""

from decimal import Decimal
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.standards.ost03743 import parse
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine
from tests.support import pdf_text, reference

DISC = "100x48x60 r0.4 ОСТ 1 03743-74"


def gaps(teeth=48, **at):
    """A good disc, but for the teeth named: `at=(1, 5)` under the keys middle, coarse and over."""
    values = ["0.04"] * teeth
    for key, value in (("middle", "0.0401"), ("coarse", "0.0701"), ("over", "0.1201")):
        for tooth in at.get(key, ()):
            values[tooth - 1] = value
    return values


def judged(values, designation=DISC, **choices):
    specification = open_routine(designation, **choices).part()
    return judge(specification, Evidence(tuple(Observation("gap", D(value)) for value in values)))


def test_all_545_printed_rows_agree_with_table_1():
    rows = reference("ost-1-03743-74-sizes.tsv")
    assert len(rows) == 545
    for row in rows:
        (disc,) = parse(f"{row['D']}x{row['Z']}x{row['gamma']} r{row['r']}")
        for name, value in disc.geometry().items():
            assert value == pytest.approx(float(row[f"{name}_printed"]), abs=0.015), (row, name)
            assert abs(disc.nominals()[name] - D(row[f"{name}_printed"])) <= D("0.01")


@pytest.mark.parametrize(
    ("size", "cone", "face"),  # table 3, in degrees, minutes and seconds; table 4 is the cone angle's first two
    [
        ("60x12x60", (13, 3, 58), (58, 42, 25)),
        ("100x24x60", (6, 30, 16), (59, 40, 48)),
        ("100x48x60", (3, 14, 55), (59, 55, 12)),
        ("300x96x60", (1, 37, 26), (59, 58, 48)),
        ("400x192x60", (0, 48, 43), (59, 59, 42)),
        ("100x48x40", (5, 9, 27), (39, 51, 3)),
        ("300x96x40", (2, 34, 35), (39, 57, 46)),
        ("300x144x40", (1, 43, 3), (39, 59, 0)),
        ("300x192x40", (1, 17, 17), (39, 59, 26)),
    ],
)
def test_tables_3_and_4(cli, size, cone, face):
    (disc,) = parse(f"{size} r0.4")
    for ours, (whole, minutes, seconds) in ((disc.cone_angle, cone), (disc.face_angle, face)):
        assert ours * 3600 == pytest.approx(whole * 3600 + minutes * 60 + seconds, abs=2)
    whole, minutes = divmod(cone[0] * 60 + cone[1] + 20, 60)
    angles = {f"{cone[0]}°{cone[1]}'": 3, f"{whole}:{minutes}": 3, f"{whole}°{minutes}′01″": 1}
    angles[f"{cone[0]}d{cone[1] - 1}m59s"] = 1
    for angle, status in angles.items():
        assert cli("check", f"{size} r0.4", f"alpha1={angle}").status == status, angle


@pytest.mark.parametrize(
    ("at", "codes"),
    [
        ({}, []),
        ({"middle": [7]}, []),
        ({"middle": range(1, 18, 2)}, []),  # 9 of 48 leaves 81 % fine
        ({"middle": range(1, 20, 2)}, ["too_many_teeth"]),  # 10 leaves 79 %
        ({"coarse": [1, 10, 20, 30]}, []),  # 8.3 %
        ({"coarse": [1, 10, 20, 30, 40]}, ["too_many_teeth"]),  # 10.4 %
        ({"coarse": [1, 10, 20, 30], "middle": [3, 5, 7, 12, 14, 16]}, ["too_many_teeth"]),
        ({"over": [5]}, ["out_of_limits"]),
        ({"middle": [5, 6]}, ["one_sector"]),
        ({"middle": [5, 18]}, []),
        ({"middle": [48, 1]}, ["one_sector"]),  # round the circle
        ({"middle": [48, 1, 24]}, []),
        ({"middle": [5], "coarse": [6]}, ["one_sector"]),
        ({"coarse": [5, 7], "middle": [6, 30]}, ["one_sector"]),  # a middle tooth joins the coarse ones' sector
        ({"middle": [5, 6], "coarse": [30]}, ["one_sector"]),
        ({"middle": [5, 30], "coarse": [6, 31]}, []),
    ],
)
def test_clause_9(at, codes):
    verdict = judged(gaps(**at))
    assert verdict.decision == ("reject" if codes else "accept")
    assert [reason.code for reason in verdict.reasons] == [f"rule.{code}" for code in codes or ["met_every_tooth"]]


def test_limits_are_inclusive():
    assert judged(["0.12", "0", *["0.07", "0", "0", "0"] * 5, "0.12", *["0.04"] * 25]).decision == "accept"


def test_a_part_of_the_disc_rejects_only_on_what_no_other_tooth_can_mend():
    assert judged(gaps()[:47]).decision == "incomplete"
    assert judged(gaps(middle=[1, 2])[:10]).decision == "incomplete"
    assert judged(gaps(middle=range(1, 11))[:10]).decision == "reject"


def test_a_guard_band_covers_the_shares_too():
    good = ["0.02"] * 48
    for value, decision in (
        ("0.035", "accept"),
        ("0.039", "inconclusive"),
        ("0.045", "inconclusive"),
        ("0.046", "reject"),
    ):
        assert judged([value] * 12 + good[12:], uncertainty=Decimal("0.005")).decision == decision


def test_an_offending_tooth_is_taken_again_only_for_a_reason():
    taken = tuple(Observation("gap", D(value)) for value in gaps(middle=[5, 6]))
    specification = open_routine(DISC).part()
    for reason, decision in (("", "reject"), ("a burr was removed", "accept")):
        retake = Observation("gap", D("0.02"), replaces=5, reason=reason)
        assert judge(specification, Evidence((*taken, retake))).decision == decision


def test_the_inspection_leads_round_the_disc_and_forgives_a_slip():
    inspection = Inspection(open_routine("60x12x60 r0.4"))
    inspection.add(Observation("gap", D("0.05")), inspection.steps()[0])
    inspection.add(Observation("gap", D("0.03")), inspection.retake_step(0))
    for tooth, value in enumerate(gaps(12, middle=[4, 9])[1:], 2):
        (step,) = inspection.steps()
        assert (step.position, step.positions) == (tooth, 12)
        inspection.add(Observation("gap", D(value)), step)
    assert (inspection.steps(), inspection.verdict.decision) == ([], "accept")


@given(st.lists(st.sampled_from([0] * 12 + [40, 41, 70, 71, 120, 121]), min_size=24, max_size=24), st.integers(0, 23))
def test_the_rule_agrees_with_a_second_statement_of_it_from_any_first_tooth(microns, start):
    def apart(teeth):
        """Two teeth are in different sectors if a fine tooth lies between them both ways round."""
        first, last = teeth[0], teeth[0] + 24
        stops = [tooth for tooth in range(first, last) if microns[tooth % 24] <= 40]
        return len(teeth) < 2 or (bool(stops) and any(stops[0] < tooth < stops[-1] for tooth in teeth))

    middle, coarse = ([t for t in range(24) if low < microns[t] <= high] for low, high in ((40, 70), (70, 120)))
    shares = max(microns) <= 120 and len(middle + coarse) <= 0.2 * 24 and len(coarse) <= 0.1 * 24
    good = shares and all(apart(group) for group in (middle, coarse, sorted(middle + coarse)) if group)
    turned = [D(each) / 1000 for each in microns[start:] + microns[:start]]
    groups = [group for group in (middle, coarse, middle + coarse) if len(group) > 1]
    near = any(all((tooth - first) % 24 <= 6 for tooth in group) for group in groups for first in group)
    expected = "reject" if not good else "inconclusive" if near else "accept"
    assert judged(turned, "100x24x60 r0.4").decision == expected


@pytest.mark.parametrize(
    ("entry", "status"),
    [
        ("S=3.19", 0),
        ("S=3.24", 0),
        ("S=3.189", 1),
        ("S=3.241", 1),
        ("Ra=2,5", 0),
        ("Ra=2.51мкм", 3),
        ("gap=0.01", 2),
        ("alpha1=3:75", 2),
    ],
)
def test_what_is_judged_when_given(cli, entry, status):
    assert cli("check", DISC, *["gap=0.02"] * 48, entry).status == status


def test_an_angle_is_not_corrected_for_temperature(cli):
    run = cli("check", DISC, "alpha1=3:14", "--temperature", "20", "--part-temperature", "50", "--json")
    assert run.json["readings"][0]["status"] == "good"


@pytest.mark.parametrize(
    ("typed", "note"),
    [("100x48x60 r0.2", "c = 0.25"), ("101x48x60 r0.4", "formulas of table 1"), ("180x96x60 r0.4", "S = 2.96")],
)
def test_notes(cli, typed, note):
    assert note in " ".join(cli(f"limits {typed} --json").json["notes"])


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("15x12x60 r0.2", "from 16 to 600"),
        ("100x50x60 r0.4", "12, 24, 48, 96, 192"),
        ("100x24x40 r0.4", "48, 96, 144, 192"),
        ("100x48x45 r0.4", "60° or 40°"),
        ("100x48x40 r0.2", "0.4; 0.6; 0.8"),
        ("16x96x60 r0.8", "no addendum"),
        ("100x48x60 ОСТ 1 03743-74", "root radius"),
    ],
)
def test_mistakes(cli, typed, cause):
    run = cli(f"limits {typed}")
    assert run.status == 2
    assert cause in run.err


@pytest.mark.parametrize(
    "typed", [DISC, "Ø100 х 48 х 60° R0,4", "100*48*60, r=0.4 OST 1 03743", "100×48×60 r0.40 ОСТ1 03743–74"]
)
def test_spellings(typed):
    assert str(parse(typed)[0]) == "100×48×60 r0.4 OST 1 03743-74"


def test_the_report_shows_every_tooth_of_the_largest_disc(cli):
    entries = [f"gap={value}" for value in gaps(192, middle=[191, 192])]
    stored = cli("inspect", "400x192x60 r0.4", "--serial", "F1", *entries, "Ra=1.6", "alpha1=0:55", "--json").json
    assert cli("certificate", stored["id"], "-o", "f.pdf").status == 0
    text = pdf_text("f.pdf")
    for phrase in ("Gaps round the disc", "teeth: 190; at least 154 needed", "Teeth: 191, 192", "1.6 µm", "0°55'"):
        assert phrase in text
    assert text.count("0.040 ") >= 190


def test_an_equals_sign_in_a_designation_starts_no_reading(cli):
    assert cli("check", "100x48x60 r=0.4", "gap=0.2").status == 1
    assert cli("check", "Эв", "50x2.5x18", "С=В", "S3aХ", "go=stops").status == 1
