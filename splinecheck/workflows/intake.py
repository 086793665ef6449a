"""Put what an instrument has sent into an inspection: its readings, its faults, and the readings that it disowns."""

from collections.abc import Sequence
from dataclasses import replace

from splinecheck.drivers.instrument import Indication, Notice
from splinecheck.drivers.readout import CANCELLED, IDENTITY, LOW_BATTERY
from splinecheck.errors import MatingName, SplinecheckError
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.evidence import Observation
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.texts import Message
from splinecheck.workflows.inspection import Inspection, Step, is_withdrawal

# For a screen to show: a result that is now in the inspection, or a message.
Feedback = list[Result | Message]

_RECOVERED, _RECOVERED_FRAME = "instrument.recovered", "instrument.recovered_frame"
_MATING, _NOTHING_TO_CANCEL = "instrument.mating_label", "instrument.nothing_to_cancel"
_MOST_FAULTS = 5  # of one instrument on one record; noise could make thousands


def take(inspection: Inspection, step: Step, reading: Indication) -> Feedback:
    instrument = reading.instrument
    observations, skipped = [], {}
    for size in reading.sizes:
        try:
            name = resolve_name(inspection.specification, size.label) if size.label else step.item.name
            frame = size.frame.decode("latin-1")
            observations.append(Observation(name, size.length, instrument=instrument.id, frame=frame))
        except MatingName:
            skipped[size.label] = instrument.notice(_MATING, label=size.label).message
        except SplinecheckError:  # it may be a known label that has lost a letter
            return note_fault(inspection, instrument.notice("instrument.unknown_label", label=size.label).message)
    try:
        _check_lengths(inspection, observations)
        feedback: Feedback = [*inspection.add_all(observations, step)]
    except SplinecheckError:
        frames = b" ".join(size.frame for size in reading.sizes)
        return note_fault(inspection, instrument.notice("instrument.impossible", frames).message)
    _recover(inspection, instrument.id)
    for fault in skipped.values():
        feedback += note_fault(inspection, fault)
    return feedback


def note_fault(inspection: Inspection, fault: Message) -> Feedback:
    """Put a fault on record, unless one of its kind is there."""
    faults = inspection.evidence.faults
    if not any(known.code == fault.code and _is_of(known, fault.params["instrument"]) for known in faults):
        inspection.set_faults([*faults, fault])
    return [fault]


def withdraw(inspection: Inspection | None, notice: Notice) -> Feedback:
    frames = {frame.decode("latin-1") for frame in notice.withdraws}
    taken = inspection.evidence.observations if inspection else ()
    own = [i for i, old in enumerate(taken) if old.instrument == notice.instrument.id and old.frame in frames]
    code = notice.message.code
    feedback: Feedback = [*inspection.withdraw(own[-1:] if code == CANCELLED else own, code)] if inspection else []
    return feedback or ([notice.instrument.notice(_NOTHING_TO_CANCEL).message] if code == CANCELLED else [])


def warnings(feedback: Feedback) -> list[Message]:
    """Pick what an instrument needs seen to. It is not on the part's record, since it spoils no reading."""
    found = [news for news in feedback if isinstance(news, Message) and news.code in (LOW_BATTERY, IDENTITY.code)]
    return [news for index, news in enumerate(found) if news not in found[:index]]


def is_cancelling(feedback: Result | Message) -> bool:
    return isinstance(feedback, Message) and (is_withdrawal(feedback) or feedback.code == _NOTHING_TO_CANCEL)


def follow(step: Step, before: Sequence[Observation], after: Sequence[Observation]) -> Step:
    """Return the same step, after readings have been withdrawn. A retake of one that is gone is an ordinary reading."""
    if step.replaces is None:
        return step
    earlier = replace(before[step.replaces], replaces=None)
    index = next((i for i, kept in enumerate(after) if replace(kept, replaces=None) == earlier), None)
    return replace(step, replaces=index, reason="" if index is None else step.reason)


def _check_lengths(inspection: Inspection, observations: Sequence[Observation]) -> None:
    """A report's label may name an angle or a roughness, for which millimetres would be misread."""
    for observation in observations:
        item = inspection.specification.items[observation.name]
        if not isinstance(item, Characteristic) or item.unit != "mm":
            raise SplinecheckError("input.wrong_kind", name=observation.name, value=observation.value)


def _recover(inspection: Inspection, instrument: str) -> None:
    """A fault that is over stays on record, but no longer tells the certificate's reader to check a cable."""
    faults: list[Message] = []
    room = _MOST_FAULTS
    for fault in inspection.evidence.faults:
        if not _is_of(fault, instrument) or is_withdrawal(fault) or fault.code == _MATING:
            faults.append(fault)
        elif room and _as_past(fault) not in faults:
            faults.append(_as_past(fault))
            room -= 1
    inspection.set_faults(faults)


def _as_past(fault: Message) -> Message:
    about: dict[str, str] = {key: fault.params[key] for key in ("instrument", "frame") if key in fault.params}
    return Message(_RECOVERED_FRAME if "frame" in about else _RECOVERED, about)


def _is_of(fault: Message, instrument: str) -> bool:
    return fault.params.get("instrument") == instrument
