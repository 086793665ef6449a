"""A part's past, as its inspector meets it. The limits are those of GOST 6033-80, appendix 4."""

import shlex
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from splinecheck.db.ledger import Ledger
from tests.production import THIN as THIN_READINGS
from tests.production import inspected, store
from tests.support import pdf_text

GOOD = "go=enters Ma=125.990 Ma=125.985 Ma=125.992"
THIN = "go=enters Ma=125.940 Ma=125.960 Ma=125.962"
WHY = "--reason 'a chip lay under the anvil'"
RULING = "--by Engineer --reason 'fits its hub'"
TABLE = "serial,designation,lot,date,go,Ma 1,Ma 2,Ma 3\n"


def days_ago(days):
    return (datetime.now().astimezone().date() - timedelta(days)).isoformat()


@pytest.fixture
def run(cli):
    return lambda line: cli(*shlex.split(line), "--json")


@pytest.fixture
def inspect(run):
    return lambda words, serial="1": run(f"inspect 120x3x8f --serial {serial} {words}")


@pytest.fixture
def load(run):
    def imported(*rows, name="a.csv"):
        Path(name).write_text(TABLE + "".join(f"7,120x3x8f,L,{row}\n" for row in rows))
        return run(f"import {name}")

    return imported


def covered(run):
    return run("lot L").json["covered"]


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (f"{GOOD} Fr=90um", GOOD, "incomplete"),
        (f"{GOOD} Fr=90um", f"{GOOD} Fr=20um", "accept"),
        (f"{GOOD} da=100", GOOD, "incomplete"),
        (f"{GOOD} da=100", f"{GOOD} da=119.3", "accept"),
        ("go=stops", GOOD, "accept"),
        ("go=stops", "--method b Ma=125.990 Ma=125.985 Ma=125.992", "incomplete"),
        ("go=stops", f"--method b {GOOD}", "accept"),
        (THIN, GOOD, "incomplete"),
        (THIN, f"{GOOD} {WHY}", "accept"),
        (THIN, f"go=enters nogo=stops nogo=stops nogo=stops {WHY}", "incomplete"),
        (THIN, f"go=enters nogo=stops nogo=stops nogo=stops Ma=125.99 {WHY}", "incomplete"),
        # Beside a complex gauge 126.030 is good, and by method b it is not.
        ("--method b Ma=126.030 Ma=126.0 Ma=126.0", "go=enters Ma=126.030 Ma=126.0 Ma=126.0", "incomplete"),
        ("--method b Ma=126.030 Ma=126.0 Ma=126.0", f"go=enters Ma=126.030 Ma=126.0 Ma=126.0 {WHY}", "accept"),
        ("--method b Ma=126.030 Ma=126.0 Ma=126.0", GOOD, "accept"),
        (
            "--uncertainty 0.004 go=enters Ma=125.958 Ma=126.0 Ma=126.0",
            "go=enters nogo=stops nogo=stops nogo=stops",
            "incomplete",
        ),
        ("--uncertainty 0.004 go=enters Ma=125.958 Ma=126.0 Ma=126.0", GOOD, "accept"),
    ],
)
def test_what_clears_a_failure(run, inspect, first, second, verdict):
    inspect(first)
    stored = inspect(second).json
    assert (stored["verdict"], stored["in_question"]) == (verdict, False)
    assert run(f"audit paper {stored['hash']}").json["accepts"] == (verdict == "accept")
    checked = run("audit verify").json
    assert (checked["ok"], checked["changed_count"], checked["in_question_count"]) == (True, 0, 0)


def test_the_certificate_shows_the_reason_with_the_earlier_reading(run, inspect):
    inspect(THIN)
    assert inspect(f"{GOOD} --reason 17").status == 2
    run(f"certificate {inspect(f'{GOOD} {WHY}').json['id']} -o a.pdf")
    text = pdf_text("a.pdf")
    assert all(words in text for words in ("Certificate of acceptance", "a chip lay under the anvil", "125.940"))


