"""Time an update, a promise and the risk, for 200 and 2,000 orders, with steps and without.

python -m benchmarks.next_morning
"""

import random
from dataclasses import replace
from statistics import median
from time import perf_counter

from benchmarks import month
from benchmarks.large_shop import shop
from pbsched import Instance, Job, promise, risk, solve, update
from pbsched.writing.csv_files import to_csv

NOW, ROUNDS = 24, 3
WAYS = {"Default": {}, "Keep": {"keep": True}, "Afresh": {"replan": True, "time_limit": 2}}


def busy_shop(count: int) -> Instance:
    """The orders come in about as fast as the ovens can take them."""
    idle = shop(count)
    jobs = (replace(j, release=j.release // 2, due=j.due - j.release // 2) for j in idle.jobs)
    return replace(idle, jobs=tuple(jobs))


def export(before) -> bytes:
    """Finished orders are gone, one in twenty has changed, and a tenth are new and urgent."""
    rng, rows = random.Random(2), []
    jobs = [job for batch in before.batches if batch.end > NOW for job in batch.jobs]
    for k, job in enumerate(rng.sample(jobs, len(before.instance.jobs) // 10)):
        jobs.append(replace(job, name=f"N{k}", due=job.release + rng.randint(10, 40)))
    for job in jobs:
        due = job.due - 30 * (rng.random() < 0.05)
        row = {"Order": job.name, "Hours": job.base_time, "Due": due, "Size": job.size}
        rows.append(row | {"Release": job.release, "Recipe": job.family, "Importance": job.weight})
    return to_csv(rows)


def timed(work, *given, **options):
    runs = []
    for _ in range(ROUNDS):
        began = perf_counter()
        runs.append((work(*given, **options), perf_counter() - began))
    return runs[0][0], median(seconds for _, seconds in runs)


def measure(count: int) -> None:
    before = solve(busy_shop(count), time_limit=5).schedule
    scenario, orders = before.scenario("solver"), export(before)
    for name, way in WAYS.items():
        found, seconds = timed(update, scenario, NOW, orders, **way)
        moved, value = len(found.changes["moved"]), float(found.result.value)
        print(f"{count:,} orders, {name}: {seconds:.2f} s, value {value:,.0f}, {moved} moved")
    found, seconds = timed(promise, scenario, Job("Call", 8, size=20, family="V"), NOW)
    offers = [
        f"{name} ends at {float(offer.end)} with {len(offer.moved)} moved"
        + " (proven)" * offer.proven
        for name, offer in (("safe", found.safe), ("rush", found.rush))
    ]
    print(f"{count:,} orders, promise: {seconds:.2f} s, {', '.join(offers)}")
    print(f"{count:,} orders, risk: {timed(risk, before)[1]:.2f} s")


def measure_steps(count: int) -> None:
    """The hardening shop of `month`, with an order book that lasts as long as it must."""
    book = month.order_book(month.WORKS, 0, 12, count // 10, calm=False)[:count]
    for order in book:
        order.entered = 0
    planner = month.LoadLists(month.WORKS, {"allowance": 0.25, "margin": 1})
    planner.plan(month.OPENS, month.export(book[: -count // 10], month.OPENS), None)
    now, rows = month.DAY + month.OPENS, month.export(book, month.OPENS)
    orders = month.table([row[:-4] for row in rows])
    found, seconds = timed(update, planner.instance, month.date(now), orders, lists_finished=True)
    moved, value = len(found.changes["moved"]), float(found.result.value)
    print(f"{count:,} orders with steps: {seconds:.2f} s, value {value:,.0f}, {moved} moved")
    print(f"{count:,} orders with steps, risk: {timed(risk, found.result.schedule)[1]:.2f} s")


if __name__ == "__main__":
    solve(shop(200), effort=0.01)  # Loads the compiled loops.
    for size in (200, 2000):
        measure(size)
        measure_steps(size)
