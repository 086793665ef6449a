from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal as D

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Circumstances
from splinecheck.workflows.lab.gauge_control import GaugeControl, GaugeRefused, Permission
from splinecheck.workflows.lab.register import DueRequest, Registrar, due
from splinecheck.workflows.routine import open_routine
from splinecheck.workflows.workspace import Workspace
from tests.ledgers import findings

WHO = Circumstances("Inspector A", "Bench 1")
NOW = datetime.fromisoformat("2026-03-02T12:00+03:00")


@pytest.fixture
def registrar():
    with Ledger("ledger.db") as ledger:
        yield Registrar(ledger, WHO, lambda: NOW)


def add(registrar, kind, designation, number="K-1", **fields):
    return registrar.add(number, {"kind": kind, "designation": designation, "calibrated": "2026-01-01"} | fields)


def causes(registrar, designation, time=NOW, strict=False, parts=1, used=None, **gauges):
    part = open_routine(designation).part()
    try:
        GaugeControl(registrar.ledger, strict).admit(part, replace(WHO, gauges=gauges), used or gauges, time, parts)
    except GaugeRefused as refusal:
        assert refusal.text("ru") != refusal.text("en")  # noqa: PT017
        return [cause.code.removeprefix("register.") for cause in refusal.causes]
    return []


@pytest.mark.parametrize(
    ("kind", "made_for", "name", "part", "expected"),
    [
        ("plug", "Эв 20x1x18 S3", "go", "Эв 20x1x18 S4", []),
        ("plug", "Эв 20x1x18 S4", "go", "Эв 20x1x18 S3a", []),
        ("plug", "Эв 20x1x18 S3a", "go", "Эв 20x1x18 S3", ["too_coarse"]),
        ("plug", "Эв 22x1x20 S3", "go", "Эв 20x1x18 S3", ["wrong_size"]),
        ("plug", "Эв 20x1x18 S3", "go", "Эв 20x1x18 А S3", ["wrong_size"]),
        ("plug", "Эв 20x1x18 S3", "go", "Эв 20x1x18 S3Х", ["wrong_size"]),
        ("plug", "Эв 20x1x18 S3", "go", "20x1x9H", ["wrong_size"]),
        ("plug", "Эв 20x1x18 S3", "nogo", "Эв 20x1x18 S3", ["wrong_kind"]),
        ("ring", "Эв 20x1x18 S3Х", "go", "Эв 20x1x18 S3aХ", []),
        ("ring", "Эв 20x1x18 S3С", "go", "Эв 20x1x18 S3Х", ["wrong_size"]),
        ("master", "Эв 20x1x18 S3Х", "go", "Эв 20x1x18 S3Х", ["wrong_kind"]),
        ("nogo", "Эв 20x1x18 S3", "nogo", "Эв 20x1x18 S4", ["wrong_size"]),
        ("plug", "120x3x7H", "go", "120x3x9H", []),
        ("nogo", "120x3x7H", "nogo", "120x3x9H", ["wrong_size"]),
        ("ring", "120x3x9g", "go", "120x3x8f", ["wrong_size"]),
        ("plug", "25H7", "nogo", "25H7", []),
        ("plug", "25H8", "go", "25H7", ["wrong_size"]),
        ("roller", "6", "Ma", "120x3x8f", []),
        ("roller", "5.25", "Ma", "120x3x8f", ["wrong_roller"]),
        ("roller", "6", "W", "120x3x8f", ["wrong_kind"]),
        ("instrument", "", "W", "120x3x8f", []),
        ("other", "template 7", "go", "25H7", []),
        ("other", "25H8", "go", "25H7", ["wrong_size"]),
    ],
)
def test_kind_size_and_class(registrar, kind, made_for, name, part, expected):
    add(registrar, kind, made_for)
    assert causes(registrar, part, **{name: "K-1"}) == expected


def test_grades_by_clause_7_4(registrar):
    add(registrar, "plug", "120x3x9H", grade="4")
    add(registrar, "plug", "120x3x9H", "K-2", grade="3")
    assert causes(registrar, "120x3x9H", go="K-1") == causes(registrar, "120x3x7H", go="K-2") == []
    assert causes(registrar, "120x3x7H", go="K-1") == causes(registrar, "120x3x5H", go="K-2") == ["too_coarse"]


