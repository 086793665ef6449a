"""The manual's examples run as written and give the results that it states, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from splinecheck.cli.commands import COMMANDS
from tests.support import ROOT

RUSSIAN = sorted(ROOT.glob("splinecheck/web/manual/*.md"))
ENGLISH = sorted(ROOT.glob("docs/**/*.md"))
PAGES = {path.relative_to(ROOT).as_posix(): path for path in [ROOT / "README.md", *ENGLISH, *RUSSIAN]}
BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
RESULT = "# → "
JUDGING = re.compile(
    r"splinecheck (check|inspect|import|correct|lot|selftest|study|gauge (check|calibrate)|audit (verify|paper)"
    r"|calc (press-fit|chain|face-strength))\b"
)
# An example ends with the first exit status whose words it states, and otherwise with 0.
STATUS_WORDS = {
    1: re.compile(r'REJECTED|БРАК|NOT ACCEPTABLE|НЕПРИЕМЛЕМО|"reject"'),
    3: re.compile(r'INCOMPLETE|INCONCLUSIVE|MARGINAL|НЕ ЗАВЕРШЁН|НЕ ОПРЕДЕЛЕНА|УСЛОВНО|"incomplete"|"inconclusive"'),
}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, *kinds):
    return [(kind, body) for kind, body in BLOCK.findall(text_of(page)) if kind in kinds]


def examples(body):
    """Each command of a block, with the results stated under it."""
    found = []
    for line in map(str.strip, body.splitlines()):
        if line.startswith(RESULT):
            found[-1][1].append(line.removeprefix(RESULT))
        else:
            found.append((line, []))
    return found


def run_example(cli, line, results):
    command, _, output_file = line.partition(" > ")
    program, *arguments = shlex.split(command, comments=True)
    assert program == "splinecheck", line
    assert results or output_file or not JUDGING.match(line), f"{line}\nstates no result: add a line “{RESULT}…”"
    run = cli(*arguments)
    stated_status = next((status for status, words in STATUS_WORDS.items() if words.search(" ".join(results))), 0)
    assert run.status == stated_status, f"{line}\n{run.out}{run.err}"
    for result in results:
        assert result in " ".join(run.out.split()), f"{line}\n{run.out}"
    if output_file:
        Path(output_file).write_text(run.out, encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh", "python")])
def test_examples_run_in_order_from_an_empty_folder_and_end_as_stated(cli, page):
    shutil.copytree(ROOT / "config", "config")
    for kind, body in blocks(page, "sh", "python"):
        if kind == "python":
            assert "assert " in body, f"{body}\nstates no result: add an assert"
            exec(body, {})
        else:
            for line, results in examples(body):
                run_example(cli, line, results)


@pytest.mark.parametrize(
    ("reading", "results"),
    [
        ("d=24.985", []),
        ("d=24.985", ["REJECTED"]),
        ("d=24.900", ["ACCEPTED"]),
        ("d=24.900", ["REJECTED: rework"]),
        ("d=24.900", ["24.900"]),
    ],
)
def test_an_example_that_hides_or_misstates_its_verdict_fails(cli, reading, results):
    with pytest.raises(AssertionError):
        run_example(cli, f"splinecheck check 25g6 {reading}", results)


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


@pytest.mark.parametrize("page", PAGES)
def test_commands_work_in_powershell_too(page):
    """Version 5.1 has no &&, and every version takes a bare 125,990 for a list of two numbers."""
    lines = [line for _, body in blocks(page, "sh", "text") for line in body.splitlines()]
    commands = [re.sub(r'"[^"]*"', "", line) for line in lines if re.match(r"\s*(\.\\)?(splinecheck|python) ", line)]
    assert [command for command in commands if re.search(r"&&|\d,\d", command)] == []


def test_every_page_and_command_can_be_found():
    assert [page for page in PAGES if page.startswith("docs/") and f"({page})" not in text_of("README.md")] == []
    assert [name for name in COMMANDS if f"`{name.split()[0]}`" not in text_of("docs/commands.md")] == []
