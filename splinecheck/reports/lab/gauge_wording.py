"""Phrases about gauges that the terminal, the page, the certificate and the DCC share."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from itertools import pairwise

from splinecheck.gauges.history import Check, Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.recall import Recall, Recalled
from splinecheck.gauges.records import Budget, Calibration, Contribution, lacking_for_certificate, lacking_message
from splinecheck.gauges.wear import Wear
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.parsing.numbers import MICROMETRE, round_to, trim
from splinecheck.reports import wording
from splinecheck.texts import Language, Message, citation, number, say

SUMMARY_COLUMNS = (
    "certificate.column_characteristic",
    *(f"calibration.column_{name}" for name in ("worn", "expanded", "factor", "ratio", "conformance")),
)
STATUS_COLUMNS = tuple(
    f"register.field_{name}"
    for name in ("id", "kind", "designation", "place", "calibrated", "valid_until", "uses_left", "state")
)
WEAR_COLUMNS = ("register.field_certificate", "term.date", "wear.uses", "wear.reserve", "calibration.column_expanded")
RECALL_COLUMNS = (
    "term.record",
    "term.date",
    "term.serial",
    "term.designation",
    "term.lot",
    "recall.by",
    "recall.since",
)
HISTORY_COLUMNS = ("term.date", "term.record", "term.verdict", "register.field_certificate", "register.field_against")
_HUNDREDTH = Decimal("0.01")


def item_name(lang: Language, item: Item) -> str:
    kind = say(lang, f"term.gauge_{item.kind}")
    return item.name or kind[:1].upper() + kind[1:]


def short_name(lang: Language, name: str) -> str:
    return say(lang, f"calibration.side_{name}") if name in ("go", "nogo") else name


def day(lang: Language, when: date | None) -> str:
    return when.strftime("%d.%m.%Y" if lang == "ru" else "%Y-%m-%d") if when else ""


def act_of(lang: Language, check: Check) -> str:
    return say(lang, f"register.act_{check.act or 'unstated'}")


def status_row(lang: Language, status: Fitness) -> list[str]:
    item, left = status.item, status.uses_left
    dates = day(lang, status.check.day if status.check else None), day(lang, status.due)
    about = item_name(lang, item), citation(lang, item.designation) or item.model, item.issued_to or item.place
    return [item.id, *about, *dates, "" if left is None else str(left), say(lang, f"register.state_{status.state}")]


def particulars(lang: Language, status: Fitness) -> list[tuple[str, str]]:
    """Return all that is known of an item, by name."""
    item = status.item
    cells = dict(zip(STATUS_COLUMNS, status_row(lang, status), strict=True))
    more = vars(item) | {"size": status.check and status.check.size, "limits": "; ".join(map(str, item.limits))}
    more["tolerances"] = item.tolerances_text
    more["subject_to"] = item.subject_to and say(lang, f"register.act_{item.subject_to}")
    more["interval_days"] = None if item.interval_months else item.interval_days
    more["act"] = status.check and act_of(lang, status.check)
    blocks = status.check.deviations if status.check else {}
    more["deviations"] = number(lang, "; ".join(f"{size}={off:+f}" for size, off in blocks.items()))
    cells |= {"register.field_designation": citation(lang, item.designation), "register.field_place": item.place}
    for name, value in more.items():
        shown = number(lang, value) if isinstance(value, Decimal) else str(value or "")
        cells.setdefault(f"register.field_{name}", shown)
    cells["register.field_kind"] = say(lang, f"term.gauge_{item.kind}")
    return [(say(lang, code), value) for code, value in cells.items() if value]


def history_rows(lang: Language, history: GaugeHistory) -> list[list[str]]:
    rows = []
    for check in history.checks:
        decision = f"{act_of(lang, check)}: {say(lang, f'calibration.verdict_{check.decision}').lower()}"
        papers = wording.joined(check.certificate, check.laboratory)
        rows.append((check.time, [day(lang, check.day), check.id, decision, papers, ", ".join(check.references)]))
    for change in history.changes:
        what = say(lang, "register.state_withdrawn" if change.content.withdrawn else "register.restored")
        why = f"{what}: {change.content.reason} ({change.by})"
        rows.append((change.time, [day(lang, change.time.astimezone().date()), change.id, why, "", ""]))
    for (_, old), (time, new) in pairwise(history.entries):
        if (old.issued_to, old.place) != (new.issued_to, new.place):
            code = "issued" if new.issued_to else "returned" if old.issued_to else "moved"
            moved = say(lang, f"register.was_{code}", to=new.issued_to or new.place or "—")
            rows.append((time, [day(lang, time.astimezone().date()), "", moved, "", ""]))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0])]


def method(lang: Language, record: Calibration) -> str:
    parts = wording.method(lang, record.specification), citation(lang, ", ".join(norms(record)))
    return "; ".join(filter(None, (record.paperwork.procedure, *parts)))


def norms(record: Calibration) -> list[str]:
    """Name the standards that its limits come from."""
    return list(dict.fromkeys(size.clause.split(",")[0] for size in record.specification.characteristics))


def conformity(record: Calibration) -> Message:
    limits = f"calibration.limits_{'passport' if record.item.kind == 'instrument' else record.condition}"
    return Message.of(f"calibration.statement_{record.verdict.decision}", limits=limits)


def conditions(lang: Language, record: Calibration) -> str:
    assert record.evidence.temperatures
    heat, humidity = record.evidence.temperatures, record.paperwork.humidity
    text = say(lang, "calibration.temperatures", **vars(heat), difference=record.temperature_difference)
    return text if humidity is None else f"{text}; {say(lang, 'calibration.humid', humidity=humidity)}"


def statements(record: Calibration) -> list[Message]:
    """A reference that is unfit, or has no certificate, breaks the chain, and the certificate must not hide that."""
    whole = all(reference.certificate for reference in record.references) and not record.circumstances.overrides
    names = ["uncertainty", "traceable" if whole else "untraceable", *["unadjusted"] * (not record.as_found), "scope"]
    return [*(Message(f"calibration.about_{name}") for name in names), *wanting(record)]


def wanting(record: Calibration) -> list[Message]:
    """Say what the certificate's paperwork lacks, if anything."""
    lacks = _lacking(record)
    return [lacking_message("calibration.about_lacking", lacks)] if lacks else []


