import os
import sys

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import App, launch, serving
from tests.instances import ROOT


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("Chromium was not found. Install it, or set CHROMIUM to its path.")
        yield chromium


@pytest.fixture(scope="session")
def address(browser):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with serving([*command, "--server.port"], cwd=ROOT) as found:
        yield found


@pytest.fixture
def page(browser):
    """A page that fails its test if a script breaks or anything is asked of another host."""
    context = browser.new_context(
        viewport={"width": 1366, "height": 768},
        permissions=["clipboard-read", "clipboard-write"],
        timezone_id="Asia/Shanghai",
    )
    page, faults = context.new_page(), []
    local = ("http://127.0.0.1:", "data:", "blob:", "file:")
    page.on("pageerror", faults.append)
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def app(page, address):
    return App(page, address)
