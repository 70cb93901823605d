from datetime import datetime

import pytest
from playwright.sync_api import expect

from pbsched import Calendar, Instance, Interval, Job, opening, read_instance
from pbsched.reading import loading
from tests.reading.books import xlsx

pytestmark = pytest.mark.long


EXPECTED = Instance(
    [Job("<b>", 2, 6, details={"Time": "99"}), Job("Lot 2", 5, 26, details={"Time": "99"})],
    [Interval(4, 6, "Cleaning")],
    calendar=Calendar("2027-01-04T06:00", zone="Asia/Shanghai"),
    name="orders",
    objective="total_weighted_tardiness",
)


def test_a_workbook_with_dates_a_corrected_mapping_a_reload_and_every_export(app, tmp_path):
    (tmp_path / "orders.xlsx").write_bytes(
        xlsx(
            Orders=[
                ["Order", "Time", "Dwell", "Due date"],
                ["<b>", 99, 2, datetime(2027, 1, 4, 12)],
                ["Lot 2", 99, 5, datetime(2027, 1, 5, 8)],
            ],
            Stops=[
                ["From", "To", "Reason"],
                [datetime(2027, 1, 4, 10), datetime(2027, 1, 4, 12), "Cleaning"],
            ],
        )
    )
    app.open().press("Open")
    app.upload(tmp_path / "orders.xlsx")
    app.type("Plan begins (origin)", "2027-01-04 06:00")
    app.choose("Read Dwell as", "Time in the oven")
    app.sees("The plan will minimise the time past due")
    app.type("Allowance: extra time for each load", "")
    app.press("Use this")
    expect(app.figure("All done")).to_have_text("Mon 4 Jan 17:00")

    app.page.reload()
    expect(app.figure("All done")).to_have_text("Mon 4 Jan 17:00")
    app.has_row("jobs", 1, ["<b>", "2", "2027-01-04 12:00", "1", "99"])
    app.has_row("jobs", 2, ["Lot 2", "5", "2027-01-05 08:00", "1", "99"])
    app.has_row("forbidden", 1, ["2027-01-04 10:00", "2027-01-04 12:00", "Cleaning", ""])
    expect(app.chart().locator(".xtick").first).to_contain_text("06:00")

    app.chart().hover()
    assert app.download("Save as PNG").startswith(b"\x89PNG")
    assert b"Lot 2" in app.download("Save as SVG")
    app.press("Export")
    assert read_instance(app.download("Scenario (JSON)")) == EXPECTED
    assert opening.load(app.download("Workbook (Excel)"), loading.Options())[0] == EXPECTED
    app.choose("Separator", "semicolon")
    assert b"Lot 2;2;6;11;5;5;26;1;-15;0;false;0;2027-01-04 12:00:00" in app.download(
        "Schedule (CSV)"
    )
    (tmp_path / "report.html").write_bytes(app.download("Report (HTML)"))
    app.page.context.set_offline(True)
    app.page.goto((tmp_path / "report.html").as_uri())
    expect(app.page.locator(".js-plotly-plot .ytick")).to_have_text(["Oven", "<b>", "Lot 2"])


def test_a_failed_import_leaves_the_work_and_pasted_cells_start_other_work(app):
    app.open().press("Open")
    app.press("Templates", "tab")
    assert app.download("Jobs (CSV)").decode("utf-8-sig") == "name,base_time,due,weight\r\n"
    app.press("Paste", "tab")
    box = app.page.get_by_role("dialog").get_by_role("textbox").first
    box.fill("Due\tJob\tHours\n5\tA\tlong")
    box.press("Control+Enter")
    app.sees("Row 2, base time (column 'Hours'): 'long' is not a number.")
    expect(app.figure("Makespan")).to_have_text("14")
    box.fill("Due\tJob\tHours\n5\tA\t1:30")
    box.press("Control+Enter")
    app.press("Use this")
    expect(app.figure("Makespan")).to_have_text("1.5")
    app.page.go_back()
    expect(app.figure("Makespan")).to_have_text("14")
