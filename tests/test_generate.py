"""Seeded random instances."""

from fractions import Fraction

import pytest
from click.testing import CliRunner

from pbsched import InputError, random_instance, read_instance
from pbsched.cli.commands import pbsched as command


def test_random_instances_follow_their_seed():
    assert random_instance(30, 4, seed=1) == random_instance(30, 4, seed=1)
    assert random_instance(30, 4, seed=1).jobs != random_instance(30, 4, seed=2).jobs


@pytest.mark.parametrize(
    ("kind", "jobs", "stops", "rate"),
    [
        ("uniform", [(41, 87, 9), (77, 128, 5), (196, 223, 8)], 2, Fraction(1, 20)),
        ("spread", [(47, 100, 28669), (189, 316, 5267), (18112, 20661, 71)], 2, Fraction(1, 20)),
        ("shop", [(3, 10, 2), (3, 10, 3), (5.5, 58, 1)], 0, 0),
    ],
)
def test_a_seed_gives_the_jobs_that_it_always_has(kind, jobs, stops, rate):
    made = random_instance(3, seed=1, kind=kind)
    assert [(job.base_time, job.due, job.weight) for job in made.jobs] == jobs
    assert (len(made.forbidden), made.rate) == (stops, rate)
    written = CliRunner().invoke(command, ["generate", "--jobs=3", "--seed=1", f"--kind={kind}"])
    assert read_instance(written.stdout_bytes) == made


def test_a_shop_ignores_no_argument():
    shop = random_instance(100, 0, kind="shop", rate="0.05", objective="makespan")
    assert (len(shop.ovens), shop.rate, shop.objective) == (2, Fraction(1, 20), "makespan")
    with pytest.raises(InputError, match="intervals: a shop has opening hours"):
        random_instance(100, 2, kind="shop")
    with pytest.raises(InputError, match="jobs: '0'"):
        random_instance(0, kind="shop")
