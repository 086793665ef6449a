"""Checking a whole ledger: every hash, every link, every index, and every verdict."""

from collections import namedtuple
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from splinecheck.db import format, namesakes, queries
from splinecheck.db.chain import LAST_NUMBER
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.losses import SALVAGE, SalvageNote
from splinecheck.db.schema import chains, record_equipment, records
from splinecheck.errors import LedgerError, RecordAltered, SplinecheckError
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.identity import lot_key, serial_key
from splinecheck.inspection.rejudging import Rejudge
from splinecheck.inspection.specification import Specification
from splinecheck.progress import counted
from splinecheck.texts import Message

LISTED = 1000  # more findings than this are only counted
_ORDER = (records.c.chain, records.c.sequence, records.c.number)
_INDEX = ("time", "serial", "designation", "part_number", "lot", "operator", "verdict")
# A named tuple gives up its fields several times sooner than SQLAlchemy's row does.
_Row: Any = namedtuple("_Row", records.c.keys())  # type: ignore[misc]


@dataclass(frozen=True)
class Head:
    """Kept outside the ledger, a chain's last record vouches for everything before it."""

    station: str
    id: str
    hash: str

    def __str__(self) -> str:
        return f"{self.id}:{self.hash}"


@dataclass
class Verification:
    """This is what the check of a whole ledger found."""

    records: int = 0
    heads: tuple[Head, ...] = ()
    problems: tuple[Message, ...] = ()
    problem_count: int = 0
    changed: tuple[Message, ...] = ()  # verdicts that today's rules would change
    changed_count: int = 0
    confirmed: list[Message] = field(default_factory=list)  # of the heads and certificates that were asked about
    lost: list[Message] = field(default_factory=list)  # what a salvage left out, and said so
    questioned: tuple[Message, ...] = ()  # acceptances in question; they say nothing against the ledger
    questioned_count: int = 0
    papers_refused: int = 0  # of the problems, those that are about a paper and not about the ledger
    is_unguarded: bool = False  # one of the problems is that triggers are missing

    @property
    def ok(self) -> bool:
        return not self.problem_count

    @property
    def is_whole(self) -> bool:
        return self.problem_count == self.papers_refused

    @property
    def records_are_sound(self) -> bool:
        return self.problem_count == self.is_unguarded

    def add_problem(self, problem: Message) -> None:
        self.problem_count += 1
        if self.problem_count <= LISTED:
            self.problems += (problem,)

    def add_changed(self, change: Message) -> None:
        self.changed_count += 1
        if self.changed_count <= LISTED:
            self.changed += (change,)


class SoundRecord(NamedTuple):
    """What a record that verifies says of itself."""

    station: str
    equipment: tuple[str, ...]
    mended: dict[str, object]  # the right values of those search columns that were altered


@dataclass
class Survey:
    """What a salvage needs to know of every row, by its number."""

    places: list[tuple[object, int]] = field(default_factory=list)  # chain and number, in the order of the chains
    sound: dict[int, SoundRecord] = field(default_factory=dict)
    removed: list[str] = field(default_factory=list)  # ids


@dataclass(frozen=True)
class _Judged:
    specification: Specification
    evidence: Evidence


def audit(ledger: Ledger, survey: Survey | None = None) -> Verification:
    """Check the ledger as it was at the start. Stations go on writing meanwhile. A survey is filled in."""
    return _Audit(ledger, survey).run()


