"""A4 documents whose every page says what it is, and which page of how many."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import Color
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, Flowable, Frame, NextPageTemplate, PageBreak, PageTemplate

from splinecheck.reports.style import AMBER, BOLD, GREY, REGULAR, RULE, Translator, printable, register_fonts
from splinecheck.version import __version__

rl_config.useA85 = 0  # binary streams are smaller, and quicker to write

_PAGE_WIDTH, _PAGE_HEIGHT = A4
_LEFT, _RIGHT, _TOP, _BOTTOM = 20 * mm, 14 * mm, 14 * mm, 17 * mm  # the wide side is for the binder
WIDTH, HEIGHT = _PAGE_WIDTH - _LEFT - _RIGHT, _PAGE_HEIGHT - _TOP - _BOTTOM


@dataclass(frozen=True)
class Document:
    """One numbered document. A file may hold several, each counting its own pages."""

    title: str
    story: Sequence[Flowable]
    warning: str = ""  # across the top of every page
    watermark: Sequence[str] = ()
    keywords: str = ""  # in the file's properties, where a program finds them without reading the pages


def render_pdf(documents: Sequence[Document], translator: Translator) -> bytes:
    register_fonts()
    templates = [_Pages(index, document) for index, document in enumerate(documents)]
    story = list(documents[0].story)
    for template in templates[1:]:
        story += [NextPageTemplate(template.name), PageBreak(), *template.document.story]

    class NumberedCanvas(Canvas):
        def save(self) -> None:
            for template in templates:
                template.fill_in_page_numbers(self, translator)
            super().save()

    output = io.BytesIO()
    about: dict[str, Any] = {"title": documents[0].title, "author": "", "creator": f"splinecheck {__version__}"}
    about["keywords"] = documents[0].keywords
    file = BaseDocTemplate(output, pagesize=A4, pageTemplates=[*templates], initialFontName=REGULAR, **about)
    file.build(story, canvasmaker=NumberedCanvas)
    return output.getvalue()


class _Pages(PageTemplate):
    def __init__(self, index: int, document: Document) -> None:
        self.name = f"document{index}"
        self.document = document
        self._count = 0
        super().__init__(self.name, [Frame(_LEFT, _BOTTOM, WIDTH, HEIGHT, 0, 0, 0, 0)])

    def afterDrawPage(self, canv: Canvas, doc: BaseDocTemplate) -> None:
        self._count += 1
        canv.saveState()
        canv.setStrokeColor(RULE)
        canv.line(_LEFT, 13 * mm, _LEFT + WIDTH, 13 * mm)
        canv.setFillColor(GREY)
        canv.setFont(REGULAR, 7)
        canv.drawString(_LEFT, 9.5 * mm, printable(self.document.title))
        # The total isn't known yet, so the page refers to a form that is drawn when the file is saved.
        canv.doForm(f"{self.name}page{self._count}")
        canv.setFillColor(AMBER)
        canv.setFont(BOLD, 7.5)
        canv.drawCentredString(_LEFT + WIDTH / 2, _PAGE_HEIGHT - 9.5 * mm, self.document.warning)
        self._draw_watermark(canv)
        canv.restoreState()

    def fill_in_page_numbers(self, canvas: Canvas, translator: Translator) -> None:
        for page in range(1, self._count + 1):
            canvas.beginForm(f"{self.name}page{page}")
            canvas.setFillColor(GREY)
            canvas.setFont(REGULAR, 7)
            numbered = translator.line("certificate.page", page=page, of=self._count)
            canvas.drawRightString(_LEFT + WIDTH, 9.5 * mm, numbered)
            canvas.endForm()

    def _draw_watermark(self, canvas: Canvas) -> None:
        canvas.translate(_PAGE_WIDTH / 2, _PAGE_HEIGHT / 2)
        canvas.rotate(50)
        canvas.setFillColor(Color(0.6, 0.1, 0.1, alpha=0.09))
        canvas.setFont(BOLD, 46)
        for row, line in enumerate(self.document.watermark):
            canvas.drawCentredString(0, -60 * row, line)
