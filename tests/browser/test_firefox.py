import os
import shutil

import pytest

from tests.browser.driver import ROW, ROW_MARKER
from tests.browser.firefox import CONTROL, ENTER, RIGHT, running

pytestmark = pytest.mark.long

JOBS = "document.querySelector('[class*=st-key-jobs-] .dvn-scroller')"
CELLS = "[...document.querySelectorAll('[class*=st-key-jobs-] td')].map((td) => td.textContent)"
CHART = "document.querySelector('.js-plotly-plot').layout.meta"


@pytest.fixture
def tab(tmp_path):
    names = [os.environ.get("FIREFOX", ""), "firefox-esr", "firefox"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("Firefox was not found. Install it, or set FIREFOX to its path.")
    with running(program, tmp_path) as tab:
        yield tab
        assert tab.errors == []


def test_firefox_plans_an_edit_and_a_paste_and_keeps_them(tab, address):
    tab.do("browsingContext.navigate", url=address, wait="complete")
    tab.wait_for(f"{CHART} && {CELLS}.length")
    box = tab.evaluate(f"{JOBS}.getBoundingClientRect()")
    tab.click(box["x"] + ROW_MARKER + 20, box["y"] + 1.5 * ROW)
    tab.press(RIGHT, CONTROL + "c", RIGHT, ENTER)
    tab.wait_for("document.activeElement.matches('.gdg-input')")
    tab.press(CONTROL + "a", "0", ENTER)  # J1 is due at 0, and the selection moves down.
    tab.sees("J1 became late")
    tab.press(CONTROL + "v")
    tab.sees("3 of 4")

    # The address holds the scenario too, so only the bare one shows what the browser has kept.
    tab.wait_for("document.querySelector('[data-test-script-state=notRunning]') !== null")
    tab.press(RIGHT)  # A moment passes, in which the browser stores it.
    tab.do("browsingContext.navigate", url=address, wait="complete")
    tab.wait_for(f"{CHART} && {CELLS}.join(' ').startsWith('J1 1 0 1 J2 2 1 1')")
