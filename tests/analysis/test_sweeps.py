from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import pytest

from pbsched import InputError, Interval, Job, Lock, Oven, sweep
from pbsched.analysis.sweeps import best_point, evenly
from pbsched.analysis.sweeps.ranges import suggested
from pbsched.analysis.sweeps.variable import variable_of
from tests import brute
from tests.instances import PAPER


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


def test_a_shop_too_small_for_a_lock_is_a_point_with_no_plan():
    ovens, lock = [Oven("North"), Oven("South")], Lock(["J1", "J2"], 0, "South")
    instance = replace(PAPER, ovens=ovens, locked=[lock])
    for vary, words in ("capacity", "Locked batch 1 does not fit"), ("ovens", "has a locked batch"):
        too_small, enough = sweep(instance, vary, [1, 2])
        assert words in too_small.result.warnings[0]
        assert enough.result.schedule.plan["South"][0] == ["J1", "J2"]
    assert suggested(variable_of(instance, "capacity"), None)[0] == 2


def test_with_no_plan_an_intervals_start_still_ranges_over_the_work():
    assert suggested(variable_of(PAPER, "start:1"), None)[:2] == (0, 1 + 2 + 3 + 8)
    assert suggested(variable_of(replace(PAPER, horizon=10), "start:1"), None)[:2] == (0, 10)
