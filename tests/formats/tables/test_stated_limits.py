"""Hardness and rounded js fields in a sheet's requirement."""

from pathlib import Path

import pytest

from tests.sheets import verdicts


def checked(cli, headings, requirement, readings):
    Path("a.csv").write_text(f"Параметр;{headings};Дет. 1;Дет. 2\nКонтроль шейки;{requirement};{readings}\n", "utf-8")
    return cli("check --file a.csv --json")


@pytest.mark.parametrize(
    ("requirement", "readings"),
    [
        ("HRC 40...45", "40;45,5"),
        ("HRC40-45", "45;39"),
        ("40…45 HRC", "42 HRC;46 HRC"),
        ("41,5...46,5 HRCэ", "42;41"),
        ("Твёрдость 229-269 НВ", "240;270"),
        ("не менее 58 HRC", "64;57"),
        ("HB ≤ 229", "180;230"),
        ("HRC 42±2", "44;39,5"),
        ("HV10 300-700", "650;290"),
        ("600...700 HV10", "650;590"),
        ("Ø25js6(±0,006)", "25,006;25,007"),
    ],
)
def test_a_requirement_is_read(cli, requirement, readings):
    run = checked(cli, "Норма", requirement, readings)
    assert verdicts(run) == ["1:accept", "2:reject"], run.err


@pytest.mark.parametrize(
    ("requirement", "readings"), [("HRC 58...62 h 0,8...1,2", "60;61"), ("HRC 40...45", "42 HB;43 HB")]
)
def test_a_hardness_in_doubt_gets_no_verdict(cli, requirement, readings):
    run = checked(cli, "Норма", requirement, readings)
    assert run.status == 2 or verdicts(run) == ["1:incomplete", "2:incomplete"], run.out


def test_a_tolerance_beside_a_js_field_may_be_rounded_and_no_more(cli):
    assert verdicts(checked(cli, "Норма;Допуск", "Ø25js6;±0,006", "25,006;25,007")) == ["1:accept", "2:reject"]
    assert checked(cli, "Норма;Допуск", "Ø25js6;±0,007", "25,006;25,007").status == 2
