"""Expected values are published (JCGM 100 and 106, ILAC G8), or derived here."""

import math
from decimal import Decimal as D

import pytest
from scipy import integrate, stats

from splinecheck.gauges.item import Item
from splinecheck.gauges.records import Contribution, Reference
from splinecheck.gauges.specification import roller_sensitivity
from splinecheck.gauges.uncertainty import BudgetInputs, budget, combine, conformance
from splinecheck.inspection.evidence import Temperatures
from splinecheck.inspection.specification import Characteristic
from splinecheck.standards.involute import Involute
from tests.support import figures

SIZE = Characteristic("MB", "external", "", None, D("99.994"), D("100.006"))


@pytest.fixture
def published():
    return figures("known-answers.toml")["decision_rules"]


def test_the_conformance_probabilities_of_jcgm_106(published):
    for case in published["jcgm106"]["conformance_probability"]:
        found = conformance(case["y"], case["u"], case.get("lower"), case.get("upper"), None)
        assert (round(found, 2), round(found, 4)) == (case["published"], case["recomputed"])
    case = published["jcgm106"]["guarded_rejection_8_3_3"]
    assert conformance(case["recomputed"], case["s"], case["limit"], None, case["dof"]) == pytest.approx(0.95, abs=1e-4)


def test_the_risks_of_ilac_g8(published):
    for row in published["ilac_g8"]["rows"]:
        risk = 1 - conformance(-2 * row["r"], 1, None, 0, None)
        assert risk <= row["published_risk_below"]
        assert risk == pytest.approx(row["recomputed"], rel=0.005)


def global_risks(process, u, tolerance, acceptance):
    """JCGM 106, 9.5: of accepting a bad item, and of rejecting a good one.

    The error is symmetric, so the chance that an item is accepted is its conformance to the acceptance limits.
    """

    def accepted(start, end):
        return integrate.quad(lambda size: process.pdf(size) * conformance(size, u, *acceptance, None), start, end)[0]

    (first, last), (low, high) = process.interval(1 - 1e-9), tolerance
    low = first if low is None else low
    return accepted(first, low) + accepted(high, last), process.cdf(high) - process.cdf(low) - accepted(low, high)


def test_the_global_risks_of_jcgm_106_and_of_deaver_follow_from_the_conformance(published):
    case = published["jcgm106"]["resistors_9_5_3"]
    found = global_risks(stats.norm(case["mean"], case["process_sd"]), case["u"], case["tolerance"], case["acceptance"])
    assert found == pytest.approx(case["recomputed"], abs=1e-5)
    case = published["jcgm106"]["bearings_9_5_4"]
    unguarded, guarded = (
        global_risks(stats.gamma(4, scale=1 / 4), case["u"], (None, case["upper"]), (None, limit))
        for limit in (case["upper"], case["acceptance_limit_suncal"])
    )
    expected = case["pfa_no_guard"], case["target_pfa"], case["recomputed"]["producer_risk"]
    assert (unguarded[0], *guarded) == pytest.approx(expected, rel=1e-3)
    for row in published["deaver"]["rows"]:
        limit, guard = row["limit"], row["limit"] * row["factor"]
        found = global_risks(stats.norm(), 1 / row["ratio"], (-limit, limit), (-guard, guard))
        assert found == pytest.approx(tuple(row["recomputed"].values()), abs=1e-5)


def test_degrees_of_freedom_by_welch_and_satterthwaite():
    # u² = 3² + 4² = 25; ν = 25² / (3⁴/2 + 4⁴/8) = 8.6; the GUM's table G.2 gives t = 2.37 for ν = 8 at 95.45 %.
    lines = [Contribution("repeatability", D("0.003"), D(1), 2), Contribution("rollers", D("0.002"), D(-2), 8)]
    found = combine(SIZE, [D(100)], lines)
    assert (found.combined, found.freedom, found.coverage_factor) == (D("0.005"), 8, D("2.37"))
    assert (found.expanded, found.ratio) == (D("0.012"), D("0.5"))


def test_a_whole_budget():
    meter = Item("L", "instrument", error=D("0.0006"), resolution=D("0.001"), repeatability=D("0.0002"))
    heat = Temperatures(D(23), D(24), D("11.5"), D("11.5"))
    setup = BudgetInputs([Reference(meter, uncertainty=D("0.0004"))], heat, D("0.5"), D("2.5"))
    found = budget(SIZE, [D(100), D("100.004")], setup)
    root = math.sqrt(3)
    micrometres = {"error": 0.6 / root, "calibration": 0.2, "resolution": 0.5 / root, "repeatability": 0.2}
    micrometres |= {"rollers": 2.5 / root, "temperature_difference": 1.15 * 0.5 / root, "expansion": 0.1 * 5 / root}
    assert {line.source: float(line.length) * 1000 for line in found.contributions} == pytest.approx(micrometres, 1e-3)
    u = math.hypot(*micrometres.values())  # 1.60 µm
    assert (found.coverage_factor, found.expanded, found.ratio) == (2, D("0.0032"), D("1.88"))
    assert float(found.conformance) == pytest.approx((1 + math.erf(2 / u / math.sqrt(2))) / 2, abs=3e-4)


def test_the_readings_own_scatter_serves_where_there_was_no_study():
    setup = BudgetInputs(
        [Reference(Item("L", "instrument", error=D("0.000001")))], Temperatures(*map(D, (20, 20, 0, 0))), D(0)
    )
    found = budget(SIZE, [D("99.999"), D(100), D("100.001")], setup)
    assert (found.combined, found.freedom, found.coverage_factor) == (D("0.001"), 2, D("4.53"))


@pytest.mark.parametrize(("name", "designation", "teeth"), [("MB", "20x1x18 S3", 18), ("MA", "12x1x11 S3", 11)])
def test_the_rollers_sensitivity_is_the_slope_of_the_size(name, designation, teeth):
    involute = Involute(
        1, teeth, math.pi / 2 + (teeth == 18) * math.tan(math.pi / 6), internal=name == "MA", profile_angle=30
    )
    roller = 2.311 if name == "MB" else 1.732
    slope = (involute.seat(roller + 1e-5).size - involute.seat(roller - 1e-5).size) / 2e-5
    assert float(roller_sensitivity(Item("", "plug", designation), name, D(str(roller)))) == pytest.approx(slope, 1e-3)
