import hashlib
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from decimal import Decimal

import pytest

from splinecheck.db import format, queries
from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Findings
from tests.ledgers import NOON, THIN, findings, sql


@dataclass(frozen=True)
class Note:
    id: str
    size: Decimal = Decimal(0)


@dataclass(frozen=True)
class Calibration(Findings):
    customer: str = ""


@pytest.fixture
def ledger(db):
    with Ledger(db) as opened:
        yield opened


def serials(ledger, **wanted):
    return [each.serial for each in ledger.find(Filter(**wanted))]


def test_a_record_reads_back_as_it_was_given(ledger):
    given = findings("Вал №'7\"; --\\ 😀", gauges={"go": "К-1"})
    stored = ledger.append(given)
    assert ledger.get(stored.id) == ledger.get("1") == stored
    assert all(getattr(stored, field.name) == getattr(given, field.name) for field in fields(Findings))
    assert str(ledger.get("1").evidence.observations[1].value) == "125.990"


def test_each_station_has_a_chain_that_other_tools_can_check(ledger, db):
    for serial, station, minute in [("1", "A", 5), ("2", "B", 0), ("1", "A", 0)]:
        ledger.append(findings(serial, station=station, minute=minute))
    with ledger.appending("A") as chain:
        chain.add_event(Event("note", Note("x"), NOON, "Inspector A", "1"))
    last = {}
    for code, sequence, body, hash in sql(db, "SELECT chain, sequence, body, hash FROM records ORDER BY number"):
        stored = json.loads(body)
        assert body == json.dumps(stored, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        assert hashlib.sha256(body.encode()).hexdigest() == hash
        assert (stored["id"], stored["previous_hash"]) == (f"{code}-{sequence:06}", last.get(code, ""))
        last[code] = hash
    assert len(last) == 2
    assert len(sql(db, "SELECT * FROM specifications")) == 1


def test_events_share_the_chain_and_stay_out_of_lists_of_inspections(ledger):
    calibration = Calibration(**vars(findings("G-1")), customer="Shop 2")
    first = ledger.append(findings("G-1"))
    with ledger.appending("Bench 1") as chain:
        note = chain.add_event(Event("note", Note("G-1", Decimal("1.50")), NOON, "A", "G-1"))
        assert list(ledger.events({"note": Note})) == [note]
        calibrated = chain.add_event(Event("calibration", calibration, NOON, "A", "G-2", equipment=("M-1",)))
    kinds = {"note": Note, "calibration": Calibration}
    assert (note.previous_hash, calibrated.previous_hash) == (first.hash, note.hash)
    assert list(ledger.events(kinds)) == [note, calibrated]
    assert list(ledger.events(kinds, subject="G-1")) == [note]
    assert list(ledger.events(kinds, equipment="M-1")) == [ledger.event("3", kinds)] == [calibrated]
    assert [each.id for each in ledger.find(Filter())] == [first.id]
    with pytest.raises(SplinecheckError, match="another kind"):
        ledger.get(note.id)
    with pytest.raises(SplinecheckError, match="another kind"):
        ledger.event(first.id, kinds)


def test_a_transaction_is_all_or_nothing(ledger):
    def fail_halfway():
        with ledger.appending("Bench 1") as chain:
            chain.add(findings("1"))
            raise FileNotFoundError

    with pytest.raises(FileNotFoundError):
        fail_halfway()
    assert serials(ledger) == []
    assert ledger.get(ledger.append(findings("2")).id).previous_hash == ""


def test_many_at_once_are_stored_as_one_at_a_time_would_be(ledger, db, monkeypatch):
    monkeypatch.setattr("splinecheck.db.chain._BATCH", 3)
    parts = [findings(serial, minute=minute) for minute, serial in enumerate("1213141")]
    with ledger.appending("Bench 1") as chain:
        specification = chain.keep(parts[0].specification)
        places = chain.extend(format.inspection_draft(each, specification) for each in parts)
    assert [place.supersedes[-1:] for place in places] == ["", "", "1", "", "3", "", "5"]
    assert [place.previous_hash for place in places[1:]] == [place.hash for place in places[:-1]]
    assert [record.hash for record, _ in ledger.stream(Filter())] == [place.hash for place in places]


def test_a_later_inspection_supersedes_even_if_its_clock_is_behind(ledger):
    first = ledger.append(findings("1"))
    other_lot = ledger.append(findings("1", lot="2"))
    second = ledger.append(findings("1", THIN, minute=-600, station="Bench 2"))
    assert (second.supersedes, other_lot.supersedes) == (first.id, "")
    assert [(now.state, now.is_first, now.later_verdict) for _, now in ledger.stream(Filter())] == [
        ("superseded", True, "reject"),
        ("current", True, None),
        ("current", False, None),
    ]


def test_an_inspection_that_arrives_late_takes_its_turn_by_its_time(ledger):
    rejected = ledger.append(findings("1", THIN, minute=10))
    with ledger.appending("Bench 1") as chain:
        accepted = chain.add(findings("1", minute=5), as_of=format.sortable(NOON + timedelta(minutes=5)))
    assert (accepted.supersedes, ledger.standing(accepted).later_id) == ("", rejected.id)
    assert ledger.standing(rejected).state == "current"


def test_filters(ledger, monkeypatch):
    monkeypatch.setattr(queries, "PAGE", 2)
    ledger.append(findings("1", lot="L", minute=3))
    ledger.append(findings("2", THIN, operator="B", minute=1))
    ledger.append(findings("3", station="Lab", gauges={"go": "R-1"}, minute=2))
    ledger.append(findings("2", minute=4))
    ledger.append(replace(findings("5"), part=replace(findings("5").part, number="N")))
    assert serials(ledger) == list("12325")
    assert [each.serial for each in ledger.find(Filter(), newest_first=True)] == list("52321")
    assert serials(ledger, serial="2") == ["2", "2"]
    assert serials(ledger, lot="L") == ["1"]
    assert serials(ledger, operator="B") == serials(ledger, verdict="reject") == ["2"]
    assert serials(ledger, station="Lab") == serials(ledger, gauge="R-1") == ["3"]
    assert serials(ledger, part_number="N") == ["5"]
    assert serials(ledger, designations=("other",)) == serials(ledger, serial="%") == []
    assert serials(ledger, since=NOON + timedelta(minutes=2), before=NOON + timedelta(minutes=4)) == ["1", "3"]
    assert serials(ledger, since=NOON + timedelta(days=1)) == []
    assert serials(ledger, standing="superseded") == ["2"]
    assert serials(ledger, standing="current", up_to=3) == list("123")


def test_a_short_id_must_name_one_record(ledger):
    ids = [ledger.append(findings("1", station=station)).id for station in "AB"]
    assert ledger.get(f" {ids[1].lower()} ").id == ids[1]
    with pytest.raises(SplinecheckError, match="Several") as error:
        ledger.get("1")
    assert all(id in str(error.value) for id in ids)
    for typed in ("2", "", "1; DROP TABLE records", "9" * 30):
        with pytest.raises(SplinecheckError, match="no record"):
            ledger.get(typed)


def test_threads_share_a_ledger_without_forking_its_chain(ledger):
    with ThreadPoolExecutor(4) as pool:
        stored = sorted(pool.map(ledger.append, [findings(str(n)) for n in range(12)]), key=lambda each: each.id)
    assert [each.previous_hash for each in stored] == ["", *(each.hash for each in stored[:-1])]
