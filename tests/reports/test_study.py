"""`study`, as its user runs it, on the data of AIAG MSA."""

from pathlib import Path

import openpyxl
import pytest

from tests.support import ROOT, figures, pdf_text

EXAMPLES = ROOT / "config" / "studies"


@pytest.fixture(scope="module")
def aiag():
    return figures("known-answers.toml")["aiag_msa4"]


def save(rows, name="t.csv"):
    if name.endswith("xlsx"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(name)
    else:
        lines = (";".join("" if cell is None else str(cell).replace(".", ",") for cell in row) for row in rows)
        Path(name).write_text("\n".join(lines), encoding="utf-8")
    return name


def layouts(data):
    yield (
        "long",
        [["Part", "Operator", "Value"]]
        + [[part + 1, f"Inspector {name}", trial[part]] for name in data for part in range(10) for trial in data[name]],
    )
    yield (
        "trials",
        [["Контролёр", "Деталь", "Попытка 1, мкм", "Попытка 2, мкм", "Попытка 3, мкм"]]
        + [
            [f"Контролёр {name}", part + 1, *(round(trial[part] * 1000) for trial in data[name])]
            for name in data
            for part in range(10)
        ],
    )
    form = [["Gauge study"], ["Appraiser", "Trial", *range(1, 11), "Average"]]
    for name in data:
        form += [[None if n else name, n + 1, *trial, 0.1] for n, trial in enumerate(data[name])]
        form += [[None, "Average", *[0.2] * 11], [None, "Range", *[0.3] * 11]]
    yield "form", form


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
@pytest.mark.parametrize("layout", ["long", "trials", "form"])
def test_every_layout_gives_the_published_answer(cli, aiag, layout, name):
    run = cli(f"study rr {save(dict(layouts(aiag['grr']['data']))[layout], name)} --json")
    found = run.json
    assert (run.status, found["grade"], found["appraisers"], found["parts"], found["trials"]) == (
        3,
        "marginal",
        3,
        10,
        3,
    )
    assert (float(found["anova"]["grr"]), float(found["range"]["grr"])) == pytest.approx((0.302373, 0.30575), abs=1e-4)


def test_the_report_of_a_gauge_rr(cli, aiag):
    table = save(dict(layouts(aiag["grr"]["data"]))["form"])
    run = cli("study", "rr", table, "-o", "rr.pdf", "--gauge", "<b>МК-125")
    for text in (run.out, pdf_text("rr.pdf")):
        # The manual points out appraiser B's range on part 4.
        for words in ("MARGINAL", "27.86 %", "26.7", "0.434", "4 (B)", "Distinct categories: 4"):
            assert words in text
    assert "<b>МК-125" in pdf_text("rr.pdf")
    assert "0.290; 0.410; 0.640" in pdf_text("rr.pdf")
    assert "26.68 %" in cli(f"study rr {table} --method range").out
    assert [cli(f"study rr {table} --tolerance {width}").status for width in (19, 18, 6)] == [0, 3, 1]
    assert ["micrometres" in cli(f"study rr {table} --tolerance {width}").out for width in (19, 6000)] == [False, True]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_bias(cli, aiag, name):
    table = save([["Значение"], *([value] for value in aiag["bias"]["data"])], name)
    run = cli(f"study bias {table} --reference 6,0 --json -o bias.pdf")
    assert [float(run.json["low"]), float(run.json["high"])] == pytest.approx(aiag["bias"]["ci95"], abs=5e-5)
    assert (run.status, cli(f"study bias {table} --reference 5.8").status) == (0, 1)
    assert "0.00667" in pdf_text("bias.pdf")
    assert "over 30 % of the tolerance" in cli(f"study bias {table} --reference 6 --tolerance 1").out


def test_linearity(cli, aiag):
    rows = [[size, *values] for size, values in aiag["linearity"]["data"].items()]
    run = cli(f"study linearity {save([['Эталон', *range(1, 13)], *rows])} -o l.pdf --lang both")
    assert run.status == 1
    for words in ("НЕПРИЕМЛЕМО / NOT ACCEPTABLE", "-0,131667", "0,736667", "-12,043", "10,158"):
        assert words in pdf_text("l.pdf")


@pytest.mark.parametrize(
    ("name", "flags"), [("rr", ["--tolerance", "0.06"]), ("bias", ["--reference", "125.0002"]), ("linearity", [])]
)
def test_the_examples(cli, name, flags):
    assert cli("study", name, str(EXAMPLES / f"{name}.csv"), *flags, "-o", "s.pdf", "--lang", "ru").status == 0
    assert "[U+" not in pdf_text("s.pdf")


@pytest.mark.parametrize(
    ("command", "table", "words"),
    [
        ("rr", "part;value|1;1.1|1;1.2|2;1.3|2;1.4|3;1.5", "Part 3 has 1 reading"),
        ("rr", "operator;part;1;2|A;1;1.1;1.2|A;2;1.3;1.4|B;1;1.1;1.2", "Part 2 (B) has 0"),
        ("rr", "part;value|1;1.1|1;x|2;1.3|2;1.4", "“x”"),
        ("bias --reference 1", "value|1.1|1E9999", "“1E9999”"),
        ("rr", "part;trial;value|1;1;1.1|1;1;1.2|2;1;1.3|2;2;1.4", "twice"),
        ("rr", "part;value|;1.1|1;1.2", "not named"),
        ("rr", "part;sample;value|1;1;1.1", "mean the same"),
        ("rr", "value|1.1|1.2", "which part"),
        ("rr", "part;value|1;1.1|1;1.1|2;1.3|2;1.3", "too coarse"),
        ("rr", "who;what;how much|A;1;5|A;2;7", "no readings"),
        ("rr", "part;value", "no readings"),
        ("rr --tolerance 0", "part;value", "above zero"),
        ("bias", "value|1.1|1.2", "reference size is missing"),
        ("bias --reference 1", "value|1.1", "fewer than two"),
        ("bias --reference 2", "reference;value|1;1.1|1;1.2", "more than one reference"),
        ("bias --reference 1", "part;value|1;1.1|1;1.2|2;1.1|2;1.3", "several parts"),
        ("bias --reference 1 -o t.csv", "value|1.1|1.2", ".pdf"),
        ("bias --reference 1 --gauge " + "x" * 999, "value|1.1|1.2", "Instrument"),
        ("linearity", "reference;value|1;1.1|1;1.2", "at least two reference"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_tables(cli, command, table, words):
    Path("t.csv").write_text(table.replace("|", "\n"))
    run = cli(f"study {command} t.csv")
    assert run.status == 2
    assert words in run.err


def test_numbers_as_instruments_write_them(cli):
    Path("t.csv").write_text("value (µm);note\n1.002E+03;\n1,004 мм;\n1003;\n", encoding="utf-8")
    assert float(cli("study bias t.csv --reference 1 --json").json["bias"]) == pytest.approx(0.003)


def test_an_unknown_column_is_named(cli):
    Path("t.csv").write_text("who;part;value\nA;1;1.1\nB;1;1.2\nA;2;1.5\nB;2;1.7\n")
    notes = " ".join(cli("study rr t.csv --json").json["notes"])
    assert "not used: who" in notes
    assert "one appraiser" in notes


@pytest.mark.parametrize(
    ("study", "rows", "words"),
    [
        ("bias --reference 25", ["value", "25.010", "25.030"], "fewer than 10 readings"),
        ("linearity", ["reference,value", "10,10.00", "10,10.04", "50,50.03", "50,50.09"], "fewer than 5 references"),
        ("bias --reference 25 --tolerance 0.099", ["value", *["25.00"] * 9, "25.01"], "steps of 0.01 mm"),
        ("rr --tolerance 1", ["part,value", "1,25.001", "1,25.002", "2,25.101", "2,25.101"], "at least 5 parts"),
    ],
)
def test_a_study_that_could_not_show_a_fault_gets_no_pass(cli, tmp_path, study, rows, words):
    (tmp_path / "a.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    run = cli(f"study {study} a.csv -o a.pdf --json")
    assert (run.status, run.json["grade"]) == (3, "inconclusive")
    assert words in " ".join(run.json["notes"])


def test_a_scale_of_a_tenth_of_the_tolerance_is_fine_enough(cli, tmp_path):
    (tmp_path / "a.csv").write_text("value\n" + "25.00\n" * 9 + "25.01\n", encoding="utf-8")
    assert cli("study bias a.csv --reference 25 --tolerance 0.1").status == 0
