"""The register guards inspection: an unfit or unsuitable gauge is refused, unless somebody answers for its use."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.errors import LedgerUnreachable, SplinecheckError
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.label import gauge_number
from splinecheck.gauges.suitability import unsuitable
from splinecheck.gauges.trust import CLOCK_BEHIND
from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.record import Circumstances, Override
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.text import stated_reason
from splinecheck.texts import Language, Message, say
from splinecheck.workflows.routine import Routine, planned_routine

_JUST_NOW = timedelta(minutes=1)


@dataclass(frozen=True)
class Permission:
    """Says who lets a refused gauge be used, and why. The certificate shows both."""

    by: str
    reason: str

    def __post_init__(self) -> None:
        if not (self.by.strip() and self.reason.strip()):
            raise SplinecheckError("register.half_permission")
        stated_reason(self.reason)


class GaugeRefused(SplinecheckError):
    """Carries every cause, since one permission covers them all."""

    def __init__(self, causes: Collection[Message], cure: str = "register.refused") -> None:
        super().__init__(cure)
        self.causes = tuple(causes)

    def text(self, lang: Language = "en") -> str:
        return " ".join([*(cause.text(lang) for cause in self.causes), say(lang, self.code)])


def _unique(messages: list[Message]) -> list[Message]:
    return [message for index, message in enumerate(messages) if message not in messages[:index]]


def permit(causes: Collection[Message], permission: Permission | None) -> tuple[Override, ...]:
    if not permission:
        if causes:
            raise GaugeRefused(causes)
        return ()
    return tuple(Override(cause.params.get("id", ""), cause, permission.by, permission.reason) for cause in causes)


@dataclass(frozen=True)
class GaugeControl:
    """With `strict`, every limit gauge must be named, and be in the register if the shop keeps one."""

    ledger: Ledger
    strict: bool = False
    permission: Permission | None = None

    def with_rollers(self, routine: Routine, part: Specification, gauges: Mapping[str, str]) -> Routine:
        """Return the routine over the calibrated diameter of the rollers that are named for this part, if any are."""
        actual = {
            joint_name(size.name): diameter
            for size in part.characteristics
            if size.flank and size.flank.roller and size.name in gauges
            if (diameter := self._diameter(gauges[size.name], size.flank.roller)) != size.flank.roller
        }
        if not actual:
            return routine
        joints = {
            name: replace(joint, roller=actual.get(name, joint.roller)) for name, joint in routine.plan.joints.items()
        }
        plan = replace(
            routine.plan, designation=part.designation, roller=actual.get("", routine.plan.roller), joints=joints
        )
        return planned_routine(plan, routine.plan_file)

    def admit(
        self,
        specification: Specification,
        circumstances: Circumstances,
        used: Collection[str],
        time: datetime | None = None,
        parts: int = 1,
    ) -> Circumstances:
        """Raises GaugeRefused, or returns the circumstances with the register's numbers, overrides and remarks.

        `used` names the results that there are or will be. `time` is on the station's clock; now, unless given.
        """
        now = datetime.now(UTC).astimezone()
        live, time = time is None or abs(now - time) < _JUST_NOW, time or now
        causes = list(self._unnamed(specification, circumstances, used))
        remarks: list[Message] = []

        def check(number: str, name: str | None) -> str:
            number = gauge_number(number)
            doubts: list[Message] = []
            history = self._find(number, doubts, remarks)
            (causes if self.strict and name else remarks).extend(doubts)
            if history:
                causes.extend(self._faults(history, specification, name, time, parts, remarks, live=live))
            return history.item.id if history else number

        gauges = {name: check(number, name) for name, number in circumstances.gauges.items()}
        instruments = {check(number, None): how for number, how in circumstances.instruments.items()}
        return replace(
            circumstances,
            gauges=gauges,
            instruments=instruments,
            overrides=(*circumstances.overrides, *permit(_unique(causes), self.permission)),
            remarks=(*circumstances.remarks, *_unique(remarks)),
        )

    def _diameter(self, number: str, nominal: Decimal) -> Decimal:
        """Return the calibrated diameter, if these are rollers of that nominal size and have one."""
        history = self._find(number, [], [])
        if not history or history.item.kind != "roller" or Decimal(history.item.designation) != nominal:
            return nominal
        check = history.last_check(history.present(datetime.now(UTC)))
        return (check and check.size) or nominal

    def _unnamed(self, specification: Specification, named: Circumstances, used: Collection[str]) -> Iterator[Message]:
        gauges = (gauge for gauge in specification.gauges if not gauge.is_question)
        for gauge in gauges if self.strict else ():
            if gauge.decides and gauge.name in used and gauge.name not in named.gauges:
                yield Message.of("register.unnamed", gauge=gauge.label, name=gauge.name)

    def _find(self, number: str, doubts: list[Message], remarks: list[Message]) -> GaugeHistory | None:
        """Where nothing is known of a gauge although it should be, `doubts` is told why."""
        register = Register(self.ledger)
        try:
            history = register.find(gauge_number(number))
            if copied := self.ledger.copy_time:
                remarks.append(Message.of("register.from_copy", time=f"{copied.astimezone():%Y-%m-%d %H:%M}"))
            if not history and not register.is_empty():
                doubts.append(Message.of("register.not_registered", id=number))
        except LedgerUnreachable:
            doubts.append(Message.of("register.not_consulted", id=number))
            return None
        return history

    def _faults(
        self,
        history: GaugeHistory,
        part: Specification,
        name: str | None,
        time: datetime,
        parts: int,
        remarks: list[Message],
        *,
        live: bool,
    ) -> Iterator[Message]:
        present = history.present(time)
        if live and present > time:
            remarks.append(Message.of(CLOCK_BEHIND, id=history.item.id, time=present.astimezone(time.tzinfo)))
        register = Register(self.ledger)
        try:
            status = register.status(history, time, parts, live=live)
        except LedgerUnreachable:
            status = register.status(history, time, coming=0, live=live)
            remarks.append(Message.of("register.uses_not_counted", id=history.item.id))
        if status.cause:
            yield status.cause
        remarks.extend(status.warnings)
        size = status.check.size if status.check else None
        if name and (cause := unsuitable(history.item, size, part, name)):
            yield cause
        elif name and size and history.item.kind == "roller":
            flank = part.characteristic(name).flank
            code = "register.calibrated_roller" if flank and flank.roller == size else "register.nominal_roller"
            remarks.append(Message.of(code, id=history.item.id, size=size))
