"""The numbered exercises, and the sets of them that a teacher prints."""

import re

import pytest

from pbsched.errors import InputError
from pbsched.lessons import sheets
from pbsched.lessons.exercise import exercise
from pbsched.lessons.trace import Trace
from pbsched.model import evaluate
from pbsched.solvers.heuristics.rules_of_thumb import LABELS, rule_of_thumb
from tests import brute

# From the code of release fdace94: each job's base time, due date and weight, and the interval.
RELEASED = {
    0: ([(1, 1, 2), (6, 9, 3), (11, 29, 2), (3, 3, 1), (4, 8, 3), (11, 13, 2)], (14, 16)),
    1: ([(2, 5, 3), (11, 13, 1), (10, 27, 2), (4, 10, 1), (6, 11, 3), (6, 8, 3)], (16, 17)),
    2: ([(1, 2, 2), (1, 1, 1), (6, 10, 1), (4, 8, 3), (5, 12, 1), (11, 31, 3)], (14, 17)),
    3: ([(3, 3, 3), (7, 10, 1), (5, 15, 2), (8, 22, 2), (8, 18, 1), (1, 2, 3)], (12, 15)),
    7: ([(4, 4, 2), (2, 2, 2), (8, 9, 1), (1, 2, 3), (7, 8, 1), (5, 11, 3)], (13, 15)),
    42: ([(8, 23, 1), (1, 2, 1), (4, 5, 2), (3, 3, 1), (9, 21, 2), (9, 13, 2)], (15, 16)),
    199: ([(5, 8, 1), (5, 11, 3), (4, 7, 2), (9, 23, 3), (1, 2, 1), (9, 18, 2)], (15, 16)),
    12345: ([(5, 11, 1), (1, 1, 2), (10, 21, 1), (4, 8, 2), (5, 15, 1), (3, 9, 2)], (12, 13)),
    999999: ([(3, 7, 3), (9, 17, 2), (4, 5, 2), (1, 3, 3), (3, 5, 1), (1, 2, 3)], (16, 19)),
}


@pytest.mark.parametrize("number", RELEASED)
def test_a_number_keeps_its_released_jobs(number):
    instance, (jobs, stop) = exercise(number), RELEASED[number]
    assert [(job.base_time, job.due, job.weight) for job in instance.jobs] == jobs
    assert [job.name for job in instance.jobs] == ["J1", "J2", "J3", "J4", "J5", "J6"]
    assert [(each.start, each.end) for each in instance.forbidden] == [stop]
    assert (instance.rate, instance.objective) == (0.5, "weighted_tardy_jobs")


def test_a_set_is_different_exercises_that_are_small_and_defeat_the_rules():
    numbers = sheets.chosen(50, 12)
    assert numbers == sorted(numbers) and numbers[0] >= 50
    assert len({exercise(number).jobs for number in numbers}) == 12
    assert sheets.chosen(numbers[3] + 1, 8) == numbers[4:]
    for instance in map(exercise, numbers):
        trace = Trace(instance)
        assert len(trace.costs) <= 10 and all(4 * cell.end % 1 == 0 for cell in trace.cells)
        for rule in LABELS:
            assert evaluate(instance, rule_of_thumb(instance, rule)).value > trace.paper.best.cost


@pytest.mark.parametrize("which", [pytest.param(0, marks=pytest.mark.long), 1])
def test_only_the_key_has_the_answers(which):
    numbers = sheets.chosen(1, 2)
    pages, key = sheets.document(numbers), sheets.document(numbers, is_key=True)
    tables = re.findall(r'<table class="empty">.*?</table>', pages)
    assert len(tables) == 2
    assert set(re.findall("<td.*?>(.*?)</td>", "".join(tables))) == {""}
    assert not re.search(r"\{\d", pages) and not re.search("src=|href=|url\\(", pages + key)
    value, end = brute.optimum(exercise(numbers[which]), "weighted_tardy_jobs")
    answer = key.partition(f"Answer to exercise {numbers[which]}<")[2].partition("</b>")[0]
    assert f"Least weight {value}. Ends at {float(end):g}." in answer


@pytest.mark.parametrize(("first", "count"), [(1, 0), (1, 201), (-1, 5), (999_999, 5)])
def test_a_set_out_of_range_is_refused(first, count):
    with pytest.raises(InputError, match="A set"):
        sheets.chosen(first, count)


def test_a_sheet_begins_with_the_rule_of_the_oven():
    assert "one batch at a time, of any number of jobs, which all end" in sheets.document([1])


def test_the_key_shows_how_a_rule_of_thumb_breaks_a_tie():
    """In exercise 1, jobs 3 and 4 both take 6. They end at 16.5, so they wait until 17."""
    key = " ".join(sheets.document([1], is_key=True).split())
    assert "shortest first, {1}{2}{3,4}{5}{6}, weighs 9" in key
    assert "jobs that tie on the due date, or on the base time, share one" in key
