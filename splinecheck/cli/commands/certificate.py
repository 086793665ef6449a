"""`splinecheck certificate`: stored records as PDF."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.reports import json_lines
from splinecheck.workflows.certificates import CertificateRequest, write_certificates


@command(CertificateRequest)
def certificate(context: Context, request: CertificateRequest) -> None:
    for written, path in write_certificates(context.workspace, request):
        record, state = written.record, written.standing.state
        if context.json:
            print_json([json_lines.certificate(record, written.standing, path)])
        else:
            outcome = f"term.{record.verdict.decision}" if state == "current" else f"ledger.{state}"
            outcome = "past.in_question" if written.standing.in_question else outcome
            context.screen.say("cli.written", id=record.id, verdict=outcome, file=path)
