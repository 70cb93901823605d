"""A sweep tries round values, and looks closer near its best points."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Calendar, Instance, Interval, Job, solve
from pbsched.analysis.sweeps import best_point, ranges
from pbsched.analysis.sweeps.study import Study
from pbsched.analysis.sweeps.variable import variable_of
from pbsched.samples import samples
from tests.instances import PAPER

# A stop of 2 from x delays B to x + 3 if A has ended by then, which it has from 4.25 on.
SAW = Instance(
    [Job("A", "4.25", "4.25", 100), Job("B", 1, 0, release=5)],
    [Interval(0, 2)],
    objective="total_weighted_tardiness",
)


def studied(instance, vary, first, spans=None):
    """The values tried, and the best point."""
    first, study = [*map(Fraction, first)], Study(variable_of(instance, vary), solve(instance), {})
    spans = spans or [(first[0], first[-1])]
    while len(study.among(values := study.wanted(first, spans))) < len(values):
        study.advance(values, 600)
    return values, best_point(study.among(values))


def test_the_dip_between_two_points_is_found():
    _, best = studied(SAW, "start:1", [0, "5.9"])
    assert (best.x, best.result.value) == (4.25, 7.25)


def test_the_start_that_is_advised_is_the_one_that_was_tried():
    """The advice has two decimals, and a start at 4.25 would not let A end first."""
    longer = replace(SAW, jobs=[replace(SAW.jobs[0], base_time="4.253"), SAW.jobs[1]])
    assert studied(longer, "start:1", ["4.2", "4.3"])[1].x == Fraction("4.26")


def test_only_allowed_starts_are_tried():
    values, best = studied(SAW, "start:1", [0, 1, 5, "5.9"], [(0, 1), (5, 6)])
    assert [x for x in values if 1 < x < 5] == []
    assert (best.x, best.result.value) == (5, 8)


def test_the_least_that_helps_is_found_in_whole_numbers():
    seven = Instance([Job(str(k), 1, 1) for k in range(7)], capacity=1)
    values, best = studied(seven, "capacity", [1, 13])
    assert (best.x, {x.denominator for x in values}) == (7, {1})
    assert studied(seven, "ovens", [1, 9])[0] == [1, 9]


@pytest.mark.long
def test_the_samples_service_does_better_than_at_the_best_time_found_by_hand():
    values, best = studied(samples()["when_to_service"], "start:1", range(0, 47, 2))
    assert best.result.value < 25.44
    assert len(values) <= 24 + 18
    assert all((10 * x).denominator == 1 for x in values)


def test_values_are_round():
    def spread(instance, vary, low, high, count):
        return ranges.spread(variable_of(instance, vary), Fraction(low), Fraction(high), count)

    assert spread(PAPER, "start:1", 0, 48, 14)[5] == 18.5  # And not 240/13.
    assert spread(PAPER, "rate", 0, 1, 5) == [0, 0.25, 0.5, 0.75, 1]
    assert spread(PAPER, "capacity", 0, 28, 5) == [0, 7, 14, 21, 28]
    assert {*spread(PAPER, "rate", 1, 1, 5)} == {1}
    dated = replace(PAPER, calendar=Calendar("2027-03-01 06:10"))
    assert spread(dated, "start:1", 0, 10, 4)[1] * 60 == 200  # 09:30
    assert spread(dated, "length:1", 0, 10, 4)[1] * 60 == 210
