from decimal import Decimal
from fractions import Fraction

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, Oven, Shift, solve


@pytest.mark.parametrize("tenth", [0.1, "0.1", "1/10", "1e-1", Decimal("0.10"), Fraction(1, 10)])
def test_a_tenth_is_exact_however_it_is_given(tenth):
    assert Job("A", tenth).base_time == Fraction(1, 10)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Job("A", -8), "'A', base_time: '-8' is negative"),
        (lambda: Job("A", 1, weight="High"), "weight: 'High' is not a number"),
        (lambda: Job("A", float("nan")), "'nan' is not a number"),
        (lambda: Job("A", True), "'True' is not a number"),
        (lambda: Job("A", "1/0"), "'1/0' is not a number"),
        (lambda: Job("A", "1e16"), "limit of 1e15"),
        (lambda: Job("A", 10**5000), "limit of 1e15"),
        (lambda: Job("A", "1e-41"), "limit of 40 digits"),
        (lambda: Job("A", "1e999999999"), "limit of 40 digits"),
        (lambda: Job("A", "1." + "1" * 40), "limit of 40 digits"),
        (lambda: Job(" ", 1), "name: it is empty"),
        (lambda: Job("A\x1b", 1), "control character"),
        (lambda: Job("A", 1, firm=True), "needs a due date"),
        (lambda: Interval(3, 3), "end, 3, must be after its start, 3"),
        (lambda: Interval(1, 2, times=2), "needs 'every'"),
        (lambda: Instance([]), "no jobs"),
        (lambda: Instance([Job("A", 1)] * 2), "2 jobs are named 'A'"),
        (lambda: Instance([Job("A", 1)] * 100_001), "limit is 100,000"),
        (lambda: Instance([Job("A", 1)], [Interval(0, 1, "", 2, 6000)] * 2), "limit is 10,000"),
        (lambda: Instance([Job("Big", 1, size=7)], capacity=6), "'Big' has size 7"),
        (lambda: Instance([Job("A", 1)], rate=-1), "rate: '-1'"),
        (lambda: Instance([Job("A", 1)], objective="best"), "'best' is not one of"),
        (lambda: Instance([Job("A", 1)], cost_curve=[(0, 5), (1, 4)]), "point 2: the cost falls"),
        (lambda: Instance([("A", 1)]), "is not a pbsched.Job"),
        (lambda: Calendar("2027-01-04T06:00+01:00"), "time zone"),
        (lambda: Calendar(unit="week"), "'week'"),
    ],
)
def test_bad_input_names_the_place_and_the_value(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_the_default_objective_follows_the_due_dates():
    assert Instance([Job("A", 1, due=0)]).objective == "tardy_jobs"
    assert Instance([Job("A", 1)]).objective == "total_completion"


def test_an_oven_with_no_shifts_beside_one_that_has_them_gets_a_warning():
    instance = Instance(
        [Job("A", 1)],
        calendar=Calendar("2027-03-01"),
        ovens=[Oven("North"), Oven("South")],
        hours=[Shift("Mon-Fri", "06:00", "14:00", "North")],
    )
    assert solve(instance).warnings == ("An oven with no opening hours is always open: South.",)


def test_a_job_with_no_size_among_large_ones_gets_a_warning():
    jobs = [Job("A", 1, size=900), Job("B", 1)]
    assert "empty size counts as 1" in solve(Instance(jobs, capacity=1200)).warnings[0]
    assert not solve(Instance(jobs)).warnings
    assert not solve(Instance(jobs[1:], capacity=2)).warnings
