"""Study a measuring system from the request's table, or from a `file` of readings that is at hand."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.text import plain_text
from splinecheck.reports.study.document import render
from splinecheck.reports.study.model import METHODS, BiasStudy, GaugeRR, StudyMethod, StudySubject
from splinecheck.statistics.bias import bias, linearity
from splinecheck.statistics.control import mean_and_range
from splinecheck.statistics.gauge_rr import FEWEST_CATEGORIES, Trials, by_anova, by_average_and_range
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.quality.study_file import Entry, StudyFile, read_study
from splinecheck.workflows.workspace import Workspace

_Study = TypeVar("_Study", GaugeRR, BiasStudy)

# What AIAG MSA advises.
_PARTS = 10
_MOST_TRIALS = 50


class StudyRequest(JobRequest):
    makes_document = True

    file: str = inputs.path(positional=True, required=True)
    tolerance: Decimal | None = inputs.length()
    output: str | None = inputs.path("FILE.pdf")
    gauge: str = inputs.text(default="")
    characteristic: str = inputs.text(default="")
    operator: str = inputs.text(default="", person=True)
    encoding: str | None = inputs.text("NAME")


class GaugeRRRequest(StudyRequest):
    method: StudyMethod = inputs.choice(METHODS, default=METHODS[0])


class BiasRequest(StudyRequest):
    reference: Decimal | None = inputs.length()  # if no column of the file has it


def study_gauge_rr(workspace: Workspace, request: GaugeRRRequest, file: StudyFile | None = None) -> GaugeRR:
    """Find the repeatability and the reproducibility."""
    subject, file = _subject(workspace, request), file or read_study(request.file, request.encoding)
    with blame(file=request.file):
        appraisers, parts, readings = _crossed(file.entries)
        anova, average_and_range = by_anova(readings), by_average_and_range(readings)
    in_order = [value for own in readings for trials in own for value in trials]
    means, ranges = mean_and_range(in_order, len(readings[0][0]))
    study = GaugeRR(
        subject,
        file.source,
        datetime.now().astimezone(),
        notes=(),
        appraisers=appraisers,
        parts=parts,
        readings=readings,
        anova=anova,
        average_and_range=average_and_range,
        method=request.method,
        means=means,
        ranges=ranges,
    )
    return _written(replace(study, notes=(*_gauge_rr_notes(study), *file.notes)), workspace, request)


def study_bias(workspace: Workspace, request: BiasRequest, file: StudyFile | None = None) -> BiasStudy:
    """Find the systematic error at one size."""
    given = None if request.reference is None else float(request.reference)
    about, file = _subject(workspace, request), file or read_study(request.file, request.encoding)
    with blame(file=request.file):
        readings = _by_reference(file.entries, given)
        if len(readings) > 1 or given not in (None, *readings):
            raise SplinecheckError("study.several_references")
        if 1 < len({entry.part for entry in file.entries}) < len(file.entries):
            raise SplinecheckError("study.several_parts")
        biases = tuple(bias(values, size) for size, values in readings.items())
    study = BiasStudy(about, file.source, datetime.now().astimezone(), (), readings, biases, None)
    return _written(replace(study, notes=(*_bias_notes(study), *file.notes)), workspace, request)


def study_linearity(workspace: Workspace, request: StudyRequest, file: StudyFile | None = None) -> BiasStudy:
    """Find how the bias changes over the range."""
    about, file = _subject(workspace, request), file or read_study(request.file, request.encoding)
    with blame(file=request.file):
        readings = _by_reference(file.entries, None)
        found = linearity(readings)
    study = BiasStudy(about, file.source, datetime.now().astimezone(), (), readings, found.biases, found)
    return _written(replace(study, notes=(*_bias_notes(study), *file.notes)), workspace, request)


def _written(study: _Study, workspace: Workspace, request: StudyRequest) -> _Study:
    if request.output:
        if Path(request.output).suffix.lower() != ".pdf":
            raise SplinecheckError("study.not_pdf", file=request.output)
        write_whole(Path(request.output), render(study, workspace.languages))
    return study


def _subject(workspace: Workspace, request: StudyRequest) -> StudySubject:
    if request.tolerance is not None and request.tolerance <= 0:
        raise SplinecheckError("study.tolerance_sign")
    return StudySubject(
        gauge=plain_text(request.gauge, "certificate.instrument"),
        characteristic=plain_text(request.characteristic, "study.characteristic"),
        tolerance=None if request.tolerance is None else float(request.tolerance),
        operator=plain_text(request.operator or workspace.settings.operator, "term.operator"),
        organisation=workspace.settings.organisation,
    )


def _crossed(entries: Sequence[Entry]) -> tuple[tuple[str, ...], tuple[str, ...], Trials]:
    """Both methods need every appraiser to measure every part equally often."""
    if not all(entry.part for entry in entries):
        raise SplinecheckError("study.no_parts")
    cells: dict[tuple[str, str], list[float]] = defaultdict(list)
    for entry in entries:
        cells[entry.appraiser, entry.part].append(entry.value)
    appraisers, parts = (tuple(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    ((usual, _),) = Counter(map(len, cells.values())).most_common(1)
    if usual > _MOST_TRIALS:
        raise SplinecheckError("study.too_many_trials", trials=usual, most=_MOST_TRIALS)
    for appraiser in appraisers:
        for part in parts:
            have = len(cells[appraiser, part])
            if have != usual:
                raise SplinecheckError("study.unbalanced", cell=_cell(appraiser, part), have=have, usual=usual)
    return appraisers, parts, [[cells[appraiser, part] for part in parts] for appraiser in appraisers]


def _by_reference(entries: Sequence[Entry], given: float | None) -> dict[float, list[float]]:
    readings: dict[float, list[float]] = defaultdict(list)
    for entry in entries:
        reference = given if entry.reference is None else entry.reference
        if reference is None:
            raise SplinecheckError("study.no_reference")
        readings[reference].append(entry.value)
    return dict(readings)


def _cell(appraiser: str, part: str) -> str:
    return f"{part} ({appraiser})" if appraiser else part


def _gauge_rr_notes(study: GaugeRR) -> Iterator[Message]:
    yield from study.shortfalls
    wild = [
        _cell(appraiser, part)
        for appraiser, own in zip(study.appraisers, study.readings, strict=True)
        for part, trials in zip(study.parts, own, strict=True)
        if max(trials) - min(trials) > study.ranges.upper
    ]
    if study.about.tolerance and study.anova.percent(study.anova.tv, study.about.tolerance) < 1:
        yield Message("study.wide_tolerance")
    if wild:
        yield Message.of("study.wild_ranges", cells="; ".join(wild[:20]))
    if len({found.grade(study.about.tolerance) for found in study.methods.values()}) > 1:
        yield Message("study.methods_differ")
    ndc = study.methods[study.method].ndc
    if ndc < FEWEST_CATEGORIES:
        yield Message.of("study.few_categories", ndc=ndc, fewest=FEWEST_CATEGORIES)
    if len(study.parts) < _PARTS:
        yield Message.of("study.few_parts", usual=_PARTS)
    if len(study.appraisers) == 1:
        yield Message("study.one_appraiser")
    else:
        yield Message("study.pooled" if study.anova.pooled else "study.interaction")


def _bias_notes(study: BiasStudy) -> Iterator[Message]:
    yield from study.shortfalls
    if study.linearity and not study.linearity.significant and any(found.significant for found in study.biases):
        yield Message("study.not_straight")
    yield Message("study.reference_exact")
