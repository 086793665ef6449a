"""A plan with no joint, from its card to its certificate."""

import shutil
from pathlib import Path

import pytest

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.workflows.bench.set_up import SetUp
from tests.support import ROOT, pdf_text
from tests.workspaces import bench_at

GOOD = "width=25.05 length=120.3 bores=10.1 bores=10.12 angle=30:10 finish=1.6 thread=enters burrs=no"


@pytest.fixture(autouse=True)
def plan():
    shutil.copy(ROOT / "config" / "plans" / "bracket.toml", "plan.toml")


@pytest.mark.parametrize(
    ("old", "new", "status"),
    [
        ("", "", 0),
        ("burrs=no", "burrs=нет", 0),
        ("length=120.3", "length=120.301", 1),
        ("30:10", "30:10:01", 1),
        ("finish=1.6", "finish=1.7", 1),
        ("burrs=no", "burrs=yes", 1),
        ("thread=enters", "thread=stops", 1),
        ("burrs=no", "burrs=no edge=2.3", 1),
        ("burrs=no", "burrs=stops", 2),
        ("thread=enters", "thread=yes", 2),
        ("burrs=no", "", 3),
        ("bores=10.12", "", 3),
    ],
)
def test_verdicts(cli, old, new, status):
    assert cli(f"check --plan plan.toml {GOOD.replace(old, new)}").status == status


def test_it_is_stored_found_certified_and_verified(cli):
    (record,) = cli(f"inspect --plan plan.toml --serial B-1 --operator A --json {GOOD}").lines
    assert record["designation"] == "plan DEMO-BRACKET"
    assert len(cli("records", "--json", "--designation", "plan DEMO-BRACKET").lines) == 1
    (paper,) = cli(f"certificate {record['id']} --json").lines
    assert "Are there burrs?" in pdf_text(paper["path"])
    assert cli("audit verify").status == 0


def test_a_table_is_imported(cli):
    good = [entry.split("=") for entry in GOOD.split()]
    rows = [f"{serial};{name};{value}" for serial in ("A", "B") for name, value in good]
    rows[-1] = "B;burrs;да"
    Path("parts.csv").write_text("\n".join(["serial;characteristic;value", *rows]), encoding="utf-8")
    cli("import parts.csv --plan plan.toml --operator A")
    assert {line["serial"]: line["verdict"] for line in cli("records --json").lines} == {"A": "accept", "B": "reject"}
    assert cli("audit report -o report.pdf").status == 0
    assert "Are there burrs? (burrs): yes" in pdf_text("report.pdf")


def test_the_bench_asks_for_each_size_and_check(cli, home):
    with bench_at(Settings(operator="A"), str(home / "ledger.db"), Wiring(())) as bench:
        bench.choose(SetUp("plan"))
        for line in ("B-1", *(entry.partition("=")[2] for entry in GOOD.split())):
            bench.enter(line, "")
    assert [line["verdict"] for line in cli("records --json").lines] == ["accept"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('characteristics.a.size = "120"', "key characteristics.a.size: 120 has no tolerance"),
        ('characteristics.a.size = "M10"', "is not a size as drawn"),
        ('characteristics.a = { size = "25±0,1", max = 26 }', "remove max"),
        ('characteristics.a = { size = "25H7", kind = "external" }', "one kind of part"),
        ('characteristics.a = { size = "25±0,1", unit = "deg" }', "does not go with unit"),
        ('characteristics.a = { size = "25±0,1", readings = 0 }', "requires nothing"),
        ('general_tolerance = "ISO 2768"\nchecks.a = {}', "key general_tolerance"),
        ("roller = 3\nchecks.a = {}", "roller does not apply"),
        ('checks.a = {}\njoints.b.title = "B"', "key joints.b.designation"),
    ],
)
def test_a_mistake_is_named(cli, text, told):
    Path("plan.toml").write_text(text, encoding="utf-8")
    run = cli("limits --plan plan.toml")
    assert (run.status, told in run.err) == (2, True), run.err


def test_a_further_joint_takes_the_general_tolerance_and_a_kind_chooses_its_term(cli):
    lines = [
        'general_tolerance = "Неуказанные предельные отклонения размеров: H14, h14, ±IT14/2"',
        "[joints.seat]",
        'designation = "55k6"',
        'characteristics.collar = { size = 40, kind = "external" }',
    ]
    Path("plan.toml").write_text("\n".join(lines), encoding="utf-8")
    collar = cli("limits --plan plan.toml --json").lines[0]["characteristics"]["seat.collar"]
    assert (float(collar["min"]), float(collar["max"])) == (39.38, 40)


def test_a_bare_designation_takes_the_general_tolerance(cli):
    Path("plan.toml").write_text('designation = "120"\ngeneral_tolerance = "ISO 2768-m"', encoding="utf-8")
    assert [cli(f"check --plan plan.toml size={size}").status for size in ("120.3", "120.31")] == [0, 1]


def test_a_plan_may_hold_nothing_but_a_check(cli):
    Path("plan.toml").write_text('checks.marked.title = "Is it marked?"', encoding="utf-8")
    Path("strict.toml").write_text("require_gauges = true", encoding="utf-8")  # which asks nothing of a question
    (record,) = cli("inspect --plan plan.toml --config strict.toml --serial B-1 --operator A --json marked=yes").lines
    (paper,) = cli(f"certificate {record['id']} --json").lines
    assert (record["verdict"], "Is it marked?" in pdf_text(paper["path"])) == ("accept", True)
