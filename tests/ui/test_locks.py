"""Every page with records, a dated shift and an interval that never ends, without a browser."""

from dataclasses import replace

import pytest

from pbsched import Interval, Shift, solve
from pbsched.days.recording import advanced
from pbsched.samples import samples
from pbsched.ui.navigation import PAGES
from tests.ui.running import opened


@pytest.mark.parametrize("name", [name for name, *_ in PAGES[:5]])
def test_a_page_opens_on_a_link_with_records_and_keeps_them(name):
    schedule = solve(samples()["two_furnaces"]).schedule
    instance = advanced(schedule, schedule.batches[0].end)
    stop, shift = Interval(500, "never", oven="Gas"), Shift("2027-01-09", "06:00", "14:00")
    instance = replace(instance, forbidden=[stop], hours=[*instance.hours, shift])
    app = opened(name, instance)
    assert instance.locked
    assert not app.error
    assert app.session_state["workspace"].draft.parsed.instance == instance
