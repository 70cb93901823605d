"""Open shows what it understood, and asks the rest."""

import csv
import io
from collections import defaultdict
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.instances import DATA

ORDERS = DATA / "planners" / "orders.xlsx"


def test_a_planners_orders_take_the_capacity_and_one_click(app):
    app.open().press("Open")
    app.upload(ORDERS)
    app.page.evaluate("window.clicks = 0; addEventListener('click', () => clicks++, true)")
    dialog = app.page.get_by_role("dialog")
    app.sees("How much does the oven hold?")
    expect(dialog.get_by_role("alert")).to_have_count(0)
    expect(dialog.get_by_role("textbox", name="Plan begins (origin)")).to_have_value("2026-12-21")
    dialog.get_by_role("textbox", name="Capacity").fill("1200")
    app.press("Use this")
    expect(app.page.locator(".pb-grid.loads")).to_contain_text("of 1,200", timeout=120_000)
    assert app.page.evaluate("clicks") == 1

    app.press("Export")
    batches = defaultdict(list)
    orders = {row[0]: row for row in [*openpyxl.load_workbook(ORDERS).active.values][1:]}
    for row in csv.DictReader(io.StringIO(app.download("Load list (CSV)").decode("utf-8-sig"))):
        span = tuple(datetime.fromisoformat(row[key]) for key in ("load_at", "unload_at"))
        batches[span].append(orders.pop(row["job"]))
    assert not orders
    free = datetime(2026, 12, 21)
    for (start, end), jobs in sorted(batches.items()):
        _, _, _, soaks, masses, _, recipes, arrivals = zip(*jobs, strict=True)
        assert start >= max(free, *arrivals)
        assert end - start == timedelta(hours=max(soaks).hour, minutes=max(soaks).minute)
        assert (sum(masses) <= 1200, len({*recipes})) == (True, 1)
        free = end


@pytest.mark.long
def test_answers_are_buttons_and_hold_for_the_next_file_with_those_headers(app, tmp_path):
    head = "Job,Machine,Time (shifts)\n"
    (tmp_path / "one.csv").write_text(head + "A,Oven,2\nB,Lathe,9")
    (tmp_path / "two.csv").write_text(head + "C,Lathe,9\nD,Oven,3")
    app.open().press("Open")
    app.upload(tmp_path / "one.csv")
    expect(app.page.get_by_role("button", name="Use this")).to_be_disabled()
    app.press("In hours")
    app.choose("Keep only the rows where Machine is", "Oven")
    app.press("Use this")
    expect(app.figure("Makespan")).to_have_text("2")

    app.press("Open")
    app.upload(tmp_path / "two.csv")
    app.sees("Found 1 job.")
    app.press("Forget the answers")
    app.sees("has the unit 'shifts'")


@pytest.mark.long
def test_an_export_of_thirty_columns_takes_one_pass_and_the_next_none(app, tmp_path):
    spare = [f"Field {k}" for k in range(24)]
    head = [
        "Job Number",
        "Opr",
        "Operation",
        "Est. Prod Hours",
        "Net mass",
        "Minutes on site",
        *spare,
    ]
    for name, orders in (("monday", "AB"), ("tuesday", "CD")):
        steps = (10, "Harden", "4,5"), (20, "Temper", 2)
        rows = ([order, *step, 600, 30, *[7] * 24] for order in orders for step in steps)
        (tmp_path / f"{name}.csv").write_text(
            "\n".join(";".join(map(str, r)) for r in [head, *rows])
        )
    app.open().press("Open")
    app.upload(tmp_path / "monday.csv")
    expect(app.page.get_by_role("button", name="Use this")).to_be_disabled()
    app.sees("4.5 · 2")
    app.choose("Read Net mass as", "Size")
    app.choose("Read Minutes on site as", "Added time")
    app.sees("0.5")
    app.type("Capacity", "1000")
    app.confirm()
    app.press("Use this")
    expect(app.figure("Makespan")).to_have_text("15")

    app.page.reload()
    app.settle()
    app.press("Open")
    app.upload(tmp_path / "tuesday.csv")
    app.sees("Found 4 jobs in 2 orders.")
    expect(app.page.get_by_text("Kept as details")).to_have_count(0)


@pytest.mark.long
def test_new_jobs_keep_the_rules_of_ones_own_shop_but_not_of_a_sample_tried_out(app, tmp_path):
    (tmp_path / "one.csv").write_text("Job,Time\nA,40")
    (tmp_path / "two.csv").write_text("Job,Time\nB,50")
    app.open().press("Try a change")
    app.press("Open")
    app.upload(tmp_path / "one.csv")
    app.press("Use this")
    expect(app.figure("Makespan")).to_have_text("40")

    app.type("Start", "3")
    app.press("Open")
    app.upload(tmp_path / "two.csv")
    app.sees("This keeps the start (3).")
    app.press("Use this")
    expect(app.figure("Makespan")).to_have_text("53")


@pytest.mark.long
def test_orders_that_arrived_in_the_past_can_be_planned_from_now(app, tmp_path):
    for name, days in (("past", -7), ("future", 7)):
        day = datetime.now().date() + timedelta(days)
        (tmp_path / f"{name}.csv").write_text(f"Job,Time,Arrival,Due\nA,2,{day},{day}")
    app.open().press("Open")
    app.upload(tmp_path / "future.csv")
    app.sees("Found 1 job.")
    app.upload(tmp_path / "past.csv")
    app.sees("which has passed.")
    app.press("Begin on")
    expect(app.page.get_by_text("which has passed.")).to_have_count(0)
    app.press("Use this")
    app.sees("1 of 1 order late")
    assert app.chart().evaluate("({layout}) => layout.meta.batches[0].span[0]") >= str(date.today())
    expect(app.figure("Open")).to_have_text("day and night")
