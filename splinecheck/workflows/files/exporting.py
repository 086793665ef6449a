"""Write stored records in the format of another program."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.formats.writers import aqdef, cells, qif, table
from splinecheck.inspection.record import Record, Standing
from splinecheck.texts import Language, say
from splinecheck.workflows.records import as_registered

Format = Literal["csv", "xlsx", "aqdef", "qif"]
SUFFIXES: dict[Format, str] = {"csv": ".csv", "xlsx": ".xlsx", "aqdef": ".dfq", "qif": ".qif"}


def export(ledger: Ledger, wanted: Filter, format: Format, lang: Language) -> tuple[bytes, int]:
    """The file's content, and how many records it holds. Void ones are left out unless the filter asks for them."""
    counted = Counter[str]()

    def chosen() -> Iterator[tuple[Record, Standing]]:
        for record, standing in ledger.stream(replace(as_registered(ledger, wanted), up_to=ledger.last_number())):
            if not standing.void or wanted.standing == "voided":
                counted["records"] += 1
                yield record, standing

    if format in ("aqdef", "qif") and wanted.standing == "voided":
        raise SplinecheckError("file.export_void")
    if format == "csv":
        content = cells.csv_bytes(table.rows(chosen(), lang), lang)
    elif format == "xlsx":
        content = cells.xlsx_bytes({say(lang, "file.sheet"): table.rows(chosen(), lang)})
    else:
        content = (aqdef.aqdef_bytes if format == "aqdef" else qif.qif_bytes)(record for record, _ in chosen())
    if not counted:
        raise SplinecheckError("file.export_nothing")
    return content, counted["records"]


def export_to(
    ledger: Ledger, wanted: Filter, output: str | os.PathLike[str], format: Format | None, lang: Language
) -> tuple[Format, int]:
    """The format is that of the file's extension unless it is given."""
    path = Path(output)
    format = format or next((name for name, suffix in SUFFIXES.items() if suffix == path.suffix.lower()), None)
    if not format:
        raise SplinecheckError("file.export_format", file=path)
    if path.resolve() == Path(ledger.database.name).resolve():
        raise SplinecheckError("file.export_over_ledger", file=path)
    content, count = export(ledger, wanted, format, lang)
    write_whole(path, content)
    return format, count
