"""Solving near an earlier plan."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import inf

import pytest

from pbsched import InputError, Instance, Job, Oven, TotalCost, evaluate, random_instance, solve
from pbsched.analysis.changes import changes
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from tests import brute
from tests.instances import OBJECTIVES, PAPER, cases, crowded, seeds, shop, small, week, with_locks


def every_plan(instance):
    """Each plan that keeps the rules, by oven, with its jobs' completions."""
    names, jobs = [oven.name for oven in instance.shop], instance.jobs
    for homes in product(names, repeat=len(jobs)):
        shares = [[j for j, home in zip(jobs, homes, strict=True) if home == n] for n in names]
        for rows in product(*map(brute.sequences, shares)):
            ends = brute.ends(instance, plan := dict(zip(names, rows, strict=True)))
            if ends and all(ends[job.name] <= job.due for job in jobs if job.firm):
                yield {o: [[j.name for j in b] for b in row] for o, row in plan.items()}, ends


def by_oven(schedule):
    return {oven: [batch.names for batch in own] for oven, own in schedule.by_oven.items()}


def given(instance, plan):
    return plan if instance.ovens else plan[None]


def any_plan(instance, rng):
    """It may break any rule, lack a job, and have one that is gone."""
    plan = {oven.name: [[] for _ in range(4)] for oven in instance.shop}
    for name in [*(job.name for job in instance.jobs if rng.random() < 0.9), "Gone"]:
        rng.choice(rng.choice([*plan.values()])).append(name)
    return plan


@pytest.mark.parametrize("seed", seeds(12, 60))
def test_a_small_case_is_exactly_nearest_in_the_order_of_ties(seed):
    rng, kind = random.Random(seed), [shop, shop, shop, week, small][seed % 5]
    instance = kind(seed, 4, firm=0.15 * (seed % 4 == 0))
    if seed % 2:  # Loose due dates, so that many plans tie.
        jobs = [replace(job, due=job.due and job.due + 25) for job in instance.jobs]
        instance = replace(instance, jobs=jobs)
    instance = with_locks(instance, seed) if seed % 7 < 2 else instance
    plans = [*every_plan(instance)]
    for objective in rng.sample(OBJECTIVES, 4):
        near = rng.choice(plans)[0] if plans and rng.random() < 0.5 else any_plan(instance, rng)
        result = solve(instance, objective, near=given(instance, near))
        assert result.status == ("optimal" if plans else "infeasible")
        if not plans:
            continue
        lone = len(instance.shop) == 1
        ranks = [(brute.value(instance, objective, e), lone and max(e.values())) for _, e in plans]
        least = min(ranks)
        assert (result.value, lone and result.makespan) == least
        assert not [*brute.needless_waits(result.schedule, objective)]
        moved = brute.distance(near, by_oven(result.schedule))
        for (plan, _), rank in zip(plans, ranks, strict=True):
            if rank == least and brute.distance(near, plan) < moved:
                assert [*brute.needless_waits(evaluate(instance, given(instance, plan)), objective)]
        assert solve(instance, objective, near=result.schedule).schedule == result.schedule


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_a_small_case_has_the_least_value_plus_the_price_of_its_moves(seed):
    rng, instance = random.Random(seed), [shop, shop, week, small][seed % 4](seed, 4)
    instance = with_locks(instance, seed) if seed % 5 == 0 else instance
    plans = [*every_plan(instance)]
    for objective in rng.sample(OBJECTIVES, 3) if plans else ():
        near = rng.choice(plans)[0] if rng.random() < 0.7 else any_plan(instance, rng)
        price = rng.choice([Fraction(1, 2), 2, 100])
        result = solve(instance, objective, near=given(instance, near), move_cost=price)
        values = [(brute.value(instance, objective, e), brute.distance(near, p)) for p, e in plans]
        moved = brute.distance(near, by_oven(result.schedule))
        assert result.value + price * moved == min(value + price * n for value, n in values)
        assert result.lower_bound == min(values)[0]
        assert (result.status == "optimal") == (result.value == min(values)[0])


@pytest.mark.parametrize("objective", ["total_weighted_tardiness", "max_weighted_tardiness"])
@pytest.mark.parametrize("instance", [crowded(40), random_instance(40, 3, kind="spread")])
def test_a_price_on_moves_gives_something_between_keeping_and_planning_afresh(instance, objective):
    before = evaluate(instance, rule_of_thumb(instance, "earliest_due", fill=True), objective)
    free = solve(instance, objective, effort=0.1, near=before).schedule
    moves = len(changes(before, free).moved)
    price = round((before.value - free.value) / moves, 3)  # Here both ends cost the same in all.
    some = solve(instance, objective, effort=0.1, near=before, move_cost=price).schedule
    assert some.value + price * len(changes(before, some).moved) < before.value * 0.99
    kept = solve(instance, objective, effort=0.1, near=before, move_cost=10**13)
    assert (kept.status, kept.schedule.plan) == ("feasible", before.plan)


