"""The one way to read a table: guess its layout or take the user's, and account for every cell."""

from collections.abc import Callable

from splinecheck.errors import NoHeader, SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.formats.tables.account import CellAccount, Table, apply_layout
from splinecheck.formats.tables.guessing import guess_layout
from splinecheck.formats.tables.layout import Layout
from splinecheck.formats.tables.sheets import sheets_of
from splinecheck.formats.tables.vocabulary import Vocabulary, readings_of
from splinecheck.formats.tables.words import fold

__all__ = ["Table", "Vocabulary", "account_for", "fold", "has_header", "read_table"]


def account_for(
    content: bytes,
    vocabulary: Vocabulary,
    encoding: str | None = None,
    layout: Layout | None = None,
    *,
    as_it_is: bool = False,
) -> CellAccount:
    """Read a file's tables. A `layout` is fitted to the file by its headings, unless it is to be used `as_it_is`."""
    known = {column.key for column in layout.columns()} if layout else set()
    sheets = sheets_of(content, lambda cell: vocabulary.role_of(cell) or fold(cell) in known, encoding)
    fitted = layout if layout and as_it_is else guess_layout(sheets, vocabulary, layout)
    return apply_layout(fitted, sheets, vocabulary)


def has_header(account: CellAccount, vocabulary: Vocabulary) -> bool:
    """Tell whether the vocabulary or the user explains any column."""
    return any(
        column.chosen or any(map(vocabulary.role_of, readings_of(column.heading)))
        for column in account.layout.columns()
    )


def read_table(content: bytes, vocabulary: Vocabulary | Callable[[str], object], encoding: str | None = None) -> Table:
    """Read a file that holds one table, perhaps in pieces, or refuse it. A function serves as a plain vocabulary."""
    if not isinstance(vocabulary, Vocabulary):
        knows = vocabulary
        vocabulary = Vocabulary(lambda heading: fold(heading) if knows(heading) else "")
        vocabulary.value_roles = ("value",)
    account = account_for(content, vocabulary, encoding)
    if not has_header(account, vocabulary):
        raise NoHeader("file.no_header")
    if account.problems:
        raise BadRows(account.problems)
    first, *others = account.tables or [Table(account.layout.regions[0].columns)]
    for table in others:
        if table.sheet != first.sheet and not table.goes_on:
            sheets = dict.fromkeys(table.sheet for table in account.tables)
            raise SplinecheckError("file.several_sheets", sheets=", ".join(sheets))
        if table.header != first.header:
            raise SplinecheckError("table.second_table", cell=table.address((table.rows or first.rows)[0].number, 0))
        first.rows += table.rows
    return first
