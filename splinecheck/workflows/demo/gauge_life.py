"""A simulated gauge's life: accepted new, used, found worn, blocked, and its parts recalled."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from splinecheck.config.settings import Laboratory, Settings
from splinecheck.inspection.record import Part
from splinecheck.texts import Message, say
from splinecheck.workflows.demo.month import backdated
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab.calibration import CalibrationOrder, GaugeInspection
from splinecheck.workflows.lab.gauge_control import GaugeControl, GaugeRefused
from splinecheck.workflows.lab.gauge_documents import CalibrationFilesRequest, GaugeReportRequest, write_calibrations
from splinecheck.workflows.lab.gauge_wear import wear
from splinecheck.workflows.lab.recall import RecallRequest, recall
from splinecheck.workflows.lab.register import Registrar, local_now
from splinecheck.workflows.routine import open_routine
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

# The plug of GOST 6528-53, 7: new up to 22.808, and worn at 22.795.
PLUG, _HUB = "DEMO-PLUG", "Эв 20x1x18 S3"
_MACHINE, _ROLLERS = "DEMO-LENGTH", "DEMO-ROLLERS"
_AS_NEW = (("profile", "0.002"), ("pitch", "0.003"), ("lead", "0.002"), ("de", "17.9"))
_DAYS, _PARTS = 90, 6  # between two calibrations
_GOOD = ("22.8068 22.8071 22.8069", "22.8035 22.8039 22.8037", "22.8006 22.8004 22.8009")
_WORN = "22.7942 22.7946 22.7953"


@dataclass(frozen=True)
class Chapter:
    """One event of the story: what to say, and the documents that it produced."""

    messages: tuple[Message, ...]
    files: tuple[Path, ...] = ()


def tell_gauge_life(workspace: Workspace, folder: Path) -> list[Chapter]:
    """The ledger must not hold this story yet. It begins nine months ago, and ends now."""
    life = _Life(workspace, folder)
    life.register()
    chapters = [life.calibrate("gauge_demo.accepted", _GOOD[0])]
    for readings in _GOOD[1:]:
        life.use()
        chapters.append(life.calibrate("gauge_demo.still_good", readings))
    chapters.append(life.forecast())
    life.use()
    return [*chapters, life.calibrate("gauge_demo.worn", _WORN), life.refusal(), life.recall()]


class _Life:
    def __init__(self, workspace: Workspace, folder: Path) -> None:
        self._workspace, self._ledger, self._folder = workspace, workspace.ledger, folder
        self._time, self._count = local_now() - timedelta(days=len(_GOOD) * _DAYS, minutes=1), 0
        lab = Laboratory(self._say("address"), authorised_by=self._say("head"))
        name, operator = self._say("laboratory"), self._say("calibrator")
        self._settings = Settings(organisation=name, station="DEMO-LAB", operator=operator, laboratory=lab)
        who = replace(circumstances_of(self._settings), simulated=True)
        self._registrar = Registrar(self._ledger, who, self._tick)

    def register(self) -> None:
        outside = {"calibrated": f"{self._time.date()}", "laboratory": self._say("outside"), "interval_days": "365"}
        machine = {"name": self._say("machine"), "error": "0.5um", "resolution": "0.1um", "repeatability": "0.2um"}
        machine |= {"kind": "instrument", "certificate": "DEMO-1", "uncertainty": "0.3um"}
        self._registrar.add(_MACHINE, machine | outside)
        rollers = {"kind": "roller", "designation": "2.311", "size": "2.311", "uncertainty": "0.3um"}
        self._registrar.add(_ROLLERS, rollers | outside | {"certificate": "DEMO-2"})
        self._registrar.add(PLUG, {"kind": "plug", "designation": _HUB, "interval_days": "120"})

    def calibrate(self, code: str, readings: str) -> Chapter:
        given = [("MB", value) for value in readings.split()] + [*(() if self._count else _AS_NEW)]
        order = CalibrationOrder(PLUG, (_MACHINE, _ROLLERS), temperature="20.2", paperwork={"humidity": "50"})
        id = GaugeInspection(self._registrar, self._settings, order, given).store().id
        forms = (False,) if self._count else (False, True)
        requests = (CalibrationFilesRequest(ids=(id,), output=str(self._folder), dcc=dcc) for dcc in forms)
        written = [write_calibrations(self._workspace, request)[0][1] for request in requests]
        return Chapter((Message.of(code, id=PLUG, day=self._time.date(), parts=self._count),), tuple(written))

    def use(self) -> None:
        for _ in range(_PARTS):
            self._time += timedelta(days=_DAYS // _PARTS)
            self._inspect()

    def forecast(self) -> Chapter:
        path = self._folder / f"{PLUG}_wear.pdf"
        wear(self._workspace, GaugeReportRequest(number=PLUG, output=str(path)))
        return Chapter((Message("gauge_demo.forecast"),), (path,))

    def refusal(self) -> Chapter:
        try:
            self._inspect()
        except GaugeRefused as refusal:
            return Chapter((Message("gauge_demo.blocked"), *refusal.causes))
        raise AssertionError("the register let a worn gauge through")

    def recall(self) -> Chapter:
        path = self._folder / f"{PLUG}_recall.pdf"
        found = recall(self._workspace, RecallRequest(number=PLUG, output=str(path)))
        return Chapter((Message.of("gauge_demo.recalled", parts=len(found.parts)),), (path,))

    def _inspect(self) -> None:
        sizes = (f"15.7{10 + (7 * self._count + 3 * position) % 17}" for position in range(3))
        work, now = Inspection(open_routine(_HUB), [("go", "enters"), *(("MA", size) for size in sizes)]), self._tick()
        named = replace(self._registrar.who, gauges={"go": PLUG})
        circumstances = GaugeControl(self._ledger).admit(work.specification, named, ("go", "MA"), now)
        self._count += 1
        self._ledger.append(backdated(work, Part(f"DEMO-HUB-{self._count:02d}"), circumstances, now))

    def _tick(self) -> datetime:
        self._time += timedelta(milliseconds=100)
        return self._time

    def _say(self, name: str) -> str:
        return say(self._workspace.lang, f"gauge_demo.{name}")
