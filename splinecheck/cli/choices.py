"""The flags that `limits`, `check` and `inspect` share."""

import argparse

from splinecheck.cli.parser import Parser
from splinecheck.inspection.entry import split_words
from splinecheck.inspection.specification import METHODS
from splinecheck.standards.options import ROOTS
from splinecheck.workflows.routine import Routine, TypedEntry, open_routine

_CHOICES = ("method", "roller", "teeth", "span_teeth", "root", "exact", "uncertainty", "guard_band")


def add_choices(parser: Parser) -> None:
    parser.add("--plan", metavar="FILE")
    parser.add("--method", choices=METHODS, type=_method)
    parser.add("--roller", metavar="MM")
    parser.add("--teeth", metavar="Z", type=int)
    parser.add("--span-teeth", metavar="ZW", type=int)
    parser.add("--root", choices=ROOTS)
    parser.add("--exact", action="store_true", default=None)
    parser.add("--uncertainty", metavar="MM")
    parser.add("--guard-band", metavar="R")


def _method(typed: str) -> str:
    """The standard names its methods with the Cyrillic letters А and В."""
    return {"а": "a", "в": "b", "б": "b"}.get(typed.lower(), typed.lower())


def add_evidence(parser: Parser) -> None:
    parser.add("words", nargs="*", metavar="DESIGNATION NAME=VALUE")
    parser.add("--temperature", metavar="C")
    parser.add("--part-temperature", metavar="C")
    parser.add("--confirm", action="store_true")


def job_of(args: argparse.Namespace, designation: str | None) -> Routine:
    return open_routine(designation, args.plan, **{name: getattr(args, name) for name in _CHOICES})


def job_and_entries(args: argparse.Namespace) -> tuple[Routine, list[TypedEntry]]:
    designation, entries = split_words(args.words)
    return job_of(args, designation or None), [*entries]
