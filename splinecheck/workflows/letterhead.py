"""What heads every paper: the organisation's name, address and logo."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from splinecheck.config.settings import Settings
from splinecheck.errors import SplinecheckError
from splinecheck.formats.picture import LARGEST_PICTURE, checked_picture

LOGO_SIDE = 600  # pixels: 50 mm at 300 dpi


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    address: str = ""
    logo: bytes = b""  # a PNG or a JPEG on white, or nothing


def letterhead(settings: Settings) -> Letterhead:
    """A logo that can't be read is left out, as it must not hold up a paper. The settings' page tells of it."""
    try:
        logo = _logo(Path(settings.logo)) if settings.logo else b""
    except (OSError, SplinecheckError):
        logo = b""
    return Letterhead(name=settings.organisation, address=settings.address, logo=logo)


def _logo(path: Path) -> bytes:
    with path.open("rb") as file:
        return _checked(file.read(LARGEST_PICTURE + 1))


@lru_cache(maxsize=1)
def _checked(content: bytes) -> bytes:
    return checked_picture(content, longest_side=LOGO_SIDE).content
