"""Verify the ledger, and compare it with what was printed from it earlier."""

import io
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from splinecheck.db import format
from splinecheck.db.audit import LISTED, Head, Verification, audit
from splinecheck.db.ledger import Ledger
from splinecheck.db.questions import possibly_in_question
from splinecheck.errors import RecordAltered, RecordNotFound, SplinecheckError
from splinecheck.texts import Language, Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.papers import SHORTEST, paper_answer, paper_seal
from splinecheck.workflows.workspace import Workspace

__all__ = ["Head", "Verification", "VerifyRequest", "heads_in", "verification_json", "verify", "verify_ledger"]

_ID = r"[0-9A-Z]{6}-[0-9]{1,15}"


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
    known, printed = list(map(_head_seal, heads)), list(map(paper_seal, certificates))
    ledger.database.check_exists()
    last = ledger.last_number()
    found = audit(ledger)
    with suppress(RecordAltered):  # which the audit has reported
        _list_questions(ledger, last, found)
    for holds, answer in (_head(ledger, id, hash) for id, hash in known):
        (found.confirmed.append if holds else found.add_problem)(answer)
    for paper in (paper_answer(ledger, number, hash) for number, hash in printed):
        if paper.in_force or paper.has_lapsed:
            found.confirmed += [paper.finding, *paper.causes]
        else:
            found.add_problem(paper.finding)
            found.problems += paper.causes
            found.papers_refused += 1
    return found


def _list_questions(ledger: Ledger, last: int, found: Verification) -> None:
    numbers: set[int] = set()
    for line, standing in possibly_in_question(ledger, last):
        if standing.in_question and line.number not in numbers:
            numbers.add(line.number)
            if len(numbers) <= LISTED:
                question = Message.of("verify.question", id=line.id, serial=line.serial, why=standing.questions[0])
                found.questioned += (question,)
    found.questioned_count = len(numbers)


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
        "in_question": messages_json(found.questioned, lang),
        "in_question_count": found.questioned_count,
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


def _head_seal(typed: str) -> tuple[str, str]:
    with suppress(SplinecheckError):
        id, hash = paper_seal(typed)
        if id and hash:
            return id, hash
    raise SplinecheckError("verify.bad_head", value=typed, shortest=SHORTEST)


def _head(ledger: Ledger, id: str, hash: str) -> tuple[bool, Message]:
    try:
        id, row = ledger.row(id)
    except RecordNotFound:
        return False, Message.of("verify.cut", id=id)
    holds = format.digest(str(row.body)).startswith(hash)
    return holds, Message.of("verify.head_holds" if holds else "verify.rewritten", id=id)
