"""`splinecheck study bias`: the systematic error at one size."""

import argparse

from splinecheck.cli.commands.study import common
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.workflows.quality.studies import study_bias


def configure(parser: Parser) -> None:
    parser.add("--reference", metavar="MM")
    common.add_flags(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    study = study_bias(args.file, common.about(args, context), args.reference, args.encoding)
    return common.finish(study, args, context)
