"""A report's figures in words, which its PDF, its workbook and the terminal share."""

from collections.abc import Iterator
from datetime import date

from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.specification import BY_FILE, BY_PLAN, Characteristic
from splinecheck.reports import customer, wording
from splinecheck.reports.audit.model import AuditReport, Cause, Process, Product, Scope, UsedGauge
from splinecheck.reports.drawings.plot import figure
from splinecheck.reports.titles import product_name, title_of
from splinecheck.statistics.capability import FEWEST_PARTS, Estimate
from splinecheck.texts import Language, Message, citation, say

CAPABLE = 1.33  # the usual least Cpk; it only decides what the report points out


def scope(lang: Language, asked: Scope) -> Iterator[tuple[str, str]]:
    """Yield each filter's code in the catalogue, and its value."""
    days = [customer.day(lang, day) if isinstance(day, date) else "…" for day in (asked.since, asked.until)]
    yield "audit.period", " — ".join(days) if asked.since or asked.until else say(lang, "audit.all_time")
    for name, value in asked.exact.items():
        yield f"term.{name}", citation(lang, value) if name == "designation" else value


def product(lang: Language, which: Product) -> str:
    is_named = which.part_number and which.designation.startswith((BY_PLAN, BY_FILE))
    return wording.joined(which.part_number, "" if is_named else citation(lang, which.designation))


def characteristic(lang: Language, process: Process) -> str:
    size = process.size
    if joint_name(size.name):
        return wording.joined(title_of(lang, process.specification, size.name), wording.set_up(lang, size))
    named = wording.joined(size.title or wording.name_with_label(lang, size), wording.set_up(lang, size))
    return wording.capitalised(named, size)


def unit(lang: Language, size: Characteristic) -> str:
    return say(lang, f"audit.unit_{size.unit}") if size.unit in ("mm", "um", "deg") else size.unit


def cause(lang: Language, which: Cause) -> str:
    what = say(lang, f"audit.cause_{which.kind}")
    return f"{wording.title(lang, which.item)}: {what}" if which.item else what


def percent(lang: Language, share: float) -> str:
    """One failure in ten thousand must not round away."""
    enough = (places for places in (1, 2, 3) if round(100 * share, places) not in (0, 100))
    places = next(enough, 1 if share in (0, 1) else 4)
    return f"{figure(lang, 100 * share, places)}\N{NO-BREAK SPACE}%"


def share(lang: Language, estimate: Estimate | None) -> str:
    return percent(lang, estimate.value) if estimate else "—"


def index(lang: Language, estimate: Estimate | None) -> str:
    """Write a capability index with its confidence interval."""
    if not estimate:
        return "—"
    value, low, high = (figure(lang, number, 2) for number in (estimate.value, estimate.low, estimate.high))
    return f"{value} ({low}\N{NO-BREAK SPACE}…\N{NO-BREAK SPACE}{high})"


def index_order(estimate: Estimate | None) -> float:
    """An index that is withheld sorts after all the others."""
    return round(estimate.value, 4) if estimate else 10**6


def index_light(estimate: Estimate | None) -> str:
    """Return the colour of a traffic light, as the page's class."""
    return "" if not estimate else "bad" if estimate.value < 1 else "warn" if estimate.value < CAPABLE else "fine"


def steadiness(process: Process) -> str:
    """Return a code of the catalogue, as do `gauge_state` and `check_state`."""
    return {True: "audit.steady", False: "audit.unsteady", None: "audit.unknown"}[process.steady]


def gauge_state(use: UsedGauge) -> str:
    return f"register.state_{use.status.state}" if use.status else "audit.unregistered"


def check_state(report: AuditReport) -> str:
    return "audit.check_failed" if not report.ok else "audit.check_passed" if report.check else "audit.check_skipped"


def cautions(process: Process) -> Iterator[Message]:
    """Say what to bear in mind before quoting its indices."""
    size, found = process.size, process.capability
    if found.withheld:
        yield Message.of(f"audit.withheld_{found.withheld}", fewest=FEWEST_PARTS, parts=process.means.count)
    if size.flank and size.flank.go_gauge:
        yield Message("audit.beside_gauge")
    if process.steady is False:
        yield Message("audit.not_steady")
    if process.skewed and not found.withheld:
        yield Message("audit.skewed")
    if process.retaken or process.suspect:
        yield Message.of("audit.left_out", retaken=process.retaken, suspect=process.suspect)


def attention(report: AuditReport) -> Iterator[Message]:
    """Say what an auditor will ask about."""
    final, kinds = report.yields.final, [ruled.kind for ruled in report.rulings]
    overall = [process.capability.overall for process in report.processes if process.capability.overall]
    counts = {
        "simulated": report.simulated,
        "changed": report.check.changed_count if report.check else 0,
        "in_doubt": sum(use.in_doubt > 0 for use in report.gauges),
        "unfit": sum(use.unfit > 0 for use in report.gauges),
        "unregistered": sum(use.status is None for use in report.gauges),
        "overrides": sum(use.count for use in report.overrides),
        "concessions": kinds.count("concession"),
        "voids": len(kinds) - kinds.count("concession"),
        "open": final["incomplete"] + final["inconclusive"],
        "unfinished": report.yields.first["incomplete"],
        "incapable": sum(indices.least.value < CAPABLE for indices in overall),
        "unsteady": sum(process.steady is False for process in report.processes),
    }
    for name, count in counts.items():
        if count:
            yield Message.of(f"audit.point_{name}", count=count, least=CAPABLE)
        for process in report.processes if name in ("incapable", "unsteady") else ():
            indices, size = process.capability.overall, process.size
            if process.steady is False if name == "unsteady" else indices and indices.least.value < CAPABLE:
                what = product_name(process.product.part_number, process.product.designation)
                yield Message.of(f"audit.named_{name}", product=what, name=size.title or size.name, least=CAPABLE)
