"""Expected values are from GOST 6033-51 and GOST 6528-53, or derived here."""

import math
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.standards import gost6033_51, outlines
from splinecheck.standards.involute_sizes import read_series
from splinecheck.standards.options import Options
from tests.support import pdf_text, reference

HUBS, SHAFTS = ("S3", "S3a", "S4"), ("S3Н", "S3С", "S3Х", "S3aН", "S3aС", "S3aХ", "S4Ш")


def sizes(designation, **options):
    (part,) = standards.specify(designation, Options(**options))
    return part.items


def test_the_examples_of_clauses_19_and_20(cli):
    hub, shaft = cli("limits", "Эв 20x1x18 S4/S4Ш", "--json").lines
    ma, mb = hub["characteristics"]["MA"], shaft["characteristics"]["MB"]
    assert (hub["part"], shaft["part"], hub["teeth"]) == ("hub", "shaft", 18)
    assert [str(ma[key]) for key in ("nominal", "min", "max", "coefficient")] == [
        "15.6513",
        "15.725",
        "15.835",
        "1.839",
    ]
    # The text prints 22.722; 22.8015 − 0.06 × 1.334 is 22.72146.
    assert [str(mb[key]) for key in ("nominal", "min", "max", "roller")] == ["22.8015", "22.641", "22.721", "2.311"]


def test_all_130_sizes_use_the_printed_figure_unless_it_is_listed():
    listed = {
        (row["D"], row["m"], row["quantity"]): D(row["geometry"])
        for row in reference("printed-vs-geometry.tsv")
        if row["standard"] == "6528-53"
    }
    rows = reference("gost-6033-51-sizes.tsv")
    assert len(rows) == len(read_series(gost6033_51.__file__)) == 130
    for row in rows:
        for field, name, factor, part in (("S3", "MA", "A", "hub"), ("S3Х", "MB", "B", "shaft")):
            size = sizes(f"Эв {row['D']}x{row['m']}x{row['z']} {field}")[name]
            wrong = [listed.get((row["D"], row["m"], quantity)) for quantity in (name, factor)]
            assert size.nominal == (wrong[0] or D(row[f"{name}_printed"]))
            assert size.flank.coefficient == (wrong[1] or D(row[f"{factor}_printed"]))
            assert size.flank.roller == D(row[f"{part}_roller"])
            assert sum(note.code == "gost6033.misprint" for note in size.notes) == sum(map(bool, wrong))
            # The total deviation of these two fields is 0, so this is the nominal size by the geometry.
            assert abs(size.flank.exact.go_total - size.nominal) <= D("0.0055")


def test_every_field_of_every_size_has_limits():
    for (diameter, module), printed in read_series(gost6033_51.__file__).items():
        row = printed.row
        for field in (*HUBS, *SHAFTS):
            size = sizes(f"Эв {diameter}x{module}x{row['z']} {field}")["MA" if field in HUBS else "MB"]
            assert size.min < size.max


@pytest.mark.parametrize(
    ("designation", "total", "element", "no_go"),
    [
        ("20x1.5x12 S3", 0, 20, 45),
        ("55x3.5x14 S3a", 0, 35, 85),
        ("110x7x14 S4", 0, 50, 150),
        ("150x10x14 S3Н", 80, 40, 0),
        ("28x2x12 S3С", 25, 0, -30),
        ("70x5x12 S3Х", 0, -30, -65),
        ("12x1x11 S3aН", 70, 40, 0),
        ("80x2.5x30 S3aС", 35, 0, -50),
        ("400x10x38 S3aХ", 0, -50, -120),
        ("400x10x38 S4Ш", -50, -110, -230),
    ],
)
def test_the_appendix_tables(designation, total, element, no_go):
    zone = next(iter(standards.specify(designation, Options())[0].characteristics)).flank.deviations_um
    assert (zone.go_total, zone.go_element, zone.no_go) == (total, element, no_go)


@pytest.mark.parametrize(
    ("typed", "proper"),
    [
        ("эв. 50х2,5х18 s3ах", ["S3aХ"]),
        ("Эв50*2.5*18S3aX ГОСТ 6033-51", ["S3aХ"]),
        ("Ev 50 x 2.5 x 18 S4Sh", ["S4Ш"]),
        ("50x2.5x18 S3H", ["S3Н"]),
        ("Эв 50x2.5x18 s3н", ["S3Н"]),
        ("Эв 50×2,5×18 S₃ₐ", ["S3a"]),
        ("Эв 50x2.5x18xS3aC", ["S3aС"]),
        ("Эв 50×2.5×18×S3aC", ["S3aС"]),
        ("Эв 50x2.5x18 X S3aX", ["Х S3aХ"]),
        ("Эв 50x2,5x18 A/П S3a/S3aX", ["А S3a", "П S3aХ"]),
        ("Эв 50x2,5x18 A2a/C=B S4/S4Ш", ["А2а S4", "С S4Ш"]),
    ],
)
def test_designations_as_people_type_them(typed, proper):
    spelt = tuple(f"Эв 50×2.5×18 {each} GOST 6033-51" for each in proper)
    assert standards.canonical(typed) == spelt
    assert [standards.canonical(each) for each in spelt] == [(each,) for each in spelt]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["Эв 20x1x18"], "write D×m×z and the field"),
        (["Эв 20x1x18 S4Х"], "no field S4Х"),
        (["Эв 20x1x19 S4"], "did you mean 20×1×18"),
        (["Эв 20x1x18 S4Ш/S4"], "hub first"),
        (["Эв 20x1x18 П S4"], "neither one part nor a joint"),
        (["Эв 20x1x18 Я S4"], "not an OST field"),
        (["Эв 100x4x24 S4"], "none for 4"),
        (["Эв 20x1x18 S4", "--teeth", "19"], "says z = 18"),
        (["Эв 20x1x40 S4", "--teeth", "40"], "cannot have z = 40"),
        (["Эв 20x1x18 S4", "--method", "a"], "belongs to GOST 6033-80"),
        (["Эв 20x1x18 S4Ш", "--roller", "9"], "near 2.311"),
    ],
)
def test_mistakes_are_explained(cli, arguments, says):
    run = cli("limits", *arguments)
    assert run.status == 2
    assert says in run.err


