"""The flags and the output that all studies share."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.parsing.units import parse_length
from splinecheck.reports.study.as_json import study_json
from splinecheck.reports.study.model import BiasStudy, GaugeRR, StudySubject
from splinecheck.reports.study.tables import conclusion, findings
from splinecheck.texts import say
from splinecheck.workflows.quality.studies import write_study

_OUTCOMES = {"acceptable": (0, "green"), "unacceptable": (1, "red"), "marginal": (3, "yellow")}


def add_flags(parser: Parser) -> None:
    parser.add("file", metavar="FILE")
    parser.add("--tolerance", metavar="MM")
    parser.add("-o", "--output", metavar="FILE.pdf")
    for name in ("--gauge", "--characteristic", "--operator"):
        parser.add(name, default="", metavar="TEXT")
    parser.add("--encoding", metavar="NAME")
    parser.add_settings()
    parser.add_language(both=True)


def about(args: argparse.Namespace, context: Context) -> StudySubject:
    tolerance = None if args.tolerance is None else float(parse_length(args.tolerance))
    operator = args.operator or context.settings.operator
    return StudySubject(args.gauge, args.characteristic, tolerance, operator, context.settings.organisation)


def finish(study: GaugeRR | BiasStudy, args: argparse.Namespace, context: Context) -> int:
    path = write_study(study, args.output, context.languages(args)) if args.output else None
    lang, (status, colour) = context.lang, _OUTCOMES[study.grade]
    if args.json:
        print_json([study_json(study, lang) | {"path": path}])
        return status
    screen = Screen(lang)
    for table in findings(study, lang):
        screen.say(table.title, "bold")
        screen.table(table.header, table.rows)
        screen.line()
    screen.line(f"{say(lang, f'study.{study.grade}').upper()}. {conclusion(study).text(lang)}", f"bold {colour}")
    for note in study.notes:
        screen.line(f"• {note.text(lang)}")
    if path:
        screen.say("study.written", file=path)
    return status
