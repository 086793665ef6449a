"""Calibrating an instrument by points, and what counts as a reference."""

import math
from decimal import Decimal as D
from pathlib import Path

import pytest

from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows.lab.register import local_now
from tests.support import pdf_text

DATED = "--calibrated 2020-01-01 --certificate 1"
GOOD = "5.12=5.121 10.24=10.242 25=24.998"


@pytest.fixture
def lab(cli):
    for command in (
        f"GB standard --error 0.6um --uncertainty 0.2um --deviations 25=+0.5um {DATED}",
        "MIC instrument --model MK-25 --error 4um --resolution 1um --repeatability 0.4um",
        f"LM instrument --error 0.5um --resolution 0.1um {DATED}",
        f"COARSE instrument --error 0.01 --resolution 0.01 {DATED}",
        "K plug Эв 20x1x18 S3 --calibrated 2020-01-01",
    ):
        assert cli(f"gauge add {command}").status == 0
    return cli


def points(cli, entries):
    return cli(f"gauge calibrate MIC --reference GB --temperature 22 {entries} --json")


def plug(cli, entries, reference="LM"):
    return cli(f"gauge calibrate K --reference {reference} --temperature 20 {entries} --json")


def test_a_micrometers_budget_agrees_with_the_gum_worked_by_hand(lab):
    budgets = points(lab, f"{GOOD} --force-effect 0.3um").json["uncertainty"]
    for name, length, block in (("25", 24.998, 0.1), ("10.24", 10.242, math.hypot(0.1, 0.6 / 3**0.5))):
        micrometres = [
            block,
            0.5 / 3**0.5,  # half a division
            0.4,
            0.3 / 3**0.5,
            length * 11.5e-3 * 0.5 / 3**0.5,  # block and micrometer up to 0.5 K apart
            length * 1e-3 * math.hypot(2, 2) / 3**0.5,  # each coefficient up to 10⁻⁶/K off, 2 K from 20 °C
        ]
        assert float(budgets[name]["combined"]) * 1000 == pytest.approx(math.hypot(*micrometres), rel=1e-3)
        assert budgets[name]["expanded"] * 10000 == math.ceil(20 * math.hypot(*micrometres))


@pytest.mark.parametrize(
    ("entries", "verdict"),
    [
        (GOOD, "accept"),
        ("5,120=5.124 10.24=10.236 25=25.0045", "accept"),  # the block of 25 is 25.0005
        ("5.12=5.121 10.24=10.242 25=24.996", "reject"),
        ("5.12=5.121 10.24=10.742 25=25", "incomplete"),  # a turn of the thimble
        ("25=25", "incomplete"),
        ("error=5.121 error=10.242 error=25", "incomplete"),
        ("error=1um error=-3um error=3um", "accept"),
    ],
)
def test_each_point_is_held_to_the_permissible_error(lab, entries, verdict):
    assert points(lab, entries).json["verdict"] == verdict


def test_a_scale_that_is_read_between_its_marks(lab):
    lab("gauge edit MIC --resolution 0.01")
    assert [points(lab, f"{GOOD} {flag}").json["verdict"] for flag in ("", "--read-to 1um")] == [
        "inconclusive",
        "accept",
    ]


def test_a_saved_procedure_demands_its_points_and_is_cited(lab):
    assert lab("gauge procedure mk-25 5.12 10.24 15.36 25±0.002 --procedure P-07").status == 0
    assert points(lab, GOOD).json["verdict"] == "reject"  # 2.5 µm off at 25
    assert points(lab, "5.12=5.12 10.24=10.24 25=25").json["verdict"] == "incomplete"
    assert points(lab, "5.12=5.12 10.24=10.24 15.36=15.36 25=25").json["verdict"] == "accept"
    assert lab("gauge certificate MIC -o c.pdf").status == lab("gauge certificate MIC -o c.xml").status == 0
    assert "P-07" in pdf_text("c.pdf")


def test_a_connected_instrument_is_a_reference_only_for_what_it_measured(lab, home):
    with SimulatedGauge("mitutoyo") as gauge:
        link = f'[instruments.COARSE]\nport = "{gauge.url}"\nprotocol = "mitutoyo"\nunit = "mm"\n'
        (home / "station.toml").write_text(link)
        gauge.load(*[D("22.80")] * 3)
        assert plug(lab, "MB=22.8 MB=22.8 MB=22.8").json["references"] == ["LM"]
        assert plug(lab, "MB=22.8").json["verdict"] == "incomplete"  # and the other instrument is not asked
        assert lab("gauge calibrate K --temperature 20 MB=22.8 MB=22.8 MB=22.8").status == 2
        assert lab("gauge calibrate K --temperature 20 --json").json["references"] == ["COARSE"]


@pytest.mark.parametrize(
    ("size", "verdict"), [("22.80", "inconclusive"), ("22.79", "inconclusive"), ("22.77", "reject")]
)
def test_equipment_with_a_u_of_14_decides_only_beyond_that(lab, size, verdict):
    assert plug(lab, f"MB={size} " * 3, "COARSE").json["verdict"] == verdict


def test_one_worn_spot_is_not_excused_by_its_own_scatter(lab):
    assert plug(lab, "MB=22.806 MB=22.806 MB=22.794").json["verdict"] == "reject"


def test_what_the_certificate_lacks_and_a_warm_room_are_told(lab):
    said = lab("gauge calibrate K --reference LM --temperature 26 MB=22.8 MB=22.8 MB=22.8 --json").err
    assert all(words in said for words in ("will lack: the laboratory's name", "far from 20", "not checked: "))


@pytest.mark.parametrize(
    ("table", "verdict"),
    [
        ("Номер калибра;МВ 1;МВ 2;МВ 3\nK-10;22,8;22,8;22,8", None),
        ("Инв. №;МВ 1;МВ 2;МВ 3\nK;22,8;22,8;22,8\nK-10;22,7;22,7;22,7", "accept"),
        ("Зав. №;Дата;МВ 1;МВ 2;МВ 3\nK;01.02.2021;22,8;22,8;22,8", None),
        ("Зав. №;Обозначение;МВ 1;МВ 2;МВ 3\nK;Эв 20x1x18 S3a;22,8;22,8;22,8", None),
        ("Протокол калибровки калибра № K-10\nМВ 1;МВ 2;МВ 3\n22,8;22,8;22,8", None),
        ("Протокол № 5 от 10.01.2021\nМВ 1;МВ 2;МВ 3\n22,8;22,8;22,8", None),
        ("Параметр;Замер 1;Замер 2;Замер 3;Заключение\nМВ;22,8;22,8;22,8;брак", "incomplete"),
        ("Параметр;Значение\nМВ;22,8\nМВ;22,8\nМВ;22,8\nу торца;22,79", None),
        (
            f"Зав. №;Дата;МВ 1;МВ 2;МВ 3\nK;01.02.2021;22,8;22,8;22,8\nK;{local_now():%d.%m.%Y};22,79;22,79;22,79",
            "reject",
        ),
    ],
)
def test_a_file_gives_only_this_gauges_latest_rows(lab, table, verdict):
    Path("a.csv").write_text(table + "\n", encoding="utf-8")
    run = plug(lab, "--file a.csv")
    assert [found["verdict"] for found in run.lines] == ([verdict] if verdict else []), run.err
