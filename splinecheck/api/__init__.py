"""The Python API. Each function is one command, and returns what that command prints with `--json`.

Lengths come back as Decimal, in mm. Bad input raises SplinecheckError. A module is loaded at its first use.
"""

import importlib
from typing import Any

_MODULES = {
    "errors": ("SplinecheckError",),
    "api.parts": ("certificate", "check", "demo", "inspect", "limits", "records"),
    "api.tables": ("import_files", "readings"),
    "api.register": ("gauge_add", "gauge_due", "gauge_import", "gauge_list", "gauge_withdraw"),
    "api.audit": ("audit_paper", "audit_report", "audit_verify"),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"splinecheck.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
