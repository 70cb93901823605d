"""Two browsers at one address: planners, the office and the floor."""

import csv
import io
import re
import subprocess
import sys
from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from benchmarks.store import lost_by_kills
from pbsched import Calendar, Instance, Job, Oven, read_instance
from pbsched.scenarios import links, scenario
from tests.browser.driver import App, serving, stranger
from tests.browser.test_keeping import box, has_rate, pin, query, reloaded
from tests.instances import PAPER, ROOT

pytestmark = pytest.mark.long
PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
COMMAND = [sys.executable, "-m", "pbsched", "app", "--no-browser", "--port"]
IN_TIME = {"timeout": 5000}


def open_shop(app):
    """Open a plan in use that begins now, and return its three addresses."""
    jobs, details = [], {"Customer": "Example Gears and Axles", "Part": "Pinion shaft 40 x 600"}
    for order in ("WO-1", "WO-2", "WO-3"):
        shared = {"due": 40, "order": order, "size": 600, "details": details}
        jobs.append(Job(f"{order}/10", 5, family="Harden", ovens=["North"], **shared))
        later = {"after": [f"{order}/10"], "max_wait": 3}
        jobs.append(Job(f"{order}/20", 2, family="Temper", ovens=["Draw"], **later, **shared))
    now = datetime.now(UTC).replace(tzinfo=None, second=0, microsecond=0)
    plan = [
        {"jobs": [job.name], "oven": job.ovens[0], "number": k} for k, job in enumerate(jobs, 1)
    ]
    ovens, calendar = [Oven("North", 1000), Oven("Draw", 1000)], Calendar(now, zone="UTC")
    shop = Instance(jobs, ovens=ovens, calendar=calendar, plan=plan, name="Shop")
    app.open("?s=" + links.pack(scenario.to_data(shop))).go("Work")
    expect(app.page.get_by_test_id("stCode")).to_have_count(3)
    found = app.page.get_by_test_id("stCode").all_inner_texts()
    app.go("Planner")
    return [address.strip().removeprefix(f"{app.address}/") for address in found]


def test_two_planners_see_each_others_edits_and_the_later_of_a_clash_keeps_its_text(app):
    with stranger(app.open()) as other:
        other.open(query(app))
        app.edit("jobs", 1, 2, "5")
        expect(other.cell("jobs", 1, 2)).to_have_text("5", **IN_TIME)
        other.edit("jobs", 2, 2, "6", finish=False)
        app.edit("jobs", 3, 2, "7")
        app.edit("jobs", 2, 2, "9")
        other.page.wait_for_timeout(3000)
        other.keys("Enter")
        other.sees("they typed '9', and you '6'")
        other.has_row("jobs", 3, ["J3", "7", "10", "1"])
        other.press("Use mine")
        expect(app.cell("jobs", 2, 2)).to_have_text("6", **IN_TIME)
        box(other).fill("4")
        app.type("Rate", "2")
        other.page.wait_for_timeout(3000)
        box(other).press("Enter")
        other.sees("Rate: they typed '2', and you '4'")


def test_the_floor_taps_and_the_planner_the_office_and_the_history_follow(app):
    _, look, floor = open_shop(app)
    with stranger(app, **PHONE) as phone, stranger(app) as office:
        office.open(look).sees("You can only look")
        expect(office.page.get_by_test_id("stTopNavLink")).to_have_text(
            [re.compile(x) for x in ("Planner", "Floor", "History")]
        )
        phone.page.goto(f"{app.address}/{floor}")
        phone.sees("Then to Draw, batch 2, by")
        expect(phone.page.get_by_test_id("stTopNavLink")).to_have_count(0)
        for label in ("It goes in now", "Undo: not in yet", "It goes in now", "It comes out now"):
            button = phone.page.get_by_role("button", name=label).first
            expect(button).to_be_in_viewport(ratio=1)
            button.tap()
            phone.settle()
        expect(app.page.get_by_text("Batch 1 came out")).to_be_visible(**IN_TIME)
        office.go("History")
        expect(office.cell("history", 1, 1)).to_have_text("WO-1")
        [row] = csv.DictReader(io.StringIO(office.download("Export (CSV)").decode("utf-8-sig")))
        assert (row["batch"], row["in_is_assumed"], row["out_is_assumed"]) == (
            "1",
            "false",
            "false",
        )
        phone.page.goto(f"{app.address}/work{floor}")
        phone.sees("Undo: not out yet")
        expect(phone.page.get_by_text("Share it")).to_have_count(0)


def test_the_load_list_fits_a_laptop_and_one_shift_prints_alone(app):
    open_shop(app)
    lists = app.page.locator(".pb-grid.loads")
    lists.first.scroll_into_view_if_needed()
    expect(lists.first).to_contain_text("Must go in by")
    assert lists.evaluate_all("all => all.every((each) => each.scrollWidth <= each.clientWidth)")
    app.press("Print 8 hours")
    sheets = app.page.frame_locator("#pb-printed").locator(".sheet")
    expect(sheets).to_contain_text(["Initials", "Initials"])
    assert re.findall(r"Batch (\d)", " ".join(sheets.all_text_contents())) == ["1", "3", "2"]


def test_a_what_if_and_a_pin_leave_the_plan_in_use_until_they_are_adopted(app):
    edit, look, _ = open_shop(app)
    with stranger(app) as office:
        office.open(look)
        pin(app, "Before")
        app.view("Ovens")
        app.press("Add an oven like North")
        reloaded(app).sees("A what-if, on a copy of Shop")
        expect(reloaded(office).page.get_by_text("North 2")).to_have_count(0)
        app.press("Adopt it")
        assert query(app) == edit
        expect(office.page.get_by_text("North 2").first).to_be_visible(**IN_TIME)
        app.go("Compare")
        app.press("Open in the planner")
        reloaded(app).sees("A what-if, on a copy of Shop")
        app.press("Discard it")
        app.sees("North 2")


def test_a_class_stays_apart_and_the_printed_address_lists_everything(page, tmp_path):
    log = tmp_path / "log.txt"
    with log.open("w") as file, serving(COMMAND, cwd=ROOT, stdout=file) as address:
        app = App(page, address).open()
        app.go("Work")
        app.type("Name", "Mine")
        with stranger(app) as other:
            other.open().go("Work")
            other.sees("There is no other work")
            [owners] = re.findall(rf"{address}/(\?owner=\w+)", log.read_text())
            other.open(owners).go("Work")
            other.sees("Mine")
            assert "owner" not in other.page.url


def test_a_damaged_store_is_named_and_left_and_export_works(page, tmp_path):
    (file := tmp_path / "work.sqlite").write_bytes(damaged := b"Not a database" * 999)
    with serving(COMMAND, None, tmp_path, cwd=ROOT, stdout=subprocess.DEVNULL) as address:
        app = App(page, address).open()
        app.sees("The store of saved work is damaged")
        app.type("Rate", "2")
        has_rate(reloaded(app), "2")
        app.press("Export")
        assert read_instance(app.download("Scenario (JSON)")).jobs == PAPER.jobs
    assert file.read_bytes() == damaged


def test_killing_the_server_loses_no_edit_that_was_shown_as_saved(page, tmp_path):
    saved, lost = lost_by_kills(page, tmp_path, 3)
    assert (saved > 0, lost) == (True, 0)
