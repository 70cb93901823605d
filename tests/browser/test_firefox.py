import os
import shutil
import sqlite3
import time
from contextlib import closing

import pytest

from pbsched.scenarios import links, scenario
from pbsched.store.database import unpacked
from tests.browser.firefox import CONTROL, DOWN, ENTER, RIGHT, SHIFT, running
from tests.instances import crowded

pytestmark = pytest.mark.long

CELLS = "[...document.querySelectorAll('.st-key-table-jobs td')].map((td) => td.textContent)"
IS_IDLE = "document.querySelector('[data-test-script-state=notRunning]') !== null"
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


def click(tab, element):
    box = tab.wait_for(f"{element}.getBoundingClientRect()")
    tab.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def cell(row, column):
    return f"document.querySelector('#pb-jobs-{row - 1}-{column - 1}')"


def button(label):
    return f"[...document.querySelectorAll('button')].find((b) => b.innerText === '{label}')"


def test_firefox_plans_an_edit_and_a_paste_and_keeps_them(tab, address):
    tab.do("browsingContext.navigate", url=address, wait="complete")
    tab.wait_for(f"{CHART} && {CELLS}.length")
    click(tab, cell(1, 1))
    tab.press(RIGHT, CONTROL + "c", RIGHT, "0", ENTER)  # J1 is due at 0, and the cursor moves down.
    tab.sees("J1 became late")
    tab.press(CONTROL + "v")
    tab.sees("3 of 4")

    tab.wait_for(IS_IDLE)
    tab.do("browsingContext.navigate", url=address, wait="complete")
    tab.wait_for(f"{CHART} && {CELLS}.join(' ').startsWith('J1 1 0 1 J2 2 1 1')")

    click(tab, cell(2, 3))
    tab.press(SHIFT + DOWN, SHIFT + DOWN, CONTROL + "d")
    tab.wait_for(f"{CELLS}.join(' ').includes('J3 3 1 1 J4 8 1 1')")


@pytest.mark.parametrize("while_solving", [False, True])
def test_firefox_loses_no_key_down_a_column(tab, address, saved_in, while_solving):
    link = "/?s=" + links.pack(scenario.to_data(crowded(130)))
    tab.do("browsingContext.navigate", url=address + link, wait="complete")
    tab.wait_for(f"{CHART} && {button('Keep improving')} && {IS_IDLE}")
    if while_solving:
        click(tab, button("Keep improving"))
        tab.wait_for("document.querySelector('[data-testid=stProgress]') !== null")
    click(tab, cell(1, 2))
    typed = [str(value) for value in range(13, 93, 10)]
    tab.press(*"".join(text + ENTER for text in typed))

    def planned_from():
        key = tab.evaluate("new URL(location).searchParams.get('w')")
        with closing(sqlite3.connect(saved_in / "work.sqlite")) as db:
            latest = "SELECT tables FROM versions WHERE workspace = ? ORDER BY number DESC"
            [tables] = db.execute(latest, [key]).fetchone()
        return [row[1] for row in unpacked(tables)["draft"]["jobs"]]

    expected = [*typed, *(str(job.base_time) for job in crowded(130).jobs[8:])]
    deadline = time.monotonic() + 60
    while planned_from() != expected and time.monotonic() < deadline:
        time.sleep(0.2)
    assert planned_from() == expected
    assert tab.evaluate(f"{cell(8, 2)}.textContent") == "83"
