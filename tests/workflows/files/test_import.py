import json
import re
import sys
from pathlib import Path

import openpyxl
import pytest

from splinecheck.cli.commands import import_
from splinecheck.config.settings import Settings
from splinecheck.db import format
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.formats.reader import ResultsFile
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Findings
from splinecheck.workflows.files import bulk
from splinecheck.workflows.files.importing import Importer
from splinecheck.workflows.files.request import FileTerms
from splinecheck.workflows.files.watching import Watcher
from splinecheck.workflows.lots.book import LotOrder, store_order
from tests.support import ROOT, pdf_text

# By GOST 6033-80, appendix 4, Ma of 120×3×8f is at least 125.957.
TABLE = """serial;designation;lot;date;operator;go;Ma;Ma;Ma
"А""1\\";120x3x8f;L1;05.03.2026 14:07;Иванова;enters;125.990;125.985;125.957
A2;120x3x8f;;;;enters;125.990;125.985;125.956
A3;120x3x8f;L1;;;enters;125.991;125.986;125.958
"""
PLAN = """designation = "120x3x8f"
part_number = "SH-1"
require = { da = 1 }
[file]
serial_in_name = "shaft_{serial}_*"
ignore = ["Temp*"]
names = { Ma = ["MdK *"], da = ["Tip"] }
"""
SIZES = {
    "MdK 0": "125.990",
    "MdK 60": "125.985",
    "MdK 120": "125.980",
    "Tip": "119.300",
    "Length": "80",
    "Temp 1": "20",
}
CMM = (
    "K0100 6\n" + "".join(f"K2002/{i} {name}\n" for i, name in enumerate(SIZES, 1)) + "\x0f".join(SIZES.values()) + "\n"
)


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def stored(location):
    with Ledger(str(location)) as ledger:
        return [record for record, _ in ledger.stream(Filter())]


def test_an_import_stores_what_an_inspection_would_and_only_once(cli, db):
    write("a.csv", TABLE)
    run = cli("import", "a.csv", "--db", db, "--operator", "Petrov", "--json")
    records = stored(db)
    assert (run.status, [each["verdict"] for each in run.lines]) == (1, ["accept", "reject", "accept"])
    assert [(each["id"], each["hash"], each["serial"]) for each in run.lines] == [
        (r.id, r.hash, r.part.serial) for r in records
    ]
    assert [(r.part.serial, r.part.lot, r.circumstances.operator) for r in records] == [
        ('А"1\\', "L1", "Иванова"),
        ("A2", "", "Petrov"),
        ("A3", "L1", "Petrov"),
    ]
    with Ledger(db) as ledger:
        for record in records:
            assert record.verdict == judge(record.specification, record.evidence)
            content = json.loads(ledger.row(record.id)[1].body)["content"]
            findings = Findings(**{name: getattr(record, name) for name in Findings.__annotations__})
            assert format.inspection_draft(findings, content["specification"]).content in ledger.row(record.id)[1].body
    assert cli("audit", "verify", "--db", db).status == 0

    Path("a.csv").rename("b.csv")
    again = cli("import", "b.csv", "--db", db, "--json")
    assert (again.status, again.out, len(stored(db))) == (0, "", 3)
    assert "already imported" in again.err


def test_a_later_file_supersedes_a_parts_record(cli, db):
    write("a.csv", TABLE)
    write("b.csv", "serial;designation;go;Ma;Ma;Ma\nA2;120x3x8f;enters;125.99;125.99;125.99\n")
    lines = cli("import", "a.csv", "b.csv", "--db", db, "--json").lines
    assert [each["supersedes"] for each in lines] == ["", "", "", lines[1]["id"]]


def test_a_table_that_has_grown_adds_only_its_new_and_changed_parts(cli, db):
    write("a.csv", TABLE)
    cli("import", "a.csv", "--db", db)
    cli("inspect", "120x3x8f", "--serial", "A3", "--lot", "L1", "go=stops", "--db", db)
    grown = TABLE.replace("125.956", "125.966") + "A4;120x3x8f;;;;enters;125.990;125.985;125.950\n"
    write("a.csv", grown)
    run = cli("import", "a.csv", "--db", db, "--json")
    assert [(each["serial"], each["verdict"]) for each in run.lines] == [("A2", "incomplete"), ("A4", "reject")]
    assert "not added again: 2.\n" in run.err
    assert re.search("A2 had failed on .* and that stays open", run.err)
    write("a.csv", grown + "\n")
    assert cli("import", "a.csv", "--db", db).out.endswith("not added again: 4.\n")
    assert [each.verdict.decision for each in stored(db) if each.part.serial == "A3"] == ["accept", "reject"]


