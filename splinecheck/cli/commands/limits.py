"""`splinecheck limits`: the inspection card."""

import argparse

from splinecheck.cli.choices import add_choices, job_of
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import print_json
from splinecheck.reports import json_lines
from splinecheck.standards import split_designations


def configure(parser: Parser) -> None:
    parser.add("designations", nargs="*", metavar="DESIGNATION")
    add_choices(parser)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    jobs = [job_of(args, designation) for designation in split_designations(args.designations)] or [job_of(args, None)]
    specifications = [specification for routine in jobs for specification in routine.specifications]
    if args.json:
        print_json(json_lines.card(specification, context.lang) for specification in specifications)
    else:
        from splinecheck.cli.screen import Screen

        for specification in specifications:
            Screen(context.lang).card(specification)
    return 0
