"""One table of scenarios, played at the terminal and at the bench. Both must store and refuse the same things."""

import io
import sys
from contextlib import ExitStack
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.cli.screen import Screen
from splinecheck.config.settings import load_settings
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.register import Register
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.lab.calibration import CalibrationOrder
from tests.workspaces import bench_at

# Ma of the shaft 120×3×8f may be 125.957 to 126.017 (GOST 6033-80, appendix 4), so 125.958 is within a guard band of
# 0.004. The plug Эв 20×1×18 S3 is worn at 22.795 (GOST 6528-53, 7).
PLANS = {
    "shaft": 'designation = "120x3x8f"',
    "guarded": 'designation = "120x3x8f"\n[guard_band]\nuncertainty = 0.004',
}
STATION = '[instruments.M]\nport = "{port}"\nprotocol = "mitutoyo"\nunit = "mm"\n'
MASTER = 'master = { id = "BLOCK", size = 125.0, tolerance = 0.002 }'
TERMINAL_KEYS = {"retake": "r", "undo": "u", "confirm": "2", "finish": "q"}


@dataclass(frozen=True)
class Scenario:
    """A | divides the acts. One in angle brackets is a key, and any other is a typed line; an empty one is Enter."""

    acts: str
    verdict: str | None  # None if nothing is stored
    stored: str = ""  # the values; > points to the index that one replaces, and ! marks a confirmed one
    told: str = ""  # the refusals and warnings, by the last word of their codes
    reasons: tuple[str, ...] = ()
    subject: str = "shaft"  # a plan, or the plug
    answers: str = ""  # of an instrument, to its polls
    station: str = ""  # more settings of that instrument


GOOD = "125.990|125.985|125.992"
ALL_GOOD = "enters 125.990 125.985 125.992"
SCENARIOS = {
    "a good part": Scenario(f"enters|{GOOD}", "accept", ALL_GOOD),
    "nothing measured": Scenario("<finish>", None),
    "ended early": Scenario("enters|125.990|<finish>", "incomplete", "enters 125.990"),
    "a gauge stops": Scenario("не проходит|<finish>", "reject", "stops"),
    "slips at a gauge": Scenario(
        f"|125.990|pass|enters|{GOOD}", "accept", ALL_GOOD, "say_what_gauge_did say_what_gauge_did outcome"
    ),
    "slips at a size": Scenario(
        f"enters||abc|M1=109.2|{GOOD}", "accept", ALL_GOOD, "type_it not_a_reading mating_name"
    ),
    "results out of turn": Scenario(
        "Ma=125.990|enters|da=119.35|125.985|125.992", "accept", "125.990 enters 119.35 125.985 125.992"
    ),
    "a good reading is retaken with no reason": Scenario(
        f"enters|125.970|<retake>|{GOOD}", "accept", "enters 125.970 125.990>1 125.985 125.992"
    ),
    "a failing reading needs words": Scenario(
        f"enters|125.900|<retake>|.|125.990|4.9602 inch|SHAFT-0002|Ma=125.990|a burr|{GOOD}",
        "accept",
        "enters 125.900 125.990>1 125.985 125.992",
        "reason_in_words " * 5,
        reasons=("a burr",),
    ),
    "a gauge's result is no reason": Scenario(
        f"stops|<retake>|enters|проходит|go=enters|стружка|enters|{GOOD}",
        "accept",
        "stops enters>0 125.990 125.985 125.992",
        "reason_in_words " * 3,
        reasons=("стружка",),
    ),
    "finish is no reason": Scenario("enters|125.900|<retake>|<finish>", "reject", "enters 125.900"),
    "a retake is undone with its reason": Scenario(
        "enters|125.900|<retake>|a burr|<undo>|<retake>|125.990|<undo>|125.985|<finish>",
        "reject",
        "enters 125.900 125.985",
        "reason_in_words",
    ),
    "a reason serves one retake": Scenario(
        "enters|125.900|<retake>|a burr|125.901|<retake>|125.990|<finish>",
        "reject",
        "enters 125.900 125.901>1",
        "reason_in_words",
        reasons=("a burr",),
    ),
    "a named value answers a retake": Scenario(
        f"enters|125.900|<retake>|a burr|Ma={GOOD}",
        "accept",
        "enters 125.900 125.990>1 125.985 125.992",
        reasons=("a burr",),
    ),
    "an earlier result is retaken at the end": Scenario(
        "enters|125.900|125.985|125.992|<retake 2>|a burr|125.990",
        "accept",
        "enters 125.900 125.985 125.992 125.990>1",
        reasons=("a burr",),
    ),
    "no such result": Scenario(
        "<retake 1>|enters|<retake>|enters|<retake 1>|<retake 0>|<retake 9>|<finish>",
        "incomplete",
        "enters enters>0",
        "nothing_to_retake " * 4,
    ),
    "a suspect is measured again": Scenario(f"enters|0.002|{GOOD}", "accept", "enters 0.002 125.990>1 125.985 125.992"),
    "a suspect is confirmed": Scenario(f"enters|{GOOD[:15]}|0.002|<confirm>", "reject", f"{ALL_GOOD[:22]} 0.002!"),
    "a suspect is left": Scenario("enters|0.002|<finish>", "incomplete", "enters 0.002"),
    "a confirmed suspect needs a reason": Scenario(
        "enters|0.002|<confirm>|<retake>|125.990|<finish>", "reject", "enters 0.002!", "reason_in_words"
    ),
    "a guard band is inconclusive": Scenario(
        f"enters|125.958|<retake>|125.990|<undo>|{GOOD[8:]}",
        "inconclusive",
        "enters 125.958 125.985 125.992",
        "reason_in_words",
        subject="guarded",
    ),
    "a guard band is left with a reason": Scenario(
        f"enters|125.958|<retake>|warm hands|{GOOD}",
        "accept",
        "enters 125.958 125.990>1 125.985 125.992",
        reasons=("warm hands",),
        subject="guarded",
    ),
    "Enter polls, at a suspect too": Scenario(
        "enters||||", "accept", "enters 0.002 125.990>1 125.985 125.992", answers=f"0.002|{GOOD}"
    ),
    "a master comes first": Scenario(
        "enters|||||",
        "accept",
        ALL_GOOD,
        "master_failed master_passed",
        answers=f"125.010|125.001|{GOOD}",
        station=MASTER,
    ),
    "a master is given up": Scenario("enters|<finish>", "incomplete", "enters", answers="125.000", station=MASTER),
    "a calibration is reviewed": Scenario(
        "22.801|22.802|22.803|22.804", "accept", "22.801 22.802 22.803", "not_taken", subject="plug"
    ),
    "a worn gauge needs a reason": Scenario(
        "22.801|22.790|22.803|<retake 2>|.|dust on the anvil|22.802",
        "accept",
        "22.801 22.790 22.803 22.802>1",
        "reason_in_words",
        reasons=("dust on the anvil",),
        subject="plug",
    ),
    "a calibration is ended early": Scenario("22.790|<finish>", "reject", "22.790", subject="plug"),
}


