"""`splinecheck lot`: one certificate for the accepted parts of a lot."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.reports.audit import phrases
from splinecheck.reports.lot.as_json import lot_json
from splinecheck.reports.lot.model import Lot, state_code
from splinecheck.texts import say
from splinecheck.workflows.lots.papers import LotRequest, certify_lot

_SHOWN = 20


@command(LotRequest)
def lot(context: Context, request: LotRequest) -> int:
    lots, path = certify_lot(context.workspace, request)
    if context.json:
        print_json(lot_json(one, context.lang) | {"path": path} for one in lots)
    else:
        for one in lots:
            _show(context.screen, one)
        context.screen.say("lot.written", file=path)
    unsettled = {part.state for one in lots for part in one.parts if not part.covered}
    unsettled |= {one.sample.outcome for one in lots if one.sample and not one.is_certified}
    return 1 if "reject" in unsettled else 3 if unsettled else 0


def _show(screen: Screen, lot: Lot) -> None:
    lang = screen.lang
    headline = say(lang, "lot.headline", covered=lot.covered, parts=len(lot.parts))
    screen.line(f"{phrases.product(lang, lot.product)}. {headline}.", "bold")
    if lot.sample:
        screen.say(f"lot.sample_{lot.sample.outcome}", "bold")
    exceptions = [part for part in lot.parts if part.state != "accept"]
    for part in exceptions[:_SHOWN]:
        screen.line(f"  {part.part.serial} ({part.id}): {say(lang, state_code(part))}", "yellow")
        if part.state == "disputed":
            screen.bullets(reason.text(lang) for reason in part.reasons)
    if exceptions[_SHOWN:]:
        screen.line("  …")
    if doubted := sum(part.in_doubt for part in lot.parts):
        screen.say("lot.recall_detail", "red", count=doubted)
