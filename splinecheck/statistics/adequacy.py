"""Whether a study has enough readings, on a fine enough scale, to pass a measuring system."""

import math
from collections.abc import Iterator, Mapping, Sequence

from splinecheck.statistics.bias import Bias
from splinecheck.statistics.gauge_rr import Components, Trials
from splinecheck.texts import Message

# AIAG MSA asks for ten readings of each reference, and five references for linearity.
FEWEST_READINGS, FEWEST_REFERENCES = 10, 5
# For R&R it only advises ten parts. This floor is that of its smaller published plans, such as 5 × 2 × 3.
_FEWEST_PARTS, _FEWEST_IN_ALL = 5, 30
_STEPS_IN_MM = 10**7


def scale_step(readings: Sequence[float]) -> float:
    """Find the coarsest scale on which all these readings lie."""
    steps = [round(reading * _STEPS_IN_MM) for reading in readings]
    return math.gcd(*(step - steps[0] for step in steps)) / _STEPS_IN_MM


def gauge_rr_shortfalls(readings: Trials, found: Components, tolerance: float | None) -> Iterator[Message]:
    """With no tolerance, the scale is held to the spread of the process, six sigmas."""
    values = [value for own in readings for trials in own for value in trials]
    if len(readings[0]) < _FEWEST_PARTS or len(values) < _FEWEST_IN_ALL:
        yield Message.of("study.short_rr", parts=_FEWEST_PARTS, readings=_FEWEST_IN_ALL)
    yield from _coarse_scale(values, tolerance or 6 * found.tv)


def bias_shortfalls(
    readings: Mapping[float, Sequence[float]], biases: Sequence[Bias], tolerance: float | None
) -> Iterator[Message]:
    """Few readings or a wide scatter make an interval so wide that it holds zero whatever the bias."""
    if min(found.count for found in biases) < FEWEST_READINGS:
        yield Message.of("study.few_readings", usual=FEWEST_READINGS)
    if 1 < len(biases) < FEWEST_REFERENCES:
        yield Message.of("study.few_references", usual=FEWEST_REFERENCES)
    if tolerance:
        yield from _coarse_scale([value for values in readings.values() for value in values], tolerance)
        if 6 * max(found.repeatability for found in biases) > 0.3 * tolerance:
            yield Message("study.poor_repeatability")


def _coarse_scale(readings: Sequence[float], width: float) -> Iterator[Message]:
    step = scale_step(readings)
    if round(10 * step * _STEPS_IN_MM) > round(width * _STEPS_IN_MM):
        yield Message.of("study.coarse_scale", step=f"{step:g}", width=f"{width:.4g}")
