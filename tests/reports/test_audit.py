"""`audit report`, as its user runs it."""

import random
import re
import statistics
from pathlib import Path

import openpyxl
import pytest

from splinecheck.db.ledger import Ledger
from tests.ledgers import sql, unguard
from tests.production import GOOD, THIN, inspected, shaft_readings, specification, store
from tests.support import pdf_text
from tests.workspaces import concede

HOSTILE = "=1+1<b>&Вал"


@pytest.fixture
def plant(monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", "ledger.db")
    source = random.Random(1)
    findings = [inspected(f"S{n}", *shaft_readings(source), minute=n, lot="L1") for n in range(38)]
    findings.append(inspected(HOSTILE, *THIN, minute=50, lot="L2", operator="Inspector B", gauges={"go": "K-1"}))
    with Ledger("ledger.db") as ledger:
        stored = store(ledger, findings)
        store(ledger, [inspected("T", *GOOD, go="stops", minute=3000, station="Bench 2")], "Bench 2")
        concede(ledger, stored[-1].id)
    return stored


def sheet(name, title):
    return list(openpyxl.load_workbook(name)[title].iter_rows(values_only=True))


def test_the_pdf_the_workbook_and_the_json_agree(cli, plant):
    run = cli("audit report -o r.pdf -o r.xlsx --json")
    found, text = run.json, pdf_text("r.pdf")
    assert (run.status, found["parts"], float(found["first_pass_yield"]["value"])) == (0, 40, 38 / 40)
    (size,) = found["characteristics"]
    assert (str(size["lower"]), size["upper"], size["cp"], size["ppk"]) == ("125.957", None, None, size["ppl"])
    for words in ("LEDGER INTACT", "95.0 %", f"{size['ppk']['value']:.2f} (", "one-sided", "Permit 7", HOSTILE):
        assert words in text
    for words in ("does not enter", "material gone", "Moving range", "X-bar", "8 on one side", "not in the register"):
        assert words in text
    assert "[U+" not in text
    smallest = [row[6] for row in sheet("r.xlsx", "Sizes")[1:]]
    by_hand = (statistics.fmean(smallest) - 125.957) / (3 * statistics.stdev(smallest))
    indices = dict(zip(*sheet("r.xlsx", "Capability"), strict=True))
    assert (indices["Ppk"], float(size["ppk"]["value"])) == pytest.approx((by_hand, by_hand), abs=1e-4)
    cell = openpyxl.load_workbook("r.xlsx")["Parts"]["D40"]
    assert (cell.value, cell.data_type) == (HOSTILE, "s")


@pytest.mark.parametrize("lang", ["ru", "both"])
def test_russian(cli, plant, lang):
    assert cli(f"audit report -o r.pdf -o r.xlsx --lang {lang}").status == 0
    text = pdf_text("r.pdf")
    assert "Отчёт о качестве" in text
    assert "95,0 %" in text
    assert "[U+" not in text
    assert ("Quality report" in text) == (lang == "both")
    assert len(sheet("r.xlsx", "Детали")) == 41


@pytest.mark.parametrize(
    ("flags", "parts"),
    [
        (["--lot", "L1"], 38),
        (["--operator", "Inspector B"], 1),
        (["--station", "Bench 2"], 1),
        (["--gauge", "K-1"], 1),
        (["--serial", "S7"], 1),
        (["--designation", "120х3х8f"], 40),
        (["--since", "2026-03-04"], 1),
        (["--until", "03.03.2026"], 39),
        (["--lot", "none"], 0),
    ],
)
def test_selections(cli, plant, flags, parts):
    assert cli("audit", "report", "--json", *flags).json["parts"] == parts


def test_the_terminal_and_an_empty_selection(cli, plant):
    assert re.search(r"120×3×8f GOST 6033-80 +40 +95.0\s%", cli("audit report").out)
    assert "No record matches" in cli("audit report --lot none -o r.pdf -o r.xlsx").out
    assert "No record matches" in pdf_text("r.pdf")


def test_the_heads_of_a_report_find_a_cut_tail(cli, plant):
    cli("audit report -o r.pdf -o r.xlsx")
    printed = re.findall(r"\w{6}-\d+:[0-9a-f]{64}", pdf_text("r.pdf"))
    assert len(printed) == 3
    ways = ["--heads r.pdf", "--heads r.xlsx", " ".join(f"--head {head}" for head in printed)]
    assert [cli(f"audit verify {way}").status for way in ways] == [0, 0, 0]
    unguard("ledger.db")
    sql("ledger.db", "DELETE FROM records WHERE kind = 'concession'")
    assert [cli(f"audit verify {way}").status for way in ways] == [1, 1, 1]


@pytest.mark.parametrize(("lot", "statistics"), [("L1", False), ("L2", True)])
def test_an_altered_record_fails_the_report_wherever_it_lies(cli, plant, lot, statistics):
    unguard("ledger.db")
    sql("ledger.db", "UPDATE records SET body = replace(body, 'Inspector A', 'Inspector Z') WHERE serial = 'S3'")
    run = cli(f"audit report --lot {lot} -o r.pdf -o r.xlsx --json")
    text = pdf_text("r.pdf")
    assert (run.status, run.json["ok"], "parts" in run.json) == (1, False, statistics)
    assert "LEDGER CHECK FAILED" in text
    assert plant[3].id in text
    assert ("First-pass yield" in text) == statistics


def test_simulated_records_are_marked(cli):
    with Ledger("demo.db") as ledger:
        store(ledger, [inspected("A", *GOOD, simulated=True)])
    cli("audit report --db demo.db -o r.pdf")
    assert "SIMULATED READINGS" in pdf_text("r.pdf")


def test_a_rule_over_all_teeth_and_equal_readings_give_no_index(cli):
    disc = specification("100x48x60 r0.4 ОСТ 1 03743-74")
    with Ledger("l.db") as ledger:
        store(ledger, [inspected(str(n), *[n / 1000] * 48, name="gap", go=None, spec=disc) for n in range(30)])
        store(ledger, [inspected(str(n), *GOOD) for n in range(30)])
    found = cli("audit report --db l.db -o r.pdf --json").json["characteristics"]
    assert [(each["withheld"], each["ppk"]) for each in found] == [("pattern", None), ("no_variation", None)]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o r.pdf -o r.doc", ".pdf or .xlsx"),
        ("--subgroup 1", "from 2 to 10"),
        ("--since 2026-03-02 --until 2026-03-01", "ends before it starts"),
        ("--db absent.db -o r.pdf", "absent.db"),
    ],
)
def test_bad_requests(cli, plant, flags, words):
    run = cli(f"audit report {flags}")
    assert (run.status, words in run.err) == (2, True)
    assert not Path("r.pdf").exists()
