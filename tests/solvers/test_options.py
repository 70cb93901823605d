"""What `solve` refuses."""

import pytest

from pbsched import InputError, Instance, Interval, Job, MaxCost, TotalCost, solve
from tests.instances import PAPER


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize("kind", [MaxCost, TotalCost])
def test_a_cost_that_decreases_or_is_no_number_is_an_error(kind, method):
    with pytest.raises(InputError, match="decreases"):
        solve(PAPER, kind(lambda job, end: -end), method)
    with pytest.raises(InputError, match="not a finite number"):
        solve(PAPER, kind(lambda job, end: float("inf")), method)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "fast"}, "'fast'"),
        ({"epsilon": -1}, "epsilon: '-1'"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"objective": "total_cost"}, "needs a cost curve"),
        ({"objective": TotalCost(lambda job, end: end - 5), "epsilon": 1}, "costs of 0 or more"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(InputError, match=words):
        solve(PAPER, **options)


def test_max_lateness_needs_a_due_date():
    with pytest.raises(InputError, match="due date"):
        solve(Instance([Job("A", 1)], [Interval(1, 2)]), "max_lateness")
