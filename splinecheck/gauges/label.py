"""The text in a label's QR code.

A scanner presses keys, so its letters depend on the keyboard's layout and on Caps Lock, and most scanners cannot send
Cyrillic at all. Digits arrive unchanged. So the text is a prefix, each byte of the number in UTF-8 as three digits,
and two check digits by ISO 7064, MOD 97-10. Labels stay on gauges for years: this format never changes.
"""

import re

_PREFIX = "990733"
_LABEL = re.compile(rf"{_PREFIX}((?:[0-9]{{3}}){{1,800}})[0-9]{{2}}")


def label_text(number: str) -> str:
    digits = _PREFIX + "".join(f"{byte:03}" for byte in number.encode())
    return f"{digits}{98 - int(digits) * 100 % 97:02}"


def labelled_gauge(text: str) -> str | None:
    """Return the number of the gauge whose label was scanned, or None if the text is no label's."""
    match = _LABEL.fullmatch(text.strip())
    if not match or int(match[0]) % 97 != 1:
        return None
    try:
        return bytes(map(int, re.findall("...", match[1]))).decode()
    except ValueError:
        return None


def gauge_number(text: str) -> str:
    """Return the number that was typed, or that a scanned label stands for."""
    return labelled_gauge(text) or text