def test_a_bad_file_stores_nothing_and_does_not_stop_the_others(cli, home):
    write("a.csv", TABLE.replace("125.958", "x"))
    write("b.csv", TABLE)
    run = cli("import *.csv")
    assert (run.status, "Row 4" in run.err) == (2, True)
    assert {each.circumstances.source.name for each in stored(home / "ledger.db")} == {"b.csv"}


def test_an_import_that_is_interrupted_leaves_nothing_and_can_be_repeated(db):
    write("a.csv", "serial;designation;go\n" + "".join(f"{serial};120x3x8f;stops\n" for serial in range(4500)))

    def interrupt(done, total):
        if done == total:
            raise KeyboardInterrupt

    with Ledger(db) as ledger:
        importer = Importer(ledger, Settings(), FileTerms())
        with pytest.raises(KeyboardInterrupt):
            importer.take(ResultsFile(Path("a.csv")).open(), interrupt)
        assert not list(ledger.find(Filter()))
        assert importer.take(ResultsFile(Path("a.csv")).open()).event.content.parts == 4500


def test_progress_goes_to_standard_error(cli, monkeypatch):
    monkeypatch.setattr(import_, "_MANY_PARTS", 3)
    write("a.csv", TABLE)
    run = cli("import a.csv --json")
    assert (run.err, len(run.lines)) == ("a.csv: storing 3 parts, 100 %\n", 3)


def test_a_file_whose_records_are_all_void_can_be_imported_again(cli):
    write("a.csv", "serial;go\n1;stops\n")
    wrong = cli("import a.csv 120x3x8f --json").json
    assert cli("void", wrong["id"], "--by", "Petrov", "--reason", "wrong designation").status == 0
    assert cli("import a.csv 120x3x9H --json").json["part"] == "hub"


def test_a_gauge_at_the_bench_completes_a_part_that_a_cmm_measured(cli, home):
    write("plan.toml", PLAN)
    write("shaft_0042_run1.dfq", CMM)
    first = cli("import shaft_0042_run1.dfq --plan plan.toml --lot L7 --json").json
    assert (first["serial"], first["verdict"]) == ("0042", "incomplete")
    assert [each["characteristic"] for each in first["readings"]] == ["Ma", "Ma", "Ma", "da"]
    assert first["notes"][-2].endswith("were not judged: Length.")
    assert first["notes"][-1].endswith("on the user's word: Temp 1.")

    assert cli("inspect 120x3x8f --serial 0042 go=enters --method b").status == 2
    second = cli("inspect 120x3x8f --serial 0042 go=enters --json").json
    assert (second["verdict"], second["supersedes"], second["readings"]) == ("accept", first["id"], first["readings"])
    before, after = stored(home / "ledger.db")
    assert (after.part, after.specification) == (before.part, before.specification)
    assert cli("certificate", second["id"], "--full", "-o", "c.pdf").status == 0
    assert f"completes record {first['id']}" in pdf_text("c.pdf")


@pytest.mark.parametrize(
    ("bench", "count"),
    [("go=enters --no-complete", 0), ("go=enters Ma=125.99", 1), ("go=enters Ma=125.99 --complete", 4)],
)
def test_readings_at_the_bench_start_afresh_unless_asked(cli, bench, count):
    write("a.csv", "serial;Ma;Ma;Ma\n1;125.99;125.99;125.99\n")
    cli("import a.csv --designation 120x3x8f")
    assert len(cli(f"inspect 120x3x8f --serial 1 {bench} --json").json["readings"]) == count
    assert cli("inspect 120x3x8f --serial 2 go=enters --complete").status == 2


