import ast
import re
import string
import tomllib
from functools import cache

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


@cache
def sources():
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}


def nodes(kind):
    return [node for tree in sources().values() for node in ast.walk(tree) if isinstance(node, kind)]


@cache
def error_types():
    """The names of SplinecheckError and of all that descend from it, in whatever module."""
    bases = {node.name: set(map(ast.unparse, node.bases)) for node in nodes(ast.ClassDef)}
    found = {"SplinecheckError"}
    while children := {name for name in bases if bases[name] & found} - found:
        found |= children
    return found


@cache
def codes_passed():
    """Each code with what it is given to: `Kind("a.b")`, or `(Kind, "a.b")` in a table."""
    uses = [(node.func, node.args[:2]) for node in nodes(ast.Call)]
    uses += [(node.elts[0], node.elts[1:]) for node in nodes(ast.Tuple) if len(node.elts) == 2]
    return {
        (argument.value, ast.unparse(taker))
        for taker, arguments in uses
        for argument in arguments
        if isinstance(argument, ast.Constant) and re.fullmatch(r"[\w/]+\.\w+", str(argument.value))
    }


def compared_codes(tree):
    """The lines that compare an error's code, look it up, or take it apart."""
    errors = {"error"}
    for node in ast.walk(tree):
        if isinstance(node, ast.ExceptHandler):
            errors.add(node.name)
        elif isinstance(node, ast.arg) and node.annotation and ast.unparse(node.annotation) in error_types():
            errors.add(node.arg)
    code = re.compile(rf"(.*\.)?({'|'.join(filter(None, errors))})(\.message)?\.code")
    for node in ast.walk(tree):
        match node:
            case ast.Compare():
                operands = [node.left, *node.comparators]
            case ast.Attribute(value=operand) | ast.Subscript(slice=operand) | ast.Match(subject=operand):
                operands = [operand]
            case ast.Call(func=ast.Attribute(attr="get")):
                operands = node.args[:1]
            case _:
                continue
        if any(isinstance(operand, ast.Attribute) and code.fullmatch(ast.unparse(operand)) for operand in operands):
            yield node.lineno


def test_every_code_in_the_source_has_a_text():
    codes = {
        code for code, taker in codes_passed() if taker in error_types() or re.search(r"(say|Message(\.of)?)$", taker)
    }
    assert {"ledger.altered", "ledger.busy", "account.wrong", "input.unknown_name"} <= codes
    assert not [code for code in codes if not (code.split(".")[0] in TOPICS and is_known(code))]


def test_a_code_that_has_a_type_is_always_raised_as_that_type():
    raised = [(code, taker) for code, taker in codes_passed() if taker in error_types()]
    plain = {code for code, taker in raised if taker == "SplinecheckError"}
    assert not [(code, taker) for code, taker in raised if code in plain and taker != "SplinecheckError"]


def test_errors_are_told_apart_by_type_and_never_by_code():
    found = [f"{path.relative_to(PACKAGE)}:{line}" for path, tree in sources().items() for line in compared_codes(tree)]
    assert not found


@pytest.mark.parametrize(
    "use", ["problem.code == 'a.b'", "problem.code in SOME", "problem.code.startswith('a.')", "SOME.get(problem.code)"]
)
def test_a_comparison_of_codes_is_seen(use):
    assert list(compared_codes(ast.parse(f"try: work()\nexcept SplinecheckError as problem: {use}"))) == [2]
    assert list(compared_codes(ast.parse(f"def explain(problem: LedgerError): {use}"))) == [1]
    assert not list(compared_codes(ast.parse(f"def explain(problem: Message): {use}")))


def test_numbers_follow_the_language_and_users_text_stays_text():
    assert say("ru", "term.roller", roller="5.25") == "ролики Ø5,25"
    assert say("en", "certificate.number", id="{0} 1.5") == "No. {0} 1.5"
    assert citation("ru", "50×2.5×9H GOST 6033-80") == "50×2,5×9H ГОСТ 6033-80"
