"""What differs between two schedules."""

from dataclasses import replace

from pbsched import Calendar, Instance, Interval, Job, compare, solve
from tests.instances import PAPER


def test_a_comparison_converts_between_units():
    hours, minutes = (
        solve(Instance([Job("A", length)], calendar=Calendar(None, unit))).schedule
        for length, unit in [(2, "hour"), (90, "minute")]
    )
    assert compare(hours, minutes).figures["Makespan"] == -0.5


def test_a_comparison_names_the_inputs_the_figures_and_the_jobs():
    moved = replace(
        PAPER,
        forbidden=[Interval(5, 6, "Cleaning"), PAPER.forbidden[1]],
        jobs=[replace(PAPER.jobs[0], due=0), *PAPER.jobs[1:]],
        capacity=3,
    )
    found = compare(solve(PAPER).schedule, solve(moved).schedule)
    assert found.changes == [
        "Capacity: none → 3",
        "Cleaning, start: 2 → 5",
        "Cleaning, end: 3 → 6",
        "J1, due: 1 → 0",
    ]
    assert (found.figures["Tardy jobs"], found.figures["Makespan"]) == (-1, 6)
    assert (found.became_late, found.became_on_time) == (["J1"], ["J2", "J3"])
