"""The building blocks of a document: title, banner, tables, lists and the seal."""

import io
from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from typing import Any

from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib.colors import Color, white
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Image, KeepInFrame, KeepTogether, Spacer, Table

from splinecheck.reports.pages import HEIGHT, WIDTH
from splinecheck.reports.style import GREY, INK, NAVY, PANEL, REGULAR, RULE, paragraph, printable

Lines = Sequence[str]
PdfCell = Flowable | list[Flowable] | str
_TIGHT: list[Any] = [
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "MIDDLE"),
    ("TOPPADDING", (0, 0), (-1, -1), 1.5),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 2.5),
    ("LEFTPADDING", (0, 0), (-1, -1), 4),
    ("RIGHTPADDING", (0, 0), (-1, -1), 4),
]
_LOGO_BOX = (110, 32)  # in points; the picture keeps its proportions inside it
_SMALLEST_SCALE = 0.66  # of a page that is made to fit: its tables are then set in about 5 points
_BULLET = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("TOPPADDING", (0, 0), (-1, -1), 0)]


def title(
    organisation: str, name: Lines, number: str | Lines, colour: Color, *, address: str = "", logo: bytes | None = None
) -> Flowable:
    """Set the letterhead, and under it the document's name and number."""
    names: list[Flowable] = [paragraph(name[0], 16, bold=True, colour=colour)]
    names += [paragraph(line, 11, colour=colour) for line in name[1:]]
    rows: list[list[PdfCell]] = [
        [_letterhead(organisation, address, logo), ""],
        [names, paragraph(number, 11, bold=True, centred=True)],
    ]
    style = [
        ("SPAN", (0, 0), (1, 0)),
        ("LINEBELOW", (0, 1), (-1, 1), 1.5, colour),
        ("LEFTPADDING", (0, 0), (0, -1), 0),
        ("BOTTOMPADDING", (0, 1), (-1, 1), 6),
    ]
    return _table(rows, (0.74, 0.26), style, spaceAfter=7)


def _letterhead(organisation: str, address: str, logo: bytes | None) -> PdfCell:
    words: list[Flowable] = [paragraph(organisation, 10, bold=True, colour=GREY)]
    if address:
        words.append(paragraph(" ".join(address.split()), 7.5, colour=GREY))
    if not logo:
        return words
    picture = Image(io.BytesIO(logo), *_LOGO_BOX, kind="proportional", hAlign="LEFT")
    beside = (picture.wrap(*_LOGO_BOX)[0] + 8) / WIDTH
    return _table([[picture, words]], (beside, 0.99 - beside), [("LEFTPADDING", (0, 0), (-1, -1), 0)], hAlign="LEFT")


def banner(headline: str, lines: Lines, colour: Color) -> Flowable:
    content = [paragraph(headline, 13, bold=True, colour=white, centred=True)]
    content += [paragraph(line, 8, colour=white, centred=True) for line in lines]
    style = [("BACKGROUND", (0, 0), (-1, -1), colour), ("TOPPADDING", (0, 0), (-1, -1), 4)]
    return _table([[[*content]]], (1,), [*style, ("BOTTOMPADDING", (0, 0), (-1, -1), 6)], spaceAfter=6)


