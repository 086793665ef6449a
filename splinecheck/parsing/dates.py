"""Dates and times as people, spreadsheets and CMMs write them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from splinecheck.errors import SplinecheckError

_MONTHS = (
    *("jan янв", "feb фев", "mar мар mär", "apr апр", "may мая май mai", "jun июн"),
    *("jul июл", "aug авг", "sep сен", "oct окт okt", "nov ноя", "dec дек dez"),
)
_MONTH_OF = {name: number for number, names in enumerate(_MONTHS, 1) for name in names.split()}
_CLOCK = re.compile(
    r"(?:^|[\s/T.,_-])([0-9]{1,2}):([0-9]{1,2})(?::([0-9]{1,2})(?:[.,][0-9]+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(Z|UTC|GMT|[+-][0-9]{2}(?::?[0-9]{2})?)?$",
    re.IGNORECASE,
)
_EITHER_ORDER = re.compile(r"\s*([0-9]{1,2})/([0-9]{1,2})/[0-9]{2}")
_SPREADSHEET_EPOCH = datetime.fromisoformat("1899-12-30")
_YEARS = range(1971, 3000)  # what Windows can put into local time


def parse_time(text: str, *, day_first: bool | None = None) -> datetime:
    """Read a time, with a zone only if the text gives one. `day_first` settles 01/02/2026, which is else refused."""
    try:
        time = _parse(text.strip(), day_first)
    except (ValueError, KeyError, OverflowError):
        time = None
    if time is None or time.year not in _YEARS:
        raise SplinecheckError("file.date", value=text)
    return time


def parse_day(text: str, day_first: bool | None = None) -> date:
    return parse_time(text, day_first=day_first).date()


def time_stamp(text: str, *, day_first: bool | None = None) -> str:
    """Return a machine's time in ISO 8601. It decides nothing and nobody can correct it, so a bad one is empty."""
    try:
        return parse_time(text, day_first=day_first).isoformat() if text.strip() else ""
    except SplinecheckError:
        return ""


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Return what a column's own dates prove about those of them that are written with slashes."""
    pairs = [(int(match[1]), int(match[2])) for match in map(_EITHER_ORDER.match, texts) if match]
    day_first, month_first = any(first > 12 for first, _ in pairs), any(second > 12 for _, second in pairs)
    return None if day_first == month_first else day_first


def _parse(text: str, day_first: bool | None) -> datetime:
    if re.fullmatch(r"[2-7][0-9]{4}(?:[.,][0-9]+)?", text):  # a spreadsheet's count of days
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if re.fullmatch(r"[0-9]{8}(?:T[0-9]{4,6}Z?)?|[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9:]{2,5})?", text):
        return datetime.fromisoformat(text)
    if re.fullmatch(r"[0-9]{4}-?W[0-9]{2}(?:-?[1-7])?", text):
        return datetime.fromisoformat(text)
    clock = _CLOCK.search(text)
    year, month, day = _day(text[: clock.start()] if clock else text, day_first)
    if not clock:
        return datetime.fromisoformat(f"{year:04}-{month:02}-{day:02}")
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
    zone = "Z" if (clock[5] or "").isalpha() else clock[5] or ""
    time = f"{hour:02}:{int(clock[2]):02}:{int(clock[3] or 0):02}{zone}"
    return datetime.fromisoformat(f"{year:04}-{month:02}-{day:02}T{time}")


def _day(text: str, day_first: bool | None) -> tuple[int, int, int]:
    bare = re.sub(
        r"(?<=[0-9])(?:st|nd|rd|th)\b|\s*г(?:ода|\.)?,?\s*$|^(?:mon|tue|wed|thu|fri|sat|sun)\w*", "", text.lower()
    )
    first, second, third = re.findall(r"[0-9]+|[^\W\d_]+", bare)
    if len(first) == 4 and first.isdigit():
        return int(first), _month(second), int(third)
    if len(third) not in (2, 4):
        raise ValueError(text)
    year = int(third) if len(third) == 4 else 1970 + (int(third) - 70) % 100
    if first.isdigit() and second.isdigit() and "/" in text:
        if max(int(first), int(second)) > 12 or int(first) == int(second):
            day_first = int(first) > 12
        if day_first is None:
            raise SplinecheckError("file.date_order", value=text)
    else:
        day_first = first.isdigit() and not ("-" in text and second.isdigit() and int(second) > 12)
    return (year, _month(second), int(first)) if day_first else (year, _month(first), int(second))


def _month(word: str) -> int:
    return int(word) if word.isdigit() else _MONTH_OF[word[:3]]
