import re
from decimal import Decimal as D
from pathlib import Path

import pytest
from lxml import etree

from splinecheck.drivers.simulator import SimulatedGauge
from tests.support import HAS_SAMPLES, SHARED, pdf_pages, pdf_text

FORM = "profile=2um pitch=3um lead=2um de=17.9"
NEW, USED, WORN = (f"MB={size} MB={size} MB={size}" for size in ("22.806", "22.799", "22.794"))
BENCH = "--reference L --reference R --temperature 20"
SETTINGS = """
organisation = "Lab <b>One</b>"
[laboratory]
address = "1 Test Street"
authorised_by = "Head B"
"""
SPACES = {"d": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


@pytest.fixture
def lab(cli, home):
    home.mkdir()
    (home / "station.toml").write_text(SETTINGS)
    outside = "--calibrated 2020-01-01 --uncertainty 0.3um --laboratory Centre"
    for command in (
        f"L instrument --error 0.5um --resolution 0.1um --certificate C-77 {outside}",
        f"R roller 2.311 --size 2.311 --certificate C-78 {outside}",
        "P plug Эв 20x1x18 S3 --owner Shop-4 --interval-days 100",
    ):
        assert cli(f"gauge add {command}").status == 0
    return cli


def calibrate(cli, entries, number="P", bench=BENCH):
    return cli(f"gauge calibrate {number} {entries} {bench} --json")


def inspect(cli, serial, flags="--gauge go=P"):
    return cli(f"inspect Эв 20x1x18 S3 --serial {serial} go=enters MA=15.7 MA=15.7 MA=15.7 {flags} --json")


def dcc_schema():
    return etree.XMLSchema(etree.parse(SHARED / "formats/dcc/xsd/v3.3.0/dcc.xsd"))


@pytest.fixture
def dcc(cli):
    """Reads a digital certificate, and holds it to the PTB's schema where that is at hand."""

    def read(id):
        assert cli(f"gauge certificate {id} -o out.xml --lang both").status == 0
        tree = etree.parse("out.xml")
        if HAS_SAMPLES:
            dcc_schema().assertValid(tree)
        assert set(tree.xpath("//@refId")) <= set(tree.xpath("//@id"))
        return lambda path: tree.xpath(path, namespaces=SPACES)

    return read


def test_a_gauges_life(lab, db, monkeypatch):
    monkeypatch.setenv("SPLINECHECK_DB", db)
    lab("gauge add L instrument --error 0.5um --calibrated 2020-01-01")
    lab("gauge add R roller 2.311 --calibrated 2020-01-01")
    lab("gauge add P plug Эв 20x1x18 S3")
    assert "had no calibration" in inspect(lab, 0).err
    first = calibrate(lab, f"{NEW} {FORM}").json
    assert (first["verdict"], first["condition"], first["state"]) == ("accept", "new", "good")
    assert inspect(lab, 1).status == 0
    assert calibrate(lab, USED).json["condition"] == "in_service"
    assert [inspect(lab, 2, "--gauge go=р").status, inspect(lab, 3, "").status] == [0, 0]
    worn = calibrate(lab, WORN)
    assert (worn.status, worn.json["state"], worn.json["reasons"][0]["code"]) == (1, "worn", "rule.worn")
    refused = inspect(lab, 4)
    assert (refused.status, "found worn out" in refused.err) == (2, True)
    allowed = inspect(lab, 5, "--gauge go=P --override-by Chief --override-reason urgent").json
    lab(f"certificate {allowed['id']} -o part.pdf")
    assert "Allowed by Chief: urgent" in pdf_text("part.pdf")
    assert [line["serial"] for line in lab("gauge recall P --json").lines] == ["2", "5"]
    assert [line["id"] for line in lab("gauge due --json").lines] == ["P"]
    assert lab("audit verify").status == 0


def test_a_new_gauge_stays_new_until_it_passes(lab):
    assert calibrate(lab, f"{USED} {FORM}").status == 1
    assert calibrate(lab, f"{USED} {FORM}").status == 1


def test_a_used_gauge_that_is_judged_as_new_is_not_sent_to_scrap_unwarned(lab):
    hint = "--condition in_service"
    assert hint in " ".join(lab(f"gauge calibrate P {USED} {BENCH}").out.split())
    for entries, warned in ((USED, True), (WORN, False), (f"{USED} profile=9um", False), (NEW, False)):
        assert (hint in " ".join(lab(f"gauge check plug 20x1x18 S3 {entries}").out.split())) == warned


def test_an_incomplete_calibration_neither_renews_nor_blocks(lab):
    missing = calibrate(lab, NEW)
    assert (missing.status, missing.json["state"]) == (3, "uncalibrated")
    assert "has no digital certificate" in lab("gauge certificate P --dcc").err
    lab("gauge certificate P -o report.pdf")
    assert "NOT A CERTIFICATE" in pdf_text("report.pdf")
    calibrate(lab, f"{NEW} {FORM}")
    assert calibrate(lab, "MB=22.8").json["state"] == "good"


def test_the_list_and_the_card_agree_through_every_turn(lab):
    def state():
        (listed,) = (line["state"] for line in lab("gauge list --kind plug --json").lines)
        assert listed == lab("gauge show P --json").json["state"]
        return listed

    first = calibrate(lab, f"{NEW} {FORM}").json["id"]
    worn = calibrate(lab, WORN).json["id"]
    calibrate(lab, "MB=22.8")
    lab(f"gauge amend {first} --customer X --reason slip")
    assert state() == "worn"
    lab(f"gauge amend {worn} MB=22.8 --reason slip")
    assert state() == "good"
    lab("gauge edit P --designation 22x1x20S3")
    assert state() == "uncalibrated"


def test_a_pass_does_not_outlive_the_limits_that_gave_it(lab):
    assert calibrate(lab, f"{NEW} {FORM}").json["state"] == "good"
    assert lab("gauge edit P --place Shop-5 --json").json["state"] == "good"
    assert lab("gauge edit P --limit MB=22.800..22.805/22.79 --json").json["state"] == "uncalibrated"
    assert inspect(lab, "1").status == 2


def test_a_guard_band_uses_the_budgets_own_u(lab):
    # U is about 1 µm, and 22.8075 is 0.5 µm inside the limit.
    near = f"MB=22.8075 MB=22.8075 MB=22.8075 {FORM}"
    guarded = calibrate(lab, f"{near} --guard-band 1").json
    assert (guarded["verdict"], guarded["state"]) == ("inconclusive", "failed")
    assert D("0.001") <= guarded["uncertainty"]["MB"]["expanded"] <= D("0.0012")
    assert calibrate(lab, near).json["verdict"] == "accept"


@pytest.mark.parametrize(
    ("before", "bench", "says"),
    [
        ("", "--reference L", "--temperature"),
        ("", "--temperature 20", "No instrument of the register"),
        ("", "--reference MB=L --temperature 20", "named for profile"),
        ("", "--reference X --temperature 20", "X is not in the register"),
        ("", f"{BENCH} --reference P", "its own reference"),
        ("", f"{BENCH} --after-repair", "from before the repair"),
        ("", f"{BENCH} --country Russia", "two Latin letters"),
        ("edit L --interval-days 30", BENCH, "L is overdue"),
        ("withdraw R --reason bent", BENCH, "R was withdrawn"),
        ("edit R --designation 2.02", BENCH, "rollers of 2.02 mm"),
        ("add N instrument --calibrated 2020-01-01", "--reference N --temperature 20", "neither a permissible error"),
        ("add N snap 25h7 --calibrated 2020-01-01", f"{BENCH} --reference N", "N is a snap gauge"),
    ],
)
def test_a_calibration_that_proves_nothing_is_refused(lab, before, bench, says):
    assert not before or lab(f"gauge {before}").status == 0
    run = calibrate(lab, f"{NEW} {FORM}", bench=bench)
    assert run.status == 2
    assert says in run.err
    assert lab("gauge show P --json").json["calibrations"] == []


def test_an_overdue_reference_by_exception_breaks_traceability(lab):
    lab("gauge edit L --interval-days 30")
    assert calibrate(lab, f"{NEW} {FORM} --override-by Chief --override-reason rush").status == 0
    lab("gauge certificate P -o out.pdf")
    for phrase in ("L is overdue", "Allowed by Chief: rush", "traceability is not established"):
        assert phrase in pdf_text("out.pdf")


def test_a_rollers_calibrated_diameter_moves_the_limits(lab):
    lab("gauge record R --calibrated 2021-01-01 --size 2.312 --uncertainty 0.3um")
    # 1 µm on the rollers is 1 + 1.334 / cos 30° = 2.5 µm on MB, so 22.810 is now within the limit of 22.808.
    assert calibrate(lab, f"MB=22.81 MB=22.81 MB=22.81 {FORM}").status == 0
    lab("gauge add Q plug Эв 160x5x30 S3 --limit MB=171.387..171.397/171.377")
    lab("gauge add R2 roller 10.353 --calibrated 2020-01-01 --size 10.354")
    bench = "--reference L --reference R2 --temperature 20"
    found = calibrate(lab, "MB=171.3995 MB=171.399 MB=171.399", "Q", bench).json  # 1 + 1.465 / cos 30° = 2.7 µm
    assert found["verdict"] == "accept"
    assert any("moved by 0.0027 mm" in note for note in found["notes"])


def test_rollers_and_instruments_are_calibrated_too(lab):
    bench = "--reference L --temperature 20"
    assert calibrate(lab, "dp=2.3117 dp=2.3118 dp=2.3119", "R", bench).status == 0
    assert "Calibrated diameter, mm: 2.3118" in lab("gauge show R").out
    lab("gauge add M instrument --error 2um")
    assert calibrate(lab, "error=-1um error=0 error=2um", "M", bench).status == 0
    assert calibrate(lab, "error=-2.1um error=0 error=0", "M", bench).json["state"] == "failed"


def test_a_ring_needs_a_good_master_and_its_parts_follow_the_masters_recall(lab, dcc):
    for command in ("M master 20x1x18 S3Х", "M2 master 20x1x18 S3С --calibrated 2020-01-01", "K ring 20x1x18 S3Х"):
        lab(f"gauge add {command}")

    def fit(distance, masters="--reference M"):
        return calibrate(lab, f"l={distance}", "K", f"--reference L {masters} --temperature 20")

    def shaft(serial):
        entries = "go=enters MB=22.76 MB=22.76 MB=22.76"
        assert lab(f"inspect 20x1x18 S3Х --serial {serial} {entries} --gauge go=K").status == 0

    assert "none is named" in fit(20, "").err
    assert "does not suit" in fit(20, "--reference M2").err
    assert "only on a good master" in fit(20, "--reference M --override-by A --override-reason Urgent").err
    # 22.8015 + (−8, −3, −11) × 1.334: new from 22.791 to 22.797, and worn at 22.787.
    master = calibrate(lab, f"MK=22.795 MK=22.795 MK=22.795 taper=0.37 {FORM} --taper-base 60", "M").json
    assert master["verdict"] == "accept"
    assert "\\milli\\metre\\metre\\tothe{-1}" in dcc("M")("//si:unit/text()")
    assert [fit(14).status, fit(28).status, fit(20).status] == [1, 1, 0]
    lab("gauge certificate K -o ring.pdf")
    # The master is cited with the U of its size, and not that of its taper.
    assert f"{2 * D(str(master['uncertainty']['MK']['combined']))}".rstrip("0") in pdf_text("ring.pdf")
    shaft("early")
    assert calibrate(lab, "MK=22.79 MK=22.79 MK=22.79", "M").status == 0
    assert fit(3).status == 0
    shaft("late")
    assert calibrate(lab, "MK=22.786 MK=22.79 MK=22.79", "M").status == 1
    assert [(line["serial"], line["chain"]) for line in lab("gauge recall M --json").lines] == [("late", ["M", "K"])]
    assert {line["serial"] for line in lab("gauge recall L --json").lines} == {"early", "late"}
    assert "found worn out" in fit(3).err


def test_the_certificate_has_what_iso_17025_asks_for(lab):
    stored = calibrate(lab, f"{NEW} {FORM} --customer-address Dock-2 --humidity 48 --received 2020-05-06").json
    assert lab(f"gauge certificate {stored['id']} -o out.pdf --lang both").status == 0
    pages = pdf_pages("out.pdf")
    for index, page in enumerate(pages, 1):
        assert f"Page {index} of {len(pages)}" in page
        assert stored["id"] in page
    assert "End of the document" in pages[-1]
    text = " ".join(pages)
    for phrase in (
        *("Calibration certificate", "Сертификат калибровки", "Lab <b>One</b>, 1 Test Street", "Shop-4, Dock-2"),
        *("GOST 6528-53", "2020-05-06", "humidity 48 %", "as found and as left", "C-77, Centre", "simple acceptance"),
        *("Head B", "relate only to the item", "Uncertainty budget", "CONFORMS", stored["hash"]),
    ):
        assert phrase in text
    assert lab(f"audit verify --certificate {stored['hash']}").status == 0


def test_an_amendment_is_a_new_document_that_cites_the_old(lab, dcc):
    old = calibrate(lab, f"MB=22.860 MB=22.806 MB=22.806 {FORM}").json
    assert old["verdict"] == "reject"
    assert "changes nothing" in lab(f"gauge amend {old['id']} --reason none").err
    new = lab(f"gauge amend {old['id']} {NEW} --customer Shop-5 --reason mistyped --json").json
    assert (new["amends"], new["verdict"], new["state"]) == (old["id"], "accept", "good")
    assert f"replaced by {new['id']}" in lab(f"gauge amend {old['id']} --customer X --reason again").err
    lab(f"gauge certificate {old['id']} -o old.pdf")
    lab("gauge certificate P -o new.pdf")
    assert f"replaced by No. {new['id']}" in pdf_text("old.pdf")
    assert f"amends and replaces No. {old['id']}. Reason: mistyped Changed: customer, MB." in pdf_text("new.pdf")
    assert dcc("P")("//d:replacedUniqueIdentifier/text()") == [old["id"]]
    assert len(lab("gauge show P --json").json["calibrations"]) == 1


def test_a_repair_shows_both_sets_of_results(lab, dcc):
    calibrate(lab, f"{NEW} {FORM}")
    calibrate(lab, WORN)
    assert calibrate(lab, f"{NEW} {FORM} --after-repair").json["condition"] == "new"
    lab("gauge certificate P -o out.pdf")
    assert re.search(r"Results as found.*22\.794.*Results as left.*22\.806", pdf_text("out.pdf"))
    found = dcc("P")
    assert found("//d:status/text()") == ["beforeRepair", "afterRepair"]
    assert found("//d:measurementResult[1]//d:conformity/text()") == ["fail"] * 3


def test_the_dcc_is_valid_against_its_schema(lab, shared):
    calibrate(lab, f"{NEW} {FORM}")
    assert lab("gauge certificate P -o out.xml").status == 0
    dcc_schema().assertValid(etree.parse("out.xml"))


def test_the_dcc_holds_the_records_figures(lab, dcc):
    stored = calibrate(lab, f"{NEW} {FORM} --guard-band 1 --humidity 48 --received 2020-05-06").json
    found, expanded = dcc(stored["id"]), stored["uncertainty"]["MB"]["expanded"]
    first = "(//d:quantity[@refType='basic_measuredValue'])[1]"
    assert found("//d:uniqueIdentifier/text()") == [stored["id"]]
    assert found(f"{first}/si:real/si:value/text()") == ["22.806"]
    assert D(found(f"{first}//si:valueExpandedMU/text()")[0]) == expanded
    assert D(found(f"{first}//*[@refType='basic_acceptanceLimitUpper']//si:value/text()")[0]) == D("22.808") - expanded
    assert found("//d:statement/d:conformity/text()") == ["pass"]
    assert set(found("//si:unit/text()")) == {r"\milli\metre", r"\degreecelsius", r"\kelvin", r"\percent", r"\one"}


def test_with_no_settings_the_certificate_says_what_it_lacks(cli, dcc):
    cli("gauge add L instrument --error 1um --calibrated 2020-01-01")
    cli("gauge add ../T other template --limit a=4.99..5.01")
    run = cli("gauge calibrate ../T a=5 --positions 1 --reference L --temperature 20")
    assert (run.status, "--laboratory, --address, --customer, --authorised-by" in run.out) == (0, True)
    assert dcc("../T")("//d:customer/d:name/d:content[@lang='en']/text()") == ["not given"]
    assert Path(cli("gauge certificate ../T -o papers --json").json["path"]).parent == Path("papers")


def test_readings_from_a_file(lab, tmp_path):
    rows = ["P;MB;22,806;мм"] * 3 + ["P;profile;2;мкм", "P;pitch;3;мкм", "P;lead;2;мкм", "P;de;17,9;", "P;Ra;1;"]
    table = "\n".join(["serial;characteristic;value;unit", *rows, "Q;MB;1;мм"])
    (tmp_path / "plug.csv").write_text(table, encoding="cp1251")
    assert calibrate(lab, "--file plug.csv").json["verdict"] == "accept"
    lab("gauge certificate P -o out.pdf")
    assert re.search(r"plug\.csv \(SHA-256.*were not judged: Ra", pdf_text("out.pdf"))
    (tmp_path / "plug.csv").write_text(table.replace("P;", "Z;"), encoding="utf-8")
    assert "readings of Z, Q, and none of P" in calibrate(lab, "--file plug.csv").err
    (tmp_path / "wide.csv").write_text("MB 1,MB 2,MB 3\n22.799,22.8,22.794\n")
    assert calibrate(lab, "--file wide.csv").json["state"] == "worn"


@pytest.mark.parametrize(
    ("row", "says"),
    [(",MB,4,22.79", "serial number is empty"), ("P,MB,4,n/a", "value is empty"), ("P,MB,3,22.8", "position")],
)
def test_a_doubtful_row_of_a_file_is_not_passed_over(lab, row, says):
    rows = [f"P,MB,{position},22.8" for position in (1, 2, 3)]
    Path("plug.csv").write_text("\n".join(["serial,characteristic,position,value", *rows, row]))
    run = calibrate(lab, "--file plug.csv --condition in_service")
    assert (run.status, "Row 5" in run.err, says in run.err) == (2, True, True)


def test_readings_from_an_instrument_that_the_register_knows(lab, home):
    with SimulatedGauge("mitutoyo") as gauge:
        gauge.load(*[D("22.806")] * 8)
        link = f'[instruments.L]\nport = "{gauge.url}"\nprotocol = "mitutoyo"\nunit = "mm"\n'
        (home / "station.toml").write_text(link)
        found = calibrate(lab, "--condition in_service", bench="--temperature 20").json
        assert (found["verdict"], found["references"]) == ("accept", ["L"])
        # A size is never polled in place of a form error.
        assert calibrate(lab, "--condition new").json["verdict"] == "incomplete"
