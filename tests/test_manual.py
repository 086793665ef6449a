"""The manual's commands and examples run as written, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from splinecheck.cli.commands import COMMANDS
from splinecheck.config.settings import load_settings
from tests.support import ROOT

PAGES = {path.relative_to(ROOT).as_posix(): path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]}
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, *kinds):
    return [(kind, body) for kind, body in BLOCK.findall(text_of(page)) if kind in kinds]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh", "python")])
def test_examples_run_in_order_from_an_empty_folder(cli, page):
    shutil.copytree(ROOT / "config", "config")
    for kind, body in blocks(page, "sh", "python"):
        if kind == "python":
            exec(body, {})
            continue
        for line in body.splitlines():
            command, _, output = line.partition(" > ")
            program, *arguments = shlex.split(command, comments=True)
            run = cli(*arguments)
            assert (program, run.status in (0, 1, 3)) == ("splinecheck", True), f"{line}\n{run.err}"
            if output:
                Path(output).write_text(run.out, encoding="utf-8")


def test_the_laboratorys_story_ends_as_told(cli):
    runs = [cli(*shlex.split(line)[1:]) for _, body in blocks("docs/laboratory.md", "sh") for line in body.splitlines()]
    assert [run.status for run in runs] == [0, 1, 0, 0, 0, 1, 0, 0, 0]
    assert "0042" in runs[-2].out


def test_the_quick_starts_settings_load():
    ((_, body),) = blocks("docs/ru/quick-start.md", "toml")
    Path("station.toml").write_text(body, encoding="utf-8")
    assert load_settings("station.toml").lang == "ru"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    prose = BLOCK.sub("", text_of(page))
    for link in re.findall(r'\]\((?!https?:)([^)]+)\)|src="([^"]+)"', prose):
        file, _, anchor = "".join(link).partition("#")
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], link


def test_every_page_and_command_can_be_found():
    assert [page for page in PAGES if page != "README.md" and f"({page})" not in text_of("README.md")] == []
    assert [name for name in COMMANDS if f"`{name}`" not in text_of("docs/commands.md")] == []
