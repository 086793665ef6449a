"""The names, keys and exit statuses that scripts depend on."""

import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from tests.support import ROOT, pdf_pages
from tests.surface import every_command

GOOD = "go=enters Ma=125.990 Ma=125,985 Ma=125.992"


def test_limits_gives_a_card_for_each_part(cli):
    run = cli("limits 120x3x9H/8f ГОСТ 6033-80 50x2x9g --json")
    assert [(card["part"], card["teeth"]) for card in run.lines] == [("hub", 38), ("shaft", 38), ("shaft", 24)]
    assert run.lines[1]["characteristics"]["Ma"].items() >= {"min": Decimal("125.957"), "roller": 6}.items()


def test_the_card_for_people(cli):
    assert "125,957" in cli("limits 120x3x8f --lang ru").out


@pytest.mark.parametrize(
    ("entries", "verdict", "status"),
    [
        (GOOD, "accept", 0),
        ("ПР=проходит Ма=125,99 ма=125,99 MA=125,99", "accept", 0),
        ("Ma=125.99 Ma=125.99 Ma=125.99 --method В", "accept", 0),
        (f"{GOOD} Ma=125.9", "reject", 1),
        ("Ma=125.99", "incomplete", 3),
        (f"{GOOD} Ma=125.958 --uncertainty 0.004", "inconclusive", 3),
    ],
)
def test_check_exits_by_the_verdict_and_stores_nothing(cli, home, entries, verdict, status):
    run = cli(f"check 120x3x8f {entries} --json")
    assert (run.json["verdict"], run.status) == (verdict, status)
    assert run.json["reasons"][0].keys() >= {"code", "clause", "text"}
    assert run.json["readings"][0].keys() >= {"characteristic", "value", "deviation_um"}
    assert cli(f"check 120x3x8f {entries}").status == status
    assert not home.exists()


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("check nonsense Ma=1", "nonsense"),
        ("check 120x3x8f M1=109.2", "M1"),
        ("check 120x3x8f Mx=109.2", "Mx"),
        ("check 120x3x8f Ma=NaN", "NaN"),
        ("check 120x3x8f nogo=pass", "pass"),
        ("check 120x3x8f Fr=-0.01", "Fr"),
        ("check 120x3x8f Ma=1 125.99", "125.99"),
        ("check 120x3x9H/8f go=enters", "120×3×9H"),
        ("check 120x3x8f --method c", "--method"),
        ("check 120x3x8f --teeth many", "--teeth"),
        ("check 120x3x8f --colour", "--colour"),
        ("limits --plan absent.toml", "absent.toml"),
        ("inspect 120x3x8f Ma=inf --serial 1", "inf"),
        ("inspect 120x3x8f --serial 1 --port absent-port --protocol mitutoyo --unit mm", "absent-port"),
        ("certificate 7", "7"),
        ("mesure", "mesure"),
    ],
)
def test_bad_input_gets_one_line_that_names_it_and_stores_nothing(cli, home, arguments, named, lang):
    run = cli(f"{arguments} --json --lang {lang}")
    assert (run.status, run.out) == (2, "")
    (sentence,) = run.err.splitlines()
    assert named in sentence
    assert not list(home.glob("*.db"))


@pytest.mark.parametrize("command", [" ".join(path) for path in every_command()])
def test_every_command_has_help_in_both_languages(cli, monkeypatch, command):
    english = cli(f"{command} --help")
    monkeypatch.setenv("SPLINECHECK_LANG", "ru")
    russian = cli(f"{command} --help")
    assert (english.status, russian.status) == (0, 0)
    assert english.out != russian.out


def test_from_inspection_to_certificate(cli):
    stored = cli(f"inspect 120x3x8f --serial 007 {GOOD} --db l.db --json").json
    listed = cli("records --db l.db --json").json
    assert [listed[key] for key in ("id", "serial", "verdict")] == [stored["id"], "007", "accept"]
    assert cli(f"certificate {stored['id']} --db l.db -o c.pdf").status == 0
    assert stored["hash"] in pdf_pages("c.pdf")[0]


def test_the_demo_keeps_to_a_folder_of_its_own_and_marks_every_document(cli, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", "real.db")
    run = cli("demo --json")
    assert {line["verdict"] for line in run.lines} >= {"accept", "reject", "incomplete", "inconclusive"}
    assert [path.name for path in Path().iterdir()] == ["splinecheck-demo"]
    documents = list(Path("splinecheck-demo").rglob("*.pdf"))
    assert len(documents) >= len(run.lines)
    assert all("SIMULATED" in page for document in documents for page in pdf_pages(document))


def test_the_demo_never_writes_to_real_records(cli):
    cli(f"inspect 120x3x8f --serial 1 {GOOD} --db out/demo.db")
    assert cli("demo --out out").status == 2
    assert len(cli("records --db out/demo.db --json").lines) == 1


def in_console(encoding, arguments):
    environment = os.environ | {"PYTHONIOENCODING": encoding, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "splinecheck", *arguments.split()]
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode(encoding)


@pytest.mark.parametrize("encoding", ["cp866", "cp1251"])
def test_russian_survives_a_legacy_console(encoding):
    text = in_console(encoding, f"check 120x3x8f {GOOD} --lang ru")
    assert "ГОДЕН" in text
    assert "?" not in text
    assert "ПР" in json.loads(in_console(encoding, f"check 120x3x8f {GOOD} --lang ru --json"))["reasons"][0]["text"]
