"""From Enter in a cell, and from a drop, to a repainted chart, and a table of 100,000 rows.

python -m benchmarks.repaint
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import expect, sync_playwright

from pbsched import Instance, random_instance, write_instance
from pbsched.samples import HOME
from tests.browser.driver import App, launch, serving

# Resolves with the milliseconds from the next such event to the frame after the bars change.
WATCH = """(event) => {
    const bars = () => [...document.querySelectorAll(".js-plotly-plot .bars path")]
        .map((path) => path.getAttribute("d")).join();
    const before = bars();
    let pressed;
    addEventListener(event, () => (pressed = performance.now()), {capture: true, once: true});
    window.repainted = new Promise((resolve) => {
        const look = () => pressed && bars() && bars() !== before
            ? requestAnimationFrame(() => resolve(performance.now() - pressed))
            : requestAnimationFrame(look);
        look();
    });
}"""
# Resolves with the milliseconds of each frame while a table is scrolled from end to end.
SCROLL = """async (scroller) => {
    const frames = [];
    for (let step = 1; step <= 200; step++) {
        const began = performance.now();
        scroller.scrollTop = scroller.scrollHeight * step / 200;
        await new Promise(requestAnimationFrame);
        frames.push(performance.now() - began);
    }
    return frames;
}"""
# Resolves with the milliseconds from the next key to the next frame.
KEY = """() => void (window.shown = new Promise((resolve) => addEventListener(
    "keydown",
    ({timeStamp}) => requestAnimationFrame(() => resolve(performance.now() - timeStamp)),
    {capture: true, once: true},
)))"""
EDITS = 11


def one_edit(app: App, value: int) -> float:
    app.edit("jobs", 1 + value % 2, 2, str(value), finish=False)
    app.page.evaluate(WATCH, "keydown")
    app.page.keyboard.press("Enter")
    milliseconds = app.page.evaluate("window.repainted")
    app.settle()
    return milliseconds


def one_drop(app: App) -> float:
    """The last batch goes first. Its score stands above the chart, and is sent before it."""
    last = app.chart().evaluate("chart => chart.layout.meta.batches.length")
    app.carry(app.batch_spot(last), app.batch_spot(1, 0), finish=False)
    app.page.evaluate(WATCH, "mouseup")
    app.page.mouse.up()
    milliseconds = app.page.evaluate("window.repainted")
    app.settle()
    return milliseconds


@contextmanager
def opened(instance: Instance) -> Iterator[App]:
    with tempfile.TemporaryDirectory() as folder:
        write_instance(instance, file := Path(folder) / "jobs.json")
        command = [sys.executable, "-m", "pbsched", "app", file, "--no-browser", "--port"]
        quiet = {"cwd": HOME, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with serving(command, **quiet) as address, sync_playwright() as playwright:
            page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
            yield App(page, address).open()


def repaint() -> None:
    with opened(random_instance(1000, 20)) as app:
        # Each edit makes a new longest job, so the chart moves. The first two warm up.
        edit = median([one_edit(app, 110_000 + 3001 * k) for k in range(EDITS + 2)][2:])
        drop = median(one_drop(app) for _ in range(EDITS))
    print(f"1,000 jobs: Enter to the chart {edit:.0f} ms, a drop {drop:.0f} ms.")


def long_table() -> None:
    rows, value = 100_000, 99_000_000
    with opened(random_instance(rows, 20, objective="makespan")) as app:
        frames = app.table("jobs").locator(".pb-scroller").evaluate(SCROLL)
        app.edit("jobs", rows, 2, str(value), finish=False)
        app.page.evaluate(KEY)
        app.page.evaluate(WATCH, "keydown")
        app.keys("Enter")
        shown, repainted = map(app.page.evaluate, ("window.shown", "window.repainted"))
        app.settle()
        expect(app.cell("jobs", rows, 2)).to_have_text(str(value))
    print(
        f"{rows:,} rows: a frame of scrolling {median(frames):.0f} ms, at most {max(frames):.0f}. "
        f"Enter to the cell {shown:.0f} ms, and to the chart {repainted / 1000:.1f} s."
    )


def main() -> None:
    repaint()
    long_table()


if __name__ == "__main__":
    main()
