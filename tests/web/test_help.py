"""The Russian manual, as the station serves it."""

import re
import tomllib
from urllib.parse import unquote

import pytest
from lxml import html

from splinecheck.web.manual_pages import CHAPTERS, FOLDER, pictures
from tests.support import ROOT


def test_help_leads_to_every_chapter_heading_and_picture(client):
    first = html.fromstring(client.get("/help", follow_redirects=True).text)
    names = first.xpath("//main//nav/a[not(@class)]/@href")
    assert sorted(names) == sorted(path.name for path in FOLDER.glob("*.md"))
    pages = {name: html.fromstring(client.get(f"/help/{name}").text) for name in names}
    for name, page in pages.items():
        for link in page.xpath("//main//a/@href"):
            file, _, anchor = unquote(link).partition("#")
            assert file in ("", *names), link
            assert not anchor or pages[file or name].xpath("//h2[@id=$anchor]", anchor=anchor), link
    shown = {source for page in pages.values() for source in page.xpath("//article//img/@src")}
    assert shown == {f"pictures/{name}" for name in pictures()}
    assert {client.get(f"/help/{source}").headers["content-type"] for source in shown} == {"image/png", "image/svg+xml"}
    assert pages["glossary.md"].xpath("//tr[td[1]='Партия']/td[2]/text()") == ["lot"]


@pytest.mark.parametrize("path", ["/help/nothing.md", "/help/pictures/nothing.png", "/help/pictures/start.md"])
def test_what_the_manual_lacks_is_not_found(client, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize("name", CHAPTERS)
def test_words_in_bold_are_on_the_screen(name):
    topics = [tomllib.loads(path.read_text("utf-8")) for path in ROOT.glob("splinecheck/texts/*.toml")]
    labels = {text["ru"] for topic in topics for text in topic.values()}
    prose = " ".join((FOLDER / f"{name}.md").read_text("utf-8").split())
    assert [words for words in re.findall(r"\*\*(.+?)\*\*", prose) if words not in labels] == []
