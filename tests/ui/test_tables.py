"""The planner's tables: searching, pointing to cells, and reading only what changed."""

import json
import pickle
import random
from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import Calendar, Instance, Job, Lock, Oven
from pbsched.errors import Spot
from pbsched.model.fields import TABLES
from pbsched.ui.widgets.editor import applied
from pbsched.ui.workspace.draft import Draft
from tests.instances import seeds
from tests.ui.running import button, by_hand, opened, plan, ran

ORDERS = Instance(
    [
        Job(f"WO-{k}", k, 50, details={"Customer": "Axles" if k % 4 else "Gears Ltd"})
        for k in range(12)
    ]
)


def row(key, *cells):
    return (*cells, *[""] * (len(TABLES[key][1]) - len(cells)))


def edited(app, table, **change):
    key = f"{table}-{app.session_state['workspace'].version}"
    app.session_state[key] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []} | change
    return ran(app)


def search_box(app):
    return next((box for box in app.text_input if box.label == "Search the jobs"), None)


def listed(app):
    return list(app.dataframe[0].value["0"])


def test_changes_to_some_rows_leave_the_others():
    rows = tuple((name, "1") for name in "ABCDE")
    changes = {
        "edited_rows": {1: {"1": "7"}, 2: {"1": None}},
        "deleted_rows": [0],
        "added_rows": [{"0": "F"}],
    }
    assert applied(changes, rows, [1, 2, 4], 2) == (
        (("A", "1"), ("C", "7"), ("D", "1"), ("E", ""), ("F", "")),
        [1, 3, 4],
    )


def test_a_search_finds_details_and_edits_reach_the_true_rows():
    assert search_box(opened("planner")) is None
    app = opened("planner", ORDERS)
    work = app.session_state["workspace"]
    ran(search_box(app).input("ltd GEARS"))
    assert (listed(app), work.past) == (["WO-0", "WO-4", "WO-8"], [])
    edited(
        app,
        "jobs",
        edited_rows={2: {"1": "x"}},
        deleted_rows=[1],
        added_rows=[{"0": "N", "1": "2"}],
    )
    assert work.draft.parsed.problems == ("Jobs, row 8 (WO-8), base time: 'x' is not a number.",)
    ran(search_box(app).input("WO-11"))
    assert listed(app) == ["WO-8", "WO-11"]  # A mistake is never hidden.
    edited(app, "jobs", edited_rows={0: {"1": "8"}})
    assert work.draft.parsed.instance.jobs == (*ORDERS.jobs[:4], *ORDERS.jobs[5:], Job("N", 2))


def test_picking_a_job_that_the_search_hides_ends_the_search():
    app = opened("planner", ORDERS)
    desk = app.session_state["workspace"].desk
    desk.pick(["job", "WO-1"])
    ran(search_box(ran(app)).input("gears"))
    desk.pick(["job", "WO-4"])
    assert len(listed(ran(app))) == 3
    desk.pick(["job", "WO-5"])
    assert (len(listed(ran(app))), search_box(app).value) == (12, "")


