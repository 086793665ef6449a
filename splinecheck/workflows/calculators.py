"""The calculators in one table, for the command line, the page and the Python API."""

import os
import typing
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from splinecheck.design import (
    bearings,
    chains,
    drawing_table,
    face_strength,
    fits,
    press_fits,
    spline_sizes,
    worn_splines,
)
from splinecheck.design.given import Given, label, mistake
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.reports import sheets, spline_sheets
from splinecheck.reports.json_lines import Json
from splinecheck.texts import Language, say
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import Input, JobRequest

_POSITIONAL = {"designation": "DESIGNATION", "links": "NAME=LINK"}


class CalculationRequest(JobRequest):
    output: str | None = inputs.path()


@dataclass(frozen=True)
class Calculator:
    title: str  # a code of the catalogue
    keywords: type  # a TypedDict of its inputs
    calculate: Callable[[Given], Any]
    sheet: Callable[[Any, Language], sheets.Sheet]

    @cached_property
    def request(self) -> type[JobRequest]:
        """Its inputs as those of any other job. The calculator reads them itself, so here they stay as typed."""
        required, hints = vars(self.keywords)["__required_keys__"], typing.get_type_hints(self.keywords)
        declared = {name: _declared(name, name in required, _choices(hint)) for name, hint in hints.items()}
        return type(self.keywords.__name__, (CalculationRequest,), declared | {"__annotations__": hints})

    @property
    def inputs(self) -> list[Input]:
        return [one for one in self.request.inputs() if not one.local]


CALCULATORS = {
    "fit": Calculator("calc.title_fit", fits.FitInputs, fits.calculate, sheets.of_fit),
    "bearing": Calculator("calc.title_bearing", bearings.BearingInputs, bearings.calculate, sheets.of_bearing),
    "press-fit": Calculator("calc.title_press", press_fits.PressFitInputs, press_fits.calculate, sheets.of_press_fit),
    "chain": Calculator("calc.title_chain", chains.ChainInputs, chains.calculate, sheets.of_chain),
    "face-strength": Calculator(
        "calc.title_face", face_strength.FaceStrengthInputs, face_strength.calculate, sheets.of_face_strength
    ),
    "spline": Calculator(
        "spline_calc.title_spline", spline_sizes.SplineInputs, spline_sizes.calculate, spline_sheets.of_spline
    ),
    "identify": Calculator(
        "spline_calc.title_identify",
        worn_splines.WornSplineInputs,
        worn_splines.calculate,
        spline_sheets.of_worn_spline,
    ),
    "spline-table": Calculator(
        "spline_calc.title_table",
        drawing_table.DrawingTableInputs,
        drawing_table.calculate,
        spline_sheets.of_drawing_tables,
    ),
}


@dataclass(frozen=True)
class Calculation:
    title: str
    sheet: sheets.Sheet
    notes: list[str]
    holds: bool | None  # whether the design meets what was asked of it; None if nothing was
    json: Json
    given: sheets.SheetTable
    lang: Language

    # reportlab is slow to import, and most calculations draw nothing.
    def svg(self) -> str:
        """Empty where the subject has no tolerance zones."""
        from splinecheck.reports.drawings.fit_zones import fit_zones
        from splinecheck.reports.drawings.svg import as_svg

        return as_svg(fit_zones(self.sheet.panels, self.lang)) if self.sheet.panels else ""

    def pdf(self) -> bytes:
        from splinecheck.reports.drawings.fit_zones import sheet_pdf

        return sheet_pdf(self.title, self.sheet, self.given, self.notes, self.lang)

    def save(self, output: str | os.PathLike[str]) -> None:
        path = Path(output)
        if path.suffix.lower() not in (".svg", ".pdf"):
            raise SplinecheckError("calc.output", file=path)
        if path.suffix.lower() == ".svg" and not self.sheet.panels:
            raise SplinecheckError("calc.no_drawing")
        write_whole(path, self.pdf() if path.suffix.lower() == ".pdf" else self.svg().encode())


def calculate(name: str, typed: Mapping[str, object], lang: Language) -> Calculation:
    """An input that is None or blank counts as not given."""
    calculator = CALCULATORS[name]
    given = _checked(calculator, typed)
    result = calculator.calculate(Given(given))
    notes = [note.text(lang) for note in result.notes]
    rows = [[say(lang, label(key)), str(value)] for key, value in given.items()]
    return Calculation(
        say(lang, calculator.title),
        calculator.sheet(result, lang),
        notes,
        getattr(result, "holds", None),
        asdict(result) | {"notes": notes},
        sheets.SheetTable([say(lang, "calc.inputs"), ""], rows),
        lang,
    )


def _checked(calculator: Calculator, typed: Mapping[str, object]) -> dict[str, object]:
    if unknown := typed.keys() - {one.name for one in calculator.inputs}:
        raise SplinecheckError("web.bad_request", what=min(unknown))
    given: dict[str, object] = {}
    for one in calculator.inputs:
        value = typed.get(one.name)
        if isinstance(value, list | tuple):
            value = " ".join(map(str, value))
        if value is None or not str(value).strip():
            if one.required:
                raise mistake("calc.missing", one.name)
        elif one.choices and str(value) not in one.choices:
            raise mistake("calc.choice", one.name, value=value, choices=", ".join(one.choices))
        else:
            given[one.name] = value
    return given


def _declared(name: str, required: bool, choices: tuple[str, ...]) -> Any:
    if choices:  # the first is the calculator's default
        return inputs.choice(choices, required=required, label=label(name), words="calc.choice_")
    words = name in _POSITIONAL
    return inputs.text(_POSITIONAL.get(name, "X"), required=required, positional=words, many=words, label=label(name))


def _choices(hint: Any) -> tuple[str, ...]:
    literals = (one for one in typing.get_args(hint) if typing.get_origin(one) is Literal)
    return tuple(dict.fromkeys(str(choice) for one in literals for choice in typing.get_args(one)))
