"""Make a public function of a job. Its keyword arguments are the inputs of the job's request."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Any, TypeVar

from splinecheck.errors import SplinecheckError
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import Workspace

R = TypeVar("R", bound=JobRequest)
T = TypeVar("T")


def job(
    request: type[R], *positional: str, lang: str = "en"
) -> Callable[[Callable[[Workspace, R], T]], Callable[..., T]]:
    """Give a function the request's inputs as its arguments, and call it with a workspace and the request."""
    defaults = {one.name: Parameter.empty if one.required else one.default for one in request.inputs()}
    defaults |= {"db": None, "config": None, "lang": lang} if request.uses_ledger else {"lang": lang}
    parameters = [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=defaults.pop(name)) for name in positional]
    parameters += [Parameter(name, Parameter.KEYWORD_ONLY, default=default) for name, default in defaults.items()]

    def publish(function: Callable[[Workspace, R], T]) -> Callable[..., T]:
        declared = signature(function).replace(parameters=parameters)

        @wraps(function, assigned=("__name__", "__qualname__", "__doc__"))
        def call(*args: Any, **keywords: Any) -> T:
            given = declared.bind(*args, **keywords).arguments
            languages = _languages(given.pop("lang", lang), both=request.makes_document)
            workspace = Workspace(given.pop("db", None), given.pop("config", None), languages=languages)
            with workspace, workspace.log.watching():
                return function(workspace, request.read(given))

        vars(call)["__signature__"] = declared
        return call

    return publish


def _languages(lang: str, *, both: bool) -> tuple[Language, ...]:
    if both and lang == "both":
        return LANGUAGES
    if lang not in LANGUAGES:
        raise SplinecheckError("config.choice", value=lang, choices=", ".join(LANGUAGES))
    return (lang,)
