"""The Python API. Each function is one command, and returns what that command prints with `--json`.

Its keyword arguments are the inputs of the job's request. Lengths come back as Decimal, in mm. Bad input raises
SplinecheckError.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import wraps
from inspect import Parameter, signature
from typing import Any, TypeVar

from splinecheck.errors import SplinecheckError
from splinecheck.reports import json_lines
from splinecheck.reports.json_lines import Json
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows import certificates, checking, inspect_part
from splinecheck.workflows import records as stored
from splinecheck.workflows.demo import DemoRequest
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import Workspace

__all__ = ["SplinecheckError", "certificate", "check", "demo", "inspect", "limits", "records"]

R = TypeVar("R", bound=JobRequest)
T = TypeVar("T")


def _job(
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


@_job(checking.LimitsRequest, "designation")
def limits(workspace: Workspace, request: checking.LimitsRequest) -> list[Json]:
    """Return the inspection card of each part: one, or a hub and a shaft."""
    return [json_lines.card(part, workspace.lang) for part in checking.limits(workspace, request)]


@_job(checking.CheckRequest, "designation", "readings")
def check(workspace: Workspace, request: checking.CheckRequest) -> Json:
    """Judge readings and gauge results, and store nothing."""
    specification, verdict = checking.check(workspace, request)
    return json_lines.verdict(specification, verdict, workspace.lang)


@_job(inspect_part.InspectRequest, "designation", "readings")
def inspect(workspace: Workspace, request: inspect_part.InspectRequest) -> Json:
    """Poll the instrument for the readings not given, judge, and store. Returns once the record is on disk."""
    return json_lines.record(inspect_part.inspect(workspace, request), workspace.lang)


@_job(stored.RecordsRequest)
def records(workspace: Workspace, request: stored.RecordsRequest) -> Iterator[Json]:
    """Return the stored records that match every filter, oldest first."""
    request.filter()  # so that a mistake is raised by the call, and not by the first step of a loop

    def listed() -> Iterator[Json]:
        with workspace, workspace.log.watching():
            yield from map(asdict, stored.records(workspace, request))

    return listed()


@_job(certificates.CertificateRequest, "ids", "output")
def certificate(workspace: Workspace, request: certificates.CertificateRequest) -> list[Json]:
    """Write PDFs: into one file if `output` ends in .pdf, else into that folder."""
    written = certificates.write_certificates(workspace, request)
    return [json_lines.certificate(paper.record, paper.standing, path) for paper, path in written]


@_job(DemoRequest, "out", lang="both")
def demo(workspace: Workspace, request: DemoRequest) -> list[Json]:
    """Inspect simulated parts, and leave a ledger and their PDFs in a folder."""
    from splinecheck.workflows.demo.parts import run_demo  # it loads nearly every library

    return [json_lines.document(record, path) for record, path in run_demo(request, workspace.languages).parts]
