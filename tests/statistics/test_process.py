import math
import random
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from splinecheck.statistics.capability import capability, proportion
from splinecheck.statistics.control import (
    BY_CHANCE,
    POINTS_KEPT,
    RULES,
    individuals,
    is_steady,
    mean_and_range,
)
from splinecheck.statistics.drift import drift
from splinecheck.statistics.histogram import Tally
from splinecheck.statistics.spread import spread

approx = pytest.approx
micrometres = st.lists(st.integers(125_900, 126_100), min_size=2, max_size=60)


def normal(seed, count, mean=0.0, sigma=1.0):
    source = random.Random(seed)
    return [source.gauss(mean, sigma) for _ in range(count)]


@given(micrometres)
def test_the_spread_agrees_with_the_standard_library(steps):
    values = [step / 1000 for step in steps]
    about = spread(values)
    assert about.mean == approx(statistics.fmean(values), abs=1e-11)
    assert about.overall == approx(statistics.stdev(values), abs=1e-11)


def test_skewness_is_noticed_in_a_runout_and_not_in_a_size():
    assert spread([0, 0, 0, 4]).skewness == approx(2 / math.sqrt(3))  # Bernoulli, p = 1/4
    assert spread([abs(value) for value in normal(1, 300)]).skewed
    assert not spread(normal(1, 300)).skewed


def test_a_steady_process_breaks_each_rule_as_often_as_chance_says():
    values = normal(2, 40_000)
    chart, _ = individuals(values)
    for rule in RULES:
        assert chart.signals[rule] / len(values) == approx(BY_CHANCE[rule], rel=0.25)
    assert [point.number for point in chart.points] == list(range(40_001 - POINTS_KEPT, 40_001))
    assert is_steady(spread(values), chart)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule", "ending"),
    [
        ("beyond", [6]),
        ("two_of_three", [4.5, -0.5, 4.5]),
        ("four_of_five", [2.5, 2.5, -0.5, 2.5, 2.5]),
        ("eight_on_one_side", [0.5] * 8),
        ("six_in_a_trend", [-1.2, -0.8, -0.4, 0.1, 0.4, 0.8]),
    ],
)
def test_each_rule_marks_the_point_that_completes_it(rule, ending, sign):
    """Values that alternate between 1 and -1 have a moving range of 2, so σ is about 1.77."""
    chart, _ = individuals([sign * value for value in [1, -1] * 100 + ending])
    assert [(point.number, point.broken) for point in chart.points if point.broken] == [(200 + len(ending), (rule,))]


def test_subgroup_limits_use_the_tabled_factors():
    """For five, A2 = 0.577 and D4 = 2.114. The odd value at the end is left out."""
    means, ranges = mean_and_range([1, 2, 3, 4, 5, 3, 4, 5, 6, 9, 100], 5)
    assert [point.value for point in means.points] == approx([3, 5.4])
    assert (means.centre, means.upper) == approx((4.2, 4.2 + 0.577 * 5), abs=0.002)
    assert (ranges.lower, ranges.centre, ranges.upper) == approx((0, 5, 2.114 * 5))


def test_equal_values_raise_no_signal():
    charts = [*individuals([125.99] * 40), *mean_and_range([125.99] * 40, 5)]
    assert not any(count for chart in charts for count in chart.signals.values())


def test_wear_and_wild_points_are_not_steady():
    worn = [value + index / 15 for index, value in enumerate(normal(3, 100))]
    wild = [6 if index % 25 == 0 else value for index, value in enumerate(normal(3, 100))]
    for values in (worn, wild):
        assert not is_steady(spread(values), individuals(values)[0])


def test_the_intervals_cover_the_true_indices_95_times_in_100():
    covered = [0, 0, 0, 0]
    for seed in range(1500):
        about = spread(normal(seed, 40, mean=1))
        found = capability(about, about, -5, 5)
        estimates = (found.within.potential, found.overall.potential, found.within.least, found.overall.least)
        for index, (estimate, true) in enumerate(zip(estimates, (10 / 6, 10 / 6, 4 / 3, 4 / 3), strict=True)):
            covered[index] += estimate.low <= true <= estimate.high
    assert [count / 1500 for count in covered] == approx([0.95] * 4, abs=0.02)


