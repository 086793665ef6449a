"""The errors that users see. One that a caller must tell from the others has a type of its own."""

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


class UnknownName(SplinecheckError):
    """The part has no characteristic or gauge of that name."""


class MatingName(SplinecheckError):
    """The name belongs to the mating part."""


class NoHeader(SplinecheckError):
    """No row of the table has a heading that its reader knows."""


class FileInUse(SplinecheckError):
    """The file cannot be read just now, and may be later."""


class FileUnfinished(SplinecheckError):
    """The file stops short, perhaps because it is still being written."""


class NoResults(FileUnfinished):
    """The file holds no measured value."""


class CompanionOnly(SplinecheckError):
    """The file only accompanies a file of results, which is absent."""


class NotTabulated(SplinecheckError):
    """The standard has no gauge for a part of that size or field."""


class SignInNeeded(SplinecheckError):
    """The visitor has no session and no token."""


class WrongPassword(SplinecheckError):
    """No account has that name and password."""


class LockedOut(SplinecheckError):
    """Too many passwords were wrong."""


class RoleNeeded(SplinecheckError):
    """The account's roles don't allow this."""


class KeyInUse(SplinecheckError):
    """A request came with an Idempotency-Key that has no answer for it."""


class PageNotFound(SplinecheckError):
    """The station serves nothing at that address."""


class LedgerError(SplinecheckError):
    """The ledger could not do what was asked."""


class LedgerReadOnly(LedgerError):
    """The ledger's file may be read and not written."""


class LedgerUnavailable(LedgerError):
    """The ledger takes nothing now, and may later: it is busy, full or out of reach."""


class LedgerUnreachable(LedgerUnavailable):
    """The server does not answer."""


class CommitUnknown(LedgerUnreachable):
    """The server fell silent during a commit, which may or may not have taken place."""


class LedgerUnreadable(LedgerError):
    """The database is damaged, another program's, or a newer release's."""


class RecordNotFound(LedgerError):
    """The ledger has no record with that id."""


class RecordAltered(LedgerError):
    """A stored record is not what its hash says."""


@contextmanager
def blame(key: str = "", *, file: str = "") -> Iterator[None]:
    """Tie errors to the key and the file of a plan or of the settings. The innermost key wins."""
    try:
        yield
    except SplinecheckError as error:
        error.key = error.key or key
        error.file = error.file or file
        raise
