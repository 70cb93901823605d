"""The what-if pages, without a browser."""

from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Interval, Job, Oven, Recipe
from pbsched.model.jobs import kept_plan
from pbsched.ui.pages.sweep import running
from tests.analysis.test_advice import SHIFTS
from tests.analysis.test_refining import SAW
from tests.instances import PAPER
from tests.ui.running import button, cells, headings, opened, ran, reloaded, said, work
from tests.ui.test_week import labelled


def solved_at(app, vary):
    return sorted(app.session_state["workspace"].desk.sweeps.studies[vary].points)


def test_a_slow_sweep_waits_to_be_asked_and_again_when_the_question_changes(monkeypatch):
    monkeypatch.setattr(running, "QUICK", 0)
    monkeypatch.setattr(running, "_SLICE", 0)
    app = opened("sweep", PAPER)
    assert (solved_at(app, "start:1"), len(app.info)) == ([2], 0)
    ran(button(app, "Start the sweep").click())
    assert "Move Cleaning to 5." in app.info[0].value
    before = solved_at(app, "start:1")
    ran(labelled(app.text_input, "To").input("56"))
    assert solved_at(app, "start:1") == before
    assert "So far: " in app.info[0].value
    assert solved_at(ran(button(app, "Try the rest").click()), "start:1")[-1] == 56


def test_a_service_is_kept_inside_opening_hours_unless_told_otherwise(monkeypatch):
    monkeypatch.setattr(running, "QUICK", 600)
    app = opened("sweep", replace(SHIFTS, jobs=[Job("A", 2, 9, release=30)]))
    assert all(x % 24 <= 7 for x in solved_at(app, "start:2"))
    ran(labelled(app.text_input, "From").input("2027-03-02 14:00"))
    assert "leaves 3 h before the shop closes" in app.error[0].value
    assert not ran(app.checkbox[0].uncheck()).error


def test_a_range_that_makes_no_sense_is_refused_before_a_start(monkeypatch):
    monkeypatch.setattr(running, "QUICK", 0)
    app = ran(opened("sweep", PAPER).selectbox[0].select("rate"))
    assert "At rate = -1" in ran(labelled(app.text_input, "From").input("-1")).error[0].value


def test_a_single_point_is_said_in_words():
    app = opened("tradeoff", PAPER)
    assert "There is nothing to trade." in app.info[0].value
    [badge] = [text.value for text in app.markdown if "-badge[" in text.value]
    assert "Proven best for its finish" in badge


def test_a_sooner_plan_is_priced_and_becomes_the_plan(monkeypatch):
    """Together they end at 4 with A late. Apart, B waits for the stop to end at 6."""
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)
    app = opened("tradeoff", Instance([Job("A", 1, 1), Job("B", 4, 20)], [Interval(4, 6)]))
    assert "can finish 6 sooner, at 4, for 1 more in tardy jobs" in app.info[0].value
    ran(app.select_slider[0].set_value(0))
    ran(button(app, "Use this plan").click())
    assert (work(app).now.plan, work(app).by_user) == (kept_plan([["A", "B"]]), True)


@pytest.mark.parametrize("quick", [0, 600], ids=["asked", "unasked"])
def test_a_sweep_looks_closer_by_itself_and_claims_only_what_it_tried(quick, monkeypatch):
    monkeypatch.setattr(running, "QUICK", quick)
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)
    late = replace(SAW.jobs[1], base_time=30)  # It cannot end before any start in the range.
    app = opened("sweep", replace(SAW, jobs=[SAW.jobs[0], late]))
    ran(labelled(app.text_input, "To").input("20"))
    if not quick:
        ran(button(app, "Start the sweep").click())
    assert app.info[0].value.startswith("**Move interval 1 to 4.25.")
    assert app.info[0].value.endswith(" not tried may be better.")
    ran(button(app, "Adopt 4.25 in the planner").click())
    assert work(app).now.instance.forbidden[0].start == 4.25


# In one oven B ends at 14:00, 4 h late. In two, both end at 10:00.
SHOP = Instance(
    [Job("A", 4, 4), Job("B", 4, 4)],
    calendar=Calendar("2027-03-01T06:00"),
    ovens=[Oven("H1", 1)],
    objective="total_weighted_tardiness",
)


def words_of(app):
    return " ".join(each.value for each in [*app.markdown, *app.caption, *app.info])


def test_compare_words_a_shop_as_the_planner_does():
    app = ran(button(opened("compare", SHOP), "Add an oven like this one").click())
    assert cells(app, "figures", "Orders", "All done", "Goal", "Score") == [
        ["1 of 2 orders late, by 4 h", "Mon 1 Mar 14:00", "Least delay, by importance", "4"],
        ["All 2 orders on time", "Mon 1 Mar 10:00", "Least delay, by importance", "0"],
    ]
    for line in ("Added the oven H2, like H1", "Late orders −1", "All done −4 h", "Score −4"):
        assert line in said(app)
    shown = (words_of(app) + " ".join(headings(app, "figures"))).lower()
    assert not [word for word in ("tard", "makespan", "deterioration") if word in shown]


@pytest.mark.parametrize("page", ["sweep", "tradeoff"])
def test_a_study_words_a_shop_as_the_planner_does(page, monkeypatch):
    monkeypatch.setattr(running, "QUICK", 600)
    app = opened(page, SHOP)
    start = "**Least delay, by importance**, with a score of 4 (1 of 2 orders late, by 4 h)."
    assert start in words_of(app)
    assert "tard" not in words_of(app) + " ".join(app.selectbox[0].options[:1])


def test_adding_an_oven_keeps_a_plan_made_by_hand_with_no_warning():
    app = opened("compare", replace(PAPER, plan=[["J1", "J2", "J3", "J4"]]))
    assert not ran(button(app, "Add an oven like this one").click()).warning
    again = reloaded(app)
    assert not again.warning
    assert work(again).now.plan == kept_plan({"Oven 1": [["J1", "J2", "J3", "J4"]]})
    work(app).undo()
    assert (work(app).now.instance.ovens, ran(app).warning.len) == ((), 0)


def test_adopting_says_what_it_does_to_a_plan_made_by_hand_and_to_the_recipes(monkeypatch):
    monkeypatch.setattr(running, "QUICK", 600)
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)
    ovens, recipes = [Oven("H1", 2), Oven("H2", 2)], [Recipe("Dry", 1, ovens=["H2"])]
    mine = {"H1": [["A"]], "H2": [["B"]]}
    app = opened("sweep", replace(SHOP, ovens=ovens, recipes=recipes, plan=mine))
    ran(app.select_slider[0].set_value(0))
    assert "This replaces the plan that you made by hand." in words_of(app)
    assert "A step of Dry loses its only oven" in words_of(app)
    ran(button(app, "Adopt 1 oven in the planner").click())
    assert work(app).now.instance.recipes == (Recipe("Dry", 1),)
    work(app).undo()
    assert (work(app).now.plan, work(app).by_user) == (kept_plan(mine), True)
