"""What the headings of a table of results mean, in Russian and in English."""

import re
from functools import lru_cache

from splinecheck.formats.tables.words import fold, label_in
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.units import MILLIMETRES_IN, unit_named

_NO = r"(?:№|#|n|no|nr|номер|number|id)"
_UPPER, _LOWER = r"(?:верх\w*|в|upper|up|hi|high|plus|obere\w?)", r"(?:ниж\w*|н|lower|low|lo|untere\w?)"
_DEVIATION = r"(?:(?:пред\w* )?откл\w*|о|допуск|dev(?:iation)?|tol(?:eran\w+)?|abmass)"
_SIZE = r"(?:размер\w?|знач\w*|val(?:ue)?|size|dimension)"
_LIMIT = rf"(?:пред\w*(?: {_SIZE})?|границ\w+(?: допуска)?|(?:spec )?limit|spec|{_SIZE})"
_ACTUAL = r"(?:факт\w*|действ\w*|измеренн\w+|получен\w+|actual|act|measured|meas|mes)"
_AS_DRAWN = r"(?:по (?:чертежу|кд|ту|нд|тп|документации)|с допуском)"

# Each role's patterns match a whole folded heading. Of two columns for one role, that of the earlier pattern wins.
_PATTERNS = {
    "serial": (
        rf"(?:ser(?:ial)?|зав(?:одск\w+|од)?|сер(?:ийны[йе])?|инд(?:ивидуальный)?)(?: ?{_NO}| номера| counter)?"
        r"(?: дет\w*| издели[яй])?|sn|s n|serien ?(?:nr|nummer)",
        rf"(?:номера?|№) (?:дет\w*|изд\w*|образц\w+)|(?:деталь|дет|изделие|образец|sample) {_NO}|part id|клеймо",
        r"деталь|part|sample|образец",
        r"номер|id",
        r"№|no",
    ),
    "designation": (
        r"designation|(?:условное )?обозначение(?: шлицев| соединения)?|spline|шлицы|соединение|типоразмер",
    ),
    "characteristic": (
        r"characteristic(?: name)?|parameter|(?:контрол\w+ |провер\w+ |измеря\w+ )?(?:параметры?|характеристика)"
        r"|наименование (?:\w+ )?(?:параметра|размера|характеристики)|показатель|measure(?:ment)? item|merkmal",
        r"dimension(?: specification)?|dim",
        r"feature(?: name)?",
        r"name|имя|наименование|(?:контрол\w+ )?размер|элемент|object(?: name)?",
        r"description|описание",
        r"label",
    ),
    "qualifier": (r"axis|ax|control|ось",),
    "number": (rf"(?:char(?:acteristic)?|balloon|item|dim) {_NO}|balloon|item|(?:№|номер) (?:размера|параметра)",),
    "value": (
        rf"{_ACTUAL}(?: {_SIZE})?|{_SIZE} {_ACTUAL}|измерено|reading|показани[ея]|замеры?|измерени[ея]|measurements?"
        r"|ist(?:mass|wert)?|результаты? (?:измерен\w+|замер\w+)|(?:\w+ )?measure\w+ results?(?: data)?",
        r"value|значение|results?|результаты?(?: контроля)?",
    ),
    "deviation": (rf"(?:{_ACTUAL} )?(?:откл\w*|dev(?:iation)?)(?: {_ACTUAL}| от номинала)?",),
    "unit": (r"units?|uom|ед(?:иниц[аы])?(?: изм\w*)?",),
    "part_number": (
        r"part (?:number|no|#)|p n|(?:обозначение|шифр) (?:детали|изделия)",
        rf"drawing(?: {_NO})?|чертеж(?: №)?|{_NO} чертежа",
    ),
    "lot": (rf"(?:lot|batch|партия)(?: {_NO})?|{_NO} партии",),
    "run": (r"record|запись",),
    "standing": (r"standing|состояние записи",),
    "operator": (r"operator|inspector|inspected by|measured by|(?:фио )?контролера?(?: отк)?|оператор|исполнитель",),
    "time": (
        r"(?:inspection |test |measurement )?date(?: time)?|datetime|timestamp|measured at"
        r"|measure(?:ment|d) (?:date and )?time"
        r"|дата(?: и)?(?: время)?(?: измерени[яй]| контроля| замеров| замера| проверки| калибровки| поверки)?",
    ),
    "clock": (r"time|время",),
    "gauge": (
        rf"gauge {_NO}|{_NO} (?:калибра|прибора|си)",
        r"gauge|instrument|калибр|средств\w (?:измерени\w|контроля)|прибор|инструмент|си",
    ),
    "position": (
        rf"position|pos|положение|поз(?:иция)?|сечение|зуб|tooth(?: {_NO})?"
        rf"|{_NO} (?:положения|измерения|замера|сечения|зуба|впадины)",
    ),
    "nominal": (
        rf"(?:nom(?:inal)?|ном(?:инал\w*)?|target|design)(?: {_SIZE})?|{_SIZE} ном(?:инал\w*)?"
        r"|(?:nenn|soll)(?:mass|wert)",
    ),
    "requirement": (
        rf"(?:{_SIZE} |требовани[ея] |норма |номинал |параметр )?{_AS_DRAWN}|требовани[ея](?: кд| чертежа)?"
        rf"|норма|требуется|(?:заданн|требуем|допустим|допускаем|нормативн)\w+ {_SIZE}|(?:{_SIZE}|номинал) и допуск"
        r"|(?:drawing )?requirements?|spec(?:ification)?(?: limits)?|limits|пределы|предельные размеры",
    ),
    "min": (
        rf"(?:min(?:imum)?|мин(?:им\w+)?|наим(?:еньш\w+)?)(?: доп\w*)?(?: {_LIMIT})?"
        rf"|{_LOWER} {_LIMIT}|lsl|не менее",
    ),
    "max": (
        rf"(?:max(?:imum)?|макс(?:им\w+)?|наиб(?:ольш\w+)?)(?: доп\w*)?(?: {_LIMIT})?"
        rf"|{_UPPER} {_LIMIT}|usl|не более",
    ),
    "lower": (rf"{_LOWER} ?{_DEVIATION}|{_DEVIATION} {_LOWER}|нижн\w*|lower|ei",),
    "upper": (rf"{_UPPER} ?{_DEVIATION}|{_DEVIATION} {_UPPER}|верхн\w*|upper|es",),
    "minus_tolerance": (r"minus tol(?:erance)?",),  # written with no sign
    "tolerance": (r"допуски?|поле допуска|tol(?:erances?)?|(?:пред|допус)\w* откл\w*",),
    "bonus": (r"bonus(?: tol\w*)?",),
    "verdict": (r"status|статус|оценка|test|res|judge?ment|pass fail|ok n(?:g|ok)|соответствие|годен брак",),
    "part_verdict": (
        r"verdict|(?:overall|total) (?:result|status)|(?:заключение|решение|отметка|вывод)(?: отк| о \w+)?|годность",
    ),
    "pass_mark": (r"ok|годен|pass",),
    "fail_mark": (rf"not ok|nok|ng|fail|брак|не ?годен|out ?(?:of )?tol\w*|(?:non ?conformance|ncr)(?: {_NO})?",),
    "remark": (r"примечани\w|прим|комментари\w|(?:additional data )?comments?|notes?|remarks?",),
}
_COMPILED = [(re.compile(text), role, rank) for role, texts in _PATTERNS.items() for rank, text in enumerate(texts)]
_SIGNED = {"+": "upper", "-": "minus_tolerance"}
_SYMBOLS = {
    identity_key(symbol)
    for symbols in (
        ("Ma", "M1", "Mi", "Mk", "Mb", "W", "e", "s", "d", "b", "da", "df", "Fr", "Fβ", "Fb", "Fbeta", "Ra"),
        ("gap", "зазор", "go", "go element", "no go", "no go complex", "ПР", "НЕ"),
    )
    for symbol in symbols
}
_UNMISTAKABLE = {identity_key(symbol) for symbol in ("Ma", "M1", "Mb", "W", "da", "df", "Fr", "Fβ", "Fbeta", "Ra")}
# The trade's words for a characteristic or a gauge, and the names that it may have in a specification.
_IN_WORDS = {
    r"(?:размер |size |measurement )?(?:по роликам|по шарикам|over (?:rollers|pins|balls))": ("Ma", "MB", "M1", "MA"),
    r"(?:размер |size |measurement )?(?:между роликами|between (?:rollers|pins|balls))": ("M1", "MA"),
    r"(?:длина )?общ\w+ нормал\w+|span|base tangent length": ("W",),
    r"толщина зуба|tooth thickness": ("s",),
    r"ширина впадины|space width": ("e",),
    r"радиальное биение(?: зубчатого венца)?|radial runout": ("Fr",),
    r"(?:отклонение|погрешность) направления зуба|(?:lead|helix) deviation": ("Fbeta",),
    r"(?:калибр )?компл\w*(?: проходной)?(?: калибр)?(?: пр)?|(?:complex|composite)(?: go)? gauge": ("go",),
    r"(?:калибр )?(?:секторный )?непроходной(?: калибр)?": ("nogo",),
}
_UNIT = re.compile(r"(.+?)\s*(?:[,_/\s]\s*([^\s,_/()\[\]]+)|[(\[](?:в |in )?([^()\[\]]+)[)\]])\.?", re.DOTALL)
_POSITION = re.compile(
    r"(?i)(.+?)[\s_.,#№(\[/-]+(?:(?:поз|пол|сеч|изм|зам|зуб|pos|tooth)[^\W\d]*[.\s№#]*)?([0-9]{1,3})[)\]]?", re.DOTALL
)


