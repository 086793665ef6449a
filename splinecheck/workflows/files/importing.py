"""Judge a file's parts and store them, all or none."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import islice
from typing import TYPE_CHECKING

from splinecheck.config.settings import Settings
from splinecheck.db.chain import HashChain, Place
from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.format import Draft, inspection_draft
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.questions import standings_of
from splinecheck.errors import blame
from splinecheck.formats.reader import LoadedFile
from splinecheck.inspection.identity import PartIdentity, lot_key, serial_keys
from splinecheck.inspection.record import Circumstances, Findings, Part, SourceFile, utc_and_offset
from splinecheck.parsing.lots import lot_of_file
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows.files.bulk import judge_in_bulk
from splinecheck.workflows.files.judging import JudgedFile
from splinecheck.workflows.files.past import meet_pasts
from splinecheck.workflows.files.plain import JudgedPart, PlainFile, judge_each_part
from splinecheck.workflows.files.request import FileTerms
from splinecheck.workflows.lab.gauge_control import GaugeControl, Permission
from splinecheck.workflows.lots.book import check_open, closed_lots
from splinecheck.workflows.station import circumstances_of

if TYPE_CHECKING:
    from splinecheck.workflows.files.bulk.forms import BulkFile

__all__ = ["ImportNote", "Imported", "Importer", "Place", "Progress"]

KIND = "import"
Progress = Callable[[int, int], None]  # parts stored so far, of how many
_PARTS_A_STEP = 1000


@dataclass(frozen=True)
class ImportNote:
    """The ledger's note that a file was imported. Its subject is the file's hash."""

    name: str
    parts: int
    first_id: str
    last_id: str


@dataclass(frozen=True)
class Imported:
    """What an import added to the ledger, if anything."""

    event: StoredEvent[ImportNote] | None  # of this import, or of the same file's earlier one; none if all parts repeat
    judged: "JudgedFile | None" = None  # the parts that were added, if any were
    places: Sequence[Place] = ()  # of their records
    repeated: int = 0  # parts that a file had given before
    news: Sequence[Message] = ()  # on each rejection that it met, and on each of its acceptances that does not stand
    in_question: int = 0  # how many of those acceptances


@dataclass(frozen=True)
class Importer:
    """Imports files into one ledger on the same terms."""

    ledger: Ledger
    settings: Settings
    request: FileTerms
    operator: str | None = None  # for parts whose file names none
    permission: Permission | None = None
    is_signed: bool = False  # the operator is an account, which answers for every part whatever name the file gives

    def take(self, loaded: LoadedFile, progress: Progress | None = None) -> Imported:
        """Import one file. The ledger is locked only for the storing, since that makes other stations wait."""
        source = SourceFile(name=_printable(loaded.source.path.name), sha256=loaded.sha256())
        if earlier := self._earlier(source):
            return Imported(earlier)
        plan_file = self.request.routine.plan_file if self.request.routine else None
        common = replace(circumstances_of(self.settings, self.operator), plan=plan_file, source=source)
        own = replace(self, request=self._terms_for(loaded))
        imported = own._take_in_bulk(loaded, common, progress) or own._take_each_part(loaded, common, progress)
        kept = self.request.routine.kept if self.request.routine else None
        by_layout = Message.of("table.by_layout", name=own.request.layout_name) if own.request.layout_name else None
        return replace(imported, news=[*filter(None, (kept, by_layout)), *imported.news])

    def judge(self, loaded: LoadedFile) -> PlainFile:
        """Judge a file as `take` would, with what the ledger knows of its parts, and store nothing."""
        control = GaugeControl(self.ledger, self.settings.require_gauges, self.permission)
        source = SourceFile(name=_printable(loaded.source.path.name), sha256=loaded.sha256())
        common, labeller = replace(circumstances_of(self.settings, self.operator), source=source), _Labeller(self)
        with blame(file=str(loaded.source.path)):
            whole = judge_each_part(loaded, self._terms_for(loaded), control.with_rollers)
            met = meet_pasts(self.ledger, whole.parts, lambda part: labeller.findings(part, common))
            self._check_lots(met.parts.values(), labeller, common)
            _admitted(list(met.parts.values()), control, common)
        repeated = len(whole) - len(met.parts)
        told = [Message.of("web.repeated", count=repeated)] if repeated else []
        return PlainFile(list(met.parts.values()), (*whole.notices, *met.news, *told))

    def _terms_for(self, loaded: LoadedFile) -> FileTerms:
        return replace(self.request.for_file(loaded), lot=lot_of_file(self.request.lot, loaded.source.path.stem))

    def _take_each_part(self, loaded: LoadedFile, common: Circumstances, progress: Progress | None) -> Imported:
        assert common.source
        control = GaugeControl(self.ledger, self.settings.require_gauges, self.permission)
        with blame(file=str(loaded.source.path)):
            whole = judge_each_part(loaded, self.request, control.with_rollers)
        labeller = _Labeller(self)
        met = meet_pasts(self.ledger, whole.parts, lambda part: labeller.findings(part, common))
        new = replace(whole, parts=list(met.parts.values()))
        if not new.parts:
            return Imported(None, repeated=len(whole))
        with blame(file=str(loaded.source.path)):
            self._check_lots(new.parts, labeller, common)
            admitted = _admitted(new.parts, control, common)
        with self.ledger.appending(common.station) as chain:
            if earlier := self._earlier(common.source):  # another station was quicker
                return Imported(earlier)
            writer = _RecordWriter(chain, labeller, common)
            drafts = _with_progress(map(writer.draft, new.parts, admitted), len(new), progress)
            imported = writer.noted(new, chain.extend(drafts))
            new = replace(new, parts=list(self._with_questions(new.parts, imported.places)))
        asked = [part for part in new.parts if part.questions]
        news = [Message.of("past.import_question", serial=part.labels.serial, why=part.questions[0]) for part in asked]
        repeated = len(whole) - len(new)
        return replace(imported, judged=new, repeated=repeated, news=[*met.news, *news], in_question=len(asked))

    def _check_lots(self, parts: Iterable[JudgedPart], labeller: "_Labeller", common: Circumstances) -> None:
        closed = closed_lots(self.ledger)
        for part in (part for part in parts if lot_key(part.labels.lot) in closed):
            past = self.ledger.state(PartIdentity.in_record(labeller.findings(part, common)))
            check_open(self.ledger, part.labels.lot, is_known=bool(past.records))

    def _with_questions(self, parts: Sequence[JudgedPart], places: Sequence[Place]) -> Iterator[JudgedPart]:
        """The parts are the ledger's last records but for the import's own note."""
        last = self.ledger.last_number() - 1
        for part, standing in zip(parts, standings_of(self.ledger, last - len(places) + 1, last), strict=True):
            if part.verdict.decision == "accept" and not standing.certifies("accept"):
                part = replace(part, questions=standing.objections)
            yield part

    def _take_in_bulk(self, loaded: LoadedFile, common: Circumstances, progress: Progress | None) -> Imported | None:
        """Store the same records faster, if neither the register nor any part's past has a say in them."""
        judged = None if self.settings.require_gauges else judge_in_bulk(loaded, self.request)
        labeller = _Labeller(self)
        if not judged or _has_namesakes(judged, labeller, common):
            return None
        if not closed_lots(self.ledger).isdisjoint(map(lot_key, judged.lots())):
            return None
        with self.ledger.appending(common.station) as chain:
            if self.ledger.known_serials(judged.serials()):
                return None
            writer = _RecordWriter(chain, labeller, common)
            drafts = _with_progress(judged.tuples(lambda part: writer.draft(part, common)), len(judged), progress)
            return writer.noted(judged, chain.extend_with_new_parts(drafts, len(judged)))

    def _earlier(self, source: SourceFile) -> StoredEvent[ImportNote] | None:
        """An import whose records have all been voided does not count, so that a wrong one can be made again."""
        events = list(self.ledger.events({KIND: ImportNote}, subject=source.sha256))
        return next((event for event in reversed(events) if not self._is_void(event.content)), None)

    def _is_void(self, note: ImportNote) -> bool:
        chain, _, first = note.first_id.partition("-")
        ids = (record_id(chain, int(first) + offset) for offset in range(note.parts))
        return all(self.ledger.standing(self.ledger.get(id)).void for id in ids)


