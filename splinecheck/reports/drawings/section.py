"""The set-up drawing of a plain part, a keyway, a straight-sided spline or a face spline: where one size is taken."""

from reportlab.graphics.shapes import Drawing
from reportlab.lib.colors import white

from splinecheck.reports.drawings.set_up import SIZE, STEEL, TOOL, SetUpSheet
from splinecheck.reports.drawings.sketch import Pair
from splinecheck.standards.sections import Section

_MARGIN, _ROOM_FOR_LABEL = 6, 24


def section_drawing(section: Section, name: str) -> Drawing:
    """`name` labels the size. A gauge is drawn with none."""
    sheet = SetUpSheet()
    width, height = sheet.drawing.width, sheet.drawing.height
    line = [(x + section.shift[0], y + section.shift[1]) for x, y in section.ends]
    xs, ys = zip(*section.body, *section.mate, *line, strict=True)
    above = _ROOM_FOR_LABEL if section.shift[1] else 0
    scale = min(0.7 * width / (max(xs) - min(xs)), (height - 2 * _MARGIN - above) / (max(ys) - min(ys)))

    def placed(point: Pair) -> Pair:
        x, y = point[0] - (max(xs) + min(xs)) / 2, point[1] - (max(ys) + min(ys)) / 2
        return width / 2 + x * scale, (height - above) / 2 + y * scale

    layers = [(section.body, STEEL), (section.hollow, white)]
    layers.insert(2 if section.hollow else 0, (section.mate, TOOL))
    for contour, colour in layers:
        if contour:
            sheet.fill([placed(point) for point in contour], colour)
    if not name:
        return sheet.drawing
    start, end = map(placed, line)
    if not any(section.shift):
        sheet.dimension(start, end, name)
        return sheet.drawing
    for on_part, on_line in zip(section.ends, (start, end), strict=True):
        sheet.stroke(placed(on_part), on_line, SIZE, 0.7)
    sheet.dimension(start, end)
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    sheet.label((x, y + 8) if section.shift[1] else (x + 10 + 5 * len(name), y - 6), name, SIZE)
    return sheet.drawing
