from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.numbers import round_to
from splinecheck.parsing.text import reason_in_words
from splinecheck.parsing.units import parse_length


@pytest.mark.parametrize(
    ("typed", "mm"),
    [("125,985", "125.985"), (" +.5 мм", "0.5"), ("40 мкм", "0.04"), ("4.9602in", "125.98908"), ("−1", "-1")],
)
def test_lengths_as_people_type_them(typed, mm):
    assert parse_length(typed) == Decimal(mm)


@pytest.mark.parametrize(
    "typed", ["", "nan", "inf", float("nan"), Decimal("NaN"), "1e3", "1,234.5", "12 5", "1_0", "٣", "5 kg", True, None]
)
def test_what_is_not_plainly_a_length_is_refused(typed):
    with pytest.raises(SplinecheckError):
        parse_length(typed)


@given(st.decimals(-1000, 1000, places=5), st.sampled_from(".,"))
def test_no_digit_is_lost(value, point):
    assert parse_length(f"{value:f}".replace(".", point)) == parse_length(float(value)) == value


def test_halves_round_up():
    assert round_to(Decimal("126.0165")) == Decimal("126.017")


@pytest.mark.parametrize("typed", [".", "125.990", "ВАЛ 0042", "SHAFT-7", "K 17"])
def test_a_number_is_no_reason(typed):
    with pytest.raises(SplinecheckError, match="in words"):
        reason_in_words(typed)
    assert reason_in_words(f"burr near {typed}")


@pytest.mark.parametrize("typed", ["5.3.2026", "2026-03-05", "2026-W10-4", "5 марта 2026 г."])
def test_a_day_in_any_spelling(typed):
    assert parse_day(typed) == date(2026, 3, 5)
