"""What a cell's text tells by itself, whatever table it stands in."""

import re
from functools import lru_cache

from splinecheck.parsing.units import quantity

LONE_DASHES = ("-", "–", "—")
NOTHING = frozenset(("", *LONE_DASHES, "n/a", "N/A", "N/a", "NA", "н/д", "Н/Д"))
SPELT_OUT = ("enters", "stops", "проходит", "не проходит")  # what a limit gauge did
DITTO = re.compile(r"""(?i)[-–— ]*(?://|["»«”“〃]|''|,,)[-–— ]*|то ?же|ditto""")
DECIMAL = re.compile(r"[-+−]?[0-9]*[.,][0-9]+(?:[eE][-+]?[0-9]+)?(?: ?(?!max|min)[^\W\d]{1,3})?")

# A figure with decimals that stands alone in a sentence, unlike those of a date, a clause or a designation.
_FIGURE = re.compile(r"(?<![\w.,×/])(?<!\bп\. )(?<!ГОСТ )[0-9]+[.,][0-9]+(?![0-9×xхXХ]|[.,-][0-9]| ?°)|= ?[-+]?[0-9]")
_FAILURE = re.compile(
    r"\b(?:брак|(?:за|от)бракован\w*|бракован\w*|не ?год(?:ен|н\w*)|не ?соотв\w*|не ?уд(?:овл\w*)?|не ?принят\w*"
    r"|не в (?:допуск|норм)\w*|вне (?:поля )?допуск\w*|за предел\w*|отклонен[аоы]?|доработ(?:ать|ка|ку)|исправить"
    r"|передел\w+|дефект(?:ы|н\w+)?|трещин\w*|задир\w*|скол\w?|забоин\w*|раковин\w*|прослаблен\w*|провал\w*"
    r"|(?:за|пре)вышен\w*|занижен\w*|изолятор|не ?(?:про|в)ходит|не прош(?:ел|ла|ло)|не ок|плох\w*"
    r"|reject\w*|fail(?:s|ed|ure)?|nok|n ok|ng|nio|n i o|not (?:ok|good|accept\w*|conform\w*)|no good|scrap\w*|rework"
    r"|non ?conform(?:ing|s)?|out of (?:tol|spec)\w*|oot|oos|defect(?:s|ive)?|crack\w*|bad|(?:over|under)size\w*)\b"
)
_DENIED = re.compile(
    r"\b(?:без|нет|no|without|free of) (?!good)\w+(?: (?:и|or|and) \w+)?"
    r"|\w+ (?:нет|отсутству\w+|не обнаруж\w+)"
)
_PASS = re.compile(
    r"accept(?:ed|able)?|ok|ок|io|i o|pass(?:ed)?|good|conform\w*|complies|год(?:ен|н\w*)?|соотв\w*"
    r"|норма|в норме|в допуске|принят\w*|уд(?:овл\w*)?"
)
_OUTCOME = re.compile(r"enters|stops|(не ?)?(?:прох(?:од(?:ит)?)?|входит|идет)")
# Whole cells only: "Total runout" is a characteristic, and MAX-01 a serial number.
TOTAL = re.compile(
    r"(?:итого?|всего|total (?:for|by|of|parts|rows))(?:[ :(,].*)?|(?:сумма|средн(?:ее)?|[xхr]? ?ср|мин(?:имум)?"
    r"|макс(?:имум)?|размах|ско|общий итог|годных|(?:grand |sub)?totals?|sum|average|avg|mean|x ?bar|count|st ?d ?dev"
    r"|min(?:imum)?|max(?:imum)?|range|cpk?)\.?(?: значение| арифметическое| value)?(?: ?[:(].*| [0-9]+ \w+)?",
    re.IGNORECASE,
)
SIGNATURE = re.compile(
    r"(?:контрол[её]р|проверил|составил|исполнитель|начальник|мастер|подпись|утверждаю|согласовано|представитель|дата"
    r"|inspector|checked|approved|prepared|signed|signature|date)а?(?:[ :].*)?|[-_=*` ]+|end",
    re.IGNORECASE,
)
# Labels of the circumstances of measuring. What stands beside or under one is no result.
CIRCUMSTANCE = re.compile(
    r"(?:(?:№|номер) )?(?:смен[аы]|цеха?|участ(?:ок|ка)|стан(?:ок|ка)|заказа?|наряда?|операци[яи]|протокола?|плавк[аи]"
    r"|программ[аы]|листа?|листов|стр|форма|акта?|карт[аы])(?: №| номер)?"
    r"|(?:кол во|количество)(?: деталей| в партии)?(?: шт)?|(?:объем|размер) (?:партии|выборки)(?: шт)?"
    r"|температура(?: воздуха| в помещении| детали)?(?: [cс])?|(?:относительная )?влажность(?: воздуха)?"
    r"|материал|заказчик|поставщик|предприятие|организация|подпись|наименование (?:детали|изделия)|изделие"
    r"|условия(?: \w+)?|метод(?: \w+)?|цена деления|год|версия"
    r"|(?:shift|machine|(?:work |purchase )?order|p o|operation|report|page|sheet|form|program|fair?|fai report|cavity"
    r"|supplier|customer|vendor|organization|(?:drawing |part )?rev(?:ision)?|engineering change|signature|material)"
    r"(?: no| number| name| code| level| identifier)?|(?:qty|quantity)(?: tested| inspected)?|(?:sample|lot) size"
    r"|temp(?:erature)?(?: c)?|humidity|part name|reference location|zone|зона|characteristic designator"
    r"|designed (?:qualified )?tooling|stats count|seq number|segment"
    r"|(?:всего )?(?:предъявлено|проверено|проконтролировано|принято|годных)(?: деталей)?(?: шт)?"
    r"|(?:qty|quantity|total|parts) (?:accepted|checked|inspected|passed)"
)
# The label of a count of rejected parts.
REJECTS = re.compile(
    r"(?:из них |кол во |количество )?(?:брака?|забраковано|бракованных|не ?годных)(?: деталей)?(?: шт)?"
    r"|(?:(?:qty|quantity|parts) )?(?:rejected|rejects|scrapped)"
)
# The label of some number or code, whatever it is of.
IDENTIFIER = re.compile(r".+ (?:no|nr|number|id|code|level|№|#)|(?:№|номер|код|шифр|инв|таб) .+")


