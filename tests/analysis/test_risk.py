"""Risk, against chances that are worked out by hand."""

from dataclasses import replace

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Setup,
    Shift,
    evaluate,
    promise,
    risk,
    solve,
    write_instance,
)
from pbsched.analysis.safer import Played, safer_plan
from tests.cli.running import answer, run
from tests.instances import PAPER_FILE, routes, seeds
from tests.solvers.test_slack import PLAN, works


def one_by_one(*jobs, **more):
    return evaluate(Instance(jobs, **more), [[job] for job in jobs])


def late(schedule, **mishaps):
    return pytest.approx(risk(schedule, runs=40_000, **mishaps).late, abs=0.01)


def test_a_delay_and_an_overrun_are_uniform():
    schedule = one_by_one(Job("A", 10, 11), Job("Undated", 1))
    assert late(schedule, delay=4) == {"A": 3 / 4, "Undated": 0}
    assert late(schedule, overrun="25%") == {"A": 3 / 5, "Undated": 0}
    assert late(schedule, delay=1, overrun=0.1) == {"A": 1 / 2, "Undated": 0}
    assert risk(schedule, 4, runs=40_000).likely_end["A"] == pytest.approx(13.6, abs=0.05)


def test_a_delay_is_passed_on_with_the_set_up_but_no_batch_goes_in_early():
    first, second = Job("A", 1, family="A"), Job("B", 1, 4.5, family="B")
    assert late(one_by_one(first, second, setups=[Setup("B", 1)]), delay=1) == {"A": 0, "B": 1 / 8}
    assert late(one_by_one(first, replace(second, release=3)), delay=1) == {"A": 0, "B": 1 / 2}


def test_an_allowance_takes_up_a_delay():
    schedule = one_by_one(Job("A", 1), Job("B", 1, 3.25), allowance=1)
    assert (schedule.tardy, late(schedule, delay=1)) == (["B"], {"A": 0, "B": 3 / 4})


@pytest.mark.parametrize(
    ("more", "due"),
    [({}, 7), ({"rate_from": "release"}, 5), ({"forbidden": [Interval(0, 1, kind="service")]}, 6)],
)
def test_a_delay_grows_with_the_rate(more, due):
    schedule = one_by_one(Job("A", 2, due, release=2), rate=1, **more)
    assert late(schedule, delay=1) == {"A": 1 / 2}


@pytest.mark.parametrize(("kind", "begins"), [("closed", 5), ("unattended", 1)])
def test_a_batch_that_misses_its_window_waits_for_the_next(kind, begins):
    schedule = one_by_one(Job("A", 4, 23), forbidden=[Interval(begins, 20, kind=kind)])
    assert late(schedule, delay=4) == {"A": 3 / 4}
    found = risk(schedule, 4)
    assert (found.likely_end, found.missed_window) == ({"A": 24}, {1: found.late["A"]})


def test_an_overrun_can_miss_a_window_too_and_the_horizon_stops_no_run():
    schedule = one_by_one(Job("A", 4, 20), forbidden=[Interval(5, 20)], horizon=5)
    assert late(schedule, overrun=1) == {"A": 3 / 4}
    assert risk(schedule, overrun=1).likely_end["A"] <= 28


def test_a_load_that_fills_every_shift_runs_past_its_end_but_none_passes_a_last_closure():
    week = {"calendar": Calendar("2027-03-01T06:00"), "hours": [Shift("Mon-Fri", "06:00", "14:00")]}
    assert late(one_by_one(Job("A", 8, 9), **week), overrun=0.25) == {"A": 1 / 2}
    for_good = one_by_one(Job("A", 4, 99), forbidden=[Interval(5, "never")])
    assert late(for_good, overrun=0.5) == {"A": 1 / 2} == late(for_good, delay=2)


def test_a_wait_has_its_true_limit_and_counts_from_the_true_end():
    """Hardening starts at 5.5, so the temper at 10 waits 1.5, less one delay and plus another."""
    found = risk(evaluate(works(10, allowance=0.25, margin=0.5), PLAN), 1, runs=40_000)
    assert (found.late, found.overwait) == ({"A": 0}, {"Temper": pytest.approx(1 / 8, abs=0.01)})


