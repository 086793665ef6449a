"""GOST 6033-80, section 7, on the joint of appendix 4.

Shaft, Ma = 126.095 + 1.52 × deviation: ei 125.957, ese 126.017, es 126.052, es + (T − Te) 126.087.
Hub, M1 = 109.111 + 1.72 × deviation: ES 109.266, EIe 109.169, EI 109.111, EI − (T − Te) 109.053.
"""

from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from splinecheck import SplinecheckError, check, limits

SHAFT, HUB = "120x3x8f", "120x3x9H"
GOOD = {"Ma": "125.990", "M1": "109.210"}


def with_one(name, value, go="enters", **choices):
    """Two good readings and this one."""
    readings = {name: [GOOD[name], value, GOOD[name]]} | ({"go": go} if go else {})
    return check(SHAFT if name == "Ma" else HUB, readings, **choices)


def outcome(result):
    return result["verdict"], result["disposition"]


def codes(result):
    return [reason["code"] for reason in result["reasons"]]


ACCEPT, SCRAP, REWORK = ("accept", None), ("reject", "scrap"), ("reject", "rework")
INCOMPLETE, INCONCLUSIVE = ("incomplete", None), ("inconclusive", None)


@pytest.mark.parametrize(
    ("name", "value", "expected", "note"),
    [
        ("Ma", "125.957", ACCEPT, None),
        ("Ma", "125.9569", SCRAP, None),
        ("Ma", "126.017", ACCEPT, None),
        ("Ma", "126.0171", ACCEPT, "rule.past_te"),
        ("Ma", "126.052", ACCEPT, "rule.past_te"),
        ("Ma", "126.0521", ACCEPT, "rule.check_go_gauge"),
        ("Ma", "126.087", ACCEPT, "rule.check_go_gauge"),
        ("Ma", "126.0871", INCOMPLETE, None),
        ("Ma", "125.574", SCRAP, None),  # 4·T out: 4 × 63 × 1.52 = 383 µm
        ("Ma", "125.571", SCRAP, None),  # and on the true involute, where s - 0.343 gives 125.5708
        ("Ma", "125.569", INCOMPLETE, None),
        ("M1", "109.266", ACCEPT, None),
        ("M1", "109.2661", SCRAP, None),
        ("M1", "109.169", ACCEPT, None),
        ("M1", "109.1689", ACCEPT, "rule.past_te"),
        ("M1", "109.111", ACCEPT, "rule.past_te"),
        ("M1", "109.1109", ACCEPT, "rule.check_go_gauge"),
        ("M1", "109.053", ACCEPT, "rule.check_go_gauge"),
        ("M1", "109.0529", INCOMPLETE, None),
        ("M1", "109.885", SCRAP, None),  # 4 × 90 × 1.72 = 619 µm
        ("M1", "109.890", INCOMPLETE, None),
    ],
)
def test_the_standard_method_on_both_sides_of_each_edge(name, value, expected, note):
    result = with_one(name, value)
    assert outcome(result) == expected
    assert [code for code in result["note_codes"] if code != "rule.exact_differs"] == ([note] if note else [])


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("Ma", "126.017", ACCEPT),
        ("Ma", "126.0171", REWORK),
        ("Ma", "125.9569", SCRAP),
        ("Ma", "126.400", REWORK),
        ("Ma", "126.405", INCOMPLETE),
        ("M1", "109.169", ACCEPT),
        ("M1", "109.1689", REWORK),
        ("M1", "109.2661", SCRAP),
    ],
)
def test_under_method_b_te_decides(name, value, expected):
    result = with_one(name, value, go=None, method="b")
    assert outcome(result) == expected
    assert "gost6033.form_unchecked" in result["note_codes"]


THREE = ["125.99"] * 3


