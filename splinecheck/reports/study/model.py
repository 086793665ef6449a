"""A finished study, as plain data."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from splinecheck.inspection.record import SourceFile
from splinecheck.statistics.bias import Bias, Linearity
from splinecheck.statistics.control import ControlChart
from splinecheck.statistics.gauge_rr import Acceptability, Anova, AverageAndRange, Components, Trials
from splinecheck.texts import Message

StudyMethod = Literal["anova", "range"]
METHODS: tuple[StudyMethod, ...] = ("anova", "range")


@dataclass(frozen=True)
class StudySubject:
    """What was studied, and by whom."""

    gauge: str = ""
    characteristic: str = ""
    tolerance: float | None = None  # mm
    operator: str = ""
    organisation: str = ""


@dataclass(frozen=True)
class Study:
    about: StudySubject
    source: SourceFile
    time: datetime
    notes: tuple[Message, ...]


@dataclass(frozen=True)
class GaugeRR(Study):
    appraisers: tuple[str, ...]
    parts: tuple[str, ...]
    readings: Trials
    anova: Anova
    average_and_range: AverageAndRange
    method: StudyMethod  # the one that decides
    means: ControlChart
    ranges: ControlChart
    kind = "rr"

    @property
    def counts(self) -> dict[str, int]:
        return {"appraisers": len(self.appraisers), "parts": len(self.parts), "trials": len(self.readings[0][0])}

    @property
    def methods(self) -> dict[StudyMethod, Components]:
        return {"anova": self.anova, "range": self.average_and_range}

    @property
    def grade(self) -> Acceptability:
        return self.methods[self.method].grade(self.about.tolerance)


@dataclass(frozen=True)
class BiasStudy(Study):
    """A study against one reference, or against several, which shows linearity too."""

    readings: dict[float, list[float]]  # by reference
    biases: tuple[Bias, ...]
    linearity: Linearity | None

    @property
    def kind(self) -> str:
        return "linearity" if self.linearity else "bias"

    @property
    def grade(self) -> Acceptability:
        return "unacceptable" if (self.linearity or self.biases[0]).significant else "acceptable"
