"""`inspect`, `instruments` and `simulate` as people and scripts run them."""

import io
import json
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.db.ledger import Ledger
from splinecheck.db.outbox import Outbox
from splinecheck.db.queries import Filter
from splinecheck.drivers.simulator import SimulatedGauge
from splinecheck.errors import SplinecheckError
from tests.gauges_on_line import BAD, GOOD, readings
from tests.support import ROOT

INSPECT = "inspect 120x3x8f --serial 7 --db ledger.db --json"
MASTERED = """[instruments.M]
port = "{}"
protocol = "mitutoyo"
unit = "mm"
master = {{ id = "BLOCK-125", size = 125.0, tolerance = 0.002 }}
"""


def stored(run):
    with Ledger("ledger.db") as ledger:
        return ledger.get(run.json["id"])


@pytest.fixture
def gauge():
    with SimulatedGauge("mitutoyo") as gauge:
        gauge.flags = f"--port {gauge.url} --protocol mitutoyo --unit mm"
        yield gauge


@pytest.fixture
def dialogue(cli, monkeypatch):
    """Types the lines, which | divides, and then ends the input."""

    def run(lines, flags=""):
        monkeypatch.setattr(sys, "stdin", io.StringIO(lines.replace("|", "\n") + "\n"))
        return cli(f"{INSPECT} --ask {flags}")

    return run


def test_with_no_terminal_it_polls_for_what_is_not_given(cli, gauge):
    gauge.load(b"911\r", *GOOD[1:])
    run = cli(f"{INSPECT} go=enters Ma=125,991 {gauge.flags}")
    record = stored(run)
    assert (run.status, run.err.startswith("A new ledger"), readings(record)) == (0, True, GOOD)
    assert [each.frame for each in record.evidence.observations] == ["", "", "01A+0125.985\r", "01A+0125.972\r"]
    assert not record.circumstances.simulated
    assert record.circumstances.instruments == {gauge.url: f"mitutoyo, {gauge.url}, mm"}
    assert "'911\\r', which was not used" in record.verdict.notes[0].text()


def test_with_no_terminal_a_warning_of_the_instrument_is_still_told(cli):
    with SimulatedGauge("sylvac") as gauge:
        gauge.load(*(b"SY233.1.2\r" + gauge.frame(value) for value in GOOD))
        run = cli(f"{INSPECT} go=enters --port {gauge.url} --protocol sylvac --unit mm")
    assert (run.status, run.err.count("check its zero")) == (0, 1)


def test_a_silent_instrument_leaves_the_part_incomplete_and_its_readings_stored(cli, gauge):
    gauge.load(GOOD[0])
    run = cli(f"{INSPECT} go=enters {gauge.flags} --timeout 0.3")
    assert (run.status, readings(stored(run))) == (3, GOOD[:1])
    assert run.json["reasons"][-1]["code"] == "instrument.silent"


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--port no-such-port --protocol mitutoyo --unit mm", "Cannot open the port no-such-port"),
        ("--port no-such-port --protocol mitutoyo --unit mm --ask", "Cannot open the port"),
        ("--port nonsense://1 --protocol mw", "Cannot open the port"),
        ("--port socket://127.0.0.1 --protocol mw", "Cannot open the port"),
        ("--port COM3 --protocol mitutoyo", "add --unit mm"),
        ("--port COM3 --protocol zeiss", "choose one of: mitutoyo"),
        ("--port сом99 --protocol mw", "Cannot open the port COM99 "),
        ("--port COM3", "needs a port and a protocol"),
        ("--protocol mw", "needs a port and a protocol"),
        ("--port COM3 --protocol mw --timeout 0", "above zero"),
    ],
)
def test_a_bad_connection_is_one_sentence_and_stores_nothing(cli, flags, said):
    run = cli(f"{INSPECT} go=enters {flags}")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert said in run.err
    assert not Path("ledger.db").exists()


