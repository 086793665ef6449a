"""A study that is led step by step. Each reading is on disk at once, so it may take days."""

import hashlib
import json
import random
import re
import threading
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path

from splinecheck.db.events import StoredEvent
from splinecheck.db.register import Register
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.points import parse_points
from splinecheck.inspection.record import SourceFile
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import parse_length
from splinecheck.texts import say
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.register import GaugeRequest
from splinecheck.workflows.quality import stored_studies
from splinecheck.workflows.quality.stored_studies import JOBS, StoredStudy, StudyReading
from splinecheck.workflows.workspace import Workspace

_MOST_STEPS = 1000
_LOCK = threading.Lock()


class StudyPlan(GaugeRequest):
    kind: str = inputs.choice(tuple(JOBS), default="rr", label="lab.study_kind", words="study.title_")
    characteristic: str = inputs.text(default="", label="study.characteristic")
    tolerance: Decimal | None = inputs.length(label="study.tolerance")
    appraisers: str = inputs.text(default="", label="lab.appraisers")
    parts: int = inputs.whole(default=10, label="lab.study_parts")
    references: str = inputs.text(default="", label="lab.study_references")
    trials: int | None = inputs.whole(label="lab.study_trials")
    operator: str = inputs.text(default="", person=True)


@dataclass
class LedStudy:
    kind: str
    given: dict[str, str | None]  # the inputs of its job
    steps: list[tuple[str, str, int]]  # the appraiser, the part or the reference's size, and the trial
    values: list[str]

    @property
    def step(self) -> tuple[str, str, int] | None:
        return self.steps[len(self.values)] if len(self.values) < len(self.steps) else None


def begin(workspace: Workspace, plan: StudyPlan) -> None:
    """In each trial every appraiser takes the parts in a new random order (AIAG MSA), lest they recall a reading."""
    item = Register(workspace.ledger).history(plan.number).item
    with blame("appraisers"):
        names = (plain_text(name, "lab.appraisers") for name in re.split("[;,]", plan.appraisers))
        appraisers = list(dict.fromkeys(filter(None, names))) or [""]
    if plan.kind == "rr":
        things = [str(number + 1) for number in range(min(plan.parts, _MOST_STEPS))]
    else:
        with blame("references"):
            things, appraisers = [point.name for point in parse_points(plan.references)], [""]
    trials = plan.trials or (3 if plan.kind == "rr" else 10)
    is_shaped = len(things) == 1 if plan.kind == "bias" else len(things) > (1 if plan.kind == "rr" else 2)
    if not is_shaped or not 2 <= trials <= 50 or trials * len(things) * len(appraisers) > _MOST_STEPS:
        raise SplinecheckError("lab.study_size", most=_MOST_STEPS)
    if plan.tolerance is not None and plan.tolerance <= 0:
        raise SplinecheckError("study.tolerance_sign")
    steps = [
        (appraiser, thing, trial + 1)
        for trial in range(trials)
        for appraiser in appraisers
        for thing in random.sample(things, len(things))
    ]
    given = {"gauge": item.id, "characteristic": plain_text(plan.characteristic, "study.characteristic")}
    about = {"tolerance": f"{plan.tolerance:f}" if plan.tolerance else None, "operator": plan.operator}
    with _LOCK:
        if in_progress(workspace, item.id):
            raise SplinecheckError("lab.study_begun", id=item.id)
        _save(workspace, item.id, LedStudy(plan.kind, {**given, **about}, steps, []))


def in_progress(workspace: Workspace, number: str) -> LedStudy | None:
    path = _path(workspace, number)
    try:
        return LedStudy(**json.loads(path.read_bytes())) if path.exists() else None
    except (ValueError, TypeError):
        raise SplinecheckError("lab.study_damaged", file=path) from None


def enter(workspace: Workspace, number: str, done: int, value: str | None) -> None:
    """Take the next reading, or with none take back the last. `done` is how many the person's screen knew of."""
    with _LOCK, blame("value"):
        study = in_progress(workspace, number)
        if not study or done != len(study.values) or (value is not None and not study.step):
            raise SplinecheckError("bench.stale")
        study.values = study.values[:-1] if value is None else [*study.values, f"{parse_length(value):f}"]
        _save(workspace, number, study)


def finish(workspace: Workspace, number: str) -> StoredEvent[StoredStudy]:
    with _LOCK:
        study = in_progress(workspace, number)
        if not study or study.step:
            raise SplinecheckError("bench.stale")
        taken = sorted(zip(study.steps, study.values, strict=True), key=lambda pair: Decimal(pair[0][1]))
        readings = tuple(
            StudyReading(Decimal(value), appraiser, thing)
            if study.kind == "rr"
            else StudyReading(Decimal(value), reference=Decimal(thing))
            for (appraiser, thing, _), value in taken
        )
        digest = hashlib.sha256(_path(workspace, number).read_bytes()).hexdigest()
        source = SourceFile(say(workspace.lang, "lab.study_led"), digest)
        found = stored_studies.worked_out(workspace, study.kind, dict(study.given), source, readings)
        stored = stored_studies.store(workspace, found)
        _path(workspace, number).unlink()
    return stored


def discard(workspace: Workspace, number: str) -> None:
    _path(workspace, number).unlink(missing_ok=True)


def _path(workspace: Workspace, number: str) -> Path:
    return workspace.folder / "studies" / f"{hashlib.sha256(identity_key(number).encode()).hexdigest()[:16]}.json"


def _save(workspace: Workspace, number: str, study: LedStudy) -> None:
    write_whole(_path(workspace, number), json.dumps(asdict(study)).encode())
