"""Orders with steps from day to day: updates, promises, explanations and load lists."""

import random
from dataclasses import replace

import pytest

from pbsched import (
    InputError,
    Instance,
    Job,
    conflict,
    evaluate,
    explain,
    explain_batch,
    promise,
    solve,
    sweep,
    update,
)
from pbsched.analysis import moves
from pbsched.analysis.edits import locked_up_to
from pbsched.analysis.slack import latest_starts
from pbsched.days import events
from pbsched.samples import samples
from pbsched.solvers.result import Result
from pbsched.writing import load_list
from tests.instances import cases, seeds
from tests.reading.loading import read

HEAD = "Order,Op,Recipe,Hours,kg,Oven,Due,Status,Actual end"
OVENS = "name,capacity\nH,10\nT,10"
SAMPLE, WEEK = samples()["harden_and_temper"], next(cases("works"))[0]


def export(*rows):
    return "\n".join([HEAD, *rows]).encode()


def order(name, first="", second="", kg=10, ended=""):
    rows = (
        f"{name},10,Harden,4,{kg},H,99,{first},{ended}",
        f"{name},20,Temper,2,{kg},T,99,{second},",
    )
    return [row for row, status in zip(rows, (first, second), strict=True) if status is not None]


@pytest.fixture
def shop():
    """A is hardened from 0 to 4 and tempered until 6. B follows 4 h behind it."""
    given = {"ovens": OVENS, "recipes": "recipe,max_wait\nTemper,1", "origin": None}
    instance, _ = read(export(*order("A"), *order("B")), **given)
    return replace(instance, plan={"H": [["A/10"], ["B/10"]], "T": [["A/20"], ["B/20"]]})


def times(found):
    return {n: (b.start, b.end) for b in found.result.schedule.batches for n in b.names}


def test_a_step_that_the_export_has_dropped_stays_on_record_for_its_wait(shop):
    found = update(shop, 9, export(*order("B", None, "waiting"), *order("C")))
    assert times(found) == {"B/10": (4, 8), "B/20": (9, 11), "C/10": (9, 13), "C/20": (13, 15)}
    assert found.instance.by_name["B/20"].after == ("B/10",)
    assert found.instance.by_name["C/20"].max_wait == 1  # It comes from the recipe.
    assert found.changes["left"] == ["A/10", "A/20"]


def test_an_export_with_only_last_steps_left_is_still_read_as_steps(shop):
    assert times(update(shop, 9, export(*order("B", None))))["B/20"] == (8, 10)


def test_a_wait_that_has_run_out_is_marked_on_the_load_list(shop):
    schedule = update(shop, 12, export(*order("B", "done", "waiting"))).result.schedule
    (row,) = load_list.rows(schedule)
    assert (row["job"], row["load_at"], row["overwait"]) == ("B/20", 12, 3)
    assert "goes in 3 past its longest wait after B/10" in explain_batch(schedule, 2)


def test_a_temper_is_not_assumed_to_have_begun_before_its_hardening_ended(shop):
    found = update(shop, 5, export(*order("A", "done", ended=4.5), *order("B")))
    assert (times(found)["A/20"], "A/20" in found.instance.recorded) == ((5, 7), False)
    found = update(shop, 5, export(*order("A", "waiting"), *order("B")))
    assert times(found)["A/20"][0] >= times(found)["A/10"][1] > 5


def test_lots_are_matched_to_the_row_that_they_came_from_and_those_not_begun_follow_its_size(shop):
    rows = [*order("A"), *order("B"), *order("C", kg=25)]
    with pytest.raises(InputError, match="'C' into 3 lots"):
        update(shop, 1, export(*rows))
    first = update(shop, 1, export(*rows), reading={"split": True})
    assert first.changes["new"] == [f"C#{k}/{step}" for step in (10, 20) for k in (1, 2, 3)]
    second = update(first.instance, 9, export(*order("B", None), *order("C", kg=30)))
    lots = {j.name: (j.size, j.after) for j in second.instance.jobs if j.order == "C" and j.after}
    assert lots == {f"C#{k}/20": (10, (f"C#{k}/10",)) for k in (1, 2, 3)}
    assert (second.changes["new"], second.changes["moved"]) == ([], [])
    third = update(second.instance, 10, export(*order("C", kg=14)))
    assert [j.size for j in third.instance.jobs if j.order == "C" and j.after] == [10, 4]


