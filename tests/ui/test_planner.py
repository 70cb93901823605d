"""The planner, without a browser."""

from dataclasses import replace

import pytest

from pbsched import Calendar, random_instance
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import PAPER, crowded
from tests.ui.running import button, opened, ran, tables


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
    assert [len(table["columns"]) for table in tables(app).values()][:2] == [4, 3]
    ran(next(box for box in app.checkbox if box.label == "Size").check())
    assert len(app.selectbox[0].options) == 5
    ran(app.selectbox[0].select("More goals…"))
    assert app.subheader[0].value == "Tardy jobs: 2"
    ran(app.selectbox[1].select("total_cost"))
    assert [len(table["columns"]) for table in tables(app).values()][:3] == [2, 5, 3]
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
    app.session_state["workspace"].open(Snapshot.of(random_instance(9000, objective="makespan")))
    ran(button(ran(app), "Export").click())
    assert any("too large for a link" in caption.value for caption in app.caption)
    assert "s" not in app.query_params


def test_the_welcome_leads_on_and_can_be_hidden():
    app = opened("planner")
    assert "as long as its longest job" in app.markdown[0].value
    assert ran(button(app, "Try a change").click()).metric[0].value == "0 of 4"
    assert "starts at 5 instead of 2" in app.markdown[0].value
    assert "as long as its longest job" in ran(button(app, "Undo").click()).markdown[0].value
    ran(button(app, "Hide").click())
    assert "Try a change" not in [each.label for each in app.button]
    assert "Try a change" not in [each.label for each in opened("planner", crowded(4)).button]


@pytest.mark.parametrize(("objective", "name"), [("tardy_jobs", "DP2"), ("max_lateness", "DP1")])
def test_the_papers_method_is_timed_beside_the_fast_one(objective, name):
    app = opened("planner", replace(PAPER, objective=objective))
    work, fast = app.session_state["workspace"], app.subheader[0].value
    ran(app.toggle(key="papers-method").set_value(True))
    assert (work.desk.shown.method, app.subheader[0].value) == (f"paper ({name})", fast)
    assert f"{name} took" in app.caption[-1].value
    work.change(replace(PAPER, capacity=1))
    assert "does not apply to an oven with a capacity" in ran(app).caption[-1].value


@pytest.mark.parametrize(("kind", "capacity"), [("The paper's oven", None), ("A shop", 1200)])
def test_random_jobs_asks_how_many_and_of_what_kind(kind, capacity):
    app = opened("planner")
    ran(app.menu_button[0].click("Random jobs"))

    def make(count):
        next(each for each in app.radio if each.label == "What kind").set_value(kind)
        next(each for each in app.text_input if each.label == "How many jobs").input(count)
        return ran(button(app, "Make them").click())

    assert "'1,5' is not a whole number" in make("1,5").error[0].value
    instance = make("7").session_state["workspace"].draft.parsed.instance
    assert (len(instance.jobs), instance.capacity) == (7, capacity)
