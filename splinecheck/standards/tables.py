"""The standards' tables, kept as tab-separated text beside the code that uses them."""

from decimal import Decimal
from functools import cache
from pathlib import Path

TableRow = dict[str, str]


@cache
def read_table(module_file: str, name: str) -> list[TableRow]:
    """`#` starts a comment line, and `-` is a cell that the source leaves empty."""
    lines = Path(module_file).with_name(name).read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split("\t") for line in lines if line and not line.startswith("#"))
    return [{column: "" if cell == "-" else cell for column, cell in zip(header, row, strict=True)} for row in rows]


def band(rows: list[TableRow], size: Decimal) -> TableRow:
    """Find the first row whose `upto` is not below the size: every band includes its upper edge."""
    return next(row for row in rows if not row["upto"] or size <= Decimal(row["upto"]))
