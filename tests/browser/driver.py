"""Drives the app in Chromium as a user would."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

ROW = 32
expect.set_options(timeout=20_000)
ORDERS = ["Orders", "Jobs"]
# The planner's views that may have a table, or a control with this label.
VIEWS = {"jobs": ORDERS, "locked": ORDERS, "forbidden": ["Hours"], "hours": ["Hours"]}
VIEWS |= {"ovens": ["Ovens"], "setups": ["Ovens"], "recipes": ["Recipes"], "Capacity": ["Ovens"]}
VIEWS |= {label: ["Goal", *ORDERS] for label in ("Goal", "Minimise", "Name")}
VIEWS |= {label: ["Hours"] for label in ("Add a holiday", "Plan begins (origin)")}
_UNCOVER = """(cell) => {
    const box = cell.closest(".pb-scroller"), {top} = cell.getBoundingClientRect();
    box.scrollTop -= Math.max(0, box.querySelector("th").getBoundingClientRect().bottom - top);
    scrollBy(0, Math.min(0, cell.getBoundingClientRect().top - 70));
}"""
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
def serving(command, port=None, data=None, path="", **options):
    """Run `command`, whose last word takes a port, until the block ends. Gives its address.

    It saves its work in the folder `data`, or else in one that goes with it.
    """
    port = port or free_port()
    address = f"http://127.0.0.1:{port}{path}"
    options.setdefault("env", os.environ | {"PBSCHED_PRECOMPILE": "0"})  # No provisional plans.
    folder = tempfile.TemporaryDirectory()
    options["env"] = options["env"] | {"PBSCHED_DATA": str(data or folder.name)}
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
        folder.cleanup()


@contextmanager
def stranger(app, **options):
    """The app in another browser, which shares nothing with this one."""
    context = app.page.context.browser.new_context(**{"viewport": app.page.viewport_size} | options)
    try:
        yield App(context.new_page(), app.address)
    finally:
        context.close()


class App:
    def __init__(self, page, address):
        self.page, self.address = page, address

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        expect(self.page.locator(".js-plotly-plot .main-svg").first).to_be_visible(timeout=60_000)
        self.settle()
        return self

    def settle(self):
        for pause in (250, 150):  # A run takes a moment to begin, and another may follow it.
            self.page.wait_for_timeout(pause)
            self.page.wait_for_selector("[data-test-script-state=notRunning]", timeout=120_000)

    def press(self, name, role="button"):
        found = self.page.get_by_role(role).filter(has_text=name)
        found.locator("visible=true").last.click()
        self.settle()

    def view(self, name):
        self.page.locator(".st-key-view").get_by_role("radio", name=name).click()
        self.settle()

    def _in_view(self, found, name):
        """Go to the planner's view that has this table or control, unless the present one does."""
        here = found.or_(self.page.get_by_role("dialog"))
        # The choice of views is on the page some time before its buttons are.
        views = self.page.locator(".st-key-view").get_by_role("radio")
        here.or_(views).first.wait_for(state="attached")
        if not here.count():
            for view in VIEWS.get(name, ()):
                if views.filter(has_text=view).count():
                    self.view(view)
                    break
        return found

    def go(self, title):
        self.press(title, "link")

    def menu(self, name, item):
        self.page.get_by_role("button", name=name).locator("visible=true").click()
        self.press(item, "menuitem")

    def choose(self, label, option):
        boxes = self.page.get_by_role("combobox", name=label)
        box = self._in_view(boxes, label).locator("visible=true").first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def type(self, label, text):
        boxes = self.page.get_by_role("textbox", name=label, exact=True)
        box = self._in_view(boxes, label).locator("visible=true").last
        box.fill(text)
        box.press("Enter")
        self.settle()

    def upload(self, path):
        self.page.locator("input[type=file]").last.set_input_files(path)
        self.settle()

    def confirm(self):
        """Take all that the Open dialog proposes."""
        self.press("All is right as shown")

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
        return self._in_view(self.page.locator(f"[class*='st-key-table-{name}'] .pb-table"), name)

    def row(self, name, row):
        """A listed row, from 1. It is scrolled to, since only those in view are drawn."""
        found = self.table(name).locator(f"[role=row][aria-rowindex='{row + 1}']")
        if not found.count():
            scroller = self.table(name).locator(".pb-scroller")
            scroller.evaluate("(box, top) => box.scrollTop = top", ROW * (row - 1))
        return found

    def cell(self, name, row, column):
        return self.row(name, row).get_by_role("gridcell").nth(column - 1)

    def has_row(self, name, row, cells):
        expect(self.row(name, row).get_by_role("gridcell")).to_have_text(cells)

    def rows_in_view(self, name):
        return self.table(name).locator(".pb-scroller").bounding_box()["height"] // ROW - 1

    def point_at(self, cell):
        """Return the middle of a cell, once it is clear of the headings that stay put."""
        cell.evaluate("cell => cell.scrollIntoView({block: 'nearest', inline: 'center'})")
        cell.evaluate(_UNCOVER)
        box = cell.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def select(self, name, row, column):
        """Click a cell. Rows and columns count from 1."""
        self.page.mouse.click(*self.point_at(self.cell(name, row, column)))

    def select_row(self, name, row):
        self.page.mouse.click(*self.point_at(self.row(name, row).get_by_role("rowheader")))

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def edit(self, name, row, column, text, finish=True):
        self.select(name, row, column)
        self.page.keyboard.insert_text(text) if text else self.keys("F2", "Control+A", "Delete")
        if finish:
            self.keys("Enter")
            self.settle()

    def paste(self, name, row, column, text):
        self.select(name, row, column)
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.keys("Control+V")
        self.settle()

    def tool(self, name, label):
        self.table(name).get_by_role("button", name=label).click()

    def delete_row(self, name, row):
        self.select(name, row, 1)
        self.tool(name, "Delete the selected rows")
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
