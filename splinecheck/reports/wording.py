"""Phrases that the terminal and the certificate share."""

from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.record import Override, SourceFile
from splinecheck.inspection.specification import (
    Characteristic,
    Flank,
    FlankTerms,
    Joint,
    LimitGauge,
    Outcome,
    Specification,
    Zone,
)
from splinecheck.inspection.verdict import Reason, Result, Verdict
from splinecheck.parsing.numbers import round_to, signed
from splinecheck.parsing.units import written
from splinecheck.texts import Language, Message, citation, number, say


def joined(*parts: object) -> str:
    """Join with commas the parts that are not empty."""
    return ", ".join(str(part) for part in parts if part)


def stamp(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M %Z}"


def file_with_hash(file: SourceFile | None) -> str:
    return f"{file.name} (SHA-256 {file.sha256[:12]}…)" if file else ""


def symbol(name: str) -> str:
    return {"Fbeta": "Fβ", "alpha1": "α1"}.get(name, name)


def method(lang: Language, specification: Specification) -> str:
    return say(lang, specification.method_code)


def lacks_unit(specification: Specification) -> bool:
    """A file may give figures and no unit."""
    return not all(size.unit for size in specification.characteristics)


def column(specification: Specification, name: str) -> str:
    """Return the code of a column's heading, which names millimetres unless a figure's unit is unknown."""
    bare = name in ("nominal", "limits", "value") and lacks_unit(specification)
    return f"certificate.{'bare' if bare else 'column'}_{name}"


def decision_rule(specification: Specification) -> Message:
    r = specification.guard_band
    return Message.of("certificate.guard_band", r=r) if r else Message("certificate.simple")


def joint_heading(lang: Language, joint: Joint) -> str:
    """Give its title or its kind, and its designation, as in "Bearing seat (seat): 55k6 GOST 25346"."""
    what = joint.title or say(lang, f"term.{joint.part}")
    name, teeth = f" ({joint.name})" if joint.name else "", f", z = {joint.teeth}" if joint.teeth else ""
    return f"{what[:1].upper()}{what[1:]}{name}: {citation(lang, joint.designation)}{teeth}"


def label(lang: Language, item: Characteristic | LimitGauge) -> str:
    """Say what it is: "size over rollers", or the plan's own title."""
    return item.title or (say(lang, item.label) if item.label else "")


def set_up(lang: Language, size: Characteristic) -> str:
    """Name the roller or the span of a flank size, the field of any other, or what a drawing replaced."""
    if size.standard_limits:
        standard = size.standard_limits
        figures = limits(lang, replace(size, min=standard.min, max=standard.max)).replace(" ", "\N{NO-BREAK SPACE}")
        beside = say(lang, "rule.by_drawing", standard=standard.clause.partition(",")[0], limits=figures)
        return joined(size.field, beside)
    if size.flank and size.flank.roller:
        return say(lang, "term.roller", roller=size.flank.roller)
    if size.flank and size.flank.span_teeth:
        return say(lang, f"term.span_{size.flank.symbol}", teeth=size.flank.span_teeth)
    return size.field


def limits(lang: Language, item: Characteristic | LimitGauge) -> str:
    if isinstance(item, LimitGauge):
        return say(lang, f"term.must_{item.must}") if item.decides else "—"
    if item.tiers:
        return "≤ " + " / ".join(number(lang, tier.upto) for tier in item.tiers)
    if item.min is not None and item.max is not None:
        return f"{_figure(lang, item.min, item)} … {_figure(lang, item.max, item)}{_unit(lang, item)}"
    if item.min is not None:
        return f"≥ {_figure(lang, item.min, item)}{_unit(lang, item)}"
    return "—" if item.max is None else f"≤ {_figure(lang, item.max, item)}{_unit(lang, item)}"


def nominal(lang: Language, item: Characteristic | LimitGauge) -> str:
    if isinstance(item, LimitGauge) or not item.nominal:
        return ""
    return _figure(lang, item.nominal, item) + _unit(lang, item)


def deciding_limits(lang: Language, item: Characteristic | LimitGauge) -> str:
    """Write the limits, and put in brackets an element limit that is only for reference."""
    if isinstance(item, LimitGauge) or not (item.flank and item.flank.go_gauge and item.decides):
        return limits(lang, item)
    no_go, element = number(lang, item.flank.zone.no_go), number(lang, item.flank.zone.go_element)
    return f"{no_go} … ({element})" if item.kind == "external" else f"({element}) … {no_go}"