def _lacking(record: Calibration) -> list[str]:
    lacks = lacking_for_certificate(record.paperwork, record.specification, record.references)
    return [name for name in lacks if name != "traceability"]  # that has a statement of its own


def lacking(record: Calibration) -> str:
    """Name the flags for what ISO/IEC 17025 wants and the record lacks."""
    return ", ".join(f"--{name.replace('_', '-')}" for name in _lacking(record))


def changes(lang: Language, old: Calibration, new: Calibration) -> str:
    """Say what an amendment changed."""

    def readings(record: Calibration, name: str) -> list[object]:
        return [observation.value for observation in record.evidence.observations if observation.name == name]

    papers = (name for name, value in vars(new.paperwork).items() if value != getattr(old.paperwork, name))
    names = [say(lang, f"calibration.{name}").lower() for name in papers]
    names += [name for name in new.specification.items if readings(old, name) != readings(new, name)]
    return say(lang, "calibration.changed", what=", ".join(names))


def micrometres(lang: Language, size: Characteristic, value: Decimal, places: Decimal | None = _HUNDREDTH) -> str:
    """Write a length in µm, and a taper in µm a metre."""
    scaled = round_to(value / MICROMETRE, places) if places else value.scaleb(3)
    return number(lang, scaled) + ("" if size.unit == "mm" else f" {say(lang, 'calibration.um_per_m')}")


def summary_row(lang: Language, specification: Specification, budget: Budget) -> list[str]:
    size = specification.characteristic(budget.characteristic)
    return [
        wording.title(lang, size),
        "—" if size.worn is None else number(lang, size.worn),
        micrometres(lang, size, budget.expanded, None),
        number(lang, budget.coverage_factor),
        "—" if budget.ratio is None else number(lang, round_to(budget.ratio, Decimal("0.1"))),
        "—" if budget.conformance is None else _percent(lang, budget.conformance),
    ]


