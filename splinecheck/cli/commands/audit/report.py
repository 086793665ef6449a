"""`splinecheck audit report`: yield, capability, gauges and exceptions, for an auditor."""

import argparse
from pathlib import Path

from splinecheck.cli.context import Context
from splinecheck.cli.filters import add_filters, read_filter
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.as_json import report_json
from splinecheck.reports.audit.model import AuditReport
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.quality.audit_report import SUBGROUP, write_audit_report

_MOST_CAUSES = 5


def configure(parser: Parser) -> None:
    parser.add("-o", "--output", text="report_output", action="append", default=[], metavar="FILE")
    add_filters(parser, outcome=False)
    parser.add("--subgroup", type=int, default=SUBGROUP, metavar="N")
    parser.add_settings(ledger=True)
    parser.add_language(both=True)


def run(args: argparse.Namespace, context: Context) -> int:
    wanted, settings = read_filter(args), context.settings
    with open_ledger(settings.ledger(args.db)) as ledger:
        report = write_audit_report(
            ledger,
            wanted,
            args.output,
            context.languages(args),
            organisation=settings.organisation,
            subgroup=args.subgroup,
        )
    if args.json:
        print_json([report_json(report, context.lang) | {"paths": list(map(Path, args.output))}])
    else:
        screen = Screen(context.lang)
        _show(screen, report)
        for path in args.output:
            screen.say("audit.written", file=path)
        if not args.output:
            screen.say("audit.how_to_write")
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
        + [phrases.share(lang, each) for each in (own.first_pass, own.final_yield)]
        for product, own in report.products.items()
    ]
    causes = [[phrases.cause(lang, cause), str(count)] for cause, count in report.causes[:_MOST_CAUSES]]
    indices = [
        [phrases.product(lang, each.product), each.size.name, str(each.means.count)]
        + [phrases.index(lang, own) for own in each.capability.cpk_and_ppk]
        for each in report.processes
    ]
    for header, rows in (
        (["audit.product", "audit.parts", "audit.first_pass", "audit.final_yield"], yields),
        (["audit.causes", "audit.parts"], causes),
        (["audit.product", "certificate.column_characteristic", "audit.parts", "audit.cpk", "audit.ppk"], indices),
    ):
        if rows:
            screen.table(header, rows)
            screen.line()
