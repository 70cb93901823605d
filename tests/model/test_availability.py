"""Weekly hours, zones, and how far an endless calendar is laid out."""

from dataclasses import replace
from datetime import datetime

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Shift, evaluate, solve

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
