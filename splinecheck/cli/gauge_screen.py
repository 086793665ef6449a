"""Gauges, the register and calibrations, at a terminal or as JSON Lines."""

import argparse
from collections.abc import Sequence

from splinecheck.cli.console import Styled
from splinecheck.cli.context import Context
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.db.events import StoredEvent
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.records import Calibration
from splinecheck.gauges.specification import fails_only_as_new
from splinecheck.reports import wording
from splinecheck.reports.lab import gauge_json, gauge_wording


def show_statuses(args: argparse.Namespace, context: Context, statuses: Sequence[Fitness]) -> int:
    if args.json:
        print_json(gauge_json.status(each, context.lang) for each in statuses)
    elif statuses:
        rows = [gauge_wording.status_row(context.lang, each) for each in statuses]
        filled = [column for column in range(len(rows[0]) - 1) if any(row[column] for row in rows)]
        states = [Styled(row[-1], "red" if each.cause else "green") for row, each in zip(rows, statuses, strict=True)]
        Screen(context.lang).table(
            [gauge_wording.STATUS_COLUMNS[column] for column in (*filled, -1)],
            ([*(row[column] for column in filled), state] for row, state in zip(rows, states, strict=True)),
        )
    return 0


def show_calibration(args: argparse.Namespace, context: Context, stored: StoredEvent[Calibration], now: Fitness) -> int:
    record, lang = stored.content, context.lang
    if args.json:
        print_json([gauge_json.calibration(stored, lang) | {"state": now.state, "due": now.due}])
        return EXIT_STATUS[record.verdict.decision]
    screen = Screen(lang)
    screen.verdict(record.specification, record.verdict)
    screen.line()
    if record.budgets:
        rows = (gauge_wording.summary_row(lang, record.specification, budget) for budget in record.budgets)
        screen.table(gauge_wording.SUMMARY_COLUMNS, rows)
    screen.say("calibration.rule", rule=wording.decision_rule(record.specification).text(lang))
    screen.messages("certificate.notes", record.circumstances.remarks)
    screen.messages("certificate.overridden", [each.cause for each in record.circumstances.overrides])
    screen.line()
    screen.say("calibration.stored", "bold", id=stored.id, number=now.item.id, state=f"register.state_{now.state}")
    if flags := gauge_wording.lacking(record):
        screen.say("calibration.lacking", "yellow", id=stored.id, flags=flags)
    if not record.as_found and fails_only_as_new(record.specification, record.verdict):
        screen.say("calibration.only_as_new", "yellow")
    if record.verdict.decision == "reject" and record.condition == "in_service":
        screen.say("calibration.recall_now", "red", number=now.item.id)
    return EXIT_STATUS[record.verdict.decision]
