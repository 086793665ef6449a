"""`splinecheck limits`: the inspection card."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.reports import json_lines
from splinecheck.workflows import checking


@command(checking.LimitsRequest)
def limits(context: Context, request: checking.LimitsRequest) -> None:
    for specification in checking.limits(context.workspace, request):
        if context.json:
            print_json([json_lines.card(specification, context.lang)])
        else:
            context.screen.card(specification)
