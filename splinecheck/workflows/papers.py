"""Is this paper in force? That is apart from whether the ledger is whole, and reads only what the paper concerns."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from splinecheck.db import format, queries
from splinecheck.db.ids import parse_id, record_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.register import CALIBRATION, Register
from splinecheck.errors import RecordAltered, RecordNotFound, SplinecheckError
from splinecheck.inspection.record import Ruling
from splinecheck.parsing.lookalikes import DASHES, LOOKALIKES
from splinecheck.reports.titles import product_name
from splinecheck.texts import Language, Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lots import issued
from splinecheck.workflows.workspace import Workspace

SHORTEST = 16  # digits of a hash: few enough to type, too many to match by chance
_NUMBER = r"[0-9A-Z]{6}-[0-9]{1,15}|L-[0-9A-F]{10}"
_SEAL = re.compile(rf"(?:SPLINECHECK:)?(?:({_NUMBER}):)?([0-9A-F]{{{SHORTEST},64}})")
# A scanner types keys, which the Russian layout turns into other letters.
_LATIN_KEYS = str.maketrans("ФИСВУАПРШОЛДЬТЩЗЙКЫЕГМЦЧНЯЖ", "ABCDEFGHIJKLMNOPQRSTUVWXYZ:")


class PaperRequest(LedgerRequest):
    paper: str = inputs.text("HASH", positional=True, required=True, label="paper.typed")


@dataclass(frozen=True)
class PaperAnswer:
    """All that the paper should say is told back, since a true hash can be copied onto a false certificate."""

    in_force: bool
    finding: Message
    kind: Literal["part", "lot", "calibration", "other", "unknown"] = "unknown"
    id: str = ""  # the paper's number
    subject: str = ""  # the serial number, the lot or the gauge
    accepts: bool = False  # it is in force, and is no report of a failure
    causes: tuple[Message, ...] = ()  # why it is not in force
    has_lapsed: bool = False  # it was true, and has only run out or been followed by a good one

    @property
    def headline(self) -> str:
        """The code of the answer in a few words."""
        return "paper.accepts" if self.accepts else "paper.in_force" if self.in_force else "paper.not_in_force"


def check_paper(workspace: Workspace, request: PaperRequest) -> PaperAnswer:
    """Answer for a part's, a lot's or a calibration's document, by its hash, its QR code's text or its number."""
    number, hash = paper_seal(request.paper)
    workspace.ledger.database.check_exists()
    return paper_answer(workspace.ledger, number, hash)


def paper_seal(typed: str) -> tuple[str, str]:
    """Return the number and the hash that were typed. One of them may be empty."""
    text = re.sub(f"[{DASHES}]", "-", "".join(typed.split()).upper()).removeprefix("№").removeprefix("NO.")
    for spelt in (text.translate(LOOKALIKES), text.translate(_LATIN_KEYS)):
        if match := _SEAL.fullmatch(spelt):
            return match[1] or "", match[2].lower()
        if re.fullmatch(_NUMBER, spelt) or (parse_id(spelt) and len(spelt) <= len("000012")):
            return spelt, ""
    raise SplinecheckError("verify.bad_hash", value=typed, shortest=SHORTEST)


def paper_answer(ledger: Ledger, number: str, hash: str) -> PaperAnswer:
    try:
        return _of_lot(ledger, number, hash) or _of_record(ledger, number, hash)
    except RecordAltered as error:
        return PaperAnswer(False, error.message)


def paper_json(answer: PaperAnswer, lang: Language) -> dict[str, Any]:
    return {
        "in_force": answer.in_force,
        "accepts": answer.accepts,
        "kind": answer.kind,
        "id": answer.id,
        "subject": answer.subject,
        "code": answer.finding.code,
        "text": answer.finding.text(lang),
        "causes": [cause.text(lang) for cause in answer.causes],
    }


def _of_record(ledger: Ledger, number: str, hash: str) -> PaperAnswer:
    row = queries.row_with_hash(ledger.database, hash) if hash else None
    if not hash and not number.startswith("L-"):
        with suppress(RecordNotFound):
            _, row = ledger.row(number)
    id = record_id(row.chain, row.sequence) if row else ""
    if not row or (hash and number not in ("", id)):
        unknown = Message.of("verify.unknown_hash", hash=hash) if hash else Message.of("paper.unknown", number=number)
        return PaperAnswer(False, unknown)
    if format.digest(str(row.body)) != row.hash:
        return PaperAnswer(False, Message.of("verify.changed", id=id), id=id)
    if row.kind == format.INSPECTION:
        return _of_part(ledger, id)
    if row.kind == issued.KIND:
        return _of_lot(ledger, row.serial, "") or PaperAnswer(False, Message.of("verify.changed", id=id), id=id)
    about = {"id": id, "kind": row.kind, "serial": row.serial, "time": row.time[:10], "operator": row.operator}
    later = queries.amending_id(ledger.database, id, subject=row.serial)
    if later:
        amended = Message.of("verify.event_amended", **about, other=later)
        return PaperAnswer(False, amended, "calibration" if row.kind == CALIBRATION else "other", id, row.serial)
    if row.kind == CALIBRATION:
        return _of_calibration(ledger, id)
    return PaperAnswer(True, Message.of("verify.event", **about), "other", id, row.serial)


def _of_part(ledger: Ledger, id: str) -> PaperAnswer:
    record = ledger.get(id)
    now, decision = ledger.standing(record), record.verdict.decision
    about = {"id": id, "serial": record.part.serial, "designation": record.specification.designation}
    about |= {"verdict": f"term.{decision}", "time": f"{record.local_time:%Y-%m-%d %H:%M}"}
    about["operator"] = record.circumstances.operator
    certifies = now.certifies(decision)

    def answer(in_force: bool, code: str, **more: str) -> PaperAnswer:
        finding = Message.of(code, **about, **more)
        return PaperAnswer(in_force, finding, "part", id, record.part.serial, accepts=certifies, causes=now.questions)

    if now.void:
        return answer(False, "verify.paper_void", **_ruled(now.void))
    if now.questions:
        return answer(False, "verify.paper_in_question")
    if now.later_id and now.is_outranked:
        return answer(decision == "reject", "verify.paper_outranked", other=now.later_id)
    if now.later_id:
        agrees = certifies if decision == "accept" else now.later_verdict == decision and not now.concession
        code = "verify.paper_overturned" if now.later_verdict == decision and not agrees else "verify.paper_superseded"
        return answer(agrees, code, other=now.later_id, later=f"term.{now.later_verdict}")
    if now.concession:
        return answer(True, "verify.paper_conceded", **_ruled(now.concession))
    return answer(True, "verify.paper")


def _ruled(ruling: Ruling) -> dict[str, str]:
    return {"by": ruling.by, "reason": ruling.reason, "other": ruling.id}


def _of_lot(ledger: Ledger, number: str, hash: str) -> PaperAnswer | None:
    stored = issued.find(ledger, number, hash)
    if not stored:
        return None
    paper = stored.content
    causes = tuple(issued.objections(ledger, paper))
    about = {"number": stored.subject, "lot": paper.lot, "product": product_name(paper.part_number, paper.designation)}
    finding = Message.of("paper.lot", **about, day=stored.time.astimezone().date(), covered=len(paper.covered))
    return PaperAnswer(not causes, finding, "lot", stored.subject, paper.lot, accepts=not causes, causes=causes)


def _of_calibration(ledger: Ledger, id: str) -> PaperAnswer:
    register = Register(ledger)
    calibration = register.calibration(id).content
    number, decision = calibration.item.id, calibration.verdict.decision
    status = register.status(register.history(number), datetime.now().astimezone(), coming=0)
    about = {"id": id, "number": number, "verdict": f"term.{decision}", "day": calibration.local_time.date()}
    finding = Message.of("paper.calibration", **about, operator=calibration.circumstances.operator)
    causes, has_lapsed = [], False
    if decision != "incomplete" and status.check and status.check.id != id:
        later = {"other": status.check.certificate or status.check.id, "day": status.check.day}
        causes.append(Message.of("paper.calibrated_again", **later, verdict=f"term.{status.check.decision}"))
        has_lapsed = status.check.decision == "accept" or decision != "accept"
    elif decision == "accept" and status.cause:
        causes.append(status.cause)
        has_lapsed = status.state == "overdue"
    accepts = decision == "accept" and not causes
    return PaperAnswer(not causes, finding, "calibration", id, number, accepts, tuple(causes), has_lapsed)
