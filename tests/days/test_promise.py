"""The dates that can be promised for one more order, against brute force."""

import random
from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Job, Lock, Oven, promise, solve, write_instance
from pbsched.days import promising
from tests import brute, brute_steps
from tests.cli.running import answer, run
from tests.instances import cases, seeds
from tests.solvers.test_no_plan import held_back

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


def test_a_safe_date_does_not_hold_back_a_locked_load():
    """New at once would put off tempering, and so the locked load in which B is just on time."""
    jobs = [
        Job("A/1", 2, 100, order="A", ovens=["F"]),
        Job("A/2", 2, 100, order="A", ovens=["T"], after=["A/1"], max_wait=1),
        Job("B", 2, 2, ovens=["F"]),
    ]
    shop = Instance(jobs, ovens=[Oven("F"), Oven("T")], locked=[Lock(["A/1", "B"], 0, "F")])
    found = promise(solve(shop).schedule.scenario("solver"), Job("New", 6, family="Z", ovens=["T"]))
    assert (found.safe.end, found.safe.became_late) == (10, ())
    assert (found.rush.end, found.rush.became_late) == (6, ("B",))


@pytest.mark.parametrize("seed", seeds(12, 60))
def test_beside_locks_and_waits_the_safe_date_is_the_earliest_that_harms_no_order(seed):
    rng, shop = random.Random(seed), held_back(seed)
    dues = {key: rng.choice([None, 4, 9, 30]) for key in ("A", "Mate", "Other")}
    shop = replace(shop, jobs=[replace(j, due=dues[j.order or j.name]) for j in shop.jobs])
    before = solve(shop, "total_completion").schedule
    order = Job("New", rng.randint(2, 6), family="N", ovens=["T"])
    limits = {job.name: max(before.order_end(job), job.due or 0) for job in shop.jobs}
    harmless = [
        ends["New"]
        for overwait, ends in brute_steps.outcomes(replace(shop, jobs=[*shop.jobs, order]))
        if overwait <= before.overwait and all(ends[name] <= t for name, t in limits.items())
    ]
    found = promise(before.scenario("solver"), order)
    assert found.safe.end == min(harmless)
    assert not (found.safe.became_late or found.safe.later)
    assert found.rush.end == found.safe.end or found.rush.became_late or found.rush.later


def test_a_rush_date_names_a_job_with_no_due_date_that_it_puts_off():
    found = promise(
        Instance([Job("A", 4)], capacity=1, plan=[["A"]], objective="makespan"), Job("New", 2)
    )
    assert (found.safe.end, found.rush.end, found.rush.later) == (6, 2, ("A",))
    assert "A, with no due date, would be later." in promising.described(found.rush)[1]


def test_a_rush_date_that_harms_nobody_is_the_safe_one_if_the_first_search_missed_it(monkeypatch):
    def unlucky(instance, **options):
        """With the others' dates firm, the search finds only the plan that has New last."""
        if instance.by_name["A"].firm:
            instance = replace(instance, locked=[Lock(["A"], 0)])
        return solve(instance, **options)

    monkeypatch.setattr(promising, "solve", unlucky)
    found = promise(Instance([Job("A", 4, 50)], capacity=1, plan=[["A"]]), Job("New", 2))
    assert found.safe.end == found.rush.end == 2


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
