"""What the columns and the words of a plant's register or schedule mean."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from splinecheck.formats.delimited import Row
from splinecheck.formats.table import Vocabulary, fold
from splinecheck.formats.tables.layout import CONDITION, COUNTER, UNKNOWN, ColumnLayout
from splinecheck.formats.tables.vocabulary import cells_under, readings_of
from splinecheck.formats.tables.words import SIGNATURE, TOTAL, holds_failure, verdict_in

SECTION = "section"
_CHECK = r"(?:калибров|повер|провер|аттеста|контрол|calibrat|verif|check|inspect)\w*"
_NO = r"(?:№|n|no|номер|number|id)"
_INTERVAL = r"(?:\w+ )?(?:interval|period|frequency|интервал|периодичн\w*|мпи|мки)\b.*"
_NEXT = r"(?:след\w*|очередн\w*|план\w*|предстоящ\w*|next)"
# The first that matches the whole folded heading.
_HEADINGS = (
    (COUNTER, r"(?:№|n) ?п ?п|п п"),
    ("id", rf"инв\w*(?: {_NO})?(?: калибра| си)?|(?:учетн|регистрац)\w+ {_NO}|(?:asset|inventory|gauge) {_NO}"),
    ("serial", rf"(?:зав\w*|сер\w*|serial|maker s)(?: \w+)? ?{_NO}(?: си| калибра| прибора)?|serial|s n"),
    ("id", rf"{_NO}(?: калибра| си| прибора)?"),
    ("interval_uses", rf"{_INTERVAL} (?:uses|применений)"),
    ("interval_days", _INTERVAL),
    (CONDITION, rf"дата {_CHECK}.* план\w*"),  # beside a column of the dates that were kept
    (
        "unfit_mark",
        r"(?:дата |отметка об? )?(?:списан\w*|изъят\w*|брак|забракован\w*|не ?(?:при)?год\w+|scrapped|withdrawn)",
    ),
    ("fit_mark", r"(?:при)?год(?:ен|ность)|исправен|fit"),
    ("result", rf"результат\w*(?: .*)?|заключение(?: .*)?|отметка о годн\w*|(?:{_CHECK} )?(?:result|verdict)"),
    ("state", r"state|status|condition|(?:техн\w* )?состояние(?: си)?|статус"),
    ("certificate", r"certificate(?: .*)?|(?:№ |номер )?(?:свидетельств|сертификат)\w*(?: [^д].*)?"),
    ("laboratory", rf"lab|laboratory|лаборатория|(?:место|организация|кем|кто) (?:\w+ )?{_CHECK}.*|поверитель"),
    ("valid_until", r"valid (?:until|to)|due(?: date)?|expir\w+(?: date)?|.*\b(?:годен|действ\w*|поверен\w*) до\b.*"),
    (
        "valid_until",
        rf"(?:дата |срок\w* |date of )?(?:проведения )?{_NEXT}(?: (?:дата |срок )?{_CHECK}.*| дата| date)?",
    ),
    ("valid_until", rf"срок\w*(?: действия| годности| окончания| проведения)?(?: {_CHECK}.*| свидетельства)?"),
    ("valid_until", rf"дата окончания (?:срока )?(?:действия )?.*|{_CHECK} due(?: date)?"),
    ("calibrated", rf"(?:дата|месяц|date of) (?:проведения )?(?:послед\w* |предыд\w* |факт\w* |last )?{_CHECK}.*"),
    ("calibrated", rf"(?:послед\w*|предыд\w*|last) {_CHECK}.*|{_CHECK} (?:date|on)|calibrated|checked on|поверен\w?"),
    ("act", rf"вид (?:метролог\w+ )?(?:{_CHECK}|работ\w*)|поверка (?:или )?калибровка|subject to|подлежит"),
    ("name", r"name|description|(?:наименование|название)(?: .*)?|средство измерени\w|си"),
    ("kind", r"kind|вид(?: калибра| си)?|тип калибра"),
    ("model", r"type|model|(?:тип|модель|марка|модификация)(?: .*)?"),
    ("designation", r"designation|for|обозначение(?: .*)?|контролируем\w+ (?:деталь|размер)|типоразмер|размер"),
    ("teeth", r"teeth|z|число зубьев"),
    ("grade", r"grade|степень(?: точности)?"),
    ("measuring_range", r"(?:measuring )?range|диапазон.*|предел\w* (?:\w+ )?измер.*"),
    ("limits", r"limits(?: by the drawing)?|пределы(?: по чертежу)?"),
    ("tolerances", r"tolerances|допуски"),
    ("owner", r"owner|владелец|ответственн\w+(?: .*)?|подразделение"),
    ("place", r"place|location|место\w*(?: .*)?|цех|участок"),
    ("accuracy_class", r"(?:accuracy )?class|(?:класс|кл|разряд)(?: .*)?"),
    ("error", r"(?:permissible )?error(?: .*)?|mpe(?: .*)?|(?:\w+ ){0,3}погрешност\w(?: .*)?"),
    ("resolution", r"(?:resolution|цена деления|дискретность)(?: .*)?"),
    ("repeatability", r"(?:repeatability|повторяемость)(?: .*)?"),
    ("against", r"against|reference|эталон"),
    ("size", r"(?:size|calibrated diameter|действительный (?:размер|диаметр))(?: \w+)?"),
    ("uncertainty", r"(?:uncertainty|u|неопределенность)(?: \w+)?"),
    ("note", r"примечани\w|прим|комментари\w|notes?|remarks?|comments?"),
)
ROLES = tuple(dict.fromkeys(role for role, _ in _HEADINGS if role != CONDITION))
_UNIT = re.compile(r"\b(mm|мм|um|μm|мкм|days|дн\w*|сут\w*|months|мес\w*|years|лет|год\w*)\b")
_OF_VALIDITY = re.compile(rf"{_CHECK}|срок|действ|годен|\bдо\b|valid|until|due|expir|\bдата$")

State = Literal["good", "due", "failed", "withdrawn"]
_WITHDRAWN = re.compile(
    r"\b(?:withdrawn|scrapped|lost|in repair|stored|out of service|изъят\w*|списан\w*|утер\w*|утрач\w*|ремонт\w*"
    r"|(?:на )?(?:хранени[ие]|консерваци[ия])|законсерв\w*|не (?:использ|примен|эксплуат)\w*)\b(?<!после ремонта)"
)
_FAILED = re.compile(
    r"\b(?:worn|unfit|broken|не ?пригод\w*|изношен\w*|износ|(?:в )?изолятор\w*|не ?исправ\w+|сломан\w*|поврежд\w*)\b"
)
_GOOD = re.compile(
    r"|active|fit|in (?:use|service)|пригод\w+(?: к \w+)?|в (?:эксплуатации|работе)|исправ\w+|поверен\w?|калиброван\w?"
    r"|действ\w+|рабоч\w+|используется|положительн\w+"
)
_DUE = re.compile(r"overdue|uncalibrated|просрочен\w*|не калиброван\w*|на (?:поверке|калибровке)")  # the dates tell


def role_of(heading: str) -> str:
    folded = fold(heading)
    if len(folded) > 120 or re.search(r"[0-9]", folded):
        return ""
    return next((role for role, pattern in _HEADINGS if re.fullmatch(pattern, folded)), "")


def unit_in(heading: str) -> str:
    match = _UNIT.search(fold(heading))
    return match[1] if match else ""


def state_in(text: str) -> State | None:
    words = fold(text)
    if holds_failure(text) or _FAILED.search(words) or words.startswith("отрицательн"):
        return "failed"
    if _WITHDRAWN.search(words):
        return "withdrawn"
    return "due" if _DUE.fullmatch(words) else "good" if _GOOD.fullmatch(words) or verdict_in(text) else None


def is_unfit(text: str) -> bool:
    return state_in(text) in ("failed", "withdrawn")


class RegisterVocabulary(Vocabulary):
    """A register is full of ranges and classes that decide nothing. A word of unfitness or a due date may decide."""

    key_roles = ("id", "serial")

    def __init__(self) -> None:
        super().__init__(role_of)

    def matters(self, cell: str) -> bool:
        return is_unfit(cell) and len(cell.split()) < 4

    def columns(self, columns: list[ColumnLayout], body: Sequence[Row], facts: set[str]) -> list[ColumnLayout]:
        """A bare “№” beside another column of numbers only counts the rows."""
        found = super().columns(columns, body, facts)
        numbers = [column for column in found if column.role in ("id", "serial")]
        bare = [column for column in numbers if fold(column.heading) in ("№", "n", "no") and len(numbers) > 1]
        counters = [one for one in bare if all(cell.rstrip(".").isdecimal() for cell in cells_under(one, body))]
        return [replace(column, role=COUNTER) if column in counters else column for column in found]

    def plain_role(self, column: ColumnLayout, cells: set[str]) -> str:
        has_dates = any(re.search(r"\b(?:19|20)[0-9]{2}\b|[0-9]\.[0-9]{2}\.[0-9]{2}", cell) for cell in cells)
        if has_dates and any(_OF_VALIDITY.search(fold(heading)) for heading in readings_of(column.heading)):
            return UNKNOWN
        return super().plain_role(column, cells)

    def row_role(self, columns: Sequence[ColumnLayout], cells: list[str], *, after_data: bool) -> str | None:
        first, *others = filter(None, cells)
        is_words = re.search(r"[^\W\d]{3}", first) and not (SIGNATURE.fullmatch(first) or TOTAL.fullmatch(first))
        return SECTION if is_words and not others and len(columns) > 2 else None
