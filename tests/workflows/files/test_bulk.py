"""The bulk path against its oracle, the plain path."""

import json
import random
from dataclasses import astuple, replace
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.config.plan import FileMapping
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.formats.reader import LoadedFile, ResultsFile
from splinecheck.inspection import judge as rules
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.texts import Message
from splinecheck.workflows.files import bulk, importing, plain
from splinecheck.workflows.files.bulk import patterns
from splinecheck.workflows.files.request import FileTerms
from tests.workspaces import file_terms

JOBS = [
    ("120x3x8f", {}),
    ("120x3x9H", {"method": "a"}),
    ("42x5x11H", {}),  # where the linear and the exact limits differ most
    ("42x5x11H", {"method": "b", "exact": True}),
    ("42x5x11H", {"method": "b", "uncertainty": "0.004"}),
    ("50xg6x2x9h", {"method": "b", "uncertainty": "0.004"}),
    ("Эв 20x1x18 S4Ш", {}),
    ("25H7", {"uncertainty": "0.002"}),
    ("d-6x28e8x34a11x7f7", {}),
]
STEPS = list(map(Decimal, ("0", "0.0001", "-0.0001", "0.0000025", "0.002", "-0.002", "0.004", "-0.004", "0.011")))
# By GOST 6033-80, appendix 4, Ma of 120×3×8f is at least 125.957.
LINES = [
    "serial;designation;characteristic;value",
    *(
        f"{serial};120x3x8f;{cell}"
        for serial in range(60)
        for cell in ("go;enters", "Ma;125.99", "Ma;125.98", "Ma;125.97")
    ),
]


@pytest.fixture(autouse=True)
def any_table_is_large(monkeypatch):
    monkeypatch.setattr(bulk, "FEWEST_LINES", 0)


def loaded(lines):
    return LoadedFile(ResultsFile(Path("a.csv")), "\n".join([*lines, ""]).encode(), {})


def edges(specification, size):
    """Every figure at which a rule could turn."""
    found = [size.nominal, size.min, size.max, size.min, size.max]
    if size.flank:
        found += [*astuple(size.flank.linear), *astuple(size.flank.exact)]
    if size.kind != "form":
        found += [size.plausible_min, size.plausible_max, round((size.min or 0) / Decimal("25.4"), 4)]
        found += [Decimal(0), specification.characteristics[-1].max]
    return [figure for figure in found if figure is not None] or [Decimal("0.01")]


def random_table(chance, specification):
    """Long or wide, with most readings at a few limits, so that parts fall into common patterns."""
    sizes = [size.name for size in specification.characteristics if size.decides]
    names = [gauge.name for gauge in specification.gauges if gauge.name in ("go", "nogo") and chance.random() < 0.7]
    names += [sizes[0]] * chance.choice([1, 3, 3]) + chance.sample(sizes, chance.randrange(2))
    near = {
        name: chance.choices(edges(specification, specification.items[name]), k=2) for name in names if name in sizes
    }
    sign, is_wide = chance.choice(".,"), chance.random() < 0.3 and {"D", "B"}.isdisjoint(names)

    def value(name):
        if name not in near:
            return chance.choice(["enters", "проходит", "enters", "stops"])
        size = specification.items[name]
        centre = (
            (size.min + size.max) / 2 if size.min and size.max and chance.random() < 0.6 else chance.choice(near[name])
        )
        return f"{abs(centre + chance.choice(STEPS)):f}".replace(".", sign)

    labels = {"lot": ["L1", "П-2"], "operator": ["Иванова", "Petrov"], "date": ["05.03.2026", "6.3.2026 14:07"]}
    labels = {heading: cells for heading, cells in labels.items() if chance.random() < 0.5}
    rows = []
    for number in range(40):
        start = [f"Д.{number % 35}", *map(chance.choice, labels.values())]
        own = names if is_wide or chance.random() < 0.9 else names[:-1]
        rows += [[*start, *map(value, own)]] if is_wide else [[*start, name, value(name)] for name in own]
    if chance.random() < 0.2:
        chance.shuffle(rows)
    return map(";".join, [["serial", *labels, *(names if is_wide else ["characteristic", "value"])], *rows])