def test_typed_values_slips_and_a_retake_with_its_reason(dialogue):
    run = dialogue("r|pass|1|abc|125,991|125.901|r||к|chip under the roller|125.985|125.972|119.35|da=119.35|")
    assert run.status == 0
    for said in ("nothing to take again", "does not say what the gauge did", "is not a length", "only with a reason"):
        assert said in run.err
    assert "“119.35” is not taken" in run.err
    assert "Ø6 rollers: position 2 of 3" in run.err
    assert "Ma = 125.991   deviation of s -68.4 µm   good" in run.err  # (125.991 - 126.095) / 1.52
    assert readings(stored(run)) == [GOOD[0], BAD, *GOOD[1:]]
    assert stored(run).evidence.observations[3].reason == "chip under the roller"


@pytest.mark.parametrize(("lines", "status"), [("1|125.991|125.985|125.972|", 0), ("2|q", 1), ("q", 3)])
def test_a_suspect_reading_is_measured_again_or_confirmed(dialogue, lines, status):
    assert dialogue(f"1|0.002|{lines}").status == status


def test_the_review_says_how_to_take_a_failing_result_again(dialogue):
    run = dialogue("1|125.901|125.985|125.972|u|к2|a burr|125.991|")
    assert (run.status, run.err.count("To take Ma = 125.901 again, type r 2.")) == (0, 1)
    assert "No retake is under way" in run.err


def test_a_script_may_type_a_whole_number(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("25\n\n"))
    assert cli("inspect 25h6 --serial 7 --ask").status == 0


def test_a_failing_reading_that_its_instrument_cancels_leaves_a_record(cli, monkeypatch):
    with SimulatedGauge("uwave") as gauge:

        class Inspector:
            def readline(self):
                assert gauge.connected.wait(30)
                time.sleep(0.5)  # or the press is a bounce
                gauge.press(Decimal("24.900"))
                gauge.press(b"ST1000100009233899\r")
                time.sleep(1)
                return "q\n"

        monkeypatch.setattr(sys, "stdin", Inspector())
        run = cli(f"inspect 25g6 --serial 7 --db ledger.db --json --ask --port {gauge.url} --protocol uwave")
    assert (run.status, [fault.params["value"] for fault in stored(run).evidence.faults]) == (3, ["24.900"])


def test_nothing_measured_is_nothing_stored(dialogue, cli):
    assert dialogue("q").status == 2
    assert cli("records --db ledger.db --json").lines == []


@pytest.mark.parametrize(("answer", "status"), [("", 0), ("q", 2)])
def test_after_a_failure_to_store_the_readings_are_still_there(dialogue, monkeypatch, answer, status):
    store = Outbox.store

    def fail_once(*_):
        monkeypatch.setattr(Outbox, "store", store)
        raise SplinecheckError("cli.cannot_write", file="ledger.db", cause="disk full")

    monkeypatch.setattr(Outbox, "store", fail_once)
    run = dialogue(f"1|125.991|125.985|125.972||{answer}")
    assert run.status == status
    assert ("go=enters Ma=125.991 Ma=125.985 Ma=125.972" in run.err) == (status == 2)


def test_an_operator_can_type_while_the_stations_instrument_is_unplugged_but_a_script_is_told(dialogue, cli):
    Path("s.toml").write_text(MASTERED.format("no-such-port"))
    assert cli(f"{INSPECT} --config s.toml").status == 2
    run = dialogue("1|125.991|125.985|125.972|", "--config s.toml")
    assert (run.status, "M is not connected" in run.err) == (0, True)


def test_the_dialogue_asks_for_the_master_and_the_record_says_so(dialogue, gauge):
    Path("s.toml").write_text(MASTERED.format(gauge.url))
    gauge.load(Decimal("125.010"), Decimal("125.001"), *GOOD)
    run = dialogue("1||||||", "--config s.toml")
    assert (run.status, "off by +10 µm" in run.err, readings(stored(run))) == (0, True, GOOD)
    assert "on the master BLOCK-125" in stored(run).circumstances.remarks[0].text()


def test_a_script_checks_the_master_first(cli, gauge):
    Path("s.toml").write_text(MASTERED.format(gauge.url))
    gauge.load(Decimal("125.003"), Decimal("124.998"), *GOOD)
    assert cli("instruments master --config s.toml").status == 1
    assert cli(f"{INSPECT} go=enters --config s.toml").json["reasons"][-1]["code"] == "instrument.master_due"
    assert cli("instruments master --config s.toml --json").json == {"instrument": "M", "passed": True}
    assert cli(f"{INSPECT} go=enters --config s.toml").status == 0


