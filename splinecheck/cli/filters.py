"""The flags that choose among stored records."""

import argparse
import re
from datetime import date

from splinecheck.cli.parser import Parser
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import STATES
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.workflows.records import record_filter

_TEXTS = ("serial", "designation", "part_number", "lot", "operator", "station", "gauge")


def add_filters(parser: Parser, *, outcome: bool = True) -> None:
    """`outcome` adds --verdict and --standing, which would distort a statistic."""
    for name in _TEXTS:
        parser.add(f"--{name.replace('_', '-')}", text=f"filter_{name}", metavar="TEXT")
    if outcome:
        parser.add("--verdict", text="filter_verdict", choices=DECISIONS)
        parser.add("--standing", text="filter_standing", choices=STATES)
    parser.add("--since", metavar="DATE")
    parser.add("--until", metavar="DATE")


def read_filter(args: argparse.Namespace) -> Filter:
    exact = {name: getattr(args, name, None) for name in (*_TEXTS, "verdict", "standing")}
    return record_filter(since=read_day(args.since), until=read_day(args.until), **exact)


def read_day(text: str | None) -> date | None:
    """2026-12-31 or 31.12.2026."""
    if text is None:
        return None
    try:
        day = date.fromisoformat(re.sub(r"^(\d\d)\.(\d\d)\.(\d{4})$", r"\3-\2-\1", text))
    except ValueError:
        day = date.min
    if not 1971 <= day.year <= 2999:  # what Windows can put into local time
        raise SplinecheckError("cli.date", value=text)
    return day
