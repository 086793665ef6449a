"""`splinecheck demo`: the whole job on a simulated micrometer."""

from decimal import Decimal
from itertools import groupby

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import STYLES, Screen
from splinecheck.cli.serving import Serving, serve
from splinecheck.cli.terminal import print_json
from splinecheck.inspection.record import Record
from splinecheck.reports import json_lines, wording
from splinecheck.texts import LANGUAGES, citation, say
from splinecheck.workflows import inputs
from splinecheck.workflows.demo import DemoRequest
from splinecheck.workflows.demo.parts import Demo, run_demo
from splinecheck.workflows.workspace import Workspace


class DemoFlags(Serving, DemoRequest):
    serve: bool = inputs.switch()


@command(DemoFlags)
def demo(context: Context, request: DemoFlags) -> None:
    languages = context.workspace.languages if context.lang_is_given or request.serve else LANGUAGES
    done = run_demo(request, languages, month=request.serve)
    if request.serve:
        _serve(context, request, done.workspace)
    elif context.json:
        print_json(json_lines.document(record, path) for record, path in done.parts)
    else:
        _tell(context.screen, done)


def _serve(context: Context, request: DemoFlags, workspace: Workspace) -> None:
    from splinecheck.web.address import Address
    from splinecheck.web.site import Site
    from splinecheck.workflows.demo.bench import open_demo_bench

    address = Address(port=request.http_port)
    address.check(has_accounts=False)
    with workspace, open_demo_bench(workspace) as (bench, buttons):
        serve(context, request, Site(workspace, bench, address, context.lang, buttons))


def _tell(screen: Screen, done: Demo) -> None:
    screen.say("demo.intro")
    for record, _ in done.parts:
        screen.line()
        _show(screen, record)
    if done.gauge_life:
        screen.line()
        screen.say("demo.gauge_life", "bold")
        screen.bullets(message.text(screen.lang) for chapter in done.gauge_life for message in chapter.messages)
    screen.line()
    screen.say("demo.done", folder=done.workspace.folder, ledger=done.workspace.ledger_name)


def _show(screen: Screen, record: Record) -> None:
    lang, verdict, specification = screen.lang, record.verdict, record.specification
    part = say(lang, f"term.{specification.part}")
    screen.line(f"{record.part.serial}  {citation(lang, specification.designation)}, {part}", "bold")
    readings = [result for result in verdict.results if isinstance(result.value, Decimal)]
    for name, own in groupby(readings, lambda result: result.characteristic):
        screen.line(f"  {name}: {'  '.join(wording.value(lang, result.value) for result in own)}")
    screen.line(f"  {wording.decision(lang, verdict)}", STYLES[verdict.decision])
    if verdict.decision != "accept":
        screen.line(f"  {verdict.reasons[0].text(lang)}")
