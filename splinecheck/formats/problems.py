"""All the bad rows of a file, as one error."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, islice

from splinecheck.errors import SplinecheckError
from splinecheck.texts import Language, Message, say

RowProblem = tuple[int, Message]  # a row's number, as an editor or a spreadsheet shows it, and what is wrong there

_IN_ONE_SENTENCE = 20


class SheetRow(int):
    """A row's number that remembers its sheet, so that a problem which is found later can name both."""

    sheet: str

    def __new__(cls, number: int, sheet: str = "") -> "SheetRow":
        row = super().__new__(cls, number)
        row.sheet = sheet
        return row


class BadRows(SplinecheckError):
    """A file is refused, with the cause for each row that cannot be used."""

    def __init__(self, problems: Iterable[RowProblem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem[0])
        super().__init__("file.bad_rows", count=len({row for row, _ in self.problems}))

    def heading(self, lang: Language) -> str:
        return super().text(lang)

    def lines(self, lang: Language) -> Iterator[str]:
        """Give a line for each cause, with all the rows that have it."""
        rows: dict[tuple[str, str, tuple[tuple[str, str], ...]], list[int]] = defaultdict(list)
        for row, cause in self.problems:
            sheet = row.sheet if isinstance(row, SheetRow) and "cell" not in cause.params else ""
            rows[sheet, cause.code, tuple(cause.params.items())].append(row)
        for (sheet, code, params), numbers in rows.items():
            wording = "file.row" if len(set(numbers)) == 1 else "file.rows"
            line = say(lang, wording, rows=_ranges(numbers), cause=Message(code, dict(params)).text(lang))
            yield say(lang, "table.on_sheet", sheet=sheet, line=line) if sheet else line

    def text(self, lang: Language = "en") -> str:
        lines = list(islice(self.lines(lang), _IN_ONE_SENTENCE + 1))
        return " ".join([self.heading(lang), *lines[:_IN_ONE_SENTENCE], *(["…"] if lines[_IN_ONE_SENTENCE:] else [])])


def _ranges(numbers: list[int]) -> str:
    """Write numbers as in 2, 5-9, 14."""
    runs = groupby(enumerate(dict.fromkeys(numbers)), key=lambda pair: pair[1] - pair[0])
    listed = ([number for _, number in run] for _, run in runs)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in listed)
