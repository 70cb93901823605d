"""Several ovens, set-ups and running costs on the pages, without a browser."""

import re
from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Interval, Job, Oven, Setup, Shift, evaluate
from pbsched.samples import samples
from pbsched.ui.workspace import names
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.writing import display
from tests.instances import PAPER
from tests.ui.running import (
    button,
    cells,
    edited,
    headings,
    opened,
    plan,
    ran,
    said,
    tables,
    viewing,
)
from tests.ui.test_draft import row
from tests.ui.test_week import current, labelled

FURNACES = samples()["two_furnaces"]
SHOP = Instance(
    [Job("A", 2, 2, ovens=["North"]), Job("B", 3, 3, ovens=["North", "South"]), Job("C", 1, 9)],
    [Interval(5, 6, oven="South")],
    calendar=Calendar("2027-03-01T06:00"),
    hours=[Shift("Mon-Fri", "06:00", "16:00"), Shift("Mon", "06:00", "22:00", oven="South")],
    ovens=[Oven("North", 1), Oven("South", 1)],
)


def test_the_tables_wait_until_they_are_asked_for():
    app = opened("planner")
    assert ([*tables(app)], len(app.tabs)) == (["jobs", "forbidden", "list-Schedule"], 3)
    ran(app.segmented_control[0].set_value("Ovens"))
    assert [len(headings(app, name)) for name in ("ovens", "setups")] == [5, 4]
    edited(app, "setups", "new", to="Red", time="1")
    assert current(app).setups == (Setup("Red", 1),)
    assert "a family that no job has do nothing: 'Red'" in app.warning[0].value
    ran(labelled(app.text_input, "Running cost").input("0,5"))
    assert current(app).running_cost == 0.5
    assert headings(viewing(app, "Jobs"), "jobs")[4:] == ["Family"]  # Set-ups call for it.


def test_the_figures_split_the_value_and_each_oven_has_a_load_list():
    app = opened("planner", FURNACES)
    assert (current(app), app.session_state["workspace"].past) == (FURNACES, [])
    captions = [caption.value for caption in app.caption]
    assert "Least delay, by importance + oven costs: score 76" in captions
    assert "Job costs 30 + set-up costs 5 + running costs 41." in captions
    assert any(each.startswith("**Gas** 67% busy") for each in captions)  # 14 of 21 open hours.
    assert re.findall(r'"oven"><th.*?>(\w+)', " ".join(x.proto.body for x in app.get("html"))) == [
        "Gas",
        "Vacuum",
    ]


def test_adding_an_oven_pins_the_scenario_before_it_once():
    app = opened("compare", FURNACES)
    work = app.session_state["workspace"]
    for oven, value in [("Gas", "50"), ("Vacuum", "40.5")]:
        ran(button(app, f"Add an oven like {oven}").click())
        assert [pin.instance for pin in work.pins.values()] == [replace(FURNACES, name="2 ovens")]
        assert f"**76** for 2 ovens and **{value}** for Current" in app.markdown[0].value
        work.undo()
        ran(app)


def test_scenarios_with_and_without_costs_share_a_table():
    app = opened("compare", PAPER)
    app.session_state["workspace"].pins.add(Snapshot.of(replace(PAPER, running_cost=100)), "Priced")
    assert cells(ran(app), "figures", "Running costs") == [["1100"], ["0"]]  # J4, from 3.


def test_a_renamed_oven_keeps_what_names_it():
    app = edited(opened("planner", SHOP, "Ovens"), "ovens", 1, name="S, new")
    now = current(app)
    assert (now.forbidden[0].oven, now.hours[1].oven) == ("S, new", "S, new")
    assert [job.ovens for job in now.jobs] == [("North",), ("North", "S, new"), None]
    ran(button(app, "Undo").click())
    assert current(app) == SHOP


@pytest.mark.parametrize(
    "steps", [[{"name": ""}, {"name": "East"}], [{"name": "East", "capacity": "9"}]]
)
def test_a_name_that_is_cleared_and_typed_or_pasted_with_its_row_is_followed(steps):
    app = opened("planner", SHOP, "Ovens")
    before = plan(app)
    for typed in steps:
        edited(app, "ovens", 1, **typed)
    assert (current(app).forbidden[0].oven, current(app).hours[1].oven) == ("East", "East")
    assert plan(app) == {"North": before["North"], "East": before["South"]}
    assert "moved" not in said(app)


