"""What-ifs and explanations in a shop with several ovens."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import (
    Calendar,
    InputError,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Recipe,
    Setup,
    Shift,
    compare,
    evaluate,
    explain,
    explain_batch,
    solve,
    sweep,
)
from pbsched.analysis.compare import oven_use
from pbsched.analysis.differences import differences
from pbsched.analysis.edits import with_oven_count, with_oven_like
from pbsched.analysis.sweeps import best_point

SIX = Instance([Job(f"J{k}", 4) for k in range(6)], capacity=1, objective="makespan")
TWO = Instance(
    [Job("A", 2, ovens=["Gas"], family="Hot"), Job("B", 3, ovens=["Vacuum"], family="Cool")],
    [Interval(0, 1, oven="Gas"), Interval(8, 9)],
    ovens=[Oven("Gas", 2, running_cost=5), Oven("Vacuum", 4)],
    setups=[Setup("Cool", 1, 7)],
    objective="total_completion",
)


def test_a_twin_has_the_intervals_and_the_jobs_of_its_model():
    three = with_oven_like(TWO, "Gas")
    assert three.ovens[2] == Oven("Gas 2", 2, running_cost=5)
    assert [job.ovens for job in three.jobs] == [("Gas", "Gas 2"), ("Vacuum",)]
    assert set(three.forbidden) - set(TWO.forbidden) == {Interval(0, 1, oven="Gas 2")}


def test_a_sweep_varies_the_number_of_ovens():
    assert [p.result.value for p in sweep(SIX, "ovens", [1, 2, 3, 4])] == [24, 12, 8, 8]


def test_taking_away_the_only_oven_of_a_job_is_refused():
    with pytest.raises(InputError, match="B"):
        with_oven_count(TWO, 1)


def test_compare_says_what_a_second_oven_bought():
    found = compare(solve(SIX).schedule, solve(with_oven_like(SIX)).schedule)
    assert found.changes == ["Added the oven Oven 2"]
    assert found.figures["Makespan"] == -12


def test_a_twin_is_one_change_and_hides_no_other():
    hours = [Shift("Mon", "06:00", "22:00", oven="Gas")]
    two = replace(TWO, calendar=Calendar("2027-03-01"), hours=hours)
    three = with_oven_like(two, "Gas")
    assert differences(two, three) == ["Added the oven Gas 2, like Gas"]
    assert differences(two, replace(three, rate=1))[1:] == ["Rate: 0 → 1"]
    unlike = differences(two, replace(three, hours=hours))
    assert "Added the oven Gas 2" in unlike


def test_compare_keeps_the_ovens_costs_out_of_the_count_of_tardy_jobs():
    """Both are late together, at 4, for a running cost of 4. Apart, one is late, for 6."""
    priced = Instance([Job("A", 2, 2), Job("B", 4, 3)], running_cost=1)
    found = compare(evaluate(priced, [["A", "B"]]), evaluate(priced, [["A"], ["B"]])).figures
    assert (found["Tardy jobs"], found["Tardy jobs + oven costs"]) == (-1, 1)


@pytest.mark.parametrize("vary", ["ovens", "capacity"])
def test_the_best_point_buys_no_more_than_the_value_needs(vary):
    """Two at a time end at 12, in time. Three would end sooner."""
    due = replace(SIX, jobs=[replace(job, due=12) for job in SIX.jobs], objective="tardy_jobs")
    assert best_point(sweep(due, vary, [3, 2, 1])).x == 2


def test_a_job_that_had_not_arrived_does_not_blame_the_full_oven():
    late = Instance([Job("A", 1, 1), Job("B", 1, 5, release=5)], capacity=1)
    assert "could not join batch 1: it arrives only at 5" in explain(solve(late), "B").text


def test_each_oven_has_its_use():
    """Gas opens at 1 and runs for 2 of the 3 hours left. Vacuum sets up for 1 and runs for 3."""
    schedule = evaluate(TWO, {"Gas": [["A"]], "Vacuum": [["B"]]})
    assert (schedule.setup_cost, schedule.running_cost, schedule.value) == (7, 10, 3 + 4 + 17)
    use = [(row["busy"], row["fill"]) for row in oven_use(schedule)]
    assert use == [(Fraction(2, 3), Fraction(1, 2)), (1, Fraction(1, 4))]


def test_explanations_name_the_oven_the_set_up_and_the_longest_time():
    result = solve(TWO)
    assert "in Vacuum" in explain(result, "B").text
    assert "set-up of 1" in explain(result, "B").text
    assert "Setting up for Cool takes 1 and costs 7" in explain_batch(result.schedule, 2)
    jobs = [Job("Long", 8, 8, firm=True), Job("Brief", 2, 8, max_time=3)]
    held = Instance(jobs, objective="total_tardiness")
    assert "its longest time is 3" in explain(solve(held), "Brief").text
    alike = replace(TWO, jobs=[replace(job, family=None) for job in TWO.jobs], forbidden=[])
    assert "it may run only in Vacuum" in explain(solve(alike), "B").text


@pytest.mark.parametrize(
    ("names", "added"),
    [(["H1"], "H2"), (["H1", "H2"], "H3"), (["F-09"], "F-10"), (["Oven 1"], "Oven 2")],
)
def test_a_twin_counts_on_from_the_name_of_its_model(names, added):
    shop = replace(SIX, ovens=[*map(Oven, names)])
    assert with_oven_like(shop, names[0]).ovens[-1].name == added


def named_everywhere(name, capacity):
    return Instance(
        [Job(f"J{k}", 1, ovens=[name], oven_times={name: 2}) for k in range(20)],
        [Interval(5, 6, oven=name)],
        calendar=Calendar("2027-03-01"),
        hours=[Shift("Mon", "00:00", "22:00", oven=name)],
        ovens=[Oven("Other"), Oven(name, capacity)],
        setups=[Setup("Hot", 1, oven=name)],
        recipes=[Recipe("Hot", 1, ovens=[name])],
        locked=[Lock(["J0"], 0, name)],
    )


def test_a_renamed_oven_is_one_change_and_hides_no_other():
    assert differences(named_everywhere("Gas", 2), named_everywhere("H1", 3)) == [
        "Renamed the oven Gas to H1",
        "H1, capacity: 2 → 3",
    ]


def test_listing_the_lone_oven_hides_no_change_of_its_capacity():
    listed = replace(SIX, ovens=[Oven("F", 3)])
    assert differences(SIX, listed) == ["F, capacity: none → 3"]
    assert differences(listed, SIX) == ["F, capacity: 3 → none"]


def test_an_oven_that_is_dropped_leaves_the_recipes():
    both = Recipe("Harden", 2, ovens=["A", "B"], oven_times={"A": 2, "B": 3})
    shop = replace(SIX, ovens=[Oven("A"), Oven("B")], recipes=[both, Recipe("Dry", 1, ovens=["B"])])
    assert with_oven_count(shop, 1).recipes == (
        Recipe("Harden", 2, ovens=["A"], oven_times={"A": 2}),
        Recipe("Dry", 1),
    )
