"""Weekly hours, zones, and how far an endless calendar is laid out."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from math import inf
from random import Random

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Oven, Shift, evaluate, solve
from pbsched.analysis.compare import oven_use
from pbsched.model.earliest import earliest
from pbsched.model.times import availability
from pbsched.model.timing import NoSchedule, timed
from tests.instances import seeds, shop, with_locks

MONDAY = Calendar("2027-03-01")


def alone(length, *shifts, **more):
    hours = [Shift(*shift.split()) for shift in shifts]
    instance = Instance([Job("A", length)], hours=hours, **({"calendar": MONDAY} | more))
    batch = evaluate(instance, [["A"]]).batches[0]
    return batch.start, batch.end


@pytest.mark.parametrize(
    ("length", "shifts", "expected"),
    [
        (4, ["Tue-Fri 06:00 14:00"], (30, 34)),
        (5, ["Sun 22:00 06:00"], (0, 5)),  # A shift begun before the origin counts.
        (16, ["Wed 06:00 14:00", "Mon,Wed 14:00 22:00"], (54, 70)),  # Shifts that touch are one.
        (30, ["Fri 06:00 06:00", "Sat 06:00 12:00"], (102, 132)),
        (999, ["Mon-Sun 00:00 24:00"], (0, 999)),
    ],
)
def test_shifts(length, shifts, expected):
    assert alone(length, *shifts) == expected


def test_a_long_cycle_runs_on_unattended_but_does_not_start_then():
    assert alone(30, "Mon-Fri 06:00 16:00", outside_hours="unattended", start=16) == (30, 60)


def test_lengths_are_real_time_across_a_change_of_the_clocks():
    berlin = Calendar("2027-03-27T22:00", zone="europe/berlin")
    assert berlin.date_of(8) == datetime(2027, 3, 28, 7)
    assert berlin.time_of(datetime(2027, 3, 28, 6)) == 7
    # Only the night in which the clocks go back, on 31 October, has nine hours.
    start, end = alone(9, "Sat 22:00 06:00", calendar=berlin)
    assert [*map(berlin.date_of, (start, end))] == [
        datetime(2027, 10, 30, 22),
        datetime(2027, 10, 31, 6),
    ]


def test_a_service_counts_from_its_own_end_even_before_time_0_or_inside_a_closure():
    assert alone(1, rate=1, forbidden=[Interval(-5, -3, kind="service")]) == (0, 4)
    assert alone(1, rate=1, forbidden=[Interval(0, 9), Interval(1, 2, kind="service")]) == (9, 17)
    weekly = Interval(-1000, -999, every=100, times="always", kind="service")
    assert alone(1, rate=1, start=5, forbidden=[weekly]) == (5, 10)


def test_an_endless_calendar_is_laid_out_as_far_as_needed_and_is_closed_past_the_limit():
    instance = Instance([Job("A", 1)], [Interval(1, 2, every=2, times="always")])
    assert len(instance.shop[0].timeline.windows) < 100
    assert solve(replace(instance, start=19_999)).makespan == 20_001
    assert solve(replace(instance, start=20_001)).status == "infeasible"


def test_a_plan_with_a_batch_that_fits_nowhere_is_an_input_error():
    with pytest.raises(InputError, match=r"Batch 1 \(A\) fits in no window.* 8 h.* needs 9 h"):
        alone(9, "Mon-Fri 06:00 14:00")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Shift("Mon-Fry", "06:00", "14:00"), "days: 'Mon-Fry'"),
        (lambda: Shift("Mon", "06:00", "24:30"), "to: '24:30'"),
        (
            lambda: Interval(1, 2, kind="lunch"),
            "kind: 'lunch' is not closed, service or unattended",
        ),
        (lambda: Interval(1, 2, times="always"), "needs 'every'"),
        (lambda: Calendar(zone="../x"), "zone: '../x'"),
        (lambda: Job("A", 1, details={"Part": 7}), "'A': details, 'Part': '7' is not text"),
        (lambda: Instance([Job("A", 1)], hours=[Shift("Mon", "6:00", "7:00")]), "no origin"),
        (lambda: Instance([Job("A", 1)], hours=[{"days": "Mon"}]), "hours: .*from_"),
    ],
)
def test_bad_input_names_the_place_and_the_value(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize("hours", [[], [Shift("Mon-Fri", "06:00", "22:00")]])
def test_ovens_with_the_same_intervals_and_hours_share_one_timeline(hours):
    ovens = [Oven("A", 1), Oven("B", start=900), Oven("C"), Oven("D"), Oven("E")]
    stops = [Interval(1, 2), *(Interval(5, 6, label=name, oven=name) for name in "CD")]
    stops.append(Interval(5, 6, kind="service", oven="E"))
    hours = [replace(shift, oven=oven.name) for shift in hours for oven in ovens]
    instance = Instance([Job("J", 1, size=2)], stops, ovens=ovens, hours=hours, calendar=MONDAY)
    a, b, c, d, e = (oven.timeline for oven in instance.shop)
    assert a is b and c is d and len({id(a), id(c), id(e)}) == 3


def many_stops(seed):
    """Return a shop with more general intervals than most plans reach, and a few for each oven."""
    instance, rng = with_locks(shop(seed, 6), seed), Random(seed)
    kinds = ["closed", "service", "unattended"]
    stops = [Interval(9, 10, every=rng.choice([14, 30]), times=300, kind=rng.choice(kinds))]
    for oven in instance.ovens * 2:
        start = rng.randint(-40, 90)
        stops.append(Interval(start, start + 9, kind=rng.choice(kinds), oven=oven.name))
    rate = instance.rate / rng.choice([1, 30])
    return replace(instance, forbidden=[*instance.forbidden, *stops], rate=rate)


@pytest.mark.parametrize("seed", seeds(60, 600))
def test_the_intervals_that_are_left_out_change_no_plan(seed, monkeypatch):
    def outcomes(most_copied):
        monkeypatch.setattr(availability, "_MOST_COPIED", most_copied)
        instance, rng = many_stops(seed), Random(seed)
        yield instance.always_fits, earliest(instance).ends
        for oven in instance.shop * 4:  # One oven runs all that it can, each job alone.
            jobs = [[job] for job in instance.unlocked_jobs if oven.takes(job)]
            loads = []
            for load in [*instance.locked_loads(oven), *rng.sample(jobs, len(jobs))]:
                try:
                    yield timed(instance, [(oven, [*loads, load])])[-1]
                except NoSchedule:
                    yield None
                else:
                    loads.append(load)

    assert [*outcomes(0)] == [*outcomes(inf)]


def test_many_general_intervals_are_not_laid_out_again_for_each_oven():
    ovens = [Oven(name) for name in "ABC"]
    stops = [Interval(1, 2, every=2, times=5000), *(Interval(0, k, oven="ABC"[k]) for k in (1, 2))]
    instance = Instance([Job("J", 1)], stops, ovens=ovens)
    assert max(len(oven.timeline.windows) for oven in instance.shop) < 10
    assert instance.always_fits
    assert len(instance.shop[0].availability.windows_until(1000)) == 501


def test_an_ovens_open_time_is_counted_past_the_end_of_its_own_work():
    jobs = [Job("Early", 1, ovens=["A"]), Job("Late", 1, release=999, ovens=["B"])]
    stops = [Interval(1, 2, every=2, times="always", oven="A")]
    instance = Instance(jobs, stops, ovens=[Oven("A"), Oven("B")])
    schedule = evaluate(instance, {"A": [["Early"]], "B": [["Late"]]})
    assert oven_use(schedule)[0]["busy"] == Fraction(1, 500)


@pytest.mark.parametrize(("served", "ends", "start"), [("A", -100, 0), ("B", 100, 100)])
def test_intervals_are_laid_out_far_enough_for_the_most_worn_oven(served, ends, start):
    stops = [Interval(1, 2, every=2, times=5000, kind="unattended")]
    stops.append(Interval(ends - 1, ends, kind="service", oven=served))
    instance = Instance([Job("J", 1)], stops, 1, start, ovens=[Oven("A"), Oven("B")])
    assert evaluate(instance, {"A": [["J"]]}).makespan == start + 101
