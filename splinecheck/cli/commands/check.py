"""`splinecheck check`: judge, and store nothing."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.errors import SplinecheckError
from splinecheck.reports import json_lines
from splinecheck.workflows import checking, inputs
from splinecheck.workflows.files.request import FileJudging


class CheckFlags(FileJudging, checking.CheckRequest):
    """The command judges either typed readings or files."""

    file: tuple[str, ...] = inputs.path(many=True)


@command(CheckFlags)
def check(context: Context, request: CheckFlags) -> int:
    if request.file:
        return _check_files(context, request)
    for flag in ("encoding", "unit", "ignore", "serial"):
        if getattr(request, flag):
            raise SplinecheckError("file.needs_file", flag=f"--{flag}")
    specification, verdict = checking.check(context.workspace, request)
    if context.json:
        print_json([json_lines.verdict(specification, verdict, context.lang)])
    else:
        context.screen.verdict(specification, verdict)
    return EXIT_STATUS[verdict.decision]


def _check_files(context: Context, request: CheckFlags) -> int:
    from splinecheck.cli.files import each_source, show_parts  # slow to import
    from splinecheck.workflows.files.judging import judge_file

    if request.readings:
        raise SplinecheckError("file.entries_and_file")
    terms, lang = request.terms(context.workspace), context.lang
    return each_source(
        request.file, lang, lambda source: show_parts(source, judge_file(source.open(), terms), context.json, lang)
    )
