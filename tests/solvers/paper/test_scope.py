"""What the paper lacks is refused."""

import pytest

from pbsched import InputError, solve
from tests.instances import crowded


def test_the_papers_method_says_why_it_does_not_apply():
    with pytest.raises(InputError, match="a capacity and release dates: it sorts jobs"):
        solve(crowded(9), method="paper")
