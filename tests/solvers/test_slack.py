"""The allowance, the margin and time in hand. `test_steps.py` has brute force with steps."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    evaluate,
    explain_batch,
    read_instance,
    solve,
    update,
    write_instance,
)
from pbsched.solvers.result import Result
from pbsched.writing import load_list, workbook
from tests import brute_steps
from tests.cli.running import answer, run
from tests.instances import PAPER, PAPER_FILE, crowded, seeds, shop, small, week, with_slack
from tests.solvers.exact.proof import alone
from tests.solvers.test_steps import objectives

HARDEN = Job("Harden", 3, order="A", ovens=["Furnace"])
TEMPER = Job("Temper", 2, order="A", ovens=["Draw"], after=["Harden"], max_wait=2)
PLAN = {"Furnace": [["Harden"]], "Draw": [["Temper"]]}


def works(free=0, stops=(), **more):
    return Instance(
        [HARDEN, TEMPER], stops, ovens=[Oven("Furnace"), Oven("Draw", start=free)], **more
    )


def times(instance):
    return [(b.start, b.end) for b in evaluate(instance, PLAN).batches]


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_shops_without_steps_have_the_optimum_of_brute_force(seed):
    instance = with_slack((small, week, shop)[seed % 3](seed, 4, firm=0.1), seed)
    among = brute_steps.outcomes(instance)
    for objective in objectives(instance, random.Random(seed), 3):
        scores, result = brute_steps.scores(instance, objective, among), solve(instance, objective)
        expected = ("optimal", scores[0][1]) if scores else ("infeasible", None)
        assert (result.status, result.value) == expected


@pytest.mark.parametrize("seed", seeds(12, 100))
def test_the_prover_and_the_area_bound_know_that_an_allowance_has_no_running_cost(seed):
    instance = replace(shop(seed, 6), allowance=1 + seed % 3, running_cost=3, horizon=None)
    instance = replace(instance, objective=("total_weighted_tardiness", "tardy_jobs")[seed % 2])
    if alone.each_job_fits(instance) and (optimum := alone.optimal_schedule(instance)):
        assert alone.bound_by_area(instance) <= optimum.value
        for start in alone.incumbents(instance, optimum):
            assert alone.prove(instance, start).bound <= optimum.value


def test_a_real_oven_with_an_allowance_is_proven_as_with_longer_jobs():
    instance = replace(crowded(18), rate=0)
    longer = replace(instance, jobs=[replace(j, base_time=j.base_time + 2) for j in instance.jobs])
    found, known = solve(replace(instance, allowance=2)), solve(longer)
    assert (found.status, found.value) == (known.status, known.value) == ("optimal", known.value)


def test_the_allowance_ends_a_batch_but_has_no_cost_and_no_part_in_the_longest_time():
    instance = Instance([Job("A", 4, 4, max_time=4)], allowance=1, running_cost=10, plan=[["A"]])
    (batch,) = (schedule := evaluate(instance)).batches
    assert (batch.end, batch.unload, batch.running_cost, schedule.tardy) == (5, 4, 40, ["A"])
    assert load_list.rows(schedule)[0]["unload_at"] == schedule.rows()[0]["processing_time"] == 4
    assert "The last 1 is the allowance" in explain_batch(schedule, 1)
    assert update(instance, 2).instance.locked == (Lock(["A"], 0, end=4),)


@pytest.mark.parametrize(
    ("allowance", "margin", "harden"),
    [(0, 0, (5, 8)), (0, "0.5", (5.5, 8.5)), ("0.25", "0.5", (5.5, 8.75)), ("0.5", 4, (5.5, 9))],
)
def test_a_wait_is_shortened_by_both_but_by_at_most_half_its_room(allowance, margin, harden):
    assert times(works(10, allowance=allowance, margin=margin))[0] == harden


def test_a_wait_that_is_too_short_for_the_slack_is_named():
    assert not evaluate(works(allowance=1, margin=5), PLAN).warnings
    said = explain_batch(evaluate(works(allowance="0.5", margin=5), PLAN), 2)
    assert "could go in 1.5 later and keep its longest wait. That wait is too short" in said
    (warning,) = evaluate(works(allowance=3), PLAN).warnings
    assert "too long for the longest wait of Temper" in warning


def test_after_a_lock_only_the_allowance_shortens_a_wait_and_after_a_record_nothing_does():
    slack = {"allowance": "0.25", "margin": "0.5"}
    assert times(works(10, locked=[Lock(["Harden"], 0, "Furnace")], **slack))[0] == (5, 8.25)
    ran = works(5, [Interval(7.25, 20)], locked=[Lock(["Harden"], 0, "Furnace", 3)], **slack)
    assert (times(ran), evaluate(ran, PLAN).overwait) == ([(0, 3), (5, 7.25)], 0)


@pytest.mark.parametrize(("kind", "begins"), [("closed", 6), ("unattended", "4.01")])
def test_a_step_must_fit_its_window_even_a_margin_later(kind, begins):
    stop = Interval(begins, 20, kind=kind, oven="Draw")
    assert times(works(0, [stop], margin=1))[1] == (3, 5)
    tight = works(0, [stop], margin="1.01")
    assert times(tight) == [(16, 19), (20, 22)]
    assert "(1 after the margin)" in explain_batch(evaluate(tight, PLAN), 1)


def test_an_explanation_names_the_margin_that_makes_a_step_wait():
    jobs = [HARDEN, replace(TEMPER, max_wait=50)]
    instance = replace(works(0, [Interval(6, 20, "Weekend", oven="Draw")], margin=2), jobs=jobs)
    said = explain_batch(evaluate(instance, PLAN), 2)
    assert "the margin asks that it could go in 2 later" in said
    assert "the weekend at 6, so it waits until 20" in said


@pytest.mark.parametrize(
    ("slack", "blamed"),
    [
        ({"allowance": 1}, "the allowance of 1,"),
        ({"allowance": "0.1", "margin": 1}, "the margin of 1,"),
        ({"allowance": 1, "margin": 1}, "the allowance of 1 and the margin of 1,"),
    ],
)
def test_a_shop_that_lacks_a_plan_only_for_its_slack_is_told_so(slack, blamed):
    result = solve(works(horizon="5.5", **slack))
    assert result.status == "infeasible"
    assert f"There is a plan without {blamed}" in " ".join(result.warnings)
    assert "There is a plan" not in " ".join(solve(works(horizon=4, **slack)).warnings)


@pytest.mark.parametrize("key", ["allowance", "margin"])
def test_a_negative_or_absurd_slack_is_refused(key):
    for value, more in ((-1, {}), (10**7, {}), (169, {"calendar": Calendar("2027-03-01")})):
        with pytest.raises(InputError, match=f"{key}: .*(negative|limit)"):
            works(**{key: value}, **more)
    assert key in run("solve", PAPER_FILE, f"--{key}", "-1", code=2).stderr.lower()


def test_the_papers_method_declines_an_allowance():
    with pytest.raises(InputError, match="an allowance"):
        solve(replace(PAPER, allowance=1), method="paper")


def test_slack_is_saved_exported_and_given_as_an_option(tmp_path):
    instance = works(allowance="0.25", margin=1, calendar=Calendar("2027-03-01"))
    write_instance(instance, file := tmp_path / "shop.json")
    book = workbook.to_xlsx(Result.of(evaluate(instance, PLAN)))
    assert read_instance(file) == read_instance(book) == instance
    assert read_instance(file, allowance="30 min", margin=0).allowance == Fraction(1, 2)
    assert answer("solve", file, "--allowance", "1:00")["makespan"] == 7


def easy(objective):
    """Many plans have all on time. In order of their due dates, each order has 3 to spare."""
    dues = random.Random(0).sample(range(4, 34), 30)
    jobs = [Job(f"J{due}", 1, due, family=f"F{due}") for due in dues]
    return Instance(jobs, capacity=1, objective=objective)


@pytest.mark.parametrize(
    "objective", ["total_tardiness", "tardy_jobs", "max_tardiness", "makespan"]
)
def test_among_equal_plans_the_search_takes_the_one_with_most_time_in_hand(objective):
    result = solve(easy(objective), effort=0.3)
    assert result.status == "optimal"
    assert {job.due - result.schedule.ends[job.name] for job in easy(objective).jobs} == {3}


def test_only_an_update_trades_moves_for_time_in_hand():
    """J33 goes first, which takes 1 from the time that each of the others has in hand."""
    instance = easy("total_tardiness")
    plan = [["J33"], *([f"J{due}"] for due in range(4, 33))]
    assert solve(instance, near=plan, effort=0.1).schedule.plan == plan
    standing = replace(instance, plan=plan)
    assert update(standing, 0).changes["moved"] == []
    later = replace(
        standing, jobs=[replace(job, release=1, due=job.due - 1) for job in instance.jobs]
    )
    assert update(later, 1, effort=0.2).changes["moved"] == ["J33"]
