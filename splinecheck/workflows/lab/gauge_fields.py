"""A register's entries from text, as it is typed after a flag, in a form or in a spreadsheet."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any, Unpack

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
from splinecheck.standards.sizes import ROLLER_TOLERANCE
from splinecheck.texts import as_params
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import Input, JobRequest

Fields = Mapping[str, str | None]  # by the names below. None leaves a field as it is, and an empty text clears it.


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


def _typed(name: str, placeholder: str = "TEXT") -> Any:
    """Declare a field that stays text until `described` reads it, so that an empty one can clear it."""
    return inputs.text(placeholder, label=f"register.field_{name}")


def typed_day(label: str) -> Any:
    """Declare a day that stays text until it is read with the fields beside it."""
    return inputs.declare(Input(read=str, type="day", placeholder="DATE"), label=label)


def kind_input(**manner: Unpack[inputs.Manner]) -> Any:
    """Declare a kind of item, in our word or the trade's."""
    kind = Input(read=lambda given: parse_kind(str(given)), placeholder="KIND", choices=KINDS, words="term.gauge_")
    return inputs.declare(replace(kind, label="register.field_kind"), **manner)


class FieldsRequest(JobRequest):
    """A request that has fields of the register or of a certificate."""

    def fields(self, part: type[JobRequest]) -> dict[str, str]:
        """Return as texts those inputs of a base class that were given."""
        return {
            name: (";" if name == "limits" else " ").join(value) if isinstance(value, tuple) else value
            for name, value in self.values_of(part).items()
            if value is not None
        }


class DrawingFields(FieldsRequest):
    """What decides a gauge's limits."""

    kind: ItemKind | None = kind_input()
    designation: str | tuple[str, ...] | None = _typed("designation")
    teeth: str | None = _typed("teeth", "Z")
    limits: tuple[str, ...] | None = inputs.text(
        "NAME=MIN..MAX/WORN", many=True, default=None, flag="limit", help="limit", label="register.field_limits"
    )
    tolerances: str | None = _typed("tolerances", "Z=…,Y=…,H=…")
    error: str | None = _typed("error", "MM")


class ItemFields(DrawingFields):
    """All that the register says of an item."""

    name: str | None = _typed("name")
    model: str | None = _typed("model")
    serial: str | None = _typed("serial")
    accuracy_class: str | None = _typed("accuracy_class")
    measuring_range: str | None = _typed("measuring_range")
    grade: str | None = _typed("grade", "N")
    owner: str | None = _typed("owner")
    place: str | None = _typed("place")
    interval_days: str | None = _typed("interval_days", "N")
    interval_uses: str | None = _typed("interval_uses", "N")
    resolution: str | None = _typed("resolution", "MM")
    repeatability: str | None = _typed("repeatability", "MM")


class OutsideFields(FieldsRequest):
    """A calibration that was made elsewhere."""

    calibrated: str | None = typed_day("register.field_calibrated")
    valid_until: str | None = typed_day("register.field_valid_until")
    certificate: str | None = _typed("certificate")
    laboratory: str | None = _typed("laboratory")
    against: str | None = _typed("against")
    size: str | None = _typed("size", "MM")
    uncertainty: str | None = _typed("uncertainty", "MM")


def with_fields(item: Item, fields: Fields) -> Item:
    given = {name: text.strip() for name, text in fields.items() if name in _READERS and text is not None}
    return replace(item, **{name: _READERS[name](text, name) for name, text in given.items()})


def described(item: Item, fields: Fields) -> Item:
    """Return the item with these fields changed, and checked as a whole."""
    item = with_fields(item, fields)
    if item.grade not in (None, *gauge_grades()):
        raise SplinecheckError("register.grade", value=item.grade)
    item = replace(item, designation=proper_designation(item))
    if item.limits or item.tolerances:
        gauge_specification(item)
    return item


def as_fields(item: Item) -> dict[str, str]:
    """Return the texts that `described` reads back as this item."""
    values = vars(item) | {"limits": "; ".join(map(str, item.limits)), "tolerances": item.tolerances_text}
    return as_params({name: values[name] or "" for name in _READERS})


def outside_calibration(
    item: Item, fields: Fields, now: datetime, *, passed: bool = True, day_first: bool | None = None
) -> OutsideCalibration | None:
    """Return None if no field tells of a calibration. `now` is on the local clock."""
    typed = {one.name: (fields.get(one.name) or "").strip() for one in OutsideFields.inputs()}
    given = {name: text for name, text in typed.items() if text}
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
    return OutsideCalibration(
        day=day,
        time=now if day == now.date() else start,
        passed=passed,
        certificate=_text(typed["certificate"], "certificate"),
        laboratory=_text(typed["laboratory"], "laboratory"),
        reference=_text(typed["against"], "against"),
        valid_until=until,
        size=size,
        uncertainty=_small(typed["uncertainty"], "uncertainty"),
    )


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
    """Read an interval such as `365`, `6 months` or `1 год`."""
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


_READERS: dict[str, Callable[[str, str], Any]] = {
    "kind": lambda text, _: parse_kind(text),
    "limits": lambda text, _: parse_limits(text),
    "tolerances": lambda text, _: parse_tolerances(text),
    "interval_days": _days,
    **dict.fromkeys(("model", "serial", "accuracy_class", "measuring_range"), _text),
    **dict.fromkeys(("designation", "name", "owner", "place"), _text),
    **dict.fromkeys(("teeth", "grade", "interval_uses"), _count),
    **dict.fromkeys(("error", "resolution", "repeatability"), _small),
}
