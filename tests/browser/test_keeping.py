"""The browser keeps the work."""

import json
import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from random import Random

import pytest
from playwright.sync_api import expect

from pbsched import Instance, Job, random_instance
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace.draft import Draft
from tests.browser.driver import App, free_port, serving
from tests.instances import DATA, ROOT

pytestmark = pytest.mark.long


KEPT = json.loads((DATA / "format2" / "kept.json").read_text())
LINK = "?s=" + links.pack(scenario.to_data(Instance([Job("Linked", 3, 5)], rate=7)))
RECORDS = """async (more) => {
    const done = (request) => new Promise((go) => (request.onsuccess = () => go(request.result)));
    const database = await done(indexedDB.open("pbsched"));
    const store = database.transaction("workspaces", "readwrite").objectStore("workspaces");
    for (const [id, record] of Object.entries(more)) store.put(record, id);
    const [ids, records] = [await done(store.getAllKeys()), await done(store.getAll())];
    return Object.fromEntries(ids.map((id, k) => [id, records[k]]));
}"""


def box(app, label="Rate"):
    return app.page.get_by_role("textbox", name=label, exact=True)


def has_rate(app, rate):
    expect(box(app)).to_have_value(rate, timeout=60_000)


def reloaded(app):
    app.page.reload()
    expect(app.page.locator(".js-plotly-plot .main-svg").first).to_be_visible(timeout=60_000)
    app.settle()
    return app


def new_tab(app):
    return App(app.page.context.new_page(), app.address)


def pin(app, name):
    app.press("Pin")
    app.type("Name this scenario", name)
    app.page.keyboard.press("Escape")


def test_tabs_stay_apart_and_a_new_one_goes_on_from_the_latest_work(app):
    app.open().type("Rate", "2")
    with app.page.expect_popup() as event:  # Like a duplicate, it gets the tab's sessionStorage.
        app.page.evaluate("void window.open(location.pathname)")
    twin = App(event.value, app.address)
    has_rate(twin, "2")
    twin.type("Rate", "3")
    has_rate(app.open(), "2")  # At the bare address, which holds nothing.
    app.type("Rate", "4")
    has_rate(twin.open(), "3")
    twin.page.close()
    has_rate(new_tab(app).open(), "4")


def test_a_link_wins_once_and_the_work_and_its_pins_stay(app):
    app.open().type("Rate", "2")
    pin(app, "Mine")
    app.page.goto(f"{app.address}/{LINK}")
    app.sees("brings back your earlier work")
    has_rate(app, "7")
    app.type("Rate", "8")
    has_rate(reloaded(app), "8")
    app.press("Undo")
    has_rate(app, "2")
    app.go("Compare")
    app.sees("Mine")
    assert len(app.page.evaluate(RECORDS, {})) == 1


def test_a_message_that_never_arrived_is_sent_again_and_undoes_no_change_of_page(app):
    lose_one = """() => {
        const keep = pbschedKeep;
        pbschedKeep = (data) => (data.texts.tables ? (pbschedKeep = keep) : keep(data));
    }"""
    app.open().page.evaluate(lose_one)
    app.type("Rate", "2")
    pin(app, "Mine")
    has_rate(app.open(), "2")
    app.page.evaluate(lose_one)
    app.type("Rate", "3")
    box(app).fill("3")  # While someone types, a change of page first asks the server.
    app.go("Learn")
    app.sees("Next lesson")
    has_rate(app.open(), "3")


def test_only_a_change_of_page_or_lesson_is_a_step_for_the_back_button(app):
    before = app.open().page.evaluate("history.length")
    app.type("Rate", "2")
    token = app.page.url.partition("?s=")[2]
    assert scenario.from_data(links.unpack(token)).rate == 2
    app.go("Learn")
    app.press("Next lesson")
    assert "lesson=deterioration" in app.page.url
    assert app.page.evaluate("history.length") == before + 2
    app.page.go_back()
    app.sees("Jobs in the first batch")
    app.page.go_back()
    has_rate(app, "2")


def test_text_without_enter_survives_a_change_of_page(app):
    app.open().go("Learn")
    app.go("Planner")
    learn = app.page.get_by_role("link", name="Learn")
    back = partial(app.page.evaluate, "history.back()")
    for k, leave in enumerate([learn.click, back] * 2, 11):
        if k < 13:
            app.edit("jobs", 2, 2, str(k), finish=False)
        else:
            box(app).fill(str(k))
        leave()
        app.sees("Next lesson")
        app.go("Planner")
        if k < 13:
            app.has_row("jobs", 2, ["J2", str(k), "7", "1"])
        else:
            has_rate(app, str(k))


def long_notes():
    notes = [{"Note": Random(k).randbytes(4000).hex()} for k in range(20)]  # These do not compress.
    return Instance([Job(f"J{k}", k, details=note) for k, note in enumerate(notes)], rate=1)


def many_jobs():
    return random_instance(9000, objective="makespan")