@pytest.mark.parametrize(
    ("readings", "method", "expected", "code"),
    [
        ({}, "standard", INCOMPLETE, "missing_go_gauge"),
        ({"Ma": THREE}, "standard", INCOMPLETE, "missing_go_gauge"),
        ({"Ma": THREE, "go_element": ["enters"] * 3}, "standard", INCOMPLETE, "missing_go_gauge"),
        ({"Ma": THREE, "go": "enters", "go_element": "stops"}, "standard", ACCEPT, "met_go_gauge"),
        ({"Ma": THREE[:2], "go": "enters"}, "standard", INCOMPLETE, "missing_nogo_side"),
        ({"Ma": THREE[:2], "W": "59.65", "go": "enters"}, "standard", INCOMPLETE, "missing_nogo_side"),
        ({"Ma": THREE, "go": "stops"}, "standard", ("reject", None), "go_stops_form"),
        ({"Ma": "125.957", "go": "stops"}, "standard", ("reject", None), "go_stops_form"),
        ({"Ma": "125.95", "go": "stops"}, "standard", SCRAP, "go_stops_thin"),
        ({"Ma": "126.06", "go": "stops"}, "standard", REWORK, "go_stops"),
        ({"go": "stops"}, "standard", REWORK, "go_stops"),
        ({"Ma": "125.9"}, "standard", SCRAP, "material_gone"),
        ({"Ma": ["125.9", "0.002"]}, "standard", SCRAP, "material_gone"),
        ({"Ma": "125.9", "go": "stops"}, "standard", SCRAP, "material_gone"),
        ({"go": "enters", "nogo": ["stops"] * 3}, "standard", ACCEPT, "met_nogo_by_gauge"),
        ({"go": "enters", "nogo": ["stops"] * 2}, "standard", INCOMPLETE, "missing_nogo_side"),
        ({"go": "enters", "nogo": ["stops"] * 3 + ["enters"]}, "standard", SCRAP, "nogo_enters"),
        ({"go": "enters", "nogo": ["stops"] * 3, "Ma": "125.9"}, "standard", SCRAP, "material_gone"),
        ({"go": "enters", "Ma": [*THREE, "0.002"]}, "standard", INCOMPLETE, "suspect"),
        ({"go": "enters", "Ma": THREE}, "a", INCOMPLETE, "missing_nogo_complex"),
        ({"go": "enters", "Ma": THREE, "nogo_complex": "stops"}, "a", ACCEPT, "met_nogo_complex"),
        ({"go": "enters", "Ma": THREE, "nogo_complex": "enters"}, "a", SCRAP, "nogo_enters"),
        ({"Ma": THREE[:2]}, "b", INCOMPLETE, "missing_go_side"),
        ({"go_element": ["enters"] * 3, "nogo": ["stops"] * 3}, "b", ACCEPT, "met_go_by_gauge"),
        ({"Ma": THREE, "go_element": "stops"}, "b", ("reject", None), "go_stops_form"),
        # At 100 to 200 mm, module 2 to 4, grade 8: Fr 32 µm. da is 119.4 h12.
        ({"go": "enters", "Ma": THREE, "Fr": "32 мкм"}, "standard", ACCEPT, "met_go_gauge"),
        ({"go": "enters", "Ma": THREE, "Fr": "0.0321"}, "standard", ("reject", None), "out_of_limits"),
        ({"go": "enters", "Ma": THREE, "Fr": "3.2"}, "standard", ("reject", None), "out_of_limits"),
        ({"go": "enters", "Ma": THREE, "Fr": "3.201"}, "standard", INCOMPLETE, "suspect_form"),
        ({"go": "enters", "Ma": THREE, "da": "119.4"}, "standard", ACCEPT, "met_go_gauge"),
        ({"go": "enters", "Ma": THREE, "da": "119.4001"}, "standard", REWORK, "material_left"),
        ({"go": "enters", "Ma": THREE, "df": "0.001"}, "standard", INCOMPLETE, "suspect_no_limit"),
    ],
)
def test_what_each_method_requires(readings, method, expected, code):
    result = check(SHAFT, readings, method=method)
    assert outcome(result) == expected
    assert f"rule.{code}" in codes(result)


def test_a_reason_has_its_clause_value_and_limit():
    (reason,) = with_one("Ma", "125.949")["reasons"]
    assert (reason["value"], reason["limit"]) == (Decimal("125.949"), Decimal("125.957"))
    assert "7.1" in reason["clause"]


