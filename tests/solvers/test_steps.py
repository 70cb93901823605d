"""Orders with steps, against brute force and the known cases."""

import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Job,
    Lock,
    MaxCost,
    Oven,
    Shift,
    TotalCost,
    evaluate,
    solve,
    tradeoff,
)
from pbsched.model import NAMED
from pbsched.model.earliest import earliest
from pbsched.solvers.heuristics.local_search import LocalSearch
from pbsched.solvers.heuristics.repair import adapted
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from pbsched.solvers.kernel.problem import Problem
from pbsched.solvers.kernel.retiming import exact_plan
from pbsched.solvers.kernel.routes import needs_routes
from pbsched.solvers.kernel.shop import exact_shop
from pbsched.solvers.kernel.ticks import Ticks
from tests import brute_steps
from tests.instances import cases, parts, routes, seeds, slack

ROUTES, WORKS = [*cases("routes")], [instance for instance, _ in cases("works")]


def objectives(instance, rng, count):
    names = [name for name in NAMED if instance.cost_curve or not name.endswith("_cost")]
    return rng.sample([n for n in names if n != "max_lateness" or instance.uses("due")], count)


def loads(schedule):
    return [(b.oven, b.start, {job.name for job in b.jobs}) for b in schedule.batches]


def searched(instance, objective, steps):
    """The best schedule of the compiled search alone, or None."""
    if inf in earliest(instance).ends:
        return None
    search = LocalSearch(Problem(Ticks(instance, instance.resolve(objective), 9)), 0)
    for _ in search.first_plans():
        pass
    for run in range(3 if search.start() else 0):
        for _ in search.run(run, steps):
            pass
    return search.start() and search.problem.scored(search.start())


@pytest.mark.parametrize("seed", seeds(12, 200))
@pytest.mark.parametrize("make", [routes, slack])
def test_the_evaluator_times_each_plan_as_the_rules_say(seed, make):
    instance, rng = make(seed, 4), random.Random(seed)
    shop, (objective,) = brute_steps.Shop(instance), objectives(instance, rng, 1)
    plans = [*shop.plans()]
    for plan in rng.sample(plans, min(len(plans), 12)):
        expected, found = shop.timed(plan), None
        with suppress(InputError):
            found = evaluate(instance, plan if instance.ovens else plan[None], objective)
        if found and found.makespan > brute_steps.GIVEN_UP:
            continue
        assert (found and (found.overwait, found.ends)) == expected
        assert not found or found.value == brute_steps.value(instance, objective, expected[1])


@pytest.mark.parametrize("seed", seeds(12, 160))
@pytest.mark.parametrize("make", [routes, slack])
def test_small_shops_are_solved_to_the_optimum_of_brute_force(seed, make):
    instance, rng = make(seed, 2 + seed % 3), random.Random(seed)
    among = brute_steps.outcomes(instance)
    for objective in objectives(instance, rng, 3):
        scores, result = brute_steps.scores(instance, objective, among), solve(instance, objective)
        if not scores and result.schedule:  # Only the night when the clocks go back is long enough.
            assert result.makespan > brute_steps.GIVEN_UP
            continue
        assert result.status == ("optimal" if scores else "infeasible")
        if scores:
            assert result.schedule.merit == (0, *scores[0][:2])
            assert len(instance.shop) > 1 or instance.allowance or result.makespan == scores[0][2]
        least = [(value, end) for over, value, end in scores if over == scores[0][0]]
        front = [p for k, p in enumerate(least) if all(p[1] < other[1] for other in least[:k])]
        assert [(s.value, s.makespan) for s in tradeoff(instance, objective)] == front


@pytest.mark.parametrize("number", parts(12, len(ROUTES)))
def test_the_known_cases_are_proven(number):
    instance, optima = ROUTES[number]
    # With no plan, one objective tells as much as all.
    for objective, known in [*optima.items()][: None if any(optima.values()) else 1]:
        result = solve(instance, objective)
        assert (result.status, result.value) == (
            ("optimal", known[0]) if known else ("infeasible", None)
        )


