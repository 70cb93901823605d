import re

import pytest

from pbsched.scenarios import links, scenario
from tests.instances import crowded

pytestmark = pytest.mark.long


def test_a_slow_sweep_is_drawn_as_it_goes_and_keeps_its_points_when_stopped(app):
    def drawn():
        return app.chart("points").evaluate("chart => chart.data[1].x.length")

    app.page.set_viewport_size({"width": 390, "height": 900})
    app.open(f"sweep?s={links.pack(scenario.to_data(crowded(30)))}")
    app.page.get_by_role("spinbutton", name="Points").fill("500")
    app.page.keyboard.press("Enter")
    app.sees(re.compile(r"Planning (499|500) scenarios takes about \d+ minutes"))
    assert drawn() == 1
    app.page.get_by_role("button", name="Start the sweep").click()
    app.page.wait_for_function(
        "document.querySelector('.st-key-points .js-plotly-plot').data[1].x.length > 1"
    )
    so_far = drawn()
    app.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    app.sees("So far: ")
    app.settle()
    assert so_far <= drawn() < 500
    app.sees(f"Stopped after {drawn()} of")