def test_a_deviation_is_the_difference_over_the_coefficient():
    assert with_one("Ma", "125.981")["readings"][1]["deviation_um"] == -75  # -114 / 1.52
    assert check(HUB, {"W": "59.7533"})["readings"][0]["deviation_um"] == 50  # 43.3 / 0.866


def test_a_float_counts_as_the_digits_that_were_typed():
    assert outcome(with_one("Ma", 125.957)) == outcome(with_one("M1", 109.266)) == ACCEPT


@pytest.mark.parametrize(
    ("value", "cause"), [("4.9602", "inches"), ("0.003", "zeroed"), ("119.3", "another size"), ("131", "rollers")]
)
def test_a_suspect_reading_names_its_likely_cause_and_rejects_once_confirmed(value, cause):
    assert cause in with_one("Ma", value)["reasons"][0]["text"]
    assert with_one("Ma", value, confirm=True)["verdict"] == "reject"


@pytest.mark.parametrize(
    ("name", "value", "go"),
    [
        ("Ma", "129.1", None),  # implausible, and no gauge has been tried
        ("M1", "106.1", None),
        ("Ma", "126.0871", "enters"),  # plausible, but the gauge could not have entered
        ("M1", "109.0529", "enters"),
    ],
)
def test_a_confirmed_reading_fails_on_the_side_that_the_go_gauge_covers(name, value, go):
    assert outcome(with_one(name, value, go)) == INCOMPLETE
    assert outcome(with_one(name, value, go, confirm=True)) == REWORK


def test_a_suspect_reading_fills_no_position():
    assert codes(with_one("Ma", "0.002")) == ["rule.suspect", "rule.missing_nogo_side"]


def test_rework_is_offered_only_if_it_would_cure_every_failure():
    assert outcome(check(SHAFT, {"go": "stops", "Fr": "0.040"})) == ("reject", None)


def test_a_negative_runout_is_refused():
    with pytest.raises(SplinecheckError) as refusal:
        check(SHAFT, {"go": "enters", "Ma": THREE, "Fr": "-0.040"})
    assert refusal.value.code == "input.negative_form"


def test_acceptance_on_the_span_is_noted():
    result = check(SHAFT, {"go": "enters", "W": ["59.631", "59.65", "59.666"]})
    assert outcome(result) == ACCEPT
    assert "rule.accepted_on_span" in result["note_codes"]


def test_an_unreliable_span_neither_accepts_nor_rejects():
    nominal = limits("52x3.5x9g")[0]["characteristics"]["W"]["nominal"]
    for value in (nominal - Decimal("0.05"), nominal - 1):
        result = check("52x3.5x9g", {"go": "enters", "W": [value] * 3})
        assert outcome(result) == INCOMPLETE
        assert len(result["readings"]) == 3


def test_the_exact_limits_are_noted_and_decide_on_request():
    """42×5×11H has the largest gap, 49 µm, between the straight line and the involute."""
    size = limits("42x5x11H")[0]["characteristics"]["M1"]
    assert abs(size["linear"]["no_go"] - size["exact"]["no_go"] - Decimal("0.049")) <= Decimal("0.001")
    readings = {"go": "enters", "M1": [size["max"] - Decimal("0.02")] * 3}
    linear, exact = check("42x5x11H", readings), check("42x5x11H", readings, exact=True)
    assert (outcome(linear), linear["note_codes"][0]) == (ACCEPT, "rule.exact_differs")
    assert (outcome(exact), exact["note_codes"][0]) == (SCRAP, "rule.linear_differs")


@pytest.mark.parametrize(
    ("value", "expected"),
    [("125.963", ACCEPT), ("125.9629", INCONCLUSIVE), ("125.951", INCONCLUSIVE), ("125.9509", SCRAP)],
)
def test_a_guard_band_lies_on_both_sides_of_the_limit(value, expected):
    assert outcome(with_one("Ma", value, uncertainty="0.004", guard_band="1.5")) == expected


def test_missing_evidence_outranks_a_guard_band():
    assert outcome(with_one("Ma", "125.958", go=None, uncertainty="0.004")) == INCOMPLETE


