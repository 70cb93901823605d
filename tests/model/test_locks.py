"""Locked batches: their times, their warnings, and what is refused."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Lock, Oven, Setup, evaluate
from pbsched.analysis.edits import locked_up_to, unlocked_from, with_oven_count
from pbsched.days.recording import advanced
from pbsched.model.earliest import earliest
from pbsched.scenarios import links, scenario
from pbsched.solvers.heuristics.rules_of_thumb import rule_of_thumb
from pbsched.ui.workspace import names
from pbsched.ui.workspace.draft import Draft
from tests.instances import seeds, shop
from tests.strategies import one_by_one, read

JOBS = [Job("A", 2, family="x"), Job("B", 1, family="x"), Job("C", 3, family="x"), Job("D", 1)]
LOCKED = Instance(JOBS, start=10, locked=[Lock(["A", "B"], 1), {"jobs": ["C"], "start": 4}])
TWO = [Oven("North"), Oven("South")]


def times(schedule):
    return [(b.names, b.oven, b.start, b.end) for b in schedule.batches]


def test_locked_batches_run_before_the_start_and_the_rest_after_it():
    schedule = evaluate(LOCKED, [["B", "A"], ["C"], ["D"]])
    found = [(b.start, b.end, b.locked) for b in schedule.batches]
    assert found == [(1, 3, True), (4, 7, True), (10, 11, False)]
    assert (schedule.value, schedule.waiting, schedule.warnings) == (24, 0, [])
    assert evaluate(replace(LOCKED, start=0), schedule.plan).waiting == 2
    assert earliest(LOCKED).ends == [3, 3, 7, 11]


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"rate": 2}, "2 is locked for 4, but starts at 5: the batch before it ends at 5."),
        ({"setups": [Setup("x", 2)]}, "at 2: the plan begins at 0 and its set-up takes 2."),
        ({"jobs": [*JOBS[:2], replace(JOBS[2], release=6), JOBS[3]]}, "for C to arrive at 6."),
        (
            {"forbidden": [Interval(3, 5)]},
            "starts at 5. At 4 the oven is closed for the forbidden interval, so it waits until 5.",
        ),
        (
            {"forbidden": [Interval(6, 8)]},
            "at 8. Started at 4, it would have ended at 7, past the forbidden interval at 6, "
            "so it waits until 8.",
        ),
    ],
)
def test_a_lock_that_must_start_later_says_why(changes, why):
    [warning] = evaluate(replace(LOCKED, **changes), [["A", "B"], ["C"], ["D"]]).warnings
    assert warning.endswith(why)


@pytest.mark.parametrize(
    ("locks", "rules", "words"),
    [
        ([(["A", "E"], 0)], {}, "Locked batch 1 has an unknown job, 'E'"),
        ([(["A", "A"], 0)], {}, "'A' is named twice"),
        ([([], 0)], {}, "not a list of one name or more"),
        ([("A", "soon")], {}, "start: 'soon' is not a number"),
        ([("A", 0), (["B", "A"], 1)], {}, "2 holds 'A', which is in locked batch 1 already"),
        ([(["A", "D"], 0)], {}, "Locked batch 1 mixes the families"),
        ([(["A", "B"], 0)], {"capacity": 1}, "holds 2, more than the capacity of 1"),
        ([("A", 0, "West")], {"ovens": TWO}, "Locked batch 1: there is no oven 'West'"),
        ([("A", 0)], {"ovens": TWO}, "must say which oven runs it: 'North' and 'South'"),
    ],
)
def test_a_bad_lock_is_named(locks, rules, words):
    with pytest.raises(InputError, match=words):
        Instance(JOBS, locked=[Lock(*lock) for lock in locks], **rules)


@pytest.mark.parametrize(
    ("north", "south", "words"),
    [
        ("A BD C", "", "'B' cannot leave the locked batch of A and B in North at 1."),
        ("ABD C", "", "'D' cannot run together with the locked batch of A and B in North at 1."),
        ("AB", "CD", "'D' cannot run together with the locked batch of C in North at 4."),
        ("AB D C", "", "'D' cannot run ahead of the locked batch of C in North at 4."),
        ("C AB D", "", "'C' cannot run ahead of the locked batch of A and B in North at 1."),
        ("C D", "AB", "The locked batch of A and B in North at 1 cannot move to 'South'."),
    ],
)
def test_a_plan_that_ignores_a_lock_is_told_the_one_move_at_fault(north, south, words):
    locks = [replace(lock, oven="North") for lock in LOCKED.locked]
    instance = Instance([replace(job, family=None) for job in JOBS], ovens=TWO, locked=locks)
    with pytest.raises(InputError) as caught:
        evaluate(instance, {"North": map(list, north.split()), "South": map(list, south.split())})
    assert caught.value.problems == (f"{words} Unlock that batch first.",)


def test_an_endless_calendar_reaches_a_far_lock():
    nights = [Interval(16, 24, every=24, times="always")]
    instance = Instance(JOBS[2:], nights, locked=[Lock("C", 24_014)])
    assert evaluate(instance, [["C"], ["D"]]).makespan == 24_028


@pytest.mark.parametrize("seed", seeds(40, 60))
def test_locking_moves_no_batch_and_survives_files_and_the_editor(seed):
    instance = replace(shop(seed, 6), horizon=None, start=Fraction(seed % 4, 7))
    try:
        before = evaluate(instance, rule_of_thumb(instance, "earliest_due"))
    except InputError:  # The jobs outgrow the windows.
        instance = replace(instance, hours=[], forbidden=[])
        before = evaluate(instance, rule_of_thumb(instance, "earliest_due"))
    for number in range(1, len(before.batches) + 1):
        locked = locked_up_to(before, number)
        after = evaluate(locked, before.plan)
        assert (times(after), after.waiting) == (times(before), before.waiting)
        assert (after.value, after.warnings) == (before.value, before.warnings)
        assert [b.locked for b in after.batches] == [k < number for k in range(len(after.batches))]
        assert unlocked_from(after, 1) == instance
        assert unlocked_from(after, number).locked == locked.locked[:-1]
    draft = Draft.from_data(links.unpack(links.pack(Draft.of(locked).to_data())))
    assert draft.parsed.instance == read(scenario.dumps(locked).encode()) == locked


@pytest.mark.parametrize(
    ("calendar", "typed"),
    [(Calendar(), r"[\d.]{1,6}"), (Calendar("2027-03-01"), r"[\d :-]{10,16}")],
)
def test_starts_of_many_digits_are_locked_at_round_times(calendar, typed):
    before = one_by_one(
        Instance([Job(f"J{k}", 1) for k in range(40)], [], "0.013", calendar=calendar)
    )
    assert before.batches[-1].start.denominator > 10**100
    locked = locked_up_to(before, 40)
    after = evaluate(locked, before.plan)
    assert (times(after), after.warnings) == (times(before), [])
    assert all(re.fullmatch(typed, row[1]) for row in Draft.of(locked).locked)


def test_planning_again_locks_what_has_begun_set_ups_included():
    instance = Instance([JOBS[3], *JOBS[:3]], setups=[Setup("x", 2)])
    before = evaluate(instance, [["D"], ["A"], ["B"], ["C"]])  # From 0, 3, 5 and 6.
    for now, count in [(0, 0), (1, 1), (2, 2), (5, 2), (99, 4)]:
        again = advanced(before, now)
        assert (again.start, len(again.locked)) == (now, count)
    held = evaluate(locked_up_to(before, 3), before.plan)
    assert advanced(held, 1).locked == (Lock(["D"], 0, end=1), *held.instance.locked[1:])
    with pytest.raises(InputError, match="no batch '5'"):
        locked_up_to(before, 5)


def test_locks_follow_their_oven():
    two = with_oven_count(LOCKED, 2)
    assert [lock.oven for lock in two.locked] == ["Oven 1", "Oven 1"]
    draft = names.renamed(Draft.of(two), names.OVENS, {"Oven 1": "Gas"})
    assert draft.locked == (("A, B", "1", "Gas", ""), ("C", "4", "Gas", ""))
    assert names.renamed(draft, names.OVENS, {"Gas": None}).locked == ()
