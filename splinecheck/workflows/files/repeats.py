"""A table that people keep adding to is imported again and again.

Its old parts must not be stored anew, or an old verdict would supersede what the bench has found since.
"""

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.formats.writers.contents import stated_time
from splinecheck.inspection.evidence import Evidence
from splinecheck.workflows.files.plain import JudgedPart


def without_repeats(ledger: Ledger, parts: list[JudgedPart], file_name: str) -> list[JudgedPart]:
    """Leave out the parts that a file of this name gave before, with the same results and date."""
    known = ledger.known_serials([part.labels.serial for part in parts])
    return [part for part in parts if part.labels.serial not in known or not _is_repeat(ledger, part, file_name)]


def _is_repeat(ledger: Ledger, part: JudgedPart, file_name: str) -> bool:
    """A record that was voided counts only if it was corrected: its row is then known to be wrong."""
    return any(
        record.circumstances.source
        and record.circumstances.source.name == file_name
        and (not standing.void or standing.void.replacement)
        and record.specification.designation == part.specification.designation
        and (record.part.lot, stated_time(record)) == (part.labels.lot, part.labels.time)
        and _entries(record.evidence) == _entries(part.evidence)
        for record, standing in ledger.stream(Filter(serial=part.labels.serial))
    )


def _entries(evidence: Evidence) -> list[tuple[str, object]]:
    return [(observation.name, observation.value) for observation in evidence.observations]
