import pytest
from playwright.sync_api import expect

from pbsched import Calendar, Instance, Job
from pbsched.scenarios import links, pins, scenario

pytestmark = pytest.mark.long


CLEANING = ["2", "3", "Cleaning"]


def pin(app, name):
    app.press("Pin")
    app.type("Name this scenario", name)
    app.page.keyboard.press("Escape")


def test_drag_undo_pin_switch_pages_and_adopt(app):
    app.open()
    pin(app, "Before")
    app.drag((2.5, 2), (5.5, 2.4))
    app.has_row("forbidden", 1, ["5", "6", "Cleaning"])
    expect(app.figure("Tardy jobs")).to_have_text("0 of 4")
    pin(app, "After")
    app.press("Undo")
    app.has_row("forbidden", 1, CLEANING)
    expect(app.figure("Tardy jobs")).to_have_text("2 of 4")

    app.edit("jobs", 1, 1, "First")
    app.type("Rate", "100%")
    app.go("Compare")
    app.sees("Cleaning, start: 2 → 5")
    app.sees("Now on time: J2 and J3")
    assert [each.name for each in pins.load_pins(app.download("Save pins").decode())] == [
        "Before",
        "After",
    ]
    app.go("Planner")
    app.has_row("jobs", 1, ["First", "1", "1", "1"])
    expect(app.page.get_by_role("textbox", name="Rate")).to_have_value("100%")

    app.go("Sweep")
    app.sees("Move Cleaning to 5.")
    app.click_at(9, 1, "points")
    app.press("Adopt 9 in the planner")
    expect(app.figure("Tardy jobs")).to_have_text("1 of 4")
    app.has_row("forbidden", 1, ["9", "10", "Cleaning"])
    app.has_row("jobs", 1, ["First", "1", "1", "1"])


def test_resizing_an_interval_keeps_the_zoom(app):
    app.open()
    app.drag((0.5, 2.4), (12, 2.4))
    zoom = app.chart().evaluate("chart => chart.layout.xaxis.range")
    assert zoom[1] < 13
    app.drag((3, 2), (4, 2), nudge=-3)
    app.has_row("forbidden", 1, ["2", "4", "Cleaning"])
    expect(app.figure("Makespan")).to_have_text("16")
    assert app.chart().evaluate("chart => chart.layout.xaxis.range") == zoom
    app.page.mouse.dblclick(*app.spot(8, 0.9), delay=40)
    expect(app.chart().locator(".xtick").last).to_have_text("20")


def test_a_click_explains_a_job_and_offers_the_plan_that_saves_it(app):
    app.open()
    app.click_at(12, 2.4)
    app.sees("Saving it costs nothing")
    app.press("Use the plan that saves it")
    app.sees("J2 ends at 2 in batch 1, early by 5.")


def test_firm_marks_that_conflict_are_named(app):
    app.open().page.get_by_role("button", name="More columns").first.click()
    app.page.get_by_text("Firm: must be on time").click()
    app.settle()
    app.page.keyboard.press("Escape")
    for row in (1, 2):
        app.edit("jobs", row, 5, "x")
    app.sees("J1 and J2 cannot both be on time")
    app.sees("Out of date")


def test_a_plan_of_your_own(app, tmp_path):
    app.open("own_plan")
    app.edit("plan", 4, 2, "3")
    expect(app.figure("Makespan")).to_have_text("52")
    app.sees("As good as the optimum")
    app.go("Planner")
    app.go("Your plan")
    expect(app.figure("Makespan")).to_have_text("52")
    app.menu("Start from", "Everything in one batch")
    app.sees("1 (50%) above 2, the optimum")
    (tmp_path / "plan.csv").write_text("job,batch\nJ1,1\nJ2,1\nJ3,2\nJ5,2")
    app.press("Upload a plan")
    app.upload(tmp_path / "plan.csv")
    app.sees("unknown job, 'J5'")
    app.sees("'J4' is missing")


def test_your_plan_takes_the_planners_moves_and_its_table_follows(app):
    app.open("own_plan")
    app.carry(app.job_spot("J1"), app.batch_spot(2))
    app.sees("1 (50%) above 2, the optimum")
    for row in range(1, 5):
        expect(app.cell("plan", row, 2)).to_have_text("1")
    app.press("Back to the solver's plan")
    expect(app.cell("plan", 4, 2)).to_have_text("2")


def test_a_dialog_of_the_board_opens_from_your_plan(app):
    shop = Instance([Job("A", 4, 4)], calendar=Calendar("2027-03-01T06:00"))
    app.open("own_plan?s=" + links.pack(scenario.to_data(shop)))
    app.press("Plan again from now")
    expect(app.page.get_by_role("dialog")).to_contain_text("Now is")
