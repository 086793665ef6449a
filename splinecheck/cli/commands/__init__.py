"""The commands, in the order of the help. Each is imported only when it is called, so that all start quickly."""

import importlib
import keyword

from splinecheck.cli.context import Command

# A command, and the module that has it as a function: `ledger backup` is `ledger_backup` in ledger.py.
# Its help is in texts/help/, in the file that is named after its first word.
COMMANDS = {
    "demo": "demo",
    "station": "station",
    "limits": "limits",
    "check": "check",
    "inspect": "inspect",
    "records": "records",
    "certificate": "certificate",
    "lot": "lot",
    "read": "read",
    "import": "import_",
    "export": "export",
    "gauge limits": "gauge.limits",
    "gauge check": "gauge.limits",
    "gauge add": "gauge.register",
    "gauge import": "gauge.register",
    "gauge edit": "gauge.register",
    "gauge list": "gauge.register",
    "gauge show": "gauge.register",
    "gauge due": "gauge.register",
    "gauge calibrate": "gauge.calibration",
    "gauge procedure": "gauge.register",
    "gauge record": "gauge.register",
    "gauge issue": "gauge.register",
    "gauge return": "gauge.register",
    "gauge certificate": "gauge.documents",
    "gauge amend": "gauge.calibration",
    "gauge wear": "gauge.documents",
    "gauge withdraw": "gauge.register",
    "gauge restore": "gauge.register",
    "gauge recall": "gauge.documents",
    "gauge told": "gauge.documents",
    "gauge close-recall": "gauge.documents",
    "gauge labels": "gauge.papers",
    "gauge schedule": "gauge.papers",
    "gauge notice": "gauge.papers",
    "gauge export": "gauge.papers",
    "study rr": "study",
    "study bias": "study",
    "study linearity": "study",
    "calc fit": "calc",
    "calc bearing": "calc",
    "calc press-fit": "calc",
    "calc chain": "calc",
    "calc face-strength": "calc",
    "calc spline": "calc",
    "calc identify": "calc",
    "calc spline-table": "calc",
    "audit report": "audit_report",
    "audit verify": "ledger",
    "audit paper": "ledger",
    "void": "rulings",
    "correct": "rulings",
    "concede": "rulings",
    "instruments": "instruments",
    "simulate": "simulate",
    "ledger backup": "ledger",
    "ledger restore": "ledger",
    "ledger move": "ledger",
    "ledger deliver": "ledger",
    "ledger prepare": "ledger",
    "account add": "account",
    "account list": "account",
    "account token": "account",
    "account remove": "account",
    "selftest": "selftest",
}


def load(name: str) -> Command:
    module = importlib.import_module(f"{__name__}.{COMMANDS[name]}")
    found: Command = getattr(module, name.replace(" ", "_").replace("-", "_") + "_" * keyword.iskeyword(name))
    return found


def words_after(path: list[str]) -> list[str]:
    """Return the words that may follow these. None follow a whole command."""
    longer = (name.split() for name in COMMANDS if len(name.split()) > len(path))
    return list(dict.fromkeys(words[len(path)] for words in longer if words[: len(path)] == path))
