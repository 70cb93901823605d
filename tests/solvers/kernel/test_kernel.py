"""The kernel states the rules a second time, so it must agree with the exact evaluator."""

import random
from math import inf

import numpy as np
import pytest

from pbsched import InputError, evaluate
from pbsched.model.ovens import loading_faults
from pbsched.solvers.heuristics import annealing
from pbsched.solvers.heuristics.local_search import LocalSearch
from pbsched.solvers.kernel import plan as plans
from pbsched.solvers.kernel.arrays import layout_of
from pbsched.solvers.kernel.batches import NO_LOAD, fits, merge
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.retiming import exact_plan, retime
from pbsched.solvers.kernel.shop import Load, exact_shop
from pbsched.solvers.kernel.ticks import Ticks
from pbsched.solvers.records import records
from tests.instances import SUMS, crowded, seeds, shop


def in_ticks(instance, seed):
    return Ticks(
        instance,
        instance.resolve(SUMS[seed % (len(SUMS) - (not instance.cost_curve))]),
        len(instance.jobs) + 1,
    )


def scored(ticks, rows):
    """The evaluator's schedule of the jobs in these batches, or None if it refuses them."""
    placed = {job for row in rows for batch in row for job in batch}
    if len(placed) < len(ticks.jobs):
        return None
    try:
        return evaluate(ticks.instance, ticks.shop_plan(rows), ticks.objective)
    except InputError:
        return None


@pytest.mark.parametrize("seed", seeds(12, 200))
def test_jobs_fit_together_just_when_the_evaluator_finds_no_fault_in_their_load(seed):
    rng, ticks = random.Random(seed), in_ticks(shop(seed, 8), seed)
    tables, (load,) = exact_shop(ticks), records(Load, 1)
    for number, oven in enumerate(ticks.instance.shop):
        held = []
        for job in rng.sample(range(8), 8):
            others = load if held else NO_LOAD
            faults = [*loading_faults(oven, ticks.batch([*held, job]))]
            assert fits(tables, number, tables.jobs[job], others) == (not faults)
            if not faults:
                merge(load, tables.jobs[job], others)
                held.append(job)


def random_move(rng, tables, plan):
    """Move one to three jobs or batches, to anywhere that the job's family allows."""
    for job in rng.sample(range(len(tables.jobs)), rng.randint(1, 3)):
        places = [b for b in plan.batches if b.before != plans.NONE]
        other, home = rng.choice(places), plan.members[job].home
        if other.count and other.family == tables.jobs[job].family and rng.random() < 0.6:
            plans.put(tables, plan, job, other.number)
        elif home != plans.NONE and home != other.number and rng.random() < 0.5:
            plans.place(plan, home, other.number)
        else:
            plans.put(tables, plan, job, plans.open_batch(plan, other.number))


@pytest.mark.parametrize("seed", seeds(12, 300))
def test_after_any_moves_kept_or_undone_the_times_and_the_cost_are_the_evaluators(seed):
    rng, instance = random.Random(seed), shop(seed, 6, firm=0.3) if seed % 4 else crowded(6, seed)
    ticks = in_ticks(instance, seed)
    tables, compared = exact_shop(ticks), 0
    plan = exact_plan(tables, [], 12)
    for _ in range(150):
        before = [{*map(frozenset, row)} for row in plans.batches_by_oven(tables, plan)]
        random_move(rng, tables, plan)
        if retime(tables, plan, inf) and plan.state.more_faults < 100 and rng.random() < 0.7:
            plans.commit(plan)
        else:
            plans.undo(plan)
            assert [{*map(frozenset, r)} for r in plans.batches_by_oven(tables, plan)] == before
        if all(member.home != plans.NONE for member in plan.members):
            schedule, compared = scored(ticks, plans.batches_by_oven(tables, plan)), compared + 1
            ends = {job.name: b.end * ticks.unit for b in schedule.batches for job in b.jobs}
            homes = zip(ticks.jobs, plan.members, strict=True)
            assert ends == {job.name: plan.batches[member.home].end for job, member in homes}
            assert ticks.value(plan.state.cost) == schedule.value
            assert plan.state.faults == len(schedule.missed)
    assert compared or not instance.always_fits


@pytest.mark.parametrize("seed", seeds(12, 100))
def test_compiled_moves_keep_the_times_and_the_cost_true_to_within_rounding(seed):
    instance = shop(3 * seed, 12) if seed % 2 else crowded(12, seed)  # These have no horizon.
    ticks = in_ticks(instance, seed)
    search, compared = LocalSearch(Problem(ticks), seed), 0
    for _ in search.first_plans():
        pass
    for _ in range(20):
        search.anneal(search.fault / 1e4, 2000)
        if not search.state.faults:
            schedule, compared = search.problem.scored(search.current()), compared + 1
            assert search.state.cost == pytest.approx(float(schedule.value), rel=1e-9, abs=1e-6)
            ends = search.plan.batches[search.plan.members["home"]]["end"]
            exact = {job.name: float(b.end) for b in schedule.batches for job in b.jobs}
            assert ends == pytest.approx([exact[job.name] for job in ticks.jobs], rel=1e-9)
    assert compared


def test_a_plan_that_ends_past_the_floats_is_not_loaded():
    instance = crowded(3)
    ticks = in_ticks(instance, 0)
    search = LocalSearch(Problem(ticks), 0)
    layout = layout_of(ticks, [[[0], [1], [2]]])
    huge = search.shop._replace(machine=search.shop.machine._replace(growth=1e308))
    assert not annealing.load(huge, search.plan, np.argsort(layout.slot), *layout)
