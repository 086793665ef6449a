"""Tables for tests: written as text with semicolons, and saved as a plant would have them."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

from openpyxl import Workbook

from tests.support import ROOT

FOLDER = ROOT / "tests" / "formats" / "tables"


def cases_in(name):
    return tomllib.loads((FOLDER / name).read_text(encoding="utf-8"))


def write_workbook(path, sheets, merged=()):
    """Numbers are stored as numbers. `merged` has ranges of the first sheet."""
    book = Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([_stored(cell) for cell in line.split(";")])
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(path)


def _stored(cell):
    if re.fullmatch(r"-?(0|[1-9][0-9]*)([.,][0-9]+)?", cell):
        return float(cell.replace(",", "."))
    return cell or None


def run_case(cli, case):
    """Write a case's files into the current folder, and run its command."""
    for name, content in case.items():
        if name.endswith(".xlsx"):
            write_workbook(name, content, case.get("merged", ()))
        elif "." in name:
            Path(name).write_text(content, encoding="utf-8")
    words = shlex.split(case["run"])
    for stored in (FOLDER / "files").iterdir():
        if stored.name in words:
            shutil.copy(stored, stored.name)
    return cli(*words, "--json")


def verdicts(run):
    """As `serial:verdict`. A part that is named after its file gives only the verdict."""
    return [line["verdict"] if "~" in line["serial"] else f"{line['serial']}:{line['verdict']}" for line in run.lines]
