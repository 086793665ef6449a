"""Names, numbers of parts and reasons, as people type them."""

import re
import unicodedata

from splinecheck.errors import SplinecheckError

_LONGEST_TEXT = 200


def plain_text(text: str, what: str, *, required: bool = False) -> str:
    """Return one line of printable text. `what` is its name in the catalogue."""
    text = unicodedata.normalize("NFC", text).strip()
    if required and not text:
        raise SplinecheckError("input.empty_text", what=what)
    if len(text) > _LONGEST_TEXT or any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        raise SplinecheckError("input.bad_text", what=what, longest=_LONGEST_TEXT)
    return text


def stated_reason(text: str) -> str:
    """Return the reason for a ruling. It may be a document's name, such as “NCR-17”, but not a dot or a figure."""
    reason = plain_text(text, "term.reason", required=True)
    if not re.search(r"[^\W\d_]{3}", reason):
        raise SplinecheckError("input.reason_in_words")
    return reason


def reason_in_words(text: str) -> str:
    """Return a reason that has a word in it, or two beside a number. A dot, a reading or “SHAFT 0042” is none."""
    reason = plain_text(text, "term.reason", required=True)
    words = [word for word in reason.split() if re.search(r"[^\W\d_]{3}", word) and not re.search(r"\d", word)]
    if len(words) < (2 if re.search(r"\d", reason) else 1):
        raise SplinecheckError("input.reason_in_words")
    return reason
