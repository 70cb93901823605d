"""A sweep as the app runs it: which points, solved how, and what is made of them."""

import threading
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Calendar, Instance, Interval, Job, Shift, solve, sweep
from pbsched.analysis.sweeps import SweepPoint, evenly, ranges
from pbsched.analysis.sweeps.study import Study
from pbsched.analysis.sweeps.variable import variable_of
from pbsched.ui.pages.sweep.advice import advise
from tests import brute
from tests.instances import PAPER, crowded

MONDAY = Calendar("2027-03-01T06:00")
NIGHT, HOLIDAY = Interval(10, 24, "Night", 24, "always"), Interval(42, 66, "Holiday")
SERVICE = Interval(26, 29, "Cleaning", kind="service")
NIGHTS = Instance([Job("A", 2, 9)], [NIGHT, HOLIDAY, SERVICE], capacity=5, calendar=MONDAY)
SHIFTS = replace(NIGHTS, forbidden=[HOLIDAY, SERVICE], hours=[Shift("Mon-Sun", "06:00", "16:00")])


def test_a_service_is_offered_first_and_nights_and_holidays_never():
    assert ranges.inputs(NIGHTS)[0] == "start:3"
    assert ranges.inputs(replace(NIGHTS, forbidden=[NIGHT, HOLIDAY]))[0] == "capacity"
    assert ranges.inputs(PAPER)[0] == "start:1"
    assert len({*ranges.inputs(NIGHTS)}) == 2 * 3 + 3


@pytest.mark.parametrize("instance", [NIGHTS, SHIFTS], ids=["nights", "shifts"])
@pytest.mark.parametrize("most", [2, 5, 6, 12, 30, 500])
def test_starts_inside_opening_hours(instance, most):
    """Open from 06:00 to 16:00 but on Wednesday, so 3 hours' work starts by 13:00."""
    k = len(instance.forbidden) - 1
    spans = ranges.open_starts(instance, k, Fraction(1), Fraction(75))
    assert ranges.has_hours(instance, k)
    assert spans == [(1, 7), (24, 31), (72, 75)]
    starts = ranges.within_spans(variable_of(instance, f"start:{k + 1}"), spans, most)
    assert most / 3 <= len(starts) <= most
    assert (starts[0], starts[-1]) == (1, 75)
    assert all(x % 24 <= 7 and x // 24 != 2 and (60 * x).denominator == 1 for x in starts)


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_a_study_is_the_same_in_slices_on_any_number_of_threads(threads):
    values, study = evenly(0, 8, 9), Study(variable_of(PAPER, "start:1"), solve(PAPER), {})
    study.advance(values, 0, threads=threads)
    assert len(study.points) == 1 + threads
    while len(study.points) < len(values):
        study.advance(values, 0, threads=threads)
    assert [(p.result.value, p.result.makespan) for p in study.among(values)] == [
        brute.optimum(PAPER.with_interval(0, Interval(x, x + 1)), "tardy_jobs") for x in values
    ]
    assert study.seconds_left(values) == 0


def test_searched_points_do_not_depend_on_the_threads():
    instance, values, options = crowded(25), evenly(10, 25, 4), {"effort": 0.03}
    study = Study(variable_of(instance, "capacity"), solve(instance, **options), options)
    study.advance(values, 600, threads=3)
    alone = sweep(instance, "capacity", values, **options)
    assert [p.result.schedule for p in study.among(values)] == [p.result.schedule for p in alone]


def test_a_cancel_keeps_the_points_and_leaves_nothing_running():
    instance, before = crowded(150), threading.active_count()
    study = Study(variable_of(instance, "capacity"), solve(instance, effort=0.01), {"effort": 3600})

    def cancel(progress):
        if len(study.points) > 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study.advance([Fraction(1), Fraction(20), Fraction(30)], 3600, cancel, threads=2)
    assert {x: p.result.status for x, p in study.points.items()} == {
        15: "feasible",
        1: "infeasible",
    }
    assert threading.active_count() == before


def said(instance, vary, values, **more):
    advice = advise(
        variable_of(instance, vary), sweep(instance, vary, values), solve(instance), **more
    )
    return " ".join([advice.verdict, *advice.reasons])


def test_ties_are_said_and_yours_is_kept():
    assert said(SHIFTS, "start:2", [0, 4, 24, 26, 28]) == (
        "Leave Cleaning where it is. All 5 starts are equally good; yours is one of them."
    )
    tight = replace(SHIFTS, jobs=[Job("A", 2, 2)])
    assert said(tight, "start:2", [0, 4, 24, 26, 28]) == (
        "Leave Cleaning where it is. 4 of 5 starts are equally good; yours is one of them."
    )
    early = tight.with_interval(1, replace(SERVICE, start=0, end=3))
    assert said(early, "start:2", [0, 4, 24, 28]) == (
        "Move Cleaning to Mon 1 Mar 10:00. That cuts the score "
        "from 1 (1 of 1 order late, by 3 h) to 0 (the order is on time). "
        "It then comes after the last batch. "
        "Of the 4 starts, 3 are equally good: Mon 1 Mar 10:00 to Tue 2 Mar 10:00."
    )


def test_the_price_of_coming_inside_opening_hours_is_said():
    nightly = replace(SHIFTS, jobs=[Job("A", 9, 9)], forbidden=[Interval(10, 13, "Cleaning")])
    assert said(nightly, "start:1", [7], out_of_hours=True) == (
        "To keep Cleaning inside opening hours, move it to Mon 1 Mar 13:00. "
        "It now lies outside them, and the move raises the score "
        "from 0 (the order is on time) to 1 (1 of 1 order late, by 24 h)."
    )


def test_no_more_is_advised_than_helps():
    three = Instance([Job(name, 1, 1) for name in "ABC"], capacity=1)
    assert said(three, "ovens", [1, 2, 3, 4]) == (
        "It would pay to run 3 ovens. That cuts tardy jobs from 2 to 0. With 2 ovens it is "
        "already 1. Of the 4 choices, 2 are equally good: 3 ovens to 4 ovens."
    )
    roomy = said(replace(three, capacity=4), "capacity", [2, 3, 4, 5])
    assert roomy.startswith("No need for more capacity.")
    assert roomy.endswith("You would do as well with a capacity of 3.")
    assert said(three, "capacity", [0.5]).startswith("No plan exists")


@pytest.mark.parametrize(
    ("value", "bound", "verdict", "hedged"),
    [
        (80, 90, "Move Cleaning to 5.", False),
        (80, 70, "Probably worth it: move Cleaning to 5.", True),
        (99, 70, "No clear gain. Leave Cleaning where it is.", True),
        (101, 70, "Leave Cleaning where it is.", True),
    ],
)
def test_a_difference_that_the_bounds_do_not_prove_is_hedged(value, bound, verdict, hedged):
    def found(value, bound):
        result = solve(PAPER)
        schedule = replace(result.schedule, value=Fraction(value))
        return replace(result, status="feasible", schedule=schedule, lower_bound=Fraction(bound))

    now = found(100, bound)
    points = [SweepPoint(2, now, "start:1"), SweepPoint(5, found(value, 80), "start:1")]
    advice = advise(variable_of(PAPER, "start:1"), points, now)
    assert (advice.verdict, "luck" in " ".join(advice.reasons)) == (verdict, hedged)
