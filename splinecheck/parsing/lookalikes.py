"""Cyrillic letters that look the same as Latin ones, and the many dashes."""

import re
import unicodedata

# Lower-case н and п are left out: each could be two letters.
LOOKALIKES = str.maketrans("АВЕКМНОРСТУХаекорсухіІ", "ABEKMHOPCTYXaekopcyxiI")
DASHES = "‐‑‒–—−"


def identity_key(number: str) -> str:
    """One spelling of a gauge's or a part's number, so that К-1 in Cyrillic is not a way round a blocked K-1."""
    text = unicodedata.normalize("NFKC", number).upper().translate(LOOKALIKES)
    return re.sub(f"[{DASHES}]", "-", "".join(text.split()))
