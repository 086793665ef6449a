"""`splinecheck ledger …` and `audit verify`: looking after the ledger."""

from collections.abc import Sequence

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_ERROR, print_json
from splinecheck.texts import Message, say
from splinecheck.workflows import backups, outbox, papers
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.verification import (
    Verification,
    VerifyRequest,
    messages_json,
    verification_json,
    verify_ledger,
)


@command(VerifyRequest)
def audit_verify(context: Context, request: VerifyRequest) -> int:
    return _report(context, verify_ledger(context.workspace, request), context.workspace.ledger_name)


@command(papers.PaperRequest)
def audit_paper(context: Context, request: papers.PaperRequest) -> int:
    answer, screen = papers.check_paper(context.workspace, request), context.screen
    if context.json:
        print_json([papers.paper_json(answer, context.lang)])
    else:
        screen.say(
            answer.headline, "bold green" if answer.accepts else "bold yellow" if answer.in_force else "bold red"
        )
        screen.bullets(message.text(context.lang) for message in (answer.finding, *answer.causes))
    return 0 if answer.in_force else 1


@command(backups.BackupRequest)
def ledger_backup(context: Context, request: backups.BackupRequest) -> int:
    path, found = backups.backup(context.workspace, request)
    if not context.json:
        context.screen.say("ledger.backed_up", ledger=context.workspace.ledger_name, file=path)
    return _report(context, found, str(path))


@command(backups.RestoreRequest)
def ledger_restore(context: Context, request: backups.RestoreRequest) -> int:
    return _show_merged(context, backups.merge(context.workspace, request), "ledger.restored")


@command(backups.MoveRequest)
def ledger_move(context: Context, request: backups.MoveRequest) -> int:
    return _show_merged(context, backups.merge(context.workspace, request), "ledger.moved")


@command(outbox.DeliverRequest)
def ledger_deliver(context: Context, request: outbox.DeliverRequest) -> int:
    box, delivery = outbox.deliver(context.workspace, request)
    counts = {"ledger": context.workspace.ledger_name, "delivered": box.delivered, "waiting": delivery.waiting}
    if context.json:
        conflicts = messages_json(box.conflicts(), context.lang)
        print_json([counts | {"reachable": not delivery.trouble, "damaged": delivery.damaged, "conflicts": conflicts}])
    else:
        context.screen.say("ledger.delivered", "", **counts)
    for warning in filter(None, [*outbox.stranded(box), delivery.trouble]):
        context.aside.line(warning.text(context.lang))
    return EXIT_ERROR if delivery.trouble or delivery.damaged else 0


@command(LedgerRequest)
def ledger_prepare(context: Context, request: LedgerRequest) -> None:
    ready = {"ledger": context.workspace.ledger_name, "records": outbox.prepare(context.workspace, request)}
    if context.json:
        print_json([ready])
    else:
        context.screen.say("ledger.ready", "", **ready)


def _show_merged(context: Context, merged: backups.Merged, done: str) -> int:
    counts = {"source": merged.source, "ledger": merged.ledger, "records": merged.records, "added": merged.added}
    if context.json:
        listed = {"left_out": merged.left_out, "problems": merged.problems}
        print_json([counts | {key: messages_json(messages, context.lang) for key, messages in listed.items()}])
    elif merged.left_out:
        context.screen.say("salvage.done", "bold yellow", **counts, count=len(merged.left_out))
        context.screen.messages("salvage.left_out", merged.left_out)
    else:
        context.screen.say(done if merged.added else "ledger.nothing_new", "", **counts)
    if not context.json:
        context.screen.messages("verify.problems", merged.problems)
    return 1 if merged.left_out else 0


def _report(context: Context, found: Verification, ledger: str) -> int:
    if context.json:
        print_json([verification_json(found, ledger, context.lang)])
    else:
        _show(context.screen, found, ledger)
    return 0 if found.ok and not found.changed else 1


def _show(screen: Screen, found: Verification, ledger: str) -> None:
    code, style = ("verify.intact", "bold green") if found.is_whole else ("verify.failed", "bold red")
    screen.say(code, style, ledger=ledger, records=found.records, count=found.problem_count)
    _list(screen, "verify.problems", found.problems, found.problem_count)
    _list(screen, "verify.verdicts", found.changed, found.changed_count)
    _list(screen, "verify.questioned", found.questioned, found.questioned_count)
    _list(screen, "salvage.left_out", found.lost, len(found.lost))
    _list(screen, "verify.confirmed", found.confirmed, len(found.confirmed))
    if found.ok and found.heads:
        screen.line()
        screen.say("verify.heads")
        for head in found.heads:
            screen.line(f"  {head}  {head.station}")


def _list(screen: Screen, heading: str, messages: Sequence[Message], count: int) -> None:
    screen.messages(heading, messages)
    if count > len(messages):
        screen.line("  " + say(screen.lang, "verify.more", count=count - len(messages)))