@pytest.mark.parametrize("first", ["done", None])
def test_holding_or_releasing_an_order_leaves_the_step_that_has_run(shop, first):
    held = update(shop, 8, export(*order("B", first, "waiting"), *order("C")), status={"B": "held"})
    assert (held.held, times(held)["B/10"], "B/20" in times(held)) == (("B",), (4, 8), False)
    orders = export(*order("B", first, "on hold"), *order("C"))
    released = update(shop, 8, orders, status={"B": "waiting"})
    assert (times(released)["B/10"], times(released)["B/20"]) == ((4, 8), (8, 10))


def test_a_promise_counts_from_the_orders_last_step(shop):
    found = promise(shop, export(*order("N")), now=1)
    assert (found.safe.end, found.safe.became_late, found.safe.proven) == (10, (), True)


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_week_of_kept_plans_keeps_every_rule_and_moves_little(seed):
    rng, instance = random.Random(seed), solve(WEEK, effort=0.05).schedule.scenario("solver")
    for now in range(10, 130, 24):
        steps = {"order": f"N{now}", "due": now + 40, "size": 1}
        first, second = rng.choice([g for g in WEEK.orders.groups if len(g) > 1])[:2]
        new = [
            replace(first, name=f"N{now}/10", **steps),
            replace(second, name=f"N{now}/20", after=[f"N{now}/10"], **steps),
        ]
        found = update(instance, now, [*instance.jobs, *new], keep=True, lists_finished=True)
        assert len(found.changes["moved"]) <= 4
        assert not found.result.schedule.overwait
        instance = found.instance


def test_the_load_list_says_where_an_order_goes_next_and_by_when():
    rows = {row["job"]: row for row in load_list.rows(solve(SAMPLE).schedule)}
    assert rows["WO-3/10"]["goes_next"] == "Tempering, batch 6"
    assert f"{rows['WO-3/10']['next_by']:%a %H:%M}" == "Tue 07:00"
    assert (rows["WO-3/10"]["late"], rows["WO-3/20"]["goes_next"]) == (1, None)


def test_a_load_that_waits_as_long_as_it_can_harms_no_order_and_breaks_no_wait():
    schedule = solve(WEEK, effort=0.05).schedule
    for name, latest in latest_starts(schedule).items():
        jobs = [
            replace(j, release=max(latest, j.release)) if j.name == name else j for j in WEEK.jobs
        ]
        after = evaluate(replace(WEEK, jobs=jobs), schedule.plan)
        assert after.value == schedule.value


def test_explanations_name_the_step_before_and_the_hold():
    result = solve(SAMPLE)
    assert result.schedule.tardy == ["WO-3/20"]
    assert "held back until Tue 2 Mar 00:00: WO-3/20 must follow within 2 h" in explain_batch(
        result.schedule, 5
    )
    assert "waited for WO-1#1/10 to end at Mon 1 Mar 10:00" in explain_batch(result.schedule, 3)
    found = explain(result, "WO-3/10")
    assert "Its order ends with WO-3/20 at Tue 2 Mar 09:00, late by 1 h" in found.text


def test_a_conflict_names_each_order_once():
    jobs = [
        Job(f"{name}/{k}", 2, 4, firm=True, family=name, order=name, after=[f"{name}/1"] * (k - 1))
        for name in "AB"
        for k in (1, 2)
    ]
    assert conflict(replace(read()[0], jobs=jobs)).jobs == ("A/2", "B/2")


