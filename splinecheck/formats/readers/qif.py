"""QIF 2 and 3 results."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.content import FileContent
from splinecheck.formats.hints import Hints
from splinecheck.formats.markup import Element, find, line_of, name_of, parse, text_at
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.results import Measured, Results, as_text, check_count
from splinecheck.parsing.dates import time_stamp
from splinecheck.parsing.numbers import number_in
from splinecheck.parsing.units import MILLIMETRES_IN, unit_named
from splinecheck.texts import Message

_VERDICTS = {"PASS": "accept", "FAIL": "reject", "REWORK": "reject"}
_OF_PART = ("serial", "run", "time", "operator", "part_verdict", "designation", "part_number", "lot")
_DOUBTED = ("SYSERROR", "INDETERMINATE")
_ANGULAR = ("Angle", "AngleFrom", "AngleBetween", "AngularCoordinate", "UserDefinedAngular")
APPLICATION = "splinecheck"
NOT_STATED = "not stated"  # in our own files, where the schema demands a unit or a nominal


def recognises(content: FileContent) -> bool:
    return content.root_name == "QIFDocument"


def read(content: FileContent, hints: Hints) -> Results:
    """External references are resolved only among the other QIF files that the user supplied."""
    reader = _Reader(_Document.of(content.root), [parse(plan) for plan in content.companions.values()])
    check_count(len(reader.items) * sum(1 for _ in reader.document.results()))
    values = [
        value for run, results in enumerate(reader.document.results(), 1) for value in reader.values(results, run)
    ]
    notices = tuple(Message.of("file.qif_external", uri=uri) for uri in reader.absent)
    return Results("qif", values, notices=notices, problems=reader.problems, unit_in_doubt=True)


def is_plan(content: FileContent) -> bool:
    """Tell whether the file is QIF with no results, which serves other files."""
    return recognises(content) and next(content.root.iter("{*}MeasurementResults"), None) is None


def _attribute(element: Element | None, name: str) -> str:
    attributes = find(element, "Attributes")
    return next(
        (
            attribute.get("value", "")
            for attribute in ([] if attributes is None else attributes)
            if attribute.get("name") == name
        ),
        "",
    )


def _type(element: Element) -> str:
    return name_of(element).partition("Characteristic")[0]


@dataclass(frozen=True)
class _Document:
    root: Element
    by_id: dict[str, Element]
    units: dict[str, str]  # the file's name of a unit of length → ours

    @classmethod
    def of(cls, root: Element) -> "_Document":
        by_id = {element.get("id", "").strip(): element for element in root.iter() if element.get("id")}
        declared = root.iterfind("{*}FileUnits/*/*")
        return cls(root, by_id, {text_at(unit, "UnitName"): _unit(unit) for unit in declared})

    def results(self) -> Iterator[Element]:
        return self.root.iter("{*}MeasurementResults")

    def unit(self, value: Element | None, type: str) -> str:
        kind = "Angular" if type in _ANGULAR else "Linear"
        own = [name for key, name in ([] if value is None else value.items()) if re.search("(?i)unit", str(key))]
        if type.startswith("UserDefined") and type not in ("UserDefinedLinear", "UserDefinedAngular"):
            kind = type.removeprefix("UserDefined")
        primary = (f"FileUnits/PrimaryUnits/{prefix}{kind}Unit/UnitName" for prefix in ("PMI", ""))
        name = str(own[0]) if own else text_at(self.root, *primary)
        return "" if name == NOT_STATED else self.units.get(name) or unit_named(name)


def _unit(declared: Element) -> str:
    """A length goes by its factor to the metre, since its name is free text."""
    factor = text_at(declared, "UnitConversion/Factor")
    if name_of(declared).endswith("LinearUnit") and factor:
        for name, size in MILLIMETRES_IN.items():
            if abs(_number(factor) * 1000 / size - 1) < Decimal("1e-9"):
                return name
    return unit_named(text_at(declared, "UnitName"))


def _number(text: str) -> Decimal:
    """Writers print a binary float in full: 9.5999999999999996 was 9.6, and must not fail a limit of 9.6."""
    amount = number_in(text)
    return number_in(repr(float(amount))) if len(amount.as_tuple().digits) in (16, 17) else amount


@dataclass(frozen=True)
class _Place:
    document: _Document
    element: Element | None


class _Reader:
    def __init__(self, document: _Document, companions: Sequence[Element]) -> None:
        self.document = document
        # Our own files list the items of many specifications together.
        is_ours = text_at(document.root, "Header/Application/Name") == APPLICATION
        listed = (item for item in document.root.iterfind("{*}Characteristics/{*}CharacteristicItems/*") if not is_ours)
        self.items = list(listed)
        self.problems: list[RowProblem] = []
        self.absent: dict[str, None] = {}
        self._external = {
            text_at(plan, "QPId", "Version/ThisInstanceQPId").lower(): _Document.of(plan) for plan in companions
        }
        self._described: dict[tuple[Element, str], Measured] = {}

    def values(self, results: Element, run: int) -> list[Measured]:
        found, part = [], self._about_part(results, run)
        seen: set[tuple[Element | None, str]] = set()
        for measurement in results.iterfind("{*}MeasuredCharacteristics/*/*"):
            if find(measurement, "CharacteristicItemId") is None:
                continue
            try:
                item = self._follow(_Place(self.document, measurement), "CharacteristicItemId")
                value = self._value(measurement, item)
            except SplinecheckError as error:
                self.problems.append((line_of(measurement), error.message))
                continue
            # A point's profile comes as a pair: its deviation, and then a 0.
            where = item.element, text_at(measurement, "FeatureMeasurementIds/Id", "FeatureActualIds/Id")
            if _type(measurement) == "PointProfile" and where in seen and value.value and not Decimal(value.value):
                value = replace(value, kind="filler")
            seen.add(where)
            found.append(replace(value, **part | self._about_measurement(measurement)))  # type: ignore[arg-type]
        if found:
            measured, about = {item for item, _ in seen}, found[0]
            found += [self._missing(item, about) for item in self.items if item not in measured]
        return found or [Measured(line_of(results), "", "", kind="filler", **part)]

    def _missing(self, item: Element, beside: Measured) -> Measured:
        unit = self.document.unit(None, _type(item))
        about = self._describe(_Place(self.document, item), _type(item), unit)
        return replace(about, row=beside.row, unit=unit, **{role: getattr(beside, role) for role in _OF_PART})

    def _about_part(self, results: Element, run: int) -> dict[str, str]:
        component = self._follow(_Place(self.document, results), "ActualComponentIds/Id").element
        return {
            "serial": text_at(component, "SerialNumber"),
            "run": str(run),
            "time": time_stamp(text_at(results, "InspectionTraceability/InspectionStart")),
            "operator": text_at(results, "InspectionTraceability/InspectionOperator/Name"),
            "part_verdict": _VERDICTS.get(text_at(results, "InspectionStatus/InspectionStatusEnum"), ""),
        } | {name: _attribute(results, name) for name in ("designation", "part_number", "lot")}

    def _about_measurement(self, measurement: Element) -> dict[str, str]:
        """Some writers give the part and the time for each value."""
        component = self._follow(_Place(self.document, measurement), "ActualComponentId").element
        stated = {"serial": text_at(component, "SerialNumber"), "time": time_stamp(text_at(measurement, "TimeStamp"))}
        return {name: text for name, text in stated.items() if text}

    def _value(self, measurement: Element, item: _Place) -> Measured:
        type, text = _type(measurement), text_at(measurement, "Value")
        unit = self.document.unit(find(measurement, "Value"), type)
        if item.element is None:
            reference = find(measurement, "CharacteristicItemId")
            assert reference is not None
            if reference.get("xId") is None:
                raise SplinecheckError("file.qif_reference", id=reference.text)
            about = Measured(0, f"{type} #{reference.get('xId')}", "")
        else:
            if (item.element, unit) not in self._described:
                self._described[item.element, unit] = self._describe(item, type, unit)
            about = self._described[item.element, unit]
        status = text_at(measurement, "Status/CharacteristicStatusEnum")
        if about.kind == "bonus" and (bonus := text_at(measurement, "Bonus")):
            about = replace(about, kind="form", max=as_text(Decimal(about.max) + _number(bonus)))
        is_number = bool(text) and type != "UserDefinedAttribute"
        return replace(
            about,
            row=line_of(measurement),
            value=as_text(_number(text)) if is_number else text,
            unit=unit if is_number else _attribute(item.element, "unit"),
            verdict=_VERDICTS.get(status, ""),
            flag=status if status in _DOUBTED else "",
        )

    def _describe(self, item: _Place, type: str, unit: str) -> Measured:
        nominal = self._follow(item, "CharacteristicNominalId")
        definition = self._follow(nominal, "CharacteristicDefinitionId")
        number = text_at(item.element, "CharacteristicDesignator/Designator", "KeyCharacteristic/Designator")
        names = (text_at(place.element, "Name") for place in (item, nominal, definition))
        assert item.element is not None
        name = next(filter(None, names), number) or f"{type} #{item.element.get('id')}"
        is_made_up = _attribute(nominal.element, "nominal") == NOT_STATED
        target = None if is_made_up else _amount(nominal, "TargetValue", type, unit)
        low, high, kind = self._limits(nominal if type == "UserDefinedUnit" else definition, target, type, unit)
        return Measured(
            0, name, "", number=number, nominal=as_text(target), min=as_text(low), max=as_text(high), kind=kind
        )

    def _limits(
        self, definition: _Place, target: Decimal | None, type: str, unit: str
    ) -> tuple[Decimal | None, Decimal | None, str]:
        zone = _amount(definition, "ToleranceValue", type, unit)
        if zone is not None and type == "PointProfile":
            outer = _amount(definition, "OuterDisposition", type, unit)
            centre = _amount(definition, "UnequallyDisposedZone", type, unit) or 0
            outer = zone / 2 + centre if outer is None else outer
            return outer - zone, outer, ""
        if zone is not None:
            grows = text_at(definition.element, "MaterialCondition").startswith(("MAXIMUM", "LEAST"))
            if type.endswith("Profile"):  # some writers give the zone that is used, and some the signed worst point
                return -zone / 2, zone, ""
            return None, zone, "bonus" if grows else "form"
        tolerance = _Place(
            definition.document,
            definition.element if type == "UserDefinedUnit" else find(definition.element, "Tolerance"),
        )
        shared = self._follow(tolerance, "DefinitionId")
        low, high = (
            _amount(tolerance if shared.element is None else shared, name, type, unit)
            for name in ("MinValue", "MaxValue")
        )
        if text_at(tolerance.element, "DefinedAsLimit").lower() in ("true", "1"):
            return low, high, ""
        if target is None:  # deviations from a nominal that isn't given
            return None, None, "required" if low or high else ""
        return None if low is None else target + low, None if high is None else target + high, ""

    def _follow(self, place: _Place, path: str) -> _Place:
        """`<Id xId="5">1</Id>` is element 5 of external document 1."""
        reference = find(place.element, path)
        if reference is None:
            return _Place(place.document, None)
        target = place.document.by_id.get((reference.text or "").strip())
        if (foreign := reference.get("xId")) is None:
            return _Place(place.document, target)
        other = self._external.get(text_at(target, "QPId").lower())
        if other is None:
            self.absent[text_at(target, "URI", "QPId")[:200]] = None
        return _Place(other or place.document, other.by_id.get(foreign.strip()) if other else None)


def _amount(place: _Place, path: str, type: str, unit: str) -> Decimal | None:
    """Return the amount in `unit`, which is that of the measured value."""
    text = text_at(place.element, path)
    if not text:
        return None
    own = place.document.unit(find(place.element, path), type)
    if own == unit or not own or not unit:
        return _number(text)
    if own not in MILLIMETRES_IN or unit not in MILLIMETRES_IN:
        raise SplinecheckError("file.mixed_units", first=own, second=unit)
    return number_in(str(_number(text) * MILLIMETRES_IN[own] / MILLIMETRES_IN[unit]))
