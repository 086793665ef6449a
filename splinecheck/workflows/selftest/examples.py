"""The worked examples of examples.toml, through the same workflows as the commands."""

import tomllib
from collections.abc import Iterator
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import Any

from splinecheck.reports import json_lines
from splinecheck.reports.validation import Comparison
from splinecheck.workflows.calculators import calculate
from splinecheck.workflows.checking import CheckRequest, LimitsRequest, check, limits
from splinecheck.workflows.lab.gauge_limits import GaugeLimitsRequest, gauge_limits
from splinecheck.workflows.workspace import Workspace


def published(name: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"), parse_float=Decimal)


def compared(topic: str) -> Iterator[Comparison]:
    for example in published("examples.toml")[topic]:
        answer = _answer(example)
        for path, figure in example["figures"].items():
            value, *less = (_found(answer, term) for term in path.split(" - "))
            value = value - less[0] if less else value
            subject = " ".join(example[key] for key in ("gauge", "calc", "designation", "entries") if key in example)
            yield Comparison.of(f"{subject}: {path}", figure, value, Decimal(example.get("tolerance", 0)))


def _found(answer: Any, path: str) -> Any:
    return reduce(lambda part, key: part[int(key) if key.isdigit() else key], path.split("."), answer)


def _answer(example: dict[str, Any]) -> Any:
    designation = example.get("designation")
    if "calc" in example:
        return calculate(example["calc"], {"designation": designation} if designation else example["inputs"], "en").json
    if "gauge" in example:
        (card,) = gauge_limits(Workspace(), GaugeLimitsRequest(kind=example["gauge"], designation=designation))
        return json_lines.card(card.specification, "en")["characteristics"]
    asked = {"designation": designation, **example.get("options", {})}
    if "entries" not in example:
        (specification,) = limits(Workspace(), LimitsRequest.read(asked))
        printed = json_lines.card(specification, "en")
        return printed["characteristics"] | {"geometry": printed["geometry"]}
    request = CheckRequest.read(asked | {"readings": example["entries"].split()})
    return json_lines.verdict(*check(Workspace(), request), "en")
