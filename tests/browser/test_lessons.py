import pytest
from playwright.sync_api import expect

from pbsched import random_instance
from pbsched.scenarios import links, scenario


def test_stepping_through_dp2_and_back_needs_no_scrolling(app):
    app.open("learn?lesson=dp2")
    current = app.page.locator(".st-key-table .current")
    cells = ["1", "2", "9", "9", "14", "14", "14", "1"]

    def check(step):
        app.sees(f"Step {step} of 9")
        expect(current).to_have_text(cells[step - 1])
        for part in (
            ".st-key-table",
            ".st-key-formula .katex-html",
            ".st-key-partial .js-plotly-plot",
        ):
            expect(app.page.locator(part)).to_be_in_viewport(ratio=1)

    for step in range(1, 9):
        check(step)
        app.press("Forward")
    expect(app.page.get_by_text("★ ends first")).to_have_count(2)
    for step in range(8, 0, -1):
        app.press("Back")
        check(step)


@pytest.mark.long
def test_a_link_opens_the_step_play_goes_on_and_the_solution_downloads(app):
    app.open("learn?lesson=dp2&step=7")
    app.sees("Step 7 of 9")
    app.page.get_by_role("button", name="Play").click()
    app.sees("Step 9 of 9")
    app.settle()
    app.page.reload()
    app.sees("Step 9 of 9")
    app.press("For class")
    assert "| z = 2 | ∞ | ∞ | 9 | 14 |" in app.download("Markdown").decode()
    assert app.download("LaTeX").startswith(rb"\documentclass")


@pytest.mark.long
def test_a_reload_in_a_lesson_keeps_the_jobs_that_its_link_leaves_out(app):
    token = links.pack(scenario.to_data(random_instance(20)))
    app.open(f"learn?lesson=dp2&on=part&s={token}")
    assert "s=" in app.page.url
    assert token not in app.page.url
    app.page.reload()
    app.sees("Step 1 of")
    app.choose("Instance", "Your scenario")
    app.sees("20 jobs are too many")


@pytest.mark.long
def test_all_five_candidates_fit_a_projector(app):
    app.page.set_viewport_size({"width": 1280, "height": 720})
    app.open("learn?lesson=dp2&step=5")
    rows = app.page.locator(".pb-grid.options tr")
    expect(rows).to_have_count(1 + 5)
    expect(rows.last).to_be_in_viewport(ratio=1)
