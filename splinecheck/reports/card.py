"""The inspection card and the table of results in words, for the terminal and the page."""

from collections.abc import Iterator

from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.numbers import signed
from splinecheck.reports import wording
from splinecheck.reports.titles import short_title
from splinecheck.texts import Language, Message, citation, number, say


def title(lang: Language, specification: Specification) -> str:
    if specification.part == "part":  # nothing more is known of it
        return citation(lang, specification.designation)
    about = [say(lang, f"term.{specification.part}"), f"z = {specification.teeth}" if specification.teeth else ""]
    return f"{citation(lang, specification.designation)}: {', '.join(filter(None, about))}"


def columns(specification: Specification) -> list[str]:
    named = [wording.column(specification, name) for name in ("characteristic", "nominal", "limits")]
    return ["", *named, *(["K"] if any(size.flank for size in specification.characteristics) else [])]


def rows(lang: Language, specification: Specification, *, titled: bool = False) -> Iterator[list[str]]:
    """A terminal needs the names that are typed. Paper and the page have the plan's titles instead."""
    width, items = len(columns(specification)), specification.items
    for name, *cells in _named_rows(lang, specification):
        item = items[name]
        if titled and ((title := short_title(lang, specification, name)) != wording.symbol(name) or item.title):
            set_up = wording.set_up(lang, item) if isinstance(item, Characteristic) else ""
            name, cells[0] = "", wording.joined(title, "" if set_up in title else set_up)
        yield [name, *cells][:width]


def _named_rows(lang: Language, specification: Specification) -> Iterator[list[str]]:
    for size in specification.characteristics:
        yield [
            size.name,
            ", ".join(filter(None, (wording.label(lang, size), wording.set_up(lang, size)))),
            wording.nominal(lang, size),
            wording.deciding_limits(lang, size).replace(" ", "\N{NO-BREAK SPACE}"),
            number(lang, size.flank.coefficient) if size.flank and size.flank.coefficient != 1 else "",
        ]
    for check in specification.gauges:
        if check.title:
            yield [check.name, check.title, "", wording.limits(lang, check), ""]


def remarks(lang: Language, specification: Specification) -> Iterator[str]:
    """The lines under a spline's card: its teeth, its deviations, and the limits that do not decide."""
    if specification.geometry:
        figures = (f"{say(lang, f'spline.{name}')}: {number(lang, value)}" for name, value in specification.geometry)
        yield say(lang, "spline.geometry", figures="; ".join(figures))
    flanks = [(size.name, size.flank) for size in specification.characteristics if size.flank]
    for name, flank in flanks:
        if name.rpartition(".")[2] == flank.symbol:
            named = wording.named_limits(flank, flank.deviations_um)
            listed = ", ".join(f"{limit} {number(lang, signed(deviation))}" for limit, deviation in named)
            yield say(lang, "cli.deviations", name=name, deviations=listed)
    for name, flank in flanks:
        if flank.roller and not flank.terms:
            low, high = (flank.linear if flank.exact_decides else flank.exact).element_limits
            yield say(lang, f"cli.{'linear' if flank.exact_decides else 'exact'}_limits", name=name, min=low, max=high)
    if any(flank.go_gauge for _, flank in flanks):
        yield say(lang, "cli.brackets")


def required(specification: Specification) -> list[Message]:
    """What acceptance needs, in sentences."""
    needs = [
        Message.of(f"rule.need_{need.subject}", name=need.names[0], names=", ".join(need.names), need=need.positions)
        for need in specification.requirements
    ]
    return needs + [size.series.describe(size.name) for size in specification.characteristics if size.series]


def result_columns(specification: Specification) -> tuple[str, ...]:
    return "", *(wording.column(specification, name) for name in ("position", "value", "deviation", "limits", "status"))


def result_row(lang: Language, specification: Specification, result: Result) -> list[str]:
    item = specification.items[result.characteristic]
    return [
        result.characteristic,
        str(result.position),
        wording.value(lang, result.value, item),
        wording.deviation(lang, result),
        wording.deciding_limits(lang, item),
        say(lang, f"term.status_{result.status}"),
    ]