def _has_namesakes(judged: "BulkFile", labeller: "_Labeller", common: Circumstances) -> bool:
    """Tell whether two of a table's parts may be one, so that the first is the other's past."""

    def as_written(part: JudgedPart) -> PartIdentity:
        named = labeller.findings(part, common).part
        return PartIdentity(named.serial, named.lot, named.number, part.specification.designation, simulated=False)

    keys = serial_keys(judged.serials())
    if len(set(keys)) == len(keys):
        return False
    parts = zip(keys, judged.tuples(as_written), strict=True)
    told_apart = {(key, lot_key(part.lot), lot_key(part.part_number) or part.designation) for key, part in parts}
    return len(told_apart) < len(keys)


def _admitted(parts: list[JudgedPart], control: GaugeControl, common: Circumstances) -> list[Circumstances]:
    """Return each part's circumstances. The register is asked about each set of gauges once for each day of its use."""
    admitted = [common] * len(parts)
    if not control.strict and not any(part.gauges or part.instruments for part in parts):
        return admitted
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for index, part in sorted(enumerate(parts), key=lambda pair: _day(pair[1]) or "now"):
        alike[_day(part), id(part.specification), _observed(part), repr((part.gauges, part.instruments))].append(index)
    uses = Counter[str]()
    for indices in alike.values():
        part = parts[indices[0]]
        gauges = {name: plain_text(id, "term.gauge", required=True) for name, id in part.gauges.items()}
        instruments = {plain_text(id, "term.gauge"): how for id, how in part.instruments.items()}
        named = {*gauges.values(), *instruments}
        uses.update(dict.fromkeys(named, len(indices)))
        answer = control.admit(
            part.specification,
            replace(common, gauges=gauges, instruments=instruments),
            _observed(part),
            _end_of(_day(part)),
            max((uses[id] for id in named), default=1),
        )
        for index in indices:
            admitted[index] = answer
    return admitted


