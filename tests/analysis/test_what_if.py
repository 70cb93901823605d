from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pytest

from pbsched import Calendar, InputError, Instance, Interval, Job, compare, solve, sweep, tradeoff
from pbsched.analysis.sweeps import best_point, evenly
from pbsched.solvers import ovens
from tests import brute
from tests.instances import OBJECTIVES, PAPER, crowded, small


@pytest.mark.parametrize("seed", range(60))
def test_the_frontier_agrees_with_brute_force(seed, monkeypatch):
    instance = small(seed, firm=0.1, oven=seed % 3 == 0)
    monkeypatch.setattr(ovens, "PYTHON_JOBS", 10 * (seed % 2))
    outcomes = brute.outcomes(instance)
    for objective in OBJECTIVES:
        front = brute.frontier(instance, objective, outcomes)
        assert [(s.value, s.makespan) for s in tradeoff(instance, objective)] == front


def test_a_frontier_that_cannot_be_exact_is_refused():
    with pytest.raises(InputError, match="limited to 16 jobs"):
        tradeoff(crowded(17))
    with pytest.raises(InputError, match="time limit"):
        tradeoff(PAPER, time_limit=0)


@pytest.mark.parametrize(
    ("vary", "values", "changed"),
    [
        ("rate", [0, 0.5, 2], lambda x: {"rate": x}),
        ("capacity", [1, 2, 3], lambda x: {"capacity": x}),
        ("start:1", [0, 5, 30], lambda x: {"forbidden": [Interval(x, x + 1), Interval(20, 22)]}),
        (
            "length:1",
            [0, 4],
            lambda x: {"forbidden": [Interval(20, 22), *([Interval(2, 2 + x)] if x else [])]},
        ),
    ],
)
def test_each_point_of_a_sweep_is_that_scenarios_optimum(vary, values, changed):
    found = [(p.result.value, p.result.makespan) for p in sweep(PAPER, vary, values)]
    assert found == [brute.optimum(replace(PAPER, **changed(x)), "tardy_jobs") for x in values]


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, get_context("spawn"))]
)
def test_a_sweep_takes_any_executor_and_reports_progress(pool):
    values, seen = evenly(0, 8, 9), []
    with pool(2) as executor:
        points = sweep(PAPER, "start:1", values, executor=executor, progress=seen.append)
    assert [p.result.schedule for p in points] == [
        p.result.schedule for p in sweep(PAPER, "start:1", values)
    ]
    assert [report.fraction for report in seen] == [k / 9 for k in range(1, 10)]
    assert (best_point(points).x, best_point(points).result.value) == (5, 0)


def test_an_oven_too_small_for_a_job_is_a_point_with_no_plan():
    too_small, enough = sweep(replace(PAPER, jobs=[Job("A", 1, size=2)]), "capacity", [1, 2])
    assert (too_small.result.status, enough.result.status) == ("infeasible", "optimal")


@pytest.mark.parametrize(
    ("vary", "words"),
    [("start:3", "names no interval"), ("speed", "'speed'"), ("rate", "At rate = -1")],
)
def test_a_bad_sweep(vary, words):
    with pytest.raises(InputError, match=words):
        sweep(PAPER, vary, [-1])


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
