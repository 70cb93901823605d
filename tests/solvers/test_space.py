"""A second capacity, such as baskets, from the table to the load list."""

import random
from dataclasses import replace

import pytest

from pbsched import InputError, Instance, Job, Oven, baseline, evaluate, explain, solve
from pbsched.writing import load_list
from tests import brute
from tests.cli.running import answer, run
from tests.instances import crowded, seeds, shop

PAIR = Instance([Job("A", 2, 2, space=4), Job("B", 2, 2, space=3)], space_capacity=6)


def with_space(instance, seed):
    rng = random.Random(seed)
    jobs = [replace(job, space=rng.choice([0, 1, 2, 3, "1.5"])) for job in instance.jobs]
    ovens = [replace(oven, space_capacity=rng.choice([None, 3, 5])) for oven in instance.ovens]
    return replace(instance, jobs=jobs, ovens=ovens, space_capacity=rng.choice([3, "4.5"]))


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_the_optimum_is_that_of_brute_force(seed, either_path):
    instance = with_space(shop(seed, 5), seed)
    result, (value, _) = solve(instance), brute.optimum(instance, instance.objective)
    assert (result.status, result.value) == ("infeasible" if value is None else "optimal", value)


@pytest.mark.parametrize("seed", seeds(1, 5))
def test_the_search_packs_spaces_as_well_as_it_does_sizes(seed):
    by_size = crowded(20, seed)
    jobs = [replace(job, size=0, space=job.size) for job in by_size.jobs]
    by_space = replace(by_size, jobs=jobs, capacity=None, space_capacity=by_size.capacity)
    known, found = solve(by_size, effort=0.5), solve(by_space, effort=0.3)
    assert found.lower_bound <= known.value
    assert known.lower_bound <= found.value <= known.value * 1.02


def test_what_does_not_fit_is_named():
    with pytest.raises(InputError, match="holds 7, more than the space capacity of 6"):
        evaluate(PAIR, [["A", "B"]])
    with pytest.raises(InputError, match="space 4, more than the oven's space capacity of 3"):
        replace(PAIR, space_capacity=3)
    with pytest.raises(InputError, match="none of its ovens takes all of that"):
        Instance([Job("A", 1, size=5, space=5)], ovens=[Oven("N", 1), Oven("S", space_capacity=1)])
    result = solve(PAIR)
    assert "there was no space" in explain(result, result.schedule.tardy[0]).text
    assert {row["batch_space"] for row in load_list.rows(result.schedule)} == {3, 4}


@pytest.mark.parametrize(
    ("header", "options", "words", "reply"),
    [
        ("space", ["--space-capacity=6"], "", []),
        ("Baskets", ["--space-capacity=6"], "may be the space", ["--accept-all"]),
        ("Crates", ["--space-capacity=6"], "may be the space", ["--accept-all"]),
        ("Space", ["--capacity=6"], "may be the size", ["--accept=Space"]),
        (
            "Baskets",
            [],
            "--columns space=Baskets",
            ["--columns=space=Baskets", "--space-capacity=6"],
        ),
        ("Crates", ["--columns=space=Crates"], "--space-capacity", ["--space-capacity=6"]),
    ],
)
def test_a_column_of_spaces_is_used_or_asked_about(header, options, words, reply, tmp_path):
    (table := tmp_path / "orders.csv").write_text(f"Order,Hours,{header}\nA,2,4\nB,2,3\n")
    assert len(answer("solve", table, *options, *reply)["batches"]) == 2
    assert words in run("solve", table, *options, code=2 if words else 0).stderr


def test_a_rule_of_thumb_fills_a_load_that_is_full_only_in_the_other_capacity():
    jobs = [
        Job("Wide", 1, 1, space=6),
        Job("Heavy", 1, 2, size=5, space=0),
        Job("Small", 1, 3, space=1),
    ]
    instance = Instance(jobs, capacity=6, space_capacity=6)
    assert baseline(instance, "earliest_due").plan == [["Wide", "Heavy"], ["Small"]]
