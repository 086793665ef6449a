"""Judge every part of a file. Nothing is stored."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.column import Codes, Mask, distinct, distinct_runs
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Results
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Outcome, Specification
from splinecheck.inspection.verdict import Decision, Verdict
from splinecheck.texts import Message
from splinecheck.workflows.files.layout import Interpreter, Layout, WithRollers, listing
from splinecheck.workflows.files.parts import LABELS, Parts, split_parts, with_serials
from splinecheck.workflows.files.reading import no_results
from splinecheck.workflows.files.request import Request
from splinecheck.workflows.files.values import Item, Values, read_values

# What a layout depends on.
_MEANING = ("designation", "characteristic", "number", "gauge", "kind", "flag", "verdict", "part_verdict")
_LIMITS = ("unit", "nominal", "min", "max")
_DECIDED = {"good": "accept", "failed": "reject"}


@dataclass(frozen=True)
class JudgedPart:
    serial: str
    part_number: str
    lot: str
    operator: str
    time: str  # of its last measurement, in ISO 8601; these four are empty where the file is silent
    specification: Specification
    evidence: Evidence
    verdict: Verdict
    file_verdict: str  # accept or reject, where the file gives its own
    remarks: tuple[Message, ...]  # on what was left out, and on where the file's verdict differs from ours


@dataclass(frozen=True)
class JudgedFile:
    """Parts of one pattern have the same verdict but for its figures, so only the first of them has been judged."""

    request: Request
    parts: Parts  # with only the rows that are judged
    values: Values
    layouts: list[Layout]
    layout_of: Codes  # for each part
    pattern_of: Codes
    examples: list[JudgedPart]  # for each pattern

    @property
    def notices(self) -> tuple[Message, ...]:
        return self.parts.results.notices

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[JudgedPart]:
        return map(self.part, range(len(self)))

    def counts(self) -> Counter[Decision]:
        counted: Counter[Decision] = Counter()
        for example, count in zip(self.examples, np.bincount(self.pattern_of).tolist(), strict=True):
            counted[example.verdict.decision] += count
        return counted

    def only(self, kept: Mask) -> "JudgedFile":
        parts, rows = self.parts, np.repeat(kept, np.diff(self.parts.starts))
        starts = np.concatenate(([0], np.cumsum(np.diff(parts.starts)[kept])))
        labels = {role: column.take(kept) for role, column in parts.labels.items()}
        patterns, pattern_of = np.unique(self.pattern_of[kept], return_inverse=True)
        return replace(
            self,
            parts=Parts(parts.results.take(rows), starts, labels),
            values=replace(self.values, codes=self.values.codes[rows]),
            layout_of=self.layout_of[kept],
            pattern_of=pattern_of,
            examples=[self.examples[each] for each in patterns.tolist()],
        )

    def entries(self, index: int) -> Iterator[tuple[str, Outcome | Decimal]]:
        codes = self.values.codes[self.parts.starts[index] : self.parts.starts[index + 1]].tolist()
        names = filter(None, self.layouts[self.layout_of[index]].names)
        return zip(names, map(self.values.distinct.__getitem__, codes), strict=True)

    def part(self, index: int) -> JudgedPart:
        """By `judge` itself."""
        layout, request = self.layouts[self.layout_of[index]], self.request
        assert layout.specification
        observations = tuple(
            Observation(name, value, request.confirm and isinstance(value, Decimal))
            for name, value in self.entries(index)
        )
        evidence = Evidence(observations, request.temperatures, tuple(layout.faults))
        verdict = judge(layout.specification, evidence)
        serial, number, lot, operator, time = (self.parts.labels[role][index] for role in LABELS)
        remarks = (*_disagreements(layout, verdict), *layout.remarks)
        judged = layout.specification, evidence, verdict
        return JudgedPart(serial, number, lot, operator, time, *judged, layout.file_verdict, remarks)


def judge_file(loaded: LoadedFile, request: Request, with_rollers: WithRollers | None = None) -> JudgedFile:
    """Raises BadRows with every row that cannot be understood."""
    with blame(file=str(loaded.source.path)):
        results = with_serials(loaded.read(request.hints), loaded, request)
        if results["value"].equals("").all():
            raise BadRows(results.problems) if results.problems else no_results(results)
        interpreter = Interpreter(results, request, with_rollers)
        if "designation" in results.columns:
            results = results.having(designation=results["designation"].mapped(interpreter.designation))
        parts = split_parts(results, loaded, request)
        layouts, layout_of = _layouts(parts, interpreter)
        parts, items, item_of_row = _judged_rows(parts, layouts, layout_of)
        values = read_values(parts.results, items, item_of_row, request)
        if results.problems:
            raise BadRows(results.problems)
        _check_something_decides(results, layouts, items, request)
        firsts, pattern_of = distinct(layout_of, distinct_runs(values.classes[values.codes], parts.starts)[1])
        judged = JudgedFile(request, parts, values, layouts, layout_of, pattern_of, [])
        return replace(judged, examples=_examples(judged, firsts))


def _layouts(parts: Parts, interpreter: Interpreter) -> tuple[list[Layout], Codes]:
    results = parts.results
    roles = _MEANING + _LIMITS if {"min", "max"} & results.columns.keys() else _MEANING
    keys = [results[role].codes for role in roles if role in results.columns]
    keys.append(results["value"].equals("").astype(np.intp))
    if "kind" in results.columns and roles != _MEANING:  # here the value has a say in what its limits are
        value, kind = results["value"], results["kind"]
        telling = kind.equals("bonus") | (kind.equals("form") & value.where(lambda text: text.startswith("-")))
        keys.append(np.where(telling, value.codes + 1, 0))
    firsts, layout_of = distinct_runs(distinct(*keys)[1], parts.starts)
    spans = zip(parts.starts[firsts].tolist(), parts.starts[firsts + 1].tolist(), strict=True)
    return [interpreter.layout(results.between(start, end)) for start, end in spans], layout_of


def _judged_rows(parts: Parts, layouts: Sequence[Layout], layout_of: Codes) -> tuple[Parts, list[Item], Codes]:
    """Without the rows that are left out or bad. Gives the items that the others are results of, and each one's."""
    results = parts.results
    offsets = np.cumsum([0, *(len(layout.names) for layout in layouts)])
    place = parts.per_row(offsets[layout_of] - parts.starts[:-1]) + np.arange(len(results.rows))
    causes = {
        offset + at: cause
        for offset, layout in zip(offsets.tolist(), layouts, strict=False)
        for at, cause in layout.problems.items()
    }
    if causes:
        bad = np.isin(place, list(causes))
        results.problems.extend(
            zip(results.rows[bad].tolist(), map(causes.__getitem__, place[bad].tolist()), strict=True)
        )
    items: dict[tuple[int, str], tuple[int, Item]] = {}
    numbers = [
        items.setdefault((id(each.specification), name), (len(items), (each.specification, name)))[0]
        if name and each.specification
        else -1
        for each in layouts
        for name in each.names
    ]
    item_of_row = np.array(numbers)[place]
    if -1 in numbers:
        kept = item_of_row >= 0
        starts = np.concatenate(([0], np.cumsum(kept)))[parts.starts]
        parts, item_of_row = replace(parts, results=results.take(kept), starts=starts), item_of_row[kept]
    return parts, [item for _, item in items.values()], item_of_row