@pytest.mark.parametrize(
    ("key", "cells", "field"),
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
def test_a_problem_knows_its_cell_with_blank_rows_counted(key, cells, field):
    good = {
        "jobs": ["A", "1"],
        "forbidden": ["1", "2"],
        "hours": ["Tue", "06:00", "16:00"],
        "ovens": ["North"],
        "setups": ["", "a", "1"],
        "cost_curve": ["0", "5"],
    }
    tables = {name: (row(name), row(name, *first)) for name, first in good.items()}
    tables[key] += (row(key, *cells),)
    (problem,) = Draft(**tables, capacity="10", origin="2027-01-04").parsed.problems
    assert problem.spot == pickle.loads(pickle.dumps(problem)).spot == Spot(key, 3, field)


def test_a_bad_shift_is_named_beside_its_controls():
    hours = (row("hours", "Mon", "06:00", "late"),)
    app = opened("planner", Draft((row("jobs", "A", "1"),), hours=hours, origin="2027-01-04"))
    assert any("Opening hours, row 1, to: 'late'" in each.value for each in app.markdown)


def test_a_large_paste_becomes_the_editors_own_rows():
    added = [{"0": f"P{k}", "1": "2"} for k in range(60)]
    app = edited(opened("planner"), "jobs", added_rows=added)
    assert listed(app) == ["J1", "J2", "J3", "J4", *(cells["0"] for cells in added)]


@pytest.mark.parametrize("seed", seeds(10, 30))
def test_reading_only_the_changed_rows_gives_what_reading_all_does(seed):
    draw = random.Random(seed)
    odd = [
        ["", "J2", "A", " A", "Total", "# note", "Name"],
        ["", "x", "1,5", "90 min", "Base time", "6"],
        ["", "-", "02/03/2027", "14/03/2027", "03/14/2027", "5 Mar"],
        ["", "2"],
    ]

    def drawn():
        plain = f"N{draw.randrange(10**6)}", "2", "2027-03-05", ""
        cells = [draw.choice(odd[k]) if draw.random() < 0.15 else plain[k] for k in range(4)]
        return (*row("jobs", *(cells if draw.random() < 0.9 else [])), draw.choice(["", "Pin"]))

    draft = Draft(tuple(drawn() for _ in range(3)), details=("Part",), origin="2027-01-04")
    for _ in range(60):
        assert draft.parsed == replace(draft).parsed
        rows, k = list(draft.jobs), draw.randrange(len(draft.jobs) + 1)
        rows[k : k + draw.randrange(1 + len(rows) // 2)] = [drawn()] * (draw.random() < 0.8)
        settings = draw.choice(
            [{}] * 9 + [{"unit": "minute"}, {"unit": "hour"}, {"details": ("P",)}]
        )
        earlier, draft = draft, replace(draft, jobs=tuple(rows), **settings)
        draft.parse_after(earlier)


def test_an_edit_keeps_the_jobs_of_the_other_rows():
    before = Draft.of(ORDERS)
    jobs = before.parsed.instance.jobs
    after = replace(before, jobs=((*row("jobs", "New", "3"), ""), *before.jobs[1:]))
    after.parse_after(before)
    same = [one is other for one, other in zip(jobs, after.parsed.instance.jobs, strict=True)]
    assert same == [False] + [True] * 11


def test_locks_and_plans_follow_a_renamed_job_and_oven_in_one_step_of_undo():
    jobs, ovens = [Job(name, 1) for name in "ABC"], [Oven("N"), Oven("S")]
    app = opened("planner", Instance(jobs, ovens=ovens, locked=[Lock(["A", "B"], 0, "N")]))
    work = app.session_state["workspace"]
    by_hand(app, {"N": [["A", "B"]], "S": [["C"]]})
    edited(app, "jobs", edited_rows={0: {"0": "A, new"}})
    edited(app, "ovens", edited_rows={0: {"0": "North"}})
    assert work.draft.parsed.instance.locked == (Lock(["A, new", "B"], 0, "North"),)
    assert plan(app) == {"North": [["A, new", "B"]], "S": [["C"]]}
    work.undo()
    work.undo()
    assert (work.draft.locked[0][0], plan(ran(app))["N"]) == ("A, B", [["A", "B"]])


def test_a_deleted_job_is_unlocked_in_a_click_and_no_other_takes_its_number():
    jobs = tuple(row("jobs", "", time) for time in "123")
    app = opened("planner", Draft(jobs, locked=(row("locked", "J2", "0"),)))
    work = app.session_state["workspace"]
    assert any("Locked batches" in each.value for each in app.markdown)
    edited(app, "jobs", deleted_rows=[1])
    assert work.draft.parsed.problems[0].spot == Spot("locked", 1, "jobs")
    ran(button(app, "Unlock it").click())
    assert work.draft.parsed.instance == Instance(
        [Job("J1", 1), Job("J3", 3)], objective="tardy_jobs"
    )
    assert not any("Locked batches" in each.value for each in app.markdown)


def test_a_column_with_one_date_among_empty_cells_is_wide_enough_for_it():
    jobs = [replace(job, release=6 * (job.name == "WO-3")) for job in ORDERS.jobs]
    app = opened("planner", Instance(jobs, calendar=Calendar(datetime(2027, 3, 1))))
    columns = json.loads(app.dataframe[0].proto.columns).values()
    widths = {column.get("label"): column.get("width") for column in columns}
    assert widths["Release"] >= 7 * len("2027-03-01 06:00")
    assert widths["Importance"] is None