def test_the_state_at_the_time_of_use_decides(registrar):
    add(registrar, "ring", "120x3x8f", interval_days="90")  # 1 January + 90 days is 1 April
    registrar.set_withdrawn("K-1", True, "dropped")
    replace(registrar, clock=lambda: NOW + timedelta(days=2)).set_withdrawn("K-1", False, "undamaged")
    expected = {
        "2025-12-31T23:59": ["is_uncalibrated"],
        "2026-03-02T11:59": [],
        "2026-03-03T12:00": ["is_withdrawn"],
        "2026-04-01T23:59": [],
        "2026-04-02T00:00": ["is_overdue"],
    }
    found = {
        time: causes(registrar, "120x3x8f", datetime.fromisoformat(f"{time}+03:00"), go="K-1") for time in expected
    }
    assert found == expected


def test_a_failure_outranks_a_pass_of_its_day_and_survives_a_return(registrar):
    add(registrar, "ring", "120x3x8f")
    registrar.record("K-1", {"calibrated": "2026-02-01"}, passed=False)
    with pytest.raises(SplinecheckError, match="of a later day"):
        registrar.record("K-1", {"calibrated": "2026-02-01"}, passed=True)
    registrar.set_withdrawn("K-1", True, "failed")
    registrar.set_withdrawn("K-1", False, "needed")
    assert causes(registrar, "120x3x8f", go="K-1") == ["is_failed"]
    registrar.record("K-1", {"calibrated": "2026-02-02"}, passed=True)
    assert causes(registrar, "120x3x8f", go="K-1") == []


def test_an_interval_in_uses(db):
    with Workspace(db) as workspace:
        ledger = workspace.ledger
        registrar = Registrar(ledger, WHO, lambda: NOW + timedelta(days=1))
        add(registrar, "ring", "120x3x8f", interval_uses="3")
        later = registrar.clock()
        for serial in "12":
            ledger.append(findings(serial, gauges={"go": "K-1"}))
        assert (causes(registrar, "120x3x8f", later, go="K-1"), due(workspace, DueRequest())) == ([], [])
        assert causes(registrar, "120x3x8f", later, parts=2, go="K-1") == ["is_used_up"]
        ledger.append(findings("3", gauges={"go": "K-1"}))
        assert causes(registrar, "120x3x8f", later, go="K-1") == ["is_used_up"]
        assert [(each.state, each.uses_left) for each in due(workspace, DueRequest())] == [("overdue", 0)]
        registrar.record("K-1", {"calibrated": "2026-03-03"}, passed=True)
        assert causes(registrar, "120x3x8f", later, go="K-1") == []


def test_another_spelling_is_the_same_gauge(registrar):
    add(registrar, "ring", "120x3x8f")
    admitted = GaugeControl(registrar.ledger).admit(
        open_routine("120x3x8f").part(), replace(WHO, gauges={"go": "к – 1"}), ["go"], NOW
    )
    assert admitted.gauges == {"go": "K-1"}
    with pytest.raises(SplinecheckError, match="in the register already"):
        add(registrar, "ring", "120x3x8f", "К-1")


def test_an_unknown_gauge_matters_only_where_there_is_a_register(registrar):
    part, named = open_routine("120x3x8f").part(), replace(WHO, gauges={"go": "K-9"})
    assert GaugeControl(registrar.ledger, strict=True).admit(part, named, ["go"]) == named
    assert causes(registrar, "120x3x8f", strict=True, used=["go", "Ma"]) == ["unnamed"]
    add(registrar, "ring", "120x3x8f")
    assert [each.code for each in GaugeControl(registrar.ledger).admit(part, named, ["go"]).remarks] == [
        "register.not_registered"
    ]
    assert causes(registrar, "120x3x8f", strict=True, go="K-9") == ["not_registered"]


def test_an_override_records_each_cause(registrar):
    add(registrar, "ring", "120x3x9g", interval_days="1")
    guard = GaugeControl(registrar.ledger, permission=Permission("Head B", "urgent"))
    admitted = guard.admit(open_routine("120x3x8f").part(), replace(WHO, gauges={"go": "K-1"}), ["go"], NOW)
    assert [(each.gauge, each.cause.code, each.by) for each in admitted.overrides] == [
        ("K-1", "register.is_overdue", "Head B"),
        ("K-1", "register.wrong_size", "Head B"),
    ]
    with pytest.raises(SplinecheckError, match="both a name and a reason"):
        Permission("Head B", " ")


