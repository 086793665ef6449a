"""A station in a process of its own with a simulated micrometer, and the browser that looks at it."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.support import ROOT

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "msedge"))), None)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def open_browser():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)
        yield browser
        browser.close()


def write_settings(home, gauge):
    home.mkdir(parents=True, exist_ok=True)
    instrument = f'port = "{gauge.url}"\nprotocol = "mitutoyo"\nunit = "mm"\ndebounce = 0\ntimeout = 1'
    (home / "station.toml").write_text(f'operator = "Inspector A"\n[instruments.MIC-1]\n{instrument}', encoding="utf-8")


class Program:
    """`splinecheck station`, or another command that serves the page."""

    def __init__(self, *arguments):
        self._arguments, self._port = arguments or ("station",), 0

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    def start(self):
        command = [sys.executable, "-m", "splinecheck", *self._arguments, "--http-port", str(self._port), "--json"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | {"PYTHONPATH": str(ROOT)})
        self.url = json.loads(self.process.stdout.readline())["url"]
        self._port = int(self.url.rpartition(":")[2])
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()
