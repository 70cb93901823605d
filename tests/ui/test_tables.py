"""The planner's tables: taking edits, and pointing to cells."""

import pickle
import subprocess
import sys

import pytest
import streamlit as st

from pbsched import Instance, Job, Lock, Oven
from pbsched.errors import Spot
from pbsched.model.fields import TABLES
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.editing import Edit, EditedTable
from tests.instances import PAPER, ROOT
from tests.ui.running import (
    button,
    by_hand,
    cells,
    edit,
    edited,
    headings,
    opened,
    plan,
    ran,
    said,
    sent,
    tables,
    viewing,
    work,
)

ORDERS = Instance(
    [
        Job(f"WO-{k}", k, 50, details={"Customer": "Axles" if k % 4 else "Gears Ltd"})
        for k in range(12)
    ]
)


def row(key, *cells):
    return (*cells, *[""] * (len(TABLES[key][1]) - len(cells)))


def table_of(*names):
    table = EditedTable(["name", "time"])
    table.follow(tuple((name, "1") for name in names))
    return table


def test_an_edit_sets_inserts_appends_and_deletes_by_id():
    table = table_of("A", "B", "C")
    a, b, c = table.ids
    table.take(Edit(1, "t", "set", [c, "x"], ["time", "gone"], [["7", "?"], ["8", "?"]]))
    table.take(Edit(2, "t", "set", ["y"], ["name"], [["Y"]], before=b))
    table.take(Edit(3, "t", "delete", [a]))
    assert table.rows == (("Y", ""), ("B", "1"), ("C", "7"), ("", "8"))
    assert table.ids == ["y", b, c, "x"]


@pytest.mark.parametrize(
    ("names", "earlier"),
    [
        (["A", "C"], [0, 2]),
        (["N", "A", "B", "C"], [None, 0, 1, 2]),
        (["A/10", "A/20", "B/10", "B/20", "C"], [0, None, 1, None, 2]),
        (["A", "Renamed", "C"], [0, 1, 2]),
    ],
)
def test_a_row_keeps_its_id_when_the_table_changes_otherwise(names, earlier):
    table = table_of("A", "B", "C")
    places = {row_id: place for place, row_id in enumerate(table.ids)}
    table.follow(tuple((name, "2") for name in names))
    assert [places.get(row_id) for row_id in table.ids] == earlier
    assert len({*table.ids}) == len(names)


def test_an_edit_that_is_sent_again_counts_once_and_each_is_a_step_of_undo():
    app = opened("planner")
    first, second = (
        edit(app, "jobs", 0, due="5") | {"number": 1},
        edit(app, "jobs", 1) | {"number": 2},
    )
    ran(button(sent(app, first), "Undo").click())
    sent(app, first, second, edit(app, "jobs", 2, due="11") | {"number": 3})
    assert cells(app, "jobs", "Name", "Due") == [["J1", "1"], ["J3", "11"], ["J4", "20"]]
    assert (len(work(app).past), tables(app)["jobs"]["taken"]) == (2, 3)


def test_undo_comes_after_an_edit_that_arrives_with_it():
    app = edited(opened("planner"), "jobs", 0, due="5")
    button(app, "Undo").click()
    edited(app, "jobs", 1, due="6")
    assert cells(app, "jobs", "Due")[:2] == [["5"], ["7"]]
    sent(
        app,
        {"table": "jobs", "action": "redo"},
        edit(app, "jobs", 2, due="8"),
        {"table": "jobs", "action": "undo"},
    )
    assert cells(app, "jobs", "Due")[:3] == [["5"], ["6"], ["10"]]


def test_the_edits_of_another_session_are_not_taken():
    app = opened("planner")
    edits = [edit(app, "jobs", 0) | {"number": 1}]
    app.session_state["outbox"] = {"edits": {"session": "before a restart", "edits": edits}}
    assert len(cells(ran(app), "jobs")) == 4


def test_a_cell_and_a_box_count_though_their_view_is_left_in_the_same_run():
    app = opened("planner", view="Ovens")
    next(box for box in app.text_input if box.label == "Capacity").input("3")
    app.segmented_control[0].set_value("Hours")
    edited(app, "setups", "new", to="Red", time="1")
    assert (work(app).draft.capacity, len(work(app).draft.setups)) == ("3", 1)