class _Audit:
    def __init__(self, ledger: Ledger, survey: Survey | None) -> None:
        self._ledger, self._found, self._survey = ledger, Verification(), survey
        self._salvaged: set[str] = set()  # the ids of the gaps that a salvage accounts for
        self._last_rows: dict[str, Any] = {}  # of each chain
        self._before: Any = None  # the row before, in the order of the chains
        self._missing = self._indexed = 0
        self._rejudge = Rejudge()
        # One statement, so that all three are of the same moment.
        last = LAST_NUMBER.scalar_subquery()
        lines = sa.select(sa.func.count()).select_from(record_equipment).scalar_subquery()
        one = sa.select(last.label("last"), lines.label("lines")).subquery()
        rows = ledger.database.rows(sa.select(one, chains).outerjoin_from(one, chains, sa.true()))
        self._last, self._index_lines = rows[0].last, rows[0].lines
        self._stations: dict[str, str] = {row.code: row.station for row in rows if row.code is not None}

    def run(self) -> Verification:
        self._read_salvages()
        for rows in counted(self._pages(), self._last // queries.PAGE + 1):
            self._check_equipment([(row, self._check(row)) for row in rows])
        self._check_database_indexes()
        self._check_totals()
        self._check_triggers()
        heads = (
            Head(station=self._stations.get(chain, ""), id=record_id(chain, row.sequence), hash=row.hash)
            for chain, row in self._last_rows.items()
        )
        self._found.heads = tuple(sorted(heads, key=lambda head: (head.station, head.id)))
        return self._found

    def _read_salvages(self) -> None:
        with suppress(RecordAltered):  # which is reported in its turn
            for note in self._ledger.events({SALVAGE: SalvageNote}, subject=SALVAGE):
                self._salvaged.update(loss.id for loss in note.content.losses)
                self._found.lost += [loss.message for loss in note.content.outstanding(self._ledger.database)]

    def _pages(self) -> Iterator[Sequence[Any]]:
        page = query = sa.select(records).order_by(*_ORDER).limit(queries.PAGE)
        while True:
            rows = self._ledger.database.rows(page)
            named: list[Any] = list(map(_Row._make, rows))
            yield [row for row in named if row.number <= self._last]
            if len(rows) < queries.PAGE:
                return
            page = query.where(sa.tuple_(*_ORDER) > (rows[-1].chain, rows[-1].sequence, rows[-1].number))

    def _check(self, row: Any) -> set[str] | None:
        """Return the equipment that the record names, unless the record can't be trusted."""
        self._found.records += 1
        if self._survey:
            self._survey.places.append((row.chain, row.number))
        if not isinstance(row.sequence, int):  # SQLite lets any column hold anything
            self._problem("verify.changed", id=f"{row.chain}-{row.sequence}")
            return None
        id = record_id(row.chain, row.sequence)
        before = self._before if self._before and self._before.chain == row.chain else None
        self._before = self._last_rows[row.chain] = row
        follows = self._check_place(id, row, before)
        try:
            stored = format.parsed(format.checked(row))
            if stored["id"] != id:
                self._problem("verify.misplaced", id=id, own=stored["id"])
                return None
            if follows:
                self._check_link(id, stored["previous_hash"], before)
            equipment = self._check_index(id, row, stored)
            self._judge_again(id, row, stored["content"])
        except format.UNREADABLE:
            self._distrust(row)
            self._problem("verify.changed", id=id)
            return None
        return equipment

    def _check_place(self, id: str, row: Any, before: Any) -> bool:
        """Tell whether the record directly follows the one before."""
        expected = before.sequence + 1 if before else 1
        if row.chain not in self._stations or row.sequence < expected:
            self._problem("verify.inserted", id=id)
        elif row.sequence > expected:
            self._check_gap(row.chain, range(expected, row.sequence))
        elif before and 0 < row.number < before.number and record_id(row.chain, before.sequence) not in self._salvaged:
            self._problem("verify.reordered", id=id, other=record_id(before.chain, before.sequence))
        return bool(row.sequence == expected)

    def _check_gap(self, chain: str, gap: range) -> None:
        if all(record_id(chain, sequence) in self._salvaged for sequence in gap):
            return
        self._missing += len(gap)
        first, last = record_id(chain, gap[0]), record_id(chain, gap[-1])
        self._problem("verify.removed" if first == last else "verify.removed_run", id=first, last=last)
        if self._survey:
            self._survey.removed += (record_id(chain, sequence) for sequence in gap[: self._last])

    def _distrust(self, row: Any) -> None:
        if self._survey:
            self._survey.sound.pop(row.number, None)

    def _check_link(self, id: str, previous_hash: str, before: Any) -> None:
        if not before:
            if previous_hash:
                self._problem("verify.inserted", id=id)
        # Where those two differ, the record before has been reported already.
        elif previous_hash != before.hash and before.hash == format.digest(str(before.body)):
            self._problem("verify.link", id=record_id(before.chain, before.sequence), other=id)
            self._distrust(before)

    def _check_index(self, id: str, row: Any, stored: dict[str, Any]) -> set[str] | None:
        """Lists and reports go by the columns, so a changed column could hide a record as well as its removal."""
        try:
            index = stored["index"] if stored["kind"] != format.INSPECTION else self._index_of(stored["content"])
        except _NoSpecificationError:
            self._problem("verify.limits", id=id)
            return None
        expected = {name: index[name] for name in _INDEX} | {name: stored[name] for name in ("kind", "supersedes")}
        expected["as_of"] = stored.get("as_of", index["time"])
        expected |= {"serial_key": serial_key(index["serial"]), "lot_key": lot_key(index["lot"])}
        differing = [name for name, value in expected.items() if getattr(row, name) != value]
        if self._survey:
            mended = {name: expected[name] for name in differing}
            self._survey.sound[row.number] = SoundRecord(index["station"], tuple(set(index["equipment"])), mended)
        if row.number < 1:  # listings start from 1
            differing.append("number")
        if self._stations.get(row.chain, index["station"]) != index["station"]:
            differing.append("station")
        if differing:
            self._problem("verify.index", id=id, columns=", ".join(differing))
        return set(index["equipment"])

    def _index_of(self, content: dict[str, Any]) -> dict[str, Any]:
        part, circumstances = content["part"], content["circumstances"]
        return {
            "time": _sortable(content["time"]),
            "serial": part["serial"],
            "designation": self._specification(content["specification"]).designation,
            "part_number": part.get("number", ""),
            "lot": part.get("lot", ""),
            "operator": circumstances["operator"],
            "verdict": content["verdict"]["decision"],
            "station": circumstances["station"],
            "equipment": [*circumstances.get("gauges", {}).values(), *circumstances.get("instruments", {})],
        }

    def _judge_again(self, id: str, row: Any, content: dict[str, Any]) -> None:
        if not {"specification", "evidence", "verdict"} <= content.keys():
            return
        stored = f"term.{content['verdict']['decision']}"
        try:
            judged = format.read_content(_Judged, content, self._specification)
            decision = self._rejudge.decision(judged.specification, judged.evidence, key=content["specification"])
            today = f"term.{decision}"
        except _NoSpecificationError:
            if row.kind != format.INSPECTION:  # which `_check_index` has reported
                self._problem("verify.limits", id=id)
                self._distrust(row)
            return
        except LedgerError:
            raise
        except SplinecheckError:
            today = "verify.no_verdict"
        if today != stored and not self._is_void(id, row):
            self._found.add_changed(Message.of("verify.verdict", id=id, serial=row.serial, stored=stored, today=today))

    def _is_void(self, id: str, row: Any) -> bool:
        try:
            with self._ledger.database.reading() as connection:
                near = namesakes.lines_near(connection, [row])
            return id in namesakes.Rulings(line for line in near if line.number <= self._last).voids
        except RecordAltered:  # which is reported in its turn
            return False

    def _specification(self, hash: str) -> Specification:
        try:
            return self._ledger.specification(hash)
        except format.UNREADABLE:
            raise _NoSpecificationError from None

    def _check_equipment(self, named: Sequence[tuple[Any, set[str] | None]]) -> None:
        """A recall finds parts by this index."""
        expected = {(name, row.number): row for row, equipment in named for name in equipment or ()}
        self._indexed += len(expected)
        if not expected:
            return
        equipment, numbers = (sorted(set(column)) for column in zip(*expected, strict=True))
        lines = record_equipment.c
        query = sa.select(record_equipment).where(lines.equipment.in_(equipment), lines.record.in_(numbers))
        query = query.where((lines.record >= numbers[0]) & (lines.record <= numbers[-1]))  # for PostgreSQL's index
        present = set(map(tuple, self._ledger.database.rows(query)))
        for (name, number), row in expected.items():
            if (name, number) not in present:
                self._indexed -= 1
                self._problem("verify.index", id=record_id(row.chain, row.sequence), columns=f"equipment {name}")

    def _check_database_indexes(self) -> None:
        """A part's past is looked up by them, so a row that one lacks is as good as removed."""
        database, altered = self._ledger.database, set()
        first = database.value(sa.select(sa.func.min(records.c.number)))
        while first is not None and first <= self._last:
            last = min(first + queries.PAGE - 1, self._last)
            with database.reading() as connection:
                faults = database.backend.index_faults(connection, first, last)
            for index, number in faults:
                if number is None:
                    altered.add(index)
                    continue
                (row,) = database.rows(sa.select(records.c.chain, records.c.sequence).filter_by(number=number))
                self._problem("verify.unindexed", id=record_id(row.chain, row.sequence), index=index)
            first = database.value(sa.select(sa.func.min(records.c.number)).where(records.c.number > last))
        for index in sorted(altered):
            self._problem("verify.bad_index", index=index)

    def _check_triggers(self) -> None:
        with self._ledger.database.reading() as connection:
            missing = self._ledger.database.backend.missing_triggers(connection)
        if missing:
            self._found.is_unguarded = True
            self._problem("verify.unguarded", names=", ".join(missing))

    def _check_totals(self) -> None:
        """Numbers of arrival have no gaps, which betrays a cut tail if any station has written since."""
        for code in sorted(self._stations.keys() - self._last_rows.keys()):
            self._problem("verify.emptied", chain=code, station=self._stations[code])
        unaccounted = self._last - self._found.records - self._missing
        if unaccounted > 0:
            self._problem("verify.gap", count=unaccounted)
        if self._found.ok and self._index_lines > self._indexed:
            self._problem("verify.extra_equipment", count=self._index_lines - self._indexed)

    def _problem(self, code: str, **params: object) -> None:
        self._found.add_problem(Message.of(code, **params))


@lru_cache(1)  # the records of an import have one time
def _sortable(time: str) -> str:
    return format.sortable(datetime.fromisoformat(time))


class _NoSpecificationError(Exception):
    pass