def outcome(cli, flags, ledger):
    """All that is printed and stored, but for the ledger's own ids, hashes and times."""
    shown = cli("check", "--file", "a.csv", *flags, "--lang", "ru")
    stored = cli("import", "a.csv", *flags, "--db", ledger, "--json")
    with Ledger(ledger) as opened:
        records = [record for record, _ in opened.stream(Filter())]
        contents = [json.loads(opened.row(record.id)[1].body)["content"] | {"time": ""} for record in records]
        index = [vars(summary) | dict.fromkeys(("id", "hash", "time")) for summary in opened.find(Filter())]
    assert [(line["id"], line["hash"]) for line in stored.lines] == [(record.id, record.hash) for record in records]
    assert cli("audit", "verify", "--db", ledger).status == 0
    lines = [json.loads(line) | {"id": "", "hash": ""} for line in stored.out.splitlines()]
    return shown.status, shown.out, lines, contents, index


@pytest.mark.parametrize("seed", range(18))
def test_bulk_prints_and_stores_what_the_plain_path_does(cli, monkeypatch, seed):
    chance = random.Random(seed)
    designation, choices = JOBS[seed % len(JOBS)]
    choices = choices | chance.choice([{}, {}, {"confirm": True}, {"temperature": "20", "part_temperature": "31.5"}])
    flags = [
        designation,
        *(f"--{key.replace('_', '-')}={value}".removesuffix("=True") for key, value in choices.items()),
    ]
    Path("a.csv").write_bytes(loaded(random_table(chance, file_terms(designation, **choices).routine.part())).content)
    with monkeypatch.context() as patch:
        patch.setattr(plain, "PlainFile", None)  # so that falling back would fail
        fast = outcome(cli, flags, "bulk.db")
    monkeypatch.setattr(bulk, "FEWEST_LINES", 10**9)
    assert fast == outcome(cli, flags, "plain.db")
    assert len(fast[3]) >= 30


@pytest.mark.parametrize(("designation", "choices"), JOBS[:8])
def test_on_and_beside_every_limit(designation, choices):
    request = file_terms(designation, **choices)
    size = request.routine.part().characteristics[0]
    middle = (size.min + size.max) / 2
    values = sorted({abs(edge + step) for edge in edges(request.routine.part(), size) for step in STEPS})
    parts = [(go, middle, value, middle) for value in values for go in ("enters", "stops")]
    names = ("go", size.name, size.name, size.name)
    rows = (f"{n};{name};{value}" for n, part in enumerate(parts) for name, value in zip(names, part, strict=True))
    file = loaded(["serial;characteristic;value", *rows])
    fast, slow = bulk.judge_in_bulk(file, request), plain.judge_each_part(file, request)
    assert list(fast.texts(lambda part, _: repr(part), {})) == [repr(part).encode() for part in slow]
    assert len(fast.examples()) < len(parts) / 2
    assert 0 < fast.counts()["reject"] == slow.counts()["reject"] < len(parts)


def test_spellings_units_and_order_do_not_split_a_part():
    lines = [
        f"{LINES[0]};unit",
        *(f"{line};" for line in LINES[1:]),
        "7;120×3×8f;Ма;125956;мкм",
        "7;120x3x9H;go;stops;",
    ]
    fast, slow = bulk.judge_in_bulk(loaded(lines), file_terms()), plain.judge_each_part(loaded(lines), file_terms())
    assert list(fast.texts(lambda part, _: repr(part), {})) == [repr(part).encode() for part in slow]
    assert fast.counts() == {"accept": 59, "reject": 2}


@pytest.mark.parametrize(
    "line",
    [
        *("7;120x3x8f;Ma;", "7;120x3x8f;Ma", "7;120x3x8f;Ma;125;9", "7;120x3x8f;Ma;-", "7;120x3x8f;Ma;x", LINES[0]),
        *("7;120x3x8f;Mx;1", "7;;Ma;125.9", ";120x3x8f;Ma;125.9", "7 ;120x3x8f;Ma;125.9", "'7;120x3x8f;Ma;125.9"),
        *('="7";120x3x8f;Ma;125.9', "1.2E+11;120x3x8f;go;stops", '"7;120x3x8f;Ma;125.9', "7\u200b;120x3x8f;go;stops"),
        *("7;120x3x8f;Fr;2", "7;100x48x60 r0.4 ОСТ 1 03743-74;gap;0.02", "Total;;;240"),
        *("Итого за смену 2;120x3x8f;Ma;125.98", "max;120x3x8f;Ma;125.98", "Среднее;120x3x8f;Ma;125.98"),
    ],
)
def test_one_odd_line_sends_the_file_down_the_plain_path(line):
    assert bulk.judge_in_bulk(loaded(LINES), file_terms())
    assert bulk.judge_in_bulk(loaded([*LINES[:120], line, *LINES[120:]]), file_terms()) is None


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["Report", *LINES], {}),
        ([*LINES, "Total;120x3x8f;Ma;125.98"], {}),
        ([f"{LINES[0]};status", *(f"{line};NOK" for line in LINES[1:])], {}),
        ([f"{LINES[0]};Факт 2", *(f"{line};" for line in LINES[1:])], {}),
        (LINES, {"gauges": {"go": "K-1"}}),
        (LINES, {"mapping": FileMapping(ignore=("go",))}),
    ],
)
def test_so_does_all_that_bulk_does_not_know(lines, options):
    assert bulk.judge_in_bulk(loaded(lines), FileTerms(**options)) is None


