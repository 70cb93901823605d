"""Redraw the pictures in docs/: the screenshots, and the plot of speed_table.md.

python -m benchmarks.pictures
"""

import re
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

import plotly.graph_objects as go
from playwright.sync_api import sync_playwright

from pbsched.generate import random_shop
from pbsched.scenarios import links, scenario
from tests.browser.driver import App, launch, serving

DOCS = Path(__file__).parent.parent / "docs"


def speed_plot() -> go.Figure:
    series = defaultdict(lambda: defaultdict(list))
    for line in Path(__file__).with_name("speed_table.md").read_text().splitlines():
        cells = [cell.strip() for cell in line.split("|")[1:-1]]
        if len(cells) == 9 and cells[0][:1].isdigit() and not cells[3].startswith("ma"):
            jobs = int(cells[0].replace(",", ""))
            named = {f"pbsched, {cells[1]}": cells[4], "CP-SAT, stopped at 30 s": cells[7]}
            for name, cell in (named | {"Paper's DP2, stopped at 30 s": cells[8]}).items():
                if seconds := re.search(r"[\d.]+", cell):
                    series[name][jobs].append(max(float(seconds[0]), 0.001))
    figure = go.Figure(
        [
            go.Scatter(x=[*by_size], y=[*map(geometric_mean, by_size.values())], name=name)
            for name, by_size in series.items()
        ]
    )
    figure.update_xaxes(
        type="log",
        title="Jobs (10,000: within 1%; 100,000: 200 base times)",
        dtick=1,
        tickformat=",",
    )
    figure.update_yaxes(type="log", title="Seconds, geometric mean over sums", dtick=1)
    return figure.update_layout(template="simple_white", width=800, height=420, margin={"t": 20})


def screenshot(app: App, name: str) -> None:
    app.page.mouse.click(900, 30)
    app.page.wait_for_timeout(1000)
    app.page.screenshot(path=DOCS / name)


def main() -> None:
    command = [sys.executable, "-m", "pbsched", "app", "--no-browser", "--port"]
    with serving(command) as address, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        app = App(page, address).open()
        screenshot(app, "planner.png")
        app.open("?s=" + links.pack(scenario.to_data(random_shop(40, seed=2))))
        app.click(app.batch_spot(2))
        app.press("Lock up to here")
        late = app.chart().evaluate("chart => chart.layout.meta.rows.find((row) => row.late)")
        app.click(app.job_spot(late["pick"][1]))
        screenshot(app, "week.png")
        page.goto("about:blank")
        page.set_content(speed_plot().to_html(config={"staticPlot": True}))
        page.locator(".js-plotly-plot").screenshot(path=DOCS / "speed.png")


if __name__ == "__main__":
    main()
