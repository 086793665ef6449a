"""Inspection plans: the examples, what each key does, and each mistake."""

from decimal import Decimal as D
from pathlib import Path

import pytest

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.judge import judge
from splinecheck.workflows.demo.parts import inspect_shaft
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.routine import open_routine
from tests.support import ROOT, pdf_text
from tests.workspaces import station_at

PLANS = ROOT / "config" / "plans"
SPLINE = 'designation = "120x3x8f"\n'
SIZE = SPLINE + "[characteristics.a]\n"
SEAT = SPLINE + '[joints.seat]\ndesignation = "55k6"\n'
FACE = 'designation = "100x48x60 r0.4"\n'
GOOD_SPLINE = "go=enters Ma=125.99 Ma=125.99 Ma=125.99"
GOOD_SHAFT = (
    "go=enters Ma=54.13 Ma=54.13 Ma=54.13 seat_a.d=55.002 SEAT_A=55.021 seat_b=55.01 seat_b=55.01 b=18 t1=7 l=70"
)


def plan(text, encoding="utf-8"):
    Path("plan.toml").write_text(text, encoding=encoding)
    return "--plan plan.toml"


@pytest.mark.parametrize("path", sorted(PLANS.glob("*.toml")), ids=lambda path: path.name)
def test_an_example_plan_can_be_followed_step_by_step_to_acceptance(cli, path):
    assert cli("limits", "--plan", path, "--lang", "ru").status == 0
    inspection = Inspection(open_routine(None, path))
    while steps := inspection.steps():
        item = steps[0].item
        value = item.must if not steps[0].is_reading else (item.min + item.max) / 2 if item.min else item.max / 4
        inspection.add(Observation(item.name, value), steps[0])
    assert inspection.verdict.decision == "accept"


