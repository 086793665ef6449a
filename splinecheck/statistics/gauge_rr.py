"""Repeatability and reproducibility of a crossed study, after AIAG MSA, 4th edition, chapter III."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import fdtrc

from splinecheck.errors import SplinecheckError
from splinecheck.statistics import CONFIDENCE
from splinecheck.statistics.ranges import d2, d2_star

Trials = Sequence[Sequence[Sequence[float]]]  # [appraiser][part][trial]
Acceptability = Literal["acceptable", "marginal", "unacceptable"]
FEWEST_CATEGORIES = 5


@dataclass(frozen=True)
class Components:
    """The standard deviations that make up a study's variation, in the readings' unit."""

    ev: float  # repeatability: the equipment
    av: float  # reproducibility: the appraisers, with their interaction with the parts
    pv: float  # the parts

    @property
    def grr(self) -> float:
        return math.hypot(self.ev, self.av)

    @property
    def tv(self) -> float:
        return math.hypot(self.grr, self.pv)

    @property
    def ndc(self) -> int:
        """Count the classes of part that the system can tell apart."""
        return max(1, math.floor(1.41 * self.pv / self.grr))

    def percent(self, sigma: float, tolerance: float | None = None) -> float:
        """Return sigma's share of the total variation, or that of six sigmas in the tolerance."""
        return 100 * sigma / (self.tv if tolerance is None else tolerance / 6)

    def grade(self, tolerance: float | None = None) -> Acceptability:
        """Judge by the tolerance a system that sorts parts, and by the total one that steers a process."""
        share = self.percent(self.grr, tolerance)
        if share > 30:
            return "unacceptable"
        return "acceptable" if share < 10 else "marginal"


@dataclass(frozen=True)
class VarianceSource:
    """A row of the analysis of variance."""

    name: Literal["part", "appraiser", "interaction", "equipment"]
    freedom: int
    squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float:
        return self.squares / self.freedom if self.freedom else 0


@dataclass(frozen=True)
class Anova(Components):
    sources: tuple[VarianceSource, ...]
    pooled: bool  # the interaction was not significant, and went into repeatability


@dataclass(frozen=True)
class AverageAndRange(Components):
    mean_range: float  # R̄ of the trials
    appraiser_range: float  # X̄diff
    part_range: float  # Rp


def by_average_and_range(readings: Trials) -> AverageAndRange:
    data = _checked(readings)
    appraisers, parts, trials = data.shape
    mean_range = float(np.ptp(data, axis=2).mean())
    appraiser_range, part_range = (float(np.ptp(data.mean(axis=(other, 2)))) for other in (1, 0))
    # To four places, as on the manual's form, so that a check by hand agrees.
    k1, k2, k3 = (round(1 / divisor, 4) for divisor in (d2(trials), d2_star(max(2, appraisers)), d2_star(parts)))
    ev = mean_range * k1
    av = _root((appraiser_range * k2) ** 2 - ev**2 / (parts * trials))
    return AverageAndRange(
        ev=ev, av=av, pv=part_range * k3, mean_range=mean_range, appraiser_range=appraiser_range, part_range=part_range
    )


def by_anova(readings: Trials) -> Anova:
    """Parts and appraisers are random effects. A variance that comes out negative counts as nought."""
    data = _checked(readings)
    appraisers, parts, trials = data.shape
    part, appraiser, interaction, equipment = _sources(data)
    interaction = _tested(interaction, equipment)
    pooled = interaction.p is None or interaction.p > 1 - CONFIDENCE
    together = VarianceSource(
        "equipment", interaction.freedom + equipment.freedom, interaction.squares + equipment.squares
    )
    error, baseline = (together, together) if pooled else (equipment, interaction)
    of_appraisers = max(0, appraiser.mean_square - baseline.mean_square) / (parts * trials)
    of_interaction = (baseline.mean_square - error.mean_square) / trials
    sources = (_tested(part, baseline), _tested(appraiser, baseline), interaction, equipment)
    return Anova(
        ev=_root(error.mean_square),
        av=_root(of_appraisers + of_interaction),
        pv=_root((part.mean_square - baseline.mean_square) / (appraisers * trials)),
        sources=tuple(source for source in sources if source.freedom),
        pooled=pooled,
    )


def _sources(data: NDArray[np.float64]) -> tuple[VarianceSource, VarianceSource, VarianceSource, VarianceSource]:
    appraisers, parts, trials = data.shape
    data = data - data.mean()
    cells = data.mean(axis=2, keepdims=True)
    of_part, of_appraiser = cells.mean(axis=0, keepdims=True), cells.mean(axis=1, keepdims=True)

    def squares(effect: NDArray[np.float64]) -> float:
        return float((effect**2).mean() * data.size)

    return (
        VarianceSource("part", parts - 1, squares(of_part)),
        VarianceSource("appraiser", appraisers - 1, squares(of_appraiser)),
        VarianceSource("interaction", (parts - 1) * (appraisers - 1), squares(cells - of_part - of_appraiser)),
        VarianceSource("equipment", appraisers * parts * (trials - 1), squares(data - cells)),
    )


def _tested(source: VarianceSource, error: VarianceSource) -> VarianceSource:
    if not source.freedom:
        return source
    f = source.mean_square / error.mean_square
    return replace(source, f=f, p=float(fdtrc(source.freedom, error.freedom, f)))


def _checked(readings: Trials) -> NDArray[np.float64]:
    data = np.array(readings, dtype=np.float64)
    if min(data.shape[1:]) < 2:
        raise SplinecheckError("study.too_small", parts=data.shape[1], trials=data.shape[2])
    # Zero repeatability would pass for a perfect gauge, when it only shows that the scale is too coarse.
    if not np.ptp(data, axis=2).any():
        raise SplinecheckError("study.no_variation")
    return data


def _root(variance: float) -> float:
    return math.sqrt(max(0, variance))
