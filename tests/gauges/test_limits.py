"""Expected values are the worked examples of GOST 6528-53 and of the manual, or sums done here from their tables."""

from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.drawing import parse_limits
from splinecheck.gauges.item import Item
from splinecheck.gauges.specification import gauge_specification
from splinecheck.standards import gost6033_51
from splinecheck.standards.involute_sizes import read_series
from tests.support import reference


@pytest.fixture
def limits(cli):
    def run(kind, designation, *flags):
        sizes = cli("gauge", "limits", kind, designation, "--json", *flags).json["characteristics"]
        return {name: " ".join(_text(size.get(key)) for key in ("min", "max", "worn")) for name, size in sizes.items()}

    return run


def _text(value):
    return "-" if value is None else f"{D(value).normalize():f}"


def test_the_plug_of_clause_7(cli, limits):
    assert limits("plug", "Эв 20x1x18 S3") == {
        "MB": "22.802 22.808 22.795",
        "profile": "- 0.004 -",
        "pitch": "- 0.005 -",
        "lead": "- 0.004 -",
        "tip": "- - -",
        "de": "- 18 -",
    }
    card = cli("gauge limits plug Эв 20x1x18 S3/S3Х --json").json
    size = card["characteristics"]["MB"]
    assert (size["nominal"], size["roller"], size["coefficient"]) == (D("22.8015"), D("2.311"), D("1.334"))
    assert (card["part"], card["kind"], card["teeth"]) == ("hub", "plug", 18)
    assert "OST field С=В" in card["notes"][0]


def test_the_tips_of_clauses_9_and_16(cli):
    assert "chamfers 0.25 mm high" in " ".join(cli("gauge limits plug 50x2.5x18 А S3a --json").json["notes"])
    # A shaft in the field Г is larger than D, by a deviation that only the OST table gives.
    master = cli("gauge limits master 50x2.5x18 Г S3aХ --json").json
    assert master["characteristics"]["tip"]["nominal"] is None
    assert "largest limit of DB" in " ".join(master["notes"])


def test_the_master_of_clause_14_and_its_ring(limits):
    master = limits("master", "Эв 80x2,5x30 S3aС")
    assert (master["MK"], master["taper"], master["pitch"]) == ("86.581 86.59 86.577", "0.35 0.4 -", "- 0.008 -")
    assert limits("ring", "Эв 80x2,5x30 S3aС")["l"] == "15 30 0"
    assert limits("ring", "Эв 70x5x12 S4Ш")["l"] == "20 37 0"


@pytest.mark.parametrize(
    ("kind", "designation", "expected"),
    [
        ("plug", "20x1x18 S4", "22.802 22.811 22.793"),  # 22.8015 + (0, +7, −6) × 1.334
        ("plug", "150x5x28 S3a", "161.335 161.348 161.323"),  # 161.3345 + (0, +9, −8) × 1.453
        ("go_element", "20x1x18 S4Ш", "22.705 22.721 22.729"),  # 22.8015 + (−72, −60, −54) × 1.334
        ("nogo", "20x1x18 S4Ш", "22.633 22.649 -"),  # (−126, −114)
        ("go_element", "20x1x18 S4", "15.725 15.747 15.714"),  # 15.6513 + (40, 52, 34) × 1.839
        ("nogo", "20x1x18 S4", "15.824 15.846 -"),  # (94, 106)
        ("go_element", "70x5x12 S3Х", "81.926 81.936 81.941"),  # the row printed as module 4: (−38, −30, −26) × 1.27
        ("go_element", "28x2x12 S4Ш", "33.648 33.666 33.674"),  # −14 as printed: 33.7526 + (−84, −70, −63) × 1.243
        ("roller", "2,311", "2.31 2.312 -"),
    ],
)
def test_sizes_from_the_tables(limits, kind, designation, expected):
    assert next(iter(limits(kind, designation).values())) == expected


def test_every_size_in_range_has_every_gauge_and_no_other_has_any():
    kinds = {"plug": "S3", "go_element": "S4", "nogo": "S3aН", "master": "S4Ш", "ring": "S3С"}
    for (diameter, module), printed in read_series(gost6033_51.__file__).items():
        row = printed.row
        for kind, field in kinds.items():
            item = Item("", kind, f"Эв {diameter}x{module}x{row['z']} {field}")
            if diameter <= 150 and module <= 5:
                size = gauge_specification(item).characteristics[0]
                assert size.min < size.max
                assert kind == "nogo" or (size.worn < size.min if size.kind == "external" else size.worn > size.max)
            else:
                with pytest.raises(SplinecheckError, match="up to D = 150 mm"):
                    gauge_specification(item)


def test_the_manuals_100_js8(cli, limits):
    assert limits("snap", "100js8") == {"go": "100.014 100.024 100.033", "nogo": "99.968 99.978 -"}
    assert limits("check", "100js8") == {
        "check_go": "100.017 100.021 -",
        "check_nogo": "99.971 99.975 -",
        "check_wear": "100.031 100.035 -",
    }
    shown = cli("gauge limits snap 100js8").out + cli("gauge limits check 100js8").out
    for working in ("100.014 +0.010", "99.968 +0.010", "100.021 -0.004", "100.035 -0.004", "99.975 -0.004"):
        assert working in shown


