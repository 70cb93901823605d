"""What-if questions in a scenario with locks."""

from collections import Counter
from dataclasses import replace

import pytest

from pbsched import Instance, Job, Lock, compare, conflict, explain, explain_batch, solve
from tests import brute
from tests.analysis.test_explain import check_minimal_conflict
from tests.instances import OBJECTIVES, shop, small, with_locks

JOBS = [Job("A", 4, 3), Job("B", 1, 2), Job("C", 3, 1)]
HELD = Instance(JOBS, locked=[Lock("A", 0)])


def test_a_late_job_is_told_whether_the_locks_are_to_blame():
    result = solve(HELD)
    said = {job.name: explain(result, job.name).text for job in JOBS}
    assert said["A"].endswith("it stays late in every plan that keeps the lock.")
    assert "could not join batch 1: that batch is locked. The locks hold it up" in said["B"]
    assert [name for name, text in said.items() if "No plan can" in text] == ["C"]
    assert "It is locked, so its jobs and its start stay." in explain_batch(result.schedule, 1)
    delayed = solve(replace(HELD, locked=[Lock("A", 0), Lock("B", 3)])).schedule
    assert "is locked for 3, but starts at 4: the batch before it" in explain_batch(delayed, 2)


def test_a_conflict_speaks_of_the_locks():
    assert conflict(HELD.with_firm("A")).text == "A cannot be on time in its locked batch."
    assert conflict(HELD.with_firm("B")).text.endswith("with the locks as they are.")


@pytest.mark.parametrize("count", [70, pytest.param(120, marks=pytest.mark.long)])
def test_explanations_and_conflicts_agree_with_brute_force(count):
    kinds = Counter()
    for seed in range(count):
        instance = with_locks((small if seed % 2 else shop)(seed, 4, firm=0.2), seed)
        instance = instance if seed % 3 else replace(instance, locked=instance.locked[:1], start=0)
        objective, outcomes = OBJECTIVES[seed % 13], brute.outcomes(instance)
        if found := conflict(instance):
            check_minimal_conflict(instance, found.jobs)
            kinds["conflict"] += 1
        result = solve(instance, objective)
        for name in result.schedule.tardy if outcomes else []:
            why, due = explain(result, name), instance.by_name[name].due
            saving = [ends for ends in outcomes if ends[name] <= due]
            assert (why.kind in ("hopeless", "blocked")) == (not saving)
            if saving:
                assert why.cost == brute.optimum(instance, objective, saving)[0] - result.value
            elif "No plan can" in why.text:
                assert all(e[name] > due for e in brute.outcomes(replace(instance, locked=())))
            kinds[why.kind] += 1
    assert kinds.keys() >= {"conflict", "hopeless", "traded"}


def test_a_comparison_lists_what_was_locked_freed_and_moved():
    def changes(*locks, before=HELD):
        return compare(solve(before).schedule, solve(replace(HELD, locked=locks)).schedule).changes

    assert changes(Lock(["B", "C"], 0)) == [
        "Unlocked the batch of A",
        "Locked the batch of B and C",
    ]
    assert changes(Lock("A", 2)) == ["The lock of A, start: 0 → 2"]
    both = replace(HELD, locked=[Lock("A", 0), Lock("B", 0)])
    assert changes(*both.locked[::-1], before=both) == ["The locked batches run in another order"]
