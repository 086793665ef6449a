from dataclasses import replace
from decimal import Decimal

import pytest

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.standards import specify
from splinecheck.standards.options import Options
from splinecheck.texts import Message

(SHAFT,) = specify("120x3x8f", Options())
GOOD = Decimal("125.99")
START = (Observation("go", "enters"), Observation("Ma", GOOD), Observation("Ma", GOOD))


@pytest.mark.parametrize(
    ("first", "reason", "decision", "note"),
    [
        ("125.9", "", "reject", "rule.retake_refused"),
        ("125.9", "  ", "reject", "rule.retake_refused"),
        ("125.9", "a chip under the roller", "accept", "rule.retaken"),
        ("0.002", "", "accept", "rule.suspect_retaken"),
    ],
)
def test_a_failing_reading_gives_way_only_for_a_reason(first, reason, decision, note):
    taken = (*START, Observation("Ma", Decimal(first)), Observation("Ma", GOOD, replaces=3, reason=reason))
    verdict = judge(SHAFT, Evidence(taken))
    assert verdict.decision == decision
    assert [each.code for each in verdict.notes] == [note]
    assert verdict.results[3].value == Decimal(first)


@pytest.mark.parametrize(
    ("reason", "decision", "note"), [("", "inconclusive", "rule.retake_refused"), ("a burr", "accept", "rule.retaken")]
)
@pytest.mark.parametrize("first", ["125.955", "125.959"])  # within U of the limit, 125.957
def test_a_reading_in_a_guard_band_gives_way_only_for_a_reason(first, reason, decision, note):
    sizes = tuple(replace(size, uncertainty=Decimal("0.004")) for size in SHAFT.characteristics)
    guarded = replace(SHAFT, characteristics=sizes, guard_band=Decimal(1))
    taken = (*START, Observation("Ma", Decimal(first)), Observation("Ma", GOOD, replaces=3, reason=reason))
    verdict = judge(guarded, Evidence(taken))
    assert (verdict.decision, [message.code for message in verdict.notes]) == (decision, [note])


def test_a_go_gauge_that_was_tried_again_and_stopped_contradicts_no_reading():
    thick = Observation("Ma", Decimal("126.1"))
    verdict = judge(SHAFT, Evidence((*START, thick, Observation("go", "stops", replaces=0))))
    assert [result.status for result in verdict.results] == ["replaced", "good", "good", "good", "failed"]


def test_two_retakes_cannot_replace_one_reading():
    """They would count as two positions."""
    with pytest.raises(SplinecheckError, match="retake"):
        Evidence((*START, Observation("Ma", GOOD, replaces=2), Observation("Ma", GOOD, replaces=2)))


def test_a_retake_fills_no_further_position():
    assert judge(SHAFT, Evidence((*START, Observation("Ma", GOOD, replaces=2)))).decision == "incomplete"


@pytest.mark.parametrize("replaces", [0, 3, -1])
def test_a_retake_must_point_at_an_earlier_reading_of_its_name(replaces):
    with pytest.raises(SplinecheckError, match="retake"):
        Evidence((*START, Observation("Ma", GOOD, replaces=replaces)))


def test_a_fault_of_the_instrument_explains_a_gap_and_never_rejects():
    fault = Message.of("instrument.silent", instrument="COM3")
    verdict = judge(SHAFT, Evidence(START, faults=(fault,)))
    assert (verdict.decision, verdict.reasons[-1].code) == ("incomplete", fault.code)
    assert judge(SHAFT, Evidence((*START, Observation("Ma", GOOD)), faults=(fault,))).decision == "accept"
