"""A job's inputs, declared once. Flags, keyword arguments, routes and forms are all made from the declaration."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from typing import Any, ClassVar, Literal, Self, TypedDict, Unpack, dataclass_transform

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.entry import split_entry
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.lookalikes import LOOKALIKES
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.units import parse_length
from splinecheck.texts import is_known

ValueType = Literal["text", "number", "whole", "day", "switch", "names"]
_SWITCHED = dict.fromkeys(("true", "1", "yes", "on"), True) | dict.fromkeys(("false", "0", "no", "off"), False)


class Manner(TypedDict, total=False):
    """What any declaration may add. See `Input` for the meanings."""

    default: object
    required: bool
    many: bool
    positional: bool
    local: bool
    person: bool
    flag: str
    help: str
    label: str
    words: str


@dataclass(frozen=True, kw_only=True)
class Input:
    """One input of a job: a flag, a keyword argument, a parameter of a route and a field of a form."""

    read: Callable[[Any], Any]  # from what was typed or passed, to the value that the job gets
    type: ValueType = "text"
    name: str = ""
    placeholder: str = ""  # stands for the value in the command's help
    choices: tuple[str, ...] = ()
    default: object = None
    required: bool = False
    many: bool = False  # it may be repeated, and the job gets a tuple
    positional: bool = False  # it needs no flag in the command, and no keyword in Python
    local: bool = False  # it names a file or a port of this computer, so no route or form takes it
    person: bool = False  # it names who answers for the work, so an account may give only its own name
    flag: str = ""  # if it is not the name with hyphens
    help: str = ""  # the help is `arg_<help>` in texts/help, if not `arg_<name>`
    label: str = ""  # the code of its label on a form, if not `term.<name>`
    words: str = ""  # put before a choice, it makes the code of that choice's text on a form

    @property
    def repeats(self) -> bool:
        return self.many or self.type == "names"

    @property
    def label_code(self) -> str:
        """Return the code of the label, which is the flag's help where the trade has no term for it."""
        term = f"term.{self.name}"
        return self.label or (term if is_known(term) else f"help/common.arg_{self.help or self.name}")

    def value(self, given: Any) -> object:
        """Return the value for the job. None stands for an input that was not given."""
        if self.many and given is not None:
            given = _several(given) or None
        if given is None:
            if self.required:
                raise SplinecheckError("input.missing", name=self.name)
            return self.default
        return tuple(map(self.read, given)) if self.many else self.read(given)


@dataclass_transform(frozen_default=True, kw_only_default=True)
@dataclass(frozen=True)
class JobRequest:
    """All that one job is asked. A subclass declares each input as a field, with the functions of this module."""

    uses_ledger: ClassVar[bool] = False  # so the command takes --db, and Python `db`
    makes_document: ClassVar[bool] = False  # so the language may be `both`

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)

    @classmethod
    def inputs(cls) -> list[Input]:
        return [replace(one.metadata["input"], name=one.name) for one in fields(cls)]

    @classmethod
    def read(cls, given: Mapping[str, object]) -> Self:
        """Make a request from what any front end was given. An error's `key` is the input at fault."""
        inputs = {one.name: one for one in cls.inputs()}
        if unknown := given.keys() - inputs.keys():
            raise SplinecheckError("web.bad_request", what=min(unknown))
        values = {}
        for name, one in inputs.items():
            with blame(name):
                values[name] = one.value(given.get(name))
        return cls(**values)

    def values_of(self, part: type["JobRequest"]) -> dict[str, Any]:
        """Return by name the inputs that one of this request's base classes declares."""
        return {one.name: getattr(self, one.name) for one in part.inputs()}


class LedgerRequest(JobRequest):
    """The request of a job that reads or writes the ledger."""

    uses_ledger = True


def declare(described: Input, **manner: Unpack[Manner]) -> Any:
    """Declare an input that has a reader of its own."""
    if manner.get("many"):
        manner.setdefault("default", ())
    described = replace(described, **manner)
    return field(default=described.default, metadata={"input": described})


def text(placeholder: str = "TEXT", **manner: Unpack[Manner]) -> Any:
    return declare(Input(read=_text, placeholder=placeholder), **manner)


def path(placeholder: str = "FILE", **manner: Unpack[Manner]) -> Any:
    manner.setdefault("local", True)
    return declare(Input(read=_path, placeholder=placeholder), **manner)


def number(placeholder: str, **manner: Unpack[Manner]) -> Any:
    return declare(Input(read=parse_number, type="number", placeholder=placeholder), **manner)


