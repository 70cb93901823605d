"""Slack in the app: the page on late loads, and what a file with dates is proposed."""

from dataclasses import replace
from fractions import Fraction

from pbsched import Calendar, Instance, Interval, Job, evaluate
from pbsched.charts.gantt import gantt
from tests.instances import PAPER
from tests.solvers.test_slack import PLAN, works
from tests.ui.running import button, opened, ran, said, viewing, work
from tests.ui.test_day import exported, typed
from tests.ui.test_week import labelled

TIGHT = Instance(
    [Job("A", 2, 10), Job("B", 7, 12)], [Interval(10, 20)], objective="total_completion"
)


def test_the_plan_with_more_slack_is_adopted_in_one_step():
    app = typed(opened("late_loads", TIGHT), Each_goes_in_late_by_up_to="1")
    assert app.subheader[0].value.startswith("B is most at risk")
    now = work(ran(button(app, "Use the safer plan").click())).now
    assert (now.instance.allowance > 0, [row.jobs for row in now.plan]) == (True, [("A", "B")])
    work(app).undo()
    assert work(app).now.instance == TIGHT


def test_one_order_is_made_safe_and_the_solver_leaves_that_plan_alone():
    shop = Instance([Job("A", 4, 30), Job("B", 4, 8)], capacity=1, plan=[["A"], ["B"]])
    app = opened("late_loads", replace(shop, planned_by="solver"))
    ran(labelled(app.selectbox, "Make safer").set_value("B"))
    now = work(ran(button(app, "Use the safer plan").click())).now
    assert (now.instance, now.plan[0].jobs, now.holds_still) == (shop, ("B",), True)


def test_the_order_that_takes_on_the_risk_is_named():
    shop = Instance([Job("A", 4, 8), Job("B", 4, 8)], capacity=1, plan=[["A"], ["B"]])
    app = opened("late_loads", shop, delay="1")
    assert labelled(app.text_input, "Each goes in late by up to").value == "1"
    ran(labelled(app.selectbox, "Make safer").set_value("B"))
    assert "the risk rises for A (to 100%)" in said(app)


def confirmed(app):
    """The Open dialog once its doubts are settled. Dates that stay in the future are far off."""
    buttons = [each for each in app.button if each.label == "All is right as shown"]
    return ran(buttons[0].click()) if buttons else app


def test_a_short_wait_is_proposed_a_shorter_allowance():
    rows = "name\tbase_time\tdue\tafter\tmax_wait", "A\t1\t2037-03-02\t\t", "B\t1\t\tA\t0:12"
    app = ran(button(confirmed(exported(opened("planner"), *rows)), "Use this").click())
    assert work(app).now.instance.allowance == Fraction(1, 10)


def test_a_wrong_delay_is_named():
    app = typed(opened("late_loads", PAPER), Each_goes_in_late_by_up_to="-1")
    assert "negative" in app.error[0].value


def test_a_file_with_dates_is_proposed_an_allowance_and_with_longest_waits_a_margin():
    head, rows = "name\tbase_time\tdue\tafter\tmax_wait", ["A\t1\t{}\t\t", "B\t1\t{}\tA\t2"]
    for due, count, slack in (
        ("2037-03-02", 2, (0.25, 1)),
        ("2037-03-02", 1, (0.25, 0)),
        (9, 2, (0, 0)),
    ):
        app = exported(opened("planner"), head, *(row.format(due) for row in rows[:count]))
        instance = work(ran(button(confirmed(app), "Use this").click())).now.instance
        assert (instance.allowance, instance.margin) == slack


def test_the_slack_is_typed_in_a_planners_words_and_shown():
    app = viewing(opened("planner", works(calendar=Calendar("2027-03-01"))), "Goal")
    ran(labelled(app.text_input, "Allowance: extra time for each load").input("20 min"))
    ran(labelled(app.text_input, "Margin on longest waits").input("1"))
    assert work(app).now.instance.allowance == Fraction(1, 3)
    assert labelled(app.metric, "Slack").value == "20 min a load, 1 h margin"


def test_the_chart_draws_the_slack_and_the_chances():
    figure = gantt(evaluate(works(allowance=0.5, margin=1), PLAN), chances={"A": 0.4})
    (allowed,) = (trace for trace in figure.data if trace["name"] == "Allowance")
    assert [*zip(allowed["base"], allowed["x"], strict=True)] == [(3, 0.5), (5.5, 0.5)]
    assert [t["x"][:2] for t in figure.data if t["name"] == "Margin"] == [(3.5, 4.5)]
    assert "40% risk" in figure.to_json()
