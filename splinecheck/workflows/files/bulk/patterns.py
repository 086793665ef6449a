"""Sort a table's parts into patterns: parts whose verdicts differ only in the figures that they quote.

`judge` is given one made-up part that has every distinct reading. Readings of which it says the same are of a kind,
and parts with the same kinds of reading in the same order are of a pattern. That holds only while each reading is
judged on its own, so a specification with any field that is not listed here is left to the plain path.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge, judge_once, statuses_by_other_limits
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Reason, Verdict
from splinecheck.texts import Message
from splinecheck.workflows.files.bulk.table import Numbers, PlainTable, numbered, require
from splinecheck.workflows.files.meaning import Meaning
from splinecheck.workflows.files.parts import Labels
from splinecheck.workflows.files.plain import JudgedPart, judge_part, observation_in

FIGURES = ("taken", "at_20", "deviation", "shown")  # the ways in which evidence and a verdict quote a reading
Figures = dict[str, list[str]]  # each way's text for each distinct reading
LABELS = tuple(field.name for field in fields(Labels))
MARK_START = "8140397"  # a mark is a number that a float keeps exactly, and that no real text holds
_MOST_ROWS_A_PART = 200
_KNOWN_FIELDS = {
    *("designation", "part", "method", "characteristics", "gauges", "requirements", "teeth", "guard_band"),
    *("mating_names", "notes", "method_label", "ambiguous_names", "joints", "geometry"),
    *("name", "kind", "clause", "nominal", "min", "max", "plausible_min", "plausible_max", "label", "title"),
    *("field", "flank", "guide", "uncertainty", "bounds_decide", "alternative", "standard_limits", "unit"),
}


@dataclass(frozen=True)
class Pattern:
    """Parts whose verdicts differ only in the figures that they quote."""

    example: JudgedPart  # with a mark in place of each figure and label
    parts: Numbers
    readings: Numbers  # for each of these parts and each of its rows, a place in the figures


@cache
def mark(source: str, row: int = 0) -> Decimal:
    """Return the stand-in for a label, or for a figure of a part's row."""
    return Decimal(f"{MARK_START}{(FIGURES + LABELS).index(source):02}{row:04}.5")


def patterns_of(table: PlainTable, figures: Figures) -> Iterator[Pattern]:
    """Give the patterns, and add to `figures` those of their readings."""
    columns = table.columns
    subject = numbered(
        *(columns[role].codes for role in ("designation", "characteristic", "unit", "position") if role in columns)
    )
    cell = subject * len(columns["value"].texts) + columns["value"].codes
    lengths = np.diff(table.starts)
    require(lengths.max() <= _MOST_ROWS_A_PART)
    for of_length in _groups(lengths[:, None]):
        all_rows = table.starts[of_length, None] + np.arange(lengths[of_length[0]])
        for of_shape in _groups(subject[all_rows]):
            parts, rows = of_length[of_shape], all_rows[of_shape]
            meaning = table.interpreter.meaning(table.rows_of(parts[0]))
            require(all(meaning.names) and not meaning.gauges and _is_known(meaning.specification, meaning.names))
            # What a gauge did bears on the readings, so parts that differ in it are sorted apart.
            gauges = {gauge.name for gauge in meaning.specification.gauges}
            cells = cell[rows]
            for alike in _groups(cells * np.array([name in gauges for name in meaning.names])):
                yield from _patterns(table, meaning, parts[alike], cells[alike], figures)


def _groups(matrix: Numbers) -> list[Numbers]:
    """Return the indices of each set of equal rows."""
    group = numbered(*matrix.T)
    return np.split(
        np.argsort(group.astype(np.min_scalar_type(group.max())), kind="stable"), np.cumsum(np.bincount(group))[:-1]
    )


def _is_known(specification: Specification, names: list[str]) -> bool:
    sizes = [item for item in map(specification.items.get, names) if isinstance(item, Characteristic)]
    owners: list[Any] = [specification, *sizes]
    return all(
        field.name in _KNOWN_FIELDS or getattr(owner, field.name) == field.default
        for owner in owners
        for field in fields(owner)
    )


