"""No job waits needlessly, and no two batches run where one would do."""

from dataclasses import replace

import pytest

from pbsched import Instance, Job, Oven, Setup, evaluate, solve
from pbsched.solvers.budget import Budget
from pbsched.solvers.heuristics import tidying
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from tests import brute
from tests.instances import crowded, seeds, shop

TWO = [Oven("North"), Oven("South")]


@pytest.mark.parametrize("seed", seeds(12, 120))
def test_in_a_poor_plan_every_needless_wait_and_batch_is_ended_and_no_job_is_delayed(seed):
    instance = shop(seed, 14)
    instance = replace(instance, forbidden=[], hours=[], horizon=None, objective="total_completion")
    before = evaluate(instance, rule_of_thumb(instance, "earliest_due", fill=False))
    after = tidying.tidied(before, Budget())
    ends = {job: batch.end for batch in before.batches for job in batch.names}
    assert all(batch.end <= ends[job] for batch in after.batches for job in batch.names)
    assert after.value <= before.value
    assert not [*brute.needless_waits(after, instance.objective)]
    assert not [*brute.needless_batches(after, instance.objective)]


@pytest.mark.parametrize("count", [2, 30])
def test_two_ovens_do_not_run_half_empty_side_by_side(count):
    instance = Instance([Job(f"J{k}", 2, 9) for k in range(count)], ovens=TWO)
    assert len(solve(instance, effort=0.02).schedule.batches) == 1


def test_an_earlier_plan_keeps_its_batches_apart():
    instance = Instance([Job("A", 2, 9), Job("B", 2, 9)], ovens=TWO)
    near = {"North": [["A"]], "South": [["B"]]}
    assert solve(instance, near=near).schedule.plan == near


def test_a_batch_joins_a_later_one_that_then_needs_no_long_set_up():
    jobs = [Job("A1", 1, family="A"), Job("B", 1, family="B"), Job("A2", 1, release=2, family="A")]
    instance = Instance(jobs, setups=[Setup("A", 5), Setup("A", 0, from_="B")])
    # A2 may join A1 too, so this one is too long for that.
    instance = replace(instance, jobs=[*jobs[:2], replace(jobs[2], base_time=2)])
    tidy = tidying.tidied(evaluate(instance, [["A1"], ["B"], ["A2"]]), Budget())
    assert tidy.plan == [["B"], ["A1", "A2"]]


def test_many_jobs_are_tidied_by_the_same_code_compiled(monkeypatch):
    monkeypatch.setattr("pbsched.solvers.heuristics.tidying.MANY_JOBS", 20)
    result = solve(crowded(45, objective="tardy_jobs"), effort=0.02)
    assert not [*brute.needless_waits(result.schedule, "tardy_jobs")]


def test_thousands_of_waiting_jobs_join_a_batch_in_one_move(monkeypatch):
    """One at a time, each would price both of its batches again."""
    jobs = [Job("Late", 2, release=10), *(Job(f"J{k}", 1) for k in range(3000))]
    before = evaluate(Instance(jobs), [jobs[1:2], [jobs[0], *jobs[2:]]])
    commits, commit = [], tidying.commit
    monkeypatch.setattr(tidying, "commit", lambda plan: commits.append(commit(plan)))
    assert tidying.tidied(before, Budget()).plan[1] == ["Late"]
    assert len(commits) == 1
