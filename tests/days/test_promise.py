"""The dates that can be promised for one more order, against brute force."""

import random
from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Job, promise, solve, write_instance
from tests import brute
from tests.cli.running import answer, run
from tests.instances import cases, seeds

SHOPS = [shop for name in ("shop", "locked") for shop, _ in cases(name) if len(shop.jobs) <= 5]
# A is on time only if it runs first, and B is late already.
PAIR = Instance([Job("A", 4, 5), Job("B", 4, 6)], capacity=1, plan=[["A"], ["B"]])


@pytest.mark.parametrize("part", seeds(1, 4))
def test_both_dates_are_the_earliest_of_all_plans(part):
    tried = 0
    for k, shop in enumerate(SHOPS[part::4]):
        if not (before := solve(shop).schedule):
            continue
        order = replace(random.Random(k).choice(shop.jobs), name="New", firm=False)
        ends = {name: batch.end for batch in before.batches for name in batch.names}
        limits = {job.name: max(ends[job.name], job.due or 0) for job in shop.jobs}
        every = brute.outcomes(replace(shop, jobs=[*shop.jobs, order]))
        harmless = [each for each in every if all(each[n] <= t for n, t in limits.items())]
        found = promise(before.scenario("solver"), order)
        for offer, among in ((found.safe, harmless), (found.rush, every)):
            assert (offer and offer.end) == min((each["New"] for each in among), default=None)
            if offer:
                batches = offer.result.schedule.batches
                assert {name: b.end for b in batches for name in b.names} in among
        assert not (found.safe and found.safe.became_late)
        tried += 1
    assert tried >= 8


def test_the_command_names_who_would_suffer_and_changes_nothing(tmp_path):
    write_instance(PAIR, file := tmp_path / "shop.json")
    (order := tmp_path / "order.csv").write_text("Order,Hours\nNew,2\n")
    before, found = file.read_bytes(), answer("promise", file, "--orders", order)
    assert [(found[k]["end"], found[k]["became_late"]) for k in ("safe", "rush")] == [
        (10, []),
        (2, ["A"]),
    ]
    assert "Rush: 2. A would become late." in run("promise", file, "--orders", order).stdout
    assert answer("promise", file, "--orders", order, "--now=1")["rush"]["end"] == 6
    assert file.read_bytes() == before


def test_there_may_be_no_date_and_there_must_be_one_new_order():
    assert promise(replace(PAIR, horizon=9), Job("New", 2)).to_dict()["rush"] is None
    for order, words in [(Job("A", 1), "already"), ([Job("X", 1), Job("Y", 1)], "one order")]:
        with pytest.raises(InputError, match=words):
            promise(PAIR, order)
