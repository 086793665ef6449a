"""A scanner, a gauge that types and a person share one field. What was meant for another step is refused here."""

import re
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.workflows.bench.view import View


def check_serial(text: str, view: View) -> None:
    """A gauge that types may show any number, if it is a comparator or reads a gap."""
    typed = text.replace("ю", ".")  # the key of the point, in the Russian layout
    if not (view.specification and re.fullmatch(r"[+-]?[0-9]{1,4}[.,][0-9]{1,7}", typed)):
        return
    value, sizes = Decimal(typed.replace(",", ".")), view.specification.characteristics
    is_size = any(size.plausible_min and size.plausible(value) for size in sizes)
    if is_size or any(each.types for each in view.instruments):
        raise SplinecheckError("bench.reading_as_serial", value=text)


def check_reading(text: str) -> None:
    if re.fullmatch(r"[0-9]+", text) and text != "0":
        raise SplinecheckError("bench.serial_as_reading", value=text)


def check_outcome(text: str) -> None:
    """Neither a foot switch nor a scanned number may say what a gauge did."""
    if not text or any(map(str.isdigit, text)):
        raise SplinecheckError("bench.say_what_gauge_did")


def check_reason(text: str) -> None:
    """The next part's number is no reason, though it has letters."""
    if not any(re.search(r"[^\W\d_]{3}", word) and not re.search(r"\d", word) for word in text.split()):
        raise SplinecheckError("bench.reason_in_words")
