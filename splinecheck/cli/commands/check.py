"""`splinecheck check`: judge, and store nothing."""

import argparse

from splinecheck.cli.choices import add_choices, add_evidence, job_and_entries
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.reports import json_lines
from splinecheck.workflows.job import check


def configure(parser: Parser) -> None:
    add_evidence(parser)
    add_choices(parser)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    job, entries = job_and_entries(args)
    specification, verdict = check(
        job, entries, job.temperatures(args.temperature, args.part_temperature), args.confirm
    )
    if args.json:
        print_json([json_lines.verdict(specification, verdict, context.lang)])
    else:
        Screen(context.lang).verdict(specification, verdict)
    return EXIT_STATUS[verdict.decision]
