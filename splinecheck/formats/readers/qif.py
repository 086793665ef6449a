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
_OF_PART = ("serial", "run", "time", "operator", "part_verdict", "part_flag", "designation", "part_number", "lot")
_DOUBTED = ("SYSERROR", "INDETERMINATE")
_FAULTY_RUN = ("SYSERROR", "NOT_MEASURED")
_SEGMENTS = {"Second": 2, "Third": 3, "Fourth": 4}  # of a composite tolerance
_UNEVEN_ZONES = ("ToleranceZonePerUnitLength", "ToleranceZonePerUnitArea", "ToPointToleranceValue")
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
        parts = document.root.findall("{*}Product/{*}PartSet/{*}Part")
        self._only_part = parts[0] if len(parts) == 1 else None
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
            if find(measurement, "CharacteristicItemId") is None and find(measurement, "Value") is None:
                continue  # a group's status, which `_about_part` has read
            try:
                item = self._follow(_Place(self.document, measurement), "CharacteristicItemId")
                value, *further = self._values(measurement, item)
            except SplinecheckError as error:
                self.problems.append((line_of(measurement), error.message))
                continue
            # A point's profile comes as a pair: its deviation, and then a 0.
            where = item.element, text_at(measurement, "FeatureMeasurementIds/Id", "FeatureActualIds/Id")
            if _type(measurement) == "PointProfile" and where in seen and value.value and not Decimal(value.value):
                value = replace(value, kind="filler")
            seen.add(where)
            labels = part | self._about_measurement(measurement)
            found += [replace(each, **labels) for each in (value, *further)]  # type: ignore[arg-type]
        if found:
            measured, about = {item for item, _ in seen}, found[0]
            found += [self._missing(item, about) for item in self.items if item not in measured]
        return found or [Measured(line_of(results), "", "", kind="filler", **part)]

    def _missing(self, item: Element, beside: Measured) -> Measured:
        unit = self.document.unit(None, _type(item))
        about = self._describe(_Place(self.document, item), _type(item), unit)
        return replace(about, row=beside.row, unit=unit, **{role: getattr(beside, role) for role in _OF_PART})

    def _about_part(self, results: Element, run: int) -> dict[str, str]:
        component = self._follow(_Place(self.document, results), "ActualComponentIds/Id")
        stated = _statuses(find(results, "InspectionStatus"), find(component.element, "Status"))
        groups = results.iterfind("{*}MeasuredCharacteristics/*/*")
        of_groups = _statuses(*(group for group in groups if find(group, "CharacteristicItemId") is None))
        trails = find(results, "InspectionTraceability"), find(component.element, "Traceability")
        faults = [status for status in stated + of_groups if status in _FAULTY_RUN]
        faults += [_words(find(trail, "Errors")) for trail in trails]
        faults += [text_at(results, "InspectionStatus/OtherInspectionStatus")]
        return {
            "serial": text_at(component.element, "SerialNumber"),
            "run": str(run),
            "time": time_stamp(text_at(results, "InspectionTraceability/InspectionStart")),
            "operator": text_at(results, "InspectionTraceability/InspectionOperator/Name"),
            "part_verdict": "reject" if _verdict(of_groups) == "reject" else _verdict(stated),
            "part_flag": next(filter(None, faults), "")[:200],
            "designation": _attribute(results, "designation"),
            "part_number": _attribute(results, "part_number") or self._part_number(component),
            "lot": _attribute(results, "lot") or text_at(component.element, "Traceability/LotNumber"),
        }

    def _part_number(self, component: _Place) -> str:
        """The part is the one at the end of the component's path, or else the only one in the file."""
        path = self._follow(component, "AsmPathId")
        steps = find(path.element, "ComponentIds")
        last = path.document.by_id.get((steps[-1].text or "").strip()) if steps is not None and len(steps) else None
        part = self._follow(_Place(path.document, last), "Part/Id").element
        part = self._only_part if part is None else part
        drawing = "DefinitionExternal/PrintedDrawing/DrawingNumber"
        return text_at(part, "PartNumber", "ModelNumber", drawing, "Name")

    def _about_measurement(self, measurement: Element) -> dict[str, str]:
        """Some writers give the part and the time for each value."""
        component = self._follow(_Place(self.document, measurement), "ActualComponentId").element
        statuses = _statuses(find(component, "Status"))
        stated = {
            "serial": text_at(component, "SerialNumber"),
            "time": time_stamp(text_at(measurement, "TimeStamp")),
            "part_verdict": "reject" if _verdict(statuses) == "reject" else "",
            "part_flag": next((status for status in statuses if status in _FAULTY_RUN), ""),
        }
        return {name: text for name, text in stated.items() if text}

    def _values(self, measurement: Element, item: _Place) -> list[Measured]:
        """Return a measurement's own value, and then one for each further zone of its tolerance."""
        type, place = _type(measurement), _Place(self.document, measurement)
        first = find(measurement, "Value")
        unit = self.document.unit(next(measurement.iter("{*}MaxValue"), None) if first is None else first, type)
        if item.element is None:
            reference = find(measurement, "CharacteristicItemId")
            if reference is None or reference.get("xId") is None:
                raise SplinecheckError("file.qif_reference", id="?" if reference is None else reference.text)
            about = Measured(0, f"{type} #{reference.get('xId')}", "")
        else:
            if (item.element, unit) not in self._described:
                self._described[item.element, unit] = self._describe(item, type, unit)
            about = self._described[item.element, unit]
        nominal = self._follow(item, "CharacteristicNominalId")
        definition = self._follow(nominal, "CharacteristicDefinitionId")
        found = [_measured(about, place, definition, type, unit)]
        if not found[0].unit:
            found[0] = replace(found[0], unit=_attribute(item.element, "unit"))
        failing = find(nominal.element, "FailValues")
        if failing is not None and found[0].value in [(word.text or "").strip() for word in failing]:
            found[0] = replace(found[0], verdict="reject")
        planned, taken = _segments(definition), _segments(place)
        for number in sorted({*planned, *taken}):
            zone = planned.get(number, _Place(self.document, None))
            low, high, kind = self._limits(zone, None, type, unit) if number in planned else (None, None, "required")
            name = f"{about.characteristic} /{number}"
            segment = Measured(found[0].row, name, unit=unit, min=as_text(low), max=as_text(high), kind=kind)
            found.append(_measured(segment, taken[number], zone, type, unit) if number in taken else segment)
        if any(find(definition.element, name) is not None for name in _UNEVEN_ZONES):
            found.append(Measured(found[0].row, f"{about.characteristic} /local", kind="required"))
        return found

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
        if zone is not None and "Profile" in type:
            inner, outer = _profile_zone(definition, zone, type, unit)
            if type == "PointProfile" or zone <= 0:
                return inner, outer, ""
            return min(inner, Decimal(0)), max(outer, zone), ""  # the value may be a deviation or a zone's width
        if zone is not None:
            grows = text_at(definition.element, "MaterialCondition").startswith(("MAXIMUM", "LEAST"))
            return None, zone, "bonus" if grows else "form"
        if type == "SurfaceTexture":
            return None, None, "required"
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


