"""The one error that users see."""

from collections.abc import Iterator
from contextlib import contextmanager

from splinecheck.texts import Language, Message, say


class SplinecheckError(Exception):
    """Bad input or a failed device, as a sentence with its cause and cure."""

    def __init__(self, code: str, /, **params: object) -> None:
        super().__init__(code)
        self.code = code
        self.message = Message.of(code, **params)
        self.file = ""
        self.key = ""

    def text(self, lang: Language = "en") -> str:
        sentence = self.message.text(lang)
        if self.file and self.key:
            return say(lang, "config.at_key", file=self.file, key=self.key, sentence=sentence)
        return f"{self.file}: {sentence}" if self.file else sentence

    def __str__(self) -> str:
        return self.text()


@contextmanager
def blame(key: str = "", *, file: str = "") -> Iterator[None]:
    """Tie errors to the key and the file of a plan or of the settings. The innermost key wins."""
    try:
        yield
    except SplinecheckError as error:
        error.key = error.key or key
        error.file = error.file or file
        raise