def test_the_register_guards_the_gauges_that_a_file_names_on_the_files_day(cli, home):
    cli("gauge add K-1 ring 120x3x8f --calibrated 10.01.2020 --valid-until 10.01.2021")
    write("a.csv", "serial;date;characteristic;value;gauge id\n1;05.03.2020;go;stops;K-1\n2;05.03.2021;go;stops;K-1\n")
    refused = cli("import a.csv 120x3x8f")
    assert (refused.status, "K-1" in refused.err, stored(home / "ledger.db")) == (2, True, [])
    assert cli("import a.csv 120x3x8f --override-by Petrov --override-reason urgent").status == 1
    circumstances = [each.circumstances for each in stored(home / "ledger.db")]
    assert [(each.gauges, len(each.overrides)) for each in circumstances] == [({"go": "K-1"}, 0), ({"go": "K-1"}, 1)]
    assert len(cli("records --gauge K-1 --json").lines) == 2


def test_calibrated_rollers_enter_the_limits_as_they_do_at_the_bench(cli):
    cli("gauge add R-6 roller 6 --calibrated 10.01.2020 --valid-until 10.01.2999 --size 6.001")
    write("a.csv", "serial;Ma\n1;125.958\n")
    imported = cli("import a.csv 120x3x8f --gauge Ma=R-6 --json").json
    typed = cli("inspect 120x3x8f --serial 2 Ma=125.958 --gauge Ma=R-6 --json").json
    assert (imported["verdict"], imported["reasons"]) == ("reject", typed["reasons"])


def test_the_example_files_work(cli):
    examples = ROOT / "config" / "files"
    assert cli("import", examples / "shaft_0042_run1.dfq", "--plan", examples / "shaft-cmm.toml").status == 3
    assert cli("inspect 120x3x8f --serial 0042 go=enters").status == 0
    verdicts = [each["verdict"] for each in cli("check", "--file", examples / "shafts.csv", "--json").lines]
    assert verdicts == ["accept", "reject", "accept"]


def test_mistakes_in_a_plans_mapping_are_named(cli):
    write("other.dfq", CMM)
    for plan, said in (
        (PLAN, "does not fit"),
        (PLAN.replace("{ Ma =", "{ Mx ="), "file.names.Mx"),
        (PLAN.replace("{serial}", "x"), "file.serial_in_name"),
        ('designation = "120x3x8f"', "None of the file's names (MdK 0"),
        ('designation = "120x3x8f"\nfile.names = { Ma = ["M*"], W = ["*0"] }', "to several characteristics"),
        ('designation = "120x3x8f"\nfile.serial = "K0006"', "which this file does not have"),
    ):
        write("plan.toml", plan)
        assert said in cli("check --file other.dfq --plan plan.toml").err


def test_parts_with_no_serial_number_never_supersede_each_other(cli):
    lines = []
    for value in ("11", "10"):
        write("results.dfq", f"K0100 1\nK2002 L\nK2111 10.5\n{value}\n")
        lines += cli("import results.dfq --json").lines
    assert [(each["verdict"], each["supersedes"]) for each in lines] == [("reject", ""), ("accept", "")]


def test_by_their_own_limits_two_products_with_one_serial_number_stay_two_parts(cli):
    lines = []
    for name, value in (("Length", 11), ("Bore", 10), ("Length", 10)):
        write("results.dfq", f"K0100 1\nK2002 {name}\nK2111 10.5\n{value}\nK0014 1\n")
        lines += cli("import results.dfq --json").lines
    assert [each["supersedes"] for each in lines] == ["", "", lines[0]["id"]]


@pytest.fixture
def look(tmp_path):
    Path("out").mkdir()
    with Ledger(str(tmp_path / "ledger.db")) as ledger:
        watcher = Watcher(Path("out"), Importer(ledger, Settings(), FileTerms()), "en", quiet=2)
        yield lambda now: list(watcher.look(now))


def left():
    return sorted(path.relative_to("out").as_posix() for path in Path("out").rglob("*") if path.is_file())


