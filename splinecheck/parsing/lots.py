"""A lot's name that stands for the day or for a file."""

import re
from datetime import date

DAY, FILE = "{day}", "{file}"
_WORDS = {DAY: DAY, FILE: FILE, "{день}": DAY, "{дата}": DAY, "{date}": DAY, "{файл}": FILE}


def lot_pattern(typed: str) -> str:
    """Return it with our own spelling of each blank."""
    return re.sub(r"\{\w+\}", lambda blank: _WORDS.get(blank[0].lower(), blank[0]), typed.strip())


def lot_of_day(pattern: str, day: date) -> str:
    return lot_pattern(pattern).replace(DAY, day.isoformat())


def lot_of_file(pattern: str, stem: str) -> str:
    return lot_pattern(pattern).replace(FILE, stem)
