"""`splinecheck gauge limits`: the limits of a gauge, new and worn."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import LIMIT_FIELDS, add_fields, fields_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import signed
from splinecheck.reports import json_lines, wording
from splinecheck.standards import gost24853
from splinecheck.texts import Language, Message, number
from splinecheck.workflows.lab.gauge_limits import GaugeCard, gauge_cards


def configure(parser: Parser) -> None:
    parser.add("kind", metavar="KIND")
    parser.add("designation", nargs="*", metavar="DESIGNATION")
    parser.add("--roller", metavar="MM")
    add_fields(parser, LIMIT_FIELDS)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    fields = {"kind": args.kind, "designation": " ".join(args.designation), **fields_of(args, LIMIT_FIELDS)}
    cards = gauge_cards(fields, roller=args.roller)
    if args.json:
        print_json(_json(card, context.lang) for card in cards)
    else:
        for card in cards:
            _show(card, Screen(context.lang))
    return 0


def _json(card: GaugeCard, lang: Language) -> json_lines.Json:
    content = json_lines.card(card.specification, lang)
    for size in filter(_has_working_size, card.specification.characteristics):
        most, deviation = gost24853.working_size(size)
        content["characteristics"][size.name] |= {"working_size": most, "working_deviation": deviation}
    return content | {"kind": card.item.kind, "part": card.part or None}


def _show(card: GaugeCard, screen: Screen) -> None:
    specification, lang = card.specification, screen.lang
    screen.heading(specification)
    screen.line()
    columns = ("characteristic", "nominal", "limits")
    header = ["", *(f"certificate.column_{name}" for name in columns), "calibration.column_worn", "K"]
    header.append("calibration.column_working")
    rows = [_row(size, lang) for size in specification.characteristics]
    filled = [column for column in range(len(header)) if any(row[column] for row in rows)]
    screen.table([header[column] for column in filled], ([row[column] for column in filled] for row in rows))
    needs = ((need.names[0], need.positions) for need in specification.requirements)
    screen.messages(
        "calibration.to_accept", [Message.of("rule.need_calibration", name=name, need=n) for name, n in needs]
    )
    screen.messages("certificate.notes", specification.all_notes)
    screen.line()


def _row(size: Characteristic, lang: Language) -> list[str]:
    working = ""
    if _has_working_size(size):
        most, deviation = gost24853.working_size(size)
        working = number(lang, f"{most} {signed(deviation)}")
    return [
        size.name,
        ", ".join(filter(None, (wording.label(lang, size), wording.set_up(lang, size)))),
        wording.nominal(lang, size),
        wording.limits(lang, size).replace(" ", "\N{NO-BREAK SPACE}"),
        "" if size.worn is None else number(lang, size.worn),
        number(lang, size.flank.coefficient) if size.flank else "",
        working,
    ]


def _has_working_size(size: Characteristic) -> bool:
    return size.clause == gost24853.NUMBER
