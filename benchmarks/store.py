"""The store under strain: a server that is killed, many browsers, and a year of daily updates.

python -m benchmarks.store [kills] [browsers] [year]
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from pathlib import Path
from statistics import median
from time import perf_counter

from playwright.sync_api import Page, expect, sync_playwright

from benchmarks.opening import one_load
from pbsched import Calendar, Instance, Job, Oven, solve
from pbsched.days.merging import Replies
from pbsched.days.updating import settled
from pbsched.reading.orders import Orders
from pbsched.samples import HOME
from pbsched.store import versions
from pbsched.store.database import FOLDER_VARIABLE, database
from pbsched.ui.workspace.saving import Saved
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace
from tests.browser.driver import App, free_port, launch, serving

COMMAND = [sys.executable, "-m", "pbsched", "app", "--no-browser", "--port"]
QUIET = {"cwd": HOME, "stdout": subprocess.DEVNULL}
# Notes the first job's due date whenever the word "Saved" is on the screen.
WATCH = """() => setInterval(() => {
    const word = document.querySelector(".st-key-saved p > span");
    const cell = document.querySelector(".st-key-table-jobs tbody tr").children[3];
    if (word && getComputedStyle(word).visibility === "visible") window.saved = cell.textContent;
}, 2)"""


def lost_by_kills(page: Page, data: Path, kills: int) -> tuple[int, int]:
    """Type rising due dates, and kill the server. Count what was shown as saved, and then lost."""
    rng, port, path = random.Random(0), free_port(), ""
    typed, shown, saved, lost = 1, 1, 0, 0
    page.on("dialog", lambda dialog: dialog.accept())  # Leaving warns of edits not yet sent.
    for _ in range(kills + 1):
        with serving(COMMAND, port, data, **QUIET) as address:
            app = App(page, address).open(path)
            path = "?" + page.url.partition("?")[2]
            stored = int(app.cell("jobs", 1, 3).inner_text())
            lost += stored < shown
            page.evaluate(WATCH)
            app.select("jobs", 1, 3)
            for left in range(rng.randint(2, 5), 0, -1):
                page.keyboard.type(str(typed := typed + 1))
                app.keys("Enter", "ArrowUp")
                page.wait_for_timeout(rng.uniform(0, 600 if left > 1 else 250))
        page.wait_for_timeout(100)
        shown = int(page.evaluate("window.saved") or stored)
        saved += shown > stored
        page.goto("about:blank")
    return saved, lost


def kills() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        saved, lost = lost_by_kills(page, Path(folder), 50)
    print(f"50 kills: {saved} rounds had new edits shown as saved, and {lost} lost one.")


def browsers(count: int = 30) -> None:
    """Half of the browsers share one workspace, each with a cell of its own. The rest are apart."""
    with ExitStack() as stack:
        log = stack.enter_context(tempfile.TemporaryFile("w+"))
        address = stack.enter_context(serving(COMMAND, stderr=log, **QUIET))
        browser = launch(stack.enter_context(sync_playwright()))
        apps, shared = [], ""
        for k in range(count):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            apps.append(App(page, address).open(shared if k < count // 2 else ""))
            shared = shared or "?" + page.url.partition("?")[2]
        cells = [(1 + k % 4, 1 + k // 4 % 4) for k in range(count)]
        for value in (20, 60):
            for k, (app, cell) in enumerate(zip(apps, cells, strict=True)):
                app.edit("jobs", *cell, str(value + k), finish=False)
            for app in apps:
                app.keys("Enter")
            began = perf_counter()
            for k, app in enumerate(apps):
                for j in range(count // 2) if k < count // 2 else [k]:
                    expect(app.cell("jobs", *cells[j])).to_have_text(
                        str(value + j), timeout=120_000
                    )
        faults = "[data-testid=stException], [data-testid=stAlertContentError], .st-key-clash"
        errors = sum(app.page.locator(faults).count() for app in apps)
        log.seek(0)
        errors += log.read().count("Traceback")
        print(
            f"{count} browsers: {errors} errors, all agreed after {perf_counter() - began:.0f} s."
        )


def order(rng: random.Random, number: int, now: int) -> list[Job]:
    name, family = f"WO-{number}", rng.choice("ABC")
    shared = {"due": now + rng.randint(100, 300), "order": name, "size": rng.randint(2, 5) * 100}
    shared["details"] = {
        "Customer": f"Customer {rng.randrange(99)}",
        "Part": rng.randbytes(6).hex(),
    }
    return [
        Job(f"{name}/10", rng.randint(4, 6), family=family, ovens=["North", "South"], **shared),
        Job(f"{name}/20", 2, family="Temper", ovens=["Draw"], after=[f"{name}/10"], **shared),
    ]


def year(folder: Path, days: int = 365, open_orders: int = 200) -> str:
    """Save a year in the folder "last", and its first day in "first". Return the work's key."""
    os.environ[FOLDER_VARIABLE], rng = str(folder / "last"), random.Random(0)
    book = [order(rng, number, 0) for number in range(open_orders)]
    ovens = [Oven(name, 1000) for name in ("North", "South", "Draw")]
    shop = Instance([*chain(*book)], ovens=ovens, calendar=Calendar("2026-01-05T06:00"))
    schedule = solve(replace(shop, objective="total_tardiness"), effort=0.2).schedule.in_use()
    work = Workspace(Snapshot.of(schedule.scenario("solver")), Saved("browser"))
    work.saved.save(work.now)
    for day in range(1, days + 1):
        now = 24 * day
        listed = [jobs for jobs in book if schedule.ends.get(jobs[-1].name, 0) > now]
        new = [order(rng, len(book) + k, now) for k in range(open_orders - len(listed))]
        book += new
        orders = Orders.of([*chain(*listed, *new)])
        state = settled(schedule, Fraction(now), orders, Replies(lists_finished=True))
        schedule = state.kept
        work.go_on(state.instance, schedule, finished=state.finished)
        for edit in range(50):  # As many versions as a day's taps make.
            work.take(
                replace(work.now, draft=replace(work.draft, description=f"{day} {edit}")), "An edit"
            )
        with database().transaction() as db:
            db.execute("UPDATE versions SET saved = saved - 86400")
        if day == 1:
            database().close()
            shutil.copytree(folder / "last", folder / "first")
    key = work.saved.entry.id
    print(f"A year: {len(book):,} orders, {len(versions.history(key)):,} rows of history.")
    database().close()
    return key


def a_year() -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        key, names = year(Path(folder)), ("first", "last")
        servers = (serving(COMMAND, None, Path(folder, name), **QUIET) for name in names)
        addresses = [f"{stack.enter_context(server)}/?w={key}" for server in servers]
        browser = launch(stack.enter_context(sync_playwright()))
        rounds = [[one_load(browser, at) for at in addresses] for _ in range(6)][1:]
        for name, seconds in zip(names, map(median, zip(*rounds, strict=True)), strict=True):
            size = Path(folder, name, "work.sqlite").stat().st_size / 1e6
            print(
                f"The {name} day: {size:.1f} MB, and {seconds:.2f} s from a page load to the chart."
            )


if __name__ == "__main__":
    parts = {"kills": kills, "browsers": browsers, "year": a_year}
    for part in sys.argv[1:] or parts:
        parts[part]()
