from decimal import Decimal

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.workflows.verification import verify
from tests.ledgers import GOOD, THIN, findings
from tests.support import pdf_text


@pytest.fixture
def ledger(db, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", db)
    with Ledger(db) as opened:
        yield opened
        assert verify(opened).ok


@pytest.fixture
def rule(cli):
    return lambda *words: cli(*words, "--by", "Chief <b>", "--reason", "as agreed", "--json")


def states(ledger):
    return [(each.serial, each.verdict, each.standing) for each in ledger.find(Filter())]


def printed(cli, id):
    assert cli("certificate", id, "--full", "-o", "out.pdf").status == 0
    return pdf_text("out.pdf")


def test_a_void_record_stays_and_counts_for_nothing(ledger, rule, cli):
    first, second = ledger.append(findings("1", THIN)), ledger.append(findings("1"))
    assert "IN QUESTION" in printed(cli, second.id)
    ruling = rule("void", second.id).json
    assert (ruling["record"], ruling["by"], ruling["reason"]) == (second.id, "Chief <b>", "as agreed")
    assert states(ledger) == [("1", "reject", "current"), ("1", "accept", "voided")]
    assert ledger.get(second.id) == second
    assert ledger.append(findings("1", THIN)).supersedes == first.id
    assert [line["id"] for line in cli("records --standing voided --json").lines] == [second.id]
    text = printed(cli, second.id)
    assert all(words in text for words in ("VOID RECORD", "NOT A CERTIFICATE", "Chief <b>: as agreed"))


def test_voiding_is_all_or_nothing_and_done_once(ledger, rule, cli):
    one, two = (ledger.append(findings(serial)).id for serial in "12")
    voiding = rule("void", one).json["id"]
    assert "already void" in rule("void", two, one).err
    assert "is no inspection" in rule("void", voiding).err
    assert "no record" in rule("void", two, "99").err
    assert cli("void", two, "--by", " ", "--reason", "x").status == cli("void", two, "--by", "A").status == 2
    assert ledger.last_number() == 3


def test_a_concession_leaves_the_verdict_and_can_be_withdrawn(ledger, rule, cli):
    record = ledger.append(findings("1", THIN))
    concession = rule("concede", record.id, "--document", "17/26").json["id"]
    assert states(ledger) == [("1", "reject", "conceded")]
    text = printed(cli, record.id)
    assert all(words in text for words in ("ACCEPTED BY CONCESSION", "17/26", concession))
    assert "already accepted" in rule("concede", record.id).err
    assert rule("void", concession).status == 0
    assert states(ledger) == [("1", "reject", "current")]
    assert "already void" in rule("void", concession).err


def test_a_concession_covers_only_the_last_inspection_of_a_part_that_needs_it(ledger, rule):
    old = ledger.append(findings("1", THIN))
    rule("concede", old.id)
    new = ledger.append(findings("1", THIN))
    assert states(ledger) == [("1", "reject", "superseded"), ("1", "reject", "current")]
    assert new.id in rule("concede", old.id).err
    assert "needs no concession" in rule("concede", ledger.append(findings("2")).id).err
    rule("void", new.id)
    assert "already void" in rule("concede", new.id).err


def test_a_correction_is_judged_afresh_and_says_who_and_why(ledger, rule, cli):
    old = ledger.append(findings("1"))
    assert "give them all" in rule("correct", old.id, f"Ma={THIN}").err
    assert "adds none" in rule("correct", old.id, "nogo=stops").err
    assert "Nothing given differs" in rule("correct", old.id, "--serial", "1", *[f"Ma={GOOD}"] * 3).err
    run = rule("correct", old.id, f"Ma={GOOD}", f"Ma={THIN}", f"Ma={GOOD}")
    new = ledger.get(run.json["id"])
    assert (run.status, run.json["corrects"], new.time) == (1, old.id, old.time)
    assert [each.value for each in new.evidence.observations] == ["enters", *map(Decimal, (GOOD, THIN, GOOD))]
    assert states(ledger) == [("1", "accept", "voided"), ("1", "reject", "current")]
    assert ledger.standing(new).is_first
    assert f"corrects record {old.id}. Corrected by Chief <b>: as agreed" in printed(cli, new.id)
    assert new.id in rule("correct", old.id, "--lot", "2").err


def test_a_corrected_serial_number_frees_the_part_that_it_was_mistaken_for(ledger, rule):
    ledger.append(findings("12"))
    rule("correct", ledger.append(findings("12", THIN, minute=1)).id, "--serial", "21")
    assert states(ledger) == [("12", "accept", "current"), ("12", "reject", "voided"), ("21", "reject", "current")]


@pytest.mark.parametrize("minute", [5, 0, -5])
def test_correcting_an_old_acceptance_does_not_undo_a_later_rejection(ledger, rule, minute):
    accepted, rejected = ledger.append(findings("1")), ledger.append(findings("1", THIN, minute=minute))
    rule("correct", accepted.id, "--operator", "Inspector B")
    assert [each.id for each in ledger.find(Filter(standing="current"))] == [rejected.id]
    rule("correct", rejected.id, "--operator", "Inspector B")
    assert [each.verdict for each in ledger.find(Filter(standing="current"))] == ["reject"]
