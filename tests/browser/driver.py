"""Drives the app in Chromium as a user would."""

import os
import shutil
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

ROW = 35
ROW_MARKER = 32
expect.set_options(timeout=20_000)
ORDERS = ["Orders", "Jobs"]
VIEWS = {"goal": ["Goal", *ORDERS], "name": ["Goal", *ORDERS], "jobs": ORDERS, "locked": ORDERS}
VIEWS |= {"ovens": ["Ovens"], "setups": ["Ovens"], "recipes": ["Recipes"]}
VIEWS |= {"hours": ["Hours"], "forbidden": ["Hours"]}
_SECTION = """(part) =>
    part.closest("[class*=st-key-section-]")?.className.match(/st-key-section-(\\w+)/)[1] ?? null"""
_BATCH_SPOT = """(chart, [number, share]) => {
    const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
    const {span, lane} = chart.layout.meta.batches[number - 1];
    const [left, right] = span.map((x) => xaxis.d2p(x));
    return [box.x + xaxis._offset + left + share * (right - left),
            box.y + yaxis._offset + yaxis.d2p(chart.layout.meta.lanes[lane].top + 0.9)];
}"""
_SCROLL_TO_JOB = """(chart, name) => {
    const {rows} = chart.layout.meta, box = chart.parentElement;
    const k = rows.findIndex(({pick}) => pick[1] === name);
    if (box.rows) box.scrollTop = (k - 2) * box.rows.step;
}"""
_JOB_SPOT = """(chart, name) => {
    const {xaxis, yaxis, yaxis2 = yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
    const {y, first} = chart.layout.meta.rows.find(({pick}) => pick[1] === name);
    const [left, right] = chart.layout.meta.batches[first - 1].span.map((x) => xaxis.d2p(x));
    return [box.x + xaxis._offset + (left + right) / 2, box.y + yaxis2._offset + yaxis2.d2p(y)];
}"""


def chromium(*flags):
    """The Chromium on PATH or in $CHROMIUM, or else the one that Playwright installed."""
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    # With no graphics card, drawing directly is far quicker than emulating one.
    return {"executable_path": path, "args": [*quiet, "--disable-gpu", *flags]}


def launch(playwright):
    return playwright.chromium.launch(**chromium())


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command, port=None, **options):
    """Run `command`, whose last word takes a port, until the block ends. Gives its address."""
    port = port or free_port()
    address = f"http://127.0.0.1:{port}"
    options.setdefault("env", os.environ | {"PBSCHED_PRECOMPILE": "0"})  # No provisional plans.
    server = subprocess.Popen([*map(str, command), str(port)], **options)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(300):
            assert server.poll() is None, "The server stopped."
            try:
                direct.open(f"{address}/_stcore/health", timeout=1).close()
                break
            except OSError:
                time.sleep(0.2)
        yield address
    finally:
        server.kill()
        server.wait()


