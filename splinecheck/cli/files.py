"""The output that `read`, `check --file` and `import` share."""

import codecs
import gc
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from splinecheck.cli.terminal import EXIT_ERROR, EXIT_STATUS, printable
from splinecheck.errors import LedgerError, SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.formats.reader import ResultsFile, gather
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.reports import json_lines, wording
from splinecheck.texts import Language, Message, citation, say
from splinecheck.workflows.files.judging import JudgedFile
from splinecheck.workflows.files.part_json import part_json
from splinecheck.workflows.files.plain import JudgedPart

if TYPE_CHECKING:
    from splinecheck.workflows.files.importing import Place

_TEXTS_AT_ONCE = 200  # few enough to stay in the processor's cache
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
        except LedgerError:
            raise
        except SplinecheckError as error:
            statuses.append(EXIT_ERROR)
            show_error(error, lang)
        finally:
            gc.freeze()  # with `unfreeze`, it makes those objects old, or the next collection would visit them all
            gc.unfreeze()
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
    """Print on standard error."""
    sys.stdout.flush()
    sys.stderr.writelines(f"{printable(line)}\n" for line in lines)


def show_notices(source: ResultsFile, notices: Iterable[Message], lang: Language) -> None:
    tell(f"{source.path}: {notice.text(lang)}" for notice in notices)


def show_parts(
    source: ResultsFile,
    judged: JudgedFile,
    as_json: bool,
    lang: Language,
    places: Sequence["Place"] = (),
) -> int:
    """Print the parts, with the places of their records if they were stored, and return the exit status."""
    show_notices(source, judged.notices, lang)
    counts = judged.counts()
    if as_json:
        _print_json(judged, lang, places)
    else:
        if len(judged) == 1:
            _show_one(next(iter(judged)), lang)
        else:
            _print_lines(judged, lang, places)
        listed = ", ".join(f"{say(lang, f'term.{name}')}: {counts[name]}" for name in DECISIONS if counts[name])
        print(printable(say(lang, "file.summary", file=source.path, count=len(judged), counts=listed)))
    return min((EXIT_STATUS[decision] for decision in counts), key=_WORST_FIRST.index)


def _print(texts: Iterator[bytes], *, is_json: bool = False) -> None:
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    as_they_are = is_utf8 and (is_json or os.linesep == "\n") and hasattr(sys.stdout, "buffer")
    sys.stdout.flush()
    while text := b"".join(islice(texts, _TEXTS_AT_ONCE)):
        if as_they_are:
            sys.stdout.buffer.write(text)
        elif is_json and not is_utf8:
            sys.stdout.write(re.sub(r"[^\x00-\x7f]+", lambda letters: json.dumps(letters[0])[1:-1], text.decode()))
        else:
            sys.stdout.write(text.decode())
    sys.stdout.flush()


def _print_json(judged: JudgedFile, lang: Language, places: Sequence["Place"]) -> None:
    encode = json.JSONEncoder(ensure_ascii=False, default=float, separators=(",", ":")).encode

    def line(part: JudgedPart, place: Mapping[str, str]) -> str:
        asked = json_lines.questions(part.questions, lang) if place else {}
        return encode({**place, **part_json(part, lang), **asked}) + "\n"

    columns = {name: [getattr(place, name) for place in places] for name in ("id", "hash", "supersedes") if places}
    _print(judged.texts(line, columns), is_json=True)


def _print_lines(judged: JudgedFile, lang: Language, places: Sequence["Place"]) -> None:
    """Print a line for each part, and under it the reasons for any verdict but acceptance. Remarks on all come last."""
    serials, examples = judged.serials(), judged.examples()
    lengths = set(map(len, serials))
    width = min(max(lengths), _WIDEST_SERIAL)
    columns = {"id": [place.id for place in places]} if places else {}
    columns["serial"] = [serial.ljust(width) for serial in serials] if len(lengths) > 1 else serials
    widest = max(len(citation(lang, name)) for name in {part.specification.designation for part in examples})
    common = [remark for remark in examples[0].remarks if all(remark in part.remarks for part in examples)]

    def lines(part: JudgedPart, cells: Mapping[str, str]) -> str:
        verdict, designation = part.verdict, citation(lang, part.specification.designation).ljust(widest)
        below = [
            *(verdict.reasons if verdict.decision != "accept" else ()),
            *(note for note in verdict.notes if note.code in _WARNINGS),
            *(remark for remark in part.remarks if remark not in common),
        ]
        first = "  ".join([*cells.values(), designation, wording.decision(lang, verdict)])
        indented = [f"    {wording.with_clause(lang, message)}" for message in below]
        return "".join(f"{printable(line)}\n" for line in [first, *indented])

    _print(judged.texts(lines, columns))
    for remark in common:
        print(printable(remark.text(lang)))


def _show_one(part: JudgedPart, lang: Language) -> None:
    from splinecheck.cli.screen import Screen  # slow to import

    screen = Screen(lang)
    screen.line(f"{say(lang, 'term.serial')}: {part.labels.serial}", "bold")
    screen.verdict(part.specification, replace(part.verdict, notes=(*part.remarks, *part.verdict.notes)))
    screen.line()
