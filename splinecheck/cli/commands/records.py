"""`splinecheck records`: list what is stored."""

from dataclasses import asdict, replace

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.texts import citation, say
from splinecheck.workflows import records as stored
from splinecheck.workflows.records import RecordsRequest, Summary

_SHOWN = 50


@command(RecordsRequest)
def records(context: Context, request: RecordsRequest) -> None:
    shown = request.last or _SHOWN
    found = stored.records(context.workspace, request if context.json else replace(request, last=shown + 1))
    if not context.workspace.ledger.database.exists():
        context.aside.say("ledger.absent", ledger=context.workspace.ledger_name)
    elif context.json:
        print_json(map(asdict, found))
    else:
        listed = list(found)
        _show(context.screen, listed[-shown:], more=len(listed) > shown)


def _show(screen: Screen, found: list[Summary], more: bool) -> None:
    if not found:
        screen.say("cli.no_records")
        return
    screen.table(
        ["term.record", "term.date", "term.serial", "term.designation", "term.verdict", "ledger.standing"],
        (
            [
                record.id,
                f"{record.time.astimezone():%Y-%m-%d %H:%M}",
                record.serial,
                citation(screen.lang, record.designation),
                screen.decision(record.verdict),
                ", ".join(say(screen.lang, mark) for mark in _marks(record)),
            ]
            for record in found
        ),
    )
    if more:
        screen.say("cli.more_records", count=len(found))


def _marks(record: Summary) -> list[str]:
    marks = {f"ledger.{record.standing}": record.standing != "current", "past.in_question": record.in_question}
    return [code for code, applies in (marks | {"ledger.simulated": record.simulated}).items() if applies]
