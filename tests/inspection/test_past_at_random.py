"""Random shifts at a station, held against a plain model that shares no code with the program."""

import random
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import splinecheck
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.workflows import backups
from splinecheck.workflows.lab import register
from splinecheck.workflows.lots.papers import LotRequest, lot_standing
from splinecheck.workflows.workspace import Workspace
from tests.workspaces import concede, void

SPELLINGS = {"A1": ["A1", "а1", " a 1"], "K2": ["K2", "К2"], "3": ["3"]}
VALUES = {
    "go": {True: "enters", False: "stops"},
    "Ma": {True: [125.99, 125.985, 125.992], False: [125.94, 125.96, 125.962]},  # too thin is scrap
    "Fr": {True: "20um", False: "90um"},
}
GAUGE = {"kind": "ring", "designation": ("120x3x8f",), "interval_days": "36500", "calibrated": "2020-01-01"}


@dataclass(eq=False)
class Entry:
    """An inspection in the model. A part's entries stand in the order in which it was really measured."""

    results: dict
    operator: str  # each has another, which ties it to its record
    answers: list = field(default_factory=list)  # the entries that its reason was for
    gauge: str = ""
    is_void: bool = False
    waits: bool = False
    conceded: set = field(default_factory=set)


class Shop:
    def __init__(self, db, server, chance, monkeypatch):
        self.db, self.server, self.chance = db, server, chance
        self.parts = {serial: [] for serial in SPELLINGS}
        self.gauge, self.recalled, self.is_online, self.shift, self.count = "", set(), True, timedelta(), 0
        shop = self

        class ShiftedClock(datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.now(UTC) + shop.shift

        monkeypatch.setattr("splinecheck.workflows.station.datetime", ShiftedClock)
        self.new_gauge()

    def open_failures(self, serial):
        found = set()
        for entry in (entry for entry in self.parts[serial] if not entry.is_void):
            if entry.gauge not in self.recalled:
                found -= {
                    (name, failed)
                    for name, failed in found
                    if entry.results.get(name) and (name != "Ma" or failed in entry.answers)
                }
            found |= {(name, entry) for name, is_good in entry.results.items() if not is_good}
        return found

    def entry(self, results):
        self.count += 1
        return Entry(results, f"Inspector {self.count}")

    def measure(self, serial, entry, db=None, **more):
        readings = {name: VALUES[name][is_good] for name, is_good in entry.results.items()}
        spelt = self.chance.choice(SPELLINGS[serial])
        return splinecheck.inspect(
            "120x3x8f", readings, serial=spelt, lot="L", operator=entry.operator, db=db or self.db, **more
        )

    def inspect(self, serial, good_share=0.6):
        names = self.chance.sample(list(VALUES), self.chance.randint(1, 3))
        entry = self.entry({name: self.chance.random() < good_share for name in names})
        entry.waits, more = not self.is_online, {}
        if self.chance.random() < 0.3:
            more["reason"] = "measured again after cleaning"
            entry.answers = [other for other in self.parts[serial] if self.is_online or other.waits]
        if "go" in names and not self.shift and self.chance.random() < 0.5:
            entry.gauge, more["gauges"] = self.gauge, {"go": self.gauge}
        self.measure(serial, entry, **more)
        self.parts[serial].append(entry)

    def rework(self, serial):
        self.inspect(serial, good_share=1)

    def load(self, serial):
        """A file of good results, with no date or with an old one."""
        entry, is_old = self.entry({"go": True, "Ma": True}), self.chance.random() < 0.5
        day = datetime.now().astimezone().date() - timedelta(400 + self.count) if is_old else ""
        row = f"{serial},120x3x8f,L,{day},{entry.operator},enters,125.99,125.98,125.99{self.count:03}"
        Path("file.csv").write_text(f"serial,designation,lot,date,operator,go,Ma 1,Ma 2,Ma 3\n{row}\n")
        splinecheck.import_files("file.csv", db=self.db)
        self.parts[serial].insert(0 if is_old else len(self.parts[serial]), entry)

    def rule(self, serial):
        with Workspace(self.db) as workspace:
            ids = {found.operator: found.id for found in workspace.ledger.find(Filter(serial=serial))}
            for entry in self.chance.sample(self.parts[serial], min(len(self.parts[serial]), 1)):
                is_voiding = self.chance.random() < 0.5
                try:
                    (void if is_voiding else concede)(workspace.ledger, ids[entry.operator])
                except SplinecheckError:
                    return
                entry.is_void |= is_voiding
                entry.conceded |= set() if is_voiding else self.open_failures(serial) | ({entry.gauge} & self.recalled)

    def recall(self, _):
        with Workspace(self.db) as workspace:
            failure = {
                "number": self.gauge,
                "calibrated": datetime.now().astimezone().date().isoformat(),
                "failed": True,
            }
            register.record(workspace, register.RecordRequest.read(failure))
        self.recalled.add(self.gauge)
        self.new_gauge()

    def new_gauge(self):
        self.gauge = f"R-{len(self.recalled)}"
        with Workspace(self.db) as workspace:
            register.add(workspace, register.AddRequest.read(GAUGE | {"number": self.gauge}))

    def move(self, serial):
        """Another station, with a ledger of its own, has scrapped the part."""
        entry = self.entry({"Ma": False})
        self.measure(serial, entry, db=f"side-{self.count}.db")
        with Workspace(self.db) as workspace:
            backups.merge(workspace, backups.MoveRequest(source=f"side-{self.count}.db"))
        self.parts[serial].append(entry)

    def shift_clock(self, _):
        self.shift = timedelta(minutes=self.chance.choice([0, 0, -600, -10, 10, 600]))

    def go_offline(self, serial):
        if self.server:
            self.server.stop("fast")
            self.is_online = False
            for _ in range(4):
                self.chance.choice([self.inspect, self.rework, self.shift_clock])(serial)
            self.server.start()
            self.is_online = True

    def check(self):
        """Return how many papers accept a part. None may accept one with an open failure or a recalled gauge."""
        accepting = 0
        with Workspace(self.db) as workspace:
            for serial, entries in self.parts.items():
                by_operator = {entry.operator: entry for entry in entries}
                for record, standing in workspace.ledger.stream(Filter(serial=serial)):
                    entry = by_operator[record.circumstances.operator]
                    entry.waits = False
                    if standing.certifies(record.verdict.decision):
                        accepting += 1
                        assert not entry.is_void
                        assert self.open_failures(serial) | ({entry.gauge} & self.recalled) <= entry.conceded
        return accepting


@pytest.mark.parametrize("seed", range(3))
def test_no_paper_accepts_an_open_failure_and_honest_rework_is_accepted(db, seed, request, monkeypatch):
    chance = random.Random(seed)
    shop = Shop(db, request.getfixturevalue("server") if "://" in db else None, chance, monkeypatch)
    steps = [shop.inspect] * 10 + [shop.rework] * 14 + [shop.rule] * 8 + [shop.load, shop.shift_clock] * 4
    steps += [shop.recall, shop.move, shop.go_offline]
    chance.shuffle(steps)
    accepting = 0
    for step in steps:
        step(chance.choice(list(SPELLINGS)))
        accepting += shop.check()
    assert accepting
    for serial in SPELLINGS:
        honest = shop.measure(serial, shop.entry(dict.fromkeys(VALUES, True)), reason="reworked and cleaned")
        assert (honest["verdict"], honest["in_question"]) == ("accept", False)
    with Workspace(db) as workspace:
        (lot,) = lot_standing(workspace, LotRequest(name="L"))
    assert lot.covered == len(lot.parts) == len(SPELLINGS)
