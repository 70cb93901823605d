import pytest
from playwright.sync_api import expect

from pbsched import Instance, Interval, Job, Oven, read_instance
from pbsched.scenarios import links, scenario
from tests.reading.books import xlsx

pytestmark = pytest.mark.long


def test_a_second_oven_and_its_gain_in_compare(app):
    """J1 and J2 run side by side before the cleaning, and J3 and J4 after it."""
    app.open().view("Ovens")
    app.press("Add an oven like this one")
    expect(app.page.get_by_text("All 4 orders on time")).to_be_visible(timeout=90_000)
    expect(app.chart().locator(".ytick").nth(1)).to_have_text("Oven 2")
    app.press("See what the new oven bought")
    app.sees("Current: All 4 orders on time.")
    app.sees("Fewest late orders: score 2 for 1 oven and 0 for Current, which is 2 less.")
    app.sees("Added the oven Oven 2")
    app.sees("Now on time: J2 and J3")


def test_dragging_pasting_renaming_and_opening_with_two_ovens(app, tmp_path):
    stops = [Interval(2, 4, "Power"), Interval(6, 8, "Burner", kind="unattended", oven="South")]
    shop = Instance([Job("A", 10, 30)], stops, ovens=[Oven("North"), Oven("South")])
    app.open("?s=" + links.pack(scenario.to_data(shop)))
    north, south, _ = app.chart().evaluate("chart => chart.layout.yaxis.tickvals")
    app.drag((3, north), (2, north))
    app.drag((7, south - 0.65), (9, south - 0.4))  # Just above a batch that runs through it.
    app.paste("forbidden", 1, 4, "Service\tsouth")
    app.sees("there is no oven 'south'")
    app.paste("forbidden", 1, 5, "North")
    app.edit("ovens", 2, 1, "West")
    (tmp_path / "jobs.xlsx").write_bytes(xlsx(Jobs=[["Job", "Soak", "Furnace"], ["B", 1, "West"]]))
    app.press("Open")
    app.upload(tmp_path / "jobs.xlsx")
    app.press("Use this")
    app.press("Export")
    saved = read_instance(app.download("Scenario (JSON)"))
    assert saved.jobs == (Job("B", 1, ovens=["West"]),)
    assert saved.forbidden == (
        Interval(1, 3, "Power", kind="service", oven="North"),
        Interval(8, 10, "Burner", kind="unattended", oven="West"),
    )
