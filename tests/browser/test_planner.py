import csv
import io
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pbsched import Instance, Interval, Job, random_instance, read_instance, write_instance
from pbsched.cells.csv_text import guard
from pbsched.scenarios import links, scenario
from tests import brute
from tests.instances import crowded


def test_the_first_screen_shows_the_papers_example_solved(app):
    app.open()
    expect(app.figure("Tardy jobs")).to_have_text("2 of 4")
    expect(app.figure("Makespan")).to_have_text("14")
    app.sees("Proven optimal")
    expect(app.chart().locator(".shapelayer path[data-index]")).to_have_count(2)
    expect(app.chart().locator(".annotation-text")).to_have_text(["Cleaning", "Maintenance"])
    expect(app.chart()).to_be_in_viewport(ratio=1)


def test_edits_rows_a_paste_and_a_csv_that_matches_the_screen(app):
    app.open()
    for row, column, text in [
        (1, 3, "4"),
        (2, 2, "2.5"),
        (3, 4, "3"),
        (4, 3, "30"),
        (2, 1, "=1+1"),
    ]:
        app.edit("jobs", row, column, text)
    app.paste("jobs", 1, 2, "1,5")
    app.delete_row("jobs", 3)
    app.paste("jobs", 4, 1, "New\t5\t12\t2")
    app.delete_row("forbidden", 1)
    app.paste("forbidden", 2, 1, "6\t7\tBreak")
    app.edit("jobs", 3, 2, "9", finish=False)
    app.press("Export")

    expected = Instance(
        [Job("J1", 1.5, 4), Job("=1+1", 2.5, 7), Job("J4", 9, 30), Job("New", 5, 12, 2)],
        [Interval(20, 22, "Maintenance"), Interval(6, 7, "Break")],
        rate=1,
    )
    saved = read_instance(app.download("Scenario (JSON)"))
    assert replace(saved, name="", description="") == expected
    content = app.download("Schedule (CSV)")
    assert set(read_instance(content).jobs) == set(expected.jobs)
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    tardy, makespan = brute.optimum(expected, "tardy_jobs")
    assert (sum(row["tardy"] == "true" for row in rows), float(rows[-1]["completion"])) == (
        tardy,
        makespan,
    )
    app.page.keyboard.press("Escape")
    expect(app.figure("Tardy jobs")).to_have_text(f"{tardy} of 4")
    expect(app.figure("Makespan")).to_have_text(rows[-1]["completion"])
    shown = app.table("list").locator("td:nth-of-type(4)")
    expect(shown).to_have_text([row["completion"] for row in rows])


def test_a_bad_cell_is_named_the_chart_is_marked_and_a_reload_keeps_the_edit(app):
    app.open()
    app.edit("jobs", 2, 2, "two")
    app.sees("Jobs, row 2 (J2), base time: 'two' is not a number.")
    app.sees("Out of date")
    app.press("Export")
    app.sees("There is nothing current to export.")
    app.page.reload()
    app.sees("'two' is not a number.")
    app.has_row("jobs", 2, ["J2", "two", "7", "1"])
    app.edit("jobs", 2, 2, "2", finish=False)
    app.press("Export")
    assert read_instance(app.download("Scenario (JSON)")).jobs[1] == Job("J2", 2, 7)


def copied(app, *keys):
    for key in keys:
        app.page.keyboard.press(key)
        app.page.wait_for_timeout(60)
    return app.page.evaluate("system.readText()")


