"""Jinja templates, with everything escaped, and the catalogue in the page's language."""

from datetime import UTC, date, datetime
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup
from reportlab.graphics.shapes import Drawing

from splinecheck.config.plan import plan_name
from splinecheck.errors import SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.reports import card, customer, wording
from splinecheck.reports.audit import phrases
from splinecheck.reports.drawings.svg import as_svg
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.titles import short_title, title_of
from splinecheck.texts import Language, Message, citation, is_known, number, say
from splinecheck.version import __version__
from splinecheck.web import menu
from splinecheck.workflows.lab.gauge_control import GaugeRefused
from splinecheck.workflows.lab.listing import attention
from splinecheck.workflows.routine import Choices


def template(name: str, lang: Language) -> Template:
    return _environment(lang).get_template(f"{name}.html")


def inline(drawing: Drawing) -> Markup:
    """The SVG writer escapes the drawing's texts."""
    return Markup(as_svg(drawing))


def _said(lang: Language, notice: Message | SplinecheckError) -> str:
    """Where a text names a flag or a command, texts/form.toml may have one that names the page's field instead."""
    text, messages = notice.text(lang), [notice if isinstance(notice, Message) else notice.message]
    if isinstance(notice, GaugeRefused):
        messages += notice.causes
    if isinstance(notice, BadRows):
        text = "\n".join([notice.heading(lang), *notice.lines(lang)])
        messages += {repr(cause): cause for _, cause in notice.problems}.values()
    for message in messages:
        if is_known(code := f"form.{message.code.replace('.', '_')}"):
            text = text.replace(message.text(lang), Message(code, message.params).text(lang))
    return text


def _day(lang: Language, day: date | None) -> str:
    """A moment is shown as its day on this computer's clock."""
    local = day.astimezone() if isinstance(day, datetime) else day
    return local.strftime("%d.%m.%Y" if lang == "ru" else "%Y-%m-%d") if local else ""


def _plan(lang: Language, source: str) -> str:
    """Name a plan, and its revision if it was released."""
    name = plan_name(source)
    revision = source.removeprefix(f"{name} #")
    return say(lang, "plans.with_revision", name=name, number=revision) if revision.isdecimal() else name


def _age(lang: Language, time: datetime) -> str:
    minutes = max(int((datetime.now(UTC) - time).total_seconds()) // 60, 0)
    unit, count = ("minutes", minutes) if minutes < 120 else ("hours", minutes // 60)
    return (
        say(lang, "home.days_ago", count=count // 24) if minutes >= 2880 else say(lang, f"home.{unit}_ago", count=count)
    )


def _moment(lang: Language, time: datetime) -> str:
    return f"{_day(lang, time)} {time.astimezone():%H:%M}"


@cache
def _environment(lang: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals |= {"lang": lang, "t": partial(say, lang), "version": __version__, "Choices": Choices}
    environment.globals |= {"wording": wording, "card": card, "gauge_wording": gauge_wording, "phrases": phrases}
    environment.globals |= {
        "menu": menu,
        "attention": attention,
        "title_of": title_of,
        "short_title": short_title,
        "customer": customer,
    }
    environment.filters |= {
        "svg": inline,
        "cited": partial(citation, lang),
        "drawn": partial(customer.designation, lang),
        "number": partial(number, lang),
        "plan": partial(_plan, lang),
        "titled": partial(customer.titled, lang),
        "age": partial(_age, lang),
        "said": partial(_said, lang),
        "moment": partial(_moment, lang),
        "day": partial(_day, lang),
        "escaped": partial(quote, safe=""),
        "sentence": lambda text: text[:1].upper() + text[1:],
    }
    return environment
