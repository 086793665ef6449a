"""The Russian manual. Its Markdown files link to each other by file name, so they read the same outside the program."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from markupsafe import Markup

FOLDER = Path(__file__).with_name("manual")
CHAPTERS = ("start", "inspector", "sizes", "engineer", "laboratory", "auditor", "install", "troubles", "glossary")


@dataclass(frozen=True)
class ManualChapter:
    name: str
    title: str
    sections: dict[str, str]  # an anchor → its heading
    html: Markup


def anchor_of(heading: str) -> str:
    """Spell it as code hosts do."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@cache
def chapter(name: str) -> ManualChapter:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((FOLDER / f"{name}.md").read_text(encoding="utf-8"))
    sections = {}
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            heading = tokens[index + 1].content
            token.attrSet("id", anchor_of(heading))
            sections[anchor_of(heading)] = heading
    return ManualChapter(
        name, tokens[1].content, sections, Markup(markdown.renderer.render(tokens, markdown.options, {}))
    )


def pictures() -> dict[str, Path]:
    return {path.name: path for path in (FOLDER / "pictures").iterdir()}