def test_each_limit_faces_the_position_nearest_it():
    values = normal(4, 50)
    mean, sigma = statistics.fmean(values), statistics.stdev(values)
    found = capability(spread(v - 1 for v in values), spread(v + 2 for v in values), -6, 6).overall
    assert (found.lower.value, found.upper.value) == approx(((mean + 5) / 3 / sigma, (4 - mean) / 3 / sigma))
    assert found.least == found.upper


def test_one_limit_gives_no_cp():
    about = spread(normal(5, 30))
    found = capability(about, about, -4, None).within
    assert (found.potential, found.upper, found.least) == (None, None, found.lower)


@pytest.mark.parametrize(
    ("values", "upper", "why"),
    [(normal(6, 29), 4, "too_few"), ([1.1] * 30, 4, "no_variation"), (normal(6, 30), None, "no_limits")],
)
def test_indices_are_withheld(values, upper, why):
    found = capability(spread(values), spread(values), None, upper)
    assert (found.withheld, found.within, found.overall) == (why, None, None)


def test_a_perfect_yield_of_few_parts_proves_little():
    assert proportion(10, 10).low == approx(0.025 ** (1 / 10))
    assert proportion(0, 10).high == approx(1 - 0.025 ** (1 / 10))
    assert proportion(0, 0) is None


@given(micrometres, st.lists(st.sampled_from([2, 4_960, 3_200_000]), max_size=3))
def test_a_histogram_loses_no_reading(steps, wild):
    tally = Tally(125.957, 126.017)
    for step in steps + wild:
        tally.add(step / 1000)
    histogram = tally.histogram()
    assert sum(bar.count for bar in histogram.bars) + histogram.below + histogram.above == len(steps + wild)
    if not histogram.below + histogram.above:
        assert sum(bar.outside for bar in histogram.bars) == sum(not 125_957 <= s <= 126_017 for s in steps + wild)


def test_classes_follow_the_division_and_leave_a_wild_reading_off_the_scale():
    tally = Tally(125.957, None)
    for step in [*range(125_960, 126_008, 2)] * 3 + [2]:
        tally.add(step / 1000)
    histogram = tally.histogram()
    assert ({bar.count for bar in histogram.bars}, histogram.below) == ({9}, 1)


def warning(values, lower=0, upper=100):
    return drift([[value] for value in values[-30:]], lower, upper)


@pytest.mark.parametrize("rate", [-2, -0.5, 0.5, 2])
def test_drift_is_announced_well_before_a_part_fails(rate):
    values = [value + rate * index for index, value in enumerate(normal(7, 150, 50, 3))]
    failure = next(index for index, value in enumerate(values) if not 0 <= value <= 100)
    found = warning(values[: failure - 8])
    assert (found.kind, found.side) == ("trend", "upper" if rate > 0 else "lower")
    assert f"{found.side} limit" in found.message.text()


def test_a_steady_process_rarely_gets_a_warning():
    assert sum(bool(warning(normal(seed, 30, 50, 11))) for seed in range(300)) <= 3


def test_a_step_and_a_poor_setting_are_told_apart():
    assert warning(normal(8, 24, 50, 3) + normal(9, 6, 15, 3)).kind == "shift"
    assert warning(normal(8, 30, 96, 3)).kind == "near"


def test_no_warning_from_few_parts_or_towards_a_missing_limit():
    falling = [50 - 2 * index for index in range(24)]
    assert warning(falling)
    assert warning(falling[-7:]) is None
    assert warning(falling, lower=None) is None
    assert warning([50] * 30) is None


def test_a_part_beyond_one_limit_silences_a_warning_of_the_other():
    shifted = normal(8, 18, 40, 3) + normal(9, 11, 92, 3)
    assert warning(shifted).side == "upper"
    assert warning([*shifted, -1]) is None
