"""The worked examples of AIAG MSA (4th edition) and of the NIST/SEMATECH e-Handbook."""

import pytest

from splinecheck.statistics.bias import bias, linearity
from splinecheck.statistics.capability import capability
from splinecheck.statistics.control import ewma, first_shift, individuals
from splinecheck.statistics.gauge_rr import by_anova, by_average_and_range
from splinecheck.statistics.ranges import d2, d2_star
from splinecheck.statistics.spread import Spread
from tests.support import figures

approx = pytest.approx


@pytest.fixture(scope="module")
def known():
    return figures("known-answers.toml")


@pytest.fixture(scope="module")
def crossed(known):
    return [list(zip(*trials, strict=True)) for trials in known["aiag_msa4"]["grr"]["data"].values()]


def test_aiag_average_and_range(known, crossed):
    published, study = known["aiag_msa4"]["grr"]["average_and_range"], by_average_and_range(crossed)
    assert study.mean_range == approx(published["r_bar"], abs=5e-5)
    assert study.appraiser_range == approx(published["x_diff"], abs=1e-4)
    assert study.part_range == approx(published["r_p"], abs=5e-4)
    for name in ("EV", "AV", "GRR", "PV", "TV"):
        assert getattr(study, name.lower()) == approx(published[name], abs=1e-4)
    for name in ("EV", "AV", "GRR", "PV"):
        assert study.percent(getattr(study, name.lower())) == approx(published[f"pct_{name}"], abs=0.01)
    assert study.ndc == published["ndc"]


def test_aiag_anova(known, crossed):
    published, study = known["aiag_msa4"]["grr"]["anova_interaction_pooled"], by_anova(crossed)
    sources = {source.name: source for source in study.sources}
    for name in ("appraiser", "part", "interaction", "equipment"):
        assert sources[name].squares == approx(published[f"ss_{name}"], abs=5e-5)
    assert sum(source.squares for source in study.sources) == approx(published["ss_total"], abs=5e-5)
    assert sources["interaction"].f == approx(published["F_interaction"], abs=5e-4)
    assert study.pooled
    for name in ("EV", "AV", "GRR", "PV"):
        assert getattr(study, name.lower()) == approx(published[name], abs=2e-6)
    assert study.tv == approx(published["TV"], abs=5e-4)
    assert study.percent(study.grr) == approx(published["pct_GRR"], abs=0.05)
    assert study.ndc == published["ndc"]


def test_aiag_constants():
    assert [round(1 / d2(trials), 4) for trials in (2, 3)] == [0.8862, 0.5908]
    assert [round(1 / d2_star(size), 4) for size in (2, 3, 10)] == [0.7071, 0.5231, 0.3146]


def test_aiag_bias(known):
    published = known["aiag_msa4"]["bias"]
    study = bias(published["data"], published["reference"])
    assert (study.bias, study.repeatability) == approx((published["bias"], published["s"]), abs=5e-5)
    assert [study.low, study.high] == approx(published["ci95"], abs=5e-5)
    assert not study.significant


def test_aiag_linearity(known):
    published = known["aiag_msa4"]["linearity"]
    study = linearity({float(reference): values for reference, values in published["data"].items()})
    assert (study.line.slope, study.line.intercept) == approx((published["slope"], published["intercept"]), abs=5e-7)
    assert (study.t_slope, study.t_intercept) == approx((published["t_slope"], published["t_intercept"]), abs=5e-4)
    assert study.significant


def test_nist_capability(known):
    published = known["nist_handbook"]["capability_6_1_6"]
    process = Spread(100, published["mean"], published["s"], published["s"] * 1.128)
    found = capability(process, process, published["lsl"], published["usl"])
    for indices in (found.within, found.overall):
        values = [each.value for each in (indices.potential, indices.lower, indices.upper, indices.least)]
        assert values == approx([published[name] for name in ("Cp", "Cpl", "Cpu", "Cpk")], abs=5e-5)


def test_nist_individuals(known):
    published = known["nist_handbook"]["individuals_6_3_2_2"]
    values, ranges = individuals(published["data"])
    found = (values.centre, ranges.centre, values.upper, values.lower)
    assert found == approx([published[name] for name in ("mean", "mr_bar", "ucl", "lcl")], abs=5e-5)
    assert not any(values.signals.values())


def test_nist_ewma(known):
    published = known["nist_handbook"]["ewma_6_3_2_4"]
    chart = ewma(published["data"], published["start"], published["s"], published["lam"])
    assert [point.value for point in chart.points] == approx(published["series"], abs=0.005)
    assert (chart.upper, chart.lower) == approx((published["ucl"], published["lcl"]), abs=1e-4)
    assert chart.signals == {"beyond": 0}


def test_nist_cusum(known):
    published = known["nist_handbook"]["cusum_6_3_2_3"]
    data, target, k, h = (published[name] for name in ("data", "target", "k", "h"))
    assert first_shift(data, target, k, h) == published["first_signal"]
    assert first_shift([2 * target - value for value in data], target, k, h) == published["first_signal"]
    assert first_shift(data[:12], target, k, h) is None
