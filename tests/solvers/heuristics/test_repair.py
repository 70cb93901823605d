"""An earlier plan, made to fit a changed instance."""

import random
from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Interval, Job, Lock, Oven, evaluate, solve
from pbsched.analysis.changes import changes
from pbsched.solvers.heuristics import repair
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from tests import brute
from tests.instances import OBJECTIVES, crowded, seeds, shop, with_locks


def with_job_anywhere(plan, job):
    for oven, row in plan.items():
        for k in range(len(row) + 1):
            yield plan | {oven: [*row[:k], [job], *row[k:]]}
        for k in range(len(row)):
            yield plan | {oven: [*row[:k], [*row[k], job], *row[k + 1 :]]}


def price(instance, objective, ends):
    missed = sum(job.firm and ends[job.name] > job.due for job in instance.jobs)
    return missed, brute.value(instance, objective, ends)


@pytest.mark.parametrize("seed", seeds(12, 60))
def test_a_new_job_goes_where_it_costs_least(seed):
    instance, rng = shop(seed, 3 + seed % 5, firm=0.3 * (seed % 2)), random.Random(seed)
    *others, new = instance.jobs
    if seed % 4 < 2:
        locked = with_locks(replace(instance, jobs=others), seed)
        instance, others = replace(locked, jobs=instance.jobs), locked.unlocked_jobs
    plan = {oven.name: instance.locked_loads(oven) for oven in instance.shop}
    for job in others:
        fitting = [p for p in with_job_anywhere(plan, job) if brute.ends(instance, p) is not None]
        plan = rng.choice(fitting or [plan])
    every = [e for p in with_job_anywhere(plan, new) if (e := brute.ends(instance, p))]
    given = plan if instance.ovens else plan[None]
    if (
        sum(len(batch) for row in plan.values() for batch in row) < len(instance.jobs) - 1
        or not every
    ):
        with pytest.raises(InputError, match="fits"):
            adapted(instance, given)
        return
    for objective in OBJECTIVES:
        found = adapted(instance, given, objective)
        assert (len(found.missed), found.value) == min(price(instance, objective, e) for e in every)


JOBS = [Job("A", 2, size=2), Job("B", 2), Job("C", 2), Job("D", 5)]
OVEN = Instance(JOBS, capacity=4)
PLAN = [["D"], ["C", "A", "B"]]


def test_a_plan_that_fits_stays_however_poor():
    assert adapted(OVEN, PLAN).plan == PLAN
    assert adapted(OVEN, evaluate(OVEN, PLAN)).plan == PLAN
    assert adapted(OVEN, iter([["D", "gone"], [], ["old"], iter("CAB"), ["D"]])).plan == PLAN


@pytest.mark.parametrize(
    "change",
    [{"size": 3}, {"family": "Other"}, {"base_time": 1, "max_time": 1}, {"ovens": ["South"]}],
)
def test_only_the_job_that_breaks_a_rule_leaves_its_batch(change):
    before = replace(OVEN, ovens=[Oven("North"), Oven("South")])
    after = replace(before, jobs=[replace(JOBS[0], **change), *JOBS[1:]])
    old = evaluate(before, {"North": PLAN})
    assert changes(old, adapted(after, old)).moved == ("A",)


def test_a_job_that_no_longer_fits_a_window_there_goes_elsewhere():
    jobs = [Job("A", 4), *JOBS[1:]]
    shorter = Instance(jobs, [Interval(5, 6)], horizon=9)
    assert adapted(shorter, PLAN).plan == [["D", "A"], ["C", "B"]]
    with pytest.raises(InputError, match="Job 'D' fits nowhere"):
        adapted(replace(shorter, horizon=4), PLAN)


def test_a_plan_survives_a_change_of_ovens():
    two = replace(OVEN, ovens=[Oven("North"), Oven("South")])
    assert adapted(two, PLAN).plan == {"North": PLAN, "South": []}
    assert adapted(OVEN, {"North": [], "South": PLAN}).plan == PLAN
    assert adapted(replace(OVEN, ovens=[Oven("New")]), {"Old": PLAN}).plan == {"New": PLAN}
    found = adapted(two, {"North": PLAN[1:], "West": PLAN[:1]})
    assert found.plan == {"North": PLAN[1:], "South": PLAN[:1]}


@pytest.mark.parametrize("plan", ["AB", 3, ["AB"], {"North": "A"}, None])
def test_what_is_no_plan_is_refused(plan):
    with pytest.raises(InputError, match="is not a list of"):
        adapted(OVEN, plan)


def test_with_no_work_to_spare_every_job_is_placed_and_a_firm_date_holds(monkeypatch):
    monkeypatch.setattr(repair, "WORK", 0)
    whole = crowded(400)
    before = replace(whole, jobs=whole.jobs[:300])
    old = evaluate(before, rule_of_thumb(before, "first_come"))
    after = replace(whole, jobs=[*whole.jobs, Job("Rush", 60, 900, firm=True, size=15)])
    found = adapted(after, old)
    assert not found.missed
    assert not changes(old, found).moved


def test_from_no_plan_at_all():
    assert adapted(OVEN, []).value >= solve(OVEN).value


def test_locked_batches_come_first_exactly_as_locked():
    locked = replace(OVEN, locked=[Lock(["B"], 1)])
    assert adapted(locked, PLAN).plan == [["B"], ["D"], ["C", "A"]]
    locked = replace(OVEN, locked=[Lock(["B", "D"], 0), Lock(["A", "C"], 0)])
    assert adapted(locked, PLAN).plan == [["B", "D"], ["A", "C"]]
