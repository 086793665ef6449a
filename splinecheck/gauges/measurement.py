"""Judging a gauge's readings together with their uncertainty."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.capability import held_to_uncertainty
from splinecheck.gauges.item import Item
from splinecheck.gauges.points import is_point
from splinecheck.gauges.records import Budget, Reference, budgeted
from splinecheck.gauges.specification import roller_sensitivity
from splinecheck.gauges.uncertainty import BudgetInputs, budget
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.parsing.lookalikes import identity_key


@dataclass(frozen=True)
class MeasuringSetup:
    """A gauge, and what it is measured with."""

    item: Item
    references: tuple[Reference, ...]
    temperature_difference: Decimal
    taper_base: Decimal | None = None
    force_effect: Decimal | None = None
    read_to: Decimal | None = None

    def assess(
        self, specification: Specification, evidence: Evidence
    ) -> tuple[Specification, tuple[Budget, ...], Verdict]:
        """The readings' scatter enters U, and U sets the guard band: so they are judged first without one."""
        results = judge(replace(specification, guard_band=None), evidence).results
        sizes, budgets = [], []
        for size in specification.characteristics:
            if values := [Decimal(result.value) for result in budgeted(results, size.name)]:
                budgets.append(budget(size, values, self._setup(specification, size, evidence)))
            sizes.append(replace(size, uncertainty=budgets[-1].expanded if values else None))
        specification = replace(specification, characteristics=tuple(sizes))
        expected = self.expected(specification, evidence, [one.characteristic for one in budgets])
        verdict = held_to_uncertainty(judge(specification, evidence), specification, expected)
        return specification, tuple(budgets), verdict

    def expected(
        self, specification: Specification, evidence: Evidence, names: Collection[str]
    ) -> Mapping[str, Decimal]:
        """Return by name the U that the equipment and the conditions give, before the readings add their scatter."""
        sizes = (size for size in specification.characteristics if size.name in names)
        return {
            size.name: budget(
                size, [size.max or size.min or Decimal(0)], self._setup(specification, size, evidence)
            ).expanded
            for size in sizes
        }

    def instruments_for(self, name: str) -> Sequence[Reference]:
        """Return the instruments and the standards that are tied to the characteristic, else those tied to none."""
        found: list[Reference] = []
        for kinds in (("instrument", "other"), ("standard",)):
            own = [reference for reference in self.references if reference.kind in kinds]
            tied = [reference for reference in own if name in reference.measures]
            found += tied or [reference for reference in own if not reference.measures]
        if not found:
            raise SplinecheckError("calibration.no_instrument", name=name)
        for reference in found:
            if not (reference.item.error or reference.uncertainty):
                raise SplinecheckError("calibration.no_uncertainty", id=reference.item.id)
        return found

    def with_only_used(self, named: Collection[str], evidence: Evidence) -> "MeasuringSetup":
        """Keep what was named, by its key. An instrument that is merely connected counts for what it measured."""
        kept = []
        for reference in self.references:
            key = identity_key(reference.item.id)
            own = {taken.name for taken in evidence.observations if identity_key(taken.instrument) == key}
            if key in named:
                kept.append(reference)
            elif own:
                kept.append(replace(reference, measures=tuple(sorted(own))))
        return replace(self, references=tuple(kept))

    def _setup(self, specification: Specification, size: Characteristic, evidence: Evidence) -> BudgetInputs:
        assert evidence.temperatures
        rollers = next((reference for reference in self.references if reference.kind == "roller"), None)
        roller = size.flank.roller if size.flank else Decimal(rollers.item.designation) if rollers else None
        sensitivity = roller_sensitivity(self.item, size.name, roller) if roller else None
        instruments = self.instruments_for(size.name)
        scale = Decimal(1)
        if size.name == "taper" and self.taper_base:
            # It is the difference of two sizes over rollers, turned into tooth thickness, for 1000 mm.
            flank = specification.characteristics[0].flank
            scale = Decimal(2).sqrt() * 1000 / self.taper_base / (flank.coefficient if flank else 1)
        return BudgetInputs(
            instruments,
            evidence.temperatures,
            self.temperature_difference,
            roller_sensitivity=sensitivity,
            rollers=rollers,
            scale=scale,
            indicating=replace(self.item, resolution=self.read_to or self.item.resolution) if is_point(size) else None,
            force_effect=self.force_effect,
        )