def _patterns(
    table: PlainTable, meaning: Meaning, parts: Numbers, cells: Numbers, figures: Figures
) -> Iterator[Pattern]:
    """These parts have the same rows, and differ only in their readings."""
    readings = numbered(cells.ravel()).reshape(cells.shape)
    firsts = np.flatnonzero(np.diff(np.maximum.accumulate(readings.ravel()), prepend=-1))
    owners, places = np.divmod(firsts, cells.shape[1])
    observations = tuple(
        observation_in(table.row(start + place), meaning.names[place], meaning.specification, table.interpreter)
        for start, place in zip(table.starts[parts[owners]].tolist(), places.tolist(), strict=True)
    )
    evidence = Evidence(observations, table.interpreter.request.temperatures)
    verdict = judge_once(meaning.specification, evidence)
    said, shown = _said_of_each(verdict)
    # A verdict also tells whether the limits that don't decide, exact or linear, would have decided otherwise.
    otherwise = statuses_by_other_limits(meaning.specification, evidence, verdict)
    numbers: dict[object, int] = {}
    kinds = np.array(
        [
            numbers.setdefault((result.status, otherwise[row], *said[row]), len(numbers))
            for row, result in enumerate(verdict.results)
        ]
    )
    offset = len(figures["taken"])
    figures["taken"] += [str(observation.value) for observation in observations]
    figures["at_20"] += [str(result.value) for result in verdict.results]
    figures["deviation"] += [str(result.deviation_um) for result in verdict.results]
    figures["shown"] += shown
    sizes = np.array([float(result.value) if isinstance(result.value, Decimal) else 0 for result in verdict.results])
    any_part = judge_part(table.rows_of(parts[0]), table.interpreter)

    def example(own: Numbers) -> JudgedPart:
        pairs = zip(own.tolist(), any_part.evidence.observations, strict=True)
        placed = tuple(_at(other.position, observations[reading]) for reading, other in pairs)
        its_evidence = replace(evidence, observations=placed)
        return _marked(any_part, its_evidence, judge(meaning.specification, its_evidence))

    for alike in _groups(kinds[readings]):
        own = readings[alike]
        totals = sizes[own].sum(axis=1)
        least = example(own[totals.argmin()])
        # Should a rule look further than a reading's kind, the parts at a pattern's two ends are likeliest to differ.
        require(least.verdict.decision == "reject" or len(own) == 1 or least == example(own[totals.argmax()]))
        yield Pattern(example=least, parts=parts[alike], readings=own + offset)


def _at(position: int | None, observation: Observation) -> Observation:
    return observation if observation.position == position else replace(observation, position=position)


def _said_of_each(verdict: Verdict) -> tuple[list[list[str]], list[str]]:
    """Return the messages on each reading, without its position and value, and the value as they show it."""
    said, shown = defaultdict[int, list[str]](list), [""] * len(verdict.results)
    rows = _rows_by_place(verdict)
    for message in (*verdict.reasons, *verdict.notes):
        row = rows.get(_place_in(message))
        if row is None:
            require("value" not in message.params)
            continue
        require(shown[row] in ("", message.params.get("value", shown[row])))
        shown[row] = message.params.get("value", shown[row])
        params = {name: text for name, text in message.params.items() if name not in ("position", "value")}
        said[row].append(repr(vars(message) | {"params": params, "value": None}))
    return [said[row] for row in range(len(shown))], shown


def _rows_by_place(verdict: Verdict) -> dict[tuple[str, str], int]:
    return {(result.characteristic, str(result.position)): row for row, result in enumerate(verdict.results)}


def _place_in(message: Message) -> tuple[str, str]:
    return message.params.get("name", ""), message.params.get("position", "")


def _marked(part: JudgedPart, evidence: Evidence, verdict: Verdict) -> JudgedPart:
    """Return such a part with this evidence and verdict, and with marks in place of its own figures and labels."""
    rows = _rows_by_place(verdict)
    require(len(rows) == len(verdict.results))  # no position is measured twice
    observations, results = list(evidence.observations), list(verdict.results)
    for row, result in enumerate(verdict.results):
        if isinstance(result.value, Decimal):
            deviation = None if result.deviation_um is None else mark("deviation", row)
            observations[row] = replace(observations[row], value=mark("taken", row))
            results[row] = replace(result, value=mark("at_20", row), deviation_um=deviation)

    def quoting(message: Any) -> Any:
        row = rows.get(_place_in(message))
        if row is None or "value" not in message.params:
            return message
        require(isinstance(message, Reason) and message.value == verdict.results[row].value)
        return replace(message, params=message.params | {"value": str(mark("shown", row))}, value=mark("at_20", row))

    reasons, notes = tuple(map(quoting, verdict.reasons)), tuple(map(quoting, verdict.notes))
    return replace(
        part,
        labels=Labels(**{name: text and str(mark(name)) for name, text in vars(part.labels).items()}),
        evidence=replace(evidence, observations=tuple(observations)),
        verdict=replace(verdict, results=tuple(results), reasons=reasons, notes=notes),
    )
