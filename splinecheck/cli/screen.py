"""Cards, verdicts and lists for people at a terminal."""

import sys
from collections.abc import Iterable, Sequence

from splinecheck.cli.console import Console, Styled
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Result, Verdict
from splinecheck.reports import card, wording
from splinecheck.texts import Language, Message, say

STYLES = {"accept": "green", "reject": "red", "incomplete": "yellow", "inconclusive": "yellow"}
STYLES |= {"good": "green", "failed": "red", "suspect": "yellow", "guarded": "yellow", "undecided": "yellow"}


class Screen:
    def __init__(self, lang: Language, *, stderr: bool = False) -> None:
        self.lang = lang
        self._console = Console(sys.stderr if stderr else sys.stdout)

    def say(self, code: str, /, style: str = "", **params: object) -> None:
        self.line(say(self.lang, code, **params), style)

    def line(self, text: str = "", style: str = "", end: str = "\n") -> None:
        self._console.line(text, style, end)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str | Styled]]) -> None:
        """A heading with a dot in it is a code of the catalogue."""
        self.grid([say(self.lang, code) if "." in code else code for code in header], rows)

    def grid(self, header: Sequence[str], rows: Iterable[Sequence[str | Styled]]) -> None:
        self._console.table(header, rows)

    def heading(self, specification: Specification) -> None:
        lang = self.lang
        self.line(card.title(lang, specification), "bold")
        self.line(f"{say(lang, 'term.method')}: {wording.method(lang, specification)}")
        for joint in specification.joints:
            self.line(wording.joint_heading(lang, joint), "bold")

    def card(self, specification: Specification) -> None:
        self.heading(specification)
        self.line()
        self.table(card.columns(specification), card.rows(self.lang, specification))
        self.line()
        for remark in card.remarks(self.lang, specification):
            self.line(remark)
        self.messages("cli.to_accept", card.required(specification))
        self.messages("certificate.notes", specification.all_notes)
        self.line()

    def verdict(self, specification: Specification, verdict: Verdict) -> None:
        self.heading(specification)
        if verdict.results:
            self.line()
            self.table(
                card.result_columns(specification),
                (self._result_row(specification, result) for result in verdict.results),
            )
        self.line()
        self.line(wording.decision(self.lang, verdict), f"bold {STYLES[verdict.decision]}")
        self._bullets(verdict.reasons)
        self.messages("certificate.notes", verdict.notes)
        if names := wording.not_checked(self.lang, specification, verdict):
            self.line()
            self._console.paragraph(f"{say(self.lang, 'term.not_checked')}: {'; '.join(names)}.")

    def objections(self, objections: Sequence[Message]) -> None:
        """Say why the acceptance just shown does not stand, if it doesn't."""
        if objections:
            self.line()
            self.say("paper.in_question", "bold yellow")
            self._bullets([*objections, Message("past.what_settles")])

    def messages(self, heading: str, messages: Sequence[Message]) -> None:
        if messages:
            self.line()
            self.line(f"{say(self.lang, heading)}:", "bold")
            self._bullets(messages)

    def decision(self, decision: str) -> Styled:
        return Styled(say(self.lang, f"term.{decision}"), STYLES[decision])

    def bullets(self, lines: Iterable[str]) -> None:
        for line in lines:
            self._console.paragraph(line, "  - ")

    def _bullets(self, messages: Iterable[Message]) -> None:
        self.bullets(wording.with_clause(self.lang, message) for message in messages)

    def _result_row(self, specification: Specification, result: Result) -> list[str | Styled]:
        *cells, status = card.result_row(self.lang, specification, result)
        return [*cells, Styled(status, STYLES.get(result.status, ""))]
