from contextlib import ExitStack

import httpx
import pytest
from playwright.sync_api import expect

from splinecheck.config.accounts import ROLES, Accounts
from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.web.address import Address
from splinecheck.web.server import serving
from splinecheck.web.site import Site
from splinecheck.workflows.bench.running import open_bench
from splinecheck.workflows.setup.service import Service
from splinecheck.workflows.workspace import Workspace
from tests.stations import CHROMIUM, open_browser
from tests.web.shop import Shop

expect.set_options(timeout=20_000)


@pytest.fixture
def accounts(home, monkeypatch):
    """One for each role, named after it. A hash keeps its own cost, so these can be cheap."""
    monkeypatch.setattr("splinecheck.config.accounts._COST", (2, 8, 1))
    kept = Accounts(home)
    for role in ROLES:
        kept.set(role, (role,), f"{role} password")
    return kept


@pytest.fixture
def serve(home):
    """Starts a station with no instrument in this process, and gives a client that acts as its own page does."""
    with ExitStack() as stack:

        def start(address=None, db=None, **options):
            workspace = stack.enter_context(Workspace(db, settings=Settings(operator="Inspector A")))
            bench = stack.enter_context(open_bench(workspace, Wiring()))
            url = stack.enter_context(serving(Site(workspace, bench, address or Address(), "en")))
            return stack.enter_context(httpx.Client(base_url=url, headers={"Origin": url}, trust_env=False, **options))

        yield start


@pytest.fixture
def client(serve):
    return serve()


@pytest.fixture
def shop(home, monkeypatch):
    """A station that can change its own settings. No job of it goes on in the background."""
    monkeypatch.setattr("splinecheck.web.site._PATIENCE_SECONDS", 60)
    monkeypatch.setattr("splinecheck.workflows.setup.chores._LOOK_SECONDS", 0.05)
    home.mkdir(exist_ok=True)
    (home / "station.toml").write_text('# Ask the fitter first.\noperator = "Inspector A"  # days\n', encoding="utf-8")
    with Service(Workspace()) as service:
        site = Site(service.workspace, service.bench, Address(), "en", service=service)
        with serving(site) as url:
            options = {"headers": {"Origin": url}, "trust_env": False, "follow_redirects": True, "timeout": 60}
            with httpx.Client(base_url=url, **options) as client:
                yield Shop(client, site)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not on the PATH")
    with open_browser() as opened:
        yield opened


@pytest.fixture
def page(browser):
    """Fails the test at any error of a script, and at any request that leaves the station."""
    context, troubles = browser.new_context(viewport={"width": 1366, "height": 768}), []
    page = context.new_page()
    page.set_default_timeout(20_000)
    page.on("pageerror", troubles.append)
    page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or troubles.append(request.url))
    yield page
    context.close()
    assert not troubles
