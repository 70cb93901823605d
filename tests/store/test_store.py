"""The store's file, its limits and its versions. Never regenerate data/store1."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from random import Random

import pytest

from pbsched.days import history
from pbsched.store import database, versions, workspaces
from pbsched.store.database import StoreError
from pbsched.store.versions import Change, Content
from pbsched.store.workspaces import Access
from tests.instances import DATA
from tests.ui.running import button, cells, opened, ran, work
from tests.ui.test_day import SHOP

pytestmark = pytest.mark.usefixtures("store_file")


def content(size=10, *, in_use=False):
    return Content(Random(size).randbytes(size), b"", "Name", 1, in_use)


def created(browser="me", **how):
    return versions.create(browser, content(**how), Change("Opened"))


def write(workspace, **how):
    builds_on = versions.read(workspace)[0].revision
    return versions.write(workspace, builds_on, "me", content(**how), Change("Changed"))


def test_each_key_gives_its_own_access_and_a_browser_lists_only_what_it_opened():
    mine, other = workspaces.find(created()), created("you")
    keys = mine.look_key, mine.floor_key, mine.id
    assert [workspaces.find(key).access for key in keys] == [*Access]
    assert [workspaces.find(key) for key in (mine.id[:-1], "", "%", "\ud800")] == [None] * 4
    workspaces.visit("you", workspaces.find(mine.look_key))
    assert [each.key for each in workspaces.visited("you")] == [mine.look_key, other]
    assert [each.key for each in workspaces.visited("me")] == [mine.id]


def test_a_write_that_builds_on_an_old_revision_is_refused():
    workspace = created()
    assert write(workspace, size=11) == (2, 2)
    assert versions.write(workspace, 1, "you", content(12), Change("Late")) is None
    assert versions.read(workspace)[1] == content(11).tables


def test_the_latest_versions_and_the_last_of_each_day_are_kept(monkeypatch):
    monkeypatch.setattr(versions, "LATEST_KEPT", 4)
    workspace = created()
    for number in range(2, 21):  # Five a day, from version 1 on.
        noon = datetime(2027, 3, 1 + (number - 1) // 5, 12).timestamp()
        monkeypatch.setattr(versions, "time", lambda noon=noon: noon)
        write(workspace)
    assert [each.number for each in versions.listed(workspace)] == [20, 19, 18, 17, 15, 10, 5, 1]


def test_large_versions_make_room_for_new_ones(monkeypatch):
    monkeypatch.setattr(versions, "MOST_BYTES", 3500)
    workspace = created()
    for _ in range(9):
        write(workspace, size=1000)
    assert [each.number for each in versions.listed(workspace)] == [10, 9, 8, 1]


@pytest.mark.parametrize(("limit", "who"), [("MOST_OF_A_BROWSER", "me"), ("MOST_IN_ALL", "you")])
def test_past_a_limit_only_a_plan_in_use_grows_and_nothing_is_discarded(limit, who, monkeypatch):
    monkeypatch.setattr(workspaces, limit, 1500)
    in_use, other = created(size=9000, in_use=True), created(size=1000)
    with pytest.raises(StoreError, match="has reached its limit"):
        created(who, size=1000)
    with pytest.raises(StoreError, match="has reached its limit"):
        write(other, size=1000)
    assert write(in_use, size=9000, in_use=True)
    assert {each.id for each in workspaces.everything()} == {in_use, other}
    workspaces.delete(other)
    assert created(who, size=1000)


def test_only_samples_that_nobody_changed_make_room():
    def sample(**how):
        return versions.create("me", content(**how), Change("Opened"), is_sample=True)

    changed, in_use, looked_at = sample(), sample(in_use=True), sample()
    write(changed)
    later = [sample() for _ in range(workspaces.MOST_SAMPLES)]
    assert {each.id for each in workspaces.everything()} == {changed, in_use, *later} != {looked_at}


def test_a_full_store_says_so_keeps_what_it_has_and_goes_on_once_there_is_room(monkeypatch):
    monkeypatch.setattr(database, "MOST_BYTES", 300_000)
    spare, app = created(size=150_000), opened("planner", SHOP)
    long = "".join(Random(k).randbytes(4000).hex() for k in range(30))
    work(app).record(replace(work(app).draft, rate=long))
    assert "is full" in ran(app).error[0].value
    assert work(opened("work", w=work(app).saved.entry.id)).draft.rate == "0"
    workspaces.delete(spare)
    assert "Not saved" not in ran(app).error[0].value
    assert work(opened("work", w=work(app).saved.entry.id)).draft.rate == long


def newer(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")


def foreign(path):
    path.unlink()
    with closing(sqlite3.connect(path)) as db:
        db.execute("CREATE TABLE theirs (x)")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (newer, "needs a newer pbsched"),
        (foreign, "is damaged"),
        (lambda path: path.write_bytes(b"Not a database" * 99), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
    ],
)
def test_a_store_that_cannot_be_used_is_left_alone_and_the_app_goes_on(spoil, words, store_file):
    key = created()
    database.database().close()
    spoil(store_file)
    before = store_file.read_bytes()
    app = opened("planner", w=key)
    assert all(words in each.value for each in app.error) and app.error
    work(app).record(replace(work(app).draft, rate="0"))
    assert ran(app).metric[0].value != "2 of 4"
    assert ran(button(app, "Undo").click()).metric[0].value == "2 of 4"
    assert ran(button(app, "Export").click()).get("download_button")
    assert store_file.read_bytes() == before


def test_a_folder_that_cannot_be_made_is_named(store_file):
    store_file.parent.write_text("A file is in the way.")
    assert "cannot be made" in opened("planner").error[0].value


def test_a_backup_is_a_store(store_file):
    workspace = created()
    copy = workspaces.backup()
    workspaces.delete(workspace)
    database.database().close()
    store_file.write_bytes(copy)
    assert versions.read(workspace)[1] == content().tables


def test_the_store_of_format_1_opens_whole(store_file):
    store_file.parent.mkdir()
    shutil.copy(DATA / "store1" / "work.sqlite", store_file)
    app = opened("history", browser="f" * 24)
    saved = work(app)
    assert (saved.draft.name, [*saved.pins], saved.browser.welcomed) == ("Shop", ["Monday"], True)
    assert saved.now.instance.jobs == (replace(SHOP.jobs[1], weight=3), *SHOP.jobs[2:])
    [row] = map(history.Row.from_data, versions.history(saved.saved.entry.id))
    assert (row.job, row.went_in, row.in_is_assumed) == ("A", datetime(2027, 3, 1, 6, 20), False)
    assert cells(app, "history", "Order", "Came out") == [["A", "2027-03-01 10:30"]]
    saved.undo()
    assert saved.now.instance.by_name["B"].weight == 1
