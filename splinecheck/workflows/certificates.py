"""Turn stored records into PDF files."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from splinecheck.db.ledger import Ledger
from splinecheck.disk import in_file_name, write_whole
from splinecheck.inspection.record import Record, Standing
from splinecheck.reports.certificate import PartCertificate, render
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.letterhead import letterhead
from splinecheck.workflows.lots.book import LotOrder, order_of
from splinecheck.workflows.workspace import Workspace


class CertificateRequest(LedgerRequest):
    makes_document = True

    ids: tuple[str, ...] = inputs.text("ID", positional=True, required=True, many=True)
    output: str = inputs.path("PATH", default=".")
    full: bool = inputs.switch()


def write_certificates(workspace: Workspace, request: CertificateRequest) -> list[tuple[PartCertificate, Path]]:
    """Write into one file if the output ends in .pdf, else into that folder with a file for each record."""
    certificates = [_certificate(workspace, id, request.full) for id in request.ids]
    target = Path(request.output)
    if target.suffix.lower() == ".pdf" and not target.is_dir():
        files = {target: certificates}
    else:
        files = {target / _file_name(certificate): [certificate] for certificate in certificates}
    for path, content in files.items():
        write_whole(path, render(content, workspace.languages))
    return [(certificate, path) for path, content in files.items() for certificate in content]


def certificate_of(workspace: Workspace, id: str, *, full: bool = False) -> tuple[str, bytes]:
    """Return the file's name and its content: the customer's copy, or else the full record."""
    certificate = _certificate(workspace, id, full)
    return _file_name(certificate), render([certificate], workspace.languages)


def part_certificate(
    workspace: Workspace, record: Record, standing: Standing, order: LotOrder | None, *, full: bool = False
) -> PartCertificate:
    """Gather what a record's paper says. `order` is that of its lot."""
    head = letterhead(workspace.settings)
    return PartCertificate(
        record,
        standing,
        corrected=tuple(_corrected_failures(workspace.ledger, record)),
        address=head.address,
        logo=head.logo,
        organisation=head.name,
        customer=order.customer if order else "",
        order=order.order if order else "",
        full=full,
    )


def _corrected_failures(ledger: Ledger, record: Record) -> Iterator[Message]:
    """A slip that was put right is no business of the customer's, unless it was a failure that went."""
    later = record
    for remark in reversed(record.circumstances.remarks):
        if remark.code != "ruling.corrects":
            continue
        earlier, who = ledger.get(remark.params["id"]), {key: remark.params[key] for key in ("by", "reason")}
        for was, now in zip(earlier.verdict.results, later.verdict.results, strict=False):
            if was.status == "failed" and now.status != "failed":
                is_size = isinstance(was.value, Decimal)
                code, value = ("failure", was.value) if is_size else ("outcome", f"term.{was.value}")
                yield Message.of(f"paper.corrected_{code}", name=was.characteristic, value=value, **who)
        later = earlier


def _file_name(certificate: PartCertificate) -> str:
    """The id comes first, so a serial number can make neither a path nor a name that Windows reserves."""
    record, standing = certificate.record, certificate.standing
    outcome = "void" if standing.void else "in_question" if standing.questions else record.verdict.decision
    return f"{record.id}_{in_file_name(record.part.serial)}_{outcome}.pdf"


def _certificate(workspace: Workspace, id: str, full: bool) -> PartCertificate:
    ledger = workspace.ledger
    record = ledger.get(id)
    return part_certificate(workspace, record, ledger.standing(record), order_of(ledger, record.part.lot), full=full)
