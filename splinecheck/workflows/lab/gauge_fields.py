"""A register's entries from text, as it is typed after a flag, in a form or in a spreadsheet."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.drawing import parse_limits, parse_tolerances
from splinecheck.gauges.item import KINDS, Item, ItemKind
from splinecheck.gauges.records import OutsideCalibration
from splinecheck.gauges.specification import gauge_specification, proper_designation
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.numbers import pad, parse_number, trim
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import parse_length
from splinecheck.standards import gauge_grades
from splinecheck.standards.rollers import ROLLER_TOLERANCE
from splinecheck.texts import as_params

Fields = Mapping[str, str | None]  # by the names below. None leaves a field as it is, and an empty text clears it.

ITEM_FIELDS = (
    *("kind", "designation", "name", "teeth", "grade", "limits", "tolerances", "owner", "place"),
    *("interval_days", "interval_uses", "error", "resolution", "repeatability"),
)
OUTSIDE_FIELDS = ("calibrated", "valid_until", "certificate", "laboratory", "against", "size", "uncertainty")

_MOST_DAYS, _MOST_COUNT = 36500, 10**9
_LARGEST_ERROR = Decimal("0.5")  # mm; a greater one was meant in micrometres
_DAYS_IN = {"d|д|сут": Decimal(1), "w|нед": Decimal(7), "m|мес": Decimal(365) / 12, "y|г|лет": Decimal(365)}
# The first that matches. The trade's words, after our own.
_KIND_WORDS: tuple[tuple[ItemKind, str], ...] = (
    ("master", r"master|у\W?пр\b|контрольн\w+ (калибр\W)?пробк|(пробк\w+) контрольн"),
    ("check", r"check|контркалибр|контрольн\w+ калибр"),
    ("roller", r"roller|\bpins?\b|ролик|проволоч"),
    ("standard", r"standard|gau?ge block|эталон|концев|кмд|установочн"),
    (
        "instrument",
        r"instrument|(?<!dia)met(er|re)|call?iper|\bcmm\b|(?<!диа)метр|нутромер|штанген|индикатор|длиномер|прибор|\bким\b",
    ),
    ("instrument", r"средство измер|^си$|рычажн|нормалемер"),
    ("nogo_complex", r"(?=.*(complex|комплексн))(?=.*(no\W?go|\bне\b|непроход))"),
    ("nogo", r"^(?!.*(\bпр\b|(?<!no[- ])\bgo\b)).*(no\W?go|\bне\b|непроход)"),
    ("plug", r"plug|пробк"),
    ("ring", r"\bring|кольц"),
    ("snap", r"snap|скоб"),
    ("go_element", r"\bgo\b|\bпр\b|проходн"),
    ("other", r"other|special|проч|спец|друг"),
)


def with_fields(item: Item, fields: Fields) -> Item:
    changes = {name: _ITEM[name](text.strip(), name) for name in ITEM_FIELDS if (text := fields.get(name)) is not None}
    return replace(item, **changes)


def described(item: Item, fields: Fields) -> Item:
    """The item with these fields changed, and checked as a whole."""
    item = with_fields(item, fields)
    if item.grade not in (None, *gauge_grades()):
        raise SplinecheckError("register.grade", value=item.grade)
    item = replace(item, designation=proper_designation(item))
    if item.limits or item.tolerances:
        gauge_specification(item)
    return item


def as_fields(item: Item) -> dict[str, str]:
    """The texts that `described` reads back as this item."""
    values = vars(item) | {"limits": "; ".join(map(str, item.limits)), "tolerances": item.tolerances_text}
    return as_params({name: values[name] or "" for name in ITEM_FIELDS})


def outside_calibration(
    item: Item, fields: Fields, now: datetime, *, passed: bool = True, day_first: bool | None = None
) -> OutsideCalibration | None:
    """None if no field tells of one. `now` is on the local clock."""
    given = {name: text.strip() for name in OUTSIDE_FIELDS if (text := fields.get(name)) and text.strip()}
    if not given:
        return None
    if "calibrated" not in given:
        raise SplinecheckError("register.no_date")
    day = parse_day(given["calibrated"], day_first)
    until = parse_day(given["valid_until"], day_first) if "valid_until" in given else None
    if day > now.date() or (until and until < day):
        raise SplinecheckError("register.dates", day=day)
    size = pad(parse_length(given["size"])) if "size" in given else None
    if size is not None and item.kind != "roller":
        raise SplinecheckError("register.size_of_rollers")
    if size is not None and passed and abs(size - Decimal(item.designation)) > ROLLER_TOLERANCE:
        raise SplinecheckError("register.roller_size", size=size, nominal=item.designation)
    # A pass counts from the start of its day. A failure must outrank a pass of the same day, so it counts from the end.
    start = datetime.combine(day, time.min if passed else time.max, now.tzinfo)
    number, lab, against = (_text(given.get(name, ""), name) for name in ("certificate", "laboratory", "against"))
    uncertainty = _small(given.get("uncertainty", ""), "uncertainty")
    since = now if day == now.date() else start
    return OutsideCalibration(day, since, passed, number, lab, against, until, size, uncertainty)


def parse_kind(text: str) -> ItemKind:
    word = " ".join(text.lower().split())
    for kind in KINDS:
        if word.replace("-", "_").replace(" ", "_") == kind:
            return kind
    for kind, pattern in _KIND_WORDS:
        if re.search(pattern, word):
            return kind
    raise SplinecheckError("register.kind", value=text, kinds=", ".join(KINDS))


def _text(text: str, name: str) -> str:
    return plain_text(text, f"register.field_{name}")


def _count(text: str, name: str, most: int = _MOST_COUNT, unit: Decimal | None = None) -> int | None:
    """A count of some `unit` may have a fraction, and what is left over is dropped."""
    if not text:
        return None
    number = parse_number(re.sub(r"\s(?=[0-9]{3}\b)", "", text))
    number = Decimal(int(number * unit + Decimal("0.001"))) if unit else number
    # 1,825 and 1.825 are thousands to some, and fractions to others.
    if number != int(number) or not 0 < number <= most or re.search(r"[.,][0-9]{3}$", text):
        raise SplinecheckError("register.count", field=f"register.field_{name}", value=text, most=most)
    return int(number)


def _days(text: str, name: str) -> int | None:
    """`365`, `6 months` or `1 год`."""
    if match := re.fullmatch(r"([0-9][0-9.,\s]*?)\s*([^\W\d]+)\.?", text.lower()):
        for unit, days in _DAYS_IN.items():
            if re.match(unit, match[2]):
                return _count(match[1], name, _MOST_DAYS, days)
    return _count(text, name, _MOST_DAYS)


def _small(text: str, name: str) -> Decimal | None:
    if not text:
        return None
    value = trim(parse_length(re.sub(r"^(±|\+/?-)\s*", "", text)))
    if not 0 < value < _LARGEST_ERROR:
        raise SplinecheckError("register.small", field=f"register.field_{name}", value=text)
    return value


_ITEM: dict[str, Callable[[str, str], Any]] = {
    "kind": lambda text, _: parse_kind(text),
    "limits": lambda text, _: parse_limits(text),
    "tolerances": lambda text, _: parse_tolerances(text),
    "interval_days": _days,
    **dict.fromkeys(("designation", "name", "owner", "place"), _text),
    **dict.fromkeys(("teeth", "grade", "interval_uses"), _count),
    **dict.fromkeys(("error", "resolution", "repeatability"), _small),
}
