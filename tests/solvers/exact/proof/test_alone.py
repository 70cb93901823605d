"""The prover by itself, on shops that are aimed at the preconditions of its cuts."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from pbsched import Instance, Interval, Job, Oven, Setup, solve
from pbsched.solvers.exact.proof import labels, prover, relaxation
from pbsched.solvers.exact.proof.relaxation import Relaxation
from tests import brute
from tests.instances import seed_ranges
from tests.solvers.exact.proof import shapes
from tests.solvers.exact.proof.alone import (
    bound_by_area,
    each_job_fits,
    incumbents,
    optimal_schedule,
    prove,
)
from tests.solvers.exact.proof.shapes import SHAPES, drawn


def guess_wildly(patch):
    """Any prices give a true bound, and wild ones make each cut bite in other places."""
    guessed, rng = Relaxation._guessed_prices, np.random.default_rng(0)

    def wild(self, best):
        prices = guessed(self, best)
        return (prices + rng.uniform(0, 20, len(prices))) * rng.uniform(0, 2, len(prices))

    patch.setattr(Relaxation, "_guessed_prices", wild)


def price_first(patch):
    """A small shop is otherwise settled before the prices have been improved at all."""
    patch.setattr(prover, "FIRST_TRY", 0)
    patch.setattr(prover, "FIRST_TRY_MAXIMUM", 0)


def lay_a_coarse_grid(patch):
    patch.setattr(prover, "FIRST_CELLS", 60)


SETTINGS = [lambda _: None, guess_wildly, price_first, lay_a_coarse_grid]


def check(instance, turn=0, *, exact=True):
    """From each incumbent, assert that the claim is true and, if `exact`, that it is a proof."""
    if not each_job_fits(instance):
        return
    optimum = optimal_schedule(instance)
    assert optimum is None or bound_by_area(instance) <= optimum.value
    for k, incumbent in enumerate(incumbents(instance, optimum)):
        with pytest.MonkeyPatch.context() as patch:
            SETTINGS[(turn + k) % len(SETTINGS)](patch)
            done = prove(instance, incumbent)
        if optimum is None:
            assert done.best is None and (done.infeasible or not exact)
            continue
        assert not done.infeasible and done.bound <= optimum.value, (instance, k)
        if exact and done.problem.step:
            assert done.bound == done.best.value == optimum.value, (instance, k)
        elif exact:
            assert optimum.value - done.bound <= abs(optimum.value) / 10**9, (instance, k)


def is_provable(instance):
    """The search charges no running cost on wear where a service can undo that wear."""
    serviced = any(interval.kind == "service" for interval in instance.forbidden)
    return not (serviced and instance.rate and instance.has_oven_costs)


@pytest.mark.parametrize("seeds", seed_ranges(12, 70))
@pytest.mark.parametrize("shape", SHAPES)
def test_the_prover_alone_proves_the_optimum_and_nothing_above_it(shape, seeds):
    for seed in seeds:
        instance = drawn(shape, seed)
        check(instance, seed, exact=is_provable(instance))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_prover_alone_agrees_with_brute_force(shape):
    for seed in range(3):
        instance = drawn(shape, seed, 4)
        best = brute.optimum(instance, instance.objective)[0]
        assert solve(instance).value == best
        if each_job_fits(instance):
            done = prove(instance)
            assert done.infeasible == (best is None)
            assert best is None or done.bound <= best


@pytest.mark.parametrize("shape", SHAPES)
def test_a_prover_that_runs_out_of_steps_or_of_labels_claims_nothing_false(shape, monkeypatch):
    monkeypatch.setattr(relaxation, "MAX_LABELS", 25)
    for seed, steps in enumerate([1000, 60_000, 400_000]):
        instance = drawn(shape, seed)
        if each_job_fits(instance) and (optimum := optimal_schedule(instance)):
            for incumbent in incumbents(instance, optimum)[:2]:
                done = prove(instance, incumbent, steps)
                assert not done.infeasible and done.bound <= optimum.value


@pytest.mark.parametrize("seeds", seed_ranges(3, 14))
@pytest.mark.parametrize("weight", [10**12, 10**15])
def test_huge_weights_never_lift_the_bound_above_the_optimum(weight, seeds):
    for seed in seeds:
        for shape in SHAPES:
            check(shapes.with_heavy_jobs(drawn(shape, seed), weight, seed), seed, exact=False)


@pytest.mark.parametrize("seeds", seed_ranges(2, 8))
@pytest.mark.parametrize("start", [18 * 10**8, 18 * 10**11, 9 * 10**14])
def test_a_huge_start_never_lifts_the_bound_above_the_optimum(start, seeds):
    for seed in seeds:
        for shape in [
            shape for shape in SHAPES if shape not in (shapes.services, shapes.any_rules)
        ]:
            check(shapes.shifted(drawn(shape, seed), start), seed, exact=False)


@pytest.mark.parametrize("seed", range(4))
def test_a_start_in_unix_seconds_is_still_proven_to_the_step(seed):
    instance = replace(drawn(shapes.detours, seed), objective="total_completion")
    check(shapes.shifted(instance, 18 * 10**8))


@pytest.mark.parametrize(
    ("shape", "rule", "off"),
    [
        (shapes.one_at_a_time, "shorter_first", np.empty((0, 0))),
        (shapes.last_window, "deadline_order", np.empty(0, np.int64)),
        (shapes.full_batches, "full_batches", False),
        (shapes.detours, "full_batches", False),
    ],
)
def test_each_rule_cuts_labels_in_the_shops_that_are_aimed_at_it(shape, rule, off, monkeypatch):
    tables, empty, question = [], labels.empty_labels, Relaxation._question

    def kept(*sizes):
        tables.append(empty(*sizes))
        return tables[-1]

    def labels_built():
        tables.clear()
        for instance in filter(each_job_fits, (drawn(shape, seed) for seed in range(12))):
            prove(instance)
        return sum(table.state["count"] for table in tables)

    monkeypatch.setattr(labels, "empty_labels", kept)
    monkeypatch.setattr(relaxation, "MAX_LABELS", 50_000)
    with_rule = labels_built()
    monkeypatch.setattr(Relaxation, "_question", lambda *a: question(*a)._replace(**{rule: off}))
    assert with_rule < labels_built()


def test_an_oven_that_opens_late_does_not_put_a_job_last_that_would_be_late_there():
    jobs = [Job("Long", 5, 45, 9), Job("Short", 1, 60), Job("Shorter", 1, 60)]
    check(Instance(jobs, [Interval(0, 40)], capacity=1, objective="weighted_tardy_jobs"))


@pytest.mark.parametrize("objective", ["makespan", "total_completion"])
def test_a_long_batch_may_come_last_to_run_on_unattended(objective):
    jobs, night = [Job("Long", 9), Job("Short", 2)], Interval(3, 99, kind="unattended")
    check(Instance(jobs, [night], capacity=1, horizon=50, objective=objective))


def test_a_batch_of_no_length_may_come_first_to_start_before_the_window_shuts():
    jobs = [Job("Long", 5, 5), Job("Instant", 0, 9)]
    check(Instance(jobs, [Interval(5, 99)], capacity=1, horizon=50, objective="max_tardiness"))


@pytest.mark.parametrize("seeds", seed_ranges(20, 90))
def test_a_job_that_fits_an_earlier_batch_may_still_bridge_two_families(seeds):
    for seed in seeds:
        check(drawn(shapes.one_bridge, seed, 5), 1)


def test_the_area_bound_lines_up_jobs_that_age_by_their_base_times():
    rows = [(1, 9, 0), (10, 2, "9.05"), (1, 8, "0.1"), (10, 2, "9.15"), (1, 9, "0.2")]
    jobs = [Job(f"J{k}", base, size=size, release=at) for k, (base, size, at) in enumerate(rows)]
    instance = Instance(jobs, rate=1, rate_from="release", capacity=10, objective="makespan")
    assert bound_by_area(instance) <= brute.optimum(instance, "makespan")[0]


def test_the_area_bound_does_not_round_a_cost_of_nothing_up_to_a_step():
    check(drawn(shapes.one_at_a_time, 53))


def test_the_area_bound_charges_a_tiny_job_only_its_share_of_a_tiny_oven():
    jobs = [Job(f"J{k}", 1, size=Fraction(1, 10**12), ovens=["Tiny"]) for k in range(3)]
    jobs.append(Job("Huge", 1, size=10**12))
    ovens = [Oven("Tiny", Fraction(1, 10**9), 100), Oven("Large")]
    instance = Instance(jobs, ovens=ovens, objective="tardy_jobs")
    assert bound_by_area(instance) <= brute.optimum(instance, "tardy_jobs")[0]


@pytest.mark.parametrize("seeds", seed_ranges(8, 60))
def test_a_small_gain_is_not_lost_beside_a_huge_one(seeds):
    """The light jobs may take no room, and the heavy ones cost more than 2^53 if they wait."""
    for seed in seeds:
        rng = random.Random(seed)
        jobs = [
            Job(f"J{k}", rng.randint(1, 40), rng.randint(30, 60), weight, size=size)
            for k, size in enumerate(rng.choices([0, 1, 2, 3], k=6))
            for weight in [10**15 if size and k < 2 else rng.randint(1, 3)]
        ]
        check(Instance(jobs, capacity=3, objective="total_weighted_tardiness"), exact=False)


def test_ceilings_that_floats_cannot_tell_apart_end_the_bisection(monkeypatch):
    price_first(monkeypatch)
    check(drawn(shapes.services, 31))


def test_a_set_up_that_fits_no_window_is_infeasible_only_with_no_way_round():
    jobs = [Job(family, 1, family=family) for family in "AB"]
    setups = [Setup("A", 9, from_="B"), Setup("B", 9, from_="A")]
    assert prove(Instance(jobs, setups=setups, horizon=5)).infeasible
    assert prove(Instance([*jobs, Job("Hub", 1)], setups=setups, horizon=5)).best.makespan == 3


def test_the_most_labels_leave_room_for_the_rest_of_a_solve_within_a_gigabyte():
    table = labels.empty_labels(1, 1, relaxation.MAX_LABELS)
    assert table.all.nbytes + table.buckets.nbytes < 650 * 10**6
