"""Records as QIF 3.0 results. Every characteristic is user-defined, since QIF has no type for a size over rollers."""

import uuid
from collections.abc import Iterable
from decimal import Decimal
from itertools import count

from lxml import etree

from splinecheck.formats.markup import Element
from splinecheck.formats.readers.qif import APPLICATION, NOT_STATED
from splinecheck.formats.writers.cells import xml_text
from splinecheck.formats.writers.contents import items_of, measured_at, missing_values, standing_results
from splinecheck.inspection.record import Record
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification

_NAMESPACE = "http://qifstandards.org/xsd/qif3"
_PART_STATUS = {"accept": "PASS", "reject": "FAIL", "incomplete": "UNKNOWN", "inconclusive": "UNKNOWN"}
_STATUS = {
    "good": "PASS",
    "failed": "FAIL",
    "suspect": "INDETERMINATE",
    "guarded": "UNDEFINED",
    "undecided": "UNDEFINED",
    "reference": "NOT_ANALYZED",
}
_COUNTED = (
    *("CharacteristicDefinitions", "CharacteristicNominals", "CharacteristicItems", "CharacteristicMeasurements"),
    *("MeasurementResultsSet", "ActualComponentSets", "ActualComponentSet", "ActualComponentIds", "Attributes"),
)


def qif_bytes(records: Iterable[Record]) -> bytes:
    document = _Document()
    for record in records:
        document.add(record)
    return document.finished()


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{{{_NAMESPACE}}}{name}")
    for name, value in attributes.items():
        parent.set(name, xml_text(value))
    if text is not None:
        parent.text = f"{text:f}" if isinstance(text, Decimal) else xml_text(str(text))
    return parent


def _type(item: Characteristic | LimitGauge) -> str:
    """The schema allows a value in another unit only with limits, so one that has none goes as text."""
    if isinstance(item, Characteristic) and item.unit == "mm":
        return "UserDefinedLinear"
    return "UserDefinedUnit" if isinstance(item, Characteristic) and item.decides else "UserDefinedAttribute"


def _unit(item: Characteristic | LimitGauge) -> dict[str, str]:
    if isinstance(item, LimitGauge) or _type(item) != "UserDefinedUnit":
        return {}
    return {"unitName": item.unit or NOT_STATED}


