"""A tolerance that a file states, and that cannot be worked out, must not go unjudged."""

from decimal import Decimal
from pathlib import Path

import pytest

FLAT = "T(F)=TOL/FLAT,0.1\nTA(F)=TOL/FLAT,0.01\n"
CIRCLE = "F(C)=FEAT/CIRCLE,OUTER,CART,0,0,0,0,0,1,20\nFA(C)=FEAT/CIRCLE,OUTER,CART,0,0,0,0,0,1,20.3\n"
CALYPSO = "planid\tpartnb\tid\tidsymbol\tactual\tnominal\tuppertol\tlowertol\texceed\n"
CALYPSO += "P\t1\tA\tdiameter\t10\t10\t0.1\t-0.1\t\n"
QIF = """<QIFDocument xmlns="http://qifstandards.org/xsd/qif3"><Characteristics>
<CharacteristicDefinitions><DiameterCharacteristicDefinition id="1"><Tolerance><MaxValue>0.1</MaxValue>
<MinValue>-0.1</MinValue><DefinedAsLimit>false</DefinedAsLimit></Tolerance></DiameterCharacteristicDefinition>
</CharacteristicDefinitions><CharacteristicNominals>
<DiameterCharacteristicNominal id="2"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
<TargetValue>10</TargetValue></DiameterCharacteristicNominal>
<DiameterCharacteristicNominal id="3"><CharacteristicDefinitionId>1</CharacteristicDefinitionId>
</DiameterCharacteristicNominal></CharacteristicNominals><CharacteristicItems>
<DiameterCharacteristicItem id="4"><CharacteristicNominalId>2</CharacteristicNominalId></DiameterCharacteristicItem>
<DiameterCharacteristicItem id="5"><CharacteristicNominalId>3</CharacteristicNominalId></DiameterCharacteristicItem>
</CharacteristicItems></Characteristics><Results><MeasurementResultsSet><MeasurementResults id="6">
<MeasuredCharacteristics><CharacteristicMeasurements>
<DiameterCharacteristicMeasurement id="7"><CharacteristicItemId>4</CharacteristicItemId><Value>10</Value>
</DiameterCharacteristicMeasurement>
<DiameterCharacteristicMeasurement id="8"><CharacteristicItemId>5</CharacteristicItemId><Value>20.3</Value>
</DiameterCharacteristicMeasurement></CharacteristicMeasurements></MeasuredCharacteristics>
</MeasurementResults></MeasurementResultsSet></Results></QIFDocument>"""


def dmis(body):
    return f"FILNAM/'x'\nUNITS/MM,ANGDEC\nPS(S)=PARTSN/'1'\n{body}ENDFIL\n"


def checked(cli, name, content):
    Path(name).write_text(content, encoding="utf-8")
    return cli(f"check --file {name} --json")


@pytest.mark.parametrize(
    ("name", "content", "verdict"),
    [
        ("a.dmo", dmis(f"{FLAT}{CIRCLE}T(D)=TOL/DIAM,,0.1\nTA(D)=TOL/DIAM,0.3\n"), "incomplete"),
        ("a.dfq", "K0100 2\nK2002/1 A\nK2111/1 1\nK2002/2 B\nK2113/2 0.02\nK0001/1 0.5\nK0001/2 0.3\n", "incomplete"),
        ("a.csv", "serial,characteristic,value,nominal,lower tol,upper tol\n1,A,9,9,-1,1\n1,B,20,,-1,1", "incomplete"),
        ("a.qif", QIF, "incomplete"),
        ("a_chr.txt", f"{CALYPSO}P\t1\tB\tdiameter\t20.3\t\t0.1\t-0.1\t\nEND\n", "incomplete"),
        ("a_chr.txt", f"{CALYPSO}P\t1\tB\tgdtFlat\t0.3\t\t0.1\t\t0.2\nEND\n", "reject"),
    ],
)
def test_a_part_is_not_accepted_on_its_other_values(cli, name, content, verdict):
    assert checked(cli, name, content).json["verdict"] == verdict


def test_a_diameter_is_the_measured_features_whatever_its_ta_holds(cli):
    judged = checked(cli, "a.dmo", dmis(f"{CIRCLE}T(D)=TOL/DIAM,-0.1,0.1\nTA(D)=TOL/DIAM,0.05\n")).json
    assert (judged["verdict"], judged["readings"][0]["value"]) == ("reject", Decimal("20.3"))


def test_two_serial_numbers_in_one_dmis_run_are_refused(cli):
    run = checked(cli, "a.dmo", dmis(f"{FLAT}PS(T)=PARTSN/'2'\n{FLAT}"))
    assert (run.status, "ENDFIL" in run.err) == (2, True)
