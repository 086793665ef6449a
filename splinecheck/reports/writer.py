"""The parts that every document shares, built from codes of the catalogue in each of its languages."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from reportlab.platypus import Flowable, Table

from splinecheck.inspection.record import Findings
from splinecheck.reports import blocks, wording
from splinecheck.reports.pages import Document
from splinecheck.reports.style import AMBER, Translator, paragraph
from splinecheck.texts import Message

TextRow = Sequence[blocks.Lines | Flowable]


class DocumentWriter(Translator):
    """Builds a document's blocks. Every heading, column and role is given by its code."""

    def paper(self, title: str, story: Sequence[Flowable], *, simulated: bool, certifies: bool = True) -> Document:
        """Mark every page of a document that is simulated, or that could be mistaken for a certificate."""
        warning = self.line("certificate.simulated") if simulated else ""
        return Document(title, story, warning, watermark=[] if certifies else self.lines("certificate.watermark"))

    def heading(self, code: str, room: float = 70) -> list[Flowable]:
        return blocks.heading(self.line(code), room)

    def remark(self, code: str, **params: object) -> list[Flowable]:
        return blocks.remark(self.lines(code, **params))

    def particulars(self, values: Iterable[tuple[str, blocks.Lines]]) -> Flowable:
        """List the values by name, without the empty ones."""
        return blocks.particulars([(self.lines(code), value) for code, value in values if any(value)])

    def table(self, columns: Iterable[str], rows: Sequence[TextRow], shares: Iterable[float]) -> Table:
        return blocks.table([self.lines(code) for code in columns], rows, list(shares))

    def listing(self, heading: str, shares: Mapping[str, float], rows: Sequence[TextRow]) -> Iterator[Flowable]:
        """Put a table under a heading. An empty one says so, since that is a finding too."""
        yield from self.heading(heading, room=90 if rows else 45)
        yield self.table(shares.keys(), rows, shares.values()) if rows else paragraph(self.line("audit.none"), 8)

    def bullets(self, messages: Iterable[Message]) -> list[Flowable]:
        return blocks.bullets(self.versions(wording.with_clause, message) for message in messages)

    def messages(self, heading: str, messages: Sequence[Message]) -> list[Flowable]:
        """List the messages under a heading, if there are any."""
        return [*self.heading(heading), *self.bullets(messages)] if messages else []

    def override_banners(self, findings: Findings) -> Iterator[Flowable]:
        for override in findings.circumstances.overrides:
            yield blocks.banner(self.line("certificate.overridden"), self.versions(wording.override, override), AMBER)

    def signatures(self, names: Mapping[str, str], digest: blocks.Lines = ()) -> Table:
        """Make the lines to sign on. `names` go by the role, and may be empty."""
        signatories = [(self.line(role), name) for role, name in names.items()]
        return blocks.signatures(signatories, self.line("certificate.signature"), digest)

    def seal(self, names: Mapping[str, str], *, id: str, hash: str, version: str) -> Flowable:
        """Make the lines to sign on, with a record's hash in writing and as a QR code."""
        digest = [f"{self.line('certificate.hash')}, splinecheck {version}", hash]
        return blocks.with_qr_code(self.signatures(names, digest), f"splinecheck:{id}:{hash}")
