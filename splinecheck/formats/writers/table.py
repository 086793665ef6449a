"""Records as the plain table, a reading or a gauge result a row, which `import` reads back."""

from collections.abc import Iterable, Iterator
from functools import cache, partial

from splinecheck.formats.writers.cells import Cell
from splinecheck.formats.writers.contents import items_of, measured_at, missing_values, standing_results
from splinecheck.inspection.record import Record, Standing
from splinecheck.inspection.specification import Characteristic
from splinecheck.texts import Language, say

_COLUMNS = (
    *("serial", "designation", "characteristic", "value", "unit", "position", "nominal", "min", "max", "status"),
    *("verdict", "standing", "record", "time", "part_number", "lot", "operator"),
)


def rows(records: Iterable[tuple[Record, Standing]], lang: Language) -> Iterator[list[Cell]]:
    word = cache(partial(say, lang))
    yield [word(f"file.column_{column}") for column in _COLUMNS]
    for record, standing in records:
        part, items = record.part, items_of(record.specification)
        state = "past.in_question" if standing.in_question else f"file.standing_{standing.state}"
        about: list[Cell] = [word(f"term.{record.verdict.decision}"), word(state)]
        about += [record.id, measured_at(record), part.number, part.lot, record.circumstances.operator]
        identity: list[Cell] = [part.serial, record.specification.designation]
        results = standing_results(record)
        if not results:
            yield [*identity, *[None] * 8, *about]
        for position, result in results:
            item, status = items[result.characteristic], word(f"term.status_{result.status}")
            cells: list[Cell]
            if isinstance(item, Characteristic):
                cells = [result.value, item.unit, position, item.nominal, *item.deciding_limits]
            else:
                cells = [word(f"term.{result.value}"), None, position, None, None, None]
            yield [*identity, item.name, *cells, status, *about]
        for name, position in missing_values(record, of_file_only=True):
            item = items[name]
            cells = [None, None, position, None, None, None]
            if isinstance(item, Characteristic):
                cells = [None, item.unit, position, item.nominal, *item.deciding_limits]
            yield [*identity, name, *cells, None, *about]