@pytest.mark.parametrize("make", [long_notes, many_jobs])
def test_a_table_too_large_for_a_link_survives_a_restart_and_a_file_wins_once(make, page, tmp_path):
    file, port, large = tmp_path / "large.json", free_port(), make()
    file.write_text(scenario.dumps(large))
    command = [sys.executable, "-m", "pbsched", "app", file, "--rate=0", "--no-browser", "--port"]
    with serving(command, port, cwd=ROOT) as address:
        app = App(page, address).open()
        app.type("Start", "5")
        assert "?" not in page.url
        expect(box(reloaded(app), "Start")).to_have_value("5")
    with serving(command, port, cwd=ROOT):
        page.wait_for_selector("[data-test-connection-state=CONNECTED]", timeout=90_000)
        app.settle()
        app.type("Start", "6")
        [record] = page.evaluate(RECORDS, {}).values()
        saved = Draft.from_data(json.loads(record["parts"]["tables"])).parsed.instance
        assert saved == replace(large, rate=0, start=6)
        fresh = new_tab(app).open()
        expect(box(fresh, "Start")).to_have_value("0")
        fresh.press("Undo")
        expect(box(fresh, "Start")).to_have_value("6")


def test_a_newer_record_is_left_alone_old_ones_are_pruned_and_ours_is_read(app):
    app.open()
    later = app.page.evaluate("Date.now()")
    newer = {"format": 5, "changed": later, "used": 1, "parts": {"tables": "?"}}
    old = {f"old {k}": KEPT | {"changed": k, "used": k} for k in range(20)}
    app.page.evaluate(RECORDS, {"newer": newer, **old})
    tab = new_tab(app).open()
    tab.sees("needs a newer pbsched")
    assert json.loads(tab.download("Save a copy")) == newer
    tab.type("Rate", "2")
    records = app.page.evaluate(RECORDS, {})
    assert records["newer"] == newer
    assert {*records} & {*old} == {f"old {k}" for k in range(12, 20)}

    app.page.evaluate(RECORDS, {"ours": KEPT | {"changed": 2 * later}})
    tab = new_tab(app).open()
    tab.type("Rate", "2")
    has_rate(tab.open(), "2")
    tab.sees("Monday")
    [record] = [
        r for id, r in app.page.evaluate(RECORDS, {}).items() if id not in {*records, "ours"}
    ]
    assert json.loads(record["parts"]["plan"])["plan"] == [{"jobs": ["B"]}, {"jobs": ["A"]}]


@pytest.mark.parametrize("failing", ["IDBFactory.prototype.open", "IDBObjectStore.prototype.put"])
def test_without_storage_the_app_says_so_once_and_the_address_still_serves(app, failing):
    app.page.add_init_script(f"{failing} = () => {{ throw new DOMException('No'); }}")
    app.open().sees("This browser cannot keep your work")
    app.press("Dismiss")
    app.type("Rate", "2")
    expect(app.page.get_by_text("cannot keep your work")).to_have_count(0)
    has_rate(reloaded(app), "2")


def batches(app):
    """The jobs of each batch in the chart, once the page calls the plan the user's."""
    app.sees("Back to the solver's plan")
    rows = app.chart().evaluate("chart => chart.layout.meta.rows.map((r) => [r.first, r.pick[1]])")
    return sorted(map(tuple, rows))


def test_a_plan_made_by_hand_comes_back_from_wherever_it_was_put(app, tmp_path):
    app.open().menu("Samples", "Two furnaces")
    app.choose("Job or batch", "Hubs 7")
    app.choose("Move to", "Before batch 1 in Gas, on its own")
    mine = batches(app)
    assert [job for batch, job in mine if batch == 4] == ["Hubs 7"]  # It waits for its release.
    assert batches(reloaded(app)) == mine
    pin(app, "Mine")
    app.press("Export")
    files = {"saved.json": "Scenario (JSON)", "saved.xlsx": "Workbook (Excel)"}
    for name, label in files.items():
        (tmp_path / name).write_bytes(app.download(label))
    link = app.page.get_by_test_id("stCode").inner_text()
    app.page.keyboard.press("Escape")

    app.menu("Samples", "Empty tables")
    app.go("Compare")
    app.press("Open in the planner")
    assert batches(app) == mine
    for name in files:
        app.menu("Samples", "Empty tables")
        app.press("Open")
        app.upload(tmp_path / name)
        app.press("Use this")
        assert batches(app) == mine
    with closing(app.page.context.browser.new_context()) as fresh:
        other = App(fresh.new_page(), app.address)
        assert batches(other.open(link.removeprefix(app.address))) == mine


def test_the_pins_of_a_closed_tab_are_found_under_recent_work(app):
    closed = new_tab(app).open()
    app.open()
    closed.menu("Samples", "Two furnaces")
    pin(closed, "Lost")
    closed.page.close()
    app.type("Rate", "2")
    app.press("Open")
    app.press("Recent work", "tab")
    app.sees("1 pin: Lost")
    app.press("Open this")
    app.sees("Two furnaces")
    app.go("Compare")
    app.sees("Lost")