def _check_something_decides(results: Results, layouts: list[Layout], items: list[Item], request: Request) -> None:
    specifications = [each.specification for each in layouts if each.specification]
    sizes = (size for each in specifications for size in each.characteristics)
    if not any(size.decides or size.notes for size in sizes):
        elsewhere = next((each for each in results.notices if each.code == "file.qif_external"), None)
        raise SplinecheckError(elsewhere.code, **elsewhere.params) if elsewhere else SplinecheckError("file.no_limits")
    if request.routine and not items and not any(each.faults for each in layouts):
        theirs, ours = listing(results["characteristic"].texts), ", ".join(specifications[0].items)
        raise SplinecheckError("file.nothing_mapped", theirs=theirs, ours=ours)


def _examples(judged: JudgedFile, firsts: Codes) -> list[JudgedPart]:
    examples, causes = [], {}
    for pattern, first in enumerate(firsts.tolist()):
        try:
            examples.append(judged.part(first))
        except SplinecheckError as error:
            causes[pattern] = error.message
    if causes:
        bad = np.flatnonzero(np.isin(judged.pattern_of, list(causes)))
        rows = judged.parts.results.rows[judged.parts.starts[bad]].tolist()
        raise BadRows(zip(rows, map(causes.__getitem__, judged.pattern_of[bad].tolist()), strict=True))
    return examples


def _disagreements(layout: Layout, verdict: Verdict) -> Iterator[Message]:
    if layout.file_verdict not in ("", verdict.decision):
        yield Message.of("file.verdict_differs", theirs=f"term.{layout.file_verdict}", ours=f"term.{verdict.decision}")
    pairs = list(zip(layout.verdicts, verdict.results, strict=True)) if any(layout.verdicts) else []
    for code, theirs in (("file.only_file_rejects", "reject"), ("file.only_file_accepts", "accept")):
        names = [ours.characteristic for own, ours in pairs if own == theirs and _DECIDED.get(ours.status, own) != own]
        if names:
            yield Message.of(code, names=listing(names))
