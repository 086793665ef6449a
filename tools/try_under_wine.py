"""Run a folder from build_stick.py under Wine with a Russian locale: its demo, selftest and page, and the tests.

    python tools/build_stick.py python-3.11.9-embed-amd64.zip stick --constraint tools/wine-constraints.txt
    python tools/try_under_wine.py stick

It needs Debian's wine, wine64 and binutils-mingw-w64-x86-64, and the locale ru_RU.UTF-8. It works on a copy of the
folder, in a Wine prefix of its own. Further arguments name the tests to run.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

from build_stick import PACKAGES, PROJECT, install

PAGES = ("", "bench", "plans", "lots", "lab", "records", "settings", "help", "static/bench.js", "fonts/bold.ttf")
# The others need a pseudo-terminal, signals, PostgreSQL's programs or a browser of the same system.
TESTS = [
    *("tests/config", "tests/design", "tests/formats", "tests/inspection", "tests/standards", "tests/statistics"),
    *("tests/reports", "tests/workflows/files", "tests/db/test_ledger.py", "tests/db/test_rulings.py"),
    *("tests/test_api.py", "tests/test_api_tables.py", "tests/test_released.py", "tests/test_parsing.py"),
    "tests/cli/test_windows.py",
]
GOOD_SHAFT = ["120x3x8f", "go=enters", "Ma=125.990", "Ma=125.985", "Ma=125.992"]
# Wine gives a program no console unless it has a terminal, or is asked for a hidden one.
IN_A_CONSOLE = (
    "import subprocess as s, sys; "
    "sys.stdout.buffer.write(s.check_output(sys.argv[1:], creationflags=s.CREATE_NO_WINDOW))"
)


class WineStation:
    """A copy of the folder on a Russian Windows, at a path with Cyrillic letters and a space."""

    def __init__(self, built: Path, scratch: Path) -> None:
        self.built, self.scratch = built, scratch
        self.folder = scratch / "prefix" / "drive_c" / "Контроль ОТК"
        self.python = self.folder / "python" / "python.exe"
        own = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "SPLINECHECK"))}
        wine = {"WINEPREFIX": str(scratch / "prefix"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
        self.environment = own | wine | {"LANG": "ru_RU.UTF-8", "LC_ALL": "ru_RU.UTF-8"}
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        self.replace_folder()

    def replace_folder(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(self.built, self.folder)
        self._fill_gaps_of_wine()

    def start(self, *command: str | Path, cwd: Path | None = None) -> "subprocess.Popen[bytes]":
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.Popen(["wine", *command], cwd=cwd or self.scratch, env=self.environment, **streams)

    def run(self, *command: str | Path, status: int = 0, cwd: Path | None = None) -> bytes:
        with self.start(*command, cwd=cwd) as process:
            output, _ = process.communicate(timeout=1800)
        if process.returncode != status:
            raise SystemExit(f"{command} ended with {process.returncode}:\n{output.decode('cp1251', 'replace')}")
        return output

    def splinecheck(self, *arguments: str, shell: str = "cmd", status: int = 0) -> bytes:
        return self.run(shell, "/c", "splinecheck.cmd", *arguments, status=status, cwd=self.folder)

    def shut_down(self) -> None:
        """End the programs of this prefix, and of no other."""
        subprocess.run(["wineserver", "--kill"], env=self.environment, check=False)
        subprocess.run(["wineserver", "--wait"], env=self.environment, check=False)

    def _fill_gaps_of_wine(self) -> None:
        """Wine 8 lacks two functions that Windows has."""
        exports = self.scratch / "bcryptprimitives.def"
        exports.write_text("LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        empty, library = self.scratch / "empty.o", self.folder / "python" / "bcryptprimitives.dll"
        subprocess.run(["x86_64-w64-mingw32-as", "-o", empty, os.devnull], check=True)
        subprocess.run(["x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", library, empty, exports], check=True)
        port_list = self.folder / PACKAGES / "serial" / "tools" / "list_ports_windows.py"
        port_list.write_text(port_list.read_text().replace("cfgmgr32.CM_MapCrToWin32Err", "cfgmgr32.CM_Get_Version"))


def check(is_so: object, what: str) -> None:
    print("ok    " if is_so else "FAILED", what, flush=True)
    if not is_so:
        raise SystemExit(1)


def try_commands(station: WineStation) -> None:
    said = station.run(station.python, "-c", IN_A_CONSOLE, "cmd", "/c", "splinecheck.cmd", "demo", cwd=station.folder)
    check("ГОДЕН" in said.decode("cp866"), "the demo speaks Russian through a pipe, in the console's cp866")
    check(station.splinecheck("selftest"), "the selftest agrees with its sources")
    station.splinecheck("inspect", *GOOD_SHAFT, "--serial", "1")
    station.replace_folder()
    check(json.loads(station.splinecheck("records", "--json"))["serial"] == "1", "an update keeps the ledger")


def try_decimal_comma(station: WineStation) -> None:
    """Wine has no PowerShell, so its cmd.exe stands in under that name. That tries only how it is recognised."""
    stand_in = station.folder / "pwsh.exe"  # for powershell.exe, Wine would run a stub of its own
    shutil.copy(station.scratch / "prefix/drive_c/windows/system32/cmd.exe", stand_in)
    with_comma = ("check", "25g6", "d=24,99")
    check(station.splinecheck(*with_comma), "cmd.exe takes a decimal comma")
    check(b"PowerShell" in station.splinecheck(*with_comma, shell=str(stand_in), status=2), "PowerShell's is refused")


def try_page(station: WineStation) -> None:
    station.run("reg", "add", r"HKCR\.js", "/v", "Content Type", "/d", "text/plain", "/f")  # as some programs leave it
    starter = next(station.folder.glob("Start*.cmd")).name
    with station.start("cmd", "/c", starter, "--http-port", "0", "--json", cwd=station.folder) as process:
        try:
            assert process.stdout
            url = json.loads(process.stdout.readline())["url"]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for path in PAGES:
                with direct.open(f"{url}/{path}", timeout=60) as page:
                    is_right_type = not path.endswith(".js") or "javascript" in page.headers["content-type"]
                    check(page.status == 200 and is_right_type, f"the Start file serves /{path}")
        finally:
            station.shut_down()


def try_tests(station: WineStation, tests: list[str]) -> None:
    (paths,) = (station.folder / "python").glob("python3*._pth")
    install(station.folder, f"3.{paths.stem[7:]}", ["httpx", "hypothesis", "pypdf", "pytest"])
    options = ["-q", "-p", "no:cacheprovider", "-o", "addopts=--import-mode=importlib", "-k", "not postgresql"]
    output = station.run(station.python, "-m", "pytest", *options, *tests, cwd=PROJECT)
    print(f"The tests: {output.decode('cp1251').splitlines()[-1]}")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        wine_station = WineStation(Path(sys.argv[1]), Path(temporary))
        try:
            try_commands(wine_station)
            try_decimal_comma(wine_station)
            try_page(wine_station)
            try_tests(wine_station, sys.argv[2:] or TESTS)
        finally:
            wine_station.shut_down()
