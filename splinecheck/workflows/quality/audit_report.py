"""Work out a quality report from the ledger, and write it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.scratch import scratch_tables
from splinecheck.disk import write_whole
from splinecheck.errors import RecordAltered, SplinecheckError
from splinecheck.progress import counted
from splinecheck.reports.audit import document, workbook
from splinecheck.reports.audit.model import AuditReport, LedgerCheck, PartOutcome, PartValue, Scope
from splinecheck.texts import Language
from splinecheck.workflows.quality.audit_tally import AuditTally
from splinecheck.workflows.records import as_registered
from splinecheck.workflows.verification import verify

SUBGROUP = 5
_EXACT = ("part_number", "lot", "serial", "station", "operator", "gauge")


def audit_report(
    ledger: Ledger,
    wanted: Filter,
    outputs: Sequence[str | os.PathLike[str]] = (),
    languages: Sequence[Language] = ("en",),
    *,
    organisation: str = "",
    subgroup: int = SUBGROUP,
    check: bool = True,
) -> AuditReport:
    """Work out the report, and write it to each .pdf or .xlsx. A workbook is in the first language only.

    `check` verifies the whole ledger. A screen may go without, and the report then says so.
    """
    paths = list(map(Path, outputs))
    for path in paths:
        if path.suffix.lower() not in (".pdf", ".xlsx"):
            raise SplinecheckError("audit.unknown_format", file=path)
    if not 2 <= subgroup <= 10:
        raise SplinecheckError("config.range", value=subgroup, low=2, high=10)
    if wanted.verdict or wanted.standing:
        raise SplinecheckError("audit.by_outcome")
    if wanted.since and wanted.before and wanted.since >= wanted.before:
        raise SplinecheckError("audit.backwards")
    ledger.database.check_exists()
    wanted = as_registered(ledger, wanted)
    # Fixed before the check, so that the heads vouch for every record that is counted while stations go on working.
    wanted = replace(wanted, up_to=ledger.last_number() if wanted.up_to is None else wanted.up_to)
    now = datetime.now().astimezone()
    empty = AuditReport(_scope(wanted), now, organisation, subgroup, _check(ledger) if check else None)
    with scratch_tables(parts=PartOutcome._fields, measured=PartValue._fields) as tables:
        try:
            parts = tables["parts"] if any(path.suffix.lower() == ".xlsx" for path in paths) else None
            tally = AuditTally(ledger, wanted.up_to, now, parts=parts, values=tables["measured"])
            for record, standing in counted(ledger.stream(wanted)):
                tally.add(record, standing)
        except RecordAltered as error:
            report = replace(empty, unreadable=error.message)
            make_workbook = partial(workbook.render, report, iter(()), ())
        else:
            report, measured = tally.filled(empty), [process.parts() for process in tally.processes()]
            make_workbook = partial(workbook.render, report, tally.parts(), measured)
        contents: dict[str, bytes] = {}  # by suffix, since the rows on disk can be read only once
        for path in paths:
            suffix = path.suffix.lower()
            if suffix not in contents:
                contents[suffix] = (
                    document.render(report, languages) if suffix == ".pdf" else make_workbook(languages[0])
                )
            write_whole(path, contents[suffix])
    return report


def _check(ledger: Ledger) -> LedgerCheck:
    found = verify(ledger)
    heads = tuple((head.station, str(head)) for head in found.heads)
    return LedgerCheck(
        records=found.records,
        heads=heads,
        problems=found.problems,
        problem_count=found.problem_count,
        changed=found.changed,
        changed_count=found.changed_count,
    )


def _scope(wanted: Filter) -> Scope:
    exact = {"designation": "; ".join(wanted.designations)} if wanted.designations is not None else {}
    exact |= {name: getattr(wanted, name) for name in _EXACT if getattr(wanted, name) is not None}
    since = wanted.since and wanted.since.astimezone().date()
    until = wanted.before and (wanted.before - timedelta(microseconds=1)).astimezone().date()
    return Scope(since, until, exact)
