"""The reader of a size as drawn. Each limit is the nominal plus the deviation, worked by hand."""

from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.drawn import parse_drawn

READ = [
    ("25±0,1", "24.9", "25.1", "25±0.1"),
    ("25 +/- 0.1 мм", "24.9", "25.1", "25±0.1"),
    ("Ø25 +0,02/-0,01", "24.99", "25.02", "Ø25 +0.02/-0.01"),
    ("ф25(−0,01 +0,02)", "24.99", "25.02", "Ø25 +0.02/-0.01"),
    ("25+0,05+0,02", "25.02", "25.05", "25 +0.05/+0.02"),
    ("85 -0,35", "84.65", "85", "85 -0.35"),
    ("85 0/-0,35", "84.65", "85", "85 -0.35"),
    ("80+0,10", "80", "80.1", "80 +0.1"),
    ("Ø50Н7(+0,025)", "50", "50.025", "Ø50H7 +0.025"),
    ("24,9...25,1", "24.9", "25.1", "24.9…25.1"),
    ("R5", None, None, "R5"),
    ("R0,5 max", None, "0.5", "R0.5 max"),
    ("не менее 12", "12", None, "12 min"),
    ("30°±10′", "29.833333", "30.166667", "30°±0°10'"),
    ("30°10'±10'", "30", "30.333333", "30°10'±0°10'"),
    ("45° +1°/-30'", "44.5", "46", "45° +1°/-0°30'"),
    ("Ra 1,6", None, "1.6", "Ra 1.6"),
    ("Rz20 мкм", None, "20", "Rz 20"),
    ("1,6х45°", None, None, "1.6×45°"),
    ("4 отв. Ø10+0,2", "10", "10.2", "4× hole Ø10 +0.2"),
    ("2 фаски 0,5-0,3×45°", "0.2", "0.5", "2× 0.5 -0.3×45°"),
    ("√Ra 3,2", None, "3.2", "Ra 3.2"),
    ("вал 20-0,1", "19.9", "20", "shaft 20 -0.1"),
]


@pytest.mark.parametrize(("typed", "low", "high", "proper"), READ)
def test_a_size_gives_its_limits_and_one_spelling(typed, low, high, proper):
    size = parse_drawn(typed)
    assert (size.min, size.max, str(size)) == (low and Decimal(low), high and Decimal(high), proper)
    assert parse_drawn(proper) == size


@pytest.mark.parametrize(
    "typed",
    ["", "M10", "6033-80", "25 0,1", "120x3x8f", "25±0,1 in", "25±0,1±0,2", "30°70'", "25±0,1 max", "30°±10", "25±10'"],
)
def test_other_texts_are_no_sizes(typed):
    assert parse_drawn(typed) is None


@pytest.mark.parametrize("typed", ["25±0", "25 +21", "24,9-25,1", "25,1-24,9", "2,1-1,9", "0±0,1", "Ra 0"])
def test_an_impossible_tolerance_is_refused(typed):
    with pytest.raises(SplinecheckError):
        parse_drawn(typed)


@given(st.data())
def test_whatever_is_read_reads_back_from_its_spelling(data):
    example = data.draw(st.sampled_from(READ))[0]
    start = data.draw(st.integers(0, len(example)))
    typed = (
        example[:start] + data.draw(st.text("015,+-/ ±", max_size=2)) + example[start + data.draw(st.integers(0, 2)) :]
    )
    size = None
    with suppress(SplinecheckError):
        size = parse_drawn(typed)
    if size and size.unit != "deg":
        assert parse_drawn(str(size)) == size


@pytest.mark.parametrize(
    ("designation", "entry", "status"),
    [
        ("Ra 63 µin", "size=50", 2),
        ("Ra 63 мкдюйм", "size=50", 2),
        ("Ø50А3(+0,05)", "size=50.02", 0),
        ("Ø50С3(-0,05)", "size=50.02", 1),
        ("Ø50х4", "d=49.98", 2),
        ("R0,5 max", "size=-5", 2),
    ],
)
def test_a_foreign_unit_an_old_field_and_a_negative_size_are_never_misread(cli, designation, entry, status):
    assert cli("check", designation, entry).status == status