def contribution(lang: Language, size: Characteristic, line: Contribution) -> list[str]:
    """Write the input's standard uncertainty, the sensitivity, their product, and the degrees of freedom."""
    unit = {"temperature_difference": "K", "expansion": say(lang, "calibration.per_kelvin")}.get(line.source)
    standard, factor = (
        (line.standard, line.sensitivity / MICROMETRE) if unit else (line.standard / MICROMETRE, line.sensitivity)
    )
    return [
        f"{number(lang, round_to(standard, _HUNDREDTH))} {unit or say(lang, 'term.um')}",
        number(lang, trim(round_to(factor))),
        micrometres(lang, size, line.length),
        f"{line.freedom or '∞'}",
    ]


def wear_rows(lang: Language, wear: Wear) -> Iterator[list[str]]:
    for point in wear.points:
        figures = round_to(point.reserve_um, Decimal("0.1")), trim(point.uncertainty_um)
        yield [point.calibration, day(lang, point.day), str(point.uses), *(number(lang, figure) for figure in figures)]


def wear_findings(lang: Language, wear: Wear) -> Iterator[str]:
    """Give the rate, and the forecast or why there is none: against uses, then against time."""
    for axis, forecast, per in (("uses", wear.by_uses, 1000), ("days", wear.by_days, 365)):
        said = [say(lang, f"wear.by_{axis}")]
        if forecast.line:
            said.append(say(lang, f"wear.rate_{axis}", rate=round_to(-forecast.line.slope * per, Decimal("0.1"))))
        if forecast.expected is None or forecast.earliest is None:
            said += [forecast.why_not.text(lang)] if forecast.why_not else []
        else:
            ends = [int(forecast.expected), int(forecast.earliest)]
            expected, earliest = (wear.points[0].day + timedelta(days=end) if axis == "days" else end for end in ends)
            said.append(say(lang, f"wear.forecast_{axis}", expected=expected, earliest=earliest, uses=wear.uses))
        yield " ".join(said)


def recall_findings(lang: Language, recall: Recall) -> Iterator[str]:
    zone, item = recall.time.tzinfo, recall.status.item
    if recall.failure:
        yield say(lang, "recall.failed", id=item.id, day=recall.failure.day, record=recall.failure.id)
    else:
        yield recall.status.cause.text(lang) if recall.status.cause else say(lang, "recall.not_failed", id=item.id)
    for doubt in recall.doubts:
        since = minute(lang, doubt.since, zone) if doubt.since else say(lang, "recall.ever")
        until = minute(lang, doubt.until, zone) if doubt.until else say(lang, "recall.now")
        period = say(lang, "recall.period", id=doubt.item.id, since=since, until=until)
        because = say(lang, "recall.because", record=doubt.calibration, id=doubt.chain[-2]) if doubt.calibration else ""
        yield f"{period} {because}".strip()
    again = sum(part.standing == "superseded" for part in recall.parts)
    yield say(lang, "recall.count", count=len(recall.parts), again=again)
    if recall.closed:
        yield say(
            lang, "recall.closed", number=recall.number, time=minute(lang, recall.closed[0], zone), by=recall.closed[1]
        )
    elif recall.number:
        yield say(lang, "recall.is_open", number=recall.number, count=len(recall.open_parts))


def recall_row(lang: Language, part: Recalled, zone: tzinfo | None) -> list[str]:
    what = " ".join(filter(None, (part.part_number, citation(lang, part.designation))))
    since = say(lang, f"recall.action_{part.action or 'open'}", document=part.document)
    return [part.id, minute(lang, part.time, zone), part.serial, what, part.lot, " > ".join(part.chain), since]


def minute(lang: Language, time: datetime, zone: tzinfo | None) -> str:
    local = time.astimezone(zone)
    return f"{day(lang, local)} {local:%H:%M}"


def _percent(lang: Language, share: Decimal) -> str:
    """Never a flat 0 or 100, which no measurement proves."""
    percent = round_to(share * 100, Decimal("0.1"))
    shown = f"> {number(lang, '99.9')}" if percent == 100 else f"< {number(lang, '0.1')}" if not percent else None
    return f"{shown or number(lang, percent)} %"
