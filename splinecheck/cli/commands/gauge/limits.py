"""`splinecheck gauge limits` and `check`, which need no register and so start quickly."""

from decimal import Decimal

from splinecheck.cli.context import Context, command
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.gauges.specification import fails_only_as_new
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import signed
from splinecheck.reports import json_lines, wording
from splinecheck.texts import Language, Message, number
from splinecheck.workflows.lab import gauge_limits as jobs
from splinecheck.workflows.lab.gauge_limits import GaugeCard


@command(jobs.GaugeLimitsRequest)
def gauge_limits(context: Context, request: jobs.GaugeLimitsRequest) -> None:
    for card in jobs.gauge_limits(context.workspace, request):
        if context.json:
            print_json([_json(card, context.lang)])
        else:
            _show(card, context.screen)


@command(jobs.GaugeCheckRequest)
def gauge_check(context: Context, request: jobs.GaugeCheckRequest) -> int:
    specification, verdict = jobs.check_gauge(context.workspace, request)
    if context.json:
        print_json([json_lines.verdict(specification, verdict, context.lang)])
    else:
        context.screen.verdict(specification, verdict)
        if fails_only_as_new(specification, verdict):
            context.screen.say("calibration.only_as_new", "yellow")
    return EXIT_STATUS[verdict.decision]


def _json(card: GaugeCard, lang: Language) -> json_lines.Json:
    content = json_lines.card(card.specification, lang)
    for name, (most, deviation) in card.working_sizes().items():
        content["characteristics"][name] |= {"working_size": most, "working_deviation": deviation}
    return content | {"kind": card.item.kind, "part": card.part or None}


def _show(card: GaugeCard, screen: Screen) -> None:
    specification, lang = card.specification, screen.lang
    screen.heading(specification)
    screen.line()
    columns = ("characteristic", "nominal", "limits")
    header = ["", *(f"certificate.column_{name}" for name in columns), "calibration.column_worn", "K"]
    header.append("calibration.column_working")
    rows = [_row(size, card.working_sizes().get(size.name), lang) for size in specification.characteristics]
    filled = [column for column in range(len(header)) if any(row[column] for row in rows)]
    screen.table([header[column] for column in filled], ([row[column] for column in filled] for row in rows))
    needs = ((need.names[0], need.positions) for need in specification.requirements)
    screen.messages(
        "calibration.to_accept", [Message.of("rule.need_calibration", name=name, need=n) for name, n in needs]
    )
    screen.messages("certificate.notes", specification.all_notes)
    screen.line()


def _row(size: Characteristic, working: tuple[Decimal, Decimal] | None, lang: Language) -> list[str]:
    return [
        size.name,
        ", ".join(filter(None, (wording.label(lang, size), wording.set_up(lang, size)))),
        wording.nominal(lang, size),
        wording.limits(lang, size).replace(" ", "\N{NO-BREAK SPACE}"),
        "" if size.worn is None else number(lang, size.worn),
        number(lang, size.flank.coefficient) if size.flank else "",
        number(lang, f"{working[0]} {signed(working[1])}") if working else "",
    ]
