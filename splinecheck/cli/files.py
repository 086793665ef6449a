"""The output that `read`, `check --file` and `import` share."""

import argparse
import codecs
import gc
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from splinecheck.cli.terminal import EXIT_ERROR, EXIT_STATUS, printable
from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Column
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import ResultsFile, gather
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.reports import json_lines, wording
from splinecheck.texts import Language, Message, citation, say
from splinecheck.workflows.files.forms import filled_in
from splinecheck.workflows.files.judging import JudgedFile, JudgedPart

_WORST_FIRST = (EXIT_ERROR, 1, 3, 0)
_WIDEST_SERIAL = 32
# The notes that call for action even on an accepted part.
_WARNINGS = ("rule.check_go_gauge", "rule.exact_differs", "rule.linear_differs", "file.bonus", "file.flagged")


def each_source(paths: Sequence[str], lang: Language, handle: Callable[[ResultsFile], int]) -> int:
    """A bad file is reported, and the others are still handled."""
    statuses = []
    for source in gather(_expanded(paths)):
        gc.disable()  # it would go through a large file's millions of objects again and again, and find no cycles
        try:
            statuses.append(handle(source))
        except SplinecheckError as error:
            if error.code.startswith("ledger."):
                raise
            statuses.append(EXIT_ERROR)
            show_error(error, lang)
        finally:
            gc.enable()
    return min(statuses, key=_WORST_FIRST.index)


def _expanded(paths: Sequence[str]) -> list[str]:
    """The Windows shell leaves *.csv to the program."""
    found: list[str] = []
    for path in map(Path, paths):
        matching = sorted(path.parent.glob(path.name)) if {"*", "?"} & set(path.name) and not path.exists() else []
        found += map(str, matching or [path])
    return found


def show_error(error: SplinecheckError, lang: Language) -> None:
    if isinstance(error, BadRows):
        tell([error.heading(lang), *(f"  {line}" for line in error.lines(lang))])
    else:
        tell([error.text(lang)])


def tell(lines: Iterable[str]) -> None:
    """On standard error."""
    sys.stdout.flush()
    sys.stderr.writelines(f"{printable(line)}\n" for line in lines)


def show_notices(source: ResultsFile, notices: Iterable[Message], lang: Language) -> None:
    tell(f"{source.path}: {each.text(lang)}" for each in notices)


def show_parts(
    source: ResultsFile,
    judged: JudgedFile,
    args: argparse.Namespace,
    lang: Language,
    places: Mapping[str, Column] | None = None,
) -> int:
    """Gives the exit status."""
    show_notices(source, judged.notices, lang)
    counts = judged.counts()
    if args.json:
        _print_json(judged, lang, places or {})
    else:
        if len(judged) == 1:
            _show_one(judged.part(0), lang)
        else:
            _print_lines(judged, lang, places or {})
        listed = ", ".join(f"{say(lang, f'term.{each}')}: {counts[each]}" for each in DECISIONS if counts[each])
        print(printable(say(lang, "file.summary", file=source.path, count=len(judged), counts=listed)))
    return min((EXIT_STATUS[each] for each in counts), key=_WORST_FIRST.index)


def _is_utf8() -> bool:
    return codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"


def _print(texts: Iterable[bytes], *, as_they_are: bool) -> None:
    sys.stdout.flush()
    for text in texts:
        if as_they_are and hasattr(sys.stdout, "buffer"):
            sys.stdout.buffer.write(text)
        else:
            sys.stdout.write(text.decode())
    sys.stdout.flush()


def _print_json(judged: JudgedFile, lang: Language, places: Mapping[str, Column]) -> None:
    encode = json.JSONEncoder(ensure_ascii=not _is_utf8(), default=float, separators=(",", ":")).encode

    def line(part: JudgedPart, marks: Mapping[str, str], _: int) -> str:
        content: json_lines.Json = {**marks, "serial": part.serial} | json_lines.verdict(
            part.specification, part.verdict, lang
        )
        content["notes"] += [each.text(lang) for each in part.remarks]
        content["note_codes"] += [each.code for each in part.remarks]
        stated = {name: getattr(part, name) for name in ("file_verdict", "part_number", "lot", "time")}
        return encode(content | {name: value for name, value in stated.items() if value}) + "\n"

    _print(filled_in(judged, line, "json" if _is_utf8() else "ascii json", places), as_they_are=True)


def _print_lines(judged: JudgedFile, lang: Language, places: Mapping[str, Column]) -> None:
    """A line for each part, and under it the reasons for any verdict but acceptance. Remarks on all come last."""
    serials = judged.parts.labels["serial"]
    width = min(max(map(len, serials.texts)), _WIDEST_SERIAL)
    columns = {name: column for name, column in places.items() if name == "id"}
    columns["serial"] = Column([each.ljust(width) for each in serials.texts], serials.codes)
    widest = max(len(citation(lang, each.specification.designation)) for each in judged.examples)

    common = [each for each in judged.examples[0].remarks if all(each in other.remarks for other in judged.examples)]

    def lines(part: JudgedPart, marks: Mapping[str, str], _: int) -> str:
        verdict, designation = part.verdict, citation(lang, part.specification.designation).ljust(widest)
        warnings = [each for each in verdict.notes if each.code in _WARNINGS]
        below = [
            *(verdict.reasons if verdict.decision != "accept" else ()),
            *warnings,
            *(each for each in part.remarks if each not in common),
        ]
        first = "  ".join([*marks.values(), designation, wording.decision(lang, verdict)])
        return "".join(
            f"{printable(line)}\n" for line in [first, *(f"    {wording.with_clause(lang, each)}" for each in below)]
        )

    _print(filled_in(judged, lines, "none", columns), as_they_are=_is_utf8() and os.linesep == "\n")
    for remark in common:
        print(printable(remark.text(lang)))


def _show_one(part: JudgedPart, lang: Language) -> None:
    from splinecheck.cli.screen import Screen  # slow to import

    screen = Screen(lang)
    screen.line(f"{say(lang, 'term.serial')}: {part.serial}", "bold")
    screen.verdict(part.specification, replace(part.verdict, notes=(*part.remarks, *part.verdict.notes)))
    screen.line()
