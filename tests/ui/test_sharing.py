"""Several sessions at one address, the floor and the history, without a browser."""

from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import Oven
from pbsched.store import workspaces
from pbsched.ui.widgets import dating
from pbsched.ui.workspace import startup
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import PAPER
from tests.ui.running import (
    asked,
    button,
    cells,
    edit,
    edited,
    opened,
    plan,
    ran,
    reloaded,
    said,
    sent,
    tables,
    work,
)
from tests.ui.test_day import SHOP, STEPS, exported

IN_USE = replace(
    SHOP, name="Shop", plan=[{"jobs": [n], "number": k} for k, n in enumerate("ABCD", 1)]
)
pytestmark = pytest.mark.usefixtures("store_file")


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Sets the time of day on Monday 1 March."""
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)

    def set_to(hour, minute=0, day=1):
        monkeypatch.setattr(dating, "clock", lambda zone=None: datetime(2027, 3, day, hour, minute))

    set_to(6)
    return set_to


def joining(app, key="id", page="planner"):
    return opened(page, w=getattr(work(app).saved.entry, key))


def times(app):
    return [row[1] for row in work(app).draft.jobs]


def tap(app, label):
    return ran(button(app, label).click())


def cards(app):
    return " ".join(each.proto.body for each in app.get("html"))


def test_edits_to_different_cells_both_count_and_undo_takes_back_only_ones_own():
    one = opened("planner", PAPER)
    two = joining(one)
    edited(one, "jobs", 0, base_time="5")
    edited(two, "jobs", 1, base_time="6")
    assert times(ran(one)) == times(two) == ["5", "6", "3", "8"]
    assert plan(one) == plan(ran(two))
    one = tap(reloaded(one), "Undo")
    assert times(one) == times(ran(two)) == ["1", "6", "3", "8"]
    assert button(one, "Undo").disabled
    assert times(tap(reloaded(one), "Redo")) == ["5", "6", "3", "8"]


@pytest.mark.parametrize("has_fetched", [False, True])
def test_the_later_of_two_edits_of_one_cell_is_told_and_keeps_its_text(has_fetched):
    one = opened("planner", PAPER)
    two = joining(one)
    edited(one, "jobs", 0, base_time="5")
    sent(ran(two) if has_fetched else two, edit(two, "jobs", 0, base_time="7") | {"was": "1"})
    assert "Base time of 'J1': they typed '5', and you '7'." in said(two)
    assert times(two)[0] == "5"
    assert times(tap(two, "Use mine"))[0] == times(ran(one))[0] == "7"


def test_an_edit_reaches_its_row_though_another_was_deleted_and_one_added_meanwhile():
    one = opened("planner", PAPER)
    two = joining(one)
    late = edit(two, "jobs", 2, base_time="9")
    edited(edited(one, "jobs", 0), "jobs", "new 1", name="N", base_time="4")
    assert times(sent(ran(two), late)) == ["2", "9", "8", "4"]


def test_pins_are_shared_keep_their_order_and_do_not_rename_the_work():
    one = opened("planner", PAPER)
    two = joining(one, page="compare")
    work(one).pins.gather(
        [Snapshot.of(replace(PAPER, name=n, rate=k)) for k, n in enumerate("cba")]
    )
    ran(one)
    assert [*work(ran(two)).pins] == [*work(reloaded(one)).pins] == [*"cba"]
    tap(two, "Open in the planner")
    assert (work(two).draft.name, work(two).draft.rate) == (PAPER.name, "1")
    work(two).pins.remove("b")
    ran(two)
    assert [*work(ran(one)).pins] == [*"ca"]


def test_a_sample_leaves_the_plan_in_use_and_the_bare_address_goes_back_to_it():
    app = opened("planner", IN_USE)
    address = asked(app)
    work(app).open(Snapshot.of(PAPER), is_sample=True)
    assert asked(ran(app)) != address
    assert work(reloaded(app)).now.instance == PAPER
    assert asked(opened("planner", browser=app.session_state["browser id"])) == address
    assert asked(tap(app, "Back to the plan in use")) == address


def test_a_what_if_runs_on_a_copy_and_is_adopted_beside_what_the_floor_has_done(clock):
    app = opened("planner", IN_USE, view="Ovens")
    floor, office = joining(app, "floor_key"), joining(app, "look_key")
    tap(app, "Add an oven like this one")
    assert len(work(app).now.instance.shop) == 2
    clock(6, 10)
    tap(floor, "It goes in now")
    assert len(work(ran(office)).now.instance.shop) == 1
    assert "Adopt it" not in {each.label for each in joining(app).button}  # A stranger cannot.
    tap(reloaded(app), "Adopt it")
    instance = work(ran(office)).now.instance
    assert (len(instance.shop), instance.recorded, len(workspaces.everything())) == (2, {"A"}, 1)


@pytest.mark.parametrize("page", ["planner", "own_plan", "work", "compare", "floor"])
@pytest.mark.parametrize("key", ["look_key", "floor_key"])
def test_the_other_addresses_can_change_nothing_else_and_never_learn_a_stronger_key(page, key):
    app = opened("planner", IN_USE)
    entry, other = work(app).saved.entry, joining(app, key, page)
    allowed = {"Export", "Print 8 hours, from Mon 1 Mar 06:00"}
    allowed |= {"It goes in now"} if key == "floor_key" else set()
    assert {each.label for each in other.button} <= allowed
    assert not [name for name, table in tables(other).items() if "session" in table]
    shown = (
        repr(other.main)
        + repr(asked(other))
        + "".join(repr(x.proto) for x in other.get("bidi_component"))
    )
    assert entry.id not in shown
    assert key == "floor_key" or entry.floor_key not in shown


def test_only_the_owners_key_lists_the_work_of_others():
    opened("planner", IN_USE)
    for key, is_listed in ((startup.OWNER_KEY, True), ("wrong é", False), ("", False)):
        app = opened("work", owner=key)
        assert ("**Shop**" in said(app), "owner" in asked(app)) == (is_listed, False)


def test_whoever_has_deleted_work_open_is_told_and_can_keep_a_copy():
    one = opened("work", IN_USE)
    two = joining(one, page="work")
    tap(one, "Delete it for good")
    assert "has been deleted" in ran(two).error[0].value
    assert not tap(two, "Make a copy").error
    assert work(reloaded(two)).now.instance.jobs == IN_USE.jobs


def test_the_floor_records_a_day_and_the_history_keeps_it_after_the_orders_have_left(clock):
    app = opened("planner", replace(IN_USE, jobs=[replace(j, due=4) for j in IN_USE.jobs]))
    floor = joining(app, "floor_key")
    for time, label in (
        ((5, 50), "It goes in now"),
        ((9, 55), "It comes out now"),
        ((10, 30), "It goes in now"),
    ):
        clock(*time)
        tap(floor, label)
    clock(15)
    tap(floor, "It goes in now")  # Nobody has said that B came out.
    tap(exported(ran(app), "Order\tHours", "C\t4", "D\t4"), "Use this plan")
    assert [*work(app).now.instance.by_name] == ["C", "D"]
    past = joining(app, "look_key", "history")
    assert cells(past, "history", "Order", "Planned in", "Went in", "Came out", "On time") == [
        ["B", "2027-03-01 09:50", "2027-03-01 10:30", "2027-03-01 14:30 ≈", "late"],
        ["A", "2027-03-01 06:00", "2027-03-01 05:50", "2027-03-01 09:55", "yes"],
    ]
    assert past.subheader[0].value == "50% on time: 1 of 2 finished orders"
    assert cells(ran(past.text_input[0].input("a")), "history", "Batch") == [["1"]]
    for step in ("Undo", "Redo"):
        tap(app, step)
        assert len(cells(joining(app, page="history"), "history")) == 2


def test_an_update_that_is_undone_leaves_no_history(clock):
    app = opened("planner", IN_USE)
    clock(11)
    tap(exported(app, "Order\tHours", "B\t4", "C\t4", "D\t4"), "Use this plan")
    assert cells(joining(app, page="history"), "history", "Went in") == [["2027-03-01 06:00 ≈"]]
    assert joining(tap(app, "Undo"), page="history").info


def test_no_undo_takes_back_what_the_floor_has_recorded_since(clock):
    app = opened("planner", IN_USE)
    clock(9)
    tap(exported(app, "Order\tHours", "A\t4", "B\t4", "C\t4"), "Use this plan")
    tap(joining(app, "floor_key"), "It comes out now")
    assert "Loads have been recorded since" in said(tap(ran(app), "Undo"))
    assert "Use mine" not in {each.label for each in app.button}
    assert work(app).now.instance.lock_of["A"].end == 3
    name = work(app).draft.name
    work(app).take(work(app).now.edited(replace(work(app).draft, name="Typed since")))
    assert work(tap(ran(app), "Undo")).draft.name == name


def test_a_load_whose_tap_out_was_forgotten_is_closed_at_an_assumed_time(clock):
    app = opened("planner", IN_USE)
    floor = tap(joining(app, "floor_key"), "It goes in now")
    clock(16)
    tap(ran(floor), "It came out at about 10:00")
    past = joining(app, page="history")
    assert cells(past, "history", "Came out") == [["2027-03-01 10:00 ≈"]]
    assert "For 1 of them, the end is only assumed" in said(past)


def test_a_finished_order_that_is_deleted_by_hand_stays_in_the_history(clock):
    app = opened("planner", IN_USE, view="Jobs")
    floor = tap(joining(app, "floor_key"), "It goes in now")
    clock(10)
    tap(floor, "It comes out now")
    tap(edited(ran(app), "jobs", 0), "Unlock it")
    assert cells(joining(app, page="history"), "history", "Order") == [["A"]]


def test_a_tap_is_undone_from_any_phone(clock):
    app = opened("planner", IN_USE)
    floor = tap(joining(app, "floor_key"), "It goes in now")
    assert not work(tap(floor, "Undo: not in yet")).now.instance.recorded
    tap(floor, "It goes in now")
    clock(7)
    tap(floor, "It comes out now")
    other = tap(joining(app, "floor_key"), "Undo: not out yet")
    assert "due out at <b>10:00" in cards(other)
    assert not work(tap(other, "Undo: not in yet")).now.instance.recorded


def test_two_ovens_tap_at_once_while_the_planner_has_a_row_half_typed():
    shop = replace(STEPS, jobs=[*STEPS.jobs[:2], replace(STEPS.jobs[2], ovens=["T"], release=0)])
    app = opened(
        "planner", replace(shop, plan={"H": [["A/10"]], "T": [["B"], ["A/20"]]}), view="Jobs"
    )
    key = work(app).saved.entry.floor_key
    hot, warm = (opened("planner", w=key, oven=oven) for oven in "HT")
    assert edited(app, "jobs", "new 1", name="N").error
    for floor in (hot, warm):
        assert [each.value for each in tap(floor, "It goes in now").error] == []
    edited(app, "jobs", 3, base_time="1")
    instance = work(app).now.instance
    assert (instance.recorded, instance.by_name["N"].base_time) == ({"A/10", "B"}, 1)


def test_a_tap_on_a_load_that_has_just_changed_records_nothing():
    app = opened("planner", IN_USE, view="Jobs")
    floor = joining(app, "floor_key")
    edited(app, "jobs", 0)
    assert "has just changed" in tap(floor, "It goes in now").error[0].value
    assert not work(floor).now.instance.recorded


def test_a_name_stays_text_on_the_floor():
    shop = replace(
        IN_USE, jobs=[replace(IN_USE.jobs[0], name="<img src=x>", family="<i>")], plan=()
    )
    shown = cards(opened("floor", replace(shop, ovens=[Oven("<u>")])))
    assert "&lt;img" in shown
    assert not [tag for tag in ("<img", "<i>", "<u>") if tag in shown]