@lru_cache(4096)
def fold(heading: str) -> str:
    """Make headings comparable: in lower case, with single spaces in place of punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[№#]", heading.casefold().replace("ё", "е")))


def label_in(cell: str) -> str:
    """Fold a label, without the number that a form gives its field: `3. Serial Number`."""
    return fold(re.sub(r"^[0-9]{1,2}[a-z]?[.)] *(?=[^\W\d])", "", cell))


def outcome_in(cell: str) -> str:
    """Return `enters` or `stops` if the cell says what a limit gauge did, however shortly."""
    match = _OUTCOME.fullmatch(fold(cell))
    return "" if not match else "stops" if match[1] or match[0] == "stops" else "enters"


def looks_measured(cell: str) -> bool:
    """Tell whether a cell is a number, perhaps with a unit, or what a limit gauge did."""
    found = quantity(cell)
    return len(found[1]) < 4 and found[1] not in ("max", "min") if found else bool(outcome_in(cell))


def holds_figure(cell: str) -> bool:
    """Tell whether a text quotes a figure that may be a reading."""
    return bool(_FIGURE.search(cell))


def holds_failure(cell: str) -> bool:
    """Tell whether a text has a word of failure that it does not deny, as `без задиров` does."""
    return bool(_FAILURE.search(_DENIED.sub("", fold(cell)))) or cell in ("✗", "✘", "❌")


def verdict_in(cell: str) -> str:
    """Return `accept` or `reject` for a cell that gives a verdict."""
    return "reject" if holds_failure(cell) else "accept" if _PASS.fullmatch(fold(cell)) else ""


def may_be_result(cell: str) -> bool:
    """Tell whether a cell must not be passed over on a guess."""
    return looks_measured(cell) or holds_figure(cell) or holds_failure(cell)
