import ast
from collections import defaultdict

from tests.support import ROOT


def type_names(source):
    """Public classes, and aliases such as `Unit = Literal[...]`."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.ClassDef):
            name = node.name
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            name = node.targets[0].id
        else:
            continue
        if name[0].isupper() and (isinstance(node, ast.ClassDef) or not name.isupper()):
            yield name


def test_classes_and_aliases_are_found():
    assert list(type_names("class A: ...\nclass _B: ...\nUnit = str\nLIMIT = 1")) == ["A", "Unit"]


def test_no_name_of_a_type_means_two_things():
    files = defaultdict(list)
    for path in (ROOT / "splinecheck").rglob("*.py"):
        for name in type_names(path.read_text(encoding="utf-8")):
            files[name].append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}
