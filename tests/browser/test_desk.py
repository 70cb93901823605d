"""Reading, moving and locking a real week's plan."""

import csv
import io
from statistics import median

import pytest
from playwright.sync_api import expect

from pbsched import Instance, Job, Oven
from pbsched.scenarios import links, scenario
from tests.instances import ROOT

ORDERS = ROOT / "tests/data/planners/orders.xlsx"


def open_orders(app):
    app.open().press("Open")
    app.upload(ORDERS)
    app.type("Capacity", "1200")
    app.press("Use this")
    app.view("Hours")
    app.press("Set opening hours")
    app.view("Plan")


def load_list(app):
    """Each batch as when it is loaded and unloaded, and its jobs."""
    app.press("Export")
    batches = {}
    for row in csv.DictReader(io.StringIO(app.download("Load list (CSV)").decode("utf-8-sig"))):
        batches.setdefault((row["load_at"], row["unload_at"]), set()).add(row["job"])
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_role("dialog")).to_be_hidden()
    app.settle()
    return [*batches.items()]


@pytest.mark.long
def test_a_planners_week(app):
    open_orders(app)
    widths = app.chart().evaluate(
        """({layout, _fullLayout: {xaxis}}) =>
            layout.meta.batches.map(({span}) => xaxis.d2p(span[1]) - xaxis.d2p(span[0]))"""
    )
    assert median(widths) >= 16
    expect(app.chart().locator(".xtick").first).to_be_in_viewport(ratio=1)

    solved = load_list(app)
    order = "WO-24103"  # It has arrived from the first day, and is not urgent.
    app.carry(app.job_spot(order), app.batch_spot(1, -0.05))
    app.sees("Your plan")
    expect(app.page.locator(".st-key-explanation")).to_contain_text(f"{order} ends at")
    expect(app.page.locator(".st-key-explanation")).to_be_in_viewport()
    dragged = load_list(app)
    assert dragged[0][1] == {order} != solved[0][1]

    app.click(app.batch_spot(2))
    app.press("Lock up to here")
    app.paste("jobs", 41, 1, "RUSH\t2\t2026-12-22 12:00")
    app.sees("RUSH went")
    rushed = load_list(app)
    assert rushed[:2] == dragged[:2]
    app.press("Back to the solver's plan")
    app.sees("moved")
    replanned = load_list(app)

    app.page.reload()
    app.sees("Proven optimal")
    app.settle()
    assert load_list(app) == replanned
    assert replanned[:2] == dragged[:2]
    assert sum(len(jobs) for _, jobs in replanned) == 41


@pytest.mark.long
def test_a_drop_is_scored_and_undone_and_a_menu_does_the_same(app):
    app.open()
    app.carry(app.job_spot("J4"), app.spot(17, 4.4))
    expect(app.figure("Makespan")).to_have_text("52")
    app.sees("As good as the optimum")
    app.page.keyboard.press("Control+Z")
    expect(app.figure("Makespan")).to_have_text("14")
    app.choose("Move to", "Last, on its own")
    expect(app.figure("Makespan")).to_have_text("52")
    app.go("Your plan")
    expect(app.figure("Makespan")).to_have_text("52")
    app.go("Planner")
    app.press("Back to the solver's plan")
    expect(app.figure("Makespan")).to_have_text("14")


def test_a_batch_moves_between_ovens_and_a_bad_drop_names_its_rule_beforehand(app):
    jobs = [Job("A", 4, 4, size=2), Job("B", 3, 3, size=2, ovens=["South"])]
    shop = Instance(jobs, ovens=[Oven("North", 3), Oven("South", 3)])
    app.open("?s=" + links.pack(scenario.to_data(shop)))
    rule = "A cannot join batch 2: the batch then holds 4, more than the capacity of 3."
    tip, barred = app.page.locator(".pb-tip"), app.page.locator(".pb-barred .pb-target")
    app.carry(app.job_spot("A"), app.batch_spot(2), finish=False)
    expect(tip).to_have_text(rule)
    expect(barred).to_be_visible()
    app.page.mouse.move(*app.batch_spot(2, 1.2))
    app.settle()
    expect(tip).to_have_text("A batch of its own, last in South")
    expect(barred).to_have_count(0)
    app.page.mouse.move(*app.batch_spot(2))
    app.page.mouse.up()
    app.sees(f"Not moved. {rule}")
    app.settle()
    spans = "chart => chart.layout.meta.batches.map(({span}) => span)"
    assert app.chart().evaluate(spans) == [[0, 4], [0, 3]]
    app.carry(app.batch_spot(1), app.batch_spot(2, 1.2))
    app.sees("A became late")
    assert app.chart().evaluate(spans) == [[0, 3], [3, 7]]


@pytest.mark.long
def test_an_interval_moves_from_near_its_edge_and_its_top(app):
    app.open()
    app.drag((20.4, -0.6), (17.4, 3))
    app.has_row("forbidden", 2, ["17", "19", "Maintenance"])
