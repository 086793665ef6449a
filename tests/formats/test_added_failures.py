"""A failing value that is added to a good file, under a name that nobody knows, is judged or refused."""

import random
from pathlib import Path

import pytest

from tests.formats.test_dialects import parts
from tests.sheets import cases_in, run_case

SAMPLES = Path(__file__).parent / "samples"
NAMES = ("Zorb", "Квиток", "Extra bore", "Шейка Б", "q_x", "Повтор")
LAYOUTS = {
    name: case
    for name, case in cases_in("layouts.toml").items()
    if any(verdict.endswith("accept") for verdict in case.get("right", ()))
    and any(key.endswith((".csv", ".xlsx")) for key in case)
}
# A size of 49.9 to 50.1, and the line of the sample that it goes before.
RESULTS = {
    "aqdef.dfq": ("", "K2002/3 {name}\nK2110/3 49.9\nK2111/3 50.1\nK0001/3 {value}\n"),
    "dmis.dmo": ("ENDFIL", "T({name})=TOL/DISTB,NOMINL,50,-0.1,0.1\nTA({name})=TOL/DISTB,NOMINL,{value}\n"),
    "modus.res": ("Duration", "{name:10}{value:>10}     50.00     -0.10     +0.10\n"),
}
QIF_RESULT = """<LengthCharacteristicMeasurement id="90"><CharacteristicItemId>91</CharacteristicItemId>
<Value>{value}</Value></LengthCharacteristicMeasurement></CharacteristicMeasurements>
<LengthCharacteristicItem id="91"><Name>{name}</Name><CharacteristicNominalId>92</CharacteristicNominalId>
</LengthCharacteristicItem><LengthCharacteristicNominal id="92">
<CharacteristicDefinitionId>93</CharacteristicDefinitionId></LengthCharacteristicNominal>
<LengthCharacteristicDefinition id="93"><Tolerance><MaxValue>50.1</MaxValue><MinValue>49.9</MinValue>
<DefinedAsLimit>true</DefinedAsLimit></Tolerance></LengthCharacteristicDefinition>"""


def with_result(sample, name, value):
    text = (SAMPLES / sample).read_text(encoding="utf-8").replace("20.25", "20.05").replace("OUTOL", "INTOL")
    if sample == "qif.qif":
        return text.replace("</CharacteristicMeasurements>", QIF_RESULT.format(name=name, value=value))
    if sample == "calypso.txt":
        last = next(line for line in text.splitlines() if "Bore" in line)
        return text.replace("END", last.replace("Bore", name).replace("20.05", value).replace("20", "50") + "\nEND")
    mark, added = RESULTS[sample]
    added = added.format(name=name, value=value)
    return text.replace(mark, added + mark) if mark else text + added


@pytest.mark.parametrize("sample", [*RESULTS, "qif.qif", "calypso.txt"])
def test_a_new_result_in_a_cmms_file_is_judged(sample):
    chance = random.Random(sample)
    for name in NAMES:
        bad = f"{50 + chance.choice((-1, 1)) * chance.uniform(0.11, 0.19):.3f}"
        found = [[part.verdict.decision for part in parts(with_result(sample, name, size))] for size in ("50.05", bad)]
        assert found == [["accept"], ["reject"]], (name, bad)


def with_cells(text, way, name, value, chance):
    """`value` is outside every limit of every layout."""
    lines = text.splitlines()
    mark = max(";,\t", key=text.count) if ";" not in text else ";"
    width = max(line.count(mark) for line in lines)
    table = [index for index, line in enumerate(lines) if line.count(mark) == width]
    if way == "row":
        lines.insert(chance.choice([table[-1] + 1, len(lines)]), mark.join([name] + [value] * max(width, 1)))
    else:
        for index in table:
            lines[index] += mark + (name if index == table[0] else value)
    return "\n".join(lines) + "\n"


def readings(run):
    return sum(len(line["readings"]) for line in run.lines)


@pytest.mark.parametrize("way", ["column", "row", "sheet"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_new_column_row_or_sheet_of_a_table_is_never_passed_over(cli, layout, way):
    chance, case = random.Random(layout + way), dict(LAYOUTS[layout])
    name, value = chance.choice(NAMES), f"{chance.uniform(700, 900):.3f}"
    file = next(key for key in case if key.endswith((".csv", ".xlsx")))
    if file.endswith(".xlsx"):
        first = next(iter(case[file]))
        new = f"{name}\n{value}\n" if way == "sheet" else with_cells(case[file][first], way, name, value, chance)
        case[file] = case[file] | {name if way == "sheet" else first: new}
    elif way == "sheet":  # a text file has a second table instead
        case[file] += f"\n\n{name}\n{value}\n"
    else:
        case[file] = with_cells(case[file], way, name, value, chance)
    run = run_case(cli, case)
    assert run.status == 2 or readings(run) > readings(run_case(cli, LAYOUTS[layout])), case[file]
    if way == "column" and len(run.lines) == len(case["right"]):  # more readings of the same parts
        assert "accept" not in [line["verdict"] for line in run.lines]
