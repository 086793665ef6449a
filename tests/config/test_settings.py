import re
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.config.settings import Laboratory, Settings, load_settings
from splinecheck.drivers.connection import Connection, Master
from splinecheck.drivers.protocols import PROTOCOLS
from splinecheck.drivers.protocols.described import Description
from splinecheck.errors import SplinecheckError
from tests.support import ROOT

ONE, SEVERAL = ROOT / "config/station.toml", ROOT / "config/station-several.toml"
GAUGE = '[instruments.G]\nport = "COM3"\nprotocol = "mitutoyo"\nunit = "mm"\n'
OWN = "[protocols.own]\npattern = '(?P<value>[0-9.]+)'\nexample = '1.5'\n"


def load(text, encoding="utf-8"):
    Path("station.toml").write_text(text, encoding=encoding)
    return load_settings("station.toml")


def test_the_examples_load():
    (micrometer,) = load_settings(ONE).wiring().connections
    assert micrometer == Connection("COM3", "mitutoyo", "mm", "MIC-0001", decimals=3)
    assert load_settings(SEVERAL).instruments["BORE-0004"].zero == Decimal("109.200")


def test_a_request_keeps_its_carriage_return():
    assert load(GAUGE + 'request = "R\\r"').instruments["G"].request == "R\r"
    assert load_settings(SEVERAL).protocols["cdi"].request == "R\r"


def test_the_keys_that_the_example_comments_out_load_too():
    settings = load(re.sub(r'(?m)^# (?=\[|\w+ = )(?!db = "post)', "", ONE.read_text(encoding="utf-8")))
    assert (settings.lang, settings.require_gauges, settings.laboratory.country) == ("ru", True, "RU")


def test_the_manual_has_every_key_and_protocol():
    manual = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    keys = {field.name for table in (Settings, Laboratory, Connection, Master, Description) for field in fields(table)}
    assert {key for key in keys if not re.search(rf"`\[?{key}\b|\.{key}\]`", manual)} == set()
    manual = (ROOT / "docs/instruments.md").read_text(encoding="utf-8")
    assert [name for name in PROTOCOLS if f"| `{name}` |" not in manual] == []


def test_the_ledger_is_relative_to_the_file_and_gives_way_to_the_environment_and_the_flag(home, monkeypatch):
    assert load_settings().ledger(None) == str(home / "ledger.db")
    home.mkdir()
    (home / "station.toml").write_text('db = "own.db"')
    assert load_settings().ledger(None) == str(home / "own.db")
    monkeypatch.setenv("SPLINECHECK_DB", "other.db")
    assert (load_settings().ledger(None), load_settings().ledger("given.db")) == ("other.db", "given.db")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings(encoding):
    assert load(GAUGE.replace(".G]", '."МК-25"]'), encoding).wiring().connections[0].id == "МК-25"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (GAUGE.replace('unit = "mm"', ""), "key instruments.G.unit: The mitutoyo protocol does not say"),
        (GAUGE.replace('port = "COM3"', ""), "key instruments.G.port: This key is required"),
        (GAUGE.replace("mitutoyo", "mitutoyou"), "key instruments.G.protocol: There is no protocol"),
        (GAUGE.replace("mitutoyo", "keyboard"), "key instruments.G.port: A gauge that types"),
        (GAUGE.replace("[instruments.G]", "[instrument]"), "did you mean instruments?"),
        (GAUGE.replace(".G]", "]"), "key instruments.port:"),
        (GAUGE + "chanel = 2", "key instruments.G.chanel: There is no such key; did you mean channel?"),
        (GAUGE + "channel = 10", "no channel 10; give one from 0 to 9"),
        (GAUGE.replace("mitutoyo", "sylvac") + "channel = 1", "has no channels"),
        (GAUGE + r"request = '?\r'", "key instruments.G.request: In single quotes"),
        (GAUGE + "timeout = nan", "key instruments.G.timeout:"),
        (GAUGE + 'format = "9N1"', "key instruments.G.format:"),
        (GAUGE + 'measures = "Ma"', "write a list"),
        (GAUGE + GAUGE.replace(".G]", ".H]"), "G and H share the port COM3"),
        (GAUGE + "master = {id = 'M', size = 1.0}", "key instruments.G.master.tolerance: This key is required"),
        (GAUGE + "master = {id = 'M', sise = 1.0}", "did you mean size?"),
        (GAUGE + "master = {id = 'M', size = 1.0, tolerance = 2}", "key instruments.G.master.tolerance: 2 is out"),
        (GAUGE + "master = {id = 'M', size = 1, tolerance = 0.1, comparator = true}", "key instruments.G.measures:"),
        (OWN.replace("]+)", "]+"), "key protocols.own.pattern: This is not a regular expression"),
        (OWN.replace("value", "valeu"), "key protocols.own.pattern: The pattern needs a group"),
        (OWN.replace("1.5", "15"), "key protocols.own.example:"),
        (OWN + 'terminator = ""', "key protocols.own.terminator:"),
        (OWN + "terminator = '\\r'", "key protocols.own.terminator:"),
        (OWN + 'encoding = "utf-16"', "key protocols.own.encoding:"),
        (OWN + 'separator = ";"', "key protocols.own.separator:"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_cure(text, said):
    with pytest.raises(SplinecheckError) as caught:
        load(text)
    assert str(caught.value).startswith("station.toml")
    assert said in str(caught.value)


def test_flags_amend_an_instrument_of_the_settings_but_another_port_inherits_nothing():
    one, several = load_settings(ONE), load_settings(SEVERAL)
    assert one.wiring(baudrate=2400).connections[0].id == "MIC-0001"
    assert one.wiring(port="COM9", protocol="mw").connections == (Connection("COM9", "mw"),)
    assert one.wiring(port="com3", channel=1).connections[0].id == "MIC-0001"
    assert one.wiring(port="COM9", protocol="U-WAVE").connections[0].protocol == "uwave"
    assert one.wiring(["none"]).connections == ()
    assert [link.id for link in several.wiring(port="COM4", channel=2).connections] == ["CAL-0003"]
    assert [link.id for link in several.wiring(["IND-0005", "CAL-0003"]).connections] == ["CAL-0003", "IND-0005"]
    for names, flags, code in [
        ([], {"unit": "in"}, "which"),
        (["X"], {}, "unknown"),
        ([], {"port": "X"}, "incomplete"),
    ]:
        with pytest.raises(SplinecheckError) as caught:
            several.wiring(names, **flags)
        assert caught.value.code == f"instrument.{code}"
