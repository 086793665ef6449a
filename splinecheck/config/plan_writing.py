"""From the rows of a plan's editor to its TOML. What the editor doesn't show stays as it was written."""

import re
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any, Literal

import tomlkit

from splinecheck import standards
from splinecheck.config.plan import FIRST_JOINT, Plan, PlanText
from splinecheck.config.plan_reading import row_in
from splinecheck.config.plan_sheet import HEADER, JOINT_OPTIONS, PlanRow, PlanSheet
from splinecheck.config.planned_rows import row_names
from splinecheck.config.planned_sizes import NOGO_ENDING, answer_in
from splinecheck.config.toml_editing import put, table_at
from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.drawn import parse_drawn
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import parse_length
from splinecheck.standards.options import Options

PlanTable = Literal["characteristics", "checks", "joints"]
_SIZE_KINDS = ("external", "internal", "length", "form")
_THREAD = re.compile(r"(?i)([MМGK]|Tr|Rc?) ?[0-9].*|.*\bUN[CF]?\b.*")
# Named one by one: «поверхность» and "thickness" end as these do, and are sizes with two limits.
_FORM_WORDS = (
    r"(?i)биени|^(отклонени|допуск)|овальност|конусообразност|огранк|позиционн|run-?out|true position"
    r"|(кругл|цилиндричн|плоскостн|прямолинейн|параллельн|перпендикулярн|соосн|симметричн|концентричн)ост"
    r"|(round|flat|straight|square)ness|(circular|cylindric|perpendicular|coaxial|concentric|angular|oval)ity"
    r"|parallelism|symmetry|^position\b"
)
_SMALLEST_BARE_SIZE = Decimal("0.5")  # where ISO 2768-1 begins
_OF_FIRST_JOINT = ("designation", "spline", "title", "require", "waive", *vars(Options()))


def text_of(sheet: PlanSheet) -> tuple[str, list[str]]:
    """Return the plan's text, and each row's name in it. An error's key is the field at fault, as `row2_drawn`."""
    document: Any = tomlkit.parse(sheet.text)
    before = PlanText.of_bytes(sheet.text.encode(), "plan").plan()
    known = set(row_names(before))
    for name in HEADER:
        with blame(name):
            put(document, name, plain_text(getattr(sheet, name), f"plans.field_{name}"))
    _put_sample(document, sheet)
    sections = []
    for index, row in enumerate(sheet.rows):
        with _in_row(index, "drawn"):
            is_kept = row.name in known and _says_the_same(row, row_in(before, row.name))
            sections.append(_section_in(before, row.name) if is_kept else section_of(row))
    names = _names(sheet, sections, before)
    for name in known:
        if name not in names or _section_in(before, name) != sections[names.index(name)]:
            _remove(document, before, name)
    for index, (row, name, section) in enumerate(zip(sheet.rows, names, sections, strict=True)):
        is_there = name in known and _section_in(before, name) == section
        with _in_row(index, "drawn"):
            _put_row(document, row, name, section, row_in(before, name) if is_there else PlanRow(), index)
    _put_places(document, sheet, names)
    return tomlkit.dumps(document), names


def section_of(row: PlanRow) -> PlanTable:
    """Tell what a row is. A text with figures that is no size never passes for a question of yes or no."""
    if row.kind and row.kind not in _SIZE_KINDS:
        return "checks"
    if not row.drawn and row.kind:
        raise SplinecheckError("plans.no_size")
    if not row.drawn:  # a size that was forgotten, or «Заусенцы», must not become a question that "yes" passes
        raise SplinecheckError("plans.nothing_drawn")
    if answer_in(row.drawn) or _THREAD.fullmatch(row.drawn):
        return "checks"
    refusal = SplinecheckError("plans.not_understood", text=row.drawn)
    try:
        standard, parts = standards.recognise(row.drawn)
        specification = standard.specify(parts[0], Options())
        is_joint = len(parts) > 1 or len(specification.characteristics) > 1 or bool(specification.teeth)
    except SplinecheckError as error:
        is_joint = bool(row.teeth)
        refusal = refusal if error.message.params.get("designation") == row.drawn else error
    if is_joint or (row.go_gauge or row.nogo_gauge):
        return "joints"
    if parse_drawn(row.drawn):
        return "characteristics"
    raise refusal