def length(**manner: Unpack[Manner]) -> Any:
    """Declare a length in mm, which may be typed with another unit."""
    return declare(Input(read=parse_length, type="number", placeholder="MM"), **manner)


def seconds(**manner: Unpack[Manner]) -> Any:
    return declare(Input(read=_seconds, type="number", placeholder="SECONDS"), **manner)


def whole(placeholder: str = "N", **manner: Unpack[Manner]) -> Any:
    return declare(Input(read=_whole, type="whole", placeholder=placeholder), **manner)


def day(**manner: Unpack[Manner]) -> Any:
    return declare(Input(read=_day, type="day", placeholder="DATE"), **manner)


def switch(**manner: Unpack[Manner]) -> Any:
    """Declare a yes or no. With None for its default it can be left open, and the command also takes --no-NAME."""
    manner.setdefault("default", False)
    return declare(Input(read=_switch, type="switch"), **manner)


def choice(choices: Sequence[str], spelt: Callable[[str], str] = str, **manner: Unpack[Manner]) -> Any:
    """Declare one of some words, in any case and either alphabet. `spelt` puts other spellings into ours."""

    def read(given: object) -> str:
        typed = spelt(str(given).strip()).replace("-", "_").upper().translate(LOOKALIKES)
        for word in choices:
            if typed == word.replace("-", "_").upper():
                return word
        raise SplinecheckError("config.choice", value=given, choices=", ".join(choices))

    return declare(Input(read=read, choices=tuple(choices)), **manner)


def entries(placeholder: str = "NAME=VALUE", **manner: Unpack[Manner]) -> Any:
    """Declare named values, given as NAME=VALUE or as a mapping. The job gets pairs, in which a name may repeat."""
    return declare(Input(read=_entries, type="names", placeholder=placeholder, default=()), **manner)


def gauge_numbers() -> Any:
    """Declare the gauges that were used, each as NAME=ID. The job gets pairs."""
    return declare(Input(read=_gauges, type="names", placeholder="NAME=ID", flag="gauge", help="gauge", default=()))


def _several(given: object) -> list[Any]:
    if hasattr(given, "to_numpy") and given.to_numpy().dtype == "float32":
        given = given.to_numpy()  # a pandas Series would widen 24.98 to 24.979999542
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping) else [given]


def _text(given: object) -> str:
    if not isinstance(given, str):
        raise SplinecheckError("input.not_text", value=given)
    return given


def _path(given: object) -> str:
    return _text(os.fspath(given) if isinstance(given, os.PathLike) else given)


def _seconds(given: Any) -> float:
    if parse_number(given) <= 0:
        raise SplinecheckError("config.positive", value=given)
    return float(parse_number(given))


def _whole(given: Any) -> int:
    amount = parse_number(given)
    if amount != int(amount):
        raise SplinecheckError("input.not_whole", value=given)
    return int(amount)


def _day(given: object) -> date:
    return parse_day(str(given.date() if isinstance(given, datetime) else given))


def _switch(given: object) -> bool:
    if str(given).lower() not in _SWITCHED:
        raise SplinecheckError("config.choice", value=given, choices="true, false")
    return _SWITCHED[str(given).lower()]


def names_rows(heading: object) -> bool:
    """Tell whether a data frame's column or index says whose readings a row holds, or of what."""
    from splinecheck.formats.headings import claimed_role  # slow to import

    return claimed_role(str(heading)) in ("serial", "characteristic")


def with_index_as_columns(frame: Any) -> Any:
    """An index of serial numbers must not be dropped, or several parts would pass for one. Nor must one of readings."""
    named = [name for name in frame.index.names if name and name not in frame.columns]
    levels = [name for name in named if names_rows(name) or frame.index.get_level_values(name).dtype.kind == "f"]
    return frame.reset_index(levels) if levels else frame


def _entries(given: object) -> tuple[tuple[str, Any], ...]:
    if hasattr(given, "columns"):
        given = with_index_as_columns(given)
    if hasattr(given, "items"):
        return tuple((_text(name), value) for name, values in given.items() for value in _several(values))
    return tuple(split_entry(_text(word)) for word in _several(given))


def _gauges(given: object) -> tuple[tuple[str, str], ...]:
    """Of two numbers for one gauge, the one that was dropped could be a withdrawn gauge's."""
    pairs = tuple((name, _text(id)) for name, id in _entries(given))
    for name, id in pairs:
        if dict(pairs)[name] != id:
            raise SplinecheckError("input.two_gauges", name=name)
    return pairs