def split_unit(heading: str) -> tuple[str, str]:
    """Split a heading such as `Ma, мм` or `Value (in)` into its name and its unit."""
    match = _UNIT.fullmatch(heading)
    unit = unit_named(match[2] or match[3]) if match else ""
    return (match[1], unit) if match and (unit in MILLIMETRES_IN or unit == "deg") else (heading, "")


@lru_cache(4096)
def claim_of(heading: str) -> tuple[str, int] | None:
    """Return the role, and how weakly the heading claims it."""
    name = split_unit(heading)[0]
    signed = re.fullmatch(r"(?i)([+-]) ?(?:tol\w*|допуск|откл\w*)\.?|(?:tol\w*|допуск|откл\w*)\.? ?\(?([+-])\)?", name)
    if signed:
        return _SIGNED[signed[1] or signed[2]], 0
    for label in dict.fromkeys((label_in(heading), label_in(name))):
        for pattern, role, rank in _COMPILED:
            if pattern.fullmatch(label):
                return role, rank
    return None


def claimed_role(heading: str) -> str:
    """Return the role that a heading claims, however weakly, or nothing."""
    claim = claim_of(heading)
    return claim[0] if claim else ""


def split_position(name: str) -> tuple[str, str]:
    """Split `Ma 2`, `Ma2` or `Зазор, зуб 17` into a name and a position, which may be empty."""
    match = _POSITION.fullmatch(name) or re.fullmatch(r"(.*(?:\D|[MМ]1))([0-9]{1,3})", name)
    if not match or identity_key(fold(name)) in _SYMBOLS:
        return name, ""
    return split_unit(match[1])[0], str(int(match[2]))


