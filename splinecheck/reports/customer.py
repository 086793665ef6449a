"""Words for a reader outside the shop, who knows the drawing but none of our files, ports or names of steps."""

import json
import re
from dataclasses import replace
from datetime import date, datetime

from splinecheck.inspection.joints import all_joints, joint_name
from splinecheck.inspection.record import Findings
from splinecheck.inspection.specification import BY_FILE, BY_PLAN, Joint, LimitGauge, Specification
from splinecheck.reports import wording
from splinecheck.reports.titles import joint_title, title_of
from splinecheck.texts import Language, Message, as_params, citation, is_known, say

# These tell of a slip that was put right, or of the shop's own housekeeping.
_INTERNAL = frozenset(
    {"rule.suspect_retaken", "ruling.corrects", "register.from_copy", "trust.clock_behind", "file.named_after"}
    | {"past.came_again", "delivery.stands_alone", "file.columns_left_out"}
)
_ISO_DAY = re.compile(r"^([0-9]{4})-([0-9]{2})-([0-9]{2})")


def day(lang: Language, when: date) -> str:
    return f"{when:%d.%m.%Y}" if lang == "ru" else f"{when:%Y-%m-%d}"


def moment(lang: Language, time: datetime) -> str:
    return f"{day(lang, time)} {time:%H:%M}"


def designation(lang: Language, text: str) -> str:
    """Return nothing for a designation that only stands in for a plan or a file."""
    return "" if text.startswith((BY_FILE, BY_PLAN)) else citation(lang, text)


def drawing(lang: Language, number: str, revision: str) -> str:
    return say(lang, "paper.drawing_revision", number=number, revision=revision) if number and revision else number


def joint_heading(lang: Language, specification: Specification, joint: Joint) -> str:
    """Give the plan's title or the kind of joint, and its designation, but never its name in the plan."""
    kind = say(lang, f"term.{joint.part}")
    title = joint_title(lang, specification, joint) or kind[:1].upper() + kind[1:]
    drawn = wording.joined(designation(lang, joint.designation), f"z = {joint.teeth}" if joint.teeth else "")
    return ": ".join(filter(None, (title, drawn)))


def within_joint(lang: Language, specification: Specification, name: str) -> str:
    """Name a characteristic under its joint's heading, which it need not repeat."""
    title = title_of(lang, specification, name)
    for joint in all_joints(specification):
        owner = joint_title(lang, specification, joint)
        if owner and specification.joints and joint.name == joint_name(name):
            return title.removeprefix(f"{owner}, ")
    return title


def within_row(lang: Language, specification: Specification, name: str) -> str:
    """Name a characteristic beside its row of the plan, whose title it need not repeat."""
    item = specification.items[name]
    return (
        item.title.rpartition(", ")[2]
        if item.title
        else wording.name_with_label(lang, replace(item, name=name.rpartition(".")[2]))
    )


def not_checked(lang: Language, findings: Findings) -> list[str]:
    """Name what was not checked, but not the other ways of checking one thing."""
    specification, verdict = findings.specification, findings.verdict
    return [title_of(lang, specification, name) for name in wording.unchecked_names(specification, verdict)]


def is_for_customer(message: Message) -> bool:
    return message.code not in _INTERNAL


def sentence(lang: Language, message: Message, findings: Findings) -> str:
    """Write a message with titles for names. Where its text names a file or a flag, texts/paper.toml has another."""
    named = titled(lang, message, findings.specification).params
    params = {key: _plain(lang, key, value, findings) for key, value in named.items()}
    own = f"paper.{message.code.replace('.', '_')}"
    text = wording.with_clause(lang, replace(message, code=own if is_known(own) else message.code, params=params))
    return " ".join(text.split())


def titled(lang: Language, message: Message, specification: Specification) -> Message:
    """Put the plan's titles in place of the names that a message has for them, and in any message within it."""
    params = dict(message.params)
    for key in params.keys() & {"name", "names"}:
        params[key] = ", ".join(_title_for(lang, specification, name) for name in params[key].split(", "))
    if "finding" in params:
        params |= as_params({"finding": titled(lang, Message(*json.loads(params["finding"])), specification)})
    return replace(message, params=params)


def is_port(identity: str, findings: Findings) -> bool:
    """An instrument that was given no number is known by its port, or else by its protocol."""
    connection = findings.circumstances.instruments.get(identity, "")
    return identity in (part.partition(" #")[0] for part in connection.split(", "))


def _plain(lang: Language, key: str, value: str, findings: Findings) -> str:
    if key == "instrument" and is_port(value, findings):
        return ""
    return _ISO_DAY.sub(r"\3.\2.\1", value) if key in ("time", "day") and lang == "ru" else value


def _title_for(lang: Language, specification: Specification, name: str) -> str:
    """A standard's own symbol, such as Ma, is on the drawing and stays."""
    item = specification.items.get(name)
    if item and (item.title or joint_name(name) or isinstance(item, LimitGauge) or name == "size"):
        return say(lang, "paper.quoted", title=title_of(lang, specification, name))
    return wording.symbol(name)
