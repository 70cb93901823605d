"""The planner while the solver is compiled in the background."""

from dataclasses import replace

import pytest

from pbsched import evaluate
from pbsched.solvers import precompile
from tests.instances import crowded
from tests.ui.running import by_hand, opened, plan, ran, said, work

OVEN = crowded(24)


@pytest.fixture
def finish(monkeypatch):
    """A child seems to be at work until this is called."""
    monkeypatch.setattr(precompile, "_pending", frozenset(precompile.PARTS))
    return lambda: monkeypatch.setattr(precompile, "_pending", frozenset())


def test_a_plain_plan_stands_in_and_leaves_no_trace(finish):
    app = opened("planner", replace(OVEN, capacity=20))
    work(app).change(OVEN)
    work(app).desk.pick(("job", "J3"))
    early = evaluate(OVEN, plan(ran(app)))
    assert "Provisional" in said(app)
    assert "Keep improving" not in {each.label for each in app.button}
    assert not work(app).now.plan
    assert not work(app).solves.answers
    work(app).desk.pick(None)
    finish()
    assert plan(ran(app)) == plan(opened("planner", OVEN))
    assert work(app).desk.shown.value < early.value
    assert "Provisional" not in said(app)
    assert (work(app).by_user, work(app).desk.changes) == (False, None)


def test_a_plan_made_by_hand_meanwhile_stays(finish):
    app, own = opened("planner", OVEN), [[job.name] for job in OVEN.jobs]
    by_hand(app, own)
    assert plan(ran(app)) == own
    finish()
    assert plan(ran(app)) == own


def test_what_needs_no_compiler_is_not_provisional(finish):
    assert "Proven optimal" in said(opened("planner"))