@given(st.text("Эв SsaАХxН/.,0123458=П", max_size=12), st.sampled_from(["Эв ", "Эв 20x1x", "20x1x18 ", "Эв 0x"]))
def test_any_text_is_read_or_refused(text, start):
    try:
        parts = standards.specify(start + text, Options())
    except SplinecheckError as error:
        assert error.text("ru")  # noqa: PT017
    else:
        assert all(standards.canonical(part.designation) == (part.designation,) for part in parts)


def test_a_special_size_comes_from_the_geometry():
    # x = 0, so s = π/2. The roller's centre lies where inv φ = s/d + inv 30° + dp/db − π/z.
    size = sizes("Эв 21x1x20 S3Х", teeth=20, roller=D(2))["MB"]
    base = 20 * math.cos(math.pi / 6)
    angle = math.acos(base / (float(size.nominal) - 2))
    expected = math.pi / 40 + math.tan(math.pi / 6) - math.pi / 6 + 2 / base - math.pi / 20
    assert math.tan(angle) - angle == pytest.approx(expected, abs=3e-6)


@pytest.mark.parametrize(
    ("entries", "status"),
    [
        ("go=enters MB=22.641 MB=22.7 MB=22.7", 0),
        ("go=enters MB=22.6409 MB=22.7 MB=22.7", 1),
        ("go=enters MB=22.75 MB=22.7 MB=22.7", 0),  # the upper element limit is a guide
        ("go=stops MB=22.7 MB=22.7 MB=22.7", 1),
        ("go=enters nogo=stops nogo=stops nogo=stops", 0),
        ("go=enters nogo=stops nogo=enters", 1),
        ("go=enters MB=22.7 MB=22.7", 3),
        ("go_element=enters MB=22.7 MB=22.7 MB=22.7", 3),
        ("go=enters MB=0.002 MB=22.7 MB=22.7", 3),
        ("MB=22.721 MB=22.7 MB=22.7 --method b", 0),
        ("MB=22.722 MB=22.7 MB=22.7 --method b", 1),
        ("go=enters МВ=22,7 Мв=22,7 mb=22,7 de=18.001", 1),
        ("ПР=проходит MB=22.7 MB=22.7 MB=22.7", 2),
        ("go=enters MA=22.7", 2),
    ],
)
def test_the_rule_of_the_appendix(cli, entries, status):
    assert cli(f"check Эв 20x1x18 S4Ш {entries}").status == status


def test_both_centrings_have_the_diameters_of_table_1():
    def nominals(designation, *names, **options):
        return [sizes(designation, **options)[name].nominal for name in names]

    assert nominals("Эв 50x2.5x18 S3a", "dA", "DA", "De") == [45, 51, 50]
    assert nominals("Эв 50x2.5x18 А S3a", "dA", "DA", "De") == [45, 50, D("49.5")]
    assert nominals("Эв 50x2.5x18 П S3aХ", "DB", "dB", "de") == [50, 44, 45]
    assert nominals("Эв 50x2.5x18 S3aХ", "dB", root="round") == [D("43.075")]


def test_an_ost_diameter_is_judged_only_by_a_plan(cli, tmp_path):
    entries = "go=enters s=5.33 s=5.33 s=5.33 DB=49.9 --json"
    unplanned = cli(f"check Эв 50x2.5x18 П S3aХ {entries}").json
    assert unplanned["verdict"] == "incomplete"
    assert "DB" not in unplanned["checked"]
    assert "gost6033.ost_limits" in unplanned["note_codes"]
    plan = 'designation = "Эв 50x2.5x18 П S3aХ"\n[characteristics.DB]\nmin = 49.992\nmax = 50.008\n'
    (tmp_path / "plan.toml").write_text(plan, encoding="utf-8")
    assert cli(f"check --plan plan.toml {entries}").json["verdict"] == "reject"


def test_a_part_is_stored_found_and_certified(cli, tmp_path):
    stored = cli("inspect Эв 20x1x18 S4 --serial 7 go=enters MA=15.8 MA=15.8 MA=15.835 --json").json
    assert cli("records", "--designation", "20x1x18 S4", "--json").json["id"] == stored["id"]
    assert cli(f"certificate {stored['id']} -o hub.pdf").status == 0
    text = pdf_text(tmp_path / "hub.pdf")
    assert "Эв 20×1×18 S4 GOST 6033-51" in text
    assert "7.4" not in text


def test_outlines_of_both_editions():
    hub, shaft = outlines("Эв 20x1x18 S4/S4Ш", Options())
    assert (hub.tip_diameter, hub.root_diameter, hub.involute.internal) == (18, D("20.4"), True)
    assert (shaft.tip_diameter, shaft.root_diameter) == (20, D("17.6"))
    (later,) = outlines("120x3x8f", Options())
    assert (later.tip_diameter, later.involute.teeth, round(later.involute.width, 3)) == (D("119.4"), 38, 6.271)
    assert outlines("25H7", Options()) == ()
