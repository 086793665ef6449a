import math
import random

import pytest

from splinecheck.errors import SplinecheckError
from splinecheck.statistics.bias import bias, linearity
from splinecheck.statistics.gauge_rr import Components, by_anova, by_average_and_range

approx = pytest.approx


def test_a_real_interaction_counts_as_reproducibility():
    """Cell means 0, 10 and 4, 10, each ±0.5: mean squares 128 (parts), 8, 8 (interaction) and 0.5."""
    study = by_anova([[[-0.5, 0.5], [9.5, 10.5]], [[3.5, 4.5], [9.5, 10.5]]])
    assert not study.pooled
    assert [source.mean_square for source in study.sources] == approx([128, 8, 8, 0.5])
    assert (study.ev**2, study.av**2, study.pv**2) == approx((0.5, (8 - 0.5) / 2, (128 - 8) / 4))


@pytest.mark.parametrize("method", [by_anova, by_average_and_range])
def test_one_appraiser_has_only_repeatability(method):
    source = random.Random(1)
    study = method([[[125.9 + part / 1000 + source.gauss(0, 0.002) for _ in range(5)] for part in range(60)]])
    assert study.av == 0
    assert study.grr == approx(0.002, rel=0.1)


@pytest.mark.parametrize("method", [by_anova, by_average_and_range])
@pytest.mark.parametrize(
    ("readings", "code"),
    [([[[1, 1], [2, 2]]], "no_variation"), ([[[1], [2]]], "too_small"), ([[[1, 2]], [[1, 2]]], "too_small")],
)
def test_a_study_that_can_show_nothing_is_refused(method, readings, code):
    with pytest.raises(SplinecheckError) as refusal:
        method(readings)
    assert refusal.value.code == f"study.{code}"


@pytest.mark.parametrize(("share", "grade"), [(9.9, "acceptable"), (10.1, "marginal"), (30.1, "unacceptable")])
def test_grades(share, grade):
    assert Components(share, 0, math.sqrt(100**2 - share**2)).grade() == grade
    assert Components(share, 0, 0).grade(tolerance=600) == grade


def test_a_constant_offset_is_significant_and_none_is_not():
    noise = [-0.002, -0.001, 0, 0.001, 0.002] * 2
    for offset in (0, 0.002):
        readings = {size: [size + offset + each for each in noise] for size in (100, 110, 125)}
        assert linearity(readings).significant == bias(readings[100], 100).significant == bool(offset)
