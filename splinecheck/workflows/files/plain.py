"""Judge a file's parts one by one. This is how every file is judged, and what `bulk` must agree with."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.problems import BadRows, RowProblem
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Measured, Results
from splinecheck.inspection.entry import observe
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import LimitGauge, Specification
from splinecheck.inspection.verdict import Decision, Result, Verdict
from splinecheck.parsing.units import MILLIMETRES_IN, quantity
from splinecheck.texts import Message
from splinecheck.workflows.files.doubts import with_doubts
from splinecheck.workflows.files.meaning import Interpreter, Meaning, WithRollers, listing
from splinecheck.workflows.files.parts import Labels, labels_of, split_parts, with_every_part_named, with_serials
from splinecheck.workflows.files.positions import check_no_position_repeats, with_positions
from splinecheck.workflows.files.reading import no_results
from splinecheck.workflows.files.request import FileTerms
from splinecheck.workflows.files.stated_limits import turned_to_limits
from splinecheck.workflows.files.tally import check_tally


@dataclass(frozen=True)
class JudgedPart:
    """One part of a file with its verdict, before it is stored."""

    labels: Labels
    specification: Specification
    evidence: Evidence
    verdict: Verdict
    file_verdict: str  # accept or reject, where the file gives its own
    remarks: tuple[Message, ...]  # on what was left out, and on where the file's verdict differs from ours
    gauges: dict[str, str]  # as in `Circumstances`
    instruments: dict[str, str]
    questions: tuple[Message, ...] = ()  # once it is stored: why this acceptance does not stand


# Makes the text of a part, given the part and its own cell of each further column.
WritePart = Callable[[JudgedPart, Mapping[str, str]], str]


@dataclass(frozen=True)
class PlainFile:
    """The judged parts of a file, in its order."""

    parts: list[JudgedPart]
    notices: tuple[Message, ...]

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[JudgedPart]:
        return iter(self.parts)

    def serials(self) -> list[str]:
        return [part.labels.serial for part in self.parts]

    def examples(self) -> list[JudgedPart]:
        """Return enough parts to show every specification and remark of the file."""
        return self.parts

    def counts(self) -> Counter[Decision]:
        return Counter(part.verdict.decision for part in self.parts)

    def texts(self, write: WritePart, columns: Mapping[str, Sequence[str]]) -> Iterator[bytes]:
        """Give what `write` makes of each part, in UTF-8. For the sake of `bulk`, it only copies figures and labels."""
        for index, part in enumerate(self.parts):
            yield write(part, {name: cells[index] for name, cells in columns.items()}).encode()


def judge_each_part(loaded: LoadedFile, request: FileTerms, with_rollers: WithRollers | None = None) -> PlainFile:
    """Judge a file's parts, or raise BadRows with every row that cannot be understood."""
    results = with_serials(loaded.read(request.hints), loaded, request)
    if not results.measured():
        raise BadRows(results.problems) if results.problems else no_results(results)
    interpreter = Interpreter(results, request, with_rollers)
    results = with_every_part_named(_with_one_spelling(results, interpreter), loaded)
    parts = []
    for rows in split_parts(results):
        try:
            parts.append(judge_part(rows, interpreter))
        except BadRows as error:
            results.problems.extend(error.problems)
        except SplinecheckError as error:
            results.problems.extend((row.row, error.message) for row in rows)
    if results.problems:
        raise BadRows(results.problems)
    check_something_decides(parts, results, request)
    check_tally(results.notices, (part.verdict for part in parts))
    return PlainFile(parts, results.notices)


def judge_part(rows: list[Measured], interpreter: Interpreter) -> JudgedPart:
    rows = list(map(turned_to_limits, rows))
    labels, meaning = labels_of(rows, interpreter.request), interpreter.meaning(rows)
    taken = _observations(rows, meaning, interpreter)
    observations = tuple(observation for _, observation in taken)
    evidence = Evidence(observations, interpreter.request.temperatures, tuple(meaning.faults))
    verdict = judge(meaning.specification, evidence)
    results = [(place, result) for (place, _), result in zip(taken, verdict.results, strict=True)]
    proven = {place for place, result in results if result.status in ("failed", "suspect", "undecided")}
    specification = with_doubts(rows, meaning, verdict, proven)
    if specification is not meaning.specification:
        specification = interpreter.shared(meaning.specification, specification)
        verdict = judge(specification, evidence)
    stated = [
        (rows[place].verdict, result) for place, result in results if result.status == "failed" or place not in proven
    ]
    return JudgedPart(
        labels=labels,
        specification=specification,
        evidence=evidence,
        verdict=verdict,
        file_verdict=meaning.file_verdict,
        remarks=(*_disagreements(meaning.file_verdict, verdict, stated), *meaning.remarks),
        gauges=meaning.gauges,
        instruments=meaning.instruments,
    )


