"""Closures that shrink, and the marks of locks."""

from dataclasses import replace

import pytest

from pbsched import Calendar, Instance, Interval, Job, Lock, Shift, evaluate, solve
from pbsched.charts.gantt import gantt
from tests.charts.test_gantt import checked
from tests.instances import PAPER

JOBS = [Job(name, 7) for name in "ABC"]
WEEK = Instance(
    JOBS, calendar=Calendar("2027-03-04T06:00"), hours=[Shift("Mon-Fri", "06:00", "14:00")]
)


def drawn(instance):
    return checked(gantt(evaluate(instance, [[job] for job in instance.jobs]), squeeze=True))


def test_nights_and_a_weekend_become_equal_bands_and_bars_keep_their_length():
    """The batches begin on Thursday, Friday and Monday."""
    figure, traces = drawn(WEEK)
    band = (8 + 8 + 7) / 60
    assert traces["Base time"].x == pytest.approx((7, 7, 7))
    assert traces["Base time"].base == pytest.approx((0, 8 + band, 16 + 2 * band))
    ticks = dict(zip(figure.layout.xaxis.ticktext, figure.layout.xaxis.tickvals, strict=True))
    assert ticks["Thu 4 Mar<br>06:00"] == 0
    assert ticks["Mon 8<br>06:00"] == pytest.approx(16 + 2 * band)
    assert not any("Sat" in label for label in ticks)


def test_a_batch_that_runs_on_into_the_night_is_not_shrunk():
    late = replace(WEEK, jobs=[Job(name, 12) for name in "ABC"], outside_hours="unattended")
    assert drawn(late)[1]["Base time"].x == pytest.approx((12, 12, 12))


def test_a_service_keeps_its_width_and_a_due_date_in_a_band_keeps_its_order():
    jobs = [Job("A", 7, due=10), Job("B", 7, due=20), JOBS[2]]
    figure, traces = drawn(replace(WEEK, jobs=jobs, forbidden=[Interval(40, 43, kind="service")]))
    assert figure.layout.shapes[0].x1 - figure.layout.shapes[0].x0 == pytest.approx(3)
    assert 8 < traces["Due"].x[0] < traces["Due"].x[1] < traces["Base time"].base[1]


def test_without_dates_the_ticks_name_the_true_times():
    figure, traces = drawn(Instance(JOBS, [Interval(14, 1000)]))
    ticks = dict(zip(figure.layout.xaxis.ticktext, figure.layout.xaxis.tickvals, strict=True))
    assert ticks["1,000"] == traces["Base time"].base[2] < 15


def test_the_papers_example_is_not_squeezed():
    schedule = solve(PAPER).schedule
    assert gantt(schedule, squeeze=True).to_dict() == gantt(schedule).to_dict()


def test_locks_and_the_line_of_now():
    instance = replace(PAPER, locked=[Lock(["J1"], 0)], start=4)
    figure, traces = checked(gantt(solve(instance).schedule, moved=["J4"]))
    shapes = {shape.name: shape for shape in figure.layout.shapes}
    assert (shapes["lock"].xanchor, shapes["now"].x0) == (0.5, 4)
    assert [pick[1] for pick in traces["Locked"].customdata] == ["J1"]
    assert len(traces["Moved"].x) == 1
