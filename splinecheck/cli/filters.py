"""The flags that choose among stored records."""

import argparse

from splinecheck.cli.parser import Parser
from splinecheck.db.queries import Filter
from splinecheck.inspection.record import STATES
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.workflows.records import TEXT_FILTERS, read_day, record_filter


def add_filters(parser: Parser, *, outcome: bool = True) -> None:
    """`outcome` adds --verdict and --standing, which would distort a statistic."""
    for name in TEXT_FILTERS:
        parser.add(f"--{name.replace('_', '-')}", text=f"filter_{name}", metavar="TEXT")
    if outcome:
        parser.add("--verdict", text="filter_verdict", choices=DECISIONS)
        parser.add("--standing", text="filter_standing", choices=STATES)
    parser.add("--since", metavar="DATE")
    parser.add("--until", metavar="DATE")


def read_filter(args: argparse.Namespace) -> Filter:
    exact = {name: getattr(args, name, None) for name in (*TEXT_FILTERS, "verdict", "standing")}
    return record_filter(since=read_day(args.since), until=read_day(args.until), **exact)