def _words(element: Element | None) -> str:
    return "" if element is None else " ".join(" ".join(map(str, element.itertext())).split())


def _statuses(*holders: Element | None) -> list[str]:
    """Return every status within these elements, however deep."""
    names = "{*}InspectionStatusEnum", "{*}CharacteristicStatusEnum"
    return [_words(status).upper() for holder in holders if holder is not None for status in holder.iter(*names)]


def _verdict(statuses: list[str]) -> str:
    """One failure outweighs any pass."""
    verdicts = [_VERDICTS.get(status, "") for status in statuses]
    return "reject" if "reject" in verdicts else next(iter(verdicts), "")


def _segments(place: _Place) -> dict[int, _Place]:
    """Return the further segments of a composite tolerance, or of its measurement, by number."""
    children = () if place.element is None else place.element
    named = ((name_of(child).partition("CompositeSegment")[0], child) for child in children)
    return {_SEGMENTS[name]: _Place(place.document, child) for name, child in named if name in _SEGMENTS}


def _measured(about: Measured, place: _Place, definition: _Place, type: str, unit: str) -> Measured:
    """Fill in what a measurement, or one of its segments, holds."""
    element = place.element
    assert element is not None
    held = {name_of(child): child for child in element}
    statuses = _statuses(*(child for name, child in held.items() if "CompositeSegment" not in name))
    flags = [status for status in statuses if status in _DOUBTED]
    if "DatumsOk" in held and _words(held["DatumsOk"]) in ("false", "0"):
        flags.append("DatumsOk = false")
    flags.append(text_at(held.get("Status"), "OtherCharacteristicStatus")[:200])
    value = replace(about, row=line_of(element), verdict=_verdict(statuses), flag=flags[0])
    if type == "UserDefinedAttribute":
        return replace(value, value=text_at(element, "Value"))

    def amounts(*names: str) -> list[Decimal]:
        return [found for name in names if name in held and (found := _amount(place, name, type, unit)) is not None]

    own, extremes = amounts("Value"), amounts("MinValue", "MaxValue")
    zone = _amount(definition, "ToleranceValue", type, unit) if "Profile" in type or about.kind == "bonus" else None
    if zone is not None and "Profile" in type:
        points = amounts("WorstNegativeDeviation", "WorstPositiveDeviation")
        for point in element.iterfind("{*}PointDeviations/*"):
            deviation = _amount(_Place(place.document, point), "Deviation", type, unit)
            points += [] if deviation is None else [deviation]
        inner, outer = _profile_zone(definition, zone, type, unit)
        if text_at(definition.element, "OffsetZone") in ("true", "1"):  # only the spread is limited
            spread = [max(points) - min(points)] if len(points) > 1 else []
            own, value = own or spread, replace(value, min="", max=as_text(zone), kind="form")
            extremes += spread
        elif points:
            if type != "PointProfile" and all(0 <= amount <= zone for amount in own):  # perhaps a zone's width
                own = [max(points, key=lambda point: abs(point - (inner + outer) / 2))]
                if len(points) == 1 and not value.verdict and inner <= points[0] <= outer:  # the other side is unknown
                    own = []
            extremes, value = points, replace(value, min=as_text(inner), max=as_text(outer))
        elif any(outer < amount < 0 for amount in own):
            value = replace(value, min=as_text(inner), max=as_text(outer))
        elif not value.verdict and type != "PointProfile" and _is_good_one_way(own + extremes, zone, inner, outer):
            value = replace(value, min="", max="", kind="required")
    elif zone is not None:
        cap = _amount(definition, "MaximumToleranceValue", type, unit)
        bonuses = amounts("Bonus")
        if cap is not None and (bonuses or any(amount > cap for amount in own + extremes)):
            bonuses.append(max(cap - zone, Decimal(0)))
        value = replace(value, bonus=as_text(min(bonuses, default=None)))
    if not own and len(extremes) > 1:
        own = [max(extremes)]
    least, greatest = as_text(min(extremes, default=None)), as_text(max(extremes, default=None))
    return replace(value, value=as_text(own[0]) if own else "", unit=unit, least=least, greatest=greatest)


def _profile_zone(definition: _Place, zone: Decimal, type: str, unit: str) -> tuple[Decimal, Decimal]:
    """Return the least and the greatest deviation that a profile allows."""
    outer = _amount(definition, "OuterDisposition", type, unit)
    if outer is None:
        outer = zone / 2 + (_amount(definition, "UnequallyDisposedZone", type, unit) or 0)
    return outer - zone, outer


def _is_good_one_way(amounts: list[Decimal], zone: Decimal, inner: Decimal, outer: Decimal) -> bool:
    """Some writers give the zone that a profile uses, and some its signed worst point."""
    return any(amount >= 0 and (amount <= zone) != (inner <= amount <= outer) for amount in amounts)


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
