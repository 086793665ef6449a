"""One spelling for designations, however they were typed."""

import re

from splinecheck.parsing.lookalikes import LOOKALIKES

DIAMETER_SIGN = "[Øø⌀∅Фф]"
SIZE = r"[0-9]{1,4}(?:\.[0-9]{1,3})?"

_SIGNS = str.maketrans({**dict.fromkeys("×*·✕", "x"), **dict.fromkeys("‐‑‒–—−", "-"), ",": ".", "\\": "/"})


def normalise(designation: str) -> str:
    """Respell with Latin letters, decimal points, `x` or `X` between the terms, and no spaces. Case is kept."""
    # A space between two digits may be a lost sign, so it stays and the designation fails to parse.
    text = re.sub(r"(?<![0-9\s])\s+|\s+(?![0-9\s])", "", designation.strip())
    return text.translate(_SIGNS).translate(LOOKALIKES)


def without_standard(designation: str, number: str, year: str) -> str:
    """Drop a closing `ГОСТ 6033-80`, in any spelling, with or without the year."""
    ending = rf"(?:по\s*)?(?:[гg][оo][сcs][тt]\s*|\s){number}(?:\s*[-‐‑‒–—−]\s*(?:19)?{year})?\.?\s*$"
    return re.sub(ending, "", designation, flags=re.IGNORECASE)
