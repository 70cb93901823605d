"""How long a load can wait, against the evaluator with the load held back."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import InputError, evaluate, solve
from pbsched.analysis.slack import latest_starts
from tests.instances import cases


def is_harmless(schedule, batch, start):
    """Whether the batch can be held until then, with no job late or later."""
    instance = schedule.instance
    jobs = [replace(job, firm=False) for job in instance.jobs]
    jobs = [replace(job, release=start) if job.name == batch.names[0] else job for job in jobs]
    try:
        after = evaluate(replace(instance, jobs=jobs), schedule.plan)
    except InputError:
        return False
    ends = {name: each.end for each in schedule.batches for name in each.names}
    return all(b.end <= ends[job.name] for b in after.batches for job in b.tardy)


@pytest.mark.parametrize("name", ["week", "shop"])
def test_a_load_can_wait_until_its_latest_start_and_no_longer(name):
    waiting = 0
    for instance, _ in [*cases(name)][:40]:
        if instance.jobs_age or not (schedule := solve(instance).schedule):
            continue
        for first, latest in latest_starts(schedule).items():
            batch = schedule.batch(schedule.batch_of(first))
            if latest is not None:
                assert is_harmless(schedule, batch, latest)
                assert not is_harmless(schedule, batch, latest + Fraction(1, 5))
                waiting += latest > batch.start
    assert waiting >= 5
