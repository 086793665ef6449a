"""`splinecheck study rr`: repeatability and reproducibility."""

import argparse

from splinecheck.cli.commands.study import common
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.reports.study.model import METHODS
from splinecheck.workflows.quality.studies import study_gauge_rr


def configure(parser: Parser) -> None:
    parser.add("--method", choices=METHODS, default=METHODS[0])
    common.add_flags(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    study = study_gauge_rr(args.file, common.about(args, context), args.method, args.encoding)
    return common.finish(study, args, context)
