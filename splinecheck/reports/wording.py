"""Phrases that the terminal and the certificate share."""

from decimal import Decimal

from splinecheck.inspection.assessment import shown
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification, Zone
from splinecheck.inspection.verdict import Reason, Result, Verdict
from splinecheck.lengths import round_to, signed
from splinecheck.texts import Language, Message, citation, number, say


def symbol(name: str) -> str:
    return "Fβ" if name == "Fbeta" else name


def label(lang: Language, item: Characteristic | LimitGauge) -> str:
    """What it is, in words: "size over rollers", or the plan's own title."""
    title = item.title if isinstance(item, Characteristic) else ""
    return title or (say(lang, item.label) if item.label else "")


def set_up(lang: Language, size: Characteristic) -> str:
    """The roller or the span of a flank size; the field of any other."""
    if size.flank and size.flank.roller:
        return say(lang, "term.roller", roller=size.flank.roller)
    if size.flank and size.flank.span_teeth:
        return say(lang, f"term.span_{size.flank.symbol}", teeth=size.flank.span_teeth)
    return size.field


def limits(lang: Language, item: Characteristic | LimitGauge) -> str:
    if isinstance(item, LimitGauge):
        return say(lang, f"term.must_{item.must}") if item.decides else "—"
    if item.min is not None and item.max is not None:
        return f"{number(lang, item.min)} … {number(lang, item.max)}"
    if item.min is not None:
        return f"≥ {number(lang, item.min)}"
    return "—" if item.max is None else f"≤ {number(lang, item.max)}"


def deciding_limits(lang: Language, item: Characteristic | LimitGauge) -> str:
    """As `limits`, with an element limit that is only for reference in brackets."""
    if isinstance(item, LimitGauge) or not (item.flank and item.flank.go_gauge and item.decides):
        return limits(lang, item)
    no_go, element = number(lang, item.flank.zone.no_go), number(lang, item.flank.zone.go_element)
    return f"{no_go} … ({element})" if item.kind == "external" else f"({element}) … {no_go}"


def named_limits(flank_symbol: str, zone: Zone) -> list[tuple[str, Decimal]]:
    """The three limits under the standard's names, from the GO side to the NO-GO side."""
    names = ("EI", "EIe", "ES") if flank_symbol == "e" else ("es", "ese", "ei")
    return list(zip(names, (zone.go_total, zone.go_element, zone.no_go), strict=True))


def value(lang: Language, observed: Outcome | Decimal) -> str:
    return number(lang, shown(observed)) if isinstance(observed, Decimal) else say(lang, f"term.{observed}")


def deviation(lang: Language, result: Result) -> str:
    return "" if result.deviation_um is None else number(lang, signed(round_to(result.deviation_um, Decimal("0.1"))))


def decision(lang: Language, verdict: Verdict) -> str:
    word = say(lang, f"term.{verdict.decision}").upper()
    return f"{word}: {say(lang, f'term.{verdict.disposition}')}" if verdict.disposition else word


def with_clause(lang: Language, message: Message) -> str:
    clause = message.clause if isinstance(message, Reason) else ""
    return f"{message.text(lang)} [{citation(lang, clause)}]" if clause else message.text(lang)


def not_checked(lang: Language, specification: Specification, verdict: Verdict) -> list[str]:
    """Leaves out the other ways of checking one thing: W beside Ma, say."""
    alternatives = {name for need in specification.requirements for name in need.names}
    untouched = [need for need in verdict.unmet if set(need.names).isdisjoint(verdict.checked)]
    hidden = alternatives - {need.names[0] for need in untouched}
    items = specification.items
    return [name_with_label(lang, items[name]) for name in verdict.not_checked if name not in hidden]


def name_with_label(lang: Language, item: Characteristic | LimitGauge) -> str:
    if isinstance(item, LimitGauge):
        return label(lang, item)
    return f"{label(lang, item)} {symbol(item.name)}".strip()


def capitalised(phrase: str, item: Characteristic | LimitGauge) -> str:
    """For a phrase that starts with the item's label. A bare symbol keeps its case: da is not Da."""
    return phrase[:1].upper() + phrase[1:] if label("en", item) else phrase
