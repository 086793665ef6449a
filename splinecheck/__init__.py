"""Inspection of splines, from the micrometer to the certificate.

The names in `__all__` and the module `calc` are the public API, described in docs/api.md. The rest is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from splinecheck.version import __version__

if TYPE_CHECKING:
    from splinecheck.api import SplinecheckError, certificate, check, demo, inspect, limits, records

__all__ = ["SplinecheckError", "__version__", "certificate", "check", "demo", "inspect", "limits", "records"]


def __getattr__(name: str) -> Any:
    """The API is loaded at first use, because the command line needs only a part of it and must start quickly."""
    if name == "calc":
        return importlib.import_module("splinecheck.calc")
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from splinecheck import api

    return getattr(api, name)
