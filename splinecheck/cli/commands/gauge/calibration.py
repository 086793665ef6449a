"""`splinecheck gauge calibrate` and `amend`."""

from splinecheck.cli.attendant import Asking, TerminalAttendant
from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.gauges.specification import fails_only_as_new
from splinecheck.reports import wording
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab.calibration_jobs import AmendRequest, Calibrated, CalibrateRequest, amend, calibrate


class CalibrateFlags(Asking, CalibrateRequest):
    pass


@command(CalibrateFlags)
def gauge_calibrate(context: Context, request: CalibrateFlags) -> int:
    return _show(context, calibrate(context.workspace, request, TerminalAttendant(context.aside, request.ask)))


@command(AmendRequest)
def gauge_amend(context: Context, request: AmendRequest) -> int:
    return _show(context, amend(context.workspace, request))


def _show(context: Context, calibrated: Calibrated) -> int:
    stored, status = calibrated.stored, calibrated.status
    record, lang = stored.content, context.lang
    if context.json:
        print_json([gauge_json.calibration(stored, lang) | {"state": status.state, "due": status.due}])
        return EXIT_STATUS[record.verdict.decision]
    screen = context.screen
    screen.verdict(record.specification, record.verdict)
    screen.line()
    if record.budgets:
        rows = (gauge_wording.summary_row(lang, record.specification, budget) for budget in record.budgets)
        screen.table(gauge_wording.SUMMARY_COLUMNS, rows)
    screen.say("calibration.rule", rule=wording.decision_rule(record.specification).text(lang))
    screen.messages("certificate.notes", record.circumstances.remarks)
    screen.messages("certificate.overridden", [override.cause for override in record.circumstances.overrides])
    screen.line()
    screen.say(
        "calibration.stored", "bold", id=stored.id, number=status.item.id, state=f"register.state_{status.state}"
    )
    if flags := gauge_wording.lacking(record):
        screen.say("calibration.lacking", "yellow", id=stored.id, flags=flags)
    if not record.as_found and fails_only_as_new(record.specification, record.verdict):
        screen.say("calibration.only_as_new", "yellow")
    if record.verdict.decision == "reject" and record.condition == "in_service":
        screen.say("calibration.recall_now", "red", number=status.item.id)
    return EXIT_STATUS[record.verdict.decision]