@pytest.mark.parametrize(
    "options", [{"move_cost": 1}, {"move_cost": -1, "near": []}, {"move_cost": inf, "near": []}]
)
def test_a_price_on_moves_needs_a_plan_and_must_be_a_plain_amount(options):
    with pytest.raises(InputError, match="move_cost"):
        solve(PAPER, **options)


ORDERS = [instance for instance, _ in cases("orders")]


@pytest.mark.parametrize(
    ("instance", "objective"),
    [
        (random_instance(300, 9), "tardy_jobs"),
        (random_instance(60, 9, kind="spread"), "max_tardiness"),
        (crowded(13), "tardy_jobs"),
        (crowded(40), "max_tardiness"),
        (crowded(20), TotalCost(lambda job, end: end > job.due)),
        (with_locks(crowded(30), 1), "max_lateness"),
        (ORDERS[-1], None),
    ],
)
def test_solving_again_gives_the_very_plan_or_a_better_one(instance, objective):
    first = solve(instance, objective, effort=0.03)
    again = solve(instance, objective, effort=0.03, seed=1, near=first.schedule.plan)
    assert again.schedule.plan == first.schedule.plan or again.value < first.value


def with_rush(instance, before):
    like = before.batches[len(before.batches) // 2]
    rush = replace(like.jobs[0], name="Rush", release=0, due=before.batches[2].end, weight=50)
    return replace(instance, jobs=[*instance.jobs, rush])


@pytest.mark.parametrize("objective", ["tardy_jobs", "max_weighted_tardiness"])
@pytest.mark.parametrize("instance", ORDERS[5::5])
def test_a_rush_order_moves_far_fewer_jobs_and_the_plan_repeats(instance, objective):
    before = solve(instance, objective, effort=0.2).schedule
    rushed = with_rush(instance, before)
    afresh, near, again = (
        solve(rushed, objective, effort=0.2, near=plan).schedule for plan in (None, before, before)
    )
    assert near.value <= adapted(rushed, before, objective).value
    # Value comes first: to beat even the plan that had no rush order may take many moves.
    share = 1 if near.value < before.value else 1 / 2
    moved = len(changes(before, near).moved)
    assert not moved or moved < share * len(changes(before, afresh).moved)
    assert near == again


def test_a_better_plan_is_pulled_back_as_far_as_its_value_allows():
    """Only the last job is late, and it need only come first."""
    jobs = [Job(f"J{k}", 1, 99) for k in range(29)] + [Job("Late", 1, 1)]
    order = [[job.name] for job in random.Random(0).sample(jobs[:-1], 29)]
    for objective in ("total_tardiness", "max_tardiness"):
        result = solve(Instance(jobs, capacity=1), objective, effort=0.2, near=[*order, ["Late"]])
        assert result.schedule.plan == [["Late"], *order]


def test_the_papers_model_keeps_its_cuts_among_ties():
    """The last job ends at 170 however the others are cut, as it waits for the oven to reopen."""
    jobs = [Job(f"J{k}", k, 90) for k in range(1, 21)] + [Job("Long", 70)]
    instance = Instance(jobs, [{"start": 1, "end": 20}, {"start": 80, "end": 100}])
    names = [job.name for job in jobs]
    near = [names[:3], names[3:11], names[11:20], ["Long"]]
    assert solve(instance).schedule.plan != near
    assert solve(instance, near=near).schedule.plan == near
    more = replace(instance, jobs=[*instance.jobs, Job("New", "5.5", 90)])
    assert not changes(evaluate(instance, near), solve(more, near=near).schedule).moved


def test_a_plan_that_meets_the_bound_needs_no_search_and_ignores_the_makespan(monkeypatch):
    monkeypatch.setattr("pbsched.solvers.search.solve", None)
    jobs = [Job(f"J{k}", 1, 99) for k in range(20)]
    near = {"North": [[job.name] for job in jobs], "South": []}
    result = solve(Instance(jobs, capacity=1, ovens=[Oven("North"), Oven("South")]), near=near)
    assert (result.status, result.schedule.plan) == ("optimal", near)


@pytest.mark.parametrize("instance", [random_instance(200, 5, kind="spread"), crowded(30)])
def test_with_no_time_the_result_is_no_worse_than_the_earlier_plan(instance):
    good = solve(instance, effort=0.05)
    assert solve(instance, time_limit=0, near=good.schedule).value <= good.value


def test_what_is_no_plan_is_refused():
    with pytest.raises(InputError, match="near: 'J1' is not a list of job names"):
        solve(PAPER, near=["J1", "J2"])
