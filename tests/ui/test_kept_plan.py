"""What was on screen is what comes back, wherever the work was put aside."""

import json
from dataclasses import replace

import pytest

from pbsched import Instance, Job, evaluate, solve
from pbsched.model.jobs import kept_plan
from pbsched.samples import samples
from pbsched.scenarios import links, scenario
from pbsched.ui.widgets import solving
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import PAPER, crowded
from tests.ui.running import (
    asked,
    button,
    by_hand,
    cells,
    edited,
    opened,
    plan,
    ran,
    reloaded,
    said,
    work,
)

ALL_IN_ONE = [["J1", "J2", "J3", "J4"]]  # Three jobs are tardy, and two in the best plan.
FURNACES = samples()["two_furnaces"]


def table(app):
    return [
        [*names, float(value), proof]
        for *names, value, proof in cells(app, "figures", "Scenario", "Plan", "Value", "Proof")
    ]


@pytest.fixture(autouse=True)
def _stay_on_the_page(monkeypatch):
    monkeypatch.setattr("streamlit.switch_page", lambda page: None)


def test_a_pin_keeps_a_plan_that_is_not_the_best_and_can_show_the_best_beside_it():
    app = opened("compare", replace(PAPER, plan=ALL_IN_ONE))
    work(app).pins.add(work(app).now, "Mine")
    work(app).hand_back()
    assert table(ran(app)) == [
        ["Mine", "Yours", 3, "The best is 2"],
        ["Current", "Solver's", 2, "Optimal"],
    ]
    assert table(ran(app.toggle[0].set_value(True)))[1] == ["Mine, best", "Solver's", 2, "Optimal"]
    ran(button(app, "Open in the planner").click())
    assert (work(app).now.plan, work(app).by_user) == (kept_plan(ALL_IN_ONE), True)


def test_a_pin_that_was_removed_comes_back_in_its_place():
    app = opened("compare")
    for rate, name in enumerate("AB", 2):
        work(app).pins.add(Snapshot.of(replace(PAPER, rate=rate)), name)
    ran(button(ran(app), "Remove").click())  # The last of the cards is that of the first pin.
    [left] = work(app).pins
    ran(button(app, f"Bring back {'AB'.replace(left, '')}").click())
    assert [*work(app).pins] == ["A", "B"]


def test_a_kept_plan_is_drawn_before_any_solve_and_a_better_one_is_only_offered(monkeypatch):
    shop, real, drawn = crowded(24), solving.solve, []
    poor = evaluate(shop, [[job.name] for job in shop.jobs])

    def noting(instance, **options):
        drawn.append(solving.workspace().desk.shown)
        return real(instance, **options)

    monkeypatch.setattr(solving, "solve", noting)
    app = opened("planner", poor.scenario("solver"))
    assert [(each.schedule.plan, each.lower_bound) for each in drawn] == [(poor.plan, None)]
    assert (plan(app), "Proven optimal" in said(app)) == (poor.plan, False)
    assert work(ran(button(app, "Use the better plan").click())).desk.shown.value < poor.value
    assert plan(ran(button(app, "Undo").click())) == poor.plan


def test_the_address_opens_a_plan_made_by_hand_in_another_browser():
    app = opened("planner")
    by_hand(app, ALL_IN_ONE)
    again = opened("planner", **asked(app))
    assert (plan(again), work(again).by_user) == (ALL_IN_ONE, True)


def test_a_damaged_plan_in_a_link_is_named_and_the_inputs_open():
    rows = [{"jobs": ["J1", "Ghost"]}, {"jobs": 7}]
    app = opened("planner", s=links.pack(scenario.to_data(PAPER) | {"format": 3, "plan": rows}))
    warned = " ".join(each.value for each in app.warning)
    assert work(app).now.instance == PAPER
    assert all(words in warned for words in ("Ghost", "1 damaged batch"))


def test_a_fresh_file_of_the_same_jobs_says_what_it_changed():
    shop = Instance([Job("A", 1, 1), Job("B", 1, 2)], capacity=1)
    app = opened("planner", shop)
    work(app).open(Snapshot.of(replace(shop, plan=[["B"], ["A"]])))
    assert "A became late." in said(ran(app))


def test_a_half_typed_plan_outlasts_a_reload():
    app = opened("own_plan")
    assert edited(app, "plan", 0, batch="soon").error
    again = reloaded(app, "own_plan")
    assert "'soon'" in ran(again).error[0].value


def test_try_a_change_keeps_the_users_edits():
    app = opened("planner")
    work(app).change(replace(PAPER, rate=2))
    ran(button(ran(app), "Try a change").click())
    assert (work(app).now.instance.rate, work(app).now.instance.forbidden[0].start) == (2, 5)


@pytest.mark.parametrize("page", ["sweep", "tradeoff"])
def test_a_study_says_that_it_does_not_start_from_the_users_plan(page):
    captions = [each.value for each in opened(page, replace(PAPER, plan=ALL_IN_ONE)).caption]
    assert any("at 2. The Planner shows your own plan, at 3." in each for each in captions)


def test_a_plan_taken_under_another_objective_says_so():
    app = opened("tradeoff", FURNACES)
    ran(button(ran(app.selectbox[0].select("total_completion")), "Use this plan").click())
    assert "and is scored here by “Least delay, by importance" in work(app).desk.news


def test_no_claim_is_kept_with_a_plan():
    app = opened("planner", solve(FURNACES).schedule.scenario("solver"))
    assert work(app).desk.shown.status == "optimal"
    assert not [
        word for word in ("optimal", "bound") if word in json.dumps(work(app).now.to_data())
    ]
