"""Whatever an export reports, an update makes no error of its own, and plans nothing in the past.

Unless its times contradict each other, a second update changes nothing.
"""

import random
from dataclasses import replace

import pytest

from pbsched import explain, explain_batch, solve, update
from pbsched.analysis.horizons import best_front
from pbsched.writing import report, workbook
from tests.instances import cases, seeds
from tests.strategies import read

WORDS = ["", "", "waiting", "running", "running", "finished", "cancelled"]


def any_export(rng, shop, now, timed):
    """The share `timed` of the actual times and ovens is filled, and may contradict the rest."""
    rows = ["Order,Hours,Status,Actual start,Actual end,Actual oven", "New,1,waiting,,,"]
    for job in (job for job in shop.jobs if rng.random() < 0.9):
        start, end = sorted(rng.randint(0, now) for _ in "ab")
        oven = rng.choice(shop.shop).name or ""
        told = [each if rng.random() < timed else "" for each in (start, end, oven)]
        rows.append(",".join(map(str, [job.name, job.base_time, rng.choice(WORDS), *told])))
    return "\n".join(rows).encode()


@pytest.mark.parametrize("timed", [0, 0.25])
@pytest.mark.parametrize("seed", seeds(1, 5))
def test_any_export(seed, timed):
    for k, (shop, _) in enumerate([*cases("recorded"), *cases("locked")]):
        loose = replace(shop, horizon=None, jobs=[replace(job, firm=False) for job in shop.jobs])
        if not (before := solve(loose).schedule):
            continue
        rng = random.Random(100 * seed + k)
        now = int(shop.start) + rng.randint(1, 20)
        orders = any_export(rng, shop, now, timed)
        found = update(before.scenario("solver"), now, orders, confirm=True, lists_finished=True)
        if found.result.schedule:
            free = [batch for batch in found.result.schedule.batches if not batch.recorded]
            assert min(batch.start for batch in free) >= now
            again = update(found.instance, now, orders, confirm=True).instance
            assert timed or (again, again.plan) == (found.instance, found.instance.plan), (
                orders.decode()
            )


@pytest.mark.parametrize("part", seeds(1, 6))
def test_a_plan_with_records_is_explained_and_exported(part):
    for shop, _ in [*cases("recorded")][part::6]:
        if schedule := (result := solve(shop)).schedule:
            assert all(explain(result, job.name).text.startswith(job.name) for job in shop.jobs)
            assert ("on record" in explain_batch(schedule, 1)) == schedule.batches[0].recorded
            assert best_front(result, 1, 0.01, None).schedules[-1].value == result.value
            assert b"Load list" in report.to_html(result) or not shop.unlocked_jobs
            assert read(workbook.to_xlsx(result)) == shop
