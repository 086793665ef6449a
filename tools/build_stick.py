"""Build the folder that runs on an offline Windows station with no installation.

    python tools/build_stick.py python-3.12.10-embed-amd64.zip stick

The first argument is the "Windows embeddable package (64-bit)" from python.org. This runs on any system, and needs pip
and its package index.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
PACKAGES = Path("python", "Lib", "site-packages")
OLDEST_PYTHON = (3, 11)

_AMD64 = 0x8664
_FOR_WINDOWS = re.compile(r"""(sys_platform|platform_system|os_name) *== *["'](win32|Windows|nt)["']""")
_PYTHON = r'"%~dp0python\python.exe" -m splinecheck'
_STARTER = f"@echo off\ntitle splinecheck\n{_PYTHON} station %*\nif errorlevel 1 pause\n"
_LAUNCHERS = {
    "splinecheck.cmd": f"@{_PYTHON} %*\n",
    "Start - Запуск.cmd": _STARTER,
    "Demo - Пример.cmd": _STARTER.replace("station", 'demo --serve --http-port 0 --out "%TEMP%\\splinecheck-%RANDOM%"'),
}
_READ_ME = """\
splinecheck {version}

Скопируйте эту папку на диск компьютера и дважды щёлкните «Start - Запуск». Откроется страница программы; руководство
находится в её меню «Справка». Чёрное окно не закрывайте, пока работаете.
«Demo - Пример» покажет программу на учебных данных.
Записи и настройки хранятся не здесь, а в папке %LOCALAPPDATA%\\splinecheck. Чтобы обновить программу, закройте её и
замените эту папку новой: данные останутся на месте.

Copy this folder to the computer's disk, and double-click "Start - Запуск". The page opens, with the manual under Help.
Leave the black window open while you work. "Demo - Пример" shows the program on practice data.
Records and settings are not kept here, but in %LOCALAPPDATA%\\splinecheck. To update, close the program and replace
this folder with the new one: the data stays.

Python {python}
{packages}
"""


def build(embeddable: Path, folder: Path, constraint: Path | None = None) -> None:
    """The folder gets its name only when it is whole."""
    if folder.exists():
        raise SystemExit(f"{folder} exists already; remove it, or name another folder.")
    python = python_version(embeddable)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        unfinished = Path(scratch, "folder")
        with zipfile.ZipFile(embeddable) as archive:
            archive.extractall(unfinished / "python")
        # Only these paths are searched, so no other Python on the station can interfere.
        library = f"python{python.replace('.', '')}"
        _write(unfinished / "python" / f"{library}._pth", f"{library}.zip\n.\nLib\\site-packages\n")
        _pip("wheel", "--no-deps", "--wheel-dir", scratch, PROJECT)
        install(unfinished, python, [str(wheel) for wheel in Path(scratch).glob("*.whl")], constraint)
        _compile(unfinished, python)
        for name, text in _LAUNCHERS.items():
            _write(unfinished / name, text)
        versions = {found.name: found.version for found in _installed(unfinished)}
        packages = "\n".join(f"{name} {versions[name]}" for name in sorted(versions, key=str.lower))
        read_me = _READ_ME.format(version=versions["splinecheck"], python=python, packages=packages)
        _write(unfinished / "Read me - Прочтите.txt", read_me, encoding="utf-8-sig")
        unfinished.rename(folder)


def python_version(embeddable: Path) -> str:
    """Return the version, such as 3.12, of a package that is fit for the folder."""
    try:
        with zipfile.ZipFile(embeddable) as archive:
            (minor,) = re.findall(r"^python3([0-9]+)\._pth$", "\n".join(archive.namelist()), re.MULTILINE)
            program = archive.read("python.exe")
    except (OSError, zipfile.BadZipFile, KeyError, ValueError):
        raise SystemExit(f"{embeddable} is not the Windows embeddable package from python.org.") from None
    header = int.from_bytes(program[0x3C:0x40], "little")
    if int.from_bytes(program[header + 4 : header + 6], "little") != _AMD64:
        raise SystemExit(f"{embeddable} is not for 64-bit Intel or AMD; take the one that ends in -embed-amd64.zip.")
    if (3, int(minor)) < OLDEST_PYTHON:
        raise SystemExit(f"{embeddable} holds Python 3.{minor}; take 3.{OLDEST_PYTHON[1]} or newer.")
    return f"3.{minor}"


def install(folder: Path, python: str, requirements: list[str], constraint: Path | None = None) -> None:
    """pip picks wheels for Windows but dependencies for this computer, so those of Windows are added afterwards."""
    options = ["--platform", "win_amd64", "--python-version", python, "--only-binary", ":all:", "--no-compile"]
    options += ["--no-warn-conflicts"]  # with this computer's own packages
    options += ["--constraint", str(constraint)] if constraint else []
    asked: set[str] = set()
    while requirements:
        _pip("install", "--target", folder / PACKAGES, *options, *requirements)
        asked.update(requirements)
        requirements = sorted(_windows_only(folder) - asked)
    shutil.rmtree(folder / PACKAGES / "bin", ignore_errors=True)  # scripts for this computer
    for origin in (folder / PACKAGES).glob("*.dist-info/direct_url.json"):
        origin.unlink()  # it names a folder of this computer


def _installed(folder: Path) -> list[metadata.Distribution]:
    return list(metadata.distributions(path=[str(folder / PACKAGES)]))


def _windows_only(folder: Path) -> set[str]:
    """Return what the folder's packages need on Windows alone, and it lacks."""
    installed = _installed(folder)
    needs = (need.partition(";") for found in installed for need in found.requires or ())
    wanted = {name.strip() for name, _, marker in needs if _FOR_WINDOWS.search(marker) and "extra" not in marker}
    present = {found.name.lower() for found in installed}
    return {need for need in wanted if re.split(r"[^\w.-]", need)[0].lower() not in present}


def _compile(folder: Path, python: str) -> None:
    """It speeds up the first start. The files are checked by hash, since a copy to a stick changes their times."""
    if python == f"{sys.version_info.major}.{sys.version_info.minor}":
        options = ["-qq", "-j", "0", "--invalidation-mode", "checked-hash", "-s", str(folder)]
        subprocess.run([sys.executable, "-m", "compileall", *options, folder / PACKAGES], check=False)


def _pip(*arguments: str | Path) -> None:
    if subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments]).returncode:
        raise SystemExit("pip failed, as it says above. No folder was made.")


def _write(path: Path, text: str, encoding: str = "ascii") -> None:
    path.write_text(text, encoding=encoding, newline="\r\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("embeddable", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--constraint", type=Path, help="a pip constraints file, to rebuild with validated versions")
    given = parser.parse_args()
    build(given.embeddable, given.folder, given.constraint)
    print(f"{given.folder} is ready. Copy it to the station, and double-click its Start.")
