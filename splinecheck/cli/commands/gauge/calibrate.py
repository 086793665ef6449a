"""`splinecheck gauge calibrate`: measure a gauge, judge it with its uncertainty, and store the calibration."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.dialogue import Dialogue
from splinecheck.cli.gauge_flags import add_condition, add_fields, fields_of
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_calibration
from splinecheck.cli.measuring import add_instruments, should_ask, wiring_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.inspection.entry import split_entry
from splinecheck.workflows.lab.calibration import PAPERWORK_FIELDS, CalibrationOrder, GaugeInspection
from splinecheck.workflows.lab.calibration_file import readings_in
from splinecheck.workflows.routine import TypedEntry
from splinecheck.workflows.station import open_instruments, permission


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    parser.add("entries", nargs="*", metavar="NAME=VALUE")
    parser.add("--reference", action="append", default=[], metavar="[NAME=]NUMBER")
    parser.add("--temperature", metavar="C")
    parser.add("--gauge-temperature", metavar="C")
    parser.add("--temperature-difference", metavar="K")
    add_condition(parser)
    parser.add("--after-repair", action="store_true")
    parser.add("--guard-band", metavar="R")
    parser.add("--roller", metavar="MM")
    parser.add("--taper-base", metavar="MM")
    parser.add("--positions", metavar="N", type=int)
    parser.add("--confirm", action="store_true")
    parser.add("--file", metavar="FILE", text="readings_file")
    parser.add("--encoding", metavar="NAME")
    add_instruments(parser)
    parser.add("--override-by", metavar="NAME")
    parser.add("--override-reason", metavar="TEXT")
    add_fields(parser, PAPERWORK_FIELDS)
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    settings, order = context.settings, _order(args)
    entries: list[TypedEntry] = [split_entry(word) for word in args.entries]
    with open_desk(args, context) as registrar:
        filed = (
            readings_in(args.file, registrar.register.history(args.number).item, args.encoding) if args.file else None
        )
        # A port that was named must be there. One from the settings may not be needed at all.
        with open_instruments(wiring_of(args, settings), patient=args.port is None) as instruments:
            work = GaugeInspection(registrar, settings, order, entries, args.confirm, instruments, filed)
            registrar.ledger.database.prepare()
            if should_ask(args, work):
                stored = Dialogue(work, instruments, Screen(context.lang, stderr=True)).lead(work.store)
            else:
                work.collect()
                stored = work.store()
        return show_calibration(args, context, stored, registrar.status(args.number))


def _order(args: argparse.Namespace) -> CalibrationOrder:
    names = ("gauge_temperature", "temperature_difference", "condition", "after_repair", "guard_band", "roller")
    return CalibrationOrder(
        *(args.number, args.reference, args.temperature),
        **{name: getattr(args, name) for name in (*names, "taper_base", "positions")},
        paperwork=fields_of(args, PAPERWORK_FIELDS),
        permission=permission(args.override_by, args.override_reason),
    )
