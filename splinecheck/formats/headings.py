"""What the headings of a table of results mean, in Russian and in English."""

import re

from splinecheck.formats.table import fold
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.units import MILLIMETRES_IN, unit_named

# Where a table has two columns for one role, the word that stands first here wins.
_WORDS = {
    "serial": "serial, serial number, serial no, serial nr, serial #, serialnumber, sn, s n, заводской номер, "
    "заводской №, заводской, зав номер, зав №, зав n, серийный номер, серийный №, серийный, сер №, сер номер, "
    "номер детали, деталь №, № детали, номер изделия, № изделия, part id, деталь, part, номер, id, №, no",
    "designation": "designation, обозначение, условное обозначение, обозначение шлицев, обозначение соединения, "
    "spline, шлицы, соединение, типоразмер",
    "characteristic": "characteristic, characteristic name, parameter, параметр, контролируемый параметр, "
    "характеристика, наименование параметра, показатель, dimension, feature",
    "value": "value, measured value, actual value, reading, measured, meas, actual, measurement, значение, "
    "измеренное значение, фактическое значение, действительное значение, действительный размер, "
    "результат измерения, измерено, факт, показание, замер, result, результат",
    "unit": "unit, units, uom, ед, ед изм, единица, единицы, единица измерения, единицы измерения",
    "part_number": "part number, part no, drawing, drawing number, чертеж, номер чертежа, № чертежа, "
    "обозначение детали",
    "lot": "lot, lot number, batch, партия, номер партии, № партии",
    "run": "record, запись",
    "operator": "operator, inspector, контролер, оператор, исполнитель",
    "time": "date, date time, datetime, timestamp, measured at, inspection date, дата, дата и время, дата время, "
    "дата измерения, дата контроля, дата замера",
    "clock": "time, время",
    "gauge": "gauge id, gauge number, gauge no, gauge, instrument, номер калибра, № калибра, калибр, "
    "средство измерения, прибор",
    "position": "position, pos, положение, позиция, сечение, номер положения, № положения, № измерения, № замера",
    "nominal": "nominal, nom, номинал, номинальное значение, номинальный размер",
    "min": "min, lower limit, lsl, мин, нижний предел, наименьший размер",
    "max": "max, upper limit, usl, макс, верхний предел, наибольший размер",
    "lower": "lower deviation, lower tol, lower tolerance, нижнее отклонение",
    "upper": "upper deviation, upper tol, upper tolerance, верхнее отклонение",
    "verdict": "status, статус, оценка",
    "part_verdict": "verdict, заключение, решение, годность",
}
_ROLE_OF = {fold(word): (role, rank) for role, words in _WORDS.items() for rank, word in enumerate(words.split(","))}
_NOT_READINGS = re.compile(
    r".*\b(?:средн\w*|ср|размах|отклонение|допуск|mean|average|avg|range"
    r"|deviation|tolerance|min|max|мин|макс|примечани\w|комментари\w|notes?|comments?|remarks?|смена|shift|цех|участок"
    r"|станок|machine|заказ|order|кол во|количество|qty|quantity|температура|temperature|temp|влажность|humidity)\b.*"
)
_SYMBOLS = {
    identity_key(symbol)
    for symbols in (
        ("Ma", "M1", "Mi", "Mk", "Mb", "W", "e", "s", "d", "b", "da", "df", "Fr", "Fβ", "Fb", "Fbeta", "Ra"),
        ("gap", "зазор", "go", "go element", "no go", "no go complex", "ПР", "НЕ"),
    )
    for symbol in symbols
}
_UNIT = re.compile(r"(.+?)\s*(?:[,_/\s]\s*([^\s,_/()\[\]]+)|[(\[](?:в |in )?([^()\[\]]+)[)\]])\.?", re.DOTALL)
_POSITION = re.compile(
    r"(?i)(.+?)(?:[\s_.,#№(\[/-]+(?:(?:поз|пол|сеч|изм|pos)\w*[.\s№#]*)?[0-9]{1,3}[)\]]?)", re.DOTALL
)


def split_unit(heading: str) -> tuple[str, str]:
    """Split a heading such as `Ma, мм` or `Value (in)` into its name and its unit."""
    match = _UNIT.fullmatch(heading)
    unit = unit_named(match[2] or match[3]) if match else ""
    return (match[1], unit) if match and (unit in MILLIMETRES_IN or unit == "deg") else (heading, "")


def role_of(heading: str) -> tuple[str, int] | None:
    """Return the role, and how weakly the heading claims it."""
    return _ROLE_OF.get(fold(heading)) or _ROLE_OF.get(fold(split_unit(heading)[0]))


def is_row_number(heading: str) -> bool:
    return bool(re.fullmatch(r"(?:№ )?п ?п|[#n№]|no|row|index|unnamed .*|строка", fold(heading)))


def is_vague(heading: str) -> bool:
    """Tell whether a heading of serial numbers may as well count the rows or name the product."""
    return fold(heading) in ("деталь", "part", "номер", "id", "№", "no")


def is_remark(heading: str) -> bool:
    """Tell whether the column holds a note, a condition, or a figure that is worked out from the readings."""
    return bool(_NOT_READINGS.fullmatch(fold(heading)))


def spellings(heading: str) -> list[str]:
    """Return the names it may mean, likeliest first: `Ma` in `Ma 2`, `Ma2`, `Калибр ПР`, `Размер Ma (1)`."""
    found = [heading]
    if match := _POSITION.fullmatch(heading):
        found.append(split_unit(match[1])[0])
    elif match := re.fullmatch(r"(.*(?:\D|[MМ]1))[0-9]{1,3}", heading):
        found.append(match[1])
    words = found[-1].split()
    if len(words) > 1 and re.match(
        r"(?i)калибр|размер|диаметр|длина|ширина|толщина|size|gauge|diameter|span", words[0]
    ):
        found.append(words[-1])
    elif len(words) == 2 and words[1].lower() in ("gauge", "калибр"):
        found.append(words[0])
    return found


def is_symbol(heading: str) -> bool:
    """Tell whether a heading looks like a characteristic's name. The specification says what it means."""
    return any(identity_key(fold(name)) in _SYMBOLS for name in spellings(split_unit(heading)[0]))
