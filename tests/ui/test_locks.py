"""Every page with locked batches, without a browser."""

import pytest

from pbsched import solve
from pbsched.analysis.edits import planned_again
from pbsched.samples import samples
from pbsched.ui.navigation import PAGES
from tests.ui.running import opened


@pytest.mark.parametrize("name", [name for name, *_ in PAGES[:5]])
def test_a_page_opens_on_a_link_with_locks_and_keeps_them(name):
    schedule = solve(samples()["two_furnaces"]).schedule
    instance = planned_again(schedule, schedule.batches[0].end)
    app = opened(name, instance)
    assert instance.locked
    assert not app.error
    assert app.session_state["workspace"].draft.parsed.instance == instance
