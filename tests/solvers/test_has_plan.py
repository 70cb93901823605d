"""A shop with steps that has a plan gets one, and a repair puts new work where it costs least."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Calendar, InputError, Instance, Job, Lock, Oven, Setup, Shift, evaluate, solve
from pbsched.solvers.heuristics.distance import moved_jobs
from pbsched.solvers.heuristics.local_search import LocalSearch
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from pbsched.solvers.kernel.arrays import layout_of
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.ticks import Ticks
from tests.instances import DATA, cases, seeds


def order(name, due, *, family="Harden", hours=(4, 2), wait=3, **shared):
    shared |= {"order": name, "due": due}
    return [
        Job(f"{name}/10", hours[0], family=family, ovens=["F1", "F2"], **shared),
        Job(
            f"{name}/20",
            hours[1],
            family="Temper",
            ovens=["T"],
            after=[f"{name}/10"],
            max_wait=wait,
            **shared,
        ),
    ]


def works(seed, count):
    """Two furnaces that work two shifts, and one tempering oven that works one."""
    rng, jobs = random.Random(seed), []
    for k in range(count):
        release = rng.randint(0, 2 * count)
        jobs += order(
            f"W{k}",
            release + rng.randint(8, 40),
            family=rng.choice(["Harden", "Carburise"]),
            hours=(rng.randint(2, 5), rng.randint(1, 3)),
            wait=rng.choice([1, 2, 4]),
            release=release,
            size=rng.randint(2, 8),
            weight=rng.randint(1, 3),
        )
    return Instance(
        jobs,
        capacity=10,
        ovens=[Oven("F1"), Oven("F2"), Oven("T")],
        setups=[Setup(family, "0.5") for family in ("Harden", "Carburise")],
        hours=[Shift("Mon-Fri", "06:00", "22:00"), Shift("Mon-Fri", "08:00", "18:00", oven="T")],
        calendar=Calendar("2027-03-01T06:00"),
        objective="total_weighted_tardiness",
    )


@pytest.mark.parametrize("number", range(4))
def test_the_cases_with_a_known_plan_get_one_as_good(number):
    instance, _ = [*cases("has_plan")][number]
    known = json.loads((DATA / "cases" / "has_plan.jsonl").read_text().splitlines()[number])
    result = solve(instance, effort=0.1)
    assert not result.schedule.missed
    assert result.value <= Fraction(known["value"])


@pytest.mark.parametrize("added", ["locks", "firm dates", "horizon", "all"])
@pytest.mark.parametrize("seed", seeds(1, 20, soak=9))
def test_a_shop_that_is_built_around_a_plan_gets_one(seed, added):
    instance = works(seed, 8 + seed % 3 * 4)
    known = solve(instance, effort=0.02, seed=99).schedule
    if added in ("locks", "all"):  # The first two days' hardening loads.
        loads = (batch for batch in known.batches if batch.oven != "T" and batch.start < 48)
        instance = replace(instance, locked=[Lock(b.names, b.start, b.oven) for b in loads])
    if added in ("firm dates", "all"):
        jobs = [replace(job, firm=known.order_end(job) <= job.due) for job in instance.jobs]
        instance = replace(instance, jobs=jobs)
    if added in ("horizon", "all"):
        instance = replace(instance, horizon=known.makespan)
    assert not evaluate(instance, known.plan).missed
    schedule = solve(instance, effort=0.3).schedule
    assert schedule
    assert not schedule.missed


def test_the_search_completes_a_plan_that_has_no_job_yet():
    instance = works(0, 12)
    ticks = Ticks(instance, instance.resolve(), 1)
    search = LocalSearch(Problem(ticks), 0)
    search.offer(layout_of(ticks, ticks.locked))
    assert search.state.unplaced == 24
    for _ in search.run(0, 1_000_000):
        pass
    assert search.problem.scored(search.start()).value == pytest.approx(search.best_rank[1])


def every_insertion(plan, job, ovens):
    for oven in ovens:
        row = plan[oven]
        for k in range(len(row) + 1):
            yield plan | {oven: [*row[:k], [job], *row[k:]]}
        for k in range(len(row)):
            yield plan | {oven: [*row[:k], [*row[k], job], *row[k + 1 :]]}


@pytest.mark.parametrize("seed", seeds(3, 40))
def test_an_urgent_order_goes_where_it_costs_least_and_moves_nobody(seed):
    instance = works(seed, 5)
    before = evaluate(instance, rule_of_thumb(instance, "earliest_due"))
    rushed = replace(instance, jobs=[*instance.jobs, *order("Rush", 8, size=5, weight=10)])
    after = adapted(rushed, before)
    plans = (
        plan
        for half in every_insertion(before.plan, "Rush/10", ["F1", "F2"])
        for plan in every_insertion(half, "Rush/20", ["T"])
    )
    values = []
    for plan in plans:
        with suppress(InputError):
            values.append(evaluate(rushed, plan).value)
    assert (after.value, moved_jobs(before.kept_plan, after)) == (min(values), [])


def test_a_further_step_leaves_the_earlier_ones_where_they_are():
    instance = works(1, 8)
    before = solve(instance, effort=0.02).schedule
    first = instance.by_name[before.batches[0].names[0].replace("/10", "/20")]
    rework = replace(first, name=f"{first.order}/30", after=[first.name], max_wait=None)
    after = adapted(replace(instance, jobs=[*instance.jobs, rework]), before)
    assert moved_jobs(before.kept_plan, after) == []
