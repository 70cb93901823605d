"""What is reported during the day, of a batch or of an oven."""

import pytest

from pbsched import InputError, Interval, evaluate
from pbsched.days import events
from tests.days.test_update import SHOP


def starts(state):
    return [(b.names[0], b.start, b.recorded) for b in state.kept.batches]


@pytest.mark.parametrize(
    ("event", "time", "now", "expected"),
    [
        (events.WENT_IN, 13, 13, [("B", 13, True), ("C", 17, False), ("D", 21, False)]),
        (events.CAME_OUT, 6, 7, [("B", 4, True), ("C", 7, False), ("D", 11, False)]),
        (events.RUNS_UNTIL, 11, 9, [("B", 4, True), ("C", 11, False), ("D", 15, False)]),
        (events.NEVER_IN, 9, 9, [("C", 8, True), ("B", 12, False), ("D", 16, False)]),
    ],
)
def test_a_report_on_the_second_batch(event, time, now, expected):
    assert starts(events.with_event(evaluate(SHOP), 2, event, time, now))[1:] == expected


@pytest.mark.parametrize(("event", "time"), [(events.WENT_IN, 9), (events.RUNS_UNTIL, 5)])
def test_a_time_on_the_wrong_side_of_now_is_refused(event, time):
    with pytest.raises(InputError, match="after now"):
        events.with_event(evaluate(SHOP), 2, event, time, 6)


@pytest.mark.parametrize(
    ("lost", "expected"),
    [(False, [("B", 4, True), ("C", 20, False)]), (True, [("B", 20, False), ("C", 24, False)])],
)
def test_a_breakdown_leaves_the_running_load_or_plans_it_again(lost, expected):
    assert (
        starts(events.with_breakdown(evaluate(SHOP), Interval(6, 20), 9, lost=lost))[1:3]
        == expected
    )
