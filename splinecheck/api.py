"""The Python API. Each function is one command, and returns what that command prints with `--json`.

Lengths come back as Decimal, in mm. Bad input raises SplinecheckError.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from datetime import date
from typing import Literal, TypedDict, Unpack

from splinecheck.config.settings import load_settings
from splinecheck.db.ledger import Ledger
from splinecheck.drivers.connection import Unit
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Method
from splinecheck.inspection.verdict import Decision
from splinecheck.parsing.numbers import Number
from splinecheck.reports import json_lines
from splinecheck.reports.json_lines import Json
from splinecheck.standards.options import Root
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows import routine as jobs
from splinecheck.workflows import station as stations
from splinecheck.workflows.certificates import write_certificates
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.records import list_records, record_filter
from splinecheck.workflows.routine import TypedReadings

__all__ = ["SplinecheckError", "certificate", "check", "demo", "inspect", "limits", "records"]

PathLike = str | os.PathLike[str]


class Choices(TypedDict, total=False):
    """The flags of the same names."""

    method: Method | None
    roller: Number | None
    teeth: int | None
    span_teeth: int | None
    root: Root | None
    exact: bool | None
    uncertainty: Number | None
    guard_band: Number | None


def limits(
    designation: str | None = None, *, plan: PathLike | None = None, lang: Language = "en", **choices: Unpack[Choices]
) -> list[Json]:
    """The inspection card of each part: one, or a hub and a shaft."""
    return [json_lines.card(each, _language(lang)) for each in _routine(designation, plan, choices).specifications]


def check(
    designation: str | None,
    readings: TypedReadings,
    *,
    plan: PathLike | None = None,
    temperature: Number | None = None,
    part_temperature: Number | None = None,
    confirm: bool = False,
    lang: Language = "en",
    **choices: Unpack[Choices],
) -> Json:
    """Judge readings and gauge results, and store nothing."""
    routine = _routine(designation, plan, choices)
    judged = jobs.check(
        routine, jobs.entries_of(readings), routine.temperatures(temperature, part_temperature), confirm
    )
    return json_lines.verdict(*judged, _language(lang))


def inspect(
    designation: str | None,
    readings: TypedReadings | None = None,
    *,
    serial: str,
    lot: str | None = None,
    operator: str | None = None,
    gauges: Mapping[str, str] | None = None,
    port: str | None = None,
    protocol: str | None = None,
    unit: Unit | None = None,
    measure: str | None = None,
    plan: PathLike | None = None,
    temperature: Number | None = None,
    part_temperature: Number | None = None,
    confirm: bool = False,
    db: PathLike | None = None,
    config: PathLike | None = None,
    lang: Language = "en",
    **choices: Unpack[Choices],
) -> Json:
    """Poll the instrument for the readings not given, judge, and store. Returns once the record is on disk."""
    lang, settings, routine = _language(lang), load_settings(config), _routine(designation, plan, choices)
    temperatures = routine.temperatures(temperature, part_temperature)
    inspection = Inspection(routine, jobs.entries_of(readings or {}), temperatures, confirm, measure)
    heading = stations.heading(inspection, settings, serial=serial, lot=lot, operator=operator, gauges=gauges)
    with stations.open_station(
        settings.ledger(db), settings.wiring(port=port, protocol=protocol, unit=unit)
    ) as station:
        inspection, heading = complete(station.ledger, inspection, heading, measure=measure)
        station.admit(inspection, heading)
        station.instruments.collect(inspection)
        return json_lines.record(station.store(inspection, heading), lang)


def records(
    *,
    serial: str | None = None,
    designation: str | None = None,
    part_number: str | None = None,
    lot: str | None = None,
    operator: str | None = None,
    station: str | None = None,
    gauge: str | None = None,
    verdict: Decision | None = None,
    since: date | None = None,
    until: date | None = None,
    db: PathLike | None = None,
    config: PathLike | None = None,
) -> Iterator[Json]:
    """The stored records that match every filter, oldest first."""
    of_part = {"serial": serial, "part_number": part_number, "lot": lot, "verdict": verdict}
    wanted = record_filter(designation, since, until, operator=operator, station=station, gauge=gauge, **of_part)
    return map(asdict, list_records(load_settings(config).ledger(db), wanted))


def certificate(
    ids: str | Iterable[str],
    output: PathLike,
    *,
    lang: Language | Literal["both"] = "en",
    db: PathLike | None = None,
    config: PathLike | None = None,
) -> list[Json]:
    """Write PDFs: into one file if `output` ends in .pdf, else into that folder."""
    with Ledger(load_settings(config).ledger(db)) as ledger:
        written = write_certificates(ledger, [ids] if isinstance(ids, str) else list(ids), output, _languages(lang))
    return [json_lines.document(record, path) for record, path in written]


def demo(out: PathLike | None = None, *, lang: Language | Literal["both"] = "both") -> list[Json]:
    """Inspect simulated parts, and leave a ledger and their PDFs in a folder."""
    from splinecheck.workflows.demo.parts import run_demo  # it loads nearly every library

    return [json_lines.document(record, path) for record, path in run_demo(out, _languages(lang)).parts]


def _routine(designation: str | None, plan: PathLike | None, choices: Choices) -> jobs.Routine:
    if unknown := choices.keys() - Choices.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    return jobs.open_routine(designation, plan, **choices)


def _language(lang: str) -> Language:
    if lang not in LANGUAGES:
        raise SplinecheckError("config.choice", value=lang, choices=", ".join(LANGUAGES))
    return lang


def _languages(lang: str) -> tuple[Language, ...]:
    return LANGUAGES if lang == "both" else (_language(lang),)