def test_an_oven_that_was_deleted_and_typed_again_can_take_over():
    app = edited(opened("planner", SHOP, "Ovens"), "ovens", 1)
    edited(app, "ovens", "new", name="East", capacity="1")
    ran(labelled(app.menu_button, "Rename South to…").click("East"))
    assert (current(app).hours[1].oven, current(app).jobs[1].ovens) == ("East", ("North", "East"))


def test_names_that_change_places_or_go_are_no_renaming():
    north, south = row("ovens", "North", "1"), row("ovens", "South", "1")
    for after in [(south, north), (south,), (north, north)]:
        assert names.renames((north, south), after) == {}


def test_a_deleted_oven_widens_nothing():
    app = edited(opened("planner", SHOP, "Ovens"), "ovens", 1)
    assert app.error[0].value.count("there is no oven 'South'") == 3
    ran(button(app, "Remove them").click())
    now = current(app)
    assert (now.forbidden, now.hours, now.jobs[1].ovens) == ((), SHOP.hours[:1], ("North",))

    draft = replace(Draft.of(SHOP), ovens=(row("ovens", "South"),))
    draft = names.renamed(draft, names.OVENS, {"North": None})
    assert draft.parsed.problems[0].startswith("Job 'A': there is no oven 'North'")


def test_a_shift_is_given_to_an_oven_and_one_left_without_hours_gets_a_word():
    app = opened("planner", SHOP, "Hours")
    ran(labelled(app.selectbox, "Oven of shift 1").select("South"))
    assert [shift.oven for shift in current(app).hours] == ["South", "South"]
    assert "always open: North" in app.warning[0].value
    viewing(edited(viewing(app, "Ovens"), "ovens", 1), "Hours")
    assert [shift[-1] for shift in app.session_state["workspace"].draft.hours] == ["South"] * 2


def test_a_sweep_of_the_number_of_ovens(monkeypatch):
    monkeypatch.setattr("pbsched.ui.pages.sweep.running.QUICK", 0)
    app = opened("sweep", FURNACES)
    ran(labelled(app.text_input, "To").input("3"))
    ran(button(app, "Start the sweep").click())
    assert "It would pay to run 3 ovens." in app.info[0].value
    assert " to 40.5 (" in app.info[0].value
    assert "To: 2.5 is not a whole" in ran(app.text_input[1].input("2.5")).error[0].value


def test_a_plan_of_your_own_names_ovens():
    app = opened("own_plan", SHOP)
    assert cells(app, "plan")[0][:3] == ["A", "1", "North"]
    edited(app, "plan", 0, oven="South")
    assert "'A', which this oven may not run" in ran(app).error[0].value
    assert not ran(app.menu_button[0].click("Shortest first")).error


def test_a_plan_of_your_own_has_the_numbers_of_the_chart_and_errors_use_them():
    jobs = [Job("A", 1, 1, ovens=["North"]), Job("B", 1, 2, ovens=["North"])]
    jobs += [Job("C", 3, 3, ovens=["South"]), Job("D", 1, 4, ovens=["South"], family="Red")]
    app = opened("own_plan", Instance(jobs, ovens=[Oven("North", 1), Oven("South", 1)]))

    def numbers():
        return "".join(row[0] + row[1] for row in app.session_state["workspace"].desk.own_plan.rows)

    assert numbers() == "A1C2B3D4"
    assert "Number as in the chart" not in [each.label for each in app.button]
    assert "Batch 4 of 'South' holds 2" in edited(app, "plan", 1, batch="4").error[0].value
    ran(button(edited(app, "plan", 1, batch="9"), "Number as in the chart").click())
    assert numbers() == "A1D2B3C4"


@pytest.mark.parametrize("lesson", ["dp2", "dp1", "labels"])
def test_a_lesson_names_what_the_paper_lacks(lesson):
    app = opened("learn", replace(FURNACES, jobs=FURNACES.jobs[2:]), lesson=lesson, on="own")
    rules = "longest times", "set-ups", "running cost", "other ovens"
    assert all(rule in app.warning[0].value for rule in rules)
    assert not ran(button(app, "Use a part of it").click()).warning


def test_a_detail_whose_header_ends_like_a_date_column_is_shown():
    details = {"shipped_at": "dock", "end": "left", "end_at": "gate"}
    instance = Instance([Job("A", 1, details=details)], calendar=Calendar("2027-03-01"))
    schedule = evaluate(instance, [["A"]])
    [job] = display.for_people(schedule.rows(), instance.calendar)
    assert {key: job[key] for key in job if "_at" in key or key == "end"} == details
    [batch] = display.for_people(display.batch_rows(schedule), instance.calendar)
    assert (str(batch["end"]), "end_at" in batch) == ("2027-03-01 01:00:00", False)