@pytest.mark.long
def test_the_compiled_search_alone_finds_nearly_all_the_known_optima():
    found = []
    for k, (instance, optima) in enumerate(ROUTES):
        for objective, known in [*optima.items()][k % 4 :: 4]:
            schedule = searched(instance, objective, 100_000)
            assert not schedule or (known and schedule.value >= known[0])
            found += [bool(schedule and schedule.value == known[0])] if known else []
    assert sum(found) >= 0.97 * len(found)


@pytest.mark.parametrize("seed", seeds(12, 150))
@pytest.mark.parametrize("make", [routes, slack])
def test_compiled_moves_keep_valid_times_and_a_true_cost(seed, make):
    """A hold may outlast its reason until the plan is timed afresh, but is never too short."""
    instance = make(seed, 12)
    if not (needs_routes(instance) and instance.unlocked_jobs) or inf in earliest(instance).ends:
        return
    ticks = Ticks(instance, instance.resolve("total_weighted_tardiness"), 13)
    search = LocalSearch(Problem(ticks), seed)
    for _ in search.first_plans():
        pass
    search.offer(search.start())
    for k in range(20 if search.start() else 0):
        search.anneal(search.fault / 1e4, 3000 * (k % 2))
        if not (search.state.faults or search.state.unplaced):
            schedule = search.problem.scored(search.current())
            cost = float(schedule.value) + search.state.overwait_price * float(schedule.overwait)
            ends = search.plan.batches[search.plan.members["home"]]["end"]
            exact = [float(schedule.ends[job.name]) for job in ticks.jobs]
            if k % 2 and instance.uses("max_wait"):
                assert all(ends + 1e-6 >= exact)
            else:
                assert ends == pytest.approx(exact, rel=1e-9)
                assert search.state.cost == pytest.approx(cost, rel=1e-8, abs=1e-5)


@pytest.mark.parametrize("seed", seeds(10, 60))
@pytest.mark.parametrize("make", [routes, slack])
def test_larger_shops_get_valid_plans_true_bounds_and_stay_near_their_own_plan(seed, make):
    instance, rng = make(seed, 14), random.Random(seed)
    (objective,) = objectives(instance, rng, 1)
    result = solve(instance, objective, effort=0.02)
    if result.schedule:
        assert not result.schedule.missed
        assert result.lower_bound <= result.value
        again = solve(instance, objective, effort=0.02, near=result.schedule, seed=1)
        assert again.schedule.merit <= result.schedule.merit
        kept = adapted(instance, result.schedule, objective)
        assert loads(kept) == loads(result.schedule)


@pytest.mark.parametrize("number", parts(1, len(WORKS)))
def test_a_plan_that_has_lost_steps_is_repaired_and_keeps_most_of_the_rest(number):
    instance, rng = WORKS[number], random.Random(number)
    before = evaluate(instance, rule_of_thumb(instance, "earliest_due"))
    gone = {job.name for job in rng.sample(instance.jobs, 3)}
    plan = {
        oven: [[n for n in b if n not in gone] for b in row] for oven, row in before.plan.items()
    }
    after = adapted(instance, plan)
    ovens = [{n: b.oven for b in s.batches for n in b.names} for s in (before, after)]
    assert sum(ovens[0][name] != oven for name, oven in ovens[1].items()) <= 15


@pytest.mark.parametrize("kind", [MaxCost, TotalCost])
def test_a_cost_function_gets_the_job_that_ends_each_order(kind):
    def cost(job, end):
        return job.weight * max(end - job.due, 0) ** 2

    for instance in (ROUTES[0][0], WORKS[0]):
        schedule = solve(instance, kind(cost), effort=0.02).schedule
        ends = {job.order: (job, schedule.order_end(job)) for job in instance.jobs}.values()
        costs = [cost(*each) for each in ends]
        assert schedule.job_cost == (max(costs) if kind is MaxCost else sum(costs))


def hardening(temper_hours, *more, **settings):
    """Hardening takes 3 h at any time, and tempering must follow within 4 h in its own hours."""
    jobs = [
        Job("W/10", 3, order="W", ovens=["Harden"]),
        Job("W/20", 2, order="W", ovens=["Temper"], after=["W/10"], max_wait=4),
    ]
    hours = [Shift("Mon-Fri", *temper_hours, oven="Temper"), *more]
    ovens, calendar = [Oven("Harden"), Oven("Temper")], Calendar("2027-01-04T19:00")
    return Instance(jobs, ovens=ovens, hours=hours, calendar=calendar, **settings)