def test_watching_shows_bytes_beside_their_meaning(cli, gauge):
    gauge.load(b"911\r01A+0125.990\r")
    lines = cli(f"instruments watch {gauge.flags} --poll --seconds 0.8").out.splitlines()
    assert "'911\\r'" in lines[0]
    assert "gets no data" in lines[0]
    assert lines[1].endswith("125.990 mm on channel 1")


def test_the_protocol_is_suggested_from_what_arrives(cli):
    with SimulatedGauge("mw") as gauge:
        gauge.load(GOOD[0])
        assert f"--port {gauge.url} --protocol mw\n" in cli(f"instruments detect --port {gauge.url}").out
        assert cli(f"instruments detect --port {gauge.url} --seconds 0.2").status == 2


@pytest.mark.parametrize("words", ["mitutoyo 1234567.1", "mitutoyo --fault cancel", "mw --channel 9", "mw abc"])
def test_the_simulator_refuses_what_it_cannot_play(cli, words):
    assert cli(f"simulate {words} --seconds 0.1").status == 2


@contextmanager
def process(words, **streams):
    command = [sys.executable, "-m", "splinecheck", *words]
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}, **streams) as child:
        try:
            yield child
        finally:
            child.kill()


def test_the_simulator_plays_a_described_report_with_faults(cli):
    config = ["--config", str(ROOT / "config/station-several.toml")]
    values = [*(f"Ma={value}" for value in GOOD), "da=119.35"]
    words = ["simulate", "cmm", *values, "--fault", "dropped", "--every", "0.4", "--json", *config]
    with process(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as child:
        port = json.loads(child.stdout.readline())["port"]
        run = cli(*INSPECT.split(), "go=enters", "--port", port, "--protocol", "cmm", *config)
    assert (run.status, readings(stored(run)), readings(stored(run), "da")) == (0, GOOD, [Decimal("119.35")])
    assert stored(run).evidence.faults[0].code == "instrument.recovered_frame"
    assert stored(run).circumstances.simulated


class Terminal:
    def __init__(self):
        self.far, self.near = os.openpty()
        self._shown = bytearray()

    def expect(self, text):
        while text.encode() not in self._shown:
            assert select.select([self.far], [], [], 60)[0], self._shown
            self._shown.extend(os.read(self.far, 4096))

    def close(self):
        os.close(self.far)
        os.close(self.near)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no pseudo-terminals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGHUP"])
def test_at_a_terminal_the_button_and_enter_both_measure_and_any_ending_keeps_the_readings(gauge, ending):
    terminal = Terminal()
    words = f"{INSPECT} {gauge.flags} --timeout 60".split()
    with process(words, stdin=terminal.near, stderr=terminal.near, stdout=subprocess.PIPE) as child:
        terminal.expect("type 1 if it enters")
        time.sleep(0.4)
        gauge.press(BAD)
        terminal.expect("is not used")
        os.write(terminal.far, b"1\n")
        terminal.expect("position 1 of 3")
        time.sleep(0.4)  # or the next press is a bounce
        gauge.press(GOOD[0])
        terminal.expect("position 2 of 3")

        def slowly():
            gauge.source = lambda: BAD
            os.write(terminal.far, b"\n")  # an impatient operator
            return [0.5, gauge.frame(GOOD[1])]

        gauge.source = slowly
        os.write(terminal.far, b"\n")
        terminal.expect("position 3 of 3")
        time.sleep(0.2)
        if ending == "SIGHUP":
            terminal.close()
        child.send_signal(getattr(signal, ending))
        child.terminate()
        child.communicate(timeout=60)
    if ending != "SIGHUP":
        terminal.close()
    with Ledger("ledger.db") as ledger:
        ((record, _),) = ledger.stream(Filter())
    assert (readings(record), record.verdict.decision) == (GOOD[:2], "incomplete")
