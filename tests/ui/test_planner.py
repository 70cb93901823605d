"""The planner, without a browser."""

from dataclasses import replace

from pbsched import Calendar, random_instance
from pbsched.ui.workspace.draft import Draft
from tests.instances import PAPER, crowded
from tests.ui.running import button, opened, ran


def test_an_unproven_plan_shows_its_gap_and_can_be_improved():
    app = opened("planner", crowded(60))
    first = app.session_state["workspace"].desk.shown
    assert any("Not proven: no schedule is below" in caption.value for caption in app.caption)
    assert (
        opened("planner", crowded(60)).session_state["workspace"].desk.shown.schedule
        == first.schedule
    )
    ran(button(app, "Keep improving").click())
    assert app.session_state["workspace"].desk.shown.value <= first.value


def test_a_cost_objective_brings_a_curve_and_extra_columns_wait_until_wanted():
    app = opened("planner")
    assert [len(table.value.columns) for table in app.dataframe[:2]] == [4, 3]
    ran(next(box for box in app.checkbox if box.label == "Size").check())
    ran(app.selectbox[0].select("total_cost"))
    assert [len(table.value.columns) for table in app.dataframe[:3]] == [2, 5, 3]
    assert app.subheader[0].value.startswith("Total cost: ")


def test_an_origin_before_the_start_gets_a_word():
    app = opened("planner", replace(PAPER, start=5, calendar=Calendar("2027-01-04")))
    assert "Deterioration counts from the origin, 5 h before" in app.warning[0].value


def test_a_damaged_link_gets_a_message_over_the_example():
    app = opened("planner", s="eJzT0")
    assert "link is damaged" in app.error[0].value
    assert app.metric[0].value == "2 of 4"


def test_a_scenario_too_large_for_a_link_leaves_the_address_and_is_exported_as_a_file():
    app = opened("planner")
    app.session_state["workspace"].open(Draft.of(random_instance(9000, objective="makespan")))
    ran(button(ran(app), "Export").click())
    assert any("too large for a link" in caption.value for caption in app.caption)
    assert "s" not in app.query_params
