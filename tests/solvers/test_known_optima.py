"""Real ovens against the optima in data/cases. The paper's model is in unbounded/."""

import pytest

from pbsched import solve
from tests.instances import cases, parts

PARTS = 6


@pytest.mark.parametrize("part", parts(1, PARTS))
@pytest.mark.parametrize("name", ["ovens", "week", "shop", "locked", "recorded"])
def test_known_optima(name, part, either_path):
    for instance, optima in [*cases(name)][part::PARTS]:
        for objective, known in optima.items():
            result = solve(instance, objective)
            expected = ("optimal", *known) if known else ("infeasible", None)
            # Only some of the files give the least makespan.
            assert (result.status, result.value, result.makespan)[: len(expected)] == expected
