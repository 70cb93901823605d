"""What the paper lacks is refused."""

from dataclasses import replace

import pytest

from pbsched import Calendar, InputError, Interval, Shift, solve
from pbsched.lessons.trace import Trace, smaller
from tests.instances import PAPER, crowded


def test_the_papers_method_says_why_it_does_not_apply():
    with pytest.raises(InputError, match="a capacity and release dates: it sorts jobs"):
        solve(crowded(9), method="paper")


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"forbidden": [Interval(2, 3, kind="service")]}, "services"),
        ({"forbidden": [Interval(2, 3, kind="unattended")]}, "unattended intervals"),
        ({"forbidden": [Interval(2, 3, every=50, times="always")]}, "repeat always"),
        (
            {"hours": [Shift("Mon", "06:00", "07:00")], "calendar": Calendar("2027-01-04")},
            "opening hours",
        ),
        ({"rate_from": "release"}, "age from their release"),
        ({"horizon": 99}, "a horizon"),
    ],
)
def test_the_papers_method_and_the_lessons_name_the_rules_of_time(rule, words):
    instance = replace(PAPER, **rule)
    for refuse in (lambda: solve(instance, method="paper"), lambda: Trace(instance)):
        with pytest.raises(InputError, match=words):
            refuse()
    assert Trace(smaller(instance, "tardy_jobs")).paper.best
