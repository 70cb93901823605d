"""A plan in use on the planner, without a browser."""

from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import Calendar, Instance, Job, Lock, Oven, Shift
from pbsched.ui.pages.planner.inputs.recording import record
from pbsched.ui.widgets import dating
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import PAPER
from tests.ui.running import button, by_hand, opened, plan, ran, reloaded, said, work
from tests.ui.test_week import labelled

# One by one, they run on Monday from 06:00, 10:00 and 14:00, and on Tuesday from 06:00.
JOBS = [Job(name, 4, 100) for name in "ABCD"]
SHOP = Instance(
    JOBS,
    capacity=1,
    objective="total_tardiness",
    calendar=Calendar("2027-03-01T06:00", zone="Asia/Tokyo"),
    hours=[Shift("Mon-Fri", "06:00", "18:00")],
    plan=[[job] for job in JOBS],
    planned_by="solver",
)


@pytest.fixture(autouse=True)
def _monday_noon_in_tokyo(monkeypatch):
    clocks = {"Asia/Tokyo": datetime(2027, 3, 1, 12)}
    monkeypatch.setattr(
        dating, "clock", lambda zone=None: clocks.get(zone, datetime(2027, 3, 1, 4))
    )


def typed(app, **boxes):
    for label, text in boxes.items():
        ran(labelled(app.text_input, label.replace("_", " ")).input(text))
    return app


def today(name):
    return ran(labelled(opened("planner", SHOP).menu_button, "Today").click(name))


def exported(app, *rows):
    ran(button(app, "Open").click())
    return ran(app.text_area[-1].input("\n".join(rows)))


def test_planning_again_goes_by_the_scenarios_clock_and_is_one_step():
    app = opened("planner", SHOP)
    assert any("which has passed" in each.value for each in app.caption)
    ran(button(app, "Plan again from now").click())
    assert labelled(app.text_input, "Now is").value == "2027-03-01 12:00"
    assert "'soon'" in typed(app, Now_is="soon").error[0].value
    assert any("That has passed" in each.value for each in typed(app, Now_is="10:30").caption)
    ran(button(app, "Use this plan").click())
    assert work(app).now.instance.locked == (Lock(["A"], 0, end=4), Lock(["B"], 4, end=8))
    assert work(ran(button(app, "Undo").click())).now.instance == SHOP


def test_the_morning_recommends_one_way_with_its_figures_and_offers_the_old_plan():
    rows = "Order\tHours\tDue", "B\t4\t2027-03-05", "C\t4\t2027-03-05", "D\t4\t2027-03-01 18:00"
    app = exported(opened("planner", SHOP), *rows)
    assert app.subheader[-1].value == "All 3 orders on time"
    assert "1 of 1 job change: C to Tue 2 Mar 06:00. 1 job added: D." in said(app)
    captions = " ".join(each.value for each in app.caption)
    assert "In all, 2 of 2 jobs move by over 4 h." in captions
    assert "1 of 3 orders late, by 16 h. Next shift: 0 changes." in captions
    assert plan(ran(button(app, "Keep the old plan").click())) == [["B"], ["C"], ["D"]]


def test_an_edit_to_a_plan_in_use_fits_in_and_a_better_plan_is_only_offered():
    app = opened("planner", SHOP)
    ran(labelled(app.toggle, "This plan is in use").set_value(True))
    work(app).change(replace(SHOP, jobs=[*JOBS[:3], Job("D", 4, 4)]))
    assert plan(ran(app)) == [["A"], ["B"], ["C"], ["D"]]
    assert "Taking it would move 1 job." in said(app)
    ran(button(app, "Use the better plan").click())
    assert (plan(app)[0], work(app).desk.shown.schedule.numbers) == (["D"], (4, 1, 2, 3))
    by_hand(app, [["D"], ["B"], ["A"], ["C"]])
    assert work(app).desk.shown.schedule.numbers == (4, 2, 1, 3)


def test_the_papers_example_has_none_of_the_days_tools():
    app = opened("planner", PAPER)
    assert not {"Plan again from now", "This plan is in use"} & {
        each.label for each in (*app.button, *app.toggle)
    }


