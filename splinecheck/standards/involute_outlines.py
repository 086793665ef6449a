"""The teeth of an involute spline of either edition, for drawing them."""

from splinecheck import standards
from splinecheck.standards import gost6033_51, gost6033_80
from splinecheck.standards.involute import Outline
from splinecheck.standards.options import Options


def outlines(designation: str, options: Options) -> tuple[Outline, ...]:
    """One for each part, in the order of `standards.specify`; none where the part is no involute spline."""
    found = []
    for part in standards.canonical(designation):
        if part.endswith(gost6033_80.NUMBER):
            found += [gost6033_80.outline(each, options) for each in gost6033_80.parse(part) or ()]
        elif part.endswith(gost6033_51.NUMBER):
            found += [gost6033_51.outline(each, options) for each in gost6033_51.parse(part) or ()]
    return tuple(found)
