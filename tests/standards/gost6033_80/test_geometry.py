"""The closed formulas against a roller that is fitted to the drawn flank by brute force."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from splinecheck.standards.involute import Involute, inverse_involute, involute

ALPHA = math.radians(30)
splines = st.builds(
    lambda module, teeth, shift, internal: Involute(
        module, teeth, module * (math.pi / 2 + 2 * shift * math.tan(ALPHA)), internal, profile_angle=30
    ),
    st.sampled_from([0.5, 1.25, 3, 10]),
    st.integers(10, 82),
    st.floats(-0.05, 0.45),
    st.booleans(),
)


def gap_to_flank(spline, centre_radius):
    """From a point on the space's axis to the flank, which is drawn by unwinding a string from the base circle."""
    base = spline.module * spline.teeth * math.cos(ALPHA) / 2
    half_width = spline.width / (spline.module * spline.teeth) + math.tan(ALPHA) - ALPHA
    start, turn = (half_width, -1) if spline.internal else (math.pi / spline.teeth - half_width, 1)

    def distance(roll):
        angle = start + turn * roll
        x = base * (math.cos(angle) + turn * roll * math.sin(angle))
        y = base * (math.sin(angle) - turn * roll * math.cos(angle))
        return math.hypot(x - centre_radius, y)

    low, high = 0.0, 1.5
    for _ in range(80):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if distance(left) < distance(right) else (left, high)
    return distance(low)


@settings(max_examples=200)
@given(splines, st.floats(1.6, 1.9))
def test_a_roller_at_the_computed_size_just_touches_the_flanks(spline, roller_in_modules):
    roller = roller_in_modules * spline.module
    try:
        size = spline.seat(roller).size
    except ValueError:
        assume(False)
    between_centres = size + roller if spline.internal else size - roller
    # The most nearly opposite space lies z // 2 pitches round.
    radius = between_centres / 2 / math.sin(math.pi * (spline.teeth // 2) / spline.teeth)
    assert gap_to_flank(spline, radius) == pytest.approx(roller / 2, abs=1e-7)


@given(splines)
def test_the_coefficient_is_the_slope_of_the_size(spline):
    roller, step = 1.6 * spline.module, 1e-6
    wider = Involute(spline.module, spline.teeth, spline.width + step, spline.internal, spline.profile_angle)
    slope = (wider.seat(roller).size - spline.seat(roller).size) / step
    assert spline.seat(roller).coefficient == pytest.approx(slope, rel=1e-4)


@given(splines, st.integers(2, 8))
def test_a_span_grows_by_one_base_pitch_a_tooth(spline, teeth):
    assert spline.span(teeth + 1) - spline.span(teeth) == pytest.approx(math.pi * spline.module * math.cos(ALPHA))


@given(st.floats(0.02, 1.4))
def test_the_inverse_involute_makes_the_round_trip(angle):
    assert inverse_involute(involute(angle)) == pytest.approx(angle, abs=1e-9)