def test_a_firm_date_that_cannot_hold_is_named_beside_a_plan():
    shop = replace(SHOP, jobs=[*JOBS[:2], Job("C", 4, 12, firm=True), JOBS[3]])
    app = exported(opened("planner", shop), "Order\tHours", "B\t4", "C\t9", "D\t4")
    assert "The firm date of C cannot hold." in said(app)
    ran(button(app, "Use this plan").click())
    assert work(app).now.instance.by_name["C"] == Job("C", 9, 12, firm=True)
    assert work(app).desk.shown.schedule.missed == ["C"]


def test_the_summary_speaks_of_orders_and_a_change_can_be_refused():
    rows = "B\t10\t4", "C\t10\t6", "D\t10\t4", "N\t10\t1", "N\t20\t1", "N\t30\t1"
    app = opened("planner", SHOP)
    jobs = [replace(job, name=f"{job.name}/10", order=job.name) for job in JOBS]
    work(app).open(Snapshot.of(replace(SHOP, jobs=jobs, plan=[[job] for job in jobs])))
    app = exported(ran(app), "Order\tStep\tHours", *rows)
    assert "**1 new:** N." in said(app)
    app.session_state["every change"] = True
    ran(button(ran(app), "Keep 4 h").click())
    ran(button(app, "Use this plan").click())
    hours = {name: job.base_time for name, job in work(app).now.instance.by_name.items()}
    assert hours == {"B/10": 4, "C/10": 4, "D/10": 4, "N/10": 1, "N/20": 1, "N/30": 1}


def test_a_status_word_is_asked_about_once():
    app = opened("planner", SHOP)
    rows = "Order\tHours\tStatus", "A\t4\tTECO", "B\t4\t", "C\t4\t", "D\t4\t"
    ran(button(exported(app, *rows), "It means finished").click())
    ran(button(app, "Use this plan").click())
    assert "A" not in work(app).now.instance.by_name
    app = reloaded(app)
    assert "is not known" not in said(exported(app, *(f"{row}\tNote" for row in rows)))


def test_a_first_file_goes_by_its_statuses_and_counts_lateness_by_time():
    rows = [
        f"{name}\t2\t2027-03-02\t{status}" for name, status in zip("XYZ", STATUSES, strict=True)
    ]
    app = exported(opened("planner"), "Order\tHours\tDue\tStatus", *rows)
    instance = work(ran(button(app, "Use this").click())).now.instance
    assert ([*instance.by_name], instance.locked) == (["Y", "Z"], (Lock(["Y"], 0, end=2),))
    assert instance.objective == "total_weighted_tardiness"
    assert instance.calendar.origin == datetime(2027, 3, 1, 4)


STATUSES = "Done", "In furnace", "Open"


def test_a_corrected_capacity_outlasts_the_remembered_one():
    app = exported(opened("planner"), "Order\tHours\tkg", "X\t1\t600")
    ran(
        app.text_input(
            key=next(b.key for b in app.text_input if b.key.startswith("capacity "))
        ).input("1200")
    )
    ran(button(app, "Use this").click())
    work(app).change(replace(work(app).now.instance, capacity=1000))
    ran(button(exported(ran(app), "Order\tHours\tkg", "Y\t1\t600"), "Use this").click())
    assert work(app).now.instance.capacity == 1000


def test_an_overrun_is_reported_on_its_batch():
    app = opened("planner", SHOP)
    work(app).desk.pick(["job", "B"])
    ran(button(ran(app), "What happened?").click())
    ran(labelled(app.radio, "What happened").set_value("It will run until"))
    ran(button(typed(app, Time="15:30"), "Record it").click())
    assert work(app).now.instance.lock_of["B"] == Lock(["B"], 4, end=9.5)


def test_an_oven_is_down_until_a_time_of_day():
    app = typed(today("An oven is down"), Until="08:00")
    ran(button(app, "Record it").click())
    assert [batch.start for batch in work(app).desk.shown.schedule.batches] == [0, 4, 26, 30]