def _day(part: JudgedPart) -> str:
    return part.labels.time[:10]


def _end_of(day: str) -> datetime | None:
    return min(datetime.fromisoformat(f"{day}T23:59:59").astimezone(), datetime.now(UTC).astimezone()) if day else None


def _observed(part: JudgedPart) -> frozenset[str]:
    return frozenset(observation.name for observation in part.evidence.observations)


class _Labeller:
    """Turns the parts of one file into ordinary findings, all of one moment."""

    def __init__(self, importer: Importer) -> None:
        self._is_signed, request = importer.is_signed, importer.request
        self.now, self._offset = utc_and_offset(datetime.now(UTC).astimezone())
        plan = request.routine.plan if request.routine else None
        self._product = Part(
            serial="",
            number=plain_text(plan.part_number if plan else "", "term.part_number"),
            revision=plain_text(plan.revision if plan else "", "term.revision"),
            name=plain_text(plan.part_name if plan else "", "term.part"),
        )

    def findings(self, part: JudgedPart, circumstances: Circumstances) -> Findings:
        labels, product = part.labels, self._product
        dated = [Message.of("file.measured_at", time=labels.time)] if labels.time else []
        operator = labels.operator or circumstances.operator
        if self._is_signed and labels.operator:
            operator = circumstances.operator
            dated.append(Message.of("delivery.file_operator", name=labels.operator))
        return Findings(
            part=replace(product, serial=labels.serial, number=product.number or labels.part_number, lot=labels.lot),
            specification=part.specification,
            evidence=part.evidence,
            verdict=part.verdict,
            circumstances=replace(
                circumstances,
                operator=operator,
                remarks=(*dated, *part.remarks, *circumstances.remarks),
            ),
            time=self.now,
            utc_offset_minutes=self._offset,
            version=__version__,
        )


class _RecordWriter:
    def __init__(self, chain: HashChain, labeller: _Labeller, common: Circumstances) -> None:
        self._chain, self._labeller, self._common = chain, labeller, common
        self._hashes: dict[int, str] = {}  # of the specifications, by identity

    def draft(self, part: JudgedPart, circumstances: Circumstances) -> Draft:
        if id(part.specification) not in self._hashes:
            self._hashes[id(part.specification)] = self._chain.keep(part.specification)
        return inspection_draft(self._labeller.findings(part, circumstances), self._hashes[id(part.specification)])

    def noted(self, judged: JudgedFile, places: Sequence[Place]) -> Imported:
        """Add the note of the import, after its records."""
        source = self._common.source
        assert source
        note = ImportNote(name=source.name, parts=len(places), first_id=places[0].id, last_id=places[-1].id)
        event = Event(
            kind=KIND, content=note, time=self._labeller.now, operator=self._common.operator, subject=source.sha256
        )
        return Imported(event=self._chain.add_event(event), judged=judged, places=places)


def _with_progress(drafts: Iterator[Draft], total: int, progress: Progress | None) -> Iterator[Draft]:
    for done in range(0, total, _PARTS_A_STEP):
        yield from islice(drafts, _PARTS_A_STEP)
        if progress:
            progress(min(done + _PARTS_A_STEP, total), total)


def _printable(name: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in name)