@pytest.mark.parametrize(
    ("text", "key", "cure"),
    [
        ('part_number = "1"', "designation", "add it"),
        ('designaton = "120x3x8f"', "designaton", "did you mean designation"),
        ('designation = "120x3"', "designation", "120x3x"),
        ('designation = "120x3x9H/8f"', "designation", "write one of: 120×3×9H"),
        (SPLINE + "colour = 1", "colour", "use one of"),
        (SPLINE + "revision = 2", "revision", "double quotes"),
        (SPLINE + 'method = "c"', "method", '"standard", "a", "b"'),
        (SPLINE + 'roller = "six"', "roller", "like 5.25"),
        (SPLINE + "roller = nan", "roller", "like 5.25"),
        (SPLINE + "roller = 1e40", "roller", "like 5.25"),
        (SPLINE + "roller = 60", "roller", "roller"),
        (SPLINE + "teeth = 38.5", "teeth", "whole number"),
        (SPLINE + "teeth = 3", "teeth", "teeth"),
        (SPLINE + 'exact = "maybe"', "exact", "true or false"),
        (SPLINE + "spline_length = 40", "gauge_length", "both"),
        (SPLINE + "part_expansion = 0.0000115", "part_expansion", "like 11.5"),
        (SPLINE + "axial_load = 5", "axial_load", "leave it out"),
        (SPLINE + "require = 3", "require", "section"),
        (SPLINE + "[require]\nM1 = 3", "require.M1", "use one of"),
        (SPLINE + "[require]\nMa = -1", "require.Ma", "from 0 to 1000"),
        (SPLINE + "[require]\nnogo_complex = 1", "require.nogo_complex", "remove this key"),
        (SPLINE + '[gauges]\nring = "K-1"', "gauges.ring", "use one of"),
        (SPLINE + "[guard_band]\nr = 1", "guard_band.uncertainty", "add it"),
        (SPLINE + "[guard_band]\nuncertainty = 0", "guard_band.uncertainty", "above zero"),
        (SPLINE + "[guard_band]\nuncertainty = 2", "guard_band", "is in mm"),
        (SPLINE + "[guard_band]\nuncertainty = 0.002\nuncertainty_of.q = 1", "guard_band.uncertainty_of.q", "one of"),
        (SPLINE + '[characteristics."a b"]\nfield = "5h7"', "characteristics.a b", "rename it"),
        (SPLINE + '[characteristics.Ma]\nfield = "5h7"', "characteristics.Ma", "another name"),
        (SIZE, "characteristics.a", "min and max"),
        (SIZE + "maks = 5", "characteristics.a.maks", "use one of"),
        (SIZE + "min = 4\nmax = 5", "characteristics.a", "add kind"),
        (SIZE + 'kind = "length"\nmin = 5\nmax = 4', "characteristics.a", "correct them"),
        (SIZE + 'kind = "length"\nmax = 1e40', "characteristics.a.max", "like 5.25"),
        (SIZE + 'kind = "external"\nnominal = 40\nmin = 0.01\nmax = 0.05', "characteristics.a", "limit sizes"),
        (SIZE + 'kind = "form"\nmin = 0.01\nmax = 0.05', "characteristics.a", "no min"),
        (SIZE + 'field = "k6"', "characteristics.a.field", '"55k6"'),
        (SIZE + 'field = "55q6"', "characteristics.a.field", "like H7"),
        (SIZE + 'field = "55k6"\nmax = 56', "characteristics.a.field", "keep either"),
        (SIZE + 'field = "55k6"\nkind = "internal"', "characteristics.a.field", "capital letter"),
        (SIZE + 'field = "55k6"\nunit = "deg"', "characteristics.a.field", "give min and max"),
        (SIZE + 'field = "55k6"\nreadings = 5000', "characteristics.a.readings", "from 0 to 1000"),
        (SPLINE + "[joints.seat]", "joints.seat.designation", "add it"),
        (SPLINE + '[joints.seat]\ndesignation = "55H7/k6"', "joints.seat.designation", "55k6"),
        (SPLINE + '[joints.seat]\ndesignation = "5555k6"', "joints.seat.designation", "check the size"),
        (SPLINE + '[joints.Ma]\ndesignation = "55k6"', "joints.Ma", "another name"),
        (SEAT + '[joints.Seat]\ndesignation = "55k6"', "joints.Seat", "another name"),
        (SEAT + 'titel = "A"', "joints.seat.titel", "did you mean title"),
        (SEAT + "roller = 3", "joints.seat.roller", "leave it out"),
        (SEAT + "require.Ma = 3", "joints.seat.require.Ma", "go, nogo, d"),
        (SEAT + 'gauges.ring = "K-1"', "joints.seat.gauges.ring", "seat.go"),
        (SEAT + "characteristics.a.max = 1", "joints.seat.characteristics.a", "add kind"),
        (FACE + "axial_load = 5", "working_load", "give both"),
        (FACE + "axial_load = 5001\nworking_load = 5000", "axial_load", "lower it"),
        (FACE + "require.gap = 49", "require.gap", "from 0 to 48"),
        (FACE + "characteristics.gap.max = 0.2", "characteristics.gap", "another name"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_cure(cli, text, key, cure):
    run = cli(f"limits {plan(text)}")
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith(f"plan.toml, key {key}: ")
    assert cure in run.err.split(": ", 1)[1]


@pytest.mark.parametrize(
    ("line", "cure"),
    [("roller = 5,25", "decimal point"), (SPLINE, "remove one"), ("revision = «A»", "straight double")],
)
def test_a_line_that_is_not_toml_is_named(cli, line, cure):
    error = cli(f"limits {plan(SPLINE + line)}").err
    assert error.startswith("plan.toml: Line 2")
    assert cure in error


def test_encodings(cli):
    text = 'designation = "120х3х8f"\npart_name = "Вал"\n'
    assert [cli(f"limits {plan(text, encoding)}").status for encoding in ("utf-8-sig", "utf-16", "cp1251")] == [0, 0, 2]


def test_the_command_line_may_add_to_a_plan_and_never_contradict_it(cli):
    flag = plan(SPLINE + 'method = "a"')
    assert cli(f"limits {flag} --roller 5.5 --json").json["characteristics"]["Ma"]["roller"] == D("5.5")
    assert "drop the flag" in cli(f"limits {flag} --method b").err
    assert "not for 50x2x9g" in cli(f"limits 50x2x9g {flag}").err
    assert cli(f"limits 120x3x9H/8f {flag}").status == 0


@pytest.mark.parametrize(
    ("text", "entries", "verdict"),
    [
        (SPLINE + "require.da = 2", "da=119.3", "incomplete"),
        (SPLINE + "require.da = 2", "da=119.3 da=119.3", "accept"),
        (SPLINE + "[characteristics.da]\nmin = 119.35\nmax = 119.4", "da=119.3", "reject"),
        (SIZE + 'field = "k6"\nnominal = 55', "a=55.021", "accept"),
        (SIZE + 'field = "Ø55 k6"', "a=55.0211", "reject"),
        (SIZE + 'field = "55k6"', "a=2.166", "incomplete"),
        (SIZE + 'field = "55k6"\nreadings = 0', "", "accept"),
        (SIZE + 'kind = "form"\nunit = "um"\nmax = 0.8', "a=0,8мкм", "accept"),
        (SIZE + 'kind = "length"\nunit = "deg"\nmin = 44.5\nmax = 45.5', "a=45:31", "reject"),
        (SIZE + 'kind = "form"\nmin = 0\nmax = 0.02\n[guard_band]\nuncertainty = 0.002', "a=0", "accept"),
        (SEAT + "[guard_band]\nuncertainty = 0.002", "seat.d=55.02", "inconclusive"),
        (SEAT + '[guard_band]\nuncertainty = 0.002\nuncertainty_of."seat.d" = 0.001', "seat.d=55.02", "accept"),
        (SEAT, "", "incomplete"),
        (SEAT, "seat.ПР=проходит seat.nogo=stops", "accept"),
        (SEAT, "nogo=stops seat.go=enters", "incomplete"),  # the spline's gauge says nothing of the seat
        (SEAT, "seat.go=stops", "reject"),
    ],
)
def test_what_a_plan_asks_for_decides(cli, text, entries, verdict):
    assert cli(f"check {plan(text)} {GOOD_SPLINE} {entries} --json").json["verdict"] == verdict


def test_a_second_spline_answers_to_its_own_go_gauge(cli):
    flag = plan(SPLINE + '[joints.far]\ndesignation = "120x3x8f"')
    thick = "far.Ma=126.06 " * 3
    result = cli(f"check {flag} {GOOD_SPLINE} {thick} --json").json
    assert (result["verdict"], "rule.check_go_gauge" in result["note_codes"]) == ("incomplete", False)
    result = cli(f"check {flag} {GOOD_SPLINE} {thick} far.go=enters --json").json
    assert (result["verdict"], "rule.check_go_gauge" in result["note_codes"]) == ("accept", True)


def test_four_joints_share_one_verdict_and_one_certificate(cli):
    flag = ("--plan", PLANS / "gearbox-shaft.toml")
    assert "seat_a.d, seat_b.d" in cli("check", *flag, "d=55.01").err
    rejected = cli("check", *flag, *GOOD_SHAFT.split(), "seat_b.d=55.001", "--json").json
    assert [reason["characteristic"] for reason in rejected["reasons"]] == ["seat_b.d"]
    stored = cli(
        "inspect",
        *flag,
        "--serial",
        "7",
        "--gauge",
        "keyway.nogo=K-3",
        "keyway.nogo=stops",
        *GOOD_SHAFT.split(),
        "--json",
    ).json
    assert cli("certificate", stored["id"], "-o", "c.pdf").status == 0
    text = pdf_text("c.pdf")
    for phrase in ("Certificate of acceptance", "Bearing seat B: 55k6", "18×11×70 Ø60 N9", "NO-GO gauge: K-3"):
        assert phrase in text


def test_the_demos_shaft_is_accepted_and_judged_alike_from_the_ledger():
    with (
        SimulatedGauge("mitutoyo") as gauge,
        station_at("demo.db", Wiring((gauge.connection(),))) as station,
    ):
        record = station.ledger.get(inspect_shaft(station, gauge, Settings(operator="A"), "S", "ru").id)
    assert record.verdict.decision == "accept"
    assert {"Ma", "seat_a.d", "seat_b.d", "keyway.go", "keyway.t1"} <= set(record.verdict.checked)
    assert judge(record.specification, record.evidence) == record.verdict
