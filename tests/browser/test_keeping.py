"""The server keeps the work, and the address names it."""

import json
import sys
from dataclasses import replace
from functools import partial
from random import Random

import pytest
from playwright.sync_api import expect

from pbsched import Instance, Job, random_instance, read_instance
from pbsched.scenarios import links, scenario
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.snapshot import Snapshot
from tests.browser.driver import App, free_port, serving, stranger
from tests.instances import DATA, ROOT

pytestmark = pytest.mark.long


KEPT = json.loads((DATA / "format2" / "kept.json").read_text())
LINK = "?s=" + links.pack(scenario.to_data(Instance([Job("Linked", 3, 5)], rate=7)))
# Puts records where earlier releases kept them, and returns all that are there.
RECORDS = """async (more) => {
    const done = (request) => new Promise((go) => (request.onsuccess = () => go(request.result)));
    const opening = indexedDB.open("pbsched", 1);
    opening.onupgradeneeded = () =>
        opening.result.createObjectStore("workspaces").createIndex("changed", "changed");
    const database = await done(opening);
    const store = database.transaction("workspaces", "readwrite").objectStore("workspaces");
    for (const [id, record] of Object.entries(more)) store.put(record, id);
    const ids = await done(store.getAllKeys());
    await new Promise((go) => (store.transaction.oncomplete = go));
    database.close();
    return ids;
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


def query(app):
    return "?" + app.page.url.partition("?")[2]


def test_a_new_tab_shows_the_same_work_and_a_sample_replaces_nothing(app):
    app.open().type("Rate", "2")
    mine, tab = query(app), new_tab(app).open()
    assert query(tab) == mine
    tab.type("Rate", "3")
    app.page.bring_to_front()
    has_rate(app, "3")
    app.menu("Samples", "Two furnaces")
    assert query(app) != mine
    reloaded(app).sees("Two furnaces")
    app.page.go_back()
    has_rate(app, "3")
    app.settle()
    app.press("Undo")  # The last step of this browser, in whichever tab.
    has_rate(reloaded(app), "2")
    app.press("Redo")
    has_rate(app, "3")


def test_a_link_starts_other_work_and_the_earlier_stays_with_its_pins(app):
    app.open().type("Rate", "2")
    pin(app, "Mine")
    has_rate(app.open(LINK), "7")
    assert query(app).startswith("?w=")
    app.type("Rate", "8")
    has_rate(reloaded(app), "8")
    app.press("Open")
    app.press("Recent work", "tab")
    app.press("Open this")
    has_rate(app, "2")
    app.go("Compare")
    app.sees("Mine")


def test_work_is_named_copied_taken_back_and_deleted(app):
    app.open().type("Rate", "2")
    app.type("Rate", "3")
    app.press("Saved")
    app.type("Name", "Week 1")
    first = query(app)
    app.press("Make a copy")
    expect(box(app, "Name")).to_have_value("Week 1 (copy)")
    copy = query(app)
    app.press("Delete")
    app.press("Delete it for good")
    app.open(copy).sees("No work is saved here under this address")
    app.open(first).go("Work")
    app.page.get_by_role("combobox", name="Earlier versions").click()
    app.press("(version 2)", "option")
    app.press("Go back to it")
    has_rate(app, "2")
    app.sees("Week 1")


def test_only_a_change_of_page_or_lesson_is_a_step_for_the_back_button(app):
    before = app.open().page.evaluate("history.length")
    app.type("Rate", "2")
    app.go("Learn")
    app.press("Next lesson")
    assert "lesson=deterioration" in app.page.url
    assert "w=" not in app.page.url  # A lesson's address is handed out.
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
def test_work_outlasts_a_restart_and_each_visitor_gets_a_file_of_their_own(make, page, tmp_path):
    file, port, large = tmp_path / "large.json", free_port(), make()
    file.write_text(scenario.dumps(large))
    command = [sys.executable, "-m", "pbsched", "app", file, "--rate=0", "--no-browser", "--port"]
    with serving(command, port, tmp_path, cwd=ROOT) as address:
        app = App(page, address).open()
        app.type("Start", "5")
        expect(box(new_tab(app).open(), "Start")).to_have_value("5")
        page.context.pages[-1].close()
    with serving(command, port, tmp_path, cwd=ROOT), stranger(app) as other:
        page.wait_for_selector("[data-test-connection-state=CONNECTED]", timeout=90_000)
        app.settle()
        app.type("Start", "6")
        expect(box(other.open(), "Start")).to_have_value("0")
        other.open(query(app)).press("Export")
        assert read_instance(other.download("Scenario (JSON)")) == replace(large, rate=0, start=6)


def with_records(app, records):
    app.page.goto(f"{app.address}/_stcore/health")
    return app.page.evaluate(RECORDS, records)


def test_the_records_of_every_earlier_format_are_taken_in_once_and_left_in_place(app):
    third = json.loads((DATA / "format3" / "kept.json").read_text())
    newer = {"format": 5, "changed": 2, "parts": {"tables": "?"}}
    with_records(app, {"first": KEPT, "third": third, "newer": newer})
    app.open().sees("Monday")
    app.sees("needs a newer pbsched")
    assert json.loads(app.download("Save a copy")) == newer
    assert batches(app) == [(1, "B"), (2, "A")]
    reloaded(app).go("Compare")
    app.sees("From a file")
    app.go("Work")
    expect(app.page.get_by_role("button", name="Open this")).to_have_count(3)
    assert with_records(app, {}) == ["first", "newer", "third"]


@pytest.mark.parametrize(
    "path", sorted(DATA.glob("format*/*link.txt")), ids=lambda p: f"{p.parent.name} {p.stem}"
)
def test_a_link_of_every_earlier_format_becomes_work_that_its_address_opens(app, path):
    app.page.goto(f"{app.address}/work?s={path.read_text().strip()}")
    app.page.wait_for_url("**/work?w=*")
    app.page.reload()
    name = Snapshot.from_data(links.unpack(path.read_text().strip()), []).draft.name
    expect(box(app, "Name")).to_have_value(name)
    expect(app.page.get_by_test_id("stAlertContentError")).to_have_count(0)


def test_a_record_of_over_25_megabytes_is_taken_in_whole(app):
    notes = [{"Note": Random(k).randbytes(4900).hex()} for k in range(1000)]
    jobs = [Job(f"J{k}", 1, details=note) for k, note in enumerate(notes)]
    named = (Instance(jobs, name=name, objective="makespan") for name in ("Large", "A", "B"))
    texts = [json.dumps(Draft.of(each).to_data()) for each in named]
    parts = dict(zip(("tables", "pin 1", "pin 2"), texts, strict=True))
    assert sum(map(len, texts)) > 28e6
    third = json.loads((DATA / "format3" / "kept.json").read_text())
    rest = {name: third["parts"][name] for name in ("desk", "answers")}
    parts |= rest | {"plan": "{}", "typed plan": "null"}
    with_records(app, {"large": {"format": 3, "changed": 1, "parts": parts}})
    app.page.goto(f"{app.address}/work")
    expect(box(app, "Name")).to_have_value("Large", timeout=120_000)
    app.page.reload()
    app.sees("Share it")
    app.go("Compare")
    pins = json.loads(app.download("Save pins"))["pins"]
    assert [[job["details"] for job in pin["jobs"]] for pin in pins] == [notes, notes]


def test_without_the_browsers_storage_the_address_still_serves(app):
    for failing in ("IDBFactory.prototype.open", "Storage.prototype.setItem"):
        app.page.add_init_script(f"{failing} = () => {{ throw new DOMException('No'); }}")
    app.open().type("Rate", "2")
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
    with stranger(app) as other:
        assert batches(other.open(link.removeprefix(app.address))) == mine
