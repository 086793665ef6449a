"""Which rows of a file belong to which part."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Codes, Column, distinct
from splinecheck.formats.hints import matches
from splinecheck.formats.problems import Problem
from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.results import Results
from splinecheck.texts import Message
from splinecheck.workflows.files.request import Request, serial_in

LABELS = ("serial", "part_number", "lot", "operator", "time")  # what a file may say of a part as a whole

_SURELY_SHORT = 100
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+")  # what a spreadsheet makes of a long serial number


@dataclass(frozen=True)
class Parts:
    """The rows of each part lie together, and parts come in the order of the file."""

    results: Results
    starts: Codes  # each part's first row, and then the end of the last part
    labels: dict[str, Column]  # a cell for each part

    def __len__(self) -> int:
        return len(self.starts) - 1

    def per_row(self, per_part: Codes) -> Codes:
        return np.repeat(per_part, np.diff(self.starts))


def with_serials(results: Results, loaded: LoadedFile, request: Request) -> Results:
    """From where the plan or the user says that they are. Otherwise they stay as the file has them."""
    mapping, count = request.mapping, len(results.rows)
    if mapping.serial:
        holds = results["characteristic"].where(lambda name: matches(mapping.serial, name)) & ~results["value"].equals(
            ""
        )
        if holds.any() and results.format != "table":
            whole = results["value"].take(holds).mapped(lambda value: re.sub(r"\.0*$", "", value))
            of_run = dict(zip(results["run"].take(holds).cells(), whole.cells(), strict=True))
            results = results.having(serial=results["run"].mapped(lambda run: of_run.get(run, ""))).take(~holds)
        if results["serial"].equals("").all():
            raise SplinecheckError("file.no_such_serial", name=mapping.serial)
    given = request.serial or (mapping.serial_in_name and serial_in(loaded.source.path.name, mapping.serial_in_name))
    if not given or not count:
        return results
    if len(distinct(results["serial"].codes, results["run"].codes)[0]) > 1:
        raise SplinecheckError("file.one_serial", serial=given)
    if request.serial and results.format == "table" and results["serial"][0] not in ("", given):
        raise SplinecheckError("file.other_serial", given=given, own=results["serial"][0])
    return results.having(serial=Column.filled(given, len(results.rows)))


def split_parts(results: Results, loaded: LoadedFile, request: Request) -> Parts:
    """A table's rows with one serial number, designation, part number and lot are one part, wherever they stand."""
    results = _named(results, loaded)
    keys = ["serial", "run"]
    if results.format == "table":
        keys += [role for role in ("designation", "part_number", "lot") if role in results.columns]
        results = results.having(**{role: _spread(results[role], results["serial"]) for role in keys[2:]})
    firsts, part = distinct(*(results[role].codes for role in keys if role in results.columns))
    if "position" in results.columns:
        results.problems.extend(_repeated_positions(results, part))
        places = np.array(
            [int(text) if text.isdecimal() and len(text) < 9 else 0 for text in results["position"].texts]
        )
        order = np.lexsort(
            (places[results["position"].codes], distinct(part, results["characteristic"].codes)[1], part)
        )
        results = results.take(order)
    elif (part[1:] < part[:-1]).any():
        results = results.take(np.argsort(part, kind="stable"))
    starts = np.concatenate(([0], np.cumsum(np.bincount(part, minlength=len(firsts)))))
    if request.lot:
        results = results.having(lot=results["lot"].mapped(lambda lot: lot or request.lot))
    results = results.having(**{role: _plain(results, role) for role in LABELS[:-1] if role in results.columns})
    labels = {role: results[role].take(starts[:-1]) for role in LABELS}
    labels |= {role: _last(results[role], starts) for role in ("operator", "time") if role in results.columns}
    labels["time"] = labels["time"].mapped(lambda time: time.replace("T", " ").removesuffix(" 00:00:00"))
    return Parts(results, starts, labels)


def _named(results: Results, loaded: LoadedFile) -> Results:
    """A part with no serial number is named after its file, and after the file's hash, since a CMM reuses names."""
    serials = results["serial"]
    unnamed = serials.equals("")
    if results.format == "table" and "serial" in results.columns:
        results.problems.extend(results.problems_at(unnamed, Message("file.no_serial")))
        if "+" in "".join(serials.texts):
            results.problems.extend(
                results.problems_at(serials.where(_ROUNDED.fullmatch), Message("file.rounded_serial"))
            )
        return results
    if not unnamed.any():
        return results
    if results.format == "table" and len(results["characteristic"].used().texts) < len(results.rows):
        raise SplinecheckError("file.no_serial_column")
    firsts, runs = distinct(results["run"].codes)
    name = f"{loaded.source.path.stem[:_SURELY_SHORT]}~{loaded.sha256()[:6]}"
    names = [f"{name}#{run}" for run in range(1, len(firsts) + 1)] if len(firsts) > 1 else [name]
    serials = Column([*serials.texts, *names], np.where(unnamed, len(serials.texts) + runs, serials.codes))
    return replace(
        results.having(serial=serials), notices=(*results.notices, Message.of("file.named_after", name=name))
    )


def _spread(column: Column, serials: Column) -> Column:
    """What is written once for a serial number holds for all its rows."""
    blank = column.equals("")
    if not blank.any():
        return column
    least, most = np.full(len(serials.texts), len(column.texts)), np.full(len(serials.texts), -1)
    np.minimum.at(least, serials.codes[~blank], column.codes[~blank])
    np.maximum.at(most, serials.codes[~blank], column.codes[~blank])
    return Column(column.texts, np.where(blank & (least == most)[serials.codes], most[serials.codes], column.codes))


def _last(column: Column, starts: Codes) -> Column:
    """Of each part's cells, the one that sorts last: the latest time, or any text rather than none."""
    texts = sorted(column.texts)
    rank = {text: index for index, text in enumerate(texts)}
    return Column(
        texts, np.maximum.reduceat(np.array([rank[text] for text in column.texts])[column.codes], starts[:-1])
    )


def _repeated_positions(results: Results, part: Codes) -> list[Problem]:
    """One position twice must not pass for two."""
    firsts, _ = distinct(part, results["characteristic"].codes, results["position"].codes)
    repeated = ~results["position"].equals("")
    repeated[firsts] = False
    return results.problems_at(repeated, Message("file.repeated_position"))


def _plain(results: Results, role: str) -> Column:
    column = results[role]
    whole = "".join(column.texts)
    if whole.isprintable() and unicodedata.is_normalized("NFC", whole) and max(map(len, column.texts)) <= _SURELY_SHORT:
        return column
    from splinecheck.parsing.text import plain_text  # it brings in the database, which is slow to import

    return derived(results, column, lambda text: plain_text(text, f"term.{role}"))


def derived(results: Results, column: Column, derive: Callable[[str], str]) -> Column:
    """A text that `derive` refuses stays as it is, and its rows go among the problems."""
    causes: dict[str, Message] = {}

    def attempt(text: str) -> str:
        try:
            return derive(text)
        except SplinecheckError as error:
            causes[text] = error.message
            return text

    changed = column.mapped(attempt)
    if causes:
        bad = column.where(causes.__contains__)
        results.problems.extend(
            zip(results.rows[bad].tolist(), map(causes.__getitem__, column.take(bad).cells()), strict=True)
        )
    return changed
