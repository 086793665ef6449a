"""A reading belongs to the position that its file states."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from splinecheck.errors import SplinecheckError
from splinecheck.formats.headings import split_position
from splinecheck.formats.results import Measured
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.parsing.lookalikes import identity_key


def with_positions(
    observations: Sequence[Observation], labels: Sequence[str], specification: Specification
) -> tuple[Observation, ...]:
    """Give each observation the number in its label, such as 3 for "зуб 3".

    Labels such as A, B or 0°, 120° only tell positions apart, so their order counts. That will not do for teeth,
    whose neighbours matter.
    """
    placed = list(observations)
    indices: defaultdict[str, list[int]] = defaultdict(list)
    for index, observation in enumerate(observations):
        indices[observation.name].append(index)
    for name, own in indices.items():
        numbers = [_number_in(labels[index]) for index in own]
        item = specification.items[name]
        if isinstance(item, Characteristic) and item.series and any(labels[index] for index in own):
            for place, (index, number) in enumerate(zip(own, numbers, strict=True)):
                if not 1 <= number <= item.series.positions or number in numbers[:place]:
                    teeth = item.series.positions
                    raise SplinecheckError("rule.tooth_number", label=labels[index], name=name, teeth=teeth)
        is_in_order = numbers == list(range(1, len(own) + 1))
        if all(numbers) and len(set(numbers)) == len(numbers) and not is_in_order:
            for index, number in zip(own, numbers, strict=True):
                placed[index] = replace(placed[index], position=number)
    return tuple(placed)


def check_no_position_repeats(rows: Sequence[tuple[Measured, str]], specification: Specification) -> None:
    """`Ma_1` three times must not pass for three positions. Each row comes with the name that it is judged under."""
    positions: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
    for row, name in rows:
        base, number = split_position(row.characteristic) if row.position else ("", "")
        if number and identity_key(base) == identity_key(name):
            positions[name].append((number, row.position))
    for name, own in positions.items():
        needed = (need.positions for need in specification.requirements if name in need.names)
        if len(set(own)) < len(own) and len(set(own)) < max(needed, default=0):
            raise SplinecheckError("file.repeated_position")


def _number_in(label: str) -> int:
    """The one whole number in a label, or 0. A spreadsheet may write it as 3.0."""
    match = re.fullmatch(r"[^0-9°]*([0-9]{1,4})(?:[.,]0*)?[^0-9°]*", label)
    return int(match[1]) if match else 0
