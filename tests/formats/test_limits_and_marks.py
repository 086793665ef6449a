"""Each format's limits, and its marks on a value, as the commands read and judge them."""

from decimal import Decimal as D
from pathlib import Path

import pytest


@pytest.fixture
def run(cli):
    def on_file(command, text):
        Path("results.txt").write_text(text, encoding="utf-8")
        return cli(f"{command} results.txt --json")

    return on_file


@pytest.fixture
def verdict(run):
    return lambda text: run("check --file", text).json["verdict"]


@pytest.fixture
def limits(run):
    def of_first_value(text):
        first = run("read", text).lines[0]
        return first["min"], first["max"]

    return of_first_value


def calypso(*rows):
    headings = "planid;partnb;id;actual;nominal;lowertol;uppertol;natuppertolid;exceed"
    return "\n".join([headings, *(f"P;1;{row}" for row in rows), "END\n"]).replace(";", "\t")


@pytest.mark.parametrize(
    ("tolerances", "low", "high"),
    [
        ("-0.01;0.02;1", D("24.99"), D("25.02")),
        ("0.01;0.02;1", D("25.01"), D("25.02")),
        ("-0.01;999;1", D("24.99"), None),  # the open side
        ("-0.01;0.02;2", D("24.99"), None),  # a natural boundary
    ],
)
def test_calypso_tolerances_are_offsets_from_the_nominal(limits, tolerances, low, high):
    assert limits(calypso(f"A;25.015;25;{tolerances};")) == (low, high)


@pytest.mark.parametrize(
    ("actual", "expected"), [("24.989", "reject"), ("24.99", "accept"), ("25.02", "accept"), ("25.021", "reject")]
)
def test_calypso_on_both_sides_of_each_limit(verdict, actual, expected):
    assert verdict(calypso(f"A;{actual};25;-0.01;0.02;1;")) == expected


def test_calypso_own_verdict_is_its_excess(run):
    values = run("read", calypso("A;25.03;25;-0.01;0.02;1;0.01", "B;25.01;25;-0.01;0.02;1;")).lines
    assert [value["file_verdict"] for value in values] == ["reject", "accept"]


def test_calypso_tolerances_with_no_nominal_accept_nothing(verdict):
    assert verdict(calypso("A;25;25;-0.01;0.02;1;", "B;30;;-0.01;0.02;1;")) == "incomplete"


def aqdef(described, measured):
    """A good value of A, and B as given."""
    first = "K0100 2;K2142/0 mm;K2002/1 A;K2110/1 4;K2111/1 6;K2002/2 B"
    return f"{first};{described};K0001/1 5;{measured};".replace(";", "\n")


TEN = "K2110/2 9.9;K2111/2 10.1"


def test_aqdef_255_is_a_value_that_is_owed(run):
    part = run("check --file", aqdef(TEN, "K0001/2 10;K0002/2 255")).json
    assert (part["verdict"], [reading["value"] for reading in part["readings"]]) == ("incomplete", [5])


@pytest.mark.parametrize(("attribute", "verdicts"), [(255, ["accept", "incomplete"]), (256, ["accept"])])
def test_aqdef_255_keeps_a_parts_place_and_256_is_mere_padding(run, attribute, verdicts):
    second = f"K0001/1 0;K0002/1 {attribute};K0001/2 0;K0002/2 {attribute}"
    assert [part["verdict"] for part in run("check --file", aqdef(TEN, f"K0001/2 10;{second}")).lines] == verdicts


@pytest.mark.parametrize(("attribute", "expected"), [(0, "accept"), (1, "incomplete"), (290, "incomplete")])
def test_aqdef_value_that_is_marked_invalid_accepts_nothing(verdict, attribute, expected):
    assert verdict(aqdef(TEN, f"K0001/2 10;K0002/2 {attribute}")) == expected


@pytest.mark.parametrize(("kind", "expected"), [(0, "accept"), (1, "reject"), (2, "accept")])
def test_aqdef_limit_decides_unless_it_is_none_or_a_natural_boundary(verdict, kind, expected):
    assert verdict(aqdef(f"{TEN};K2121/2 {kind}", "K0001/2 10.2")) == expected


