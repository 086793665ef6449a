from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck import SplinecheckError, limits
from splinecheck.standards import canonical


@pytest.mark.parametrize(
    ("typed", "parts"),
    [
        ("50x2x9H/9g", ["50×2×9H", "50×2×9g"]),
        ("50×2×9H ГОСТ 6033-80", ["50×2×9H"]),
        ("50Х2,5х9Н", ["50×2.5×9H"]),
        (" 50 * 2.0 X 9h  gost 6033 ", ["50×2×9h"]),
        ("50x2x11с", ["50×2×11c"]),
        ("50X2X9H/9G", ["50×2×9H", "50×2×9g"]),
        ("50xH7/g6x2x9H/9h", ["50×H7×2×9H", "50×g6×2×9h"]),
        ("50×Н7×2×9Н", ["50×H7×2×9H"]),
        ("i50x2xH7/g6x9H/9h", ["i50×2×H7×9H", "i50×2×g6×9h"]),
        ("I 50×2×g6×9h ГОСТ 6033—80", ["i50×2×g6×9h"]),
    ],
)
def test_the_forms_of_section_6_as_people_type_them(typed, parts):
    assert canonical(typed) == tuple(f"{part} GOST 6033-80" for part in parts)


@pytest.mark.parametrize(
    ("typed", "suggestion"),
    [
        ("50x2xH9/g9", "50x2x9H/9g"),
        ("50x2x9g/9H", "9H/9g"),
        ("50x2x9G", "9g"),
        ("50x2x8H", "7H"),
        ("5Ox2x9H", "50x2x9H"),
        ("50x2xH7/g6x9H/9h", "i50x2xH7/g6x9H/9h"),
        ("121x3x8f", "120×3"),
        ("50x2", "50x2x9H"),
    ],
)
def test_a_near_miss_is_refused_with_a_suggestion(typed, suggestion):
    with pytest.raises(SplinecheckError) as refusal:
        limits(typed)
    assert suggestion in str(refusal.value)


@given(
    st.sampled_from([("50", "2.5", "9H"), ("120", "3", "8f"), ("4", "0.5", "11a")]),
    st.lists(st.sampled_from(["x", "X", "×", "х", "Х", "*", " x ", "× "]), min_size=2, max_size=2),
    st.sampled_from(".,"),
    st.sampled_from(["", " ГОСТ 6033-80", " GOST6033", " по ГОСТ 6033–80"]),
)
def test_spelling_never_changes_the_part(terms, signs, point, ending):
    diameter, module, field = terms
    typed = f"{diameter}{signs[0]}{module.replace('.', point)}{signs[1]}{field}{ending}"
    assert canonical(typed) == (f"{diameter}×{module}×{field} GOST 6033-80",)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"xi/,. -0", "50", "2", "9", "7", "H", "g", "h", "js", "Н", "\n", "٣"])).map("".join))
def test_any_text_is_either_refused_or_read_back_from_its_own_spelling(typed):
    cards = []
    with suppress(SplinecheckError):
        cards = limits(typed)
    for card in cards:
        assert limits(card["designation"]) == [card]
