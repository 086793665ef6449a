"""A station in a process of its own with a simulated micrometer, and the browser that looks at it."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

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


def line(page, text):
    page.keyboard.type(text)
    page.keyboard.press("Enter")


def at(page, heading):
    expect(page.locator("h1")).to_contain_text(heading)


def opened(page):
    at(page, "Scan or type")
    page.wait_for_load_state()
    page.wait_for_timeout(150)  # what is typed sooner may have lost its beginning


class Person:
    """Uses a page by what is written on it, and counts the effort. Scans and keys at the bench are not counted."""

    def __init__(self, page):
        self.page, self.clicks, self.fields = page, 0, 0

    @property
    def effort(self):
        return f"{self.clicks} clicks, {self.fields} fields"

    def click(self, name, within=None):
        self.clicks += 1
        self._control(name, within).click()

    def fetch(self, name):
        """Return the file that a link opens."""
        self.clicks += 1
        return self.page.request.get(self._control(name).evaluate("link => link.href")).body()

    def open(self, summary):
        self.clicks += 1
        self.page.locator("summary", has_text=summary).first.click()

    def point(self, selector, x, y):
        self.clicks += 1
        self.page.locator(selector).click(position={"x": x, "y": y})

    def tick(self, label):
        self.clicks += 1
        self._field(label).check()

    def fill(self, label, text, place=0):
        self.fields += 1
        self._field(label, place).fill(text)

    def select(self, label, option):
        self.fields += 1
        self._field(label).select_option(label=option)

    def choose_file(self, label, path):
        self.fields += 1
        self._field(label).set_input_files(path)

    def _field(self, label, place=0):
        return self.page.locator("main").get_by_label(label).locator("visible=true").nth(place)

    def _control(self, name, within=None):
        root = within or self.page
        return root.get_by_role("button", name=name).or_(root.get_by_role("link", name=name)).first