def test_hardening_is_held_back_until_it_can_be_tempered_in_time():
    first, second = solve(hardening(("06:00", "22:00"))).schedule.batches
    assert (first.start, first.held_for, second.start) == (4, "W/20", 11)  # At 23:00 and 06:00.


def test_a_wait_that_has_run_out_after_a_record_still_gets_a_plan_and_a_warning():
    result = solve(hardening(("06:00", "22:00"), locked=[Lock(["W/10"], -1, "Harden", 2)], start=2))
    assert (result.status, result.schedule.overwait) == ("optimal", 5)
    assert "W by 5 h, from W/10 to W/20" in result.warnings[0]


@pytest.mark.parametrize("others", [0, 30])
def test_a_wait_that_can_never_hold_is_named_with_its_order(others):
    instance = hardening(("18:00", "22:00"), Shift("Mon-Fri", "06:00", "10:00", oven="Harden"))
    more = [Job(f"J{k}", 1) for k in range(others)]
    result = solve(replace(instance, jobs=[*instance.jobs, *more]), effort=0.01)
    assert result.status == "infeasible"
    assert "Order 'W'" in result.warnings[0]
    assert "'W/20' must start within 4 h of the end of 'W/10'" in result.warnings[0]


def test_an_earlier_end_can_make_a_later_step_age_longer():
    """The ingot cools while the second furnace is busy, so it is best heated late."""
    jobs = [
        Job("Heat", 1, order="Ingot", ovens=["One"]),
        Job("Roll", 1, order="Ingot", ovens=["Two"], after=["Heat"]),
        Job("Other", 2, ovens=["One"], release=0, weight=0),
    ]
    ovens = [Oven("One", capacity=1), Oven("Two", start=10)]
    instance = Instance(jobs, rate=Fraction(1, 2), rate_from="release", ovens=ovens)
    result = solve(instance, "total_weighted_completion")
    assert result.schedule.plan["One"] == [["Other"], ["Heat"]]
    assert result.value == 10 + 1 + Fraction(10 - 4, 2)


@pytest.mark.parametrize("seed", seeds(10, 100))
def test_any_plan_of_many_waits_is_timed_or_refused_as_the_rules_say(seed):
    """Tight waits that hold each other can hide the circle that delays itself without end."""
    rng, jobs, plan = random.Random(seed), [], {"A": [], "B": [], "C": []}
    for k in range(9):
        after = [job.name for job in rng.sample(jobs[-4:], min(k, rng.randint(0, 2)))]
        jobs.append(
            Job(f"J{k}", rng.randint(0, 6), after=after, max_wait=rng.choice([None, 0, 4, 9]))
        )
        plan[rng.choice("ABC")].append([jobs[-1]])
    instance, found = Instance(jobs, ovens=[*map(Oven, plan)]), None
    with suppress(InputError):
        found = 0, evaluate(instance, plan).ends
    assert found == brute_steps.Shop(instance).timed(plan)


def test_the_kernel_holds_back_a_step_that_takes_no_time():
    jobs = [
        Job("Long", 9),
        Job("Brief", 0, ovens=["B"]),
        Job("Next", 1, after=["Brief"], max_wait=1),
    ]
    instance = Instance(jobs, ovens=[Oven("A"), Oven("B")])
    ticks = Ticks(instance, instance.resolve(), 1)
    rows = ticks.numbered([[[jobs[0].name], [jobs[2].name]], [[jobs[1].name]]])
    plan = exact_plan(exact_shop(ticks), rows)
    assert [plan.batches[member.home].end for member in plan.members] == [8, 10, 9]


def test_more_ovens_than_a_mask_has_bits_keep_their_own_jobs():
    ovens = [Oven(f"O{k}", capacity=1) for k in range(70)]
    jobs = [Job(f"J{k}", 1 + k % 3, ovens=[f"O{k % 6 + 64 * (k % 2)}"]) for k in range(24)]
    result = solve(Instance(jobs, ovens=ovens), "makespan", effort=0.01)
    assert result.value == 12  # O2 has four jobs of 3 each.
