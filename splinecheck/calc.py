"""The calculators. Each is one `splinecheck calc` command, and returns what that command prints with `--json`.

The keyword arguments are the command's flags, with `_` for `-`. `output` also writes the drawing (.svg) or the whole
calculation (.pdf). Numbers come back as Decimal. Bad input raises SplinecheckError.
"""

import os
from collections.abc import Mapping
from typing import Unpack

from splinecheck.design.bearings import BearingInputs
from splinecheck.design.chains import ChainInputs
from splinecheck.design.drawing_table import DrawingTableInputs
from splinecheck.design.face_strength import FaceStrengthInputs
from splinecheck.design.press_fits import PressFitInputs
from splinecheck.design.spline_sizes import SplineInputs
from splinecheck.design.worn_splines import WornSplineInputs
from splinecheck.errors import SplinecheckError
from splinecheck.log import Log
from splinecheck.reports.json_lines import Json
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows.calculators import CALCULATORS, calculate

__all__ = ["bearing", "chain", "face_strength", "fit", "identify", "press_fit", "spline", "spline_table"]

_Output = str | os.PathLike[str] | None


def fit(designation: str, *, lang: Language = "en", output: _Output = None) -> Json:
    """The clearances and interferences of a plain fit, a splined joint or a keyed one."""
    return _run("fit", {"designation": designation}, lang, output)


def bearing(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[BearingInputs]) -> Json:
    """The fields of a bearing's seats, and the fits of its two rings."""
    return _run("bearing", inputs, lang, output)


def press_fit(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[PressFitInputs]) -> Json:
    """The least and the greatest interference, and the standard fits that lie between them."""
    return _run("press-fit", inputs, lang, output)


def chain(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[ChainInputs]) -> Json:
    """Check a dimension chain, or allot its tolerances."""
    return _run("chain", inputs, lang, output)


def face_strength(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[FaceStrengthInputs]) -> Json:
    """The crushing and shear stresses in a face spline."""
    return _run("face-strength", inputs, lang, output)


def spline(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[SplineInputs]) -> Json:
    """Go between an involute spline's thickness and its size over pins or teeth, and try the shop's pins."""
    return _run("spline", inputs, lang, output)


def identify(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[WornSplineInputs]) -> Json:
    """The standard splines that fit a worn part's tip diameter and number of teeth."""
    return _run("identify", inputs, lang, output)


def spline_table(*, lang: Language = "en", output: _Output = None, **inputs: Unpack[DrawingTableInputs]) -> Json:
    """The table of a spline's parameters for its drawing."""
    return _run("spline-table", inputs, lang, output)


def _run(name: str, inputs: Mapping[str, object], lang: Language, output: _Output) -> Json:
    if lang not in LANGUAGES:
        raise SplinecheckError("config.choice", value=lang, choices=", ".join(LANGUAGES))
    if unknown := inputs.keys() - {one.name for one in CALCULATORS[name].inputs}:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    with Log().watching():
        calculation = calculate(name, inputs, lang)
        if output is not None:
            calculation.save(output)
    return calculation.json