def field_at_fault(key: str, names: list[str]) -> str:
    """Return the editor's field for the key of a plan's text that an error names."""
    first, _, rest = key.partition(".")
    if first in HEADER:
        return first
    if first == "sample":
        return f"sample_{rest}"
    name, _, own = rest.partition(".") if first in ("characteristics", "checks", "joints") else (FIRST_JOINT, "", key)
    if name not in names:
        return ""
    fields = {"readings": "positions", "gauges.go": "go_gauge", "gauges.nogo": "nogo_gauge"}
    return f"row{names.index(name)}_{own if own in JOINT_OPTIONS else fields.get(own, 'drawn')}"


@contextmanager
def _in_row(index: int, field: str) -> Iterator[None]:
    with blame(f"row{index}_{field}"):
        yield


def _says_the_same(row: PlanRow, old: PlanRow) -> bool:
    has_gauges = [bool(one.go_gauge or one.nogo_gauge) for one in (row, old)]
    return (row.drawn, row.kind) == (old.drawn, old.kind) and has_gauges[0] == has_gauges[1]


def _section_in(plan: Plan, name: str) -> PlanTable:
    return "characteristics" if name in plan.characteristics else "checks" if name in plan.checks else "joints"


def _names(sheet: PlanSheet, sections: list[PlanTable], before: Plan) -> list[str]:
    """A row keeps its name for ever, since a part's earlier failure is found by it. A new one takes its title's."""
    known, names = set(row_names(before)), []
    for row, section in zip(sheet.rows, sections, strict=True):
        is_own = row.name in known and row.name not in names and (row.name != FIRST_JOINT or section == "joints")
        names.append(row.name if is_own else "")
    for index, (row, section) in enumerate(zip(sheet.rows, sections, strict=True)):
        if names[index]:
            continue
        if section == "joints" and FIRST_JOINT not in names:
            names[index] = FIRST_JOINT
            continue
        stem = re.sub(r"\W+", "_", row.title).strip("_")[:34] or {"characteristics": "size"}.get(section, section[:-1])
        taken = {name.lower() for name in (*names, *known, FIRST_JOINT, "go", "nogo", "пр", "не")}
        numbered = (f"{stem}_{number}" for number in range(1 if not row.title else 2, len(taken) + 3))
        names[index] = next(name for name in ([stem] * bool(row.title) + list(numbered)) if name.lower() not in taken)
    return names


def _remove(document: Any, before: Plan, name: str) -> None:
    if name == FIRST_JOINT:
        for key in _OF_FIRST_JOINT:
            put(document, key, None)
        own = {*before.characteristics, *before.checks, *(check + NOGO_ENDING for check in before.checks)}
        gauges = [use for use in before.gauges if use not in own]
    else:
        put(document, f"{_section_in(before, name)}.{name}", None)
        gauges = [name, name + NOGO_ENDING]
    for use in gauges:
        put(document, f"gauges.{use}", None)


def _put_row(document: Any, row: PlanRow, name: str, section: PlanTable, old: PlanRow, index: int) -> None:
    """Only what differs from the `old` row is written, so that a plan's own spellings stay."""
    table = document if name == FIRST_JOINT else table_at(document, f"{section}.{name}")
    with _in_row(index, "title"):
        put(table, "title", plain_text(row.title, "plans.field_title"))
    if row.positions != old.positions:
        with _in_row(index, "positions"):
            if section == "joints" and row.positions:
                raise SplinecheckError("plans.positions_by_standard")
            put(table, "readings", _whole(row.positions, least=1))
    if not _says_the_same(row, old) or not old.name:
        {"characteristics": _put_size, "checks": _put_check, "joints": _put_joint}[section](table, row)
    if section == "joints":
        for key in JOINT_OPTIONS:
            with _in_row(index, key):
                if (text := getattr(row, key)) != getattr(old, key):
                    put(table, key, _option(key, text))
        uses, owner = {"go": row.go_gauge, "nogo": row.nogo_gauge}, table
    else:
        uses, owner = {name: row.go_gauge, name + NOGO_ENDING: row.nogo_gauge}, document
        with _in_row(index, "drawn"):
            if any(getattr(row, key) for key in JOINT_OPTIONS):
                raise SplinecheckError("plans.only_for_joints")
    for use, number in uses.items() if section != "characteristics" else ():
        put(owner, f"gauges.{use}", plain_text(number, "term.gauge"))


