"""Write stored records in the format of another program."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.formats.writers import aqdef, cells, qif, table
from splinecheck.inspection.record import Record, Standing
from splinecheck.texts import say
from splinecheck.workflows import inputs
from splinecheck.workflows.records import Selection, as_registered
from splinecheck.workflows.workspace import Workspace

Format = Literal["csv", "xlsx", "aqdef", "qif"]
SUFFIXES: dict[Format, str] = {"csv": ".csv", "xlsx": ".xlsx", "aqdef": ".dfq", "qif": ".qif"}


class ExportRequest(Selection):
    output: str = inputs.path(required=True)
    format: Format | None = inputs.choice(tuple(SUFFIXES))


def export(workspace: Workspace, selection: Selection, format: Format) -> tuple[bytes, int]:
    """Return the file's content, and how many records it holds.

    Void ones are left out unless asked for. So are superseded ones from Q-DAS and QIF, which cannot mark them.
    """
    ledger, wanted, lang = workspace.ledger, selection.filter(), workspace.lang
    unwanted = {"voided", *(["superseded"] if format in ("aqdef", "qif") else [])} - {wanted.standing}
    counted = Counter[str]()

    def chosen() -> Iterator[tuple[Record, Standing]]:
        stored = ledger.stream(replace(as_registered(ledger, wanted), up_to=ledger.last_number()))
        kept: Iterable[tuple[Record, Standing]] = (pair for pair in stored if pair[1].state not in unwanted)
        if format in ("aqdef", "qif"):
            kept = _without_completed(list(kept))
        for pair in kept:
            counted["records"] += 1
            yield pair

    if format in ("aqdef", "qif") and wanted.standing == "voided":
        raise SplinecheckError("file.export_void")
    if format == "csv":
        content = cells.csv_bytes(table.rows(chosen(), lang), lang)
    elif format == "xlsx":
        content = cells.xlsx_bytes({say(lang, "file.sheet"): table.rows(chosen(), lang)})
    else:
        content = (aqdef.aqdef_bytes if format == "aqdef" else qif.qif_bytes)(record for record, _ in chosen())
    if not counted:
        raise SplinecheckError("file.export_nothing")
    return content, counted["records"]


def _without_completed(stored: list[tuple[Record, Standing]]) -> list[tuple[Record, Standing]]:
    """A record that completes another repeats its readings, which a statistic must not count twice."""
    remarks = (remark for record, _ in stored for remark in record.circumstances.remarks)
    completed = {remark.params["id"] for remark in remarks if remark.code == "file.completes"}
    return [(record, standing) for record, standing in stored if record.id not in completed]


def export_to(workspace: Workspace, request: ExportRequest) -> tuple[Format, int]:
    """Write the file, in the format of its extension unless one is given. Return that, and the count of records."""
    path = Path(request.output)
    by_suffix = {suffix: name for name, suffix in SUFFIXES.items()}
    format = request.format or by_suffix.get(path.suffix.lower())
    if not format:
        raise SplinecheckError("file.export_format", file=path)
    if path.resolve() == Path(workspace.ledger_name).resolve():
        raise SplinecheckError("file.export_over_ledger", file=path)
    content, count = export(workspace, request, format)
    write_whole(path, content)
    return format, count
