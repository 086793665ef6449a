"""Lots, their papers and the search, on a bore of 40.000 to 40.025 mm."""

import re
from pathlib import Path

import pytest

import splinecheck
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.lots.numbering import Numberer
from tests.support import pdf_text
from tests.web.shop import words

GOOD, TIGHT = "40.010", "39.995"


@pytest.fixture
def sampled(shop):
    shop.release(("Bore", "Ø40H7"), sample_size="3", sample_accept="0")
    return shop


@pytest.fixture
def whole(shop):
    shop.release(("Bore", "Ø40H7"))
    return shop


def certificate(shop, lot):
    Path("lot.pdf").write_bytes(shop.get("/lots/certificate.pdf", name=lot).content)
    return pdf_text("lot.pdf")


def check(shop, paper):
    return shop.read("/paper", paper=re.search(r"L-[0-9A-F]{10}", paper)[0], lang="ru")


def test_a_lot_is_accepted_only_on_its_whole_sample_and_a_later_failure_ends_that(sampled):
    sampled.open_lot("7", quantity="50")
    assert sampled.enter("A", GOOD, "B", GOOD).progress == (2, 3)
    assert "НЕ действует" in check(sampled, certificate(sampled, "7"))
    assert sampled.post("/lots/close", name="7").is_error
    sampled.enter("C", GOOD)
    paper = certificate(sampled, "7")
    assert re.search(r"Документ действует.*партию 7, D\.20\.001;", check(sampled, paper))
    assert sampled.enter("D", TIGHT).progress == (4, 50)
    assert "НЕ действует" in check(sampled, paper)
    assert "D.20.001 4 из 50" in sampled.read("/lots", lang="ru")


def test_rework_mends_a_part_and_not_the_sample(sampled):
    sampled.open_lot("7", quantity="50")
    assert sampled.enter("A", TIGHT, "A", GOOD).verdict.decision == "accept"
    sampled.enter("B", GOOD, "C", GOOD)
    assert "не принята по выборке" in sampled.read("/lots/view", name="7", lang="ru")
    assert "НЕ действует" in check(sampled, certificate(sampled, "7"))


def test_a_lot_smaller_than_the_sample_is_done_with_its_last_part(sampled):
    sampled.open_lot("7", quantity="2")
    sampled.enter("A", GOOD, "B", GOOD)
    assert sampled.post("/lots/close", name="7").is_success
    assert [error.message.code for error in sampled.enter("C").errors] == ["lots.is_closed"]


def test_a_closed_lot_takes_no_new_part_by_any_way_in_but_a_known_one_again(shop, cli):
    shop.open_lot("7", what="40H7", quantity="1")
    shop.enter("A", GOOD)
    assert shop.post("/lots/close", name="7").is_success
    ledger = shop.site.workspace.ledger
    run = cli(f"inspect 40H7 D={GOOD} --lot 7 --serial B --db {shop.site.workspace.ledger_name}")
    assert (run.status, "Lot 7 is closed" in run.err) == (2, True)
    with pytest.raises(SplinecheckError, match="Lot 7 is closed"):
        splinecheck.inspect("40H7", {"D": GOOD}, lot="7", serial="B", db=shop.site.workspace.ledger_name)
    part = {"designation": "40H7", "readings": {"D": [GOOD]}, "lot": "7"}
    assert "lots.is_closed" in shop.client.post("/api/v1/records", json=part | {"serial": "B"}).text
    assert shop.client.post("/api/v1/records", json=part | {"serial": "A"}).status_code == 201
    assert [one.serial for one in ledger.find(Filter(lot="7"))] == ["A", "A"]


@pytest.mark.parametrize(("serial", "stands"), [("B", True), ("A", False)])
def test_a_failure_that_arrives_after_closing_is_kept_and_ends_a_paper_that_covered_its_part(whole, serial, stands):
    whole.open_lot("7", quantity="1")
    whole.enter("A", GOOD, serial)  # in hand while the lot is closed, as if its record waited in an outbox
    assert whole.post("/lots/close", name="7").is_success
    paper = certificate(whole, "7")
    assert whole.enter(TIGHT).record_id
    assert ("Документ действует" in check(whole, paper)) == stands


def test_no_number_is_given_twice_or_beyond_the_quantity(whole):
    whole.open_lot("7", quantity="3", numbered="1")
    assert whole.enter("", GOOD).ticket.serial == "1"
    whole.enter("2", GOOD)
    assert Numberer(whole.site.workspace.ledger).next_serial("7", by="Inspector B", station="Other") == "3"
    assert whole.enter("", GOOD).ticket.serial == "4"
    assert [error.message.code for error in whole.enter("").errors] == ["lots.all_numbered"]


def test_a_lot_keeps_its_revision_until_that_is_changed_with_a_reason(whole):
    whole.open_lot("7")
    whole.revise(row0_drawn="Ø40H8")  # up to 40.039
    assert whole.enter("A", "40.030").verdict.decision == "reject"
    assert whole.post("/lots/revision", name="7").is_error
    whole.post("/lots/revision", name="7", reason="Notice 12 covers this lot")
    assert whole.enter("B", "40.030").verdict.decision == "accept"


def test_a_failure_follows_its_corrected_serial_number(whole):
    whole.open_lot("7")
    whole.enter("A1", GOOD)
    id = whole.enter("A2", TIGHT).record_id
    slip = {"serial": "A2", "lot": "7", "by": "Inspector A", "reason": "Slip of the hand", "back": "7"}
    refusal = words(whole.post(f"/records/{id}/correct", **slip))
    assert "Nothing differs" in refusal
    assert "--" not in refusal
    assert "0 of 1" in words(whole.post(f"/records/{id}/correct", **slip | {"serial": "A1"}))


def test_the_search_finds_by_any_part_in_either_case_and_alphabet(whole):
    whole.open_lot("П-2612", customer="Pump works")
    id = whole.enter("АВ-0457", GOOD).record_id
    for typed, found in {"2612": "П-2612", "п-26": "П-2612", "ab-04": "АВ-0457", "pump": "П-2612"}.items():
        assert found in whole.read("/search", q=typed), typed
    assert "D.20.001" in whole.read("/search", q="20.0")
    assert "АВ-0457" not in whole.read("/search", q="%")
    assert whole.get("/search", q=id.lower()).url.path == "/paper"
    answer = whole.read("/paper", paper=id, lang="ru")
    assert re.search(r"Документ действует.*план контроля D\.20\.001.*годен, \d\d\.\d\d\.\d{4} \d\d:", answer)


def test_a_part_that_was_stopped_early_shows_its_failure_by_the_plans_title(shop):
    shop.release(("Main bore", "Ø40H7"), ("Step", "5±0,1"), ("Slot", "8±0,1"))
    shop.open_lot("7")
    shop.enter("A", TIGHT)
    shop.site.bench.finish()
    bench, record = shop.read("/bench"), shop.read(f"/records/{shop.site.bench.view.record_id}")
    assert "left undone: 2" in bench
    assert "Slot" not in bench
    assert all("Main bore" in page and "Main_bore" not in page for page in (bench, record))
