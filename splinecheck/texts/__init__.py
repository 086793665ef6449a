"""The catalogue of texts for people, in Russian and English.

The code `topic.name` is the table `[name]` of `topic.toml`. In a text, `{x:n}` is a number, written with the
language's decimal sign, `{x:t}` is other codes, `{x:c}` is designations, `{x:m}` is a whole message, and `{x:d}` is
a day. Records store codes, so a released code is never removed.
"""

import json
import re
import string
import tomllib
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Literal, Self

Language = Literal["ru", "en"]
LANGUAGES: tuple[Language, ...] = ("ru", "en")

_CITATION_WORDS = {"GOST": "ГОСТ", "OST": "ОСТ", "table": "табл.", "appendix": "прил.", "plan": "план контроля"}
_CITATION_WORDS |= {"shaft": "вал", "hub": "втулка", "drawing": "чертёж калибра", "passport": "паспорт прибора"}
_CITATION_WORDS |= {"as": "по", "drawn": "чертежу", "hole": "отв.", "data": "таблица", "block": "чертежа"}


@dataclass(frozen=True)
class Message:
    """A text that has not been put into a language yet."""

    code: str
    params: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, code: str, /, **params: object) -> Self:
        return cls(code, as_params(params))

    def text(self, lang: Language = "en") -> str:
        return _Formatter(lang).vformat(_template(self.code, lang), (), self.params)


def say(lang: Language, code: str, /, **params: object) -> str:
    """Return the text with this code, with its blanks filled."""
    return Message.of(code, **params).text(lang)


def is_known(code: str) -> bool:
    topic, _, name = code.partition(".")
    return name in _topic(topic)


def codes_in(topic: str) -> list[str]:
    return [f"{topic}.{name}" for name in _topic(topic)]


def as_params(values: dict[str, object]) -> dict[str, str]:
    return {name: _as_param(value) for name, value in values.items()}


def _as_param(value: object) -> str:
    if isinstance(value, Message):
        return json.dumps([value.code, value.params], ensure_ascii=False, sort_keys=True)
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def number(lang: Language, value: Decimal | str) -> str:
    """Write a number with the language's decimal sign."""
    written = value if isinstance(value, str) else f"{value:f}"
    return written.replace(".", ",") if lang == "ru" else written


def citation(lang: Language, text: str) -> str:
    """Translate a designation or a reference to a clause, which the code keeps in English."""
    if lang == "en":
        return text
    if text.startswith("plan "):  # the rest is the user's part number
        return text.replace("plan", _CITATION_WORDS["plan"], 1)
    if not re.search(r"OST|ISO|DIN", text.partition("(")[0]):  # a size as drawn
        text = re.sub(r"^[^(]*", lambda size: re.sub(r"(?<=[0-9])\.(?=[0-9])", ",", size[0]), text)
    text = re.sub(r"^(?:Эв )?[^ ]*×[^ ]*", lambda size: number(lang, size[0]), text)
    return re.sub(r"[A-Za-z]+", lambda word: _CITATION_WORDS.get(word[0], word[0]), text)


@cache
def _topic(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text(encoding="utf-8"))


def _template(code: str, lang: Language) -> str:
    topic, _, name = code.partition(".")
    return _topic(topic)[name][lang]


class _Formatter(string.Formatter):
    def __init__(self, lang: Language) -> None:
        self._lang = lang

    def format_field(self, value: str, format_spec: str) -> str:
        if format_spec == "n":
            return number(self._lang, value)
        if format_spec == "m":
            return Message(*json.loads(value)).text(self._lang)
        if format_spec == "d":
            return re.sub(r"^(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", value) if self._lang == "ru" else value
        if format_spec == "c":
            return "; ".join(citation(self._lang, designation) for designation in value.split("; "))
        return ", ".join(_template(code, self._lang) for code in value.split()) if format_spec == "t" else value