def test_plain_plugs(limits):
    # 25H7 is 25 to 25.021; Z = 3, Y = 3, H = 4. 200H7 is 200 to 200.046; Z = 7, Y = 6, H = 10, α = 3.
    assert limits("plug", "25H7/g6") == {"go": "25.001 25.005 24.997", "nogo": "25.019 25.023 -"}
    assert limits("plug", "200H7") == {"go": "200.002 200.012 199.997", "nogo": "200.038 200.048 -"}
    assert limits("nogo", "25H7") == {"nogo": "25.019 25.023 -"}
    given = limits("plug", "25H11", "--tolerances", "Z=19,Y=0,H=9")
    assert given == {"go": "25.0145 25.0235 25", "nogo": "25.1255 25.1345 -"}


def test_grades_6_and_7_follow_the_reference():
    for row in reference("gost-24853-81-grades-6-7.tsv"):
        size, z, y, h, alpha = D(row["upto_mm"]), *(D(row[key]) / 1000 for key in ("Z1", "Y1", "H1", "alpha"))
        go = gauge_specification(Item("", "snap", f"{size}h{row['grade']}")).characteristic("go")
        assert (go.min, go.max, go.worn) == (size - z - h / 2, size - z + h / 2, size + y - alpha)


def test_a_drawing_gives_what_no_standard_does(cli, limits):
    drawn = ["--limit", "Ma=126,095..126,103/126,085", "--limit", "profile=..5um"]
    assert limits("plug", "120x3x9H", *drawn) == {"Ma": "126.095 126.103 126.085", "profile": "- 0.005 -"}
    assert "from the gauge's drawing" in cli("gauge", "limits", "plug", "120x3x9H", *drawn).out
    both = limits("plug", "Эв 20x1x18 S3", "--limit", "tip=19.986..20")
    assert (both["tip"], both["MB"]) == ("19.986 20 -", "22.802 22.808 22.795")


@pytest.mark.parametrize(
    ("command", "says"),
    [
        ("plug 120x3x9H", "take its limits from its drawing"),
        ("plug Эв 160x5x30 S3", "none for 160×5"),
        ("plug Эв 110x7x14 S3", "none for 110×7"),
        ("plug Эв 20x1x18 S3Х", "is a shaft, for which there is no plug"),
        ("ring Эв 20x1x18 S3", "is a hub"),
        ("plug", "needs the designation"),
        ("sieve 25H7", "not a kind of gauge"),
        ("snap 25h11", "--tolerances Z=…,Y=…,H=…"),
        ("snap 200h8", "--tolerances alpha=…"),
        ("plug 25H11 --tolerances Z=1900,Y=0,H=9", "give them in µm"),
        ("plug 25H11 --tolerances Q=1", "not a list of"),
        ("other X --limit d=5..4", "not a size with its limits"),
        ("other X --limit d=4..5/4.5", "outside the limits of a new gauge"),
        ("plug Эв 20x1x18 S3 --limit MB=22.8..22.81/22.82", "on the side that wears"),
    ],
)
def test_what_cannot_be_is_explained(cli, command, says):
    run = cli(f"gauge limits {command}")
    assert run.status == 2
    assert says in run.err


@pytest.mark.parametrize(
    ("entries", "status"),
    [
        ("MB=22.802 MB=22.808 MB=22.805 profile=4um pitch=5um lead=4um de=18", 0),
        ("MB=22.802 MB=22.8081 MB=22.805 profile=4um pitch=5um lead=4um de=18", 1),
        ("MB=22.802 MB=22.808 MB=22.805 profile=4.1um pitch=5um lead=4um de=18", 1),
        ("MB=22.802 MB=22.808 MB=22.805 profile=4um pitch=5um de=18", 3),
        ("MB=22.795 MB=22.8 MB=22.8", 1),
        ("MB=22.795 MB=22.8 MB=22.8 --condition in_service", 0),
        ("MB=22.7949 MB=22.8 MB=22.8 --condition in_service", 1),
        ("MB=22.809 MB=22.8 MB=22.8 --condition in_service", 1),
        ("MB=22.8 MB=22.8 MB=22.8 pitch=6um --condition in_service", 1),
        ("MB=22.8 MB=22.8 --condition in_service", 3),
        ("MB=0.001 MB=22.8 MB=22.8 --condition in_service", 3),
    ],
)
def test_new_and_in_service(cli, entries, status):
    assert cli(f"gauge check plug Эв 20x1x18 S3 {entries}").status == status


def test_a_snap_gauge_wears_outwards(cli):
    def code(go):
        entries = f"ПР={go} go=100.02 go=100.02 НЕ=99.97 nogo=99.97 nogo=99.97"
        return cli(f"gauge check snap 100js8 {entries} --condition in-service --json").json["reasons"][0]["code"]

    assert [code("100.033"), code("100.0331")] == ["rule.met_calibration", "rule.worn"]


@given(st.text("d=.,/;…-0159 um", max_size=16))
def test_a_limit_is_refused_or_reads_back_the_same(text):
    try:
        limits = parse_limits(f"d={text}")
    except SplinecheckError:
        return
    assert parse_limits(";".join(map(str, limits))) == limits
