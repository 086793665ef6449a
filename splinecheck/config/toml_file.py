"""Read a TOML file into dataclasses. Every mistake names the file, the key and the cure."""

import codecs
import difflib
import re
import tomllib
import typing
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from splinecheck.errors import SplinecheckError, blame

Model = TypeVar("Model")

# Set on a file's top dataclass as `__pydantic_config__`; the nested ones inherit it.
STRICT = {"extra": "forbid", "str_strip_whitespace": True}
# In "D:\test\new.db", TOML would read a tab and a new line, with no complaint.
_ESCAPED_PATH = re.compile(r'^[^#\'"]*= *"(?:[A-Za-z]:|%\w+%|\\\\[\w.-]+)(?:\\\\[^\\"]*)*\\[^\\]')
_LARGEST_FILE = 1 << 20
_EXPECTED = {
    "decimal": "config.number",
    "finite": "config.number",
    "float": "config.number",
    "int": "config.whole_number",
    "bool": "config.boolean",
    "string": "config.text",
    "path": "config.text",
    "tuple": "config.list",
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise SplinecheckError("config.unreadable", file=path, cause=error.strerror) from error
    if len(content) > _LARGEST_FILE:
        raise SplinecheckError("config.too_large", file=path)
    return content


def load(model: type[Model], content: bytes, path: Path) -> Model:
    from pydantic import TypeAdapter, ValidationError  # slow to import, and most commands read no file

    with blame(file=str(path)):
        found = table(content)
        try:
            return TypeAdapter(model).validate_python(found)
        except ValidationError as error:
            # A misspelt key also makes the right one missing, and the misspelling is the cause.
            problem = min(error.errors(), key=lambda mistake: mistake["type"] == "missing")
            with blame(".".join(str(step + 1 if isinstance(step, int) else step) for step in problem["loc"])):
                raise _explain(model, problem) from None


@contextmanager
def under(name: str) -> Iterator[None]:
    """Put an error's key under this table of the file."""
    try:
        yield
    except SplinecheckError as error:
        error.key = f"{name}.{error.key}".rstrip(".")
        raise


def decode(content: bytes) -> str:
    """Notepad's "Unicode" is UTF-16 with a mark. A legacy code page has none, so it is refused and not guessed."""
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError:
        raise SplinecheckError("config.encoding") from None
    if "\0" in text:
        raise SplinecheckError("config.encoding")
    text = re.sub(r"\r+\n?", "\n", text.rstrip("\x1a"))
    # Text that is pasted from a document brings no-break spaces. Inside quotes they are the user's own.
    return re.sub(r"(?m)^[^\"'#\n]*", lambda bare: bare[0].replace("\N{NO-BREAK SPACE}", " "), text)


def table(content: bytes) -> dict[str, Any]:
    """Read a file with nothing checked but its syntax."""
    text = decode(content)
    for number, line in enumerate(text.split("\n"), 1):
        if _ESCAPED_PATH.search(line):
            raise SplinecheckError("config.syntax", number=number, line=line.strip()[:80], cure="config.cure_backslash")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError) as error:
        lines = text.rstrip().split("\n")
        place = re.search(r"at line ([0-9]+)", str(error))
        number = min(int(place[1]), len(lines)) if place else len(lines)
        line = lines[number - 1].strip()
        raise SplinecheckError("config.syntax", number=number, line=line[:80], cure=_cure(line, str(error))) from None


def _cure(line: str, complaint: str) -> str:
    if "overwrite" in complaint or "twice" in complaint:
        return "config.cure_repeated"
    if line.startswith("["):
        return "config.cure_section"
    if re.search(r"=\s*[+-]?[0-9]+,[0-9]", line):
        return "config.cure_comma"
    return "config.cure_backslash" if "\\" in line else "config.cure_form"


def _explain(model: type, problem: Mapping[str, Any]) -> SplinecheckError:
    kind, location = problem["type"], problem["loc"]
    if kind == "missing":
        return SplinecheckError("config.missing")
    if kind == "unexpected_keyword_argument":
        known = _keys_at(model, location[:-1])
        if close := difflib.get_close_matches(str(location[-1]).lower(), known, 1):
            return SplinecheckError("config.misspelt", suggestion=close[0])
        return SplinecheckError("config.unknown_key", known=", ".join(known))
    if kind == "literal_error":
        choices = problem["ctx"]["expected"].replace(" or ", ", ").replace("'", '"')
        return SplinecheckError("config.choice", value=problem["input"], choices=choices)
    expected = _EXPECTED.get(kind.split("_")[0], "config.table")
    return SplinecheckError("config.wrong_type", value=problem["input"], expected=expected)


def _keys_at(model: Any, location: Sequence[str | int]) -> list[str]:
    """Return the keys of the table at a location. A step is a dataclass's field, or an item of a dict or a tuple."""
    for step in location:
        model = typing.get_type_hints(model)[str(step)] if is_dataclass(model) else _inner_table(model)
        if type(None) in typing.get_args(model):
            model = _inner_table(model)
    return [field.name for field in fields(model)]


def _inner_table(container: Any) -> Any:
    return next(inner for inner in typing.get_args(container) if is_dataclass(inner))
