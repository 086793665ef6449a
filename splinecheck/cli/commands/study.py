"""`splinecheck study …`: how far a measuring system can be trusted."""

from pathlib import Path

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.reports.study.as_json import study_json
from splinecheck.reports.study.model import BiasStudy, GaugeRR
from splinecheck.reports.study.tables import conclusion, findings
from splinecheck.texts import say
from splinecheck.workflows.quality import studies

_OUTCOMES = {
    "acceptable": (0, "green"),
    "unacceptable": (1, "red"),
    "marginal": (3, "yellow"),
    "inconclusive": (3, "yellow"),
}


@command(studies.GaugeRRRequest)
def study_rr(context: Context, request: studies.GaugeRRRequest) -> int:
    return _show(context, studies.study_gauge_rr(context.workspace, request), request.output)


@command(studies.BiasRequest)
def study_bias(context: Context, request: studies.BiasRequest) -> int:
    return _show(context, studies.study_bias(context.workspace, request), request.output)


@command(studies.StudyRequest)
def study_linearity(context: Context, request: studies.StudyRequest) -> int:
    return _show(context, studies.study_linearity(context.workspace, request), request.output)


def _show(context: Context, study: GaugeRR | BiasStudy, output: str | None) -> int:
    lang, (status, colour) = context.lang, _OUTCOMES[study.grade]
    if context.json:
        print_json([study_json(study, lang) | {"path": Path(output) if output else None}])
        return status
    screen = context.screen
    for table in findings(study, lang):
        screen.say(table.title, "bold")
        screen.table(table.header, table.rows)
        screen.line()
    screen.line(f"{say(lang, f'study.{study.grade}').upper()}. {conclusion(study).text(lang)}", f"bold {colour}")
    for note in study.notes:
        screen.line(f"• {note.text(lang)}")
    if output:
        screen.say("study.written", file=output)
    return status