def test_a_rejection_stays_in_force_until_it_is_cleared_or_void(run, inspect):
    rejection = inspect(THIN).json["id"]
    inspect("go=enters")
    assert [line["id"] for line in run("records --standing current").lines] == [rejection]
    run(f"void {rejection} {RULING}")
    assert inspect(GOOD).status == 0


def test_a_size_that_a_new_revision_dropped_is_still_required_and_can_be_typed(run):
    plan = 'part_number = "P"\n[characteristics.a]\nsize = "25±0.1"\n'
    Path("p.toml").write_text(plan + '[characteristics.b]\nsize = "30±0.1"\n', encoding="utf-8")
    run("inspect --plan p.toml --serial 1 a=25 b=30.2")
    Path("p.toml").write_text(plan, encoding="utf-8")
    assert run("inspect --plan p.toml --serial 1 a=25").status == 3
    assert run("inspect --plan p.toml --serial 1 a=25 b=30.05").status == 0


@pytest.mark.parametrize(
    ("accepted", "rejected", "is_one"),
    [
        ("A2 --lot L", "а2 --lot ' l'", True),
        ("0042 --lot L", "42 --lot L", True),
        ("5 --lot L", "5", True),
        ("5 --lot L", "5 --lot M", False),
        ("5 --lot L", "50 --lot L", False),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_namesakes(run, inspect, accepted, rejected, is_one, order):
    for words, serial in [(GOOD, accepted), (THIN, rejected)][::order]:
        inspect(words, serial)
    assert covered(run) == (0 if is_one else 1)


def test_a_question_is_settled_by_a_reason_or_a_concession_that_names_it(run, inspect):
    inspect(THIN, "42 --lot L")
    asked = inspect(GOOD, "042 --lot L")
    assert (asked.status, asked.json["verdict"], asked.json["in_question"]) == (3, "accept", True)
    checked = run("audit verify")
    assert (checked.status, [one["id"] for one in checked.json["in_question"]]) == (0, [asked.json["id"]])
    assert run(f"audit verify --certificate {asked.json['hash']}").status == 1
    concession = run(f"concede {asked.json['id']} {RULING}").json
    assert ("125.940" in concession["departures"][0], covered(run)) == (True, 1)
    run(f"void {concession['id']} {RULING}")
    assert covered(run) == 0
    assert inspect(f"{GOOD} --reason 'another shaft, stamped 042'", "042 --lot L").status == 0
    assert covered(run) == 1


def test_a_concession_names_every_open_failure_and_no_later_one(run, inspect):
    inspect(f"{GOOD} Fr=90um", "1 --lot L")
    concession = run(f"concede {inspect(THIN, '1 --lot L').json['id']} {RULING}").json
    assert (len(concession["departures"]), covered(run)) == (2, 1)
    inspect("da=100", "1 --lot L")
    assert covered(run) == 0


def test_a_mistyped_serial_number_is_corrected_and_rid_of_the_other_parts_past(run, inspect):
    inspect(THIN)
    slip = inspect(GOOD).json
    assert run(f"correct {slip['id']} --serial 2 {RULING}").json["verdict"] == "accept"
    assert run(f"correct {inspect(GOOD, '3').json['id']} --serial 1 {RULING}").json["verdict"] == "incomplete"


def test_records_that_never_saw_the_failure_are_in_question(run, home):
    with Ledger(str(home / "ledger.db")) as ledger:
        good = (125.99, 125.99, 125.99)
        scrap, blind = store(
            ledger, [inspected("1", *THIN_READINGS, lot="L"), inspected("1", *good, lot="L", minute=1)]
        )
        store(
            ledger, [inspected("2", *good, lot="L"), inspected("2", *THIN_READINGS, lot="L", minute=1, simulated=True)]
        )
    listed = {line["id"]: (line["standing"], line["in_question"]) for line in run("records --serial 1").lines}
    assert listed == {scrap.id: ("current", False), blind.id: ("superseded", True)}
    assert [(lot["covered"], lot["not_covered"]) for lot in run("lot L").lines] == [(1, 1), (0, 1)]
    run(f"certificate {blind.id} -o a.pdf")
    assert all(words in pdf_text("a.pdf") for words in ("IN QUESTION", "NOT A CERTIFICATE", "inspect the part again"))


@pytest.mark.parametrize(("day", "count"), [(days_ago(200), 0), (days_ago(0), 0), ("", 1)])
def test_a_file_takes_its_turn_by_its_own_date(run, inspect, load, day, count):
    inspect("go=stops", "7 --lot L")
    imported = load(f"{day},enters,125.990,125.985,125.992")
    assert (covered(run), imported.status, imported.json["in_question"]) == (count, 3 - 3 * count, not count)
    assert ("this file clears that" if count else "that stays open") in imported.err


def test_an_old_rejection_that_comes_late_is_cleared_by_a_later_inspection_but_scrap_is_not(run, inspect, load):
    inspect(GOOD, "7 --lot L")
    load(f"{days_ago(3)},stops,,,")
    assert covered(run) == 1
    load(f"{days_ago(2)},enters,125.940,125.985,125.992", name="b.csv")
    assert covered(run) == 0


def test_a_repeat_adds_nothing_but_an_undated_rejection_that_comes_again_is_a_question(run, inspect, load):
    load(",stops,125.990,125.985,125.992")
    assert load(",stops,125.99,125.985,125.992", name="b.csv").lines == []
    accepted = inspect(GOOD, "7 --lot L").json
    assert (load(",stops,125.990,125.985,125.992").lines, covered(run)) == ([], 1)
    load(",stops,125.9900,125.985,125.992", name="c.csv")
    answer = run(f"audit paper {accepted['hash']}")
    assert (covered(run), answer.status, "not known whether" in answer.json["causes"][0]) == (0, 1, True)


def test_a_failure_that_a_file_states_is_cleared_by_that_program_or_with_a_reason(run, inspect):
    head = "serial,designation,go,Ma 1,Ma 2,Ma 3,verdict\n"
    Path("a.csv").write_text(head + "".join(f"{n},120x3x8f,enters,125.99,125.99,125.99,FAIL\n" for n in "12"))
    run("import a.csv")
    assert (inspect(GOOD).status, inspect(f"{GOOD} {WHY}").status) == (3, 0)
    Path("b.csv").write_text(head + "2,120x3x8f,enters,125.98,125.99,125.99,PASS\n")
    assert run("import b.csv").status == 0


def test_parts_that_are_numbered_anew_each_day_take_their_lot_from_the_day_or_the_file(run):
    rows = (f"1,120x3x8f,,{days_ago(days)},enters,{size},125.99,125.99\n" for days, size in ((2, 125.94), (1, 125.99)))
    for name, row in zip(("monday.csv", "tuesday.csv"), rows, strict=True):
        Path(name).write_text(TABLE + row)
    assert run("import monday.csv --lot {day}").json["lot"] == days_ago(2)
    assert [run("import tuesday.csv --lot Shop-{файл}").json[key] for key in ("lot",)] == ["Shop-tuesday"]
    assert run("lot Shop-tuesday").status == 0


def test_a_recalled_gauge_puts_its_parts_in_question_by_the_day_of_measuring(run):
    hub, good = "'Эв 20x1x18 S3'", "go=enters MA=15.710 MA=15.712 MA=15.709"
    run(f"gauge add K-17 plug {hub} --interval-days 180 --calibrated {days_ago(20)} --certificate 1")
    first = run(f"inspect {hub} --serial 1 --lot L --gauge go=K-17 {good}").json
    assert run(f"audit paper {first['id']}").status == 0
    run(f"gauge record K-17 --calibrated {days_ago(0)} --certificate 2 --failed")
    assert (run(f"audit paper {first['hash']}").status, covered(run)) == (1, 0)
    assert run(f"inspect {hub} --serial 1 --lot L {good}").status == 0
    assert (run(f"audit paper {first['hash']}").status, covered(run)) == (1, 1)
