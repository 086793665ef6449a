"""A rule over a series: one reading at each tooth round a part, judged together."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple, Protocol

from splinecheck.texts import Message

ToothReadings = Mapping[int, Decimal]  # by position, from 1


@dataclass(frozen=True, kw_only=True)
class Breach:
    """One way in which a series breaks its rule, and the positions that are to blame."""

    message: Message
    positions: frozenset[int]
    value: Decimal | None = None
    limit: Decimal | None = None
    certain: bool = True  # otherwise the rule can be read both ways, and the verdict is inconclusive


class Tier(NamedTuple):
    """A class of readings, from the tier before it up to a bound."""

    upto: Decimal
    quota: str  # the code of a text that says how many it must or may hold
    teeth: int = 0


class SeriesRule(Protocol):
    """What the engine and the reports ask of such a rule. `limit` is the characteristic's own upper limit."""

    # The codes of the texts for the certificate's section, its table and its picture.
    heading: ClassVar[str]
    caption: ClassVar[str]
    legend: ClassVar[str]

    @property
    def positions(self) -> int:
        """The whole series has this many readings."""

    def breaches(self, readings: ToothReadings, limit: Decimal) -> Iterator[Breach]:
        """Find how the readings break the rule. In a series not yet whole, only what is certain counts."""

    def tiers(self, limit: Decimal) -> tuple[Tier, ...]:
        """It sorts readings into these classes, finest first. The last ends at the limit."""

    def describe(self, name: str) -> Message:
        """Put the rule in a sentence, for the card."""

    def as_json(self) -> dict[str, object]:
        """It adds these keys to its characteristic in `--json`."""


def listed(positions: Collection[int]) -> str:
    return ", ".join(map(str, sorted(positions)))
