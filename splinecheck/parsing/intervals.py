"""Intervals and months as a plant's schedule writes them: `1 раз в год`, `6 мес`, `март 2026`."""

import calendar
import re
from datetime import date
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.numbers import parse_number

# Each unit with the days or the months in it. The first that matches.
_UNITS: tuple[tuple[str, int, str], ...] = (
    (r"half ?(a )?year|semi ?annual\w*|пол ?года|полугод\w*", 6, "months"),
    (r"quarter\w*|(еже)?кв(арт\w*)?", 3, "months"),
    (r"y|yrs?|year\w*|annual\w*|г|(еже)?год\w*|лет", 12, "months"),
    (r"m|mos?|month\w*|м|(еже)?мес\w*", 1, "months"),
    (r"w|wks?|week\w*|(еже)?нед\w*", 7, "days"),
    (r"d|days?|daily|д|дн\w*|день|ежедневн\w*|сут\w*", 1, "days"),
)
_NUMERALS = {"один": 1, "одного": 1, "два": 2, "две": 2, "три": 3, "четыре": 4, "пять": 5, "шесть": 6}
_INTERVAL = re.compile(
    r"(?:не реже )?(?:(?P<times>[0-9]+)? ?(?:раза?|р|times?|once)\b\.? ?(?:в |за |/ ?|a |per |in |every )"
    r"|(?P<twice>дважды в |twice a )|(?P<once>1 ?/ ?)(?=\D)|every |кажд\w+ |через )?"
    r"(?P<count>[0-9][0-9.,]*(?: [0-9]{3})*)? ?(?P<unit>[^\W\d][\w ]*)\.?"
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_YEAR_WORD = r"(?: ?г(?:ода?|\.)?)?"


def months_later(day: date, months: int) -> date:
    """Return the same day of a later month, or the last day of that month if it is shorter."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def interval_in(text: str) -> tuple[Decimal, str] | None:
    """Return how many `days` or `months` the text says, or None if it has no such unit."""
    words = (str(_NUMERALS.get(word, word)) for word in text.lower().replace("-", " ").split())
    match = None if text.lstrip().startswith("-") else _INTERVAL.fullmatch(" ".join(words))
    # 1,825 and 1.825 are thousands to some, and fractions to others.
    if not match or re.search(r"[.,][0-9]{3}$", match["count"] or ""):
        return None
    times = 2 if match["twice"] else int(match["times"] or 1)
    for pattern, size, unit in _UNITS:
        if times and re.fullmatch(pattern, match["unit"]):
            return parse_number((match["count"] or "1").replace(" ", "")) * size / times, unit
    return None


def parse_period(text: str, day_first: bool | None = None) -> tuple[date, date]:
    """Return the first and the last day of a day, a month or a quarter."""
    plain = " ".join(text.lower().split())
    quarter = re.fullmatch(rf"q?([1-4]|i{{1,3}}|iv)(?:-?й)?(?: ?кв\w*\.?|(?<=q[1-4])) ?([0-9]{{4}}){_YEAR_WORD}", plain)
    month = re.fullmatch(
        rf"([0-9]{{1,2}}(?=[ ./-]+[0-9]{{4}})|[^\W\d]+)[ .,/-]*([0-9]{{4}}|[0-9]{{2}}){_YEAR_WORD}", plain
    )
    year_first = re.fullmatch(r"([0-9]{4})-([0-9]{2})", plain)
    try:
        if quarter:
            first, months = parse_day(f"1.{int(_arabic(quarter[1])) * 3 - 2}.{quarter[2]}"), 3
        elif month:
            first, months = parse_day(f"1.{_arabic(month[1])}.{month[2]}"), 1
        elif year_first:
            first, months = parse_day(f"1.{year_first[2]}.{year_first[1]}"), 1
    except SplinecheckError:
        raise SplinecheckError("file.date", value=text) from None
    if not (quarter or month or year_first):
        day = parse_day(text, day_first)
        return day, day
    return first, date.fromordinal(months_later(first, months).toordinal() - 1)


def _arabic(word: str) -> str:
    return str(_ROMAN.index(word) + 1) if word in _ROMAN else word