class _Document:
    def __init__(self) -> None:
        self._ids = map(str, count(1))
        self._items: dict[tuple[int, str], tuple[str, Specification]] = {}  # the specification keeps its id in use
        self._other_units: dict[str, None] = {}
        self._root = root = etree.fromstring(f'<QIFDocument xmlns="{_NAMESPACE}" versionQIF="3.0.0"/>')
        _add(root, "QPId", uuid.uuid4())
        _add(root, "Header/Application/Name", APPLICATION)
        standard = _add(_add(root, "StandardsDefinitions", n="1"), "Standard", id=next(self._ids))
        _add(standard, "Organization/OtherStandardsOrganization", "See each result")
        _add(standard, "Designator", "The standard in the designation of each result")
        self._units = _add(root, "FileUnits")
        unit = _add(self._units, "PrimaryUnits/LinearUnit")
        for path, text in (("SIUnitName", "meter"), ("UnitName", "mm"), ("UnitConversion/Factor", "0.001")):
            _add(unit, path, text)
        self._characteristics = characteristics = _add(root, "Characteristics")
        _add(characteristics, "FormalStandardId", standard.get("id"))
        self._definitions, self._nominals, self._listed = (_add(characteristics, name) for name in _COUNTED[:3])
        results = _add(root, "Results")
        self._results = _add(results, "MeasurementResultsSet")
        self._components = _add(results, "ActualComponentSets/ActualComponentSet")

    def add(self, record: Record) -> None:
        status, part = _PART_STATUS[record.verdict.decision], record.part
        component = _add(self._components, "ActualComponent", id=next(self._ids))
        _add(component, "SerialNumber", part.serial)
        _add(component, "Status/InspectionStatusEnum", status)
        results = _add(self._results, "MeasurementResults", id=next(self._ids))
        attributes = _add(results, "Attributes")
        about = {"designation": record.specification.designation, "part_number": part.number, "lot": part.lot}
        for name, value in (
            about | {"verdict": record.verdict.decision, "record": record.id, "hash": record.hash}
        ).items():
            _add(attributes, "AttributeStr", name=name, value=value)
        trail = _add(results, "InspectionTraceability")
        _add(trail, "InspectionStart", measured_at(record).isoformat())
        _add(trail, "InspectionOperator/Name", record.circumstances.operator)
        measured, missing = standing_results(record), missing_values(record)
        if measured or missing:
            measurements = _add(results, "MeasuredCharacteristics/CharacteristicMeasurements")
            specification, items = record.specification, items_of(record.specification)
            for _, result in measured:
                item = items[result.characteristic]
                self._add_measurement(measurements, specification, item, _STATUS[result.status], result.value)
            for name, _ in missing:
                self._add_measurement(measurements, specification, items[name], "NOT_ANALYZED", None)
        _add(results, "InspectionStatus/InspectionStatusEnum", status)
        _add(results, "ActualComponentIds/Id", component.get("id"))

    def finished(self) -> bytes:
        if self._other_units:
            others = _add(self._units, "UserDefinedUnits", n=str(len(self._other_units)))
            for name in self._other_units:
                unit = _add(others, "UserDefinedUnit")
                _add(unit, "WhatIsMeasured", name)
                _add(unit, "UnitName", name)
        if not self._items:
            self._root.remove(self._characteristics)
        for element in self._root.iter(*(f"{{{_NAMESPACE}}}{name}" for name in _COUNTED)):
            element.set("n", str(len(element)))
        self._root.set("idMax", str(int(next(self._ids)) - 1))
        return etree.tostring(self._root, xml_declaration=True, encoding="UTF-8", pretty_print=True)

    def _add_measurement(
        self,
        parent: Element,
        specification: Specification,
        item: Characteristic | LimitGauge,
        status: str,
        value: Outcome | Decimal | None,
    ) -> None:
        key = id(specification), item.name
        if key not in self._items:
            self._items[key] = self._describe(item), specification
        measurement = _add(parent, f"{_type(item)}CharacteristicMeasurement", id=next(self._ids))
        _add(measurement, "Status/CharacteristicStatusEnum", status)
        _add(measurement, "CharacteristicItemId", self._items[key][0])
        if value is not None:
            _add(measurement, "Value", value, **_unit(item))

    def _describe(self, item: Characteristic | LimitGauge) -> str:
        """Describe a characteristic, and return the id of the characteristic's item."""
        type = f"{_type(item)}Characteristic"
        definition = _add(self._definitions, f"{type}Definition", id=next(self._ids))
        nominal = _add(self._nominals, f"{type}Nominal", id=next(self._ids))
        listed = _add(self._listed, f"{type}Item", id=next(self._ids))
        if isinstance(item, Characteristic) and item.nominal is None:
            _add(nominal, "Attributes/AttributeStr", name="nominal", value=NOT_STATED)
        _add(nominal, "CharacteristicDefinitionId", definition.get("id"))
        if isinstance(item, LimitGauge):
            _add(definition, "WhatToMeasure", item.name)
            _add(_add(nominal, "PassValues", n="1"), "StringValue", item.must)
        elif item.unit == "mm":
            _add_length(definition, nominal, item)
        elif item.decides:
            self._other_units |= dict.fromkeys(_unit(item).values())
            _add(nominal, "TargetValue", _target(item), **_unit(item))
            _add_limits(nominal, item)
        else:
            _add(definition, "WhatToMeasure", item.title or item.name)
            _add(listed, "Attributes/AttributeStr", name="unit", value=item.unit)
        _add(listed, "Name", item.name)
        _add(listed, "CharacteristicNominalId", nominal.get("id"))
        return listed.get("id", "")


def _add_length(definition: Element, nominal: Element, size: Characteristic) -> None:
    if size.decides:
        _add_limits(_add(definition, "Tolerance"), size)
    else:
        _add(definition, "NonTolerance", "MEASURED")
    _add(definition, "WhatToMeasure", size.title or size.name)
    _add(nominal, "TargetValue", _target(size))


def _add_limits(parent: Element, size: Characteristic) -> None:
    low, high = size.deciding_limits
    for name, limit in (("MaxValue", high), ("MinValue", low)):
        if limit is not None:
            _add(parent, name, limit, **_unit(size))
    _add(parent, "DefinedAsLimit", "true")


def _target(size: Characteristic) -> Decimal:
    """The schema demands one. Where the drawing has none, it is the middle of the limits, marked as such."""
    limits = [limit for limit in (size.min, size.max) if limit is not None] or [Decimal(0)]
    return sum(limits, Decimal(0)) / len(limits) if size.nominal is None else size.nominal
