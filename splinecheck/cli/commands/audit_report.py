"""`splinecheck audit report`: yield, capability, gauges and exceptions, for an auditor."""

from pathlib import Path

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.as_json import report_json
from splinecheck.reports.audit.model import AuditReport
from splinecheck.workflows import auditing

_MOST_CAUSES = 5


@command(auditing.ReportRequest)
def audit_report(context: Context, request: auditing.ReportRequest) -> int:
    report = auditing.report(context.workspace, request)
    if context.json:
        print_json([report_json(report, context.lang) | {"paths": list(map(Path, request.output))}])
    else:
        _show(context.screen, report)
        for path in request.output:
            context.screen.say("audit.written", file=path)
        if not request.output:
            context.screen.say("audit.how_to_write")
    return 0 if report.ok else 1


def _show(screen: Screen, report: AuditReport) -> None:
    if report.unreadable:
        screen.line(report.unreadable.text(screen.lang), "red")
        screen.say("audit.no_statistics")
    elif not report.inspections and not report.rulings:
        screen.say("cli.no_records")
    else:
        _show_tables(screen, report)
        for point in phrases.attention(report):
            screen.line(f"• {point.text(screen.lang)}", "yellow")
    count = report.check.records if report.check else 0
    screen.say(f"{phrases.check_state(report)}_detail", "green" if report.ok else "bold red", count=count)


def _show_tables(screen: Screen, report: AuditReport) -> None:
    lang = screen.lang
    yields = [
        [phrases.product(lang, product), str(own.parts)]
        + [phrases.share(lang, one) for one in (own.first_pass, own.final_yield)]
        for product, own in report.products.items()
    ]
    causes = [[phrases.cause(lang, cause), str(count)] for cause, count in report.causes[:_MOST_CAUSES]]
    indices = [
        [phrases.product(lang, one.product), one.size.name, str(one.means.count)]
        + [phrases.index(lang, own) for own in one.capability.cpk_and_ppk]
        for one in report.processes
    ]
    for header, rows in (
        (["audit.product", "audit.parts", "audit.first_pass", "audit.final_yield"], yields),
        (["audit.causes", "audit.parts"], causes),
        (["audit.product", "certificate.column_characteristic", "audit.parts", "audit.cpk", "audit.ppk"], indices),
    ):
        if rows:
            screen.table(header, rows)
            screen.line()