@pytest.mark.long
def test_names_stay_text_on_the_page_and_through_the_clipboard_over_plain_http(app):
    app.page.add_init_script("system = navigator.clipboard; delete Navigator.prototype.clipboard")
    names = [
        "=1+1 ![x](http://example.invalid/x)",
        '<b>bold</b> 🔥 5"',
        "'@x :smile: www.a.invalid -> $x$",
    ]
    instance = Instance(
        [Job(name, 2, 9) for name in names], [Interval(2, 3, "<i>%{meta}</i>")], name=names[0]
    )
    app.open("?s=" + links.pack(scenario.to_data(instance)))
    app.click_at(1, 0)
    told = app.page.locator(".st-key-explanation")
    expect(told).to_contain_text("Batch 1 runs")
    assert all(name in told.inner_text().replace("\u2060", "") for name in names)
    expect(told.locator("img, a, b, .katex")).to_have_count(0)
    expect(app.chart().locator(".annotation-text")).to_have_text("<i>%{meta}</i>")

    app.select("jobs", 1, 1)
    expect(app.page.locator(".pb-table").locator("img, a, b")).to_have_count(0)
    expect(app.page.get_by_role("button", name="Download")).to_have_count(0)
    assert copied(app, "F2", "Control+A", "Control+C") == guard(names[0])
    app.page.keyboard.press("Control+V")
    expect(app.page.locator(".pb-box:focus")).to_have_value(names[0])
    text = copied(app, "Escape", *["Shift+ArrowDown"] * 2, "Shift+ArrowRight", "Control+X")
    assert [*csv.reader(io.StringIO(text), delimiter="\t")] == [[guard(n), "2"] for n in names]
    assert app.page.evaluate("system.read().then(([item]) => item.types)") == ["text/plain"]
    app.sees("Out of date")
    app.page.keyboard.press("Control+V")
    app.settle()
    for row, name in enumerate(names, 1):
        app.has_row("jobs", row, [name, "2", "9", "1"])

    app.select("list", 1, 1)
    first, *others = copied(app, "Control+A", "Control+C").split("\n")[0].split("\t")
    assert first in map(guard, names)
    assert "-7" in others  # Its lateness stays a number.

    app.press("Export")
    button = app.page.get_by_role("button", name="Copy to clipboard")
    expect(button).to_be_visible()
    assert button.evaluate("button => button.checkVisibility({opacityProperty: true})")
    button.click()
    assert copied(app) == app.page.get_by_test_id("stCode").inner_text().strip()


def is_solving(app, **waiting):
    expect(app.page.get_by_role("button", name="Settle for within 1%")).to_be_visible(**waiting)
    expect(app.page.get_by_test_id("stProgress")).to_be_visible()


@pytest.mark.long
def test_an_edit_during_a_long_solve_cancels_it(app):
    """Asked twice to keep improving, the search of this oven goes on for many seconds."""
    app.open("?s=" + links.pack(scenario.to_data(crowded(130))))
    app.press("Keep improving")
    app.page.get_by_role("button", name="Keep improving").click()
    is_solving(app)
    app.choose("Goal", "All done soonest")
    app.sees("Makespan: ")
    expect(app.page.get_by_test_id("stProgress")).to_have_count(0)
    # A solve that had run to its end would be remembered, and undo would show it at once.
    app.page.get_by_role("button", name="Undo").click()
    is_solving(app)
    app.press("Redo")


@pytest.mark.long
def test_an_edit_cancels_the_exact_solve_of_40_000_jobs(app, tmp_path):
    """Left alone, this solve runs into the app's time limit and is never proven."""
    slow = random_instance(40_000, 20, kind="spread", objective="weighted_tardy_jobs")
    write_instance(slow, tmp_path / "slow.json")
    app.open().press("Open")
    app.upload(tmp_path / "slow.json")
    app.page.get_by_role("button", name="Use this").click()
    is_solving(app, timeout=90_000)
    app.choose("Goal", "All done soonest")
    app.sees("Proven optimal")
    longest = max(slow.jobs, key=lambda job: job.base_time)
    makespan = brute.optimum(replace(slow, jobs=[longest]), "makespan")[0]
    expect(app.figure("Makespan")).to_have_text(f"{float(makespan):,.2f}".rstrip("0").rstrip("."))
    app.page.get_by_role("button", name="Undo").click()
    is_solving(app)
    app.press("Redo")