def test_an_offer_that_an_edit_has_overtaken_does_not_undo_it():
    app = opened("planner")
    work(app).desk.pick(["batch", 1])
    button(ran(app), "Lock up to here").click()
    edited(app, "jobs", 0, base_time="1.5")
    assert (work(app).draft.jobs[0][1], work(app).draft.locked) == ("1.5", ())


def test_edits_reach_their_rows_while_a_recipe_adds_steps_between_them():
    recipes = row("recipes", "HT", "Harden", "3"), row("recipes", "HT", "Temper", "2")
    app = opened("planner", Draft((row("jobs", "A", "1"),), recipes=recipes))
    typed = [("x", "name", "X"), ("y", "name", "Y"), ("x", "family", "HT"), ("y", "base_time", "4")]
    sent(app, *(edit(app, "jobs", row_id, **{field: text}) for row_id, field, text in typed))
    assert cells(app, "jobs", "Name", "Base time") == [
        ["A", "1"],
        ["X/10", "3"],
        ["X/20", "2"],
        ["Y", "4"],
    ]


def test_a_bad_cell_is_marked_with_its_message_and_a_column_outlasts_its_last_cell():
    app = edited(
        opened("planner", Instance([Job("A", 1), Job("B", 2, size=3)])), "jobs", 1, base_time="x"
    )
    table = tables(app)["jobs"]
    message = "Jobs, row 2 (B), base time: 'x' is not a number."
    assert table["marks"] == [[table["rows"][1][0], "base_time", message]]
    sent(app, edit(app, "jobs", 0, size=""), edit(app, "jobs", 1, size=""))
    assert headings(app, "jobs")[-1] == "Size"


def test_a_row_picks_its_job_and_a_batch_marks_the_rows_that_it_has_after_an_edit():
    app = opened("planner")
    ids = [row_id for row_id, *_ in tables(app)["jobs"]["rows"]]
    sent(app, {"table": "jobs", "action": "pick", "ids": [ids[2]]})
    assert (work(app).desk.picked, tables(app)["jobs"]["picked"]) == (("job", "J3"), [ids[2]])
    work(app).desk.pick(["batch", 1])
    edited(app, "jobs", 1, base_time="1")  # J2 is then as short as J1, and on time beside it.
    assert tables(app)["jobs"]["picked"] == ids[:2]


def test_a_new_row_is_compared_with_the_plan_from_before_it():
    # One at a time. The rush order goes first, so A and B each end 5 h after they are due.
    shop = Instance(
        [Job("A", 2, 2), Job("B", 2, 4)], ovens=[Oven("N", 1)], objective="total_weighted_tardiness"
    )
    app = opened("planner", shop, "Jobs")
    for field, text in [
        ("name", "Rush"),
        ("base_time", "5"),
        ("due", "5"),
        ("weight", "90"),
        ("weight", "99"),
    ]:
        edited(app, "jobs", "new", **{field: text})
    assert "Rush went into batch 1." in said(app)
    assert "A and B became late. The delay in all rose by 10." in said(app)
    edited(app, "jobs", 1, due="9")
    assert "B is now on time. The delay in all fell by 5." in said(app)
    assert "Rush went" not in said(app)


def test_a_typed_plan_has_its_own_steps_to_undo():
    app = edited(edited(opened("own_plan"), "plan", 3, batch="3"), "plan", 0, batch="soon")
    sent(app, {"table": "plan", "action": "undo"})
    assert (len(app.error), plan(app)) == (0, [["J1"], ["J2", "J3"], ["J4"]])


