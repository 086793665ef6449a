"""A register's entries from text, as it is typed after a flag, in a form or in a spreadsheet."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime, time
from decimal import Decimal
from typing import Any, Unpack

from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.drawing import parse_limits, parse_tolerances
from splinecheck.gauges.item import ACTS, KINDS, Act, Item, ItemKind
from splinecheck.gauges.kinds import parse_kind
from splinecheck.gauges.points import parse_deviations
from splinecheck.gauges.records import OutsideCalibration
from splinecheck.gauges.specification import gauge_specification, proper_designation
from splinecheck.parsing.intervals import interval_in, parse_period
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
_YEAR = 365
_ACT_WORDS: dict[Act, str] = {"calibration": r"calibrat|калибров|^к$", "verification": r"verif|повер|^п$"}


def _typed(name: str, placeholder: str = "TEXT") -> Any:
    """Declare a field that stays text until `described` reads it, so that an empty one can clear it."""
    return inputs.text(placeholder, label=f"register.field_{name}")


def typed_day(label: str) -> Any:
    """Declare a day that stays text until it is read with the fields beside it."""
    return inputs.declare(Input(read=str, type="day", placeholder="DATE"), label=label)


def _act_input(name: str) -> Any:
    """Declare a verification or a calibration, in either language."""
    act = Input(read=str, placeholder="ACT", choices=ACTS, words="register.act_")
    return inputs.declare(act, label=f"register.field_{name}")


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
    subject_to: str | None = _act_input("subject_to")
    interval_uses: str | None = _typed("interval_uses", "N")
    resolution: str | None = _typed("resolution", "MM")
    repeatability: str | None = _typed("repeatability", "MM")


class OutsideFields(FieldsRequest):
    """A calibration that was made elsewhere."""

    act: str | None = _act_input("act")
    calibrated: str | None = typed_day("register.field_calibrated")
    valid_until: str | None = typed_day("register.field_valid_until")
    certificate: str | None = _typed("certificate")
    laboratory: str | None = _typed("laboratory")
    against: str | None = _typed("against")
    size: str | None = _typed("size", "MM")
    uncertainty: str | None = _typed("uncertainty", "MM")
    deviations: str | None = _typed("deviations", "SIZE=DEVIATION;…")


def with_fields(item: Item, fields: Fields) -> Item:
    changes: dict[str, Any] = {}
    for name, text in fields.items():
        with blame(name):
            if text is not None and name == "interval_days":
                changes |= _interval(text.strip())
            elif text is not None and name in _READERS:
                changes[name] = _READERS[name](text.strip(), name)
    return replace(item, **changes)


def described(item: Item, fields: Fields) -> Item:
    """Return the item with these fields changed, and checked as a whole."""
    item = with_fields(item, fields)
    with blame("grade"):
        if item.grade not in (None, *gauge_grades()):
            raise SplinecheckError("register.grade", value=item.grade)
    with blame("designation"):
        item = replace(item, designation=proper_designation(item))
    if item.limits or item.tolerances:
        gauge_specification(item)
    return item


def as_fields(item: Item) -> dict[str, str]:
    """Return the texts that `described` reads back as this item."""
    values = vars(item) | {"limits": "; ".join(map(str, item.limits)), "tolerances": item.tolerances_text}
    values["interval_days"] = f"{item.interval_months} months" if item.interval_months else item.interval_days
    return as_params({name: values[name] or "" for name in (*_READERS, "interval_days")})


def outside_calibration(
    item: Item, fields: Fields, now: datetime, *, passed: bool = True, day_first: bool | None = None
) -> OutsideCalibration | None:
    """Return None if no field tells of a calibration. `now` is on the local clock."""
    typed = {one.name: (fields.get(one.name) or "").strip() for one in OutsideFields.inputs()}
    if not any(text for name, text in typed.items() if name != "act"):
        return None
    with blame("valid_until"):
        until = parse_period(typed["valid_until"], day_first)[1] if typed["valid_until"] else None
    with blame("calibrated"):
        if not typed["calibrated"]:
            raise SplinecheckError("register.no_date")
        day, latest = parse_period(typed["calibrated"], day_first)  # of a month, the day that ends its validity soonest
        if day > now.date() or (until and until < day):
            raise SplinecheckError("register.dates", day=day)
    month_only = latest != day
    if not passed:
        day = min(latest, now.date())  # a failure outranks every pass of its month
    with blame("size"):
        size = _roller_size(item, typed["size"], passed=passed)
    with blame("uncertainty"):
        uncertainty = small_length(typed["uncertainty"], "uncertainty")
    with blame("deviations"):
        deviations = parse_deviations(typed["deviations"])
        if deviations and item.kind != "standard":
            raise SplinecheckError("points.deviations_of_blocks")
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
        uncertainty=uncertainty,
        act=_act(typed["act"], "act"),
        month_only=month_only,
        deviations=deviations,
    )


def _roller_size(item: Item, text: str, *, passed: bool) -> Decimal | None:
    if not text:
        return None
    size = pad(parse_length(text))
    if item.kind != "roller":
        raise SplinecheckError("register.size_of_rollers")
    if passed and abs(size - Decimal(item.designation)) > ROLLER_TOLERANCE:
        raise SplinecheckError("register.roller_size", size=size, nominal=item.designation)
    return size


def act_in(text: str) -> Act | None:
    """Return the act that a text names, if it names just one."""
    named = [act for act, word in _ACT_WORDS.items() if re.search(word, text.lower())]
    return named[0] if len(named) == 1 else None


def _act(text: str, name: str) -> Act | None:
    if text and not act_in(text):
        raise SplinecheckError("register.act", value=text)
    return act_in(text)


def _text(text: str, name: str) -> str:
    return plain_text(text, f"register.field_{name}")


def _count(text: str, name: str, most: int = _MOST_COUNT) -> int | None:
    if not text:
        return None
    number = parse_number(re.sub(r"\s(?=[0-9]{3}\b)", "", text))
    # 1,825 and 1.825 are thousands to some, and fractions to others.
    if number != int(number) or not 0 < number <= most or re.search(r"[.,][0-9]{3}$", text):
        raise SplinecheckError("register.count", field=f"register.field_{name}", value=text, most=most)
    return int(number)


def _interval(text: str) -> dict[str, Any]:
    """Read an interval such as `365`, `6 months` or `1 раз в год`, as the item's two fields."""
    found = interval_in(text)
    if not found and re.search(r"[^\W\d]", text) and not re.search(r"[.,][0-9]{3}", text):
        raise SplinecheckError("register.interval", value=text)
    if not found:
        return {
            "interval_days": _count(re.sub(r"[^\W\d]", "", text), "interval_days", _MOST_DAYS),
            "interval_months": None,
        }
    amount, unit = found
    days = int(amount * _YEAR / 12 if unit == "months" else amount)
    if not 0 < days <= _MOST_DAYS:
        raise SplinecheckError("register.count", field="register.field_interval_days", value=text, most=_MOST_DAYS)
    return {"interval_days": days, "interval_months": int(amount) if unit == "months" and amount % 1 == 0 else None}


def small_length(text: str, name: str) -> Decimal | None:
    """Read an error, a resolution or an uncertainty."""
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
    "subject_to": _act,
    **dict.fromkeys(("model", "serial", "accuracy_class", "measuring_range"), _text),
    **dict.fromkeys(("designation", "name", "owner", "place"), _text),
    **dict.fromkeys(("teeth", "grade", "interval_uses"), _count),
    **dict.fromkeys(("error", "resolution", "repeatability"), small_length),
}
