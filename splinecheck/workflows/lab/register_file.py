"""Loading an existing register from a spreadsheet."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

from splinecheck.db.register import Content
from splinecheck.errors import NoHeader, SplinecheckError, blame
from splinecheck.formats import source
from splinecheck.formats.problems import BadRows, RowProblem
from splinecheck.formats.struck import Struck, struck_cells
from splinecheck.formats.table import account_for, fold, has_header
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.layout import IGNORED, Layout
from splinecheck.gauges.history import Check, GaugeHistory
from splinecheck.gauges.item import FREE_KINDS, Item
from splinecheck.gauges.records import OutsideCalibration, StateChange
from splinecheck.parsing.dates import day_comes_first
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Language, Message
from splinecheck.workflows import inputs
from splinecheck.workflows.files.layouts import REGISTER
from splinecheck.workflows.lab.file_advice import cures_in_file
from splinecheck.workflows.lab.gauge_fields import act_in, outside_calibration
from splinecheck.workflows.lab.register import ChangeRequest, Registrar
from splinecheck.workflows.lab.register_columns import ROLES, RegisterVocabulary, is_unfit, state_in
from splinecheck.workflows.lab.register_rows import RegisterRow, item_of, rows_of
from splinecheck.workflows.workspace import Workspace

_STRUCK_OUT = "зачёркнут в таблице / struck out in the table"  # a reason is stored as words, not as a code


class LoadRequest(ChangeRequest):
    file: str = inputs.path(positional=True, required=True)
    encoding: str | None = inputs.text("NAME")
    columns: tuple[tuple[str, str], ...] = inputs.entries("HEADING=FIELD", flag="column")


@dataclass(frozen=True)
class RegisterLoad:
    added: tuple[str, ...]
    updated: tuple[str, ...]
    unchanged: tuple[str, ...]
    ignored_columns: tuple[str, ...]
    warnings: tuple[Message, ...] = ()

    def as_json(self, lang: Language) -> dict[str, object]:
        return vars(self) | {"warnings": [{"code": one.code, "text": one.text(lang)} for one in self.warnings]}


@dataclass(frozen=True)
class ItemChange:
    """What one row would do to the register."""

    item: Item
    is_known: bool
    entries: list[Content]
    warnings: list[Message]

    @property
    def has_warnings(self) -> bool:
        return bool(self.warnings)


def load_register(workspace: Workspace, request: LoadRequest) -> RegisterLoad:
    """Load all the rows or none. Loading again adds only what is new, and never puts a withdrawn gauge back."""
    with blame(file=request.file), cures_in_file():
        content = source.load(request.file)
        account = register_account(workspace, content, request)
        return store_rows(account, struck_cells(content), request.registrar(workspace))


def store_rows(account: CellAccount, struck: Struck, registrar: Registrar) -> RegisterLoad:
    changes_in(account, struck, registrar)  # so that a bad file leaves no empty ledger behind
    with registrar.ledger.database.writing():
        changes = changes_in(account, struck, registrar)
        registrar.write_all([(change.item, entry) for change in changes for entry in change.entries])
    unread = (column.heading for column in account.layout.columns() if column.role not in ROLES)
    return RegisterLoad(
        added=tuple(change.item.id for change in changes if not change.is_known),
        updated=tuple(change.item.id for change in changes if change.is_known and change.entries),
        unchanged=tuple(change.item.id for change in changes if not change.entries),
        ignored_columns=tuple(filter(None, dict.fromkeys(unread))),
        warnings=tuple(warning for change in changes for warning in change.warnings),
    )


def register_account(
    workspace: Workspace, content: bytes, request: LoadRequest, layout: Layout | None = None
) -> CellAccount:
    """Lay the file out, with the roles that the request or a saved layout gives its columns."""
    lay_out = partial(account_for, content, RegisterVocabulary(), request.encoding)
    if not layout and (saved := workspace.layouts.fitting(REGISTER, lay_out)):
        layout = saved.layout
    account = lay_out(layout)
    fitted = account.layout
    for heading, role in request.columns:
        if role not in (*ROLES, IGNORED):
            raise SplinecheckError("config.choice", value=role, choices=", ".join((*ROLES[1:], IGNORED)))
        regions = enumerate(fitted.regions)
        places = [(at, one.index) for at, region in regions for one in region.columns if one.key == fold(heading)]
        if not places:
            raise SplinecheckError("register.no_column", heading=heading)
        for place in places:
            fitted = fitted.with_column(*place, role=role)
    return lay_out(fitted) if request.columns else account


def changes_in(account: CellAccount, struck: Struck, registrar: Registrar) -> list[ItemChange]:
    """Say what loading would do, or refuse with every row that is at fault."""
    if not has_header(account, RegisterVocabulary()):
        raise NoHeader("file.no_header")
    if account.problems:
        raise BadRows([(line, _for_register(problem)) for line, problem in account.problems])
    rows = [row for table in account.tables if table.rows for row in rows_of(table, struck)]
    if not rows:
        raise SplinecheckError("register.no_rows")
    known = {identity_key(history.item.id): history for history in registrar.register.histories()}
    dated = (fields for row in rows for fields in (row.fields, *row.checks.values()))
    day_first = day_comes_first(fields.get(name, "") for fields in dated for name in ("calibrated", "valid_until"))
    changes: dict[str, ItemChange] = {}
    problems: list[RowProblem] = []
    for row in rows:
        try:
            id = _number(row, known, changes)
            changes[identity_key(id)] = _change(id, row, known.get(identity_key(id)), registrar.clock(), day_first)
        except SplinecheckError as error:
            problems.append((row.line, error.message))
    if problems:
        raise BadRows(problems)
    return list(changes.values())


def _for_register(problem: Message) -> Message:
    is_column = problem.params.get("heading") and "text" in problem.params
    return Message("register.unknown_column", problem.params) if is_column else problem


def _number(row: RegisterRow, known: Mapping[str, GaugeHistory], loaded: Mapping[str, ItemChange]) -> str:
    """Two makers may use one number. The second item then goes by that number and its model."""
    fields = row.fields
    id = plain_text(fields.get("id") or fields.get("serial", ""), "term.gauge", required=True)
    key = identity_key(id)
    holder = loaded[key].item if key in loaded else known[key].item if key in known else None
    longer = plain_text(f"{id} {fields.get('model') or fields.get('name', '')}", "term.gauge")
    if "id" not in fields and holder and (identity_key(longer) in known or _is_another(holder, row)):
        id = longer
    if identity_key(id) in loaded:
        raise SplinecheckError("register.row_twice", id=id)
    return id


def _is_another(known: Item, row: RegisterRow) -> bool:
    """Tell whether a row describes another thing than the one that has its number."""
    new, _ = item_of(row, Item(known.id, "other"))
    pairs = [(known.serial, new.serial), (known.model, new.model)]
    pairs.append((" ".join(re.findall("[0-9]+", known.name)), " ".join(re.findall("[0-9]+", new.name))))
    if known.kind not in FREE_KINDS and new.kind not in FREE_KINDS:
        pairs.append((known.designation, new.designation))
    if any(old and other and identity_key(old) != identity_key(other) for old, other in pairs):
        return True
    if "other" not in (known.kind, new.kind) and known.kind != new.kind:
        return True
    old_stems, stems = ({word[:5] for word in re.findall(r"[^\W\d]{4,}", fold(one.name))} for one in (known, new))
    return known.kind in FREE_KINDS and bool(old_stems and stems) and old_stems.isdisjoint(stems)


def _change(
    id: str, row: RegisterRow, history: GaugeHistory | None, now: datetime, day_first: bool | None
) -> ItemChange:
    item, warnings = item_of(row, history.item if history else Item(id, "other"))
    if history and history.checks and _is_another(history.item, row):
        what = " ".join(filter(None, (history.item.name, history.item.model, history.item.designation)))
        raise SplinecheckError("register.another_item", id=id, what=what or history.item.kind)
    if not history and act_in(row.fields.get("act", "")) == "verification" and item.kind in FREE_KINDS:
        item = replace(item, subject_to="verification")
    checks = list(_checks(item, row, now, day_first))
    new = [one for one in checks if not any(_tells_of(one, old) for old in (history.checks if history else ()))]
    if history:
        despite = [one for one in new if history.failure_despite(one, now)]
        warnings += [Message.of("register.pass_left_out", id=id)] * bool(despite)
        new = [one for one in new if one not in despite]
    if history and not new and (item.interval_days or 0) > (history.item.interval_days or item.interval_days or 0):
        item = replace(item, interval_days=history.item.interval_days, interval_months=history.item.interval_months)
        warnings.append(Message.of("register.interval_kept", id=id))  # an old file must not revive an overdue item
    entries: list[Content] = [item, *new] if not history or item != history.item else [*new]
    # A state doesn't say whether the row's date is that of the failure or of the last pass, so it only withdraws.
    said = [row.fields.get("state", ""), "" if checks else row.fields.get("result", "")]
    unfit = row.unfit or next(filter(is_unfit, said), "")
    if row.is_struck:
        unfit = unfit or _STRUCK_OUT
        warnings.append(Message.of("register.struck_out", id=id))
    if unfit and not (history and history.withdrawal(history.present(now))):
        entries.append(StateChange(True, plain_text(unfit, "term.reason")))
    if history and entries and row.is_counted:
        raise SplinecheckError("register.counted", id=id)
    has_due = item.interval_days or item.interval_uses or any(check.valid_until for check in checks)
    if not unfit and not has_due:
        warnings.append(Message.of("register.no_due", id=id))
    return ItemChange(item, is_known=bool(history), entries=entries, warnings=warnings)


def _checks(item: Item, row: RegisterRow, now: datetime, day_first: bool | None) -> Iterator[OutsideCalibration]:
    """A row with only a planned date tells of no check, so its item stays uncalibrated."""
    for name in ("state", "result"):
        if not state_in(row.fields.get(name, "")):
            raise SplinecheckError("register.state", value=row.fields[name])
    result = row.fields.get("result", "")
    for own in row.checks.values() or [{}]:
        fields = row.fields | own
        if "calibrated" in fields:
            fields["act"] = act_in(fields.get("act", "")) or ""
            if check := outside_calibration(item, fields, now, passed=not is_unfit(result), day_first=day_first):
                yield check


def _tells_of(calibration: OutsideCalibration, check: Check) -> bool:
    """A row with the day of a failure, or of a calibration made here, only repeats it, unless it tells of a failure."""
    old = check.content
    if isinstance(old, OutsideCalibration) and old.passed:
        return replace(old, time=calibration.time, act=old.act or calibration.act) == calibration
    return check.day == calibration.day and (calibration.passed or check.decision != "accept")
