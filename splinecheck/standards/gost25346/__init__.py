"""GOST 25346 (ISO 286): the tolerance fields of plain holes and shafts up to 3,150 mm."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, pad, trim
from splinecheck.standards.tables import band, read_table

NUMBER = "GOST 25346"
LARGEST = 3150
_LARGEST_WITH_DELTA = 500
GRADES = ("01", *map(str, range(19)))
_UPPER_LETTERS = ("a", "b", "c", "cd", "d", "e", "ef", "f", "fg", "g", "h")  # a shaft's tabled deviation is es
LETTERS = (*_UPPER_LETTERS, "js", "j", "k", "m", "n", "p", "r", "s", "t", "u", "v", "x", "y", "z", "za", "zb", "zc")
_UNITS = "2.7 3.7 5 7 10 16 25 40 64 100 160 250 400 640 1000 1600 2500"
UNITS_IN_GRADE = dict(enumerate(map(Decimal, _UNITS.split()), 2))


@dataclass(frozen=True)
class Field:
    """A letter and a grade: H7 for a hole, g6 for a shaft."""

    letter: str
    grade: str

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(r"([A-Za-z]{1,2})([0-9]{1,2})", text)
        if not match or match[1].lower() not in LETTERS or match[2] not in GRADES:
            raise SplinecheckError("gost25346.unknown_field", field=text)
        return cls(match[1].upper() if text[0].isupper() else match[1].lower(), match[2])

    @property
    def is_hole(self) -> bool:
        return self.letter.isupper()

    def __str__(self) -> str:
        return self.letter + self.grade

    def deviations_um(self, size: Decimal) -> tuple[Decimal, Decimal]:
        """Give the lower and the upper deviation."""
        width = tolerance_um(size, self.grade)
        letter, rank = self.letter.lower(), GRADES.index(self.grade) - 1
        if size <= 1 and (letter in ("a", "b") or rank >= 14 or (self.letter == "N" and rank > 8)):
            raise self._undefined(size)
        if letter == "js":
            return -width / 2, width / 2
        if letter in _UPPER_LETTERS:
            es = self._tabled(size, letter)
            return (-es, width - es) if self.is_hole else (es - width, es)
        if self.is_hole:
            upper = self._hole_upper(size, rank)
            return upper - width, upper
        lower = self._shaft_lower(size, rank)
        return lower, lower + width

    def limits(self, size: Decimal) -> tuple[Decimal, Decimal]:
        """Give the least and the greatest size."""
        lower, upper = self.deviations_um(size)
        return pad(size + lower * MICROMETRE), pad(size + upper * MICROMETRE)

    def _shaft_lower(self, size: Decimal, rank: int) -> Decimal:
        if self.letter == "j":
            return self._tabled(size, "j6" if rank == 5 else str(self))
        if self.letter == "k" and not 4 <= rank <= 7:
            return Decimal(0)
        return self._tabled(size, self.letter)

    def _hole_upper(self, size: Decimal, rank: int) -> Decimal:
        """A hole mirrors the shaft of its letter, moved by Δ in the fine grades."""
        if self.letter == "J":
            return self._tabled(size, str(self))
        if str(self) == "M6" and 250 < size <= 315:
            return Decimal(-9)
        mirrored = -self._tabled(size, self.letter.lower())
        if size <= 3 or (size > _LARGEST_WITH_DELTA and not (self.letter == "K" and rank > 8)):
            return mirrored
        if rank < 3 or (self.letter == "K" and rank > 8):
            raise self._undefined(size)
        if rank <= (8 if self.letter in ("K", "M", "N") else 7):
            return mirrored + tolerance_um(size, self.grade) - tolerance_um(size, str(rank - 1))
        return Decimal(0) if self.letter == "N" else mirrored

    def _tabled(self, size: Decimal, column: str) -> Decimal:
        cell = band(read_table(__file__, "deviations.tsv"), size).get(column)
        if not cell:
            raise self._undefined(size)
        return Decimal(cell)

    def _undefined(self, size: Decimal) -> SplinecheckError:
        return SplinecheckError("gost25346.undefined", field=self, size=trim(size))


def parse_fit(text: str) -> tuple[Field, ...]:
    return tuple(map(Field.parse, split_fit(text, "gost25346.hole_first")))


def split_fit(text: str, reversed_code: str) -> list[str]:
    """Give one field, or a hole's and a shaft's. The order tells those apart, so case is free unless it is reversed."""
    hole, _, shaft = text.partition("/")
    if not shaft:
        return [text]
    if hole.islower() and shaft.isupper():
        raise SplinecheckError(reversed_code, fit=text, suggestion=f"{shaft}/{hole}")
    return [hole.upper(), shaft.lower()]


def tolerance_um(size: Decimal, grade: str) -> Decimal:
    if not 0 < size <= LARGEST:
        raise SplinecheckError("gost25346.size", size=size)
    cell = band(read_table(__file__, "grades.tsv"), size)[grade]
    if not cell:
        raise SplinecheckError("gost25346.up_to_500", what=grade if grade == "i" else f"IT{grade}", size=trim(size))
    return Decimal(cell)


def tolerance_unit_um(size: Decimal) -> Decimal:
    """The standard calls it i. A grade's tolerance is UNITS_IN_GRADE of them."""
    return tolerance_um(size, "i")
