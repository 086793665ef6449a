"""The drawings on the bench, a card and a record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from splinecheck.config.planned import designation_of, options_of
from splinecheck.config.planned_rows import row_names, row_of
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.inspection.verdict import Result
from splinecheck.reports.audit.drawings import run_chart
from splinecheck.reports.drawings import zones
from splinecheck.reports.drawings.section import section_drawing
from splinecheck.reports.drawings.set_up import Touch, set_up
from splinecheck.reports.style import Translator
from splinecheck.standards import outlines, section
from splinecheck.standards.involute import Outline
from splinecheck.standards.sections import Section, round_part
from splinecheck.texts import Language, say
from splinecheck.web.templating import inline
from splinecheck.workflows.bench.view import View
from splinecheck.workflows.routine import Routine

_ZONES_WIDTH, _RUN_SIZES = 270, {"scan": (300.0, 190.0), "verdict": (330.0, 100.0)}
_DISC_WIDTH = 480  # with room for its legend
_NOTHING = Markup()
_SHORT_NAMES = {"go": "b", "nogo": "b", "dt1": "d−t1", "dt2": "d+t2"}  # a gauge that is not drawn shows its width


def set_up_picture(
    routine: Routine, designation: str, item: Characteristic | LimitGauge, position: int, lang: Language
) -> Markup:
    """It is empty where the shape of the part is not known."""
    joint, _, name = item.name.rpartition(".")
    demands = routine.plan.joints[joint] if joint else routine.plan
    designation = designation_of(demands) if joint else designation
    if isinstance(item, LimitGauge) and item.title:  # a plan's own check
        return _NOTHING
    if item.label == "drawn.diameter" and isinstance(item, Characteristic) and item.kind in ("internal", "external"):
        return _section(round_part(1, is_hole=item.kind == "internal", gauged=False), "Ø")
    try:
        view = section(designation, name)
        if view:
            return _section(view, "" if view.mate and isinstance(item, LimitGauge) else _SHORT_NAMES.get(name, name))
        (outline,) = outlines(designation, options_of(demands))
    except (SplinecheckError, ValueError):  # no spline, or something that only a file or a drawing describes
        return _NOTHING
    if outline.involute.internal and isinstance(item, Characteristic) and item.kind == "external" and item.flank:
        # A plug, whose teeth are the hub's spaces.
        outline = replace(outline, involute=replace(outline.involute, internal=False), root_diameter=outline.hub_tip)
    return _set_up(outline, Touch.of(item, name), position, lang)


@lru_cache(maxsize=64)
def _section(view: Section, name: str) -> Markup:
    return inline(section_drawing(view, name))


@lru_cache(maxsize=64)
def _set_up(outline: Outline, touch: Touch, position: int, lang: Language) -> Markup:
    """It takes longer to draw than all the rest of a view, and is the same for every part."""
    return inline(set_up(outline, touch, position, lang))


def zones_picture(item: Characteristic | LimitGauge, results: Sequence[Result], width: float, lang: Language) -> Markup:
    if not isinstance(item, Characteristic) or not zones.can_draw(item):
        return _NOTHING
    own = [result for result in results if result.characteristic == item.name]
    if item.title:  # the drawing is headed by the name, which is only the plan's key
        item, own = replace(item, name=item.title), [replace(result, characteristic=item.title) for result in own]
    return inline(zones.zones(item, own, _DISC_WIDTH if item.series else width, Translator([lang])))


class Balloon(NamedTuple):
    picture: str
    number: int
    left: Decimal  # per cent
    top: Decimal


@dataclass(frozen=True)
class Pictures:
    view: View
    lang: Language

    def set_up(self) -> Markup:
        view = self.view
        if not view.routine or not view.specification:
            return _NOTHING
        first = next(iter(view.specification.characteristics), None)
        item, position = (view.step.item, view.step.position) if view.step else (first, 1)
        if not item or (view.is_calibration and not (isinstance(item, Characteristic) and item.flank)):
            return _NOTHING
        return set_up_picture(view.routine, view.specification.designation, item, position, self.lang)

    def balloon(self) -> Balloon | None:
        """Return where the step in hand is on the plan's drawing, if that shows it."""
        view = self.view
        if not (view.routine and view.step and view.routine.plan.drawing.picture):
            return None
        plan = view.routine.plan
        row = row_of(plan, view.step.item.name)
        place = plan.drawing.balloons.get(row)
        return Balloon(plan.drawing.picture, row_names(plan).index(row) + 1, *place) if place else None

    def zones(self, but_for_step: bool) -> Markup:
        """Draw the size that failed, else the one that was read last, else the one to be read."""
        view = self.view
        assert view.specification
        failed = [result for result in view.results if result.status == "failed" and not view.step]
        names = [result.characteristic for result in (*failed, *reversed(view.results))]
        items = [*(view.specification.items[name] for name in names), *([view.step.item] if view.step else [])]
        size = next((item for item in items if isinstance(item, Characteristic)), None)
        if not size or (but_for_step and view.step and view.step.item.name == size.name):
            return _NOTHING
        return zones_picture(size, view.results, _ZONES_WIDTH, self.lang)

    def step_zones(self) -> Markup:
        assert self.view.step
        return zones_picture(self.view.step.item, self.view.results, _ZONES_WIDTH, self.lang)

    def run(self) -> Markup:
        run = self.view.run
        if not run or len(run.parts) < 2:
            return _NOTHING
        title = say(self.lang, "bench.recent", name=run.title(self.lang))
        size = _RUN_SIZES["verdict" if self.view.stage == "verdict" else "scan"]
        return inline(run_chart(run.size, run.parts, size, self.lang, title=title))
