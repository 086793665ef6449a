"""A table that people keep adding to is imported again and again. Its old parts must not be stored anew, or an old
verdict would supersede what the bench has found since."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.formats.column import Mask
from splinecheck.formats.writers.contents import stated_time
from splinecheck.inspection.record import Record, Standing
from splinecheck.workflows.files.judging import JudgedFile

KIND = "import"

_PROBES = 5


@dataclass(frozen=True)
class ImportNote:
    """The ledger's note that a file was imported. Its subject is the file's hash."""

    name: str
    parts: int
    first_id: str
    last_id: str


def repeated_parts(ledger: Ledger, judged: JudgedFile, name: str) -> Mask:
    """Those that a file of this name gave before, with the same results and date.

    A few parts, the first and the last among them, show whether the file is such a one, before all are compared.
    """
    probes = set(np.linspace(0, len(judged) - 1, _PROBES, dtype=int).tolist())
    serials = judged.parts.labels["serial"]
    if not any(
        _of_part(judged, index) in _known(ledger.stream(Filter(serial=serials[index])), name) for index in probes
    ):
        return np.zeros(len(judged), np.bool_)
    known: set[Hashable] = set()
    for event in list(ledger.events({KIND: ImportNote})):
        if event.content.name == name:
            known |= _known(
                ledger.stream(Filter(since=event.time, before=event.time + timedelta(microseconds=1))), name
            )
    return np.array([_of_part(judged, index) in known for index in range(len(judged))])


def _known(records: Iterable[tuple[Record, Standing]], name: str) -> set[Hashable]:
    """A record that was voided counts only if it was corrected: its row is then known to be wrong."""
    return {
        (
            *(record.part.serial, record.specification.designation, record.part.lot, stated_time(record)),
            *((each.name, each.value) for each in record.evidence.observations),
        )
        for record, standing in records
        if record.circumstances.source and record.circumstances.source.name == name
        if not standing.void or standing.void.replacement
    }


def _of_part(judged: JudgedFile, index: int) -> Hashable:
    labels, designation = judged.parts.labels, judged.examples[judged.pattern_of[index]].specification.designation
    return labels["serial"][index], designation, labels["lot"][index], labels["time"][index], *judged.entries(index)