def _put_size(table: MutableMapping[str, Any], row: PlanRow) -> None:
    for key in ("field", "nominal", "min", "max", "unit"):
        put(table, key, None)
    size = parse_drawn(row.drawn)
    # A runout of 0,02 is a limit, and never a size of 0,02 under the general tolerance.
    is_open = bool(size and size.is_bare and size.shape == "size" and not row.kind)
    is_form = is_open and re.search(_FORM_WORDS, row.title)
    if size and is_open and not is_form and (size.nominal or 0) < _SMALLEST_BARE_SIZE:
        raise SplinecheckError("plans.size_or_limit", text=row.drawn)
    put(table, "size", row.drawn)
    put(table, "kind", row.kind or ("form" if is_form else ""))


def _put_check(table: MutableMapping[str, Any], row: PlanRow) -> None:
    kind = row.kind or answer_in(row.drawn) or "gauges"
    if answer_in(row.drawn) not in (None, kind):
        raise SplinecheckError("plans.answers_differ", text=row.drawn, kind=f"plans.kind_{kind}")
    if not (row.title or (row.drawn and not answer_in(row.drawn))):
        raise SplinecheckError("plans.no_title")
    put(table, "drawn", plain_text(row.drawn, "plans.field_drawn"))
    put(table, "must", "enters" if kind == "gauges" else kind)
    put(table, "nogo", True if kind == "gauges" else None)


def _put_joint(table: MutableMapping[str, Any], row: PlanRow) -> None:
    put(table, "spline", None)
    put(table, "designation", row.drawn)


def _option(key: str, text: str) -> object:
    if not text:
        return None
    return parse_length(text) if key == "roller" else _whole(text, least=1) if key == "teeth" else text


def _put_sample(document: Any, sheet: PlanSheet) -> None:
    with blame("sample_size"):
        size = _whole(sheet.sample_size, least=1)
        if size is None and sheet.sample_accept:
            raise SplinecheckError("input.empty_text", what="plans.field_sample_size")
    if size is None:
        put(document, "sample", None)
        return
    put(document, "sample.size", size)
    with blame("sample_accept"):
        put(document, "sample.accept", _whole(sheet.sample_accept, least=0) or 0)


def _put_places(document: Any, sheet: PlanSheet, names: list[str]) -> None:
    """Write the rows' order, their instruments and their balloons."""
    for key in ("order", "instruments", "drawing"):
        put(document, key, None)
    if row_names(PlanText.of_bytes(tomlkit.dumps(document).encode(), "plan").plan()) != names:
        put(document, "order", names)
    put(document, "drawing.picture", sheet.picture)
    for row, name in zip(sheet.rows, names, strict=True):
        put(document, f"instruments.{name}", plain_text(row.instrument, "term.gauge"))
        with suppress(SplinecheckError):  # it is placed by a click, and is never typed
            place = [parse_number(figure).quantize(Decimal("0.1")) for figure in row.balloon.split()]
            put(document, f"drawing.balloons.{name}", place if sheet.picture and len(place) == 2 else None)


def _whole(text: str, least: int) -> int | None:
    if not text:
        return None
    number = parse_number(text)
    if number != int(number):
        raise SplinecheckError("input.not_whole", value=text)
    if number < least:
        raise SplinecheckError("config.range", value=text, low=least, high=1000)
    return int(number)


def without_blanks(sheet: PlanSheet) -> tuple[PlanSheet, list[int]]:
    """Return the sheet without its empty rows, and the place that each of the others had."""
    places = [index for index, row in enumerate(sheet.rows) if not row.is_blank]
    return replace(sheet, rows=tuple(sheet.rows[index] for index in places)), places
