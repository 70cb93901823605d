"""Plans are ranked by missed firm dates, then by waits that are passed, and only then by value."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Instance, Job, Lock, Oven, compare, evaluate, explain, solve, sweep
from pbsched.analysis import sweeps
from pbsched.analysis.compare import rated, searched_alike
from pbsched.analysis.edits import with_oven_like
from pbsched.analysis.frontier import unbeaten
from pbsched.analysis.sweeps import SweepPoint, best_point
from pbsched.analysis.sweeps.study import Study
from pbsched.analysis.sweeps.variable import variable_of
from pbsched.solvers.result import Result
from pbsched.ui.pages.sweep import advice
from pbsched.ui.widgets import standing
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.writing import display
from tests.instances import crowded
from tests.ui.running import button, cells, opened, plan, ran, said, work
from tests.ui.test_week import labelled

# Hardening ended at 2, and tempering must start by 3. Rush is on time only if it goes in first.
OVERRUN = Instance(
    [
        Job("Harden", 2, 100, order="A", ovens=["F"]),
        Job("Temper", 2, 100, order="A", ovens=["T"], after=["Harden"], max_wait=1),
        Job("Rush", 4, 6, ovens=["T"], family="Z"),
    ],
    ovens=[Oven("F"), Oven("T")],
    locked=[Lock(["Harden"], 0, "F", 2)],
    start=2,
    objective="total_tardiness",
)
WAITING = {"F": [["Harden"]], "T": [["Rush"], ["Temper"]]}  # Nothing is late, and A waits 3 more.
PROMPT = {"F": [["Harden"]], "T": [["Temper"], ["Rush"]]}  # Rush is late by 2.
RELAXED = replace(OVERRUN, jobs=[*OVERRUN.jobs[:2], replace(OVERRUN.jobs[2], due=50)])
# In one oven B is late by 4, and in two it is on time.
PAIR = Instance([Job("A", 4, 4), Job("B", 4, 4)], ovens=[Oven("F", 1)], objective="total_tardiness")


def test_a_firm_date_comes_before_a_wait_and_a_wait_before_the_value():
    assert evaluate(OVERRUN, PROMPT).merit == (0, 0, 2)
    assert evaluate(OVERRUN, WAITING).merit == (0, 3, 0)
    firm = OVERRUN.with_firm("Rush")
    assert evaluate(firm, WAITING).merit < evaluate(firm, PROMPT).merit == (1, 0, 2)


@pytest.mark.parametrize("shop", [OVERRUN, RELAXED], ids=["lower value", "same value"])
def test_a_plan_that_leaves_parts_waiting_is_not_optimal_and_a_better_one_is_offered(shop):
    app = opened("planner", evaluate(shop, WAITING).in_use().scenario("solver"))
    assert "Proven optimal" not in said(app)
    assert "waiting too long, by 3 more" in said(app)
    assert plan(ran(button(app, "Use the better plan").click())) == PROMPT
    assert "Proven optimal" in said(app)


def test_planning_again_offers_a_plan_that_keeps_a_wait_though_its_value_is_higher():
    app = opened("planner", evaluate(OVERRUN, WAITING).in_use().scenario("solver"))
    ran(button(app, "Plan again from now").click())
    ran(labelled(app.text_input, "Now is").input("2"))
    assert not button(app, "Plan afresh").disabled
    assert plan(ran(button(app, "Plan afresh").click())) == PROMPT


def test_a_bound_on_the_value_proves_nothing_of_a_plan_that_passes_a_wait():
    waiting = evaluate(RELAXED, WAITING)
    unproven = replace(Result.of(waiting), lower_bound=Fraction(0))
    assert rated(waiting, unproven).status == "feasible"
    assert rated(evaluate(RELAXED, PROMPT), unproven).status == "optimal"
    assert "Better than" in standing.gap(
        evaluate(OVERRUN, PROMPT), Result.of(evaluate(OVERRUN, WAITING))
    )
    later = evaluate(replace(OVERRUN, objective="makespan"), WAITING)
    bounded = replace(Result.of(later), lower_bound=later.value)
    assert display.proof(bounded) == "Not proven: a better schedule may exist."


def test_saving_a_job_by_passing_a_wait_is_a_trade_and_no_better_plan():
    found = explain(solve(OVERRUN), "Rush")
    assert (found.kind, found.cost) == ("traded", -2)
    assert "from 2 to 0 (parts wait 3 too long)" in found.text


def test_a_trade_off_and_a_sweep_prefer_the_plan_that_keeps_its_waits():
    prompt, waiting = evaluate(OVERRUN, PROMPT), evaluate(OVERRUN, WAITING)
    assert unbeaten([waiting, prompt]) == [prompt]
    assert compare(prompt, waiting).figures["Waits passed by"] == 3
    points = [
        SweepPoint(Fraction(x), Result.of(s), "ovens") for x, s in ((2, waiting), (3, prompt))
    ]
    assert best_point(points).x == 3
    found = advice.advise(variable_of(OVERRUN, "ovens"), points, points[0].result)
    assert found.point.x == 3
    assert found.reasons[0] == (
        "That takes the score from 0 (all 2 orders on time and parts wait 3 too long) "
        "to 2 (1 of 2 orders late, by 2)."
    )


def test_compare_calls_the_plan_that_passes_a_wait_worse_at_a_lower_value():
    app = opened("compare", replace(OVERRUN, plan=WAITING))
    work(app).pins.add(Snapshot.of(replace(OVERRUN, plan=PROMPT)), "Prompt")
    assert "which is :orange[**worse**]" in said(ran(app))
    assert cells(app, "figures", "Proof") == [["Optimal"], ["The best is 2"]]


@pytest.mark.parametrize("planned_by", ["user", "solver"])
def test_compare_leads_with_what_a_new_oven_buys_though_the_plan_holds_still(planned_by):
    app = opened("compare", evaluate(PAIR, {"F": [["A"], ["B"]]}).in_use().scenario(planned_by))
    words = said(ran(button(app, "Add an oven like this one").click()))
    assert "**4** for 1 oven and **0** for Current, which is :green[**4 less**]" in words
    assert "The plans as they stand come to 4 and 4." in words
    assert "No change" not in words
    assert cells(app, "figures", "Scenario", "Score")[-1] == ["Current, best", "0"]


def test_another_oven_never_comes_out_worse_however_unlucky_its_search():
    one = replace(crowded(14), ovens=[Oven("F")])
    two, starts = with_oven_like(one), []

    def unlucky(instance, start=None):
        starts.append(start)
        return Result.of(evaluate(instance, {"F": [[job.name] for job in instance.jobs]}))

    bests = [replace(solve(one, effort=0.01, time_limit=1), status="feasible"), unlucky(two)]
    before, after = searched_alike([one, two], bests, unlucky)
    assert starts[1:] == [bests[1].schedule, bests[0].schedule]
    assert after.value <= before.value <= bests[0].value < bests[1].value
    assert after.schedule.instance == two


def test_more_ovens_never_come_out_worse_in_a_sweep(monkeypatch):
    def unlucky(instance, *_, **__):
        """A lone oven gets the best plan, two a poor one, and three none."""
        if len(instance.shop) == 3:
            return Result("unknown", instance.objective, None, None, "")
        poor = {instance.ovens[0].name: [["B"], ["A"]]} if instance.ovens else [["A"], ["B"]]
        return Result.of(evaluate(instance, poor))

    monkeypatch.setattr(sweeps, "solve", unlucky)
    shop = Instance([Job("A", 1, 1), Job("B", 4, 9)], capacity=1, objective="total_tardiness")
    assert [point.result.value for point in sweep(shop, "ovens", [3, 1, 2])] == [0, 0, 0]
    study, values = (
        Study(variable_of(shop, "ovens"), unlucky(shop), {}),
        [*map(Fraction, [1, 2, 3])],
    )
    study.advance(values, 600)
    assert [point.result.value for point in study.among(values)] == [0, 0, 0]
