"""`splinecheck export`: write stored records for another program."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.workflows.files.exporting import ExportRequest, export_to


@command(ExportRequest)
def export(context: Context, request: ExportRequest) -> None:
    format, count = export_to(context.workspace, request)
    if context.json:
        print_json([{"path": request.output, "format": format, "records": count}])
    else:
        context.screen.say("file.exported", count=count, file=request.output)