def test_a_warm_part_is_judged_at_20_degrees():
    """126 mm of steel grow 14.5 µm in 10 K, and an instrument that is as warm grows with it."""
    assert outcome(with_one("Ma", "125.972", temperature=20, part_temperature=30)) == ACCEPT
    assert outcome(with_one("Ma", "125.971", temperature=20, part_temperature=30)) == SCRAP
    assert outcome(with_one("Ma", "125.957", temperature=30)) == ACCEPT


def test_a_runout_is_not_corrected_for_temperature():
    readings = {"go": "enters", "Ma": THREE, "Fr": "0.032"}  # on its limit, where any growth would fail it
    assert outcome(check(SHAFT, readings, temperature=20, part_temperature=10)) == ACCEPT


@pytest.mark.parametrize(("value", "expected"), [("125.987", ACCEPT), ("125.985", SCRAP)])
def test_a_part_grows_by_its_own_coefficient(value, expected):
    """126 mm of aluminium grow 29 µm in 10 K."""
    aluminium = plan(f'designation = "{SHAFT}"\npart_expansion = 23')
    result = check(None, {"go": "enters", "Ma": [value] * 3}, plan=aluminium, temperature=20, part_temperature=30)
    assert outcome(result) == expected


def plan(text):
    path = Path("plan.toml")
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(("length", "expected"), [("40", ACCEPT), ("39.9", INCOMPLETE)])
def test_a_gauge_shorter_than_half_the_spline_requires_the_lead_error(length, expected):
    short = plan(f'designation = "{SHAFT}"\nspline_length = 80\ngauge_length = {length}')
    assert outcome(check(None, {"go": "enters", "Ma": THREE}, plan=short)) == expected
    assert outcome(check(None, {"go": "enters", "Ma": THREE, "Fbeta": "0.005"}, plan=short)) == ACCEPT


@pytest.mark.parametrize(("gauge", "finest", "too_fine"), [(3, 6, 5), (4, 8, 7)])
def test_a_gauge_serves_only_parts_that_are_coarse_enough(gauge, finest, too_fine):
    assert limits(plan=plan(f'designation = "120x3x{finest}h"\ngauge_grade = {gauge}'))
    with pytest.raises(SplinecheckError, match="does not serve"):
        limits(plan=plan(f'designation = "120x3x{too_fine}h"\ngauge_grade = {gauge}'))


def test_a_heat_treated_hub_takes_a_field_two_grades_coarser():
    (card,) = limits(plan=plan('designation = "120x3x7H"\nheat_treated = true'))
    assert card["characteristics"]["M1"]["max"] == Decimal("109.266")  # as 9H


microns = st.integers(-4000, 4000) | st.integers(-150, 150)
outcomes = st.lists(st.sampled_from(["enters", "stops"]), max_size=3)


@settings(max_examples=300)
@given(
    st.sampled_from([(SHAFT, "Ma", -1), (HUB, "M1", 1), ("4x0.5x7n", "Ma", -1), ("42x5x11H", "M1", 1)]),
    st.lists(microns, max_size=4),
    st.integers(1, 10**7) | st.integers(1, 100),
    st.fixed_dictionaries({"go": outcomes, "nogo": outcomes, "nogo_complex": outcomes}),
    st.fixed_dictionaries(
        {"method": st.sampled_from(["standard", "a", "b"]), "exact": st.booleans(), "confirm": st.booleans()},
        optional={"uncertainty": st.just("0.002")},
    ),
)
def test_a_size_outside_its_no_go_limit_is_never_accepted_however_far_out(part, others, beyond, gauges, choices):
    designation, name, outwards = part
    size = limits(designation, exact=choices["exact"])[0]["characteristics"][name]
    limit = size["max" if outwards > 0 else "min"]
    values = [limit + Decimal(offset) / 1000 for offset in others] + [limit + outwards * Decimal(beyond) / 10000]
    assert check(designation, {name: values} | gauges, **choices)["verdict"] != "accept"


@given(st.lists(st.integers(0, 600), min_size=3, max_size=6), st.sampled_from(["standard", "b"]))
def test_sizes_within_te_are_always_accepted(offsets, method):
    values = [Decimal("125.957") + Decimal(offset) / 10000 for offset in offsets]
    assert check(SHAFT, {"Ma": values, "go": "enters"}, method=method)["verdict"] == "accept"
