"""`lot`, as its user runs it."""

import re
from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.inspection.record import Circumstances, Override
from splinecheck.texts import Message
from splinecheck.workflows.lab.register import Registrar
from tests.ledgers import NOON, sql, unguard
from tests.production import GOOD, THIN, inspected, specification, store
from tests.support import pdf_pages, pdf_text
from tests.workspaces import concede, void


@pytest.fixture
def ledger(monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", "ledger.db")
    with Ledger("ledger.db") as opened:
        yield opened


def part(serial, readings=GOOD, lot="L1", **more):
    return inspected(serial, *readings, lot=lot, **more)


def states(found):
    return {each["serial"]: each["state"] for each in found["parts"]}


def test_a_good_lot(cli, ledger):
    stored = store(ledger, [part("10"), part("9", (125.97, 125.98, 126.0)), part("other", THIN, lot="L2")])
    run = cli("lot L1 -o lot.pdf --full --json")
    (page,) = pdf_pages("lot.pdf")
    assert (run.status, list(states(run.json))) == (0, ["9", "10"])
    for words in ("Lot certificate", "2 OF 2", "125.957 … (126.017)", "125.970 … 126.000", "Not checked"):
        assert words in page
    assert "NOT" not in page
    assert re.findall(r"\b[0-9a-f]{16}\b", page) == [stored[1].hash[:16], stored[0].hash[:16]]
    assert cli(f"audit verify --certificate {stored[0].hash[:16]}").status == 0


def test_only_what_stands_accepted_is_covered(cli, ledger):
    permitted = (Override("K", Message.of("register.is_overdue", id="K", day="2026-01-31"), "Chief A", "Urgent"),)
    findings = [part("failed later"), part("reworked", go="stops"), part("void"), part("open", go=None)]
    findings += [part("conceded", THIN), part("override", gauges={"go": "K"}, overrides=permitted)]
    stored = store(ledger, [*findings, part("failed later", THIN, minute=1), part("reworked", minute=1)])
    void(ledger, stored[2].id)
    concede(ledger, stored[4].id)
    run = cli("lot L1 -o lot.pdf --full --json")
    assert run.status == 1
    assert states(run.json) == {
        **{"failed later": "reject", "open": "incomplete", "conceded": "conceded"},
        **{"reworked": "accept", "override": "accept"},
    }
    text = pdf_text("lot.pdf")
    for words in ("3 OF 5", "Parts NOT covered", "BY CONCESSION", "Permit 7", "Engineer A", "Chief A", "Urgent"):
        assert words in text
    assert [index for index, record in enumerate(stored) if record.hash[:16] in text] == [4, 5, 7]


def test_the_customer_sees_the_readings_and_no_scrap_slip_or_command(cli, ledger):
    stored = store(ledger, [part("GOOD-1"), part("SCRAP-2", THIN), part("SLIP-3")])
    void(ledger, stored[2].id)
    cli("lot L1 -o lot.pdf --sheet sheet.pdf --sheet sheet.xlsx")
    text, sheet = pdf_text("lot.pdf"), pdf_text("sheet.pdf")
    assert f"GOOD-1 {min(GOOD):.3f} … {max(GOOD):.3f} enters" in text
    assert not re.search(r"SCRAP|SLIP|splinecheck audit|--", text)
    assert ("SCRAP-2" in sheet, "SLIP-3" in sheet, f"{min(THIN):.3f}*" in sheet) == (True, False, True)
    rows = list(openpyxl.load_workbook("sheet.xlsx").worksheets[0].values)
    assert [row[:5] for row in rows[3:]] == [("GOOD-1", *GOOD, "enters"), ("SCRAP-2", *THIN, "enters")]


def test_a_lots_paper_is_in_force_until_one_of_its_parts_falls(cli, ledger):
    store(ledger, [part("A"), part("B"), part("C", THIN)])
    paper = cli("lot L1 --json").json
    ways = (paper["number"], paper["hash"][:16], f"splinecheck:{paper['number']}:{paper['hash']}")
    assert [cli("audit", "paper", way).status for way in ways] == [0, 0, 0]
    assert cli("audit", "verify", "--certificate", paper["hash"], "--json").json["ok"]
    stored = ledger.last_number()
    assert (cli("lot L1 --json").json["number"], ledger.last_number()) == (paper["number"], stored)
    store(ledger, [part("A", minute=1), part("D", THIN)])
    assert cli("audit", "paper", paper["number"]).status == 0
    store(ledger, [part("B", THIN, minute=2)])
    answer = cli("audit", "paper", paper["number"], "--json")
    assert (answer.status, len(answer.json["causes"]), "Part B" in answer.json["causes"][0]) == (1, 1, True)
    assert cli("audit", "paper", "L-0123456789").status == 1


@pytest.mark.parametrize(
    ("later", "state"),
    [
        ({"lot": "", "number": "7"}, "disputed"),
        ({"number": ""}, "disputed"),
        ({"lot": "L2", "number": "7"}, "accept"),
        ({"lot": "", "number": "8"}, "accept"),
        ({"lot": "", "number": "7", "minute": -1}, "disputed"),
    ],
)
def test_a_rejection_that_may_be_of_the_same_part(cli, ledger, later, state):
    store(ledger, [part("A", number="7"), part("A", THIN, **{"minute": 1} | later)])
    run = cli("lot L1 --part-number 7 --json")
    assert (states(run.json), run.status) == ({"A": state}, 0 if state == "accept" else 3)


def test_with_no_accepted_part_it_is_no_certificate(cli, ledger):
    store(ledger, [part("A", THIN)])
    assert cli("lot L1 -o lot.pdf").status == 1
    assert "NOT A CERTIFICATE" in pdf_text("lot.pdf")
    assert "certificate of acceptance" not in pdf_text("lot.pdf")


def test_a_gauge_that_failed_since_is_announced(cli, ledger):
    registrar = Registrar(ledger, Circumstances("Metrologist A", "Lab"), lambda: NOON + timedelta(days=5))
    registrar.add("K", {"calibrated": "2026-01-01"})
    store(ledger, [part("A", gauges={"go": "K"}), part("B")])
    before = cli("lot L1 -o lot.pdf --json")
    registrar.record("K", {"calibrated": "2026-03-06"}, passed=False)
    after = cli("lot L1 -o lot.pdf --full --json")
    assert [each["marks"] for each in after.json["parts"]] == [["in_doubt"], []]
    assert (before.status, after.status) == (0, 3)
    assert before.json["number"] != after.json["number"]
    assert "GAUGE IN DOUBT" in pdf_text("lot.pdf")


def test_each_product_has_its_own_certificate_and_the_number_follows_the_records(cli, ledger):
    hub = {"spec": specification("120x3x9H"), "name": "M1"}
    store(ledger, [part("A"), part("A", (109.2, 109.21, 109.22), **hub)])
    before = [each["number"] for each in cli("lot L1 --json --lang both").lines]
    store(ledger, [part("B")])
    after = [each["number"] for each in cli("lot L1 -o lot.pdf --json").lines]
    assert (before[0] != after[0], before[1] == after[1], len(pdf_pages("lot.pdf"))) == (True, True, 2)


def test_a_long_lot_with_an_awkward_name(cli, ledger):
    name = "../<b>Партия"
    store(ledger, [part(f"N{n}", lot=name, simulated=True) for n in range(260)])
    path = Path(cli("lot", name, "--json", "--lang", "ru").json["path"])
    text = pdf_text(path)
    assert path.parent == Path()
    assert re.findall(r"\bN\d+\b", text) == [f"N{n}" for n in range(260)]
    assert name in text
    assert "ИМИТАЦИЯ" in text


def test_refusals(cli, ledger):
    store(ledger, [part("A")])
    assert "no such parts" in cli("lot L9").err
    assert "no name" in cli("lot", " ").err
    unguard("ledger.db")
    sql("ledger.db", "UPDATE records SET body = replace(body, 'Inspector A', 'Inspector Z')")
    assert cli("lot L1").status == 2
    assert not list(Path().glob("*.pdf"))