@pytest.mark.parametrize(("defects", "expected"), [(0, "accept"), (1, "reject")])
def test_aqdef_one_counted_defect_rejects(verdict, defects, expected):
    assert verdict(aqdef("K2004/2 1", f"K0020/2 1000;K0021/2 {defects}")) == expected


def test_aqdef_allowances_with_no_nominal_accept_nothing(verdict):
    assert verdict(aqdef("K2112/2 -0.1;K2113/2 0.1", "K0001/2 10")) == "incomplete"


def test_aqdef_that_describes_fewer_characteristics_than_it_declares_is_refused(run):
    text = aqdef(TEN, "K0001/2 10")
    assert [run("check --file", text.replace("K0100 2", f"K0100 {count}")).status for count in (2, 3)] == [0, 2]


def dmis(*statements):
    flat = "T(F) = TOL/FLAT,0.05", "TA(F) = TOL/FLAT,0.01,INTOL"
    return "\n".join(["UNITS/MM,ANGDEC", "PS(1) = PARTSN/'1'", *flat, *statements, "ENDFIL\n"])


@pytest.mark.parametrize(
    ("deviations", "expected"), [("-0.1,0.1", "accept"), ("-0.11,0.02", "reject"), ("-0.02,0.11", "reject")]
)
def test_dmis_profile_is_judged_by_its_worst_point(verdict, deviations, expected):
    assert verdict(dmis("T(P) = TOL/PROFS,-0.1,0.1", f"TA(P) = TOL/PROFS,{deviations}")) == expected


def test_dmis_tolerance_with_no_result_leaves_the_part_incomplete(verdict):
    assert [verdict(dmis()), verdict(dmis("T(R) = TOL/CIRLTY,0.02"))] == ["accept", "incomplete"]


def test_dmis_values_are_never_given_to_a_later_serial_number(run):
    assert run("check --file", dmis("PS(2) = PARTSN/'2'")).status == 2


def qif(kind, definition, value, status="PASS"):
    return f"""<QIFDocument xmlns="http://qifstandards.org/xsd/qif3">
<FileUnits><PrimaryUnits><LinearUnit><UnitName>mm</UnitName></LinearUnit></PrimaryUnits></FileUnits>
<{kind}CharacteristicDefinition id="1">{definition}</{kind}CharacteristicDefinition>
<{kind}CharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
{"<TargetValue>10</TargetValue>" if kind == "Diameter" else ""}</{kind}CharacteristicNominal>
<{kind}CharacteristicItem id="3"><Name>A</Name><CharacteristicNominalId>2</CharacteristicNominalId>
</{kind}CharacteristicItem><MeasurementResults id="4"><MeasuredCharacteristics><CharacteristicMeasurements>
<{kind}CharacteristicMeasurement id="5"><Status><CharacteristicStatusEnum>{status}</CharacteristicStatusEnum></Status>
<CharacteristicItemId>3</CharacteristicItemId><Value>{value}</Value></{kind}CharacteristicMeasurement>
</CharacteristicMeasurements></MeasuredCharacteristics></MeasurementResults></QIFDocument>"""


def tolerance(low, high, as_limit):
    values = f"<MaxValue>{high}</MaxValue><MinValue>{low}</MinValue>"
    return f"<Tolerance>{values}<DefinedAsLimit>{as_limit}</DefinedAsLimit></Tolerance>"


@pytest.mark.parametrize("stated", [("9.9", "10.2", "true"), ("9.9", "10.2", "1"), ("-0.1", "0.2", "false")])
def test_qif_tolerance_is_limits_or_deviations_as_it_says(limits, stated):
    assert limits(qif("Diameter", tolerance(*stated), 10)) == (D("9.9"), D("10.2"))


def test_qif_point_profile_has_half_its_zone_on_each_side(limits):
    assert limits(qif("PointProfile", "<ToleranceValue>0.2</ToleranceValue>", "0.05")) == (D("-0.1"), D("0.1"))


@pytest.mark.parametrize(
    ("status", "expected"), [("PASS", "accept"), ("SYSERROR", "incomplete"), ("INDETERMINATE", "incomplete")]
)
def test_qif_value_that_the_machine_doubts_accepts_nothing(verdict, status, expected):
    assert verdict(qif("Diameter", tolerance("-0.1", "0.2", "false"), 10, status)) == expected
