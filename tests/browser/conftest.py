import os
import re
import sys

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import App, chromium, serving
from tests.instances import ROOT

# Loading the app's scripts is most of a test's time. So all tabs share one process, which keeps
# them compiled. It seldom collects garbage and never optimises, which a brief page would not repay.
V8 = """--no-flush-bytecode --no-maglev --no-turbofan --single-threaded
    --min-semi-space-size=128 --initial-old-space-size=1000"""
WARM = ["--process-per-site", "--js-flags=" + " ".join(V8.split())]


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One profile for all tests. Its first tab stays open, and keeps the shared process alive."""
    with sync_playwright() as playwright:
        try:
            profile = playwright.chromium.launch_persistent_context(
                tmp_path_factory.mktemp("profile"),
                viewport={"width": 1366, "height": 768},
                permissions=["clipboard-read", "clipboard-write"],
                timezone_id="Asia/Shanghai",
                **chromium(*WARM),
            )
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("Chromium was not found. Install it, or set CHROMIUM to its path.")
        first = profile.pages[0]
        first.route("**", lambda route: route.fulfill(content_type="text/html", body=""))
        first.goto("http://127.0.0.1/")
        yield profile


@pytest.fixture(scope="session")
def saved_in(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="session")
def address(browser, saved_in, tmp_path_factory):
    """The app's server, which fails the run at its end if it has logged a warning."""
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    command += ["--logger.messageFormat=%(name)s: %(message)s", "--server.port"]
    log = tmp_path_factory.mktemp("server") / "log.txt"
    with log.open("w") as file, serving(command, None, saved_in, cwd=ROOT, stderr=file) as found:
        yield found
    assert not re.findall(r".*(?:\wWarning\b|(?i:deprecat)).*", log.read_text()), log


@pytest.fixture
def page(browser):
    """A page that fails its test if a script breaks or anything is asked of another host."""
    blank, page, faults, origins = browser.pages[0], browser.new_page(), [], set()
    local = ("http://127.0.0.1:", "data:", "blob:", "file:")
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    page.on("framenavigated", lambda frame: origins.add("/".join(frame.url.split("/")[:3])))
    yield page
    browser.set_offline(False)
    for tab in browser.pages[1:]:
        tab.close()
    for origin in origins:
        kept = {"origin": origin, "storageTypes": "cookies,indexeddb,local_storage"}
        browser.new_cdp_session(blank).send("Storage.clearDataForOrigin", kept)
    assert faults == []


@pytest.fixture
def app(page, address):
    return App(page, address)
