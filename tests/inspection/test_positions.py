"""An observation's own position, where its source gives one."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.db.format import adapter
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.standards import specify
from splinecheck.standards.options import Options

(DISC,) = specify("100x24x60 r0.4", Options())


def gap(value="0.02", **fields):
    return Observation("gap", Decimal(value), **fields)


@pytest.mark.parametrize(
    ("observations", "positions"),
    [
        ([gap(), Observation("S", Decimal(6)), gap()], [1, 1, 2]),
        ([gap(position=7), gap(position=3)], [7, 3]),
        ([gap(position=7), gap()], [7, 1]),
        ([gap(position=2), gap()], [2, 1]),
        ([gap(position=7), gap(replaces=0), gap(replaces=1, position=7), gap()], [7, 7, 7, 1]),
    ],
)
def test_a_position_is_its_own_or_its_place_in_the_list(observations, positions):
    assert [result.position for result in judge(DISC, Evidence(tuple(observations))).results] == positions


@pytest.mark.parametrize(("coarse", "decision"), [({5, 6}, "reject"), ({24, 1}, "reject"), ({5, 17}, "accept")])
@given(order=st.permutations(range(1, 25)))
def test_sectors_go_by_the_teeth_named_and_not_by_the_order_of_taking(coarse, decision, order):
    observations = tuple(gap("0.06" if tooth in coarse else "0.02", position=tooth) for tooth in order)
    assert judge(DISC, Evidence(observations)).decision == decision


@pytest.mark.parametrize(
    ("observations", "code"),
    [
        ([gap(position=1), gap(position=1)], "input.position"),
        ([gap(), gap(position=1)], "input.position"),
        ([gap(position=0)], "input.position"),
        ([gap(position=25)], "input.too_many_teeth"),
        ([gap(position=1), gap(position=2, replaces=0)], "input.retake_position"),
    ],
)
def test_one_spot_cannot_pass_for_several(observations, code):
    with pytest.raises(SplinecheckError) as refusal:
        judge(DISC, Evidence(tuple(observations)))
    assert refusal.value.code == code


def test_it_is_stored_only_where_given():
    stored = adapter(Observation)
    assert stored.dump_python(gap(), mode="json", exclude_defaults=True) == {"name": "gap", "value": "0.02"}
    placed = replace(gap(), position=7)
    assert stored.validate_json(stored.dump_json(placed, exclude_defaults=True)) == placed