@pytest.mark.parametrize(
    ("key", "typed", "field"),
    [
        ("jobs", ["B", "two"], "base_time"),
        ("jobs", ["B", "1", "", "", "x"], "due"),
        ("jobs", ["B", "1", "", "", "", "11"], "size"),
        ("jobs", ["B", "1", *[""] * 7, "West"], "ovens"),
        ("forbidden", ["5", "4"], "end"),
        ("forbidden", ["5", "6", "", "", "", "", "West"], "oven"),
        ("hours", ["Mon", "25:00", "16:00"], "from"),
        ("hours", ["Mon", "06:00", "16:00", "West"], "oven"),
        ("ovens", ["South", "-1"], "capacity"),
        ("ovens", ["North"], ""),
        ("setups", ["a", ""], "to"),
        ("cost_curve", ["2", "0"], "cost"),
    ],
)
def test_a_problem_knows_its_cell_with_blank_rows_counted(key, typed, field):
    good = {
        "jobs": ["A", "1"],
        "forbidden": ["1", "2"],
        "hours": ["Tue", "06:00", "16:00"],
        "ovens": ["North"],
        "setups": ["", "a", "1"],
        "cost_curve": ["0", "5"],
    }
    tables = {name: (row(name), row(name, *first)) for name, first in good.items()}
    tables[key] += (row(key, *typed),)
    (problem,) = Draft(**tables, capacity="10", origin="2027-01-04").parsed.problems
    assert problem.spot == pickle.loads(pickle.dumps(problem)).spot == Spot(key, 3, field)


def test_a_bad_shift_is_named_beside_its_controls():
    hours = (row("hours", "Mon", "06:00", "late"),)
    app = opened("planner", Draft((row("jobs", "A", "1"),), hours=hours, origin="2027-01-04"))
    assert any("Opening hours, row 1, to: 'late'" in each.value for each in app.markdown)


def test_a_shops_problems_name_the_table_as_its_tab_does():
    draft = Draft((row("jobs", "A", "x"),), origin="2027-01-04")
    assert draft.parsed.problems == ("Orders, row 1 (A), base time: 'x' is not a number.",)


def test_a_repeated_name_is_saved_though_the_run_ends_at_its_message(monkeypatch):
    app = opened("planner")
    monkeypatch.setattr(st, "toast", lambda message: st.rerun())
    edited(app, "jobs", 1, name="J1")
    assert cells(app, "jobs", "Name")[:2] == [["J1"], ["J1 (2)"]]


def test_a_further_capacity_has_its_text_in_the_draft():
    script = """
from pbsched.model import fields
fields.LIMITS += ("rack_capacity",)
from pbsched.ui.workspace.draft import Draft
print(Draft.from_data(Draft(rack_capacity="5").to_data()).rack_capacity)
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"5"


def test_locks_and_plans_follow_a_renamed_job_and_oven_in_one_step_of_undo():
    jobs, ovens = [Job(name, 1) for name in "ABC"], [Oven("N"), Oven("S")]
    app = opened("planner", Instance(jobs, ovens=ovens, locked=[Lock(["A", "B"], 0, "N")]))
    by_hand(app, {"N": [["A", "B"]], "S": [["C"]]})
    edited(viewing(app, "Jobs"), "jobs", 0, name="A, new")
    edited(viewing(app, "Ovens"), "ovens", 0, name="North")
    assert work(app).draft.parsed.instance.locked == (Lock(["A, new", "B"], 0, "North"),)
    assert plan(app) == {"North": [["A, new", "B"]], "S": [["C"]]}
    work(app).undo()
    work(app).undo()
    assert (work(app).draft.locked[0][0], plan(ran(app))["N"]) == ("A, B", [["A", "B"]])


def test_a_deleted_job_is_unlocked_in_a_click_and_no_other_takes_its_number():
    jobs = tuple(row("jobs", "", time) for time in "123")
    app = opened("planner", Draft(jobs, locked=(row("locked", "J2", "0"),)))
    assert any("Locked batches" in each.value for each in app.markdown)
    edited(app, "jobs", 1)
    assert work(app).draft.parsed.problems[0].spot == Spot("locked", 1, "jobs")
    ran(button(app, "Unlock it").click())
    assert work(app).draft.parsed.instance == Instance(
        [Job("J1", 1), Job("J3", 3)], objective="tardy_jobs"
    )
    assert not any("Locked batches" in each.value for each in app.markdown)


def test_a_name_that_is_typed_twice_is_numbered_in_the_table_and_the_other_job_keeps_its_own():
    app = edited(opened("planner", PAPER), "jobs", 0, name="J3")
    assert cells(app, "jobs", "Name") == [["J3 (2)"], ["J2"], ["J3"], ["J4"]]
    assert work(app).now.instance.by_name["J3"] == PAPER.jobs[2]
