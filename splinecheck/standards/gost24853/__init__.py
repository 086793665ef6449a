"""GOST 24853-81: plain plugs, snap gauges and their check gauges. Every size has the limits of a new gauge."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import NotTabulated, SplinecheckError
from splinecheck.inspection.specification import Characteristic, SizeKind
from splinecheck.parsing.numbers import MICROMETRE, pad, trim
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.tables import TableRow, read_table
from splinecheck.texts import Message

NUMBER = "GOST 24853-81"
_ISO_NUMBER = "ISO 1938-1"  # cited for a plug that takes any figure from it
SYMBOLS = ("Z", "Y", "H", "Hp", "alpha")  # for a snap gauge, Z, Y and H stand for Z1, Y1 and H1
_LARGEST_WITHOUT_ALPHA = 180


@dataclass(frozen=True)
class PlainGauges:
    size: Decimal
    field: Field
    given_um: Mapping[str, Decimal]  # from the user's copy of the standard, where our table ends

    def working(self) -> tuple[Characteristic, Characteristic]:
        """Give the GO and the NO-GO side of a plug or a snap gauge."""
        go, worn, no_go, width = self._layout("H")
        kind: SizeKind = "external" if self.field.is_hole else "internal"
        sides = _about("go", kind, go, width, worn), _about("nogo", kind, no_go, width)
        if self._iso_um().keys() <= {*self._tabled_um(), *self.given_um}:
            return sides
        note = Message("drawn.plug_by_iso")
        return replace(sides[0], clause=_ISO_NUMBER, notes=(note,)), replace(sides[1], clause=_ISO_NUMBER)

    def checks(self) -> tuple[Characteristic, ...]:
        """Give К-ПР, К-НЕ and К-И of a snap gauge."""
        go, worn, no_go, width = self._layout("Hp")
        middles = {"check_go": go, "check_nogo": no_go, "check_wear": worn}
        return tuple(_about(name, "external", middle, width) for name, middle in middles.items())

    def _layout(self, width: str) -> tuple[Decimal, Decimal, Decimal, Decimal]:
        """The middle of the GO field, the wear limit, the middle of the NO-GO field, and the fields' width."""
        known = self._iso_um() | self._tabled_um() | dict(self.given_um)
        if missing := [symbol for symbol in ("Z", "Y", width, "alpha") if symbol not in known]:
            example = ",".join(f"{symbol}=…" for symbol in missing)
            raise NotTabulated("gost6528.plain_untabled", size=trim(self.size), field=self.field, example=example)
        z, y, alpha, h = (known[symbol] * MICROMETRE for symbol in ("Z", "Y", "alpha", width))
        low, high = self.field.limits(self.size)
        if not h or z + alpha + h >= high - low or alpha - y > z - h / 2:
            raise SplinecheckError("gost6528.plain_overlap", size=trim(self.size), field=self.field)
        if self.field.is_hole:
            return low + z, low - y + alpha, high - alpha, h
        return high - z, high + y - alpha, low + alpha, h

    def _tabled_um(self) -> dict[str, Decimal]:
        row = self._row("tolerances.tsv")
        columns = SYMBOLS if self.field.is_hole else ("Z1", "Y1", "H1", "Hp", "alpha")
        found = {symbol: Decimal(row[key]) for symbol, key in zip(SYMBOLS, columns, strict=True) if row.get(key)}
        return found | {"alpha": Decimal(0)} if self.size <= _LARGEST_WITHOUT_ALPHA else found

    def _iso_um(self) -> dict[str, Decimal]:
        """It serves only for what GOST's table lacks, and has no snap gauges."""
        row = self._row("iso1938.tsv") if self.field.is_hole else {}
        return {symbol: Decimal(row[symbol]) for symbol in SYMBOLS if symbol in row}

    def _row(self, table: str) -> TableRow:
        rows = (row for row in read_table(__file__, table) if row["grade"] == self.field.grade)
        return next((row for row in rows if self.size <= Decimal(row["upto"])), {})


def working_size(size: Characteristic) -> tuple[Decimal, Decimal] | None:
    """Write a size as a gauge's drawing does: that of most material, and one deviation into the material."""
    if size.min is None or size.max is None or size.clause not in (NUMBER, _ISO_NUMBER):
        return None
    most, least = (size.max, size.min) if size.kind == "external" else (size.min, size.max)
    return most, pad(least - most)


def _about(name: str, kind: SizeKind, middle: Decimal, width: Decimal, worn: Decimal | None = None) -> Characteristic:
    low, high = pad(middle - width / 2), pad(middle + width / 2)
    label = f"gost6528.plain_{name}"
    return Characteristic(
        name, kind, NUMBER, nominal=pad(middle), min=low, max=high, label=label, worn=worn and pad(worn)
    )