def at_terminal(scenario, cli, monkeypatch):
    """Returns the sentences that were shown as refusals and warnings."""
    told, line = [], Screen.line

    def watched(screen, text="", style="", **more):
        if style in ("red", "yellow", "green") and not text.startswith(" "):
            told.append(text)
        line(screen, text, style, **more)

    typed = scenario.acts.replace("|", "\n").replace(">", "")
    for name, key in TERMINAL_KEYS.items():
        typed = typed.replace(f"<{name}", key)
    monkeypatch.setattr(sys, "stdin", io.StringIO(f"{typed}\n\n"))  # the last Enter ends the review
    monkeypatch.setattr(Screen, "line", watched)
    if scenario.subject == "plug":
        command = "gauge calibrate P --reference M --temperature 20 --condition in_service"
    else:
        command = f"inspect --plan {scenario.subject}.toml --serial S"
    cli(f"{command} --ask --json --config station.toml --db terminal.db")
    return told


def at_bench(scenario, home):
    """Returns the notices that were shown."""
    told, settings = [], load_settings(Path("station.toml"))
    with bench_at(settings, "bench.db", replace(settings.wiring(), checks_file=None)) as bench:
        if scenario.subject == "plug":
            bench.calibrate(CalibrationOrder("P", ["M"], "20", condition="in_service"), "")
        else:
            bench.choose(SetUp(scenario.subject))
            bench.enter("S", "")
        keys = {"<undo>": bench.back, "<confirm>": lambda: bench.confirm(""), "<finish>": bench.finish}
        for act in scenario.acts.split("|"):
            if act.startswith("<retake"):
                bench.retake(bench.view.to_retake if act == "<retake>" else int(act[8:-1]) - 1, "")
            elif act in keys:
                keys[act]()
            else:
                bench.enter(act, "")
            told += bench.view.notices
        if bench.view.stage == "review":
            bench.enter("", "")
    return told


def instrument(scenario, stack):
    """Writes the station's settings, and starts the scenario's instrument if it has one."""
    settings = ""
    if scenario.answers:
        gauge = stack.enter_context(SimulatedGauge("mitutoyo"))
        gauge.load(*map(Decimal, scenario.answers.split("|")))
        settings = STATION.format(port=gauge.url) + scenario.station
    Path("station.toml").write_text(settings, encoding="utf-8")


def last_record(scenario, db):
    """The verdict, the values and the reasons."""
    with Ledger(db) as ledger:
        if scenario.subject == "plug":
            records = [check.own for check in Register(ledger).history("P").checks]
        else:
            records = [record for record, _ in ledger.stream(Filter())]
    if not records:
        return None, "", ()
    taken = records[-1].evidence.observations
    values = (f"{x.value}{'' if x.replaces is None else f'>{x.replaces}'}{'!' * x.confirmed}" for x in taken)
    return records[-1].verdict.decision, " ".join(values), tuple(x.reason for x in taken if x.reason)


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_the_terminal_and_the_bench_store_and_refuse_the_same(scenario, cli, monkeypatch, home):
    for name, plan in PLANS.items():
        Path(f"{name}.toml").write_text(plan, encoding="utf-8")
    for db in ("terminal.db", "bench.db") if scenario.subject == "plug" else ():
        cli(f"gauge add M instrument --error 0.001 --resolution 0.0001 --calibrated 2020-01-01 --db {db}")
        cli("gauge", "add", "P", "plug", "Эв 20x1x18 S3", "--db", db)
    with ExitStack() as stack:
        instrument(scenario, stack)
        notices = at_bench(scenario, home)
        instrument(scenario, stack)
        sentences = at_terminal(scenario, cli, monkeypatch)
    expected = scenario.verdict, scenario.stored, scenario.reasons
    assert last_record(scenario, "terminal.db") == last_record(scenario, "bench.db") == expected
    assert [notice.code.partition(".")[2] for notice in notices] == scenario.told.split()
    # The bench keeps a calibration's warnings in view, apart from its notices.
    sentences = [text for text in sentences if not text.startswith(("Expected U", "For ISO/IEC 17025"))]
    # A check on a master tells its time of day.
    assert [text[:30] for text in sentences] == [notice.text("en")[:30] for notice in notices]
