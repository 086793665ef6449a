"""Labels for gauges, on an A4 sheet or on a label printer."""

import io
from collections.abc import Sequence
from typing import Any

from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from splinecheck.gauges.history import Fitness
from splinecheck.gauges.label import label_text
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.style import BOLD, REGULAR, printable, register_fonts
from splinecheck.texts import Language, citation, say

_ACROSS, _DOWN = 3, 8  # the usual sheet of 70×37 mm labels
ON_A_SHEET = _ACROSS * _DOWN


def render(statuses: Sequence[Fitness], lang: Language, size: tuple[int, int] | None, skip: int = 0) -> bytes:
    """`size` is a label printer's, in mm. Without one, labels follow the `skip` used places of a sheet."""
    register_fonts()
    output = io.BytesIO()
    page = (size[0] * mm, size[1] * mm) if size else A4
    across, down = (1, 1) if size else (_ACROSS, _DOWN)
    width, height = page[0] / across, page[1] / down
    font: dict[str, Any] = {"initialFontName": REGULAR}
    canvas = Canvas(output, pagesize=page, **font)
    canvas.setTitle(say(lang, "lab.labels"))
    for count, status in enumerate(statuses):
        row, column = divmod((count + skip) % (across * down), across)
        if count and not (row or column):
            canvas.showPage()
        canvas.saveState()
        canvas.translate(column * width, page[1] - (row + 1) * height)
        _draw(canvas, status, lang, (width, height), margin=2 * mm if size else 5 * mm)
        canvas.restoreState()
    canvas.save()
    return output.getvalue()


def _draw(canvas: Canvas, status: Fitness, lang: Language, box: tuple[float, float], margin: float) -> None:
    item, (width, height) = status.item, box
    side = min(height - margin, width * 0.42)
    code: Any = QrCode(label_text(item.id), width=side, height=side, qrLevel="M")
    code.drawOn(canvas, width - side - margin / 2, (height - side) / 2)
    if status.cause:
        validity = say(lang, "lab.label_unfit"), say(lang, f"register.state_{status.state}")
    else:
        act = gauge_wording.act_of(lang, status.check) if status.check and status.check.act else ""
        until = gauge_wording.day(lang, status.due)
        validity = act, say(lang, "lab.label_until", day=until) if until else say(lang, "lab.label_undated")
    what = gauge_wording.item_name(lang, item), citation(lang, item.designation) or item.model
    lines = [(item.id, BOLD, 1.7), *((text, REGULAR, 0.9) for text in what), *((text, BOLD, 1.0) for text in validity)]
    unit, top = (height - 2 * margin) / 7.4, height - margin
    for text, font, scale in lines:
        shown, room = printable(text), width - side - 1.5 * margin
        while font == REGULAR and len(shown) > 30:  # a number is never cut, but shrinks
            shown = shown[:29] + "…"
        top -= unit * scale * 1.3
        canvas.setFont(font, min(unit * scale, room / max(stringWidth(shown, font, 1), 0.1)))
        canvas.drawString(margin, top + unit * 0.25, shown)
