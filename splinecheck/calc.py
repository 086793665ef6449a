"""The calculators. Each is one `splinecheck calc` command, and returns what that command prints with `--json`.

The keyword arguments are the command's flags, with `_` for `-`. `output` also writes the drawing (.svg) or the whole
calculation (.pdf). Numbers come back as Decimal. Bad input raises SplinecheckError.
"""

import os
from collections.abc import Mapping
from typing import Unpack

from splinecheck.design.bearings import BearingInputs
from splinecheck.design.chains import ChainInputs
from splinecheck.design.face_strength import FaceStrengthInputs
from splinecheck.design.press_fits import PressFitInputs
from splinecheck.errors import SplinecheckError
from splinecheck.log import Log
from splinecheck.reports.json_lines import Json
from splinecheck.texts import LANGUAGES, Language
from splinecheck.workflows.calculators import CALCULATORS, calculate

__all__ = ["bearing", "chain", "face_strength", "fit", "press_fit"]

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
