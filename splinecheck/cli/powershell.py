"""PowerShell takes a bare `Ma=45,010` for a list, and passes on `Ma=45,10`. Nothing shows that afterwards."""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import PureWindowsPath

from splinecheck.errors import SplinecheckError

QUOTED = "SPLINECHECK_QUOTED"  # a script sets it to say that it quotes its arguments

_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_SHELLS = ("powershell", "powershell_ise", "pwsh")


def refuse_decimal_commas(arguments: Sequence[str]) -> None:
    """An argument with a space in it was quoted, and the name of a file that exists has lost nothing."""
    doubtful = [word for word in arguments if _DECIMAL_COMMA.search(word) and " " not in word]
    doubtful = [word for word in doubtful if not os.path.exists(word)]  # noqa: PTH110 (Path raises on a long name)
    if doubtful and os.environ.get(QUOTED, "") in ("", "0") and _is_under_powershell():
        raise SplinecheckError("cli.powershell_comma", argument=doubtful[0], variable=QUOTED)


def typed_in_powershell(ancestors: Sequence[str], *, in_venv: bool) -> bool:
    """Look past our own launchers. `ancestors` are the programs that started this one, the nearest first."""
    names = [PureWindowsPath(name).stem.lower() for name in ancestors]
    launchers: list[tuple[str, ...]] = [("python",)] if in_venv else []  # its python.exe only starts the real one
    launchers += [("splinecheck", "py"), ("cmd",)]  # the last runs splinecheck.cmd
    for launcher in launchers:
        if names and names[0] in launcher:
            del names[0]
    return bool(names) and names[0] in _SHELLS


def _is_under_powershell() -> bool:
    if sys.platform != "win32":
        return "PSModulePath" in os.environ  # on Windows every program has it
    ancestors = list(_ancestors())
    return not ancestors or typed_in_powershell(ancestors, in_venv=sys.prefix != sys.base_prefix)


def _ancestors() -> Iterator[str]:
    """Yield nothing if Windows will not tell."""
    processes = _processes()
    own = os.getpid()
    while own in processes:
        own, _ = processes.pop(own)  # popped, since a reused number could make a circle
        if own in processes:
            yield processes[own][1]


def _processes() -> dict[int, tuple[int, str]]:
    """Return each running process's parent and program, by its number."""
    found: dict[int, tuple[int, str]] = {}
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        class ProcessEntry(ctypes.Structure):
            _fields_ = (
                ("size", wintypes.DWORD),
                ("usage", wintypes.DWORD),
                ("process", wintypes.DWORD),
                ("heap", ctypes.c_size_t),
                ("module", wintypes.DWORD),
                ("threads", wintypes.DWORD),
                ("parent", wintypes.DWORD),
                ("priority", wintypes.LONG),
                ("flags", wintypes.DWORD),
                ("program", wintypes.WCHAR * wintypes.MAX_PATH),
            )

        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateToolhelp32Snapshot.restype = wintypes.HANDLE
        all_processes = 0x2
        snapshot = wintypes.HANDLE(kernel.CreateToolhelp32Snapshot(all_processes, 0))
        entry = ProcessEntry(size=ctypes.sizeof(ProcessEntry))
        has_entry = kernel.Process32FirstW(snapshot, ctypes.byref(entry))
        while has_entry:
            found[entry.process] = (entry.parent, entry.program)
            has_entry = kernel.Process32NextW(snapshot, ctypes.byref(entry))
        kernel.CloseHandle(snapshot)
    return found
