"""All that a program can be written against, one name a line."""

import inspect
import typing

import splinecheck
from splinecheck.cli import commands
from splinecheck.cli.parser import Parser
from splinecheck.web.api import router


def every_command():
    """As lists of words. Groups too."""
    paths = [name.split() for name in commands.COMMANDS]
    return [[], *([group] for group in dict.fromkeys(path[0] for path in paths if path[1:])), *paths]


def surface():
    for name in commands.COMMANDS:
        command = commands.load(name)
        parser = Parser(name.split(), "en", command.request)
        flags = (flag for action in parser._actions for flag in action.option_strings)
        yield from (f"{name} {flag}" for flag in flags if flag not in ("-h", "--help"))
    for module in (splinecheck, splinecheck.calc):
        for name in module.__all__:
            yield from (f"{module.__name__}.{name}{each}" for each in _arguments(getattr(module, name)))
    for route in router.routes:
        yield from (f"{method} {route.path}" for method in route.methods)


def _arguments(function):
    if not inspect.isfunction(function):
        return [""]
    names = []
    for index, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind == each.VAR_KEYWORD:
            names += typing.get_args(each.annotation)[0].__annotations__
        else:
            names.append(each.name if each.kind == each.KEYWORD_ONLY else f"{index}: {each.name}")
    return [f"({name})" for name in names]