def test_a_time_of_day_for_a_breakdown_lies_in_the_past_and_is_shown():
    app = typed(today("An oven is down"), Now_is="2027-03-02 06:30", Down_from="23:30")
    assert "Down from **Mon 1 Mar 23:30** until **further notice**." in said(app)
    assert work(ran(button(app, "Record it").click())).now.instance.forbidden[0].start == 17.5


def test_work_waits_for_a_lone_oven_takes_an_export_meanwhile_and_goes_on_when_it_is_back():
    app = ran(button(today("An oven is down"), "Record it").click())
    assert (len(app.error), work(app).now.instance.recorded) == (0, {"A", "B"})
    assert "The oven is down** since Mon 1 Mar 12:00. The work waits: 2 orders." in said(app)
    exported(app, "Order\tHours", "B\t4", "C\t4", "D\t4", "N\t1")
    ran(button(app, "Take the orders").click())
    assert work(app).now.instance.recorded == {"B"}
    ran(button(typed(app, Back_at="15:00"), "It is back Mon 1 Mar 15:00").click())
    free = [batch for batch in work(app).desk.shown.schedule.batches if not batch.recorded]
    assert (len(free), min(batch.start for batch in free) >= 9) == (3, True)


def test_an_extra_shift_is_set_against_the_plan_without_it():
    app = ran(button(today("An extra shift"), "Add it").click())
    assert work(app).now.instance.hours[-1] == Shift("2027-03-06", "06:00", "14:00")
    assert [*work(app).pins] == ["No extra shift"]
    assert button(app, "See what the new shift bought")


def test_a_promise_becomes_a_firm_order():
    app = today("Promise a date")
    labelled(app.text_input, "Base time").input("2 h")
    ran(button(app, "Find the dates").click())
    assert app.subheader[-1].value == "Mon 1 Mar 16:00"
    ran(button(app, "Promise this").click())
    assert work(app).now.instance.by_name["New order"] == Job("New order", 2, 10, firm=True)
    assert plan(app)[2] == ["New order"]


def test_the_cost_of_lateness_is_asked_for_once_an_oven_costs_something():
    app = opened("planner", replace(SHOP, running_cost=30))
    labelled(app.text_input, "The cost of lateness").input("80")
    instance = work(ran(button(app, "Use it").click())).now.instance
    assert (instance.objective, instance.cost_curve) == ("total_cost", ((0, 0), (1, 80)))
    assert "What does a late job cost" not in said(app)


STEPS = replace(
    SHOP,
    jobs=[
        Job("A/10", 4, 100, order="A", ovens=["H"]),
        Job("A/20", 4, 100, order="A", ovens=["T"], after=["A/10"], release=7),
        Job("B", 4, 100, ovens=["H"], release=7),
    ],
    ovens=[Oven("H"), Oven("T")],
    plan={"H": [["A/10"], ["B"]], "T": [["A/20"]]},
)


def test_one_oven_of_two_is_down_and_its_orders_come_back_with_it():
    app = ran(labelled(opened("planner", STEPS).menu_button, "Today").click("An oven is down"))
    ran(labelled(app.selectbox, "Oven").select("T"))
    ran(button(app, "Record it").click())
    assert plan(app) == {"H": [["A/10"], ["B"]], "T": []}
    assert "Waiting for an oven, and not counted: A." in said(app)
    ran(button(typed(app, Back_at="14:00"), "It is back Mon 1 Mar 14:00").click())
    assert work(app).desk.shown.schedule.ends["A/20"] == 12


def test_a_due_date_that_is_typed_for_a_step_is_its_orders():
    app = opened("planner", STEPS)
    first, *others = work(app).draft.jobs
    record(work(app), jobs=((*first[:2], "2027-03-02 06:00", *first[3:]), *others))
    assert [job.due for job in work(ran(app)).now.instance.jobs] == [24, 24, 100]


def test_an_export_does_not_replace_orders_that_have_a_mistake():
    app = opened("planner", SHOP)
    first, *others = work(app).draft.jobs
    record(work(app), jobs=((first[0], "soon", *first[2:]), *others))
    exported(ran(app), "Order\tHours", "B\t4", "C\t4", "D\t4")
    assert "Mend it, and then drop this file again." in said(app)
    assert "Use this" not in {each.label for each in app.button}
