"""Pictures that users upload: a logo, or a drawing."""

from dataclasses import dataclass
from io import BytesIO

from PIL import Image, ImageOps

from splinecheck.errors import SplinecheckError

LARGEST_PICTURE = 20 << 20  # bytes, as uploaded
_MOST_PIXELS = 40_000_000  # an A3 sheet at 400 dpi has 31 million; a small file may claim far more than memory holds
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP")  # no SVG, which can carry a script
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


@dataclass(frozen=True)
class Picture:
    """A PNG or a JPEG that holds nothing but its pixels."""

    content: bytes
    width: int
    height: int


def checked_picture(content: bytes, *, longest_side: int = 2400) -> Picture:
    """Draw an upload afresh, upright, on white and within `longest_side` pixels, so that nothing else in it is kept."""
    if len(content) > LARGEST_PICTURE:
        raise SplinecheckError("picture.too_large", megabytes=LARGEST_PICTURE >> 20)
    try:
        with Image.open(BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            is_photograph = opened.format in ("JPEG", "MPO", "WEBP")
            image = _on_white(ImageOps.exif_transpose(opened), longest_side)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning) as error:
        raise SplinecheckError("picture.too_many_pixels", millions=_MOST_PIXELS // 1_000_000) from error
    except Exception as error:  # each decoder fails in ways of its own
        raise SplinecheckError("picture.unreadable") from error
    written = BytesIO()
    image.save(written, "JPEG" if is_photograph else "PNG", quality=90)
    return Picture(content=written.getvalue(), width=image.width, height=image.height)


def media_type(content: bytes) -> str:
    """Return the type of a picture that was checked and kept. Anything else is refused."""
    for signature, name in _SIGNATURES.items():
        if content.startswith(signature):
            return name
    raise SplinecheckError("picture.unreadable")


def _on_white(image: Image.Image, longest_side: int) -> Image.Image:
    if image.mode.startswith("I;16"):  # a scanner's 16 bits of grey would be clipped to white
        image = image.convert("I").point(lambda level: level / 256).convert("L")
    image = image.convert("RGBA")
    image.thumbnail((longest_side, longest_side))
    sheet = Image.new("RGB", image.size, "white")
    sheet.paste(image, mask=image)
    return sheet
