"""Loading an existing register from a spreadsheet."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from splinecheck.db.register import Content
from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats import source
from splinecheck.formats.problems import BadRows, RowProblem
from splinecheck.formats.table import Vocabulary, fold, read_table
from splinecheck.formats.tables.words import holds_failure
from splinecheck.gauges.history import Check, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.records import OutsideCalibration, StateChange
from splinecheck.parsing.dates import day_comes_first
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import quantity
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.gauge_fields import described, outside_calibration
from splinecheck.workflows.lab.register import ChangeRequest, Registrar
from splinecheck.workflows.workspace import Workspace

_CHECK = r"(калибровки|поверки|проверки|аттестации)"
_INTERVAL = rf"(calibration )?(interval|period)|(меж\w+ )?интервал|периодичность( {_CHECK})?|мпи"
# Each is matched with a whole heading, folded and without its unit.
_HEADINGS = {
    "id": r"(gauge )?(id|number|no)|(инв\w* )?(номер|№)( калибра)?",
    "kind": r"kind|type|вид( калибра)?|тип( калибра)?",
    "designation": r"designation|for|обозначение( детали)?|контролируем\w+ (деталь|размер)|типоразмер",
    "name": r"name|description|наименование( калибра)?|название",
    "teeth": r"teeth|z|число зубьев",
    "grade": r"grade|степень( точности)?",
    "limits": r"limits|пределы( по чертежу)?",
    "tolerances": r"tolerances|допуски",
    "owner": r"owner|владелец|ответственный|подразделение",
    "place": r"place|location|место\w*( хранения)?|цех|участок",
    "interval_uses": rf"({_INTERVAL}) (in )?(uses|применений)",
    "interval_days": _INTERVAL,
    "error": r"(permissible )?error|mpe|(допускаемая )?погрешность",
    "resolution": r"resolution|цена деления|дискретность",
    "repeatability": r"repeatability|повторяемость",
    "calibrated": rf"(last )?calibrated( on)?|last calibration|calibration date|дата (последней )?{_CHECK}",
    "valid_until": rf"valid until|due( date)?|next calibration|годен до|действ\w+ до"
    rf"|дата следующей {_CHECK}|следующая \w+ка",
    "certificate": r"certificate( no| number)?|(№ |номер )?(свидетельств|сертификат)\w?",
    "laboratory": r"lab|laboratory|лаборатория",
    "against": r"against|reference|эталон",
    "size": r"size|calibrated diameter|действительный (размер|диаметр)",
    "uncertainty": r"uncertainty|u|неопределенность",
    "state": r"state|status|состояние|статус",
}
_UNIT = re.compile(r"(.*?)(?: (?:in |в )?(mm|мм|um|μm|мкм|days|дн\w*|сут\w*|months|мес\w*|years|лет|год\w*))?")
_STATES = {
    "good": r"|good|ok|active|in (use|service)|год(ен|на|но|ны|ный)|в (эксплуатации|работе)|исправ\w+",
    "due": r"overdue|uncalibrated|просрочен\w*",  # the dates tell that
    "failed": r"failed|rejected|worn|брак|забракован\w*|не ?год(ен|на|но|ны)|изношен\w*",
    "withdrawn": r"withdrawn|scrapped|lost|in repair|stored|изъят\w*|списан\w*|утерян\w*"
    r"|в ремонте|на (хранении|консервации)",
}
_BLANKS = ("", "-", "–", "—", "n/a")
_LENGTHS = ("error", "resolution", "repeatability", "size", "uncertainty")


class LoadRequest(ChangeRequest):
    file: str = inputs.path(positional=True, required=True)
    encoding: str | None = inputs.text("NAME")


@dataclass(frozen=True)
class RegisterLoad:
    added: tuple[str, ...]
    updated: tuple[str, ...]
    unchanged: tuple[str, ...]
    ignored_columns: tuple[str, ...]


def load_register(workspace: Workspace, request: LoadRequest) -> RegisterLoad:
    """Load all the rows or none. Loading again adds only what is new, and never puts a withdrawn gauge back."""
    registrar, content = request.registrar(workspace), source.load(request.file)
    with blame(file=request.file):
        rows, ignored = _read(content, request.encoding)
        _changes(registrar, rows)  # so that a bad file leaves no empty ledger behind
        with registrar.ledger.database.writing():
            changes = _changes(registrar, rows)
            for item, _, contents in changes:
                for entry in contents:
                    registrar.write(item, entry)
    return RegisterLoad(
        added=tuple(item.id for item, known, _ in changes if not known),
        updated=tuple(item.id for item, known, contents in changes if known and contents),
        unchanged=tuple(item.id for item, _, contents in changes if not contents),
        ignored_columns=ignored,
    )


def _column(heading: str) -> tuple[str, str] | None:
    """Return the field, and the unit that the heading gives it."""
    match = _UNIT.fullmatch(fold(heading))
    assert match
    name = next((name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, match[1])), None)
    return (name, match[2] or "") if name else None


class _RegisterVocabulary(Vocabulary):
    """A register is full of ranges and classes that decide nothing. A word of failure may decide."""

    key_roles = ("id",)

    def __init__(self) -> None:
        super().__init__(lambda heading: (_column(heading) or ("",))[0])

    def matters(self, cell: str) -> bool:
        return holds_failure(cell)


def _read(content: bytes, encoding: str | None) -> tuple[dict[int, dict[str, str]], tuple[str, ...]]:
    table = read_table(content, _RegisterVocabulary(), encoding)
    columns = [_column(heading) for heading in table.header]
    names = [column[0] for column in columns if column]
    if twice := [heading for heading, c in zip(table.header, columns, strict=True) if c and names.count(c[0]) > 1]:
        raise SplinecheckError("register.columns_twice", columns=", ".join(twice))
    if "id" not in names or not {"kind", "name"} & set(names):
        raise SplinecheckError("register.columns")
    rows = {
        line: {
            column[0]: _cell(cell, *column)
            for column, cell in zip(columns, cells, strict=True)
            if column and cell.lower() not in _BLANKS
        }
        for line, cells in table.rows
    }
    if not rows:
        raise SplinecheckError("register.no_rows")
    return rows, tuple(heading for heading, column in zip(table.header, columns, strict=True) if heading and not column)


def _cell(text: str, name: str, unit: str) -> str:
    """Give a cell its heading's unit, unless it has its own. A spreadsheet writes a small length as 5E-05."""
    if name in _LENGTHS and (found := quantity(text)) and not found[1]:
        text = f"{found[0]:f}"
    return f"{text} {unit}" if unit and text[-1].isdigit() else text


