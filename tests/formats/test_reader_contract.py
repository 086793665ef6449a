"""What every reader of files must do. A new module in `formats/readers` is found and tested with no change here.

Its sample is `samples/NAME.*`, in UTF-8.
That holds part 007, with Длина = 10.05 mm (9.9 to 10.1) and Bore = 20.25 mm (19.9 to 20.1).
"""

import importlib
import pkgutil
import random
import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest

from splinecheck.errors import SplinecheckError
from splinecheck.formats import readers
from splinecheck.formats.reader import LoadedFile, ResultsFile
from splinecheck.texts import is_known
from splinecheck.workflows.files.judging import judge_file
from splinecheck.workflows.files.reading import read_results
from splinecheck.workflows.files.request import FileTerms

VALUES = [("007", "Длина", Decimal("10.05")), ("007", "Bore", Decimal("20.25"))]
LIMITS = [(Decimal("9.9"), Decimal("10.1")), (Decimal("19.9"), Decimal("20.1"))]
WITHOUT_LIMITS = {"dcc"}  # formats that carry none

pytestmark = pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(readers.__path__)])


@pytest.fixture
def sample(name):
    (path,) = (Path(__file__).parent / "samples").glob(f"{name}.*")
    return path.read_text(encoding="utf-8")


def loaded(content):
    """Under a name that says nothing of its format."""
    return LoadedFile(ResultsFile(Path("results")), content if isinstance(content, bytes) else content.encode(), {})


def values_in(content):
    results = read_results(loaded(content), FileTerms())
    return [(row.serial, row.characteristic, Decimal(row.value)) for row in results.measured()]


def verdicts(content):
    """None for a file that is refused."""
    with suppress(SplinecheckError):
        return [part.verdict.decision for part in judge_file(loaded(content), FileTerms())]


def test_it_is_registered_and_named_and_no_other_reader_takes_its_file(name, sample):
    reader, content = importlib.import_module(f"{readers.__name__}.{name}"), loaded(sample).decoded()
    assert readers.reader_of(content) is reader
    assert {other for other in readers.READERS if other.recognises(content)} <= {reader, readers.table}
    assert read_results(loaded(sample), FileTerms()).format == name
    assert is_known(f"file.format_{name}")


def test_it_reads_each_value_with_its_row(sample):
    assert values_in(sample) == VALUES
    lines = sample.split("\n")
    assert all(row.value in lines[row.row - 1] for row in read_results(loaded(sample), FileTerms()).measured())


def test_a_part_is_judged_by_the_files_limits(name, sample):
    if name in WITHOUT_LIMITS:
        assert verdicts(sample) is None
        return
    (part,) = judge_file(loaded(sample), FileTerms())
    assert [(size.min, size.max) for size in part.specification.characteristics] == LIMITS
    assert [size.unit for size in part.specification.characteristics] == ["mm", "mm"]
    mended = sample.replace("20.25", "20.1").replace("OUTOL", "INTOL")
    assert (part.verdict.decision, verdicts(mended)) == ("reject", ["accept"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_encodings_and_line_endings_change_nothing(sample, encoding):
    assert values_in(sample.replace("\n", "\r\n").encode(encoding)) == VALUES


def test_numbers_are_read_by_the_one_reader(name, sample):
    assert values_in(sample.replace("20.25", "+2.025E+0001")) == VALUES
    source = Path(readers.__path__[0], f"{name}.py").read_text(encoding="utf-8")
    assert not re.search(r"strptime|fromisoformat|maketrans|25\.4|replace\(\",\", \"\.\"\)", source)


@pytest.mark.parametrize("spoilt", ["2O.25", "20.2.5", "1e999", "NaN", ""])
def test_a_value_that_cannot_be_read_never_lets_the_part_pass(sample, spoilt):
    assert verdicts(sample.replace("20.25", spoilt)) in (None, ["incomplete"])


def test_a_damaged_file_is_read_or_refused_and_never_crashes(sample):
    chance, content = random.Random(6033), sample.encode()
    cut = [content[:end] for end in chance.sample(range(len(content)), 40)]
    places = chance.sample(range(len(content)), 60)
    changed = [content[:at] + bytes([chance.choice(b'\0\n\t",;/<=-.9e\xff')]) + content[at + 1 :] for at in places]
    assert None in [verdicts(damaged) for damaged in cut + changed]
