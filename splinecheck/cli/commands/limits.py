"""`splinecheck limits`: the inspection card."""

import argparse
import re

from splinecheck.cli.choices import add_choices, job_of
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import print_json
from splinecheck.reports import json_lines


def configure(parser: Parser) -> None:
    parser.add("designations", nargs="*", metavar="DESIGNATION")
    add_choices(parser)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    jobs = [job_of(args, designation) for designation in _designations(args.designations) or [None]]
    specifications = [specification for job in jobs for specification in job.specifications]
    if args.json:
        print_json(json_lines.card(specification, context.lang) for specification in specifications)
    else:
        from splinecheck.cli.screen import Screen

        for specification in specifications:
            Screen(context.lang).card(specification)
    return 0


def _designations(words: list[str]) -> list[str | None]:
    """An unquoted `ГОСТ 6033-80` belongs to the designation before it."""
    found: list[str] = []
    for word in words:
        if found and re.fullmatch(r"(?i)(г?ост|g?ost)?\s*([0-9]{4,5}([-—–][0-9]{2,4})?)?", word):
            found[-1] += f" {word}"
        else:
            found.append(word)
    return [*found]
