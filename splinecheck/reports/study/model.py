"""A finished study, as plain data."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from splinecheck.inspection.record import SourceFile
from splinecheck.statistics.adequacy import bias_shortfalls, gauge_rr_shortfalls
from splinecheck.statistics.bias import Bias, Linearity
from splinecheck.statistics.control import ControlChart
from splinecheck.statistics.gauge_rr import Acceptability, Anova, AverageAndRange, Components, Trials
from splinecheck.texts import Message

StudyMethod = Literal["anova", "range"]
Grade = Acceptability | Literal["inconclusive"]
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
    def shortfalls(self) -> list[Message]:
        """Say why this study cannot pass the system, whatever its figures."""
        return list(gauge_rr_shortfalls(self.readings, self.methods[self.method], self.about.tolerance))

    @property
    def grade(self) -> Grade:
        grade = self.methods[self.method].grade(self.about.tolerance)
        return "inconclusive" if grade != "unacceptable" and self.shortfalls else grade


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
    def shortfalls(self) -> list[Message]:
        """Say why this study cannot pass the system, whatever its figures."""
        return list(bias_shortfalls(self.readings, self.biases, self.about.tolerance))

    @property
    def grade(self) -> Grade:
        if (self.linearity or self.biases[0]).significant:
            return "unacceptable"
        return "inconclusive" if self.shortfalls else "acceptable"
