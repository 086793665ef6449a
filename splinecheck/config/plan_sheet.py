"""A plan as its editor shows it: texts as they were typed, whether or not they make sense yet.

The ledger stores these classes by their field names, in drafts.
"""

from dataclasses import dataclass
from typing import Literal, get_args

# Empty leaves it to what is drawn. "gauges" is a GO and a NO-GO gauge, and the last four are a check's right answer.
RowKind = Literal["", "external", "internal", "length", "form", "gauges", "yes", "no", "enters", "stops"]
ROW_KINDS: tuple[RowKind, ...] = get_args(RowKind)
HEADER = ("part_number", "part_name", "revision", "general_tolerance", "lot")  # fields that are keys of the same name
JOINT_OPTIONS = ("method", "roller", "teeth", "root")  # and so are these of a row


@dataclass(frozen=True, kw_only=True)
class PlanRow:
    name: str = ""  # in the text that the sheet was made from; a new row has none
    title: str = ""
    drawn: str = ""
    kind: RowKind = ""
    positions: str = ""
    go_gauge: str = ""
    nogo_gauge: str = ""
    instrument: str = ""
    method: str = ""
    roller: str = ""
    teeth: str = ""
    root: str = ""
    balloon: str = ""  # per cent from the left and from the top: "12.5 40"

    @property
    def is_blank(self) -> bool:
        return not any((self.title, self.drawn, self.kind, self.go_gauge, self.nogo_gauge, self.instrument))


@dataclass(frozen=True, kw_only=True)
class PlanSheet:
    part_number: str = ""
    part_name: str = ""
    revision: str = ""
    general_tolerance: str = ""
    lot: str = ""
    sample_size: str = ""
    sample_accept: str = ""
    picture: str = ""  # its SHA-256
    rows: tuple[PlanRow, ...] = ()
    text: str = ""  # the TOML that the sheet was made from, whose comments and other keys are kept
