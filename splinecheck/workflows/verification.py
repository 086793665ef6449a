"""Verify the ledger, and compare it with what was printed from it earlier."""

import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from splinecheck.db import format, queries
from splinecheck.db.audit import Head, Verification, audit
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.errors import RecordAltered, RecordNotFound, SplinecheckError
from splinecheck.inspection.record import Ruling
from splinecheck.parsing.lookalikes import LOOKALIKES
from splinecheck.texts import Language, Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.workspace import Workspace

__all__ = ["Head", "Verification", "VerifyRequest", "heads_in", "verification_json", "verify", "verify_ledger"]

_SHORTEST = 16  # digits of a hash: few enough to type, too many to match by chance
_ID = r"[0-9A-Z]{6}-[0-9]{1,15}"
_SEAL = re.compile(rf"(?:SPLINECHECK:)?(?:({_ID}):)?([0-9A-F]{{{_SHORTEST},64}})")


class VerifyRequest(LedgerRequest):
    head: tuple[str, ...] = inputs.text("ID:HASH", many=True)
    heads: tuple[str, ...] = inputs.path(many=True)
    certificate: tuple[str, ...] = inputs.text("HASH", many=True, label="web.hash")


def verify_ledger(workspace: Workspace, request: VerifyRequest) -> Verification:
    """Check the whole ledger, and hold it against the heads and the certificates that were printed from it."""
    heads = [*request.head, *(head for file in request.heads for head in heads_in(file))]
    return verify(workspace.ledger, heads, request.certificate)


def verify(ledger: Ledger, heads: Iterable[str] = (), certificates: Iterable[str] = ()) -> Verification:
    """`heads` are ID:HASH from an earlier report. `certificates` are hashes as printed, or the text of a QR code."""
    known = [_seal(text, needs_id=True) for text in heads]
    printed = [_seal(text, needs_id=False) for text in certificates]
    ledger.database.check_exists()
    found = audit(ledger)
    answers = [_head(ledger, id, hash) for id, hash in known] + [_certificate(ledger, id, hash) for id, hash in printed]
    for is_good, answer in answers:
        if is_good:
            found.confirmed.append(answer)
        else:
            found.add_problem(answer)
    return found


def messages_json(messages: Iterable[Message], lang: Language) -> list[dict[str, Any]]:
    return [{"code": item.code, "id": item.params.get("id"), "text": item.text(lang)} for item in messages]


def verification_json(found: Verification, ledger: str, lang: Language) -> dict[str, Any]:
    return {
        "ledger": ledger,
        "ok": found.ok,
        "records": found.records,
        "problems": messages_json(found.problems, lang),
        "problem_count": found.problem_count,
        "changed": messages_json(found.changed, lang),
        "changed_count": found.changed_count,
        "confirmed": messages_json(found.confirmed, lang),
        "lost": messages_json(found.lost, lang),
        "heads": [{"station": head.station, "head": str(head)} for head in found.heads],
    }


def heads_in(file: str | os.PathLike[str]) -> list[str]:
    """Read the heads in an earlier audit report, or in the saved output of `audit verify`."""
    try:
        content = Path(file).read_bytes()
    except OSError as error:
        raise SplinecheckError("verify.cannot_read", file=file, cause=error.strerror) from error
    # Without its zero bytes, the UTF-16 that PowerShell saves is ASCII.
    text = _cells(content) if content.startswith(b"PK") else content.replace(b"\0", b"").decode("latin-1")
    heads = re.findall(rf"{_ID}:[0-9a-f]{{64}}", text)
    if not heads:
        raise SplinecheckError("verify.no_heads", file=file)
    return list(dict.fromkeys(heads))


def _cells(workbook: bytes) -> str:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
        return " ".join(str(book.get_sheet_by_name(name).to_python()) for name in book.sheet_names)
    except CalamineError:
        return ""


def _seal(typed: str, needs_id: bool) -> tuple[str, str]:
    match = _SEAL.fullmatch("".join(typed.split()).upper().translate(LOOKALIKES))
    if not match or (needs_id and not match[1]):
        raise SplinecheckError("verify.bad_head" if needs_id else "verify.bad_hash", value=typed, shortest=_SHORTEST)
    return match[1] or "", match[2].lower()


def _head(ledger: Ledger, id: str, hash: str) -> tuple[bool, Message]:
    try:
        id, row = ledger.row(id)
    except RecordNotFound:
        return False, Message.of("verify.cut", id=id)
    holds = format.digest(str(row.body)).startswith(hash)
    return holds, Message.of("verify.head_holds" if holds else "verify.rewritten", id=id)


def _certificate(ledger: Ledger, printed_id: str, hash: str) -> tuple[bool, Message]:
    row = queries.row_with_hash(ledger.database, hash)
    id = record_id(row.chain, row.sequence) if row else ""
    if not row or printed_id not in ("", id):
        return False, Message.of("verify.unknown_hash", hash=hash)
    if format.digest(str(row.body)) != row.hash:
        return False, Message.of("verify.changed", id=id)
    if row.kind != format.INSPECTION:
        return _other_document(ledger, id, row)
    try:
        return _inspection(ledger, id)
    except RecordAltered as error:
        return False, error.message


def _inspection(ledger: Ledger, id: str) -> tuple[bool, Message]:
    """All that the paper should say is told back, since a true hash can be copied onto a false certificate."""
    record = ledger.get(id)
    now, decision = ledger.standing(record), record.verdict.decision
    about = {"id": id, "serial": record.part.serial, "designation": record.specification.designation}
    about |= {"verdict": f"term.{decision}", "time": f"{record.local_time:%Y-%m-%d %H:%M}"}
    about["operator"] = record.circumstances.operator
    if now.void:
        return False, Message.of("verify.paper_void", **about, **_ruled(now.void))
    if now.later_id:
        later = {"other": now.later_id, "later": f"term.{now.later_verdict}"}
        return now.later_verdict == decision, Message.of("verify.paper_superseded", **about, **later)
    if now.concession:
        return True, Message.of("verify.paper_conceded", **about, **_ruled(now.concession))
    return True, Message.of("verify.paper", **about)


def _ruled(ruling: Ruling) -> dict[str, str]:
    return {"by": ruling.by, "reason": ruling.reason, "other": ruling.id}


def _other_document(ledger: Ledger, id: str, row: Any) -> tuple[bool, Message]:
    about = {"id": id, "kind": row.kind, "serial": row.serial, "time": row.time[:10], "operator": row.operator}
    later = queries.amending_id(ledger.database, id, subject=row.serial)
    if later:
        return False, Message.of("verify.event_amended", **about, other=later)
    return True, Message.of("verify.event", **about)
