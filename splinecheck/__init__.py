"""Inspection of splines, from the micrometer to the certificate.

The names in `__all__` and the module `calc` are the public API, described in docs/api.md. The rest is internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

from splinecheck.version import __version__

if TYPE_CHECKING:
    from splinecheck.api.audit import audit_paper, audit_report, audit_verify
    from splinecheck.api.parts import certificate, check, demo, inspect, limits, records
    from splinecheck.api.register import gauge_add, gauge_due, gauge_import, gauge_list, gauge_withdraw
    from splinecheck.api.tables import import_files, readings
    from splinecheck.errors import SplinecheckError

__all__ = [
    "SplinecheckError",
    "__version__",
    "audit_paper",
    "audit_report",
    "audit_verify",
    "certificate",
    "check",
    "demo",
    "gauge_add",
    "gauge_due",
    "gauge_import",
    "gauge_list",
    "gauge_withdraw",
    "import_files",
    "inspect",
    "limits",
    "readings",
    "records",
]


def __getattr__(name: str) -> Any:
    """The API is loaded at first use, because the command line needs only a part of it and must start quickly."""
    if name == "calc":
        return importlib.import_module("splinecheck.calc")
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("splinecheck.api"), name)
