"""A busy shop on a small screen."""

from itertools import combinations

from playwright.sync_api import expect

from pbsched.scenarios import links, scenario
from tests.instances import cases

BOXES = "(all) => all.filter((e) => e.checkVisibility({visibilityProperty: true})).map((e) => e.getBoundingClientRect().toJSON())"  # noqa: E501


def overlap(one, other):
    ends = (("left", "right"), ("top", "bottom"))
    return all(one[low] < other[high] - 2 and other[low] < one[high] - 2 for low, high in ends)


def test_80_orders_on_two_ovens(app):
    shop, _ = [*cases("orders")][-1]
    app.open("?s=" + links.pack(scenario.to_data(shop)))
    box = app.page.locator(".st-key-gantt .pb-chart").bounding_box()
    assert box["y"] + box["height"] <= 768
    assert box["width"] * box["height"] >= 1366 * 768 / 2

    late = int(app.page.locator(".st-key-headline h3").inner_text().split()[0])
    app.page.get_by_text("Only the late ones").click()
    app.settle()
    assert (
        app.chart().evaluate("({layout}) => layout.meta.rows.map((r) => r.late)") == [True] * late
    )

    # The orders have room for their families, and an edit that is still open outlasts a new view.
    table = app.table("jobs")
    grid = table.locator(".pb-scroller")
    assert grid.evaluate("grid => grid.scrollWidth - grid.clientWidth") <= 0
    expect(app.chart().locator(".xtick").first).to_be_in_viewport(ratio=1)
    labels = app.chart().locator(".xtick text, .annotation").evaluate_all(BOXES)
    assert not [pair for pair in combinations(labels, 2) if overlap(*pair)]
    app.edit("jobs", 1, 1, "Renamed", finish=False)
    app.view("Ovens")
    expect(app.cell("jobs", 1, 1)).to_have_text("Renamed")

    app.press("Pin")
    app.page.get_by_role("button", name="Pin it").click()
    toast = app.page.get_by_test_id("stToast")
    expect(toast).to_be_in_viewport(ratio=1)
    (covering,) = toast.evaluate_all(BOXES)
    controls = app.page.locator("a, button:not([data-testid=stToast] *)").evaluate_all(BOXES)
    assert not [control for control in controls if overlap(covering, control)]