def terms(flank: Flank) -> FlankTerms:
    """Return the standard's names for a flank size's limits and tolerances."""
    if flank.terms:
        return flank.terms
    go_total, go_element, no_go = ("EI", "EIe", "ES") if flank.symbol == "e" else ("es", "ese", "ei")
    return FlankTerms(go_total=go_total, go_element=go_element, no_go=no_go, total="T", element="Te")


def named_limits(flank: Flank, zone: Zone) -> list[tuple[str, Decimal]]:
    """Return the limits under the standard's names, from the GO side to the NO-GO side."""
    names = terms(flank)
    named = (names.go_total, zone.go_total), (names.go_element, zone.go_element), (names.no_go, zone.no_go)
    return [(name, limit) for name, limit in named if name]


def value(lang: Language, observed: Outcome | Decimal, item: Characteristic | LimitGauge | None = None) -> str:
    """Millimetres go without saying; any other unit of the item is shown."""
    if not isinstance(observed, Decimal):
        return say(lang, f"term.{observed}")
    if isinstance(item, Characteristic):
        return number(lang, written(observed, item.unit)) + _unit(lang, item)
    return number(lang, written(observed))


def deviation(lang: Language, result: Result) -> str:
    return "" if result.deviation_um is None else number(lang, signed(round_to(result.deviation_um, Decimal("0.1"))))


def decision(lang: Language, verdict: Verdict) -> str:
    word = say(lang, f"term.{verdict.decision}").upper()
    return f"{word}: {say(lang, f'term.{verdict.disposition}')}" if verdict.disposition else word


def with_clause(lang: Language, message: Message) -> str:
    """Write a message, and after a reason the clause that it rests on."""
    clause = message.clause if isinstance(message, Reason) else ""
    return f"{message.text(lang)} [{citation(lang, clause)}]" if clause else message.text(lang)


def override(lang: Language, override: Override) -> str:
    return f"{override.cause.text(lang)} {say(lang, 'certificate.override', by=override.by, reason=override.reason)}"


def not_checked(lang: Language, specification: Specification, verdict: Verdict) -> list[str]:
    items = specification.items
    return [name_with_label(lang, items[name]) for name in unchecked_names(specification, verdict)]


def unchecked_names(specification: Specification, verdict: Verdict) -> list[str]:
    """Name what was not checked, but not the other ways of checking one thing: W beside Ma, say."""
    alternatives = {name for need in specification.requirements for name in need.names}
    untouched = [need for need in verdict.unmet if set(need.names).isdisjoint(verdict.checked)]
    hidden = alternatives - {need.names[0] for need in untouched}
    return [name for name in verdict.not_checked if name not in hidden]


def name_with_label(lang: Language, item: Characteristic | LimitGauge) -> str:
    if isinstance(item, LimitGauge) and not item.title:
        joint = joint_name(item.name)
        return f"{label(lang, item)} ({joint})" if joint else label(lang, item)
    if item.label.startswith(("gost6528.", "calibration.")) and item.name not in ("MA", "MB", "l", "dp"):
        return label(lang, item)  # the name is only that word again
    if item.name == "size" and item.label and not item.title:
        return label(lang, item)
    if item.title:  # free words, which the name may repeat and cannot simply follow
        return item.title if item.name.lower() in item.title.lower().split() else f"{item.title} ({item.name})"
    return f"{label(lang, item)} {symbol(item.name)}".strip()


def capitalised(phrase: str, item: Characteristic | LimitGauge) -> str:
    """Capitalise a phrase that starts with the item's label. A bare symbol keeps its case: da is not Da."""
    return phrase[:1].upper() + phrase[1:] if label("en", item) else phrase


def title(lang: Language, item: Characteristic | LimitGauge) -> str:
    return capitalised(name_with_label(lang, item), item)


def _figure(lang: Language, figure: Decimal, size: Characteristic) -> str:
    return number(lang, written(figure, size.unit) if size.unit == "deg" else figure)


def _unit(lang: Language, size: Characteristic) -> str:
    names = {"mm": "", "deg": "", "um": say(lang, "term.um"), "mm/m": say(lang, "term.mm_per_m")}
    return f" {names.get(size.unit, size.unit)}".rstrip()