def test_a_watched_file_is_taken_only_when_it_has_stopped_growing(look):
    write("out/a.csv", TABLE.partition("A3")[0])
    assert look(0) == look(1) == []
    write("out/a.csv", TABLE[:-3])  # the writer pauses in the middle of a number
    assert look(2) == look(10) == []
    write("out/a.csv", TABLE)
    assert look(11) == []
    assert [len(each.imported.judged) for each in look(13)] == [3]
    write("out/a.csv", TABLE)
    assert [each.imported.judged for each in look(14) + look(16)] == [None]
    assert left() == ["imported/2/a.csv", "imported/a.csv"]


@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="this system does not tell who has a file open")
def test_a_watched_file_is_left_while_its_writer_has_it_open(look):
    with Path("out/a.csv").open("w", encoding="utf-8") as file:
        print(TABLE, file=file, flush=True)
        assert look(0) == look(60) == []
    assert len(look(61)) == 1


def test_an_unreadable_file_is_set_aside_with_the_reason(look):
    write("out/bad.csv", TABLE.replace("125.958", "x"))
    write("out/cut.dmo", "UNITS/MM,ANGDEC\n")
    write("out/~$open.xlsx", "")
    assert [each.source.path.name for each in look(0) + look(2)] == ["bad.csv"]
    assert [each.source.path.name for each in look(30)] == ["cut.dmo"]
    assert "Row 4: Ma: “x”" in Path("out/set-aside/bad.csv.reason.txt").read_text(encoding="utf-8-sig")
    assert "ENDFIL" in Path("out/set-aside/cut.dmo.reason.txt").read_text(encoding="utf-8-sig")
    assert len(left()) == 5


def test_a_description_waits_for_its_values_and_stays_for_the_next(look):
    write("out/p.dfd", "K0100 1\nK2002 L\nK2111 10.5\n")
    assert look(0) == look(100) == []
    write("out/p.dfx", "10\n")
    assert [len(each.imported.judged) for each in look(101) + look(103)] == [1]
    assert left() == ["imported/p.dfd", "imported/p.dfx", "p.dfd"]


def test_a_fault_of_the_ledger_sets_no_file_aside(look, tmp_path):
    (tmp_path / "ledger.db").write_text("not a database" * 100)
    write("out/a.csv", TABLE)
    assert [each.error.code for each in look(0) + look(2) + look(4)] == ["ledger.not_a_ledger"]
    assert left() == ["a.csv"]


@pytest.mark.parametrize("fewest_lines", [0, 4000])
def test_a_closed_lot_takes_a_known_part_again_but_no_new_one(cli, db, monkeypatch, fewest_lines):
    monkeypatch.setattr(bulk, "FEWEST_LINES", fewest_lines)
    for name, row in (("first", "1;24.985"), ("again", "1;24.970"), ("new", "2;24.985")):
        Path(f"{name}.csv").write_text(f"serial;d;lot\n{row};a\n")
    assert cli(f"import first.csv 25g6 --db {db}").status == 0
    with Ledger(db) as ledger:
        store_order(ledger, LotOrder("A", closed=True), by="Inspector A", station="Bench 1")
    refused = cli(f"import new.csv 25g6 --db {db}")
    assert (refused.status, "Lot A is closed" in refused.err) == (2, True)
    assert cli(f"import again.csv 25g6 --db {db}").status == 1


@pytest.mark.parametrize(("struck", "status"), [("A1", 0), ("B3", 2), ("A3", 2)])
def test_a_struck_out_reading_or_number_is_neither_judged_nor_dropped(cli, struck, status):
    book = openpyxl.Workbook()
    for row in (["Inspection report"], ["serial", "d"], ["1", 24.985]):
        book.active.append(row)
    book.active[struck].font = openpyxl.styles.Font(strike=True)
    book.save("a.xlsx")
    run = cli("check 25g6 --file a.xlsx")
    assert (run.status, f"{struck} has struck-out" in run.err) == (status, bool(status))


@pytest.mark.parametrize(("names", "status"), [("Ma_1 Ma_2 Ma_3", 0), ("Ma Ma Ma", 0), ("Ma_1 Ma_1 Ma_1", 2)])
def test_one_numbered_position_does_not_pass_for_three(cli, names, status):
    rows = "".join(f"1;{name};125.99\n" for name in names.split())
    Path("a.csv").write_text(f"serial;characteristic;value\n1;go;enters\n{rows}")
    assert cli("check 120x3x8f --file a.csv").status == status
