"""Which jobs moved, and the words for it."""

import random
from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Job, Oven, evaluate
from pbsched.analysis.changes import changes
from tests import brute

JOBS = [Job(name, 1, due) for name, due in zip("ABCDE", [9, 2, 9, 9, 9], strict=True)]
FIVE = Instance(JOBS)


def schedule(text, instance=FIVE):
    return evaluate(instance, [list(batch) for batch in text.split()])


@pytest.mark.parametrize("seed", range(60))
def test_the_moved_are_the_fewest_jobs_without_which_the_plans_are_the_same(seed):
    rng, names = random.Random(seed), "ABCDEFGH"
    instance = Instance([Job(name, 1) for name in names], ovens=[Oven("N"), Oven("S")])

    def any_plan():
        slots = {name: (rng.choice("NNNS"), rng.randrange(4)) for name in names}
        rows = {o: [[n for n in names if slots[n] == (o, k)] for k in range(4)] for o in "NS"}
        return {oven: [batch for batch in row if batch] for oven, row in rows.items()}

    one, two = any_plan(), any_plan()
    moved = changes(evaluate(instance, one), evaluate(instance, two)).moved
    assert brute.without(one, moved) == brute.without(two, moved)
    assert len(moved) == brute.distance(one, two)


@pytest.mark.parametrize(
    ("after", "text"),
    [
        ("A B CD E", ""),
        ("A B DC E", ""),
        ("A B CDE", "E moved."),
        ("E A B CD", "E moved. 4 other jobs start later. B became late."),
        ("AE BCD", "2 jobs moved: E and B. 2 other jobs start earlier."),
    ],
)
def test_words(after, text):
    assert changes(schedule("A B CD E"), schedule(after)).text == text


def test_an_inserted_batch_moves_nothing():
    rushed = Instance([*JOBS[:4], Job("R", 1, 1)])
    found = changes(schedule("A B CD E"), schedule("A R B CD", rushed))
    assert found.moved == ()
    assert found.text == (
        "R went into batch 2. E was removed. 3 jobs start later. B became late. R is late."
    )
    assert changes(schedule("A R B CD", rushed), schedule("A B CD E")).text.endswith(
        ". B is now on time."
    )


def test_naming_the_oven_or_changing_the_unit_changes_nothing():
    before = schedule("A B CD E", replace(FIVE, calendar=Calendar("2027-03-01T06:00")))
    jobs = [replace(job, base_time=60, due=60 * job.due) for job in JOBS]
    after = Instance(
        jobs, calendar=Calendar("2027-03-01T06:00", "minute"), ovens=[Oven("N"), Oven("S")]
    )
    assert changes(before, evaluate(after, {"N": before.plan})).text == ""