def test_a_calibrated_roller_moves_the_nominal_size(registrar):
    add(registrar, "roller", "6", size="6.001")
    routine = open_routine("120x3x8f")
    size = (
        GaugeControl(registrar.ledger).with_rollers(routine, routine.part(), {"Ma": "K-1"}).part().characteristic("Ma")
    )
    # Appendix 4: Ma = 126.095 and Ka = 1.52, so 1 µm on the rollers adds 1 + 1.52 / cos 30° = 2.8 µm.
    assert size.flank.roller == D("6.001")
    assert abs(size.nominal - D("126.0978")) <= D("0.001")


def inspect(cli, *flags):
    return cli("inspect", "120x3x8f", "--serial", "1", "go=enters", *["Ma=125.958"] * 3, "--json", *flags)


def test_a_station_can_require_named_gauges(cli, tmp_path):
    (tmp_path / "strict.toml").write_text("require_gauges = true")
    assert "--gauge go=NUMBER" in inspect(cli, "--config", "strict.toml").err
    assert cli("records --json").lines == []
    assert inspect(cli, "--config", "strict.toml", "--gauge", "go=K-1").status == 0


def test_thick_rollers_do_not_hide_a_thin_tooth(cli):
    # The lower limit is 125.957 over rollers of 6 mm, and 2.8 µm more over these.
    cli("gauge add R roller 6 --calibrated 2020-01-01 --size 6.001")
    assert [inspect(cli).status, inspect(cli, "--gauge", "Ma=R").status] == [0, 1]


def test_a_gauge_of_a_further_joint_is_held_to_that_joint(cli, tmp_path):
    (tmp_path / "plan.toml").write_text('designation = "120x3x8f"\n[joints.seat]\ndesignation = "55k6"\n')
    cli("gauge add S snap 55k6 --calibrated 2020-01-01")
    seat = ("--plan", "plan.toml", "seat.go=enters", "seat.nogo=stops")
    assert inspect(cli, *seat, "--gauge", "seat.go=S").status == 0
    assert "S is a snap gauge" in inspect(cli, *seat, "--gauge", "go=S").err


def test_a_further_spline_has_its_own_ring_and_its_own_calibrated_rollers(cli, tmp_path):
    (tmp_path / "plan.toml").write_text('designation = "120x3x8f"\n[joints.tail]\ndesignation = "120x3x9g"\n')
    cli("gauge add K ring 120x3x8f --calibrated 2020-01-01")
    cli("gauge add R roller 6 --calibrated 2020-01-01 --size 6.001")
    # 9g: ei = −104 µm, so the limit is 126.095 − 0.104 × 1.52 = 125.937, and 2.8 µm more over these rollers.
    tail = ("--plan", "plan.toml", "tail.go=enters", *["tail.Ma=125.938"] * 3)
    assert "does not suit 120×3×9g" in inspect(cli, *tail, "--gauge", "tail.go=K").err
    assert inspect(cli, *tail, "--gauge", "go=K").status == 0
    reasons = inspect(cli, *tail, "--gauge", "tail.Ma=R").json["reasons"]
    assert {(each["code"], each["characteristic"]) for each in reasons} == {("rule.material_gone", "tail.Ma")}


def test_with_the_server_down_the_stations_copy_guards(cli, server, postgres, tmp_path, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", postgres)
    cli("gauge add GOOD ring 120x3x8f --calibrated 2020-01-01 --interval-uses 9")
    cli("gauge add LATE ring 120x3x8f --calibrated 2020-01-01 --interval-days 9")
    assert inspect(cli).status == 0
    server.stop("fast")
    assert "LATE is overdue" in inspect(cli, "--gauge", "go=LATE").err
    assert inspect(cli, "--gauge", "go=GOOD").status == 0
    with monkeypatch.context() as other_station:
        other_station.setenv("SPLINECHECK_HOME", str(tmp_path / "other"))
        (tmp_path / "strict.toml").write_text("require_gauges = true")
        assert "out of reach" in inspect(cli, "--gauge", "go=LATE", "--config", "strict.toml").err
    server.start()
    # The part still waits on this station, and a recall must not miss it.
    assert [each["serial"] for each in cli("gauge recall GOOD --json").lines] == ["1"]
    with Ledger(postgres) as ledger:
        ((record, _),) = ledger.stream(Filter(gauge="GOOD"))
    assert [each.code for each in record.circumstances.remarks] == ["register.from_copy", "register.uses_not_counted"]
