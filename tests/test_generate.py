"""Seeded random instances."""

from pbsched import random_instance


def test_random_instances_follow_their_seed():
    assert random_instance(30, 4, seed=1) == random_instance(30, 4, seed=1)
    assert random_instance(30, 4, seed=1).jobs != random_instance(30, 4, seed=2).jobs
