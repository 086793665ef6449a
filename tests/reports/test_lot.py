"""`lot`, as its user runs it."""

import re
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck.db.ledger import Ledger
from splinecheck.inspection.record import Circumstances, Override
from splinecheck.texts import Message
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.quality.lot import LotRequest, lot_standing
from tests.ledgers import NOON, sql, unguard
from tests.production import GOOD, THIN, inspected, specification, store
from tests.support import pdf_pages, pdf_text
from tests.workspaces import concede, void, workspace_of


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
    run = cli("lot L1 -o lot.pdf --json")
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
    run = cli("lot L1 -o lot.pdf --json")
    assert run.status == 1
    assert states(run.json) == {
        **{"failed later": "reject", "open": "incomplete", "conceded": "conceded"},
        **{"reworked": "accept", "override": "accept"},
    }
    text = pdf_text("lot.pdf")
    for words in ("3 OF 5", "Parts NOT covered", "BY CONCESSION", "Permit 7", "Engineer A", "Chief A", "Urgent"):
        assert words in text
    assert [index for index, record in enumerate(stored) if record.hash[:16] in text] == [4, 5, 7]


@settings(max_examples=15)
@given(st.lists(st.sampled_from(["good", "thin", "open", "void", "concede"]), min_size=1, max_size=6))
def test_a_part_is_covered_exactly_when_its_last_word_accepts_it(tmp_path_factory, steps):
    with Ledger(str(tmp_path_factory.mktemp("lot") / "l.db")) as ledger:
        store(ledger, [part("other")])
        valid = []
        for minute, step in enumerate(steps):
            if step == "void" and valid:
                void(ledger, valid.pop()[0])
            elif step == "concede" and valid and not valid[-1][1]:
                concede(ledger, valid[-1][0])
                valid[-1][1] = True
            elif step not in ("void", "concede"):
                new = part(
                    "A", THIN if step == "thin" else GOOD, go=None if step == "open" else "enters", minute=minute
                )
                valid.append([ledger.append(new).id, step == "good"])
        (lot,) = lot_standing(workspace_of(ledger), LotRequest(name="L1"))
    assert [[each.id, each.covered] for each in lot.parts if each.part.serial == "A"] == valid[-1:]


@pytest.mark.parametrize(
    ("later", "state"),
    [
        ({"lot": "", "number": "7"}, "disputed"),
        ({"number": ""}, "disputed"),
        ({"lot": "L2", "number": "7"}, "accept"),
        ({"lot": "", "number": "8"}, "accept"),
        ({"lot": "", "number": "7", "minute": -1}, "accept"),
    ],
)
def test_a_later_rejection_that_may_be_of_the_same_part(cli, ledger, later, state):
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
    after = cli("lot L1 -o lot.pdf --json")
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
