"""GOST 1139 and GOST 23360, against the reference tables and the manual's examples 3 and 4 of work 2."""

from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck import standards
from splinecheck.errors import SplinecheckError
from splinecheck.standards.options import Options
from tests.support import reference


def limits(designation):
    """Of each part, as text: name → "min max"."""
    return [
        {size.name: f"{size.min} {size.max}" for size in part.characteristics}
        for part in standards.specify(designation, Options())
    ]


def test_the_manuals_straight_sided_spline():
    hub, shaft = limits("d-6x28H7/e8x34H12/a11x7F8/f7")
    assert hub == {"d": "28.000 28.021", "D": "34.000 34.250", "b": "7.013 7.035", "symmetry": "None 0.015"}
    assert shaft == {"d": "27.927 27.960", "D": "33.530 33.690", "b": "6.972 6.987", "symmetry": "None 0.015"}


def test_every_size_of_the_three_series():
    rows = reference("gost-1139-80-symmetry.tsv")
    symmetry = {b: D(row["tolerance"]) for row in rows for b in row["b_values"].split(";")}
    sizes = reference("gost-1139-80-sizes.tsv")
    assert len(sizes) == 53
    for row in sizes:
        (shaft,) = standards.specify("b-{z}x{d}x{D}x{b}f8".format(**row), Options())
        assert (shaft.teeth, shaft.characteristic("symmetry").max) == (int(row["z"]), symmetry[row["b"]])
        assert (shaft.characteristic("d").min, shaft.characteristic("d").max) == (D(row["d1_min"]), D(row["d"]))


@pytest.mark.parametrize(
    ("typed", "hub", "shaft"),
    [
        ("d – 8 х 36 Н7/е8 х 40 Н12/а11 х 7 D9/f8 ГОСТ 1139-80", "d-8×36H7×40H12×7D9", "d-8×36e8×40a11×7f8"),
        ("d-8x36H7/e8x40x7D9/f8", "d-8×36H7×40H12×7D9", "d-8×36e8×40a11×7f8"),
        ("D-8X42X48H8/h7X8F10/h9", "D-8×42×48H8×8F10", "D-8×42×48h7×8h9"),
        ("D-8x42H11x48H8/h7x8F10/h9", "D-8×42×48H8×8F10", "D-8×42×48h7×8h9"),
        ("B-6*13*16H12/a11*3,5F8/jS7", "b-6×13×16H12×3.5F8", "b-6×13×16a11×3.5js7"),
    ],
)
def test_the_three_centrings(typed, hub, shaft):
    spellings = standards.canonical(typed)
    assert spellings == (f"{hub} GOST 1139-80", f"{shaft} GOST 1139-80")
    assert [limits(each)[0] for each in spellings] == limits(typed)


def test_a_hubs_free_inner_diameter_is_h11():
    assert limits("D-8x42x48H8x8F10")[0]["d"] == "42.000 42.160"


def test_the_manuals_keyed_joint():
    shaft, hub, key = limits("keyway 36 l70 free")
    assert shaft == {"b": "10.000 10.036", "t1": "5.000 5.200", "dt1": "30.800 31.000", "l": "70.000 71.200"}
    assert hub == {"b": "10.040 10.098", "t2": "3.300 3.500", "dt2": "39.300 39.500"}
    assert key == {"b": "9.964 10.000", "h": "7.910 8.000", "l": "69.260 70.000"}


@pytest.mark.parametrize(
    ("diameter", "section", "t1", "t2"),  # tables В.2 and В.3
    [
        ("6", "2×2", "1.200 1.300", "1.000 1.100"),
        ("22", "6×6", "3.500 3.600", "2.800 2.900"),
        ("22.1", "8×7", "4.000 4.200", "3.300 3.500"),
        ("130", "32×18", "11.000 11.200", "7.400 7.600"),
        ("131", "36×20", "12.000 12.300", "8.400 8.700"),
        ("500", "100×50", "31.000 31.300", "19.500 19.800"),
    ],
)
def test_the_section_follows_the_shaft(diameter, section, t1, t2):
    shaft, hub, _ = limits(f"keyway {diameter} tight")
    assert standards.canonical(f"key {diameter}") == (f"{section} GOST 23360-78",)
    assert (shaft["t1"], hub["t2"]) == (t1, t2)


def test_the_fields_of_each_kind_of_joint():
    assert [part["b"] for part in limits("keyway 36 normal")] == ["9.964 10.000", "9.982 10.018", "9.964 10.000"]
    assert [part["b"] for part in limits("keyway 36 tight")][:2] == ["9.949 9.985"] * 2
    assert limits("key 6x6")[0]["h"] == "5.970 6.000"  # h9 up to 6 mm


