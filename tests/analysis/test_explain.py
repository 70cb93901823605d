from collections import Counter
from dataclasses import replace

import pytest

from pbsched import Instance, Interval, Job, conflict, evaluate, explain, explain_batch, solve
from tests import brute
from tests.instances import OBJECTIVES, PAPER, crowded, small


def only_firm(instance, names):
    return replace(instance, jobs=[replace(job, firm=job.name in names) for job in instance.jobs])


def check_minimal_conflict(instance, names, given=()):
    assert not brute.outcomes(only_firm(instance, {*names, *given}))
    for name in names:
        assert instance.by_name[name].firm
        assert brute.outcomes(only_firm(instance, {*names, *given} - {name}))


def test_conflict_sets_are_minimal():
    sizes = Counter()
    for seed in range(120):
        instance = small(seed, 4, firm=0.8, oven=seed % 2)
        found = conflict(instance)
        assert (found is None) == bool(brute.outcomes(instance))
        if found:
            check_minimal_conflict(instance, found.jobs)
            sizes[len(found.jobs)] += 1
    assert sizes[1] and sizes[2]


def test_each_kind_of_explanation_agrees_with_brute_force():
    kinds = Counter()
    for seed in range(200):
        instance, objective = small(seed, 4, firm=0.25, oven=seed % 3 == 0), OBJECTIVES[seed % 13]
        result = solve(instance, objective)
        for job in instance.jobs if result.schedule else []:
            found = explain(result, job.name)
            kinds[found.kind] += 1
            if job.name not in result.schedule.tardy:
                assert found.kind == "on_time"
                continue
            earliest = min(ends[job.name] for ends in brute.outcomes(only_firm(instance, ())))
            saving = [ends for ends in brute.outcomes(instance) if ends[job.name] <= job.due]
            if earliest > job.due:
                assert (found.kind, found.earliest_end) == ("hopeless", earliest)
            elif not saving:
                assert found.kind == "blocked"
                check_minimal_conflict(instance, found.jobs, [job.name])
            else:
                cost = brute.optimum(instance, objective, saving)[0] - result.value
                assert (found.kind, found.cost) == ("traded" if cost else "free", cost)
                assert job.name not in found.alternative.tardy
                assert set(found.jobs) == set(found.alternative.tardy) - set(result.schedule.tardy)
    assert set(kinds) == {"on_time", "hopeless", "blocked", "traded", "free"}


def test_the_wait_from_9_to_22_in_the_papers_example():
    schedule = evaluate(PAPER, [["J1"], ["J2", "J3"], ["J4"]])
    assert (schedule.value, schedule.makespan) == (2, 52)
    assert (
        "Started at 9, it would have ended at 26, past the maintenance at 20, "
        "so it waits until 22 and takes 13 longer."
    ) in explain_batch(schedule, 3)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (Job("B", 2, size=2), "the oven was full"),
        (Job("B", 2, family="X"), "another family"),
        (Job("B", 2, release=9), "it arrives only at 9"),
    ],
)
def test_a_real_ovens_rules_are_named(second, words):
    result = solve(Instance([Job("A", 1), second], capacity=2), "total_completion")
    assert words in explain(result, "B").text


def test_waits_for_an_arrival_and_inside_an_interval():
    instance = Instance([Job("J7", 1, release=5)], [Interval(4, 6, "Lunch")])
    told = explain_batch(evaluate(instance, [["J7"]]), 1)
    assert "it waited for J7 to arrive at 5. At 5 the oven is closed for the lunch" in told


def test_an_answer_that_rests_on_an_unproven_solve_says_so():
    result = solve(crowded(30), effort=0.02)
    found = [explain(result, name, effort=0.02) for name in result.schedule.tardy]
    priced = [each for each in found if each.alternative]
    assert priced
    assert all(not each.proven and "not proven" in each.text for each in priced)
