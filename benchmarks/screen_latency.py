"""From the last byte of a gauge's frame to its reading on the screen.

The station runs in its own process on SQLite, and headless Chromium shows its bench. A simulated gauge pushes each
frame through a pyserial port; the page notes the time of the animation frame after the one that drew the reading.
The first two readings of a part are timed apart from the third, which its verdict follows after a silence.
Needs the test extras.
"""

import os
import statistics
import sys
import tempfile
import time
from decimal import Decimal
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from splinecheck.drivers.simulator import SimulatedGauge
from tests.stations import Program, open_browser, write_settings

PARTS = 30
WATCH = """text => { window.shown = new Promise(done => new MutationObserver((_, observer) => {
    if (!document.querySelector(".results")?.textContent.includes(text)) return;
    observer.disconnect();
    requestAnimationFrame(() => requestAnimationFrame(() => done(Date.now())));
}).observe(document.getElementById("view"), {childList: true})); }"""


def main():
    delays = {"a reading": [], "a part's last reading": []}
    with tempfile.TemporaryDirectory() as folder, SimulatedGauge("mitutoyo") as gauge:
        os.environ |= {"SPLINECHECK_HOME": folder, "SPLINECHECK_LANG": "en"}
        write_settings(Path(folder), gauge)
        with Program() as station, open_browser() as browser:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{station.url}/bench/set-up")
            page.keyboard.type("120x3x8f\n")
            page.wait_for_url("**/bench")
            time.sleep(0.2)  # a page that has just opened distrusts what is typed
            for serial in range(PARTS):
                page.keyboard.type(f"S{serial}\n")
                page.locator("[data-key=F2]").click()
                for position in (1, 2, 3):
                    page.get_by_text(f"{position} / 3").wait_for()
                    value = Decimal("125.970") + Decimal(7 * position + serial % 5) / 1000
                    page.evaluate(WATCH, f"{value}")
                    time.sleep(0.1)
                    sent = time.time()
                    gauge.press(value)
                    delay = page.evaluate("window.shown") - sent * 1000
                    delays["a part's last reading" if position == 3 else "a reading"].append(delay)
                page.get_by_text("Stored as").wait_for()
    for name, own in delays.items():
        median, most = statistics.median(own), statistics.quantiles(own, n=20)[-1]
        print(f"{name}: median {median:.0f} ms, 95 % {most:.0f} ms, worst of {len(own)} {max(own):.0f} ms (target 100)")


if __name__ == "__main__":
    main()
