from datetime import date, timedelta

import pytest

import splinecheck

GOOD = {"go": "enters", "Ma": [125.99, "125,985", 125.992]}


def test_a_part_is_stored_found_and_certified():
    stored = splinecheck.inspect("120x3x8f", GOOD, serial="007", lot="A", db="l.db")
    splinecheck.inspect("120x3x8f", {"go": "stops"}, serial="008", db="l.db")
    yesterday = date.fromordinal(next(splinecheck.records(db="l.db"))["time"].toordinal()) - timedelta(days=1)
    (found,) = splinecheck.records(designation="120x3x9H/8f", verdict="accept", since=yesterday, db="l.db")
    assert (found["id"], found["serial"]) == (stored["id"], "007")
    (written,) = splinecheck.certificate(found["id"], "c.pdf", db="l.db")
    assert written["path"].read_bytes().startswith(b"%PDF")


def test_the_api_returns_what_the_command_prints(cli):
    printed = cli("check 120x3x8f go=enters Ma=125.99 Ma=125.985 Ma=125.992 --json").json
    returned = splinecheck.check("120x3x8f", GOOD)
    assert returned.keys() == printed.keys()
    assert (returned["readings"], returned["reasons"]) == (printed["readings"], printed["reasons"])


def test_an_error_has_a_code_and_speaks_both_languages():
    with pytest.raises(splinecheck.SplinecheckError) as refusal:
        splinecheck.check("120x3x8f", {"M1": 109.2})
    assert refusal.value.code == "input.mating_name"
    assert "shaft" in str(refusal.value)
    assert "вал" in refusal.value.text("ru")


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="metod"):
        splinecheck.check("120x3x8f", GOOD, metod="b")


@pytest.mark.parametrize(
    ("broken", "call"),
    [
        ("splinecheck.workflows.checking.judge", lambda: splinecheck.check("120x3x8f", GOOD)),
        ("splinecheck.workflows.records.as_registered", lambda: list(splinecheck.records())),
        ("splinecheck.calc.calculate", lambda: splinecheck.calc.fit("25H7/g6")),
    ],
)
def test_a_fault_of_our_own_is_logged_and_raised(monkeypatch, home, broken, call):
    monkeypatch.setattr(broken, lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        call()
    assert "ZeroDivisionError" in (home / "logs" / "splinecheck.log").read_text(encoding="utf-8")
