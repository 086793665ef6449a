"""Ma of the shaft lies from 125.957 to 126.017 (GOST 6033-80, appendix 4)."""

import random
import statistics
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.record import Circumstances, Override
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.drawings import run_chart
from splinecheck.texts import Message
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.quality.audit_report import audit_report
from splinecheck.workflows.quality.trend import recent_runs
from tests.ledgers import NOON
from tests.production import GOOD, THIN, inspected, shaft_readings, specification, store
from tests.workspaces import concede, correct, void

approx = pytest.approx
THICK = ("126.070",) * 3  # a GO gauge that stops on good readings shows a form error, which may not be rework


@pytest.fixture
def ledger():
    with Ledger("ledger.db") as opened:
        yield opened


def report(ledger, **wanted):
    return audit_report(ledger, Filter(**wanted), check=False)


def causes(found):
    return [(cause.item.name, cause.kind, count) for cause, count in found]


def test_every_course_that_a_part_can_take(db):
    with Ledger(db) as ledger:
        stored = store(
            ledger,
            [
                inspected("good", *GOOD),
                inspected("reworked", *THICK, go="stops"),
                inspected("scrap", *THIN),
                inspected("conceded", *THIN),
                inspected("conceded later", *THICK, go="stops"),
                inspected("finished later", *GOOD, go=None),
                inspected("never finished", *GOOD, go=None),
                inspected("void", *THIN),
                inspected("mistyped", *THIN),
                inspected("failed later", *GOOD),
                inspected("reworked", *GOOD, minute=1),
                inspected("conceded later", *THIN, minute=1),
                inspected("finished later", *GOOD, minute=1),
                inspected("failed later", *THIN, minute=1),
            ],
        )
        ids = {record.part.serial: record.id for record in stored}
        concede(ledger, ids["conceded"])
        concede(ledger, ids["conceded later"])
        void(ledger, ids["void"])
        correct(ledger, ids["mistyped"], values={"Ma": GOOD})
        found = audit_report(ledger, Filter())
    assert found.ok
    assert (found.yields.parts, found.inspections, found.repeats) == (9, 13, 4)
    assert found.yields.first == {"accept": 4, "reject": 4, "incomplete": 1}
    assert found.yields.final == {"accept": 4, "reject": 2, "conceded": 2, "incomplete": 1}
    assert (found.yields.first_pass.value, found.yields.final_yield.value) == (4 / 8, 4 / 8)
    assert found.yields.dispositions == {"rework": 2, "scrap": 2}
    assert sorted(causes(found.causes)) == [("Ma", "scrap", 2), ("go", "stops", 2)]
    assert causes(found.gaps) == [("go", "missing", 2)]
    assert Message.of("audit.point_unfinished", count=1, least=1.33) in phrases.attention(found)
    assert sorted(each.kind for each in found.rulings) == ["concession", "concession", "correction", "void"]
    (process,) = found.processes
    assert (process.means.count, process.readings, process.outside) == (9, 27, 2)


def test_a_part_belongs_to_the_period_of_its_first_inspection(ledger):
    store(
        ledger, [inspected("A", *GOOD, go="stops"), inspected("A", *GOOD, minute=90), inspected("B", *GOOD, minute=91)]
    )
    cut = NOON + timedelta(hours=1)
    earlier, later = report(ledger, before=cut), report(ledger, since=cut)
    assert (earlier.yields.first, earlier.yields.final) == ({"reject": 1}, {"accept": 1})
    assert (later.yields.first, later.inspections, later.repeats) == ({"accept": 1}, 2, 1)


def test_a_guard_band_is_no_first_pass_and_its_readings_count(ledger):
    guarded = specification(uncertainty="0.004")
    store(
        ledger, [inspected("A", 125.959, 125.97, 125.97, spec=guarded), inspected("A", *GOOD, minute=1, spec=guarded)]
    )
    found = report(ledger)
    assert (found.yields.first_pass.value, found.yields.final_yield.value) == (0, 1)
    assert causes(found.causes) == [("Ma", "guard_band", 1)]
    assert found.processes[0].extremes == (125.959, 125.97)


def test_retaken_and_suspect_readings_are_left_out_and_counted(ledger):
    retake = Observation("Ma", Decimal("125.991"), replaces=0, reason="A chip under the roller")
    store(ledger, [inspected("A", 125.9, 125.99, 125.992, retake), inspected("B", 125.99, 125.99, 0.002)])
    (process,) = report(ledger).processes
    assert (process.readings, process.retaken, process.suspect, process.outside) == (5, 1, 1, 0)
    assert process.extremes == (125.99, 125.992)


def test_positions_do_not_swell_the_count(ledger):
    source = random.Random(1)
    store(ledger, [inspected(str(n), *shaft_readings(source)) for n in range(29)])
    (process,) = report(ledger).processes
    assert (process.readings, process.means.count, process.capability.withheld) == (87, 29, "too_few")


