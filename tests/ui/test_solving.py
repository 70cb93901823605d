"""What a page says and offers while it solves."""

from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched.solvers.budget import Progress
from pbsched.ui.widgets.solving import takes_epsilon, with_best_so_far
from tests.instances import PAPER, crowded
from tests.ui.running import opened, ran


@pytest.mark.parametrize(
    ("capacity", "objective", "takes"),
    [
        (None, "tardy_jobs", True),
        (None, "makespan", False),
        (2, "tardy_jobs", True),
        (2, "makespan", True),
        (2, "max_lateness", False),
    ],
)
def test_where_settling_can_save_time(capacity, objective, takes):
    assert takes_epsilon(replace(PAPER, capacity=capacity, objective=objective)) == takes


def test_a_search_that_settled_for_more_than_it_got_can_go_on():
    app = opened("planner", crowded(60))
    app.session_state["workspace"].desk.epsilon = "0.000001"
    assert {"Keep improving", "Prove the optimum"} <= {each.label for each in ran(app).button}


def test_the_progress_line_gives_what_is_known():
    assert with_best_so_far("Solving…", Progress("solving", 0, 1)) == "Solving…"
    assert with_best_so_far("Solving…", Progress("solving", 0, 1, Fraction(9, 2), Fraction(3))) == (
        "Solving… Best plan so far: 4.5. No plan can be below 3."
    )
