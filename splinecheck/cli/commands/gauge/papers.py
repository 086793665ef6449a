"""`splinecheck gauge labels`, `schedule`, `notice` and `export`."""

from pathlib import Path

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.disk import write_whole
from splinecheck.workflows.lab import register_papers as papers


@command(papers.LabelsRequest)
def gauge_labels(context: Context, request: papers.LabelsRequest) -> None:
    _write(context, request.output, papers.labels(context.workspace, request))


@command(papers.ScheduleRequest)
def gauge_schedule(context: Context, request: papers.ScheduleRequest) -> None:
    _write(context, request.output, papers.schedule(context.workspace, request))


@command(papers.NoticeRequest)
def gauge_notice(context: Context, request: papers.NoticeRequest) -> None:
    _write(context, request.output, papers.notice(context.workspace, request))


@command(papers.RegisterExportRequest)
def gauge_export(context: Context, request: papers.RegisterExportRequest) -> None:
    _write(context, request.output, papers.export(context.workspace, request))


def _write(context: Context, path: str, content: bytes) -> None:
    write_whole(Path(path), content)
    if context.json:
        print_json([{"path": Path(path)}])
    else:
        context.screen.say("study.written", file=path)