def test_a_move_that_breaks_the_order_of_steps_or_a_wait_names_the_rule(shop):
    schedule = evaluate(shop)
    anywhere = replace(shop, jobs=[replace(job, ovens=None) for job in shop.jobs])
    with pytest.raises(InputError, match="A/20 cannot run before batch 1: A/20 must follow A/10"):
        moves.moved(evaluate(anywhere), ("job", "A/20"), moves.Place("H", 1))
    with pytest.raises(InputError, match="the longest wait of 1 from 'A/10' to 'A/20' cannot hold"):
        moves.moved(schedule, ("job", "A/20"), moves.Place("T"))


def test_locks_hold_steps_where_they_are():
    schedule = solve(SAMPLE).schedule
    for number in range(1, len(schedule.batches) + 1):
        again = solve(locked_up_to(schedule, number)).schedule
        assert [b.start for b in again.batches[:number]] == [
            b.start for b in schedule.batches[:number]
        ]
    assert explain(Result.of(again), "WO-3/20").kind == "hopeless"


def test_a_sweep_copies_the_oven_that_is_named(shop):
    ends = [sweep(shop, vary, [3], "makespan")[0].result.value for vary in ("ovens:H", "ovens")]
    assert ends == [8, 10]
    with pytest.raises(InputError, match="no oven 'X'"):
        sweep(shop, "ovens:X", [3])


@pytest.mark.parametrize("status", ["done", None])
def test_a_wait_holds_after_a_step_that_was_done_ahead_of_the_plan(shop, status):
    found = update(shop, 1, export(*order("A", "running"), *order("B", status, "waiting")))
    assert (times(found)["B/10"], times(found)["B/20"]) == ((0, 0), (1, 3))
    assert any("longest wait after it counts from 0" in each for each in found.result.warnings)
    later = update(found.instance, 2, keep=True)
    assert later.instance.lock_of["B/10"].end == 0


def test_a_wait_holds_for_an_order_that_first_appears_between_its_steps(shop):
    rows = export(*order("A", "running"), *order("B"), *order("C", "done", "waiting"))
    assert times(update(shop, 1, rows))["C/20"] == (1, 3)
    given = {"ovens": OVENS, "recipes": "recipe,max_wait\nTemper,1", "origin": None}
    first, said = read(rows, **given)
    assert first.by_name["C/20"].after == ("C/10",)
    assert "It is not known when C/10 ended" in " ".join(said)


def test_a_cancelled_step_leaves_and_no_wait_counts_from_it(shop):
    found = update(shop, 1, export(*order("A", "running"), *order("B", "cancelled", "waiting")))
    assert (found.changes["left"], found.instance.by_name["B/20"].after) == (["B/10"], ())


def test_a_step_that_is_dropped_midway_leaves_the_others_in_order():
    steps = [Job("1", 2, order="A", release=5)]
    steps += [Job(str(k), 2, order="A", after=[str(k - 1)], max_wait=1) for k in (2, 3)]
    instance = Instance(steps, plan=[["1"], ["2"], ["3"]])
    found = update(instance, 1, [steps[0], steps[2]]).instance
    assert (found.by_name["3"].after, found.recorded) == (("1",), frozenset())


def test_a_step_that_was_done_at_an_unknown_time_survives_a_load_reported_over_it():
    steps = [Job("1", 2, order="A", release=9), Job("2", 2, order="A", after=["1"], max_wait=5)]
    instance = Instance([*steps, Job("B", 4, release=20)], plan=[["1"], ["2"], ["B"]])
    schedule = update(instance, 3, status={"1": "finished"}, keep=True).result.schedule
    state = events.with_event(schedule, schedule.batch_of("B"), events.WENT_IN, 1, 3)
    assert (state.instance.lock_of["1"].end, state.instance.lock_of["B"].start) == (1, 1)
