"""Judge a file's parts and store them, all or none."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from itertools import repeat

import numpy as np

from splinecheck.config.settings import Settings
from splinecheck.db import format
from splinecheck.db.chain import HashChain
from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.errors import blame
from splinecheck.formats.column import Codes, Column, distinct
from splinecheck.formats.reader import LoadedFile
from splinecheck.inspection.record import Circumstances, Findings, Part, SourceFile, utc_and_offset
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows.files.forms import each_filled_in
from splinecheck.workflows.files.judging import JudgedFile, JudgedPart, judge_file
from splinecheck.workflows.files.repeats import KIND, ImportNote, repeated_parts
from splinecheck.workflows.files.request import Request
from splinecheck.workflows.lab.gauge_control import GaugeControl, Permission
from splinecheck.workflows.station import circumstances_of

Progress = Callable[[int, int], None]  # parts stored so far, of how many


@dataclass(frozen=True)
class Imported:
    event: StoredEvent[ImportNote] | None  # of this import, or of the same file's earlier one; none if all parts repeat
    judged: JudgedFile | None = None  # the parts that were added, if any were
    places: Mapping[str, Column] | None = None  # id, hash and supersedes, for each of them
    repeated: int = 0  # parts that an earlier version of the file had given


@dataclass(frozen=True)
class Importer:
    ledger: Ledger
    settings: Settings
    request: Request
    operator: str | None = None  # for parts whose file names none
    permission: Permission | None = None

    def take(self, loaded: LoadedFile, progress: Progress | None = None) -> Imported:
        source = SourceFile(_printable(loaded.source.path.name), loaded.sha256())
        if earlier := self._earlier(source):
            return Imported(earlier)
        plan_file = self.request.routine.plan_file if self.request.routine else None
        common = replace(circumstances_of(self.settings, self.operator), plan=plan_file, source=source)
        guard = GaugeControl(self.ledger, self.settings.require_gauges, self.permission)
        judged = judge_file(loaded, self.request, guard.with_rollers)
        repeated = repeated_parts(self.ledger, judged, source.name)
        if repeated.all():
            return Imported(None, repeated=len(judged))
        judged = judged.only(~repeated) if repeated.any() else judged
        with blame(file=str(loaded.source.path)):
            admitted = _admitted(judged, guard, common)
        # The ledger is locked only from here on, since that makes the other stations wait.
        with self.ledger.appending(common.station) as chain:
            if earlier := self._earlier(source):
                return Imported(earlier)
            now = datetime.now(UTC)
            places = chain.extend(_Drafts(judged, chain, *admitted, now).all(progress))
            note = ImportNote(source.name, len(places), places[0].id, places[-1].id)
            event = chain.add_event(Event(KIND, note, now, common.operator, source.sha256))
        codes = np.arange(len(places))
        ids, hashes, _, superseded = zip(*places, strict=True)
        columns = {"id": ids, "hash": hashes, "supersedes": superseded}
        return Imported(
            event, judged, {name: Column(list(texts), codes) for name, texts in columns.items()}, int(repeated.sum())
        )

    def _earlier(self, source: SourceFile) -> StoredEvent[ImportNote] | None:
        """An import whose records have all been voided does not count, so that a wrong one can be made again."""
        events = list(self.ledger.events({KIND: ImportNote}, subject=source.sha256))
        return next((each for each in reversed(events) if not self._is_void(each.content)), None)

    def _is_void(self, note: ImportNote) -> bool:
        chain, _, first = note.first_id.partition("-")
        ids = (record_id(chain, int(first) + offset) for offset in range(note.parts))
        return all(self.ledger.standing(self.ledger.get(id)).void for id in ids)


def _admitted(judged: JudgedFile, guard: GaugeControl, common: Circumstances) -> tuple[list[Circumstances], Codes]:
    """Ask the register about each layout's gauges for each day of their use. Gives the answers, and each part's."""
    if not guard.strict and not any(each.gauges or each.instruments for each in judged.layouts):
        return [common], np.zeros(len(judged), np.intp)
    days = judged.parts.labels["time"].mapped(lambda time: time[:10])
    firsts, group_of = distinct(judged.layout_of, days.codes)
    counts, uses, answers = np.bincount(group_of).tolist(), Counter[str](), {}
    groups = zip(days.take(firsts).cells(), judged.layout_of[firsts].tolist(), range(len(firsts)), strict=True)
    for day, number, group in sorted(groups, key=lambda each: each[0] or "now"):
        layout = judged.layouts[number]
        assert layout.specification
        gauges = {name: plain_text(id, "term.gauge", required=True) for name, id in layout.gauges.items()}
        instruments = {plain_text(id, "term.gauge"): how for id, how in layout.instruments.items()}
        named = {*gauges.values(), *instruments}
        uses.update(dict.fromkeys(named, counts[group]))
        time = (
            min(datetime.fromisoformat(f"{day}T23:59:59").astimezone(), datetime.now(UTC).astimezone()) if day else None
        )
        circumstances = replace(common, gauges=gauges, instruments=instruments)
        parts = max((uses[id] for id in named), default=1)
        answers[group] = guard.admit(layout.specification, circumstances, set(layout.names), time, parts)
    kinds = Column.of(repr(answers[group]) for group in range(len(firsts)))
    return [answers[group] for group in distinct(kinds.codes)[0].tolist()], kinds.codes[group_of]


class _Drafts:
    def __init__(
        self, judged: JudgedFile, chain: HashChain, answers: list[Circumstances], answer_of: Codes, now: datetime
    ) -> None:
        self._judged, self._chain, self._answers, self._answer_of = judged, chain, answers, answer_of
        self._now, self._offset = utc_and_offset(now.astimezone())
        self._hashes: dict[int, str] = {}
        plan = judged.request.routine.plan if judged.request.routine else None
        texts = (plan.part_number, plan.revision, plan.part_name) if plan else ("", "", "")
        self._number, self._revision, self._name = map(
            plain_text, texts, ("term.part_number", "term.revision", "term.part")
        )

    def all(self, progress: Progress | None) -> Iterator[format.Draft]:
        judged, labels = self._judged, self._judged.parts.labels
        equipment = [tuple(sorted({*each.gauges.values(), *each.instruments})) for each in self._answers]
        columns = (
            self._contents(progress),
            repeat(format.sortable(self._now)),
            labels["serial"].cells(),
            Column([each.specification.designation for each in judged.examples], judged.pattern_of).cells(),
            labels["part_number"].mapped(lambda own: self._number or own).cells(),
            labels["lot"].cells(),
            labels["operator"].mapped(lambda own: own or self._answers[0].operator).cells(),
            Column([each.verdict.decision for each in judged.examples], judged.pattern_of).cells(),
            map(equipment.__getitem__, self._answer_of.tolist()),
        )
        return map(partial(tuple.__new__, format.Draft), zip(*columns, strict=False))  # quicker than Draft(...)

    def _contents(self, progress: Progress | None) -> Iterator[str]:
        done = 0
        for contents in each_filled_in(self._judged, self._content, self._answer_of):
            yield from contents
            done += len(contents)
            if progress:
                progress(done, len(self._judged))

    def _content(self, part: JudgedPart, _: Mapping[str, str], index: int) -> str:
        if id(part.specification) not in self._hashes:
            self._hashes[id(part.specification)] = self._chain.keep(part.specification)
        given = self._answers[self._answer_of[index]]
        dated = [Message.of("file.measured_at", time=part.time)] if part.time else []
        remarks = (*dated, *part.remarks, *given.remarks)
        findings = Findings(
            Part(part.serial, self._number or part.part_number, self._revision, self._name, part.lot),
            *(part.specification, part.evidence, part.verdict),
            replace(given, operator=part.operator or given.operator, remarks=remarks),
            *(self._now, self._offset, __version__),
        )
        return format.inspection_draft(findings, self._hashes[id(part.specification)]).content


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)
