import csv
import io
from datetime import datetime, time

import pytest
from playwright.sync_api import expect

from pbsched import Calendar, Interval, Shift, read_instance
from pbsched.scenarios import links, scenario
from tests.instances import cases
from tests.reading.books import xlsx

pytestmark = pytest.mark.long


THURSDAY, FRIDAY = datetime(2026, 12, 24), datetime(2026, 12, 25)
ORDERS = [
    ["Order no.", "Customer", "Part", "Soak time", "kg", "Due date", "Recipe", "Arrival date"],
    ["WO-1", "Example Gears", "Pinion", time(7, 30), 700, THURSDAY, "Harden", THURSDAY],
    ["WO-2", "Müller <GmbH>", "Flange", time(6), 500, THURSDAY, "Harden", THURSDAY],
    ["WO-3", "Demo Axles", "Shaft", time(5), 400, FRIDAY, "Harden", THURSDAY],
]


def test_from_a_workbook_of_orders_to_a_load_list(app, tmp_path):
    """One load fits before the long weekend. Leaving out the shortest order ends soonest."""
    (tmp_path / "orders.xlsx").write_bytes(xlsx(Orders=ORDERS))
    app.open().press("Open")
    app.upload(tmp_path / "orders.xlsx")
    app.type("Capacity", "1200")
    app.type("Allowance: extra time for each load", "")
    app.press("Use this")
    expect(app.figure("Open")).to_have_text("day and night")
    app.view("Hours")
    app.press("Set opening hours")
    app.type("Shift 1 to", "15:00")
    app.type("Add a holiday", "25 Dec")
    expect(app.page.get_by_role("textbox", name="Add a holiday")).to_be_focused()

    app.page.reload()
    app.sees("1 of 3 orders late, by 59 h")
    app.has_row("forbidden", 1, ["2026-12-25", "2026-12-25", "Holiday", ""])
    expect(app.table("jobs").locator("tbody tr").first).to_contain_text("07:302026-12-24")
    expect(app.table("jobs").locator("thead")).to_contain_text("ImportanceSize (kg)")
    app.page.locator(".st-key-lists").scroll_into_view_if_needed()
    expect(app.page.locator(".pb-grid.loads tr")).to_have_text(
        [
            "Job Size Due Late by Customer Part",
            "Batch 1 · Harden Load at Thu 24 Dec 06:00 Unload at Thu 24 Dec 13:30 "
            "Load 1,200 kg of 1,200 kg Can wait until: Thu 24 Dec 07:30",
            "WO-1 700 kg Thu 24 Dec Example Gears Pinion",
            "WO-2 500 kg Thu 24 Dec Müller <GmbH> Flange",
            "Batch 2 · Harden Load at Mon 28 Dec 06:00 Unload at Mon 28 Dec 11:00 "
            "Load 400 kg of 1,200 kg",
            "WO-3 400 kg Fri 25 Dec 59 h Demo Axles Shaft",
        ],
        use_inner_text=True,
    )
    app.press("Export")
    rows = csv.DictReader(io.StringIO(app.download("Load list (CSV)").decode("utf-8-sig")))
    assert sorted((row["load_at"][:16], row["Customer"], row["Part"]) for row in rows) == [
        ("2026-12-24 06:00", "Example Gears", "Pinion"),
        ("2026-12-24 06:00", "Müller <GmbH>", "Flange"),
        ("2026-12-28 06:00", "Demo Axles", "Shaft"),
    ]
    saved = read_instance(app.download("Scenario (JSON)"))
    assert saved.calendar == Calendar(THURSDAY, "hour", "Asia/Shanghai")
    assert saved.hours == (Shift("Mon-Fri", "06:00", "15:00"),)
    assert saved.forbidden == (Interval(24, 48, "Holiday"),)


def test_a_sheet_of_hours_is_opened_with_the_jobs(app, tmp_path):
    hours = [["Days", "From", "To"], ["Mon-Sat", time(22), time(6)]]
    (tmp_path / "week.xlsx").write_bytes(xlsx(Orders=[["Job", "Soak"], ["A", 2]], Shifts=hours))
    app.open().press("Open")
    app.upload(tmp_path / "week.xlsx")
    app.sees("Found 1 job and 1 shift")
    app.choose("Time zone", "Europe/Berlin")
    app.press("Use this")
    app.press("Export")
    saved = read_instance(app.download("Scenario (JSON)"))
    assert (saved.hours, saved.calendar.zone) == (
        (Shift("Mon-Sat", "22:00", "06:00"),),
        "Europe/Berlin",
    )
    assert saved.calendar.origin.time() == time(22)


def test_on_a_phone_the_legend_of_a_real_week_leaves_the_lane_its_height(app):
    week, _ = [*cases("orders")][1]
    app.page.set_viewport_size({"width": 390, "height": 844})
    app.open(f"compare?s={links.pack(scenario.to_data(week))}")
    assert app.chart("comparison").evaluate("chart => chart._fullLayout._size.h") >= 50
