"""One spelling for designations, however they were typed."""

import re
from itertools import product, takewhile

from splinecheck.parsing.lookalikes import DASHES, LOOKALIKES

DIAMETER_SIGN = "[Øø⌀∅Фф]"
SIZE = r"[0-9]{1,4}(?:\.[0-9]{1,3})?"

_SIGNS = str.maketrans({**dict.fromkeys("×*·✕", "x"), **dict.fromkeys("‐‑‒–—−", "-"), ",": ".", "\\": "/"})
# These change what the figures mean, so they are never passed over: a standard, a unit, a limit, another kind of joint.
_MEANINGFUL = re.compile(
    r"(?i)[гg]?ост|g?ost|исо|iso|din|дин|ansi|jis|int|ext|inch(?:es)?|zoll|дюйм.*|мкм|микрон.*|microns?|град.*|deg.*"
    r"|(?:санти|микро)?метр.*|(?:centi|micro)?met(?:re|er)s?|max.*|min.*|макс.*|мин.*|более|менее|справ.*|ref.*|резьб.*|thread.*"
    r"|[µμu]in.*|microinch.*|м(?:икро|к)дюйм.*|mils?|thou|nanomet.*|нанометр.*|rms"
    r"|шпон.*|паз.?|key.*|радиус.*|radius|фаск.*|chamfer"
)


def normalise(designation: str) -> str:
    """Respell with Latin letters, decimal points, `x` or `X` between the terms, and no spaces. Case is kept."""
    # A space between two digits may be a lost sign, so it stays and the designation fails to parse.
    text = re.sub(r"(?<![0-9\s])\s+|\s+(?![0-9\s])", "", designation.strip())
    return text.translate(_SIGNS).translate(LOOKALIKES)


def without_standard(designation: str, number: str, year: str) -> str:
    """Drop a closing `ГОСТ 6033-80`, in any spelling, with or without the year."""
    ending = rf"(?:по\s*)?(?:[гg][оo][сcs][тt]\s*|\s){number}(?:\s*[-‐‑‒–—−]\s*(?:19)?{year})?\.?\s*$"
    return re.sub(ending, "", designation, flags=re.IGNORECASE)


def barer_spellings(designation: str) -> list[str]:
    """List the text without its brackets, and then without more and more of the words before and after it."""
    text = designation.strip().rstrip(".,;")
    text = re.sub(r"\(([^\W\d][^()]*)\)|\[([^\W\d][^][]*)\]", r" \1\2 ", text)
    text = re.sub(r"(?<=[0-9]{2})\*+(?=\s|$|[)»])", "", text)  # the mark of an amended standard
    text = re.sub(r'^((?:[^\W\d]+[\s:]+)*)(?:\((.+)\)|\[(.+)\]|[«“"](.+)[»”"])(?=\s|$)', r"\1\2\3\4", text.strip())
    text = re.sub(
        r"(?i)^((?:[^\W\d]+[\s:]+)*?)(?:по\s+)?([гg][оo][сcs][тt]\s*[0-9]+-[0-9]+)[\s:,]+(.+)", r"\1\3 \2", text
    )
    words = text.split()
    before = len(list(takewhile(_is_only_a_word, words)))
    after = len(list(takewhile(_is_only_a_word, reversed(words[before:]))))
    cuts = sorted(product(range(before + 1), range(after + 1)), key=sum)
    return [" ".join(words[start : len(words) - end]).rstrip(",;") for start, end in cuts]


def _is_only_a_word(word: str) -> bool:
    """Latin capitals and very short words are a designation's own: DIN, EXT, W, Эв."""
    word = word.strip(".,:;")
    if word.lower() in ("по", "на", "с", "со", "of", "to", "", *DASHES, "-"):
        return True
    is_word = re.fullmatch(r"[^\W\d_]{3,}(?:-[^\W\d_]+)*", word) and not (word.isascii() and word.isupper())
    return bool(is_word) and not _MEANINGFUL.fullmatch(word)
