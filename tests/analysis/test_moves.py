"""Moving a job or a batch by hand."""

from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Job, Lock, Oven, evaluate
from pbsched.analysis.moves import Place, moved, objection, places
from tests.instances import PAPER

PLAN = evaluate(PAPER, [["J1"], ["J2", "J3", "J4"]])
SHOP = Instance(
    [
        Job("A", 1, size=2, family="Red"),
        Job("B", 2, size=2, family="Red", ovens=["North"]),
        Job("C", 3, family="Blue"),
        Job("D", 1, family="Blue", max_time=2),
    ],
    ovens=[Oven("North", 3), Oven("South", 3)],
)
BATCHES = {"North": [["A"], ["B"]], "South": [["C"], ["D"]]}  # Numbered 1, 3, 2 and 4.


@pytest.mark.parametrize(
    ("item", "to", "plan"),
    [
        (("job", "J2"), Place(None, 1, True), [["J1", "J2"], ["J3", "J4"]]),
        (("job", "J1"), Place(None, 2, True), [["J2", "J3", "J4", "J1"]]),
        (("job", "J3"), Place(None, 2), [["J1"], ["J3"], ["J2", "J4"]]),
        (("job", "J3"), Place(None, 2, True), [["J1"], ["J2", "J4", "J3"]]),
        (("batch", 2), Place(None, 1), [["J2", "J3", "J4"], ["J1"]]),
        (("batch", 1), Place(None), [["J2", "J3", "J4"], ["J1"]]),
        (("batch", 1), Place(None, 1), PLAN.plan),
    ],
)
def test_a_move_changes_nothing_else(item, to, plan):
    assert moved(PLAN, item, to).plan == plan


def test_the_papers_other_plan_is_scored():
    after = moved(PLAN, ("job", "J4"), Place(None))
    assert (after.value, after.makespan) == (2, 52)


def test_a_batch_goes_to_another_oven():
    after = moved(evaluate(SHOP, BATCHES), ("batch", 1), Place("South", 4))
    assert after.plan == {"North": [["B"]], "South": [["C"], ["A"], ["D"]]}


@pytest.mark.parametrize(
    ("item", "to", "rule"),
    [
        (("job", "A"), Place("North", 3, True), "join batch 3: .* holds 4, more than the capacity"),
        (("job", "C"), Place("North", 1, True), "mixes the families Blue and Red"),
        (("batch", 3), Place("South"), "run in 'South': .* 'B', which this oven may not run"),
        (("job", "D"), Place("South", 2, True), "longest time is 2"),
    ],
)
def test_a_move_that_breaks_a_rule_names_it(item, to, rule):
    with pytest.raises(InputError, match=rule):
        moved(evaluate(SHOP, BATCHES), item, to)


def test_a_move_past_the_horizon_is_refused():
    schedule = evaluate(replace(PAPER, horizon=20), PLAN.plan)
    with pytest.raises(InputError, match="horizon"):
        moved(schedule, ("job", "J4"), Place(None))


def test_nothing_leaves_joins_or_overtakes_a_locked_batch():
    schedule = evaluate(replace(PAPER, locked=[Lock(["J1"], 0)]), PLAN.plan)
    assert "locked" in objection(schedule, ("job", "J1"), Place(None))
    assert "locked" in objection(schedule, ("job", "J2"), Place(None, 1, True))
    assert "locked" in objection(schedule, ("batch", 2), Place(None, 1))
    assert not objection(schedule, ("job", "J2"), Place(None, 2))


@pytest.mark.parametrize(
    ("item", "count"), [(("job", "J1"), 2), (("job", "J2"), 4), (("batch", 2), 1)]
)
def test_each_place_offered_gives_another_plan(item, count):
    plans = {str(moved(PLAN, item, to).plan) for to in places(PLAN, item, 100)}
    assert len(plans - {str(PLAN.plan)}) == len(places(PLAN, item, 100)) == count
