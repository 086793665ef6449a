"""What was observed on one part. Stored by field name, like the specification."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import count

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Outcome
from splinecheck.texts import Message

STEEL_EXPANSION = Decimal("11.5")
_REFERENCE_TEMPERATURE = 20


@dataclass(frozen=True)
class Observation:
    """One reading in mm, as it was taken, or one result of a limit gauge."""

    name: str
    value: Outcome | Decimal
    confirmed: bool = False  # the operator stands by a suspect reading
    replaces: int | None = None  # a retake: the index of the earlier observation
    reason: str = ""  # why it was taken again
    instrument: str = ""  # empty for a typed value
    frame: str = ""  # the instrument's bytes, one Latin-1 character each
    time: datetime | None = None
    position: int | None = None  # from 1, where its source says; otherwise the first that its name has not filled


@dataclass(frozen=True)
class Temperatures:
    """Temperatures are in degrees Celsius, and coefficients of expansion in 10⁻⁶/K."""

    part: Decimal
    instrument: Decimal
    part_expansion: Decimal
    instrument_expansion: Decimal

    def __post_init__(self) -> None:
        for temperature in (self.part, self.instrument):
            if not -20 <= temperature <= 60:
                raise SplinecheckError("input.temperature", value=temperature)

    def at_20(self, size: Decimal) -> Decimal:
        """A warm part is longer than at 20 °C, and a warm instrument reads short."""
        instrument = 10**6 + self.instrument_expansion * (self.instrument - _REFERENCE_TEMPERATURE)
        part = 10**6 + self.part_expansion * (self.part - _REFERENCE_TEMPERATURE)
        return size if instrument == part else size * instrument / part


@dataclass(frozen=True)
class Evidence:
    """All that was observed on one part, in the order of taking."""

    observations: tuple[Observation, ...]
    temperatures: Temperatures | None = None
    faults: tuple[Message, ...] = ()  # of instruments: they explain missing readings and never reject a part

    def __post_init__(self) -> None:
        replaced: set[int] = set()
        for index, observation in enumerate(self.observations):
            earlier = observation.replaces
            if earlier is None:
                continue
            if not 0 <= earlier < index or earlier in replaced or self.observations[earlier].name != observation.name:
                raise SplinecheckError("input.retake", name=observation.name)
            replaced.add(earlier)
        if any(observation.position is not None for observation in self.observations):
            self.positions()

    def gauges_entered(self) -> set[str]:
        """Name the gauges that went in, and were not tried again."""
        retaken = {taken.replaces for taken in self.observations}
        standing = (taken for index, taken in enumerate(self.observations) if index not in retaken)
        return {taken.name for taken in standing if taken.value == "enters"}

    def positions(self) -> list[int]:
        """Place each observation. No position is taken twice but by a retake, or one spot could pass for three."""
        taken: defaultdict[str, set[int]] = defaultdict(set)
        unfilled: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
        positions: list[int] = []
        for observation in self.observations:
            own, filled = observation.position, taken[observation.name]
            if observation.replaces is not None:
                position = positions[observation.replaces]
                if own not in (None, position):
                    raise SplinecheckError("input.retake_position", name=observation.name, position=position)
            elif own is None:
                position = next(place for place in unfilled[observation.name] if place not in filled)
            elif own < 1 or own in filled:
                raise SplinecheckError("input.position", name=observation.name, position=own)
            else:
                position = own
            filled.add(position)
            positions.append(position)
        return positions