def _observations(rows: list[Measured], meaning: Meaning, interpreter: Interpreter) -> list[tuple[int, Observation]]:
    """Return each observation with the place of its row."""
    taken: list[tuple[int, Observation]] = []
    extremes: list[tuple[int, Observation]] = []
    problems: list[RowProblem] = [(rows[place].row, cause) for place, cause in meaning.problems.items()]
    for place, (row, name) in enumerate(zip(rows, meaning.names, strict=True)):
        try:
            if name:
                taken.append((place, observation_in(row, name, meaning.specification, interpreter)))
            if name and (row.least or row.greatest):
                extremes += [(place, extreme) for extreme in _bad_extremes(row, name, meaning, interpreter)]
        except SplinecheckError as error:
            problems.append((row.row, error.message))
    if problems:
        raise BadRows(problems)
    check_no_position_repeats([(rows[place], observation.name) for place, observation in taken], meaning.specification)
    positions = [rows[place].position for place, _ in taken]
    placed = with_positions([observation for _, observation in taken], positions, meaning.specification)
    return [(place, observation) for (place, _), observation in zip(taken, placed, strict=True)] + extremes


def _bad_extremes(row: Measured, name: str, meaning: Meaning, interpreter: Interpreter) -> Iterator[Observation]:
    """A good extreme is no further reading, or one measurement would pass for three positions."""
    size, temperatures = meaning.specification.items[name], interpreter.request.temperatures
    for text in dict.fromkeys((row.least, row.greatest)):
        if text in ("", row.value) or isinstance(size, LimitGauge):
            continue
        extreme = observation_in(replace(row, value=text, position=""), name, meaning.specification, interpreter)
        alone = replace(meaning.specification, characteristics=(size,), gauges=(), requirements=())
        if judge(alone, Evidence((extreme,), temperatures)).results[0].status not in ("good", "reference"):
            yield extreme


def observation_in(row: Measured, name: str, specification: Specification, interpreter: Interpreter) -> Observation:
    """Read a row's value as a result of the named gauge, or as a reading in the named characteristic's unit."""
    item, request = specification.items[name], interpreter.request
    if isinstance(item, LimitGauge):
        return observe(specification, name, row.value)
    found = quantity(row.value)
    is_bare_angle = found and item.unit == "deg" and not (found[1] or row.unit)
    if not found or is_bare_angle:  # 3°20', a 3.20 that may mean the same, or an error
        return replace(observe(specification, name, row.value), confirmed=request.confirm)
    amount, unit = found[0], found[1] or row.unit or request.mapping.unit
    if not unit and interpreter.unit_in_doubt and item.unit in MILLIMETRES_IN:
        raise SplinecheckError("file.no_unit")
    if unit and unit != item.unit:
        amount = _converted(amount, unit, item.unit, name)
    observation = Observation(name, amount, confirmed=request.confirm)
    if amount < 0 and item.kind == "form":
        judge(specification, Evidence((observation,)))  # so that its refusal names this row
    return observation


def check_something_decides(parts: Sequence[JudgedPart], results: Results, request: FileTerms) -> None:
    """Refuse a file in which no value meets a limit."""
    if not any(size.decides or size.notes for part in parts for size in part.specification.characteristics):
        for notice in results.notices:
            if notice.code == "file.qif_external":  # the limits are in a file that was not given
                raise SplinecheckError(notice.code, **notice.params)
        if not any(part.specification.doubts for part in parts):
            raise SplinecheckError("file.no_limits")
    if request.routine and not any(part.evidence.observations or part.evidence.faults for part in parts):
        theirs, ours = listing(row.characteristic for row in results.values), ", ".join(parts[0].specification.items)
        raise SplinecheckError("file.nothing_mapped", theirs=theirs, ours=ours)


def _with_one_spelling(results: Results, interpreter: Interpreter) -> Results:
    """Two spellings of a designation must not split a part in two."""
    proper = {typed: interpreter.designation(typed) for typed in {row.designation for row in results.values}}
    for index, row in enumerate(results.values):  # in place, since a copy of a large file takes much memory
        if row.designation != proper[row.designation]:
            results.values[index] = replace(row, designation=proper[row.designation])
    return results


def _converted(amount: Decimal, unit: str, wanted: str, name: str) -> Decimal:
    if unit not in MILLIMETRES_IN or wanted not in MILLIMETRES_IN:
        raise SplinecheckError("file.wrong_unit", name=name, unit=unit)
    return amount * MILLIMETRES_IN[unit] / MILLIMETRES_IN[wanted]


def _disagreements(file_verdict: str, verdict: Verdict, stated: list[tuple[str, Result]]) -> Iterable[Message]:
    """`stated` has the file's own verdict beside each result."""
    if file_verdict not in ("", verdict.decision):
        yield Message.of("file.verdict_differs", theirs=f"term.{file_verdict}", ours=f"term.{verdict.decision}")
    for code, theirs, ours in (
        ("file.only_file_rejects", "reject", "good"),
        ("file.only_file_accepts", "accept", "failed"),
    ):
        names = [result.characteristic for own, result in stated if own == theirs and result.status == ours]
        if names:
            yield Message.of(code, names=listing(names))
