"""Turn stored records into PDF files."""

from pathlib import Path

from splinecheck.disk import in_file_name, write_whole
from splinecheck.reports.certificate import PartCertificate, render
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.workspace import Workspace


class CertificateRequest(LedgerRequest):
    makes_document = True

    ids: tuple[str, ...] = inputs.text("ID", positional=True, required=True, many=True)
    output: str = inputs.path("PATH", default=".")


def write_certificates(workspace: Workspace, request: CertificateRequest) -> list[tuple[PartCertificate, Path]]:
    """Write into one file if the output ends in .pdf, else into that folder with a file for each record."""
    certificates = [_certificate(workspace, id) for id in request.ids]
    target = Path(request.output)
    if target.suffix.lower() == ".pdf" and not target.is_dir():
        files = {target: certificates}
    else:
        files = {target / _file_name(certificate): [certificate] for certificate in certificates}
    for path, content in files.items():
        write_whole(path, render(content, workspace.languages))
    return [(certificate, path) for path, content in files.items() for certificate in content]


def certificate_of(workspace: Workspace, id: str) -> tuple[str, bytes]:
    """Return the file's name and its content."""
    certificate = _certificate(workspace, id)
    return _file_name(certificate), render([certificate], workspace.languages)


def _file_name(certificate: PartCertificate) -> str:
    """The id comes first, so a serial number can make neither a path nor a name that Windows reserves."""
    record = certificate.record
    outcome = "void" if certificate.standing.void else record.verdict.decision
    return f"{record.id}_{in_file_name(record.part.serial)}_{outcome}.pdf"


def _certificate(workspace: Workspace, id: str) -> PartCertificate:
    record = workspace.ledger.get(id)
    return PartCertificate(record, workspace.ledger.standing(record))