@pytest.mark.parametrize("method", ["standard", "b"])
def test_indices_use_the_deciding_limits_and_the_order_of_time(ledger, method):
    source = random.Random(2)
    parts = [shaft_readings(source) for _ in range(40)]
    findings = [inspected(str(n), *own, minute=n, spec=specification(method=method)) for n, own in enumerate(parts)]
    store(ledger, source.sample(findings, len(findings)))
    (process,) = report(ledger).processes
    smallest, largest = list(map(min, parts)), list(map(max, parts))
    room = statistics.fmean(smallest) - 125.957
    moving_range = statistics.fmean(abs(a - b) for a, b in pairwise(smallest))
    within, overall = process.capability.within, process.capability.overall
    assert overall.lower.value == approx(room / (3 * statistics.stdev(smallest)))
    assert within.lower.value == approx(room / (3 * moving_range / 1.128))
    if method == "b":
        assert overall.upper.value == approx((126.017 - statistics.fmean(largest)) / (3 * statistics.stdev(largest)))
        assert overall.potential.value == approx(0.02 / (statistics.stdev(smallest) + statistics.stdev(largest)))
    else:
        assert (overall.upper, overall.potential) == (None, None)
    assert [each.serial for each in process.recent] == list(map(str, range(40)))
    assert [each.value for each in process.charts["individuals"].points] == approx(list(map(statistics.fmean, parts)))
    assert process.charts["mean"].count == 8


def test_a_reading_past_the_reference_limit_is_not_outside(ledger):
    store(ledger, [inspected("A", 126.03, 126.03, 126.03)])
    (process,) = report(ledger).processes
    assert (process.outside, sum(bar.outside for bar in process.histogram.bars)) == (0, 0)


def test_other_rollers_methods_and_part_numbers_are_never_pooled(ledger):
    other_roller = specification(roller="5.5")
    size = other_roller.characteristic("Ma").min
    findings = [inspected("A", *GOOD), inspected("B", size, size, size, spec=other_roller)]
    findings += [inspected("C", *GOOD, spec=specification(method="b")), inspected("D", *GOOD, number="7")]
    store(ledger, findings)
    assert [process.means.count for process in report(ledger).processes] == [1, 1, 1, 1]


def test_gauges_overdue_in_doubt_unregistered_and_overridden(ledger):
    registrar = Registrar(ledger, Circumstances("Metrologist A", "Lab"), lambda: NOON + timedelta(days=5))
    registrar.add("OLD", {"calibrated": "2026-01-01", "interval_days": "30"})
    registrar.add("WORN", {"calibrated": "2026-01-01", "interval_days": "365"})
    permitted = (Override("OLD", Message.of("register.is_overdue", id="OLD", day="2026-01-31"), "Chief A", "Urgent"),)
    findings = [inspected(serial, *GOOD, gauges={"go": "OLD"}, overrides=permitted) for serial in "AB"]
    findings += [inspected(serial, *GOOD, gauges={"go": "WORN", "Ma": "STRAY"}) for serial in "CD"]
    stored = store(ledger, [*findings, inspected("E", *THIN, gauges={"go": "WORN"}), inspected("D", *GOOD, minute=1)])
    registrar.record("WORN", {"calibrated": "2026-03-06"}, passed=False)
    found = report(ledger)
    assert report(ledger, gauge="wоrn").inspections == 3  # with a Cyrillic о
    uses = [(u.number, u.status and u.status.state, u.inspections, u.unfit, u.in_doubt) for u in found.gauges]
    assert uses == [("OLD", "overdue", 2, 2, 0), ("STRAY", None, 2, 0, 0), ("WORN", "failed", 3, 0, 1)]
    assert [(use.count, use.first_id, use.last_id) for use in found.overrides] == [(2, stored[0].id, stored[1].id)]
    points = {point.code.removeprefix("audit.point_") for point in phrases.attention(found)}
    assert points == {"in_doubt", "unfit", "unregistered", "overrides", "open"}


def test_one_cause_under_two_standards_is_one_bar(ledger):
    enters = Observation("nogo", "enters")
    store(ledger, [inspected("A", enters, go=None, spec=specification(each)) for each in ("25H7", "Эв 20x1x18 S4Ш")])
    assert causes(report(ledger).causes) == [("nogo", "enters", 2)]


def test_a_selection_by_outcome_is_refused(ledger):
    with pytest.raises(SplinecheckError, match="by their verdict"):
        report(ledger, verdict="accept")


@pytest.mark.parametrize(("share", "text"), [(1, "100.0"), (0.99996, "99.996"), (0.5, "50.0"), (0.0002, "0.02")])
def test_a_rare_failure_does_not_round_away(share, text):
    assert phrases.percent("en", share).split() == [text, "%"]


def test_the_bench_sees_drift_in_first_inspections_only(ledger):
    assert recent_runs(ledger, specification())["Ma"].parts == ()
    source = random.Random(3)
    worn = [inspected(str(n), *shaft_readings(source, 126 - n * 0.001, 0.001), minute=n) for n in range(35)]
    stored = store(ledger, worn)
    void(ledger, stored[33].id)
    other_limits = inspected("b", *GOOD, minute=41, spec=specification(method="b"))
    store(ledger, [inspected("34", *GOOD, minute=40), other_limits])
    run = recent_runs(ledger, specification())["Ma"]
    assert [part.serial for part in run.parts] == [str(n) for n in range(4, 35) if n != 33]
    assert all(record.verdict.decision == "accept" for record in stored)
    assert (run.drift.kind, run.drift.side) == ("trend", "lower")
    texts = [getattr(shape, "text", "") for shape in run_chart(run.size, run.parts, (300, 100), "ru").contents]
    assert {"125,957", "(126,017)"} <= set(texts)
