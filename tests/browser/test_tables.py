import pytest
from playwright.sync_api import expect

from pbsched import Instance, Job, read_instance
from pbsched.scenarios import links, scenario

pytestmark = pytest.mark.long


JOBS = [
    Job(f"WO-{k}", "47.46", 60, firm=k == 1, details={"Customer": "Axles" if k % 20 else "Gears"})
    for k in range(1, 61)
]
ORDERS = "?s=" + links.pack(scenario.to_data(Instance(JOBS)))


def cell_under(app, mark):
    """The text of the cell that a click on this mark opens."""
    box = mark.bounding_box()
    spot = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    app.page.mouse.move(*spot)
    app.page.wait_for_timeout(120)
    app.page.mouse.click(*spot, delay=60)
    app.page.wait_for_timeout(120)
    app.page.keyboard.press("Enter")
    return app.page.locator(".gdg-input")


def test_the_jobs_fill_the_window_and_are_searched_picked_and_mended(app):
    app.open(ORDERS)
    assert app.rows_in_view("jobs") >= 8
    expect(app.page.get_by_text("Forbidden intervals", exact=True)).to_be_in_viewport(ratio=1)
    app.page.set_viewport_size({"width": 1920, "height": 1080})
    app.settle()
    assert app.rows_in_view("jobs") >= 16

    app.page.get_by_label("Search the jobs").fill("gears")
    app.sees("Showing 3 of 60 jobs")
    app.settle()
    app.paste("jobs", 3, 5, "ja")
    app.tick_row("jobs", 2)
    expect(app.marks("jobs", "picked")).to_have_attribute("data-row", "2")
    app.edit("jobs", 2, 3, "soon")
    app.sees("Jobs, row 40 (WO-40), due")
    app.page.get_by_label("Search the jobs").fill("")
    expect(app.marks("jobs", "bad")).to_have_attribute("data-row", "40")
    app.settle()
    cell = cell_under(app, app.marks("jobs", "bad"))
    expect(cell).to_have_value("soon")
    cell.fill("60")
    cell.press("Enter")
    expect(app.marks("jobs", "bad")).to_have_count(0)

    app.press("Export")
    saved = read_instance(app.download("Scenario (JSON)"))
    assert saved == Instance(JOBS).with_firm("WO-60")
    app.page.keyboard.press("Escape")
    shown = app.page.get_by_test_id("stDataFrame").last
    shown.scroll_into_view_if_needed()
    expect(shown.locator("tbody tr").first.locator("td").nth(3)).to_have_text("47.46")


def test_a_table_that_is_looked_for_comes_into_view_and_grows(app):
    app.open(ORDERS).view("Ovens")
    expect(app.table("ovens")).to_be_in_viewport(ratio=1)
    app.settle()
    before = app.rows_in_view("ovens")
    app.add_row("ovens")
    assert (before, app.rows_in_view("ovens")) == (1, 2)


def test_enter_and_tab_keep_the_cell_and_move_on_by_one(app):
    app.open().select("jobs", 3, 2)
    for text, key in [("7", "Tab"), ("21", "Enter"), ("22", "Enter")]:
        app.page.keyboard.press("Enter")
        app.page.locator(".gdg-input").fill(text)
        app.page.keyboard.press(key)
        app.settle()
    app.press("Export")
    *_, third, fourth = read_instance(app.download("Scenario (JSON)")).jobs
    assert (third.base_time, third.due, fourth.due) == (7, 21, 22)
