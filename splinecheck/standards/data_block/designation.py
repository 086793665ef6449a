"""A data block on one line, in millimetres, so that records, gauges and filters name it like any other spline.

`INT z18 P16 30° pin3 e2.532..2.563 data block`. Each term is a key and a figure, or one or two limits.
"""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import trim
from splinecheck.parsing.units import INCH

NUMBER = "data block"
_ENDINGS = (NUMBER, "таблица чертежа")
_FIGURE = r"[0-9]{1,4}(?:\.[0-9]{1,8})?"
_LIMITS = rf"(?:{_FIGURE})?\.\.(?:{_FIGURE})?"
_FORM = (
    rf"(?P<part>INT|EXT) z(?P<teeth>[0-9]{{1,4}}) (?P<scale_key>[mPd])(?P<scale>{_FIGURE}) (?P<angle>{_FIGURE})°"
    rf"(?: pin(?P<roller>{_FIGURE}))?(?: [es](?P<actual>{_LIMITS}))?(?: M(?P<over_rollers>{_LIMITS}))?"
    rf"(?: eff(?P<effective>{_FIGURE}))?(?: tip(?P<tip>{_LIMITS}))?(?: root(?P<root>{_LIMITS}))?"
    rf"(?: form(?P<form>{_FIGURE}))?"
)


class DrawnLimits(NamedTuple):
    """A drawing gives both limits, one or neither."""

    low: Decimal | None = None
    high: Decimal | None = None

    @property
    def given(self) -> list[Decimal]:
        return [limit for limit in self if limit is not None]

    def __str__(self) -> str:
        return "..".join("" if limit is None else f"{trim(limit):f}" for limit in self) if self.given else ""


@dataclass(frozen=True, kw_only=True)
class BlockPart:
    """One part, as its drawing's table gives it."""

    is_hub: bool
    teeth: int
    scale_key: str  # what `scale` is: m the module, P the diametral pitch, d the pitch diameter
    scale: Decimal
    angle: Decimal
    roller: Decimal | None
    actual: DrawnLimits  # of e or s
    over_rollers: DrawnLimits
    effective: Decimal | None  # the limit of the GO gauge
    tip: DrawnLimits
    root: DrawnLimits
    form: Decimal | None

    @property
    def module(self) -> Decimal:
        if self.scale_key == "P":
            return INCH / self.scale
        return self.scale if self.scale_key == "m" else self.scale / self.teeth

    def __str__(self) -> str:
        words = ["INT" if self.is_hub else "EXT", f"z{self.teeth}", f"{self.scale_key}{trim(self.scale):f}"]
        words.append(f"{trim(self.angle):f}°")
        terms = {"pin": self.roller, "e" if self.is_hub else "s": self.actual, "M": self.over_rollers}
        terms |= {"eff": self.effective, "tip": self.tip, "root": self.root, "form": self.form}
        for key, term in terms.items():
            written = f"{trim(term):f}" if isinstance(term, Decimal) else str(term or "")
            if written:
                words.append(key + written)
        return " ".join([*words, NUMBER])


def parse(typed: str) -> tuple[BlockPart] | None:
    text = " ".join(typed.split())
    ending = next((ending for ending in _ENDINGS if text.endswith(f" {ending}")), None)
    if not ending:
        return None
    match = re.fullmatch(_FORM, text.removesuffix(f" {ending}").replace(",", "."))
    if not match:
        raise SplinecheckError("spline.block_form", designation=typed)
    part = BlockPart(
        is_hub=match["part"] == "INT",
        teeth=int(match["teeth"]),
        scale_key=match["scale_key"],
        scale=Decimal(match["scale"]),
        angle=Decimal(match["angle"]),
        roller=_figure(match["roller"]),
        actual=_limits(match["actual"]),
        over_rollers=_limits(match["over_rollers"]),
        effective=_figure(match["effective"]),
        tip=_limits(match["tip"]),
        root=_limits(match["root"]),
        form=_figure(match["form"]),
    )
    return (part,)


def _figure(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def _limits(text: str | None) -> DrawnLimits:
    return DrawnLimits(*map(_figure, text.split(".."))) if text else DrawnLimits()
