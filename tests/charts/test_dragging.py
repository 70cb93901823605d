"""Dragging a forbidden interval."""

import pytest

from pbsched import (
    Calendar,
    Instance,
    Interval,
    Job,
)
from pbsched.charts import forbidden
from tests.instances import PAPER


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ([5.03, 6.03], (5, 6)),
        ([2, 4.48], (2, 4.5)),
        ([1.02, 3], (1, 3)),
        ([-4, -3], (0, 1)),
        ([2, 1], (2, 2.1)),
    ],
)
def test_a_drag_snaps_and_a_move_keeps_the_length(after, expected):
    drag = {"name": "0:0", "before": [2, 3], "after": after, "view": [0, 22]}
    assert forbidden.dragged(PAPER, drag).forbidden == (
        Interval(*expected, "Cleaning"),
        PAPER.forbidden[1],
    )


def test_dragging_one_repeat_on_a_date_axis_moves_them_all():
    instance = Instance(
        [Job("A", 1)], [Interval(16, 24, "", 24, 3)], calendar=Calendar("2027-01-04T06:00")
    )
    drag = {
        "name": "0:1",
        "before": ["2027-01-05 22:00:00", "2027-01-06 06:00:00"],
        "after": ["2027-01-05 20:04:11.5", "2027-01-06 04:04:11.5"],
        "view": ["2027-01-04", "2027-01-07"],
    }
    assert forbidden.dragged(instance, drag).forbidden == (Interval(14, 22, "", 24, 3),)
