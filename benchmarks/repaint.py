"""From Enter in a cell, and from a drop, to a repainted chart, against a trivial Streamlit app.

python -m benchmarks.repaint
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from pbsched import random_instance, write_instance
from pbsched.samples import HOME
from tests.browser.driver import App, launch, serving

# The same number of rows, and no more bars than the planner's chart can have rows.
TRIVIAL = """
import pandas as pd, plotly.graph_objects as go, streamlit as st
frame = pd.DataFrame({"name": [f"J{k}" for k in range(1000)], "time": ["1"] * 1000})
edited = st.data_editor(frame, key="jobs-1", num_rows="dynamic", hide_index=True, height=250)
st.plotly_chart(go.Figure(go.Bar(y=edited["time"].astype(float)[:40])))
"""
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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder) / "trivial.py").write_text(TRIVIAL)
        write_instance(random_instance(1000, 20), sample := Path(folder) / "jobs.json")
        ours = [sys.executable, "-m", "pbsched", "app", sample, "--no-browser", "--port"]
        floor = [
            sys.executable,
            "-m",
            "streamlit",
            "run",
            script,
            "--server.headless=true",
            "--server.port",
        ]
        quiet = {"cwd": HOME, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with (
            serving(ours, **quiet) as one,
            serving(floor, **quiet) as other,
            sync_playwright() as playwright,
        ):
            browser, size = launch(playwright), {"width": 1366, "height": 768}
            apps = [App(browser.new_page(viewport=size), at).open() for at in (one, other)]
            # The apps take turns. Each edit makes a new longest job, so the chart moves.
            times = [[one_edit(app, 110_000 + 3001 * k) for app in apps] for k in range(EDITS + 2)][
                2:
            ]
            drop = median(one_drop(apps[0]) for _ in range(EDITS))
    planner, trivial = map(median, zip(*times, strict=True))
    print(f"Planner {planner:.0f} ms, trivial app {trivial:.0f} ms: {planner / trivial:.2f} times.")
    print(f"A drop {drop:.0f} ms: {drop / trivial:.2f} times.")


if __name__ == "__main__":
    main()
