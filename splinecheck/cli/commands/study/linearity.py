"""`splinecheck study linearity`: how the bias changes over the range."""

import argparse

from splinecheck.cli.commands.study import common
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.workflows.quality.studies import study_linearity


def configure(parser: Parser) -> None:

    common.add_flags(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    study = study_linearity(args.file, common.about(args, context), args.encoding)
    return common.finish(study, args, context)
