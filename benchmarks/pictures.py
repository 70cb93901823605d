"""Redraw the pictures in docs/pictures/: the screenshots, and the plot of speed_table.md.

python -m benchmarks.pictures [NAME ...]
"""

import io
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import geometric_mean

import plotly.graph_objects as go
from PIL import Image
from playwright.sync_api import sync_playwright

from pbsched import Calendar, Instance, Job, solve
from pbsched.generate import random_shop
from pbsched.samples import samples
from pbsched.scenarios import links, scenario
from tests.browser.driver import App, launch, serving

PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
WINDOW = {"width": 1366, "height": 768}
SHOP = random_shop(40, seed=2)
MONDAY = datetime(2027, 3, 1, 6)  # When a random shop begins.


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


def export(jobs: Iterable[Job]) -> dict[str, object]:
    """A random shop's orders as a planner's file, ready to upload."""
    lines = ["Order,Recipe,Hours,kg,Due,Priority"]
    for job in jobs:
        due = f"{MONDAY + timedelta(hours=float(job.due)):%Y-%m-%d %H:%M}"
        lines.append(
            f"{job.name},{job.family},{float(job.base_time):g},{job.size},{due},{job.weight}"
        )
    return {"name": "orders.csv", "mimeType": "text/csv", "buffer": "\n".join(lines).encode()}


def show(app: App, instance: Instance) -> None:
    app.open("?s=" + links.pack(scenario.to_data(instance)))


def offer(app: App, file: dict[str, object]) -> None:
    app.page.locator(".st-key-dialog-Open button").click()
    app.settle()
    app.upload(file)


def window(app: App, height: int = WINDOW["height"]) -> bytes:
    app.page.mouse.click(1200, 30)  # Beside the pages, so that nothing has the focus.
    app.page.wait_for_timeout(1000)
    return app.page.screenshot(clip={"x": 0, "y": 0, **WINDOW, "height": height})


def dialog(app: App) -> bytes:
    app.page.mouse.move(0, 0)
    app.page.set_viewport_size(WINDOW | {"height": 1200})
    app.page.wait_for_timeout(1000)
    return app.page.get_by_role("dialog").screenshot()


def paper(app: App) -> bytes:
    return window(app.open())


def week(app: App) -> bytes:
    show(app, SHOP)
    app.click(app.batch_spot(2))
    app.press("Lock up to here")
    late = app.chart().evaluate("chart => chart.layout.meta.rows.find((row) => row.late)")
    app.click(app.job_spot(late["pick"][1]))
    return window(app, 758)  # Down to the explanation.


def opening(app: App) -> bytes:
    offer(app.open(), export(SHOP.jobs[:20]))
    app.type("Plan begins (origin)", f"{MONDAY:%Y-%m-%d %H:%M}")
    return dialog(app)


def orders(app: App) -> bytes:
    show(app, samples()["heat_treatment_week"])
    app.view("Orders")
    return window(app)


def hours(app: App) -> bytes:
    show(app, samples()["heat_treatment_week"])
    app.view("Hours")
    app.type("Add a holiday", "6-7 Jan")
    return window(app)


def morning(app: App) -> bytes:
    before = replace(SHOP, jobs=SHOP.jobs[12:])
    monday = solve(before).schedule
    done = {name for batch in monday.batches if batch.end <= 24 for name in batch.names}
    show(app, replace(before, plan=monday.plan, planned_by="solver"))
    app.press("Plan again from now")
    app.upload(export(job for job in SHOP.jobs if job.name not in done))
    app.confirm()
    app.type("Now is", "2 Mar 06:00")
    return dialog(app)


def floor(app: App) -> bytes:
    now = datetime.now(UTC).replace(tzinfo=None, second=0, microsecond=0)
    shop = samples()["harden_and_temper"]
    show(app, replace(shop, calendar=Calendar(now, zone="UTC"), hours=()))
    app.go("Floor")
    app.page.set_viewport_size({"width": 390, "height": 900})
    app.page.get_by_role("button", name="It goes in now").first.click()
    app.sees("In the oven")
    app.page.mouse.move(0, 0)
    app.page.wait_for_timeout(1500)
    return app.page.screenshot(clip={"x": 0, "y": 60, "width": 390, "height": 640})


def late(app: App) -> bytes:
    show(app, samples()["heat_treatment_week"])
    app.go("Late loads")
    app.sees("Safer plan")
    return window(app)


def sweep(app: App) -> bytes:
    show(app, samples()["when_to_service"])
    app.go("Sweep")
    if app.page.get_by_role("button", name="Start the sweep").count():
        app.press("Start the sweep")
    app.sees("Adopt")
    return window(app)


def speed(app: App) -> bytes:
    app.page.set_content(speed_plot().to_html(config={"staticPlot": True}))
    return app.page.locator(".js-plotly-plot").screenshot()


DRAW: dict[str, Callable[[App], bytes]] = {
    draw.__name__: draw
    for draw in (paper, week, opening, orders, hours, morning, floor, late, sweep, speed)
}


def save(name: str, picture: bytes) -> None:
    """A screen has few colours, so a palette makes the file much smaller."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    few = image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=100, dither=Image.Dither.NONE)
    few.save(PICTURES / f"{name}.png", optimize=True)


def main() -> None:
    command = [sys.executable, "-m", "pbsched", "app", "--no-browser", "--port"]
    with serving(command) as address, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in sys.argv[1:] or DRAW:
            with browser.new_context(viewport=WINDOW) as context:  # Each starts with no kept work.
                save(name, DRAW[name](App(context.new_page(), address)))


if __name__ == "__main__":
    main()