@pytest.mark.parametrize(
    ("typed", "spelling"),
    [
        ("Паз вала Ø 36 l=70, нормальное соединение", "10×8×70 Ø36 N9 shaft"),
        ("10×8×70 Ø36 N9 вал ГОСТ 23360-78", "10×8×70 Ø36 N9 shaft"),
        ("keyway d36 N9", "10×8 Ø36 N9 shaft"),
        ("keyway 36 D10", "10×8 Ø36 D10 hub"),
        ("паз во втулке 36,5 плотное", "10×8 Ø36.5 P9 hub"),
        ("keyway 10 x 8 Js9", "10×8 JS9 hub"),
        ("Шпонка 2-10х8х70 ГОСТ 23360-78", "10×8×70"),
    ],
)
def test_spellings_of_keys(typed, spelling):
    assert (
        standards.canonical(typed) == standards.canonical(f"{spelling} GOST 23360-78") == (f"{spelling} GOST 23360-78",)
    )


@pytest.mark.parametrize(
    ("designation", "entries", "verdict", "disposition"),
    [
        ("d-6x28e8x34a11x7f7", "go=enters b=6.98 d=27.95 D=33.6 symmetry=0.015", "accept", None),
        ("d-6x28e8x34a11x7f7", "go=enters nogo=stops d=27.95", "accept", None),
        ("d-6x28e8x34a11x7f7", "go=enters nogo=stops", "incomplete", None),
        ("d-6x28e8x34a11x7f7", "b=6.98 d=27.95", "incomplete", None),
        ("d-6x28e8x34a11x7f7", "d=27.95", "incomplete", None),
        ("d-6x28e8x34a11x7f7", "b=6.98 d=27.926", "reject", "scrap"),
        ("d-6x28e8x34a11x7f7", "b=6.98 symmetry=0.0151", "reject", None),
        ("d-6x28H7x34H12x7F8", "b=7.012", "reject", "rework"),
        ("keyway 36 normal", "b=9.98 t1=5.2", "accept", None),
        ("keyway 36 normal shaft", "b=9.98 t1=5.201", "reject", "scrap"),
        ("keyway 36 normal shaft", "b=9.98 d-t1=31.01", "reject", "rework"),
        ("keyway 36 normal hub", "b=10 d+t2=39.51", "reject", "scrap"),
        ("key 10x8x70", "b=9.97 h=7.95 l=69.5", "accept", None),
    ],
)
def test_verdicts(cli, designation, entries, verdict, disposition):
    result = cli(f"check {designation} {entries} --json").json
    assert (result["verdict"], result["disposition"]) == (verdict, disposition)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("d-6x28e8x35a11x7f7", "nearest size is 6×28×34×7"),
        ("D-6x28e8x34x7f7", "field after the size D"),
        ("d-6x28e8x34a11x7", "field after the size b"),
        ("d-6x28H7x34a11x7f7", "different parts"),
        ("d-6x28e8", "form of GOST 1139"),
        ("keyway 5 normal", "from 6 to 500"),
        ("keyway 501 normal", "from 6 to 500"),
        ("keyway 36", "free, normal or tight"),
        ("keyway normal", "diameter or the key's section"),
        ("keyway 36 70 normal", "“70”"),
        ("keyway 36 H7 shaft", "H9, N9, P9"),
        ("key 10x7x70", "10×8"),
        ("keyway 10x8 Ø9 N9", "reach the axis"),
    ],
)
def test_mistakes(cli, typed, cause):
    run = cli("limits", typed)
    assert run.status == 2
    assert cause in run.err


def test_a_key_off_the_table_is_noted(cli):
    notes = " ".join(cli("limits keyway 10x8x120 Ø40 N9 --json").json["notes"])
    assert "section is 12×8" in notes
    assert "22 to 110" in notes


PIECES = "d- D- b- 6 8 28 34 36 7 0 60 48 0.4 x x x / H7 e8 f7 F8 N9 P9 D10 Ø r l key keyway hub shaft normal"


@given(st.lists(st.sampled_from([*PIECES.split(), " ", " ", " ГОСТ 23360", " ОСТ 1 03743"]), max_size=12).map("".join))
def test_any_text_gives_parts_that_read_back_or_a_clear_error(typed):
    try:
        parts = standards.specify(typed, Options())
    except SplinecheckError as error:
        sentence = error.text("ru")
    else:
        sentence = "."
        assert [standards.canonical(part.designation) for part in parts] == [(part.designation,) for part in parts]
    assert sentence.endswith(".")


def test_limits_needs_no_quotes(cli):
    lines = cli("limits Ø30 g6 100x48x60 r0.4 ОСТ 1 03743-74 keyway 36 normal hub 50x2x9g ГОСТ 6033-80 --json").lines
    assert [line["part"] for line in lines] == ["shaft", "face_spline", "hub_keyway", "shaft"]