def particulars(pairs: Sequence[tuple[Lines, Lines]]) -> Flowable:
    """Set names and values, two pairs to a row."""
    cells: list[list[PdfCell]] = [[paragraph(name, 7, colour=GREY), paragraph(value)] for name, value in pairs]
    half = (len(cells) + 1) // 2
    blank: list[PdfCell] = ["", ""]
    rows = [left + right for left, right in zip_longest(cells[:half], cells[half:], fillvalue=blank)]
    return _table(rows, (0.15, 0.35, 0.12, 0.38), [("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE)])


def heading(text: str, room: float = 70) -> list[Flowable]:
    """It moves to the next page unless this one has `room` points left."""
    return [CondPageBreak(room), Spacer(0, 6), paragraph(text, 9.5, bold=True, colour=NAVY), Spacer(0, 3)]


def grid(
    header: Sequence[Lines], rows: Sequence[Sequence[PdfCell]], shares: Sequence[float], starts: Iterable[int]
) -> Table:
    """Make a table whose header repeats on each page, with a rule above each row in `starts`."""
    head = [paragraph(lines, 6.5, bold=True, centred=column > 0) for column, lines in enumerate(header)]
    style: list[Any] = [("BACKGROUND", (0, 0), (-1, 0), PANEL), ("LINEBELOW", (0, -1), (-1, -1), 0.3, RULE)]
    style += [("LINEABOVE", (0, row + 1), (-1, row + 1), 0.3, RULE) for row in starts]
    return _table([head, *rows], shares, style, repeatRows=1)


def table(header: Sequence[Lines], rows: Sequence[Sequence[Lines | Flowable]], shares: Sequence[float]) -> Table:
    """Make a grid of plain text, with a rule under every row. All but the first column are centred."""
    cells = [[_plain(cell, shares[column], column > 0) for column, cell in enumerate(row)] for row in rows]
    whole = grid(header, cells, shares, ())
    body = (0, 1), (-1, -1)
    style: list[Any] = [("FONT", *body, REGULAR, 7.5, 9.75), ("TEXTCOLOR", *body, INK), ("LINEABOVE", *body, 0.3, RULE)]
    whole.setStyle([*style, ("ALIGN", (1, 1), (-1, -1), "CENTER")])
    return whole


def tiles(figures: Sequence[tuple[Lines, str, Lines]]) -> Flowable:
    """Set key figures side by side: a name, the figure, and a remark under it."""
    row: list[PdfCell] = [
        [
            paragraph(name, 7.5, colour=GREY, centred=True),
            paragraph(figure, 15, bold=True, colour=NAVY, centred=True),
            paragraph(remark, 7, colour=GREY, centred=True),
        ]
        for name, figure, remark in figures
    ]
    style = [("BACKGROUND", (0, 0), (-1, -1), PANEL), ("LINEAFTER", (0, 0), (-2, -1), 4, white), *_BULLET[:1]]
    style += [("TOPPADDING", (0, 0), (-1, -1), 5), ("BOTTOMPADDING", (0, 0), (-1, -1), 6)]
    return _table([row], [1 / len(row)] * len(row), style, spaceBefore=6, spaceAfter=2)


def side_by_side(*drawings: Flowable) -> Flowable:
    style = [("LEFTPADDING", (0, 0), (-1, -1), 0), ("TOPPADDING", (0, 0), (-1, -1), 6)]
    return _table([drawings], [1 / len(drawings)] * len(drawings), style)


def remark(lines: Lines) -> list[Flowable]:
    """Set small print under a table or a chart."""
    return [Spacer(0, 3), paragraph(lines, 7, colour=GREY)]


def bullets(items: Iterable[Lines]) -> list[Flowable]:
    return [_table([[paragraph("•"), paragraph(lines, 8)]], (0.025, 0.975), _BULLET) for lines in items]


def signatures(signatories: Sequence[tuple[str, str]], caption: str, digest: Lines) -> Table:
    """Draw two lines to sign on, each with a role and a name."""
    lines: list[list[PdfCell]] = [
        [paragraph(role, 7, colour=GREY) for role, _ in signatories],
        [paragraph(name) for _, name in signatories],
        [paragraph(caption, 6, colour=GREY, centred=True) for _ in signatories],
        [[paragraph(line, 7, colour=GREY if row == 0 else INK) for row, line in enumerate(digest)], ""],
    ]
    style = [
        ("TOPPADDING", (0, 1), (-1, 1), 8),
        ("LINEBELOW", (0, 1), (-1, 1), 0.5, INK),
        ("LINEAFTER", (0, 1), (0, 1), 14, white),
        ("LEFTPADDING", (1, 0), (1, -1), 10),
        ("SPAN", (0, 3), (1, 3)),
    ]
    return _table(lines, (0.41, 0.41), style, hAlign="LEFT", spaceBefore=14)


def with_qr_code(signed: Table, code: str) -> Flowable:
    qr: Any = QrCode(code, width=72, height=72, qrLevel="M")
    qr.qr.getBestMaskPattern = lambda: 2  # every mask is valid, and trying all eight takes a third of a page's time
    return _table([[signed, qr]], (0.83, 0.17), [("LEFTPADDING", (0, 0), (0, 0), 0)], spaceBefore=8)


def sealed(sections: Iterable[Iterable[Flowable]], seal: Flowable) -> list[Flowable]:
    """The last section stays with the seal, because signatures alone on a page could be fixed to any document."""
    *earlier, last = filter(None, map(list, sections))
    ending = [flowable for flowable in last if not isinstance(flowable, CondPageBreak)]
    return [*chain(*earlier), KeepTogether([*ending, seal])]


def one_page(story: Sequence[Flowable], *, may_shrink: bool = False) -> list[Flowable]:
    """Return the story as one page, or nothing if it is too long for that."""
    content = [flowable for flowable in story if not isinstance(flowable, CondPageBreak)]
    canvas, height = Canvas(io.BytesIO()), 0.0
    for flowable in content:
        height += flowable.wrapOn(canvas, WIDTH, HEIGHT)[1] + flowable.getSpaceBefore() + flowable.getSpaceAfter()
    if height <= HEIGHT:
        return content
    if may_shrink and height * _SMALLEST_SCALE <= HEIGHT:
        return [KeepInFrame(WIDTH, HEIGHT, content, mode="shrink", hAlign="CENTER")]
    return []


def _plain(cell: Lines | Flowable, share: float, centred: bool) -> PdfCell:
    """Text that fits on one line needs no paragraph, which makes a list of a thousand parts several times faster."""
    if isinstance(cell, Flowable):
        return cell
    line = printable(cell) if isinstance(cell, str) else None
    if line is not None and stringWidth(line, REGULAR, 7.5) <= WIDTH * share - 8:
        return line
    return paragraph(cell or "", 7.5, centred=centred)


def _table(rows: Sequence[Sequence[PdfCell]], shares: Sequence[float], style: Sequence[Any], **options: Any) -> Table:
    return Table([list(row) for row in rows], [WIDTH * share for share in shares], style=[*_TIGHT, *style], **options)
