"""`splinecheck calc`: the calculators. Each takes its flags from its own list of inputs."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.workflows.calculators import CALCULATORS, calculate

COMMANDS = tuple(CALCULATORS)
_POSITIONAL = {"designation": "DESIGNATION", "links": "NAME=LINK"}


def add_inputs(name: str, parser: Parser) -> None:
    for each in CALCULATORS[name].inputs:
        if each.name in _POSITIONAL:
            parser.add(each.name, nargs="+", metavar=_POSITIONAL[each.name])
        else:
            shape = {"choices": each.choices, "type": str.lower} if each.choices else {"metavar": "X"}
            parser.add(f"--{each.name.replace('_', '-')}", required=each.required, **shape)
    parser.add("-o", "--output", metavar="FILE")
    parser.add_settings()
    parser.add_language()


def show(name: str, args: argparse.Namespace, context: Context) -> int:
    inputs = {each.name: getattr(args, each.name) for each in CALCULATORS[name].inputs}
    calculation = calculate(name, inputs, context.lang)
    if args.output:
        calculation.save(args.output)
    if args.json:
        print_json([calculation.json])
    else:
        from splinecheck.cli.screen import Screen

        screen = Screen(context.lang)
        screen.line(f"{calculation.title}: {calculation.sheet.subject}", "bold")
        for table in calculation.sheet.tables:
            screen.line()
            screen.grid(table.header, table.rows)
        screen.line()
        screen.bullets(calculation.notes)
    return EXIT_STATUS["reject" if calculation.holds is False else "accept"]