def test_a_record_is_not_delayed():
    ran = works(4, locked=[Lock(["Harden"], 0, "Furnace", 3)])
    assert risk(evaluate(ran, PLAN), 4, runs=40_000).overwait["Temper"] == pytest.approx(0.75, 0.02)


@pytest.mark.parametrize("seed", seeds(30, 150))
def test_with_no_mishap_every_run_is_the_plan(seed):
    if schedule := solve(routes(seed, 5)).schedule:
        found, instance = risk(schedule, 0, 0, runs=2), schedule.instance
        for job in instance.jobs:
            assert found.late[job.order or job.name] == (job.name in schedule.of_late_orders)
            end = found.likely_end[job.order or job.name]
            assert end == pytest.approx(float(schedule.order_end(job)))
        passed = {name for name, chance in found.overwait.items() if chance} - instance.recorded
        assert passed == {each.job.name for each in schedule.overwaits}


def test_a_seed_repeats_its_runs():
    schedule = one_by_one(Job("A", 10, 11))
    assert risk(schedule, 2) == risk(schedule, 2) != risk(schedule, 2, seed=1)


@pytest.mark.parametrize(
    "wrong",
    [
        *({"delay": each} for each in (-1, 10**7, "soon", float("nan"))),
        *({"overrun": each} for each in (-0.1, 10)),
        *({"runs": each} for each in (0, -5, 10**9, 2.5)),
        {"seed": "x"},
    ],
)
def test_a_negative_or_absurd_value_is_refused(wrong):
    with pytest.raises(InputError, match=f"^{next(iter(wrong))}: "):
        risk(one_by_one(Job("A", 1)), **wrong)


def test_the_command_plays_the_plan_that_a_file_holds(tmp_path):
    schedule = one_by_one(Job("A", 1, 9), Job("B", 1, 2), calendar=Calendar("2027-03-01"))
    write_instance(schedule.scenario("user"), file := tmp_path / "shop.json")
    found = answer("risk", file, "--delay", "30 min", "--runs", 50)
    assert found == {
        "late": {"A": 0, "B": 1},
        "overwait": {},
        "delay": 0.5,
        "overrun": 0,
        "runs": 50,
    }
    assert "B is most at risk: late in 100% of runs" in run("risk", file).stdout
    for name in ["risk.txt", "risk.json"] * 2:  # An earlier answer may be replaced.
        run("risk", file, "--output", tmp_path / name)
    assert "holds no plan" in run("risk", PAPER_FILE, code=2).stderr


def test_a_promise_comes_with_its_chance():
    """The order takes 5 h, and at most 10% and half an hour more: the sum of two equal uniforms."""
    instance = Instance(
        [Job("A", 1, 99, release=50)], calendar=Calendar("2027-03-01"), plan=[["A"]]
    )
    for allowance, chance in ((0, 0), (0.5, 0.5), (1, 1)):
        found = promise(replace(instance, allowance=allowance), Job("New", 5))
        assert found.safe.chance == pytest.approx(chance, abs=0.1)
        assert found.to_dict()["rush"]["chance"] == found.rush.chance


def test_more_slack_gives_up_a_little_value_to_keep_clear_of_a_closure():
    instance = Instance([Job("A", 2, 10), Job("B", 7, 12)], [Interval(10, 20)])
    schedule = solve(replace(instance, objective="total_completion")).schedule
    safer = safer_plan(Played(schedule, risk(schedule, 1)))
    assert (schedule.plan, safer.schedule.plan) == ([["A"], ["B"]], [["A", "B"]])
    assert (safer.mishaps(), safer.schedule.instance.allowance) == (0, 1)


def test_one_order_is_made_safe_in_the_same_scenario():
    instance = Instance([Job("A", 4, 30), Job("B", 4, 8)], capacity=1)
    schedule = evaluate(instance, [["A"], ["B"]])
    safer = safer_plan(Played(schedule, risk(schedule, 1)), "B")
    assert (safer.schedule.plan, safer.schedule.instance) == ([["B"], ["A"]], instance)
    assert (safer.mishaps(), risk(schedule, 1).late["B"]) == (0, 1)
