import ast
import re
import string
import tomllib

import pytest

from splinecheck.texts import citation, is_known, say
from tests.support import ROOT

PACKAGE = ROOT / "splinecheck"
TOPICS = {
    path.relative_to(PACKAGE / "texts").with_suffix("").as_posix(): tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted((PACKAGE / "texts").rglob("*.toml"))
}


def fields(template):
    return {(name, form) for _, name, form, _ in string.Formatter().parse(template) if name}


@pytest.mark.parametrize("topic", TOPICS)
def test_both_languages_say_the_same_things(topic):
    for name, text in TOPICS[topic].items():
        assert set(text) == {"en", "ru"}, name
        assert fields(text["en"]) == fields(text["ru"]), name


def test_every_code_in_the_source_has_a_text():
    missing = []
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and re.search(r"(Error|say|Message(\.of)?)$", ast.unparse(node.func)):
                for argument in node.args[:2]:
                    code = str(argument.value) if isinstance(argument, ast.Constant) else ""
                    if re.fullmatch(r"[\w/]+\.\w+", code) and not (code.split(".")[0] in TOPICS and is_known(code)):
                        missing.append(code)
    assert not missing


def test_numbers_follow_the_language_and_users_text_stays_text():
    assert say("ru", "term.roller", roller="5.25") == "ролики Ø5,25"
    assert say("en", "certificate.number", id="{0} 1.5") == "No. {0} 1.5"
    assert citation("ru", "50×2.5×9H GOST 6033-80") == "50×2,5×9H ГОСТ 6033-80"
