"""Three weeks of a shop whose ERP has a row an order, names recipes and may lag by a day."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from pbsched import Interval, Job, evaluate, promise, solve, update
from pbsched.days import events
from pbsched.scenarios import scenario
from tests import strategies
from tests.instances import seeds
from tests.reading.loading import read

RECIPES = {
    "QT": [("Harden", 3, "Furnace"), ("Wash", 1, "Washer"), ("Temper", 4, "Draw")],
    "Tool": [("Tool harden", 4, "Furnace"), ("Tool temper", 5, "Draw")],
    "Anneal": [("Anneal", 6, "Draw")],
}
TABLES = {
    "ovens": "name,capacity\nFurnace,10\nWasher,10\nDraw,10",
    "recipes": "recipe,family,base_time,ovens\n"
    + "\n".join(f"{name},{a},{b},{c}" for name, own in RECIPES.items() for a, b, c in own),
}
DAYS, EFFORT = 14, 0.005  # Orders come for so many days, and a week more finishes them.


class Works:
    """The true orders, the loads that have really run, and the ERP's view of both."""

    def __init__(self, rng, lag):
        self.rng, self.lag, self.orders, self.held, self.runs = rng, lag, {}, set(), []
        self.typed = {}  # The planner's own values, by order and field.

    def take_orders(self, now, count):
        for _ in range(count):
            cells = self.rng.choice([*RECIPES]), self.rng.choice([2, 3, 5, 8, 14]), now + 70
            self.orders[f"W{len(self.orders)}"] = dict(
                zip(("recipe", "kg", "due"), cells, strict=True)
            )

    def not_begun(self):
        return sorted(self.orders.keys() - {job.order or job.name for job, _, _ in self.runs})

    def change_orders(self):
        self.held = set()
        for name in self.not_begun():
            change = self.rng.choice(["recipe", "kg", "hold", None, None])
            self.held |= {name} if change == "hold" else set()
            for key, choices in (("recipe", [*RECIPES]), ("kg", [2, 6, 13, 24])):
                if change == key:
                    self.orders[name][key] = self.rng.choice(choices)

    def done(self, name, now):
        """The kg of an order that have come out by now, for each step."""
        found = Counter()
        for job, _, end in self.runs:
            if (job.order or job.name) == name and end <= now:
                found[job.family, job.base_time, *job.ovens] += job.size
        return found

    def is_finished(self, name, now):
        order = self.orders[name]
        return self.done(name, now) == dict.fromkeys(RECIPES[order["recipe"]], order["kg"])

    def export(self, now):
        then, rows = now - self.lag, ["Order,Recipe,kg,Due,Status"]
        begun = {job.order or job.name for job, start, _ in self.runs if start < then}
        for name, order in self.orders.items():
            status = "In process" if name in begun else "Released"
            status = "On hold" if name in self.held else status
            status = "Finished" if self.is_finished(name, then) else status
            if not self.is_finished(name, then - 24):
                rows.append(",".join(map(str, [name, *order.values(), status])))
        return "\n".join([*rows, "Stock,Anneal,1,999,On hold", "Later,Anneal,1,999,Released"])

    def run(self, shop, until):
        """Load as planned. Where the ERP lags, the planner records each load."""
        schedule = evaluate(shop)
        for batch in sorted(schedule.batches, key=lambda batch: batch.start):
            if batch.recorded or batch.start >= until:
                continue
            assert self.held.isdisjoint(job.order or job.name for job in batch.jobs)
            self.runs += [(job, batch.start, batch.end) for job in batch.jobs]
            if self.lag:
                place = schedule.batch_of(batch.names[0])
                told = events.with_event(schedule, place, events.WENT_IN, batch.start, batch.start)
                schedule = told.kept
        return schedule.scenario("solver")

    def lose_a_load(self, shop, now):
        stop = Interval(now, now + 3, oven="Draw")
        self.runs = [r for r in self.runs if not (r[1] < now < r[2] and "Draw" in r[0].ovens)]
        return events.with_breakdown(evaluate(shop), stop, now, lost=True).kept.scenario("solver")

    def type_in(self, shop, name, **cells):
        self.typed.setdefault(name, {}).update(cells)
        own = (replace(j, **cells) if name in (j.order, j.name) else j for j in shop.jobs)
        return replace(shop, jobs=[*own])

    def promise(self, shop, now):
        """The ERP lists such an order from the second morning, with a later date."""
        job = Job(name := f"P{now}", 6, size=4, family="Anneal", ovens=["Draw"])
        offer = promise(shop, job, now, time_limit=0.2).safe
        shop = offer.result.schedule.scenario("solver")
        self.promised = {name: {"recipe": "Anneal", "kg": 4, "due": 900}}
        return self.type_in(shop, name, due=offer.end + 30, firm=True)


@pytest.mark.filterwarnings("ignore::pbsched.InputWarning")
@pytest.mark.parametrize("seed", seeds(2, 12))
def test_no_order_is_lost_or_run_twice_and_nothing_typed_is_lost(seed):
    works = Works(rng := random.Random(seed), lag=24 * (seed % 2))
    works.take_orders(0, 10)
    given = {"origin": None, "split": True, "objective": "total_weighted_tardiness"}
    shop, _ = read(works.export(0), **TABLES, **given)
    shop = works.type_in(shop, "Later", release=900)
    shop = solve(shop, effort=EFFORT).schedule.scenario("solver")
    for day in range(1, DAYS + 8):
        now = 24 * day
        if day in (3, 8):
            load = next(b for b in evaluate(shop).by_oven["Draw"] if not b.recorded)
            shop = works.lose_a_load(works.run(shop, load.start + 1), load.start + 1)
        shop = works.run(shop, now)
        works.held = set()
        if day <= DAYS:
            works.change_orders()
            works.take_orders(now, rng.randint(3, 6))
        if day in (4, 10):
            shop = works.promise(shop, now)
        if day in (6, 12):
            works.orders |= works.promised
        orders = works.export(now).encode()
        shop = update(shop, now, orders, effort=EFFORT).instance
        shop = strategies.read(scenario.dumps(shop).encode())

        again = update(shop, now, orders)
        assert (again.instance, again.instance.plan) == (shop, shop.plan)
        assert not any(again.changes.values())
        assert {*again.held} == works.held | {"Stock"}
        for job in shop.jobs:
            assert works.typed.get(job.order or job.name, {}).items() <= vars(job).items()
        if waiting := [name for name in works.not_begun() if name not in works.held]:
            shop = works.type_in(shop, rng.choice(waiting), weight=rng.randint(2, 9))
    assert len(works.orders) > 50
    assert [name for name in works.orders if not works.is_finished(name, 9999)] == []
