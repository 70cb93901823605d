"""A shop runs for twenty mornings, beside a model of what really happens on its floor."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Calendar, Instance, Interval, Job, Oven, Setup, Shift, evaluate, update
from pbsched.days.events import with_breakdown
from pbsched.scenarios import scenario
from tests.instances import seeds
from tests.strategies import read


class Floor:
    """Keeps the orders, and runs each day's plan with overruns. `runs` is what really ran."""

    def __init__(self, rng):
        self.rng, self.orders, self.runs, self.cancelled, self.count = rng, {}, {}, set(), 0

    def take_orders(self, now, count):
        for _ in range(count):
            self.count += 1
            times = self.rng.randint(2, 7), now + self.rng.randint(8, 90)
            rules = {"size": self.rng.randint(2, 7), "family": self.rng.choice("HT")}
            self.orders[f"W{self.count}"] = Job(f"W{self.count}", *times, **rules)

    def change_orders(self):
        waiting = sorted(self.orders.keys() - self.runs.keys() - self.cancelled)
        self.cancelled |= {*self.rng.sample(waiting, len(waiting) // 8)}
        for name in self.rng.sample(sorted(self.orders), 2):
            job = self.orders[name]
            self.orders[name] = replace(job, base_time=job.base_time + 1, size=job.size % 7 + 1)

    def run(self, schedule, until):
        for oven, batches in schedule.by_oven.items():
            free = max([0, *(end for _, end, where in self.runs.values() if where == oven)])
            for batch in (batch for batch in batches if not batch.recorded):
                if (start := max(batch.start, free)) >= until:
                    break
                assert not self.runs.keys() & batch.names, "A job would run twice."
                free = start + batch.end - batch.start + self.rng.choice([0, 0, 0, 3])
                self.runs |= dict.fromkeys(batch.names, (start, free, oven))

    def status(self, name, now):
        if name in self.runs:
            return "finished" if self.runs[name][1] <= now else "running"
        return "cancelled" if name in self.cancelled else "waiting"

    def export(self, now):
        """An order that is over is listed once more, or not at all."""
        rows = []
        for name, job in [*self.orders.items()]:
            status = self.status(name, now)
            if status in ("finished", "cancelled"):
                del self.orders[name]
            if status != "cancelled" or self.rng.random() < 0.5:
                start, _, oven = self.runs[name] if status == "running" else ("", "", "")
                cells = name, job.base_time, job.due, job.size, job.family, status
                rows.append(",".join(map(str, [*cells, start and round(float(start), 3), oven])))
        self.rng.shuffle(rows)
        header = "Order,Hours,Due,Size,Recipe,Status,Actual start,Actual oven"
        return "\n".join([header, *rows]).encode()


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_twenty_mornings(seed):
    floor = Floor(random.Random(seed))
    floor.take_orders(0, 25)
    shop = Instance(
        floor.orders.values(),
        rate=Fraction(seed % 2, 1000),
        capacity=10,
        objective="total_weighted_tardiness",
        calendar=Calendar("2027-03-01T06:00"),
        hours=[Shift("Mon-Sun", "05:00", "22:00")],
        outside_hours="unattended",
        ovens=[Oven("North"), Oven("South")],
        setups=[Setup("H", 1), Setup("T", "1/2")],
        plan={"North": [[name] for name in floor.orders]},
    )
    for now in range(24, 21 * 24, 24):
        before = evaluate(shop)
        if now == 7 * 24:
            stop = Interval(shop.start, now + 30, oven="North")
            before = with_breakdown(before, stop, shop.start, lost=False).kept
            shop = before.scenario("user")
        floor.run(before, now)
        floor.change_orders()
        floor.take_orders(now, floor.rng.randint(8, 13))
        orders = floor.export(now)
        way = {"replan": True, "effort": 0.01} if now % (5 * 24) == 0 else {}
        found = update(shop, now, orders, **way)
        after, records = found.result.schedule, shop.locked
        shop = read(scenario.dumps(found.instance).encode())

        running = {name for name in floor.orders if floor.status(name, now) == "running"}
        # An order that vanishes from a batch that the plan has begun stays until that ends.
        begun = {name for b in before.batches if b.start < now < b.end for name in b.names}
        assert floor.orders.keys() <= shop.by_name.keys() <= floor.orders.keys() | begun
        assert shop.recorded & floor.orders.keys() == running
        for name in running:
            lock, (start, _, oven) = shop.lock_of[name], floor.runs[name]
            assert (abs(lock.start - start) < 0.001, lock.oven) == (True, oven)
        for lock in (lock for lock in records if lock.end and lock.jobs[0] in running):
            assert shop.lock_of[lock.jobs[0]].start == lock.start, "A record has moved."
        assert all(batch.start >= now for batch in after.batches if not batch.recorded)
        assert all(b.start - b.setup >= now for b in after.batches if not b.locked)
        again = update(shop, now, orders)
        assert (again.instance, again.instance.plan) == (shop, shop.plan)
        assert not any(again.changes.values())
        assert len(shop.jobs) < 60
    assert len(floor.runs) > 150