def _changes(registrar: Registrar, rows: dict[int, dict[str, str]]) -> list[tuple[Item, bool, list[Content]]]:
    known = {identity_key(history.item.id): history for history in registrar.register.histories()}
    day_first = day_comes_first(row.get(name, "") for row in rows.values() for name in ("calibrated", "valid_until"))
    changes, seen = [], set()
    problems: list[RowProblem] = []
    for line, row in rows.items():
        try:
            id = plain_text(row.get("id", ""), "term.gauge", required=True)
            if identity_key(id) in seen:
                raise SplinecheckError("register.row_twice", id=id)
            seen.add(identity_key(id))
            history = known.get(identity_key(id))
            item = _item(id, row, history)
            changes.append((item, bool(history), list(_new_entries(registrar, item, row, history, day_first))))
        except SplinecheckError as error:
            problems.append((line, error.message))
    if problems:
        raise BadRows(problems)
    return changes


def _item(id: str, row: dict[str, str], history: GaugeHistory | None) -> Item:
    if row.get("interval_days", "?")[-1].isdigit():
        raise SplinecheckError("register.interval_unit", value=row["interval_days"])
    if history:
        return described(history.item, row)
    return described(Item(id, "other"), {"kind": row.get("name", "")} | row)


def _new_entries(
    registrar: Registrar, item: Item, row: dict[str, str], history: GaugeHistory | None, day_first: bool | None
) -> Iterator[Content]:
    word, now = row.get("state", ""), registrar.clock()
    state = next((state for state, pattern in _STATES.items() if re.fullmatch(pattern, fold(word))), None)
    if not state:
        raise SplinecheckError("register.state", value=word)
    if not history or item != history.item:
        yield item
    calibration = outside_calibration(item, row, now, day_first=day_first)
    if calibration and not any(_tells_of(calibration, check) for check in (history.checks if history else ())):
        yield calibration
    # A table doesn't say whether its date is that of the failure or of the last pass, so both are simply withdrawn.
    if state in ("failed", "withdrawn") and not (history and history.withdrawal(now)):
        yield StateChange(True, plain_text(word, "term.reason"))


def _tells_of(calibration: OutsideCalibration, check: Check) -> bool:
    """A row with the day of a failure, or of a calibration made here, only repeats it."""
    if isinstance(check.content, OutsideCalibration) and check.content.passed:
        return replace(check.content, time=calibration.time) == calibration
    return check.day == calibration.day