@pytest.mark.parametrize("label", ["Номинал", "max", "Верхнее отклонение"])
def test_a_row_of_limits_far_down_a_table_is_no_part(label):
    lines = ["serial;d", *(f"F{serial};24.985" for serial in range(300))]
    assert bulk.judge_in_bulk(loaded(lines), file_terms("25g6"))
    assert bulk.judge_in_bulk(loaded([*lines[:150], f"{label};24.985", *lines[150:]]), file_terms("25g6")) is None


def test_a_large_file_that_is_no_text_is_refused_by_its_name(cli):
    Path("a.csv").write_bytes(loaded([*LINES[:120], "7;120x3x8f;Ma;\0", *LINES[120:]]).content)
    refused = cli("import a.csv")
    assert (refused.status, "a.csv: This is not a text file" in refused.err) == (2, True)


def test_a_new_rule_that_looks_past_a_readings_kind_is_noticed(monkeypatch):
    def judge(specification, evidence):
        verdict = rules.judge(specification, evidence)
        is_thin = evidence.observations[-1].value < Decimal("125.965")
        return replace(verdict, notes=(Message("rule.accepted_on_span"),)) if is_thin else verdict

    monkeypatch.setattr(patterns, "judge", judge)
    lines = [line.replace("125.97", "125.96") if line.startswith("31;") else line for line in LINES]
    assert bulk.judge_in_bulk(loaded(LINES), file_terms())
    assert bulk.judge_in_bulk(loaded(lines), file_terms()) is None


def test_a_table_with_a_part_that_the_ledger_knows_is_imported_part_by_part(cli, db, monkeypatch):
    taken = []
    monkeypatch.setattr(importing, "judge_each_part", lambda *given: taken.append(1) or plain.judge_each_part(*given))
    Path("a.csv").write_bytes(loaded(LINES[:121]).content)
    assert (len(cli("import", "a.csv", "--db", db, "--json").lines), taken) == (30, [])
    Path("a.csv").write_bytes(loaded(LINES).content)
    added = cli("import", "a.csv", "--db", db, "--json").lines
    assert ([line["serial"] for line in added], taken) == (list(map(str, range(30, 60))), [1])


@pytest.mark.parametrize(("lots", "second"), [(("A", "B"), "accept"), (("A", "а"), "incomplete")])
def test_a_part_that_comes_twice_in_a_table_is_not_cleared_by_its_second_rows(cli, monkeypatch, lots, second):
    """The second lot is another one, or the same in a Cyrillic letter, where the scrapped part needs a reason."""
    good = [line.removeprefix("0;") for line in LINES[1:5]]
    twice = [f"X;{row};{lots[0]}" for row in (*good[:3], "120x3x8f;Ma;125.9")] + [f"X;{row};{lots[1]}" for row in good]
    Path("a.csv").write_bytes(loaded([f"{LINES[0]};lot", *(f"{line};A" for line in LINES[1:]), *twice]).content)
    found = []
    for fewest, ledger in ((0, "bulk.db"), (10**9, "plain.db")):
        monkeypatch.setattr(bulk, "FEWEST_LINES", fewest)
        lines = cli("import", "a.csv", "--db", ledger, "--json").lines
        found.append([line["verdict"] for line in lines if line["serial"] == "X"])
    assert found == [["reject", second]] * 2


@pytest.mark.parametrize(("designation", "choices"), JOBS[:6])
def test_the_other_limits_are_left_unasked_only_where_they_would_agree(designation, choices):
    specification = file_terms(designation, **choices).routine.part()
    size, swapped, told = specification.characteristics[0], specification.with_other_limits, 0
    middle = (size.min + size.max) / 2
    for value in {abs(edge + step) for edge in edges(specification, size) for step in STEPS}:
        sizes = [Observation(size.name, reading) for reading in (middle, value, middle)]
        evidence = Evidence((Observation("go", "enters"), *sizes))
        differs = rules.judge_once(specification, evidence).decision != rules.judge_once(swapped, evidence).decision
        codes = {note.code for note in rules.judge(specification, evidence).notes}
        assert differs == bool(codes & {"rule.exact_differs", "rule.linear_differs"})
        told += differs
    assert told
