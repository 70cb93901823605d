"""The floor's taps, and the history that they make."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from random import Random

import pytest

from pbsched import Calendar, InputError, Instance, Job, Oven, Shift, evaluate, solve, update
from pbsched.days import floor, history
from pbsched.days.floor import ASSUMED, IN, OUT, PLANNED
from pbsched.days.merging import Replies
from pbsched.days.updating import settled
from pbsched.reading.orders import Orders

CALENDAR = Calendar("2027-03-01T06:00")
SHOP = Instance(
    [
        Job("A/10", 4, 9, order="A", ovens=["H"]),
        Job("A/20", 2, 9, order="A", ovens=["T"], after=["A/10"]),
        Job("B", 4, 7, ovens=["H"]),
        Job("C", 3, 9, ovens=["T"]),
    ],
    capacity=1,
    calendar=CALENDAR,
    ovens=[Oven("H"), Oven("T")],
    plan={"H": [["A/10"], ["B"]], "T": [["C"], ["A/20"]]},
)


def tapped(schedule, record, name, now):
    oven = schedule.batch(schedule.batch_of(name)).oven
    [load] = (each for each in floor.loads(schedule, oven, now) if name in each.batch.names)
    return record(schedule, load, Fraction(now)).kept


def states(schedule, oven, now):
    return [(*load.batch.names, load.state) for load in floor.loads(schedule, oven, now)]


def test_an_oven_whose_loads_are_tapped_runs_only_by_its_taps_and_the_others_by_the_plan():
    schedule = tapped(tapped(evaluate(SHOP), floor.went_in, "A/10", 1), floor.came_out, "A/10", 5)
    assert states(schedule, "T", 5) == [("C", ASSUMED), ("A/20", PLANNED)]
    schedule = tapped(schedule, floor.went_in, "A/20", 7)
    assert states(schedule, "H", 7) == [("A/10", OUT), ("B", PLANNED)]
    assert (schedule.ends["B"], floor.loads(schedule, "H", 7)[1].planned_in) == (11, 5)


@pytest.mark.parametrize("mates", [[], ["D"]])
def test_an_order_that_the_export_drops_does_not_fill_an_oven_that_nobody_loaded(mates):
    jobs = [Job(name, 4) for name in ("A", "B", *mates, "C")]
    shop = Instance(jobs, capacity=2, calendar=CALENDAR, plan=[["A"], ["B", *mates], ["C"]])
    schedule = tapped(tapped(evaluate(shop), floor.went_in, "A", 0), floor.came_out, "A", 4)
    listed = Orders.of([Job(name, 4) for name in (*mates, "C")])
    state = settled(schedule, Fraction(5), listed, Replies(confirm=True))
    assert "B" not in state.instance.by_name
    assert state.kept.batches[0].start == 5


def test_a_step_that_goes_in_ends_the_one_before_and_needs_it_recorded():
    with pytest.raises(InputError, match="come from batch 1 in H"):
        tapped(evaluate(SHOP), floor.went_in, "A/20", 0)
    schedule = tapped(evaluate(SHOP), floor.went_in, "A/10", 0)
    with pytest.raises(InputError, match="Batch 1 is in H until Mon 1 Mar 10:00"):
        tapped(schedule, floor.went_in, "A/20", 1)
    schedule = tapped(schedule, floor.went_in, "A/20", 3)
    assert (schedule.ends["A/10"], states(schedule, "H", 3)[0]) == (3, ("A/10", OUT))
    with pytest.raises(InputError, match="next step has gone in"):
        tapped(schedule, floor.taken_back, "A/10", 3)


def test_a_load_that_nobody_tapped_can_be_entered_and_stays_marked():
    schedule = tapped(evaluate(SHOP), floor.ran_as_planned, "A/10", 5)
    rows = history.in_scenario(schedule.instance, schedule.kept_plan)
    [row] = (row for row in rows if row.job == "A/10")
    assert (row.came_out, row.in_is_assumed, row.out_is_assumed) == (
        datetime(2027, 3, 1, 10),
        True,
        True,
    )


def test_an_update_asks_about_what_the_floor_has_not_recorded():
    instance = tapped(evaluate(SHOP), floor.went_in, "A/10", 0).scenario("solver")
    with pytest.raises(InputError, match=r"(?s)tapped A/10 out of H.*tapped B into H"):
        update(instance, 6)
    assert "B" not in update(instance, 6, accept_all=True, keep=True).instance.recorded
    assert "B" in update(instance, 6, status={"B": "", "A/10": ""}, keep=True).instance.recorded


@pytest.mark.parametrize(("status", "end", "state"), [("", 4, OUT), ("running", 6, IN)])
def test_the_answer_on_a_load_that_was_never_tapped_out_reaches_the_floor(status, end, state):
    instance = tapped(evaluate(SHOP), floor.went_in, "A/10", 0).scenario("solver")
    schedule = update(instance, 6, status={"A/10": status, "B": "waiting"}).result.schedule
    assert (schedule.ends["A/10"], states(schedule, "H", 6)[0]) == (end, ("A/10", state))


def test_a_load_that_has_run_keeps_its_number_when_some_of_its_jobs_are_planned_again():
    jobs = [Job(name, 2) for name in "ABC"]
    shop = Instance(jobs, plan=[{"jobs": [*"ABC"], "number": 3}])
    after = update(shop, 5, status={"A": "finished", "B": "waiting", "C": "waiting"}).instance
    assert [(row.jobs, row.number) for row in after.plan] == [(("B", "C"), 4)]


def test_an_export_that_lags_does_not_put_a_load_back_into_the_oven():
    schedule = tapped(tapped(evaluate(SHOP), floor.went_in, "C", 0), floor.came_out, "C", 2)
    rows = b"name,base_time,status\nA/10,4,\nA/20,2,\nB,4,\nC,3,running"
    assert update(schedule.scenario("solver"), 3, rows).instance.lock_of["C"].end == 2


def test_an_order_that_is_held_partway_is_not_counted_as_finished_on_time():
    instance = update(SHOP, 4, status={"A": "held"}, keep=True).instance
    rows = history.in_scenario(instance, instance.plan)
    assert {row.job: row.is_late for row in rows} == {"A/10": None, "C": False}


def test_an_ovens_use_is_measured_against_its_opening_hours():
    shop = replace(SHOP, capacity=4, hours=[Shift("Mon-Fri", "06:00", "22:00")])
    state = settled(evaluate(shop), Fraction(24))
    rows = history.in_scenario(state.instance, state.instance.plan)
    uses = history.oven_use(rows, shop, datetime(2027, 3, 1), datetime(2027, 3, 2))
    assert uses == [("H", 2, 8, Fraction(8, 16), 0.25), ("T", 2, 5, Fraction(5, 16), 0.25)]
    assert history.on_time(rows) == (2, 3)  # B ends at 8, and is due at 7.


@pytest.mark.parametrize("seed", range(12))
def test_over_days_of_taps_and_updates_the_history_has_each_job_once_with_its_real_times(seed):
    rng, jobs = Random(seed), []
    for k in range(7):
        shared = {"due": rng.randrange(5, 30), "order": f"O{k}", "family": rng.choice("XY")}
        jobs.append(Job(f"O{k}/10", rng.randint(2, 4), ovens=["H1", "H2"], **shared))
        jobs.append(Job(f"O{k}/20", 2, ovens=["T"], after=[f"O{k}/10"], max_wait=6, **shared))
    ovens = [Oven(name, 2) for name in ("H1", "H2", "T")]
    schedule = solve(Instance(jobs, ovens=ovens, calendar=CALENDAR), effort=0.02).schedule
    now, went_in, came_out, inside, left = Fraction(0), {}, {}, {}, []
    while len(came_out) < len(jobs):
        now += Fraction(rng.randint(1, 6), 12)
        assert now < 200
        for oven in rng.sample([*schedule.by_oven], 3):
            loads = floor.loads(schedule, oven, now)
            if oven in inside and inside[oven][0] <= now:
                [load] = (each for each in loads if each.state == IN)
                assert load.batch.names == inside.pop(oven)[1]
                schedule = floor.came_out(schedule, load, now).kept
                came_out |= dict.fromkeys(load.batch.names, now)
            elif oven not in inside and rng.random() < 0.7:
                waiting = [each for each in loads if each.state in (PLANNED, ASSUMED)]
                for load in waiting[:1]:
                    if all(name in came_out for job in load.batch.jobs for name in job.after):
                        assert went_in.keys().isdisjoint(load.batch.names)
                        schedule = floor.went_in(schedule, load, now).kept
                        went_in |= dict.fromkeys(load.batch.names, now)
                        inside[oven] = (
                            now + load.batch.base_time * rng.choice([1, Fraction(5, 4)]),
                            load.batch.names,
                        )
        listed = [job for job in jobs if f"{job.order}/20" not in came_out]
        if rng.random() < 0.1 and listed:
            replies = Replies(confirm=True, lists_finished=True)
            state = settled(schedule, now, Orders.of(listed), replies)
            schedule, left = state.planned(effort=0.02).result.schedule, left + state.finished
    rows = [*left, *history.in_scenario(schedule.instance, schedule.kept_plan)]
    assert sorted(
        (r.job, r.went_in, r.came_out, r.in_is_assumed, r.out_is_assumed) for r in rows
    ) == [
        (name, CALENDAR.date_of(went_in[name]), CALENDAR.date_of(came_out[name]), False, False)
        for name in sorted(went_in)
    ]
    late = sum(came_out[job.name] > job.due for job in jobs if job.after)
    assert history.on_time(rows) == (7 - late, 7)
