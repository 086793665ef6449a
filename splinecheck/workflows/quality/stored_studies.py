"""Studies that are kept with their instrument, whose repeatability then enters its budgets."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.ledger import Ledger
from splinecheck.inspection.record import SourceFile
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.numbers import trim
from splinecheck.reports.study.model import BiasStudy, GaugeRR, Grade, StudyMethod
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.quality import studies
from splinecheck.workflows.quality.study_file import Entry, StudyFile
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

StudyKind = Literal["rr", "bias", "linearity"]
JOBS: dict[str, tuple[type[studies.StudyRequest], Callable[..., GaugeRR | BiasStudy]]] = {
    "rr": (studies.GaugeRRRequest, studies.study_gauge_rr),
    "bias": (studies.BiasRequest, studies.study_bias),
    "linearity": (studies.StudyRequest, studies.study_linearity),
}
_KIND = "study"


@dataclass(frozen=True)
class StudyReading:
    value: Decimal
    appraiser: str = ""
    part: str = ""
    reference: Decimal | None = None


@dataclass(frozen=True)
class StoredStudy:
    """A study as the ledger keeps it, by field name. Its report is worked out again from the readings."""

    kind: str
    gauge: str
    grade: Grade
    repeatability: Decimal  # the standard deviation, mm
    source: SourceFile
    readings: tuple[StudyReading, ...]
    characteristic: str = ""
    tolerance: Decimal | None = None
    method: StudyMethod = "anova"


def store(workspace: Workspace, study: GaugeRR | BiasStudy) -> StoredEvent[StoredStudy]:
    """A study that is too small or too coarse to show the scatter leaves the budget as it was."""
    about = study.about
    registrar = Registrar(workspace.ledger, circumstances_of(workspace.settings, about.operator or None))
    item = registrar.register.history(about.gauge).item
    kept = StoredStudy(
        kind=study.kind,
        gauge=item.id,
        grade=study.grade,
        repeatability=trim(Decimal(f"{_repeatability(study):.7f}")),
        source=study.source,
        readings=_readings(study),
        characteristic=about.characteristic,
        tolerance=None if about.tolerance is None else Decimal(repr(about.tolerance)),
        method=study.method if isinstance(study, GaugeRR) else "anova",
    )
    with workspace.ledger.database.writing():
        with workspace.ledger.appending(registrar.who.station) as chain:
            stored = chain.add_event(Event(_KIND, kept, study.time, registrar.who.operator, identity_key(item.id)))
        if kept.repeatability and not study.shortfalls:
            registrar.edit(item.id, {"repeatability": f"{kept.repeatability:f}"})
    return stored


def studies_of(ledger: Ledger, number: str) -> list[StoredEvent[StoredStudy]]:
    return list(ledger.events({_KIND: StoredStudy}, subject=identity_key(number)))


def reopen(workspace: Workspace, id: str) -> GaugeRR | BiasStudy:
    stored = workspace.ledger.event(id, {_KIND: StoredStudy})
    kept = stored.content
    given: dict[str, Any] = {"gauge": kept.gauge, "characteristic": kept.characteristic, "tolerance": kept.tolerance}
    given |= {"operator": stored.operator} | ({"method": kept.method} if kept.kind == "rr" else {})
    study = worked_out(workspace, kept.kind, given, kept.source, kept.readings)
    return replace(study, time=stored.time.astimezone())


def worked_out(
    workspace: Workspace, kind: str, given: dict[str, Any], source: SourceFile, readings: tuple[StudyReading, ...]
) -> GaugeRR | BiasStudy:
    request, job = JOBS[kind]
    entries = tuple(
        Entry(float(one.value), one.appraiser, one.part, None if one.reference is None else float(one.reference))
        for one in readings
    )
    return job(workspace, request.read(given | {"file": source.name}), StudyFile(source, entries, ()))


def _repeatability(study: GaugeRR | BiasStudy) -> float:
    if isinstance(study, GaugeRR):
        return study.methods[study.method].ev
    squares = sum(bias.repeatability**2 * (bias.count - 1) for bias in study.biases)
    return math.sqrt(squares / sum(bias.count - 1 for bias in study.biases))


def _readings(study: GaugeRR | BiasStudy) -> tuple[StudyReading, ...]:
    if isinstance(study, BiasStudy):
        by_size = study.readings.items()
        return tuple(
            StudyReading(Decimal(repr(value)), reference=Decimal(repr(size))) for size, own in by_size for value in own
        )
    return tuple(
        StudyReading(Decimal(repr(value)), appraiser, part)
        for appraiser, own in zip(study.appraisers, study.readings, strict=True)
        for part, trials in zip(study.parts, own, strict=True)
        for value in trials
    )
