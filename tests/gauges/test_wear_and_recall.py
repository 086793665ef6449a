from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.gauges.history import Check, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.recall import first_doubt, last_failure, spread
from splinecheck.gauges.records import OutsideCalibration
from splinecheck.gauges.wear import WearPoint, forecast
from splinecheck.workflows.demo.gauge_life import PLUG, tell_gauge_life
from splinecheck.workflows.workspace import Workspace
from tests.ledgers import NOON, findings
from tests.support import pdf_text


def forecast_of(xs, reserves, uncertainty="0.5"):
    points = [
        WearPoint("", date(2026, 1, 1), x, D(str(left)), D(uncertainty)) for x, left in zip(xs, reserves, strict=True)
    ]
    return forecast(xs, points)


def test_a_forecast_and_its_bound():
    # The line is 11.9 − 0.0019x, Sxx = 5·10⁶, and t(0.95; 2) = 2.920.
    found = forecast_of([0, 1000, 2000, 3000], [12.2, 9.3, 8.6, 6.1])
    assert found.line.slope == pytest.approx(-0.0019)
    assert found.expected == pytest.approx(11.9 / 0.0019)
    scatter, x = ((0.3**2 + 0.7**2 + 0.5**2 + 0.1**2) / 2) ** 0.5, found.earliest
    assert 11.9 - 0.0019 * x == pytest.approx(2.920 * scatter * (1 / 4 + (x - 1500) ** 2 / 5e6) ** 0.5, abs=1e-3)


@pytest.mark.parametrize(
    ("xs", "reserves", "why"),
    [
        ([0, 10], [12, 6], "too_few"),
        ([0, 0, 10], [12, 11, 6], "too_few"),
        ([0, 10, 20], [12, 8, 11], "no_trend"),
        ([0, 10, 20], [8, 10, 12], "no_trend"),
        ([0, 10, 20], [1, 0.8, 0.6], "no_trend"),  # a perfect line, and less than U
        ([0, 10, 20], [12, 11, 10], "too_far"),
        ([0, 10, 20], [12, 5, -2], "reached"),
    ],
)
def test_no_forecast_without_the_data(xs, reserves, why):
    found = forecast_of(xs, reserves)
    assert (found.expected, found.why_not.code) == (None, f"wear.{why}")


def history(number, *checks):
    """Each check is a day, whether it passed, and its reference."""
    times = [NOON + timedelta(days=day) for day, _, _ in checks]
    made = (
        Check(f"{number}{day}", time, OutsideCalibration(time.date(), time, passed, reference=against))
        for time, (day, passed, against) in zip(times, checks, strict=True)
    )
    return GaugeHistory(Item(number, "other"), tuple(made), ())


def periods(failed, *others):
    doubts = spread(first_doubt(failed, last_failure(failed, NOON)), [failed, *others])
    return [("".join(each.chain), *(end and (end - NOON).days for end in (each.since, each.until))) for each in doubts]


def test_doubt_runs_from_the_last_good_calibration_down_the_chain():
    blocks = history("B", (0, True, ""), (10, True, ""), (50, False, ""), (55, False, ""), (60, True, ""))
    master = history("M", (5, True, "B"), (20, True, "B"), (40, True, "B"), (70, True, "B"))
    rings = [history("R", (15, True, "M"), (30, True, "M")), history("S", (25, False, "M"), (80, True, "M"))]
    assert periods(blocks, master, *rings) == [("B", 10, 60), ("BM", 20, 70), ("BM", 40, 70), ("BMR", 30, None)]


def test_references_in_a_circle_end():
    first, second = history("A", (1, True, "B"), (9, False, "")), history("B", (2, True, "A"))
    assert periods(first, second) == [("A", 1, None), ("AB", 2, None)]


def test_a_recall_lists_what_was_accepted_under_any_spelling(cli, db):
    with Ledger(db) as ledger:
        ledger.append(findings("before", minute=-3000, gauges={"go": "K-1"}))
        ledger.append(findings("cyrillic", gauges={"go": "к-1"}))
        ledger.append(findings("rejected", "125.900", gauges={"go": "K-1"}))
        ledger.append(findings("other", gauges={"go": "K-2"}))
        ledger.append(findings("again", minute=1, gauges={"go": "K-1"}))
        ledger.append(findings("again", minute=2, gauges={"go": "K-2"}))
    cli(f"gauge add K-1 ring 120x3x8f --calibrated 2026-03-02 --db {db}")
    cli(f"gauge record K-1 --calibrated 2026-03-09 --failed --db {db}")
    found = [(line["serial"], line["standing"]) for line in cli(f"gauge recall K-1 --json --db {db}").lines]
    assert found == [("cyrillic", "current"), ("again", "superseded")]
    assert len(cli(f"gauge recall K-1 --since 2026-01-01 --json --db {db}").lines) == 3


def test_the_demo_tells_a_gauges_life(cli, tmp_path):
    with Workspace("demo.db", languages=("en", "ru")) as workspace:
        chapters = tell_gauge_life(workspace, tmp_path)
    told = " ".join(message.text() for chapter in chapters for message in chapter.messages)
    for phrase in ("accepted as new", "past its wear limit", "was found worn out", "are recalled: 6"):
        assert phrase in told
    papers = [path for chapter in chapters for path in chapter.files if path.suffix == ".pdf"]
    assert len(papers) == 6
    assert all("SIMULATED" in pdf_text(path) for path in papers)
    assert "The limit is expected on" in pdf_text(tmp_path / f"{PLUG}_wear.pdf")
    trend = cli(f"gauge wear {PLUG} --db demo.db --json").json
    # The least of each calibration's readings, less the wear limit of 22.795.
    assert [(p["uses"], p["days"], p["reserve_um"]) for p in trend["points"]] == [
        *((0, 0, D("11.8")), (6, 90, D("8.5")), (12, 180, D("5.4")), (18, 270, D("-0.8")))
    ]
    assert "The limit has been passed" in cli(f"gauge wear {PLUG} --db demo.db -o wear.pdf").out
    assert "DEMO-HUB-18" in cli(f"gauge recall {PLUG} --db demo.db --lang ru").out
    assert cli("audit verify --db demo.db").status == 0
