"""A layout says what each region, column and row of a file's sheets is. It is plain data, and reads nothing."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from splinecheck.errors import SplinecheckError
from splinecheck.formats.tables.words import fold

# The roles that any kind of table has. A `Vocabulary` adds its own.
UNKNOWN = "unknown"  # nothing accounts for the cell, so the file is refused
IGNORED = "ignored"  # left out on the user's word
HEADING, TITLE, TOTAL, COUNTER, REMARK, CONDITION = "heading", "title", "total", "counter", "remark", "condition"
TALLY = "tally"  # a count of rejected parts
ASIDE = "aside"  # a row within a table that is no part of it, and is read like the lines around the table
LEVELS = " | "  # joins the rows of a header


@dataclass(frozen=True)
class ColumnLayout:
    """What one column holds."""

    index: int  # 0 is column A
    heading: str
    role: str = UNKNOWN
    name: str = ""  # of the characteristic, where the column holds the readings of one
    unit: str = ""
    position: str = ""
    part: str = ""  # the serial number, where the column holds the readings of one part
    size: str = ""  # the size as drawn, where the heading gives it
    chosen: bool = False  # by the user, so it holds for the next such file

    @property
    def key(self) -> str:
        """What tells the column in another file: its heading, or its place if it has none."""
        return fold(self.heading) or self.heading or f"@{self.index}"


@dataclass(frozen=True)
class Region:
    """One table of a sheet. Rows have the numbers that a spreadsheet shows."""

    sheet: str
    header: tuple[int, ...]  # empty if the table goes on from an earlier sheet, or has no headings
    first_row: int
    last_row: int
    columns: tuple[ColumnLayout, ...]
    rows: dict[int, str] = field(default_factory=dict)  # the role of each row that is not data


@dataclass(frozen=True)
class Layout:
    """The regions of one file, and what the user said of its words."""

    regions: tuple[Region, ...] = ()
    names: dict[str, str] = field(default_factory=dict)  # a characteristic's name in a cell → ours
    outcomes: dict[str, dict[str, str]] = field(default_factory=dict)  # gauge → word → enters, stops or "" (not tried)
    ignored: tuple[str, ...] = ()  # sheets, headings, names, and cells outside the tables such as `Лист1!H2`

    def with_column(self, region: int, index: int, **changes: Any) -> Self:
        """Change a column's `role`, `name`, `unit`, `position`, `part` or `size`."""
        columns = tuple(
            replace(column, **changes, chosen=True) if column.index == index else column
            for column in self.regions[region].columns
        )
        regions = list(self.regions)
        regions[region] = replace(regions[region], columns=columns)
        return replace(self, regions=tuple(regions))

    def with_name(self, theirs: str, ours: str) -> Self:
        return replace(self, names=self.names | {theirs: ours})

    def with_outcome(self, gauge: str, word: str, outcome: str) -> Self:
        """Say what a word such as `+` or `годен` means for a gauge."""
        return replace(self, outcomes=self.outcomes | {gauge: self.outcomes.get(gauge, {}) | {word: outcome}})

    def without(self, place: str) -> Self:
        """Leave out a sheet, a heading, a name or a cell."""
        return replace(self, ignored=(*self.ignored, place))

    def columns(self) -> list[ColumnLayout]:
        return [column for region in self.regions for column in region.columns]

    def is_like(self, other: "Layout") -> bool:
        """Tell whether two files have the same headings, apart from those that name their parts."""
        ours, theirs = ({column.key for column in layout.columns() if not column.part} for layout in (self, other))
        return bool(ours) and ours == theirs

    def as_data(self) -> dict[str, Any]:
        """Return what JSON or TOML can hold."""
        data = asdict(self)
        for region in data["regions"]:
            region["rows"] = {str(number): role for number, role in region["rows"].items()}
        return data

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        try:
            regions = tuple(map(_region_from, data.get("regions", ())))
            return cls(**{**data, "regions": regions, "ignored": tuple(data.get("ignored", ()))})
        except (AttributeError, KeyError, TypeError, ValueError):
            raise SplinecheckError("table.bad_layout") from None


def _region_from(data: Mapping[str, Any]) -> Region:
    return Region(
        sheet=data["sheet"],
        header=tuple(data["header"]),
        first_row=int(data["first_row"]),
        last_row=int(data["last_row"]),
        columns=tuple(ColumnLayout(**column) for column in data["columns"]),
        rows={int(number): role for number, role in data.get("rows", {}).items()},
    )


def address(sheet: str, row: int, column: int) -> str:
    """Name a cell as a spreadsheet does: `C5`, or `Лист1!C5`."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{sheet}!{letters}{row}" if sheet else f"{letters}{row}"