def spellings(heading: str) -> list[str]:
    """Return the names it may mean, likeliest first: `Ma` in `Ma 2`, `Ma2`, `Калибр ПР`, `Размер Ma (1)`."""
    found = list(dict.fromkeys((heading, split_position(heading)[0])))
    words = [word.strip("(),") for word in found[-1].split()]
    is_size = re.match(r"(?i)калибр|размер|диаметр|длина|ширина|толщина|size|gauge|diameter|span", found[-1])
    if re.fullmatch(r"(?:калибр )?проходной(?: калибр)?", fold(found[-1])):
        found.append("ПР")
    elif len(words) > 1 and (is_size or identity_key(words[-1]) in _UNMISTAKABLE):
        found.append(words[-1])
    elif len(words) == 2 and words[1].lower() in ("gauge", "калибр"):
        found.append(words[0])
    return found


def symbols_for(heading: str) -> tuple[str, ...]:
    """Return the names that a heading in words may have in a specification: `Ma` or `M1` for `Размер по роликам 2`."""
    label = fold(split_position(heading)[0])
    return next((symbols for pattern, symbols in _IN_WORDS.items() if re.fullmatch(pattern, label)), ())


@lru_cache(4096)
def is_symbol(heading: str) -> bool:
    """Tell whether a heading looks like a characteristic's name. The specification says what it means."""
    name = split_unit(heading)[0]
    return any(identity_key(fold(spelling)) in _SYMBOLS for spelling in spellings(name)) or bool(symbols_for(name))


@lru_cache(4096)
def is_gauge(name: str) -> bool:
    """Tell whether a name is that of a limit gauge."""
    return bool(re.search(r"\b(?:пр|не|(?:no ?)?go|калибр|gauge|(?:не)?проходной|компл\w*)\b", fold(name)))