class App:
    def __init__(self, page, address):
        self.page, self.address = page, address

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        expect(self.page.locator(".js-plotly-plot .main-svg").first).to_be_visible(timeout=60_000)
        self.settle()
        return self

    def settle(self):
        for pause in (400, 150):  # The editor waits a moment before it reports.
            self.page.wait_for_timeout(pause)
            self.page.wait_for_selector("[data-test-script-state=notRunning]", timeout=120_000)

    def press(self, name, role="button"):
        found = self.page.get_by_role(role).filter(has_text=name)
        found.locator("visible=true").last.click()
        self.settle()

    def view(self, name):
        self.page.locator(".st-key-view").get_by_role("radio", name=name).click()
        self.settle()

    def _in_view(self, found):
        """Go to the planner's view that has this control, unless the present one does."""
        found.first.wait_for(state="attached")
        if not found.or_(self.page.get_by_role("dialog")).locator("visible=true").count():
            section = found.first.evaluate(_SECTION)
            for name in [] if section is None else VIEWS[section]:
                if self.page.locator(".st-key-view").get_by_role("radio", name=name).count():
                    self.view(name)
                    break
        return found

    def go(self, title):
        self.press(title, "link")

    def menu(self, name, item):
        self.page.get_by_role("button", name=name).locator("visible=true").click()
        self.press(item, "menuitem")

    def choose(self, label, option):
        boxes = self.page.get_by_role("combobox", name=label, include_hidden=True)
        box = self._in_view(boxes).locator("visible=true").first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label, text):
        boxes = self.page.get_by_role("textbox", name=label, exact=True, include_hidden=True)
        box = self._in_view(boxes).locator("visible=true").last
        box.fill(text)
        box.press("Enter")
        self.settle()

    def upload(self, path):
        self.page.locator("input[type=file]").last.set_input_files(path)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as event:
            self.page.get_by_role("button", name=name).click()
        return Path(event.value.path()).read_bytes()

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def figure(self, label):
        metric = self.page.get_by_test_id("stMetric").filter(has_text=label)
        return metric.get_by_test_id("stMetricValue")

    def table(self, name):
        key = f"[class*='st-key-{name}-']"
        return self._in_view(self.page.locator(f"{key} [data-testid=stDataFrame]"))

    def has_row(self, name, row, cells):
        """Check a visible row, from 1, against the grid's text for screen readers."""
        expect(self.table(name).locator("tbody tr").nth(row - 1).locator("td")).to_have_text(cells)

    def rows_in_view(self, name):
        return self.table(name).locator(".dvn-scroller").bounding_box()["height"] // ROW - 1

    def marks(self, name, kind):
        """The marks in view over a table's "picked" rows or "bad" cells."""
        return self.table(name).locator(f".pb-{kind}")

    def tick_row(self, name, row):
        self._click(name, row, ROW_MARKER / 2)
        self.settle()

    def _click(self, name, row, x):
        grid = self.table(name).locator(".dvn-scroller")
        grid.scroll_into_view_if_needed()
        scrolled = grid.evaluate(
            """(grid, [top, row]) => {
                const least = top + 2 * row - grid.clientHeight;
                grid.scrollTo(0, Math.min(top, Math.max(grid.scrollTop, least)));
                return grid.scrollTop;
            }""",
            [ROW * (row - 1), ROW],
        )
        box = grid.bounding_box()
        spot = box["x"] + x, box["y"] + ROW * (row + 0.5) - scrolled
        self.page.mouse.move(*spot)
        self.page.wait_for_timeout(120)
        self.page.mouse.click(*spot, delay=60)
        self.page.wait_for_timeout(120)

    def select(self, name, row, column):
        """Rows and columns count from 1."""
        self._click(name, 1 + (row == 1), ROW_MARKER + 20) if self._is_selected(name, row) else None
        self._click(name, row, ROW_MARKER + 20)
        for _ in range(column - 1):
            self.page.keyboard.press("ArrowRight")
            self.page.wait_for_timeout(40)

    def _is_selected(self, name, row):
        return self.table(name).locator(f"td#glide-cell-1-{row - 1}[aria-selected=true]").count()

    def edit(self, name, row, column, text, finish=True):
        self.select(name, row, column)
        self.page.keyboard.press("Enter")
        self.page.locator(".gdg-input").fill(text)
        if finish:
            self.page.keyboard.press("Enter")
            self.settle()

    def paste(self, name, row, column, text):
        self.select(name, row, column)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")
        self.settle()

    def add_row(self, name):
        self.table(name).hover()
        self.page.wait_for_timeout(500)  # The toolbar slides out, and an early click would scroll.
        self.table(name).get_by_role("button", name="Add row").click()
        self.settle()

    def delete_row(self, name, row):
        self._click(name, row, ROW_MARKER / 2)
        self.table(name).get_by_role("button", name="Delete row(s)").click()
        self.settle()

    def chart(self, key="gantt"):
        return self.page.locator(f".st-key-{key} .js-plotly-plot")

    def spot(self, x, y, key="gantt"):
        """Where a point of the chart's data is on the page."""
        return self.chart(key).evaluate(
            """(chart, [x, y]) => {
                const {xaxis, yaxis} = chart._fullLayout, box = chart.getBoundingClientRect();
                return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
            }""",
            [x, y],
        )

    def click_at(self, x, y, key="gantt"):
        self.page.mouse.move(*self.spot(x, y, key), steps=3)
        self.page.wait_for_timeout(200)
        self.page.mouse.click(*self.spot(x, y, key))
        self.settle()

    def drag(self, start, end, nudge=0):
        """Drag between two points of the chart. `nudge` shifts both by some pixels."""
        (x0, y0), (x1, y1) = self.spot(*start), self.spot(*end)
        self.carry((x0 + nudge, y0), (x1 + nudge, y1))

    def batch_spot(self, number, share=0.5):
        """A place in a batch of the lanes, at this share of its length."""
        return self.chart().evaluate(_BATCH_SPOT, [number, share])

    def job_spot(self, name):
        """The middle of a job's bar. The rows are scrolled to it first."""
        self.chart().evaluate(_SCROLL_TO_JOB, name)
        self.page.wait_for_timeout(250)
        return self.chart().evaluate(_JOB_SPOT, name)

    def click(self, spot):
        self.page.mouse.move(*spot, steps=2)
        self.page.mouse.click(*spot)
        self.settle()

    def carry(self, start, end, finish=True):
        """Drag between two places on the page."""
        self.page.mouse.move(*start, steps=3)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=8)
        if finish:
            self.page.mouse.up()
            self.settle()
