"""`splinecheck gauge certificate`, `wear` and `recall`."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.gauges.recall import Recall
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab.gauge_documents import CalibrationFilesRequest, GaugeReportRequest, write_calibrations
from splinecheck.workflows.lab.gauge_wear import wear
from splinecheck.workflows.lab.recall import (
    CloseRequest,
    RecallRequest,
    ToldRequest,
    close_recall,
    recall,
    tell_customer,
)


@command(CalibrationFilesRequest)
def gauge_certificate(context: Context, request: CalibrationFilesRequest) -> None:
    for subject, path in write_calibrations(context.workspace, request):
        id, record = subject.stored.id, subject.stored.content
        if context.json:
            print_json([{"id": id, "gauge": record.item.id, "verdict": record.verdict.decision, "path": path}])
            continue
        context.screen.say("cli.written", id=id, verdict=f"term.{record.verdict.decision}", file=path)
        if not subject.replaced_by and (flags := gauge_wording.lacking(record)):
            context.screen.say("calibration.lacking", "yellow", id=id, flags=flags)


@command(GaugeReportRequest)
def gauge_wear(context: Context, request: GaugeReportRequest) -> None:
    lang, screen = context.lang, context.screen
    for size in wear(context.workspace, request):
        if context.json:
            print_json([gauge_json.wear(size, lang)])
            continue
        screen.line(f"{size.id}, {size.characteristic}", "bold")
        screen.table(gauge_wording.WEAR_COLUMNS, gauge_wording.wear_rows(lang, size))
        for finding in gauge_wording.wear_findings(lang, size):
            screen.line(finding)


@command(RecallRequest)
def gauge_recall(context: Context, request: RecallRequest) -> None:
    _show_recall(context, recall(context.workspace, request))


@command(ToldRequest)
def gauge_told(context: Context, request: ToldRequest) -> None:
    _show_recall(context, tell_customer(context.workspace, request))


@command(CloseRequest)
def gauge_close_recall(context: Context, request: CloseRequest) -> None:
    _show_recall(context, close_recall(context.workspace, request))


def _show_recall(context: Context, found: Recall) -> None:
    lang, screen = context.lang, context.screen
    if context.json:
        print_json(map(gauge_json.recalled, found.parts))
        return
    for finding in gauge_wording.recall_findings(lang, found):
        screen.line(finding)
    if found.parts:
        screen.line()
        rows = (gauge_wording.recall_row(lang, part, found.time.tzinfo) for part in found.parts)
        screen.table(gauge_wording.RECALL_COLUMNS, rows)
    screen.line()
    screen.say("recall.scope")
