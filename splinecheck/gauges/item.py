"""What the register knows of a gauge, a set of rollers, a master or an instrument.

The ledger stores these classes by their field names and leaves out defaults. So a released field keeps its name and
its default, and a new field needs a default.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, get_args

_LimitGaugeKind = Literal["plug", "master", "ring", "go_element", "nogo", "nogo_complex", "snap", "check"]
ItemKind = Literal[_LimitGaugeKind, "roller", "instrument", "standard", "other"]
KINDS: tuple[ItemKind, ...] = get_args(ItemKind)
MEASURING_KINDS: tuple[ItemKind, ...] = ("instrument", "standard")
FREE_KINDS: tuple[ItemKind, ...] = (*MEASURING_KINDS, "other")  # their designation may be any text

Condition = Literal["new", "in_service"]
CONDITIONS: tuple[Condition, ...] = get_args(Condition)

# Поверка is an act of legal metrology and калибровка is not, so neither is ever shown as the other.
Act = Literal["calibration", "verification"]
ACTS: tuple[Act, ...] = get_args(Act)


@dataclass(frozen=True)
class Limit:
    """One size on a gauge's drawing, in mm. With no `min` it is a form error."""

    name: str
    min: Decimal | None
    max: Decimal
    worn: Decimal | None = None  # the wear limit

    def __str__(self) -> str:
        low, worn = "" if self.min is None else f"{self.min:f}", "" if self.worn is None else f"/{self.worn:f}"
        return f"{self.name}={low}..{self.max:f}{worn}"


@dataclass(frozen=True)
class Item:
    """An entry of the register. `id` is the number marked on it, and lengths are in mm."""

    id: str
    kind: ItemKind
    designation: str = ""  # of the part that it checks; of rollers, their diameter
    name: str = ""
    teeth: int | None = None  # of a special size
    grade: int | None = None  # of a gauge for GOST 6033-80 (7.4)
    limits: tuple[Limit, ...] = ()  # from its drawing
    tolerances: dict[str, Decimal] = field(default_factory=dict)  # of GOST 24853, in µm, where our table ends
    owner: str = ""
    place: str = ""
    interval_days: int | None = None
    interval_uses: int | None = None
    error: Decimal | None = None  # an instrument's maximum permissible error, ± mm
    resolution: Decimal | None = None
    repeatability: Decimal | None = None  # an instrument's standard deviation, from a study
    model: str = ""  # the maker's type, such as МК-25
    accuracy_class: str = ""
    measuring_range: str = ""
    serial: str = ""  # the maker's number, where `id` is the plant's own
    interval_months: int | None = None  # calendar months. They decide, and `interval_days` is then only about as long
    subject_to: Act | None = None  # if that was stated
    issued_to: str = ""  # the shop or the person who has it now

    @property
    def tolerances_text(self) -> str:
        return "; ".join(f"{symbol}={value:f}" for symbol, value in self.tolerances.items())
