"""Every page and lesson, run without a browser."""

import tomllib
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from pbsched import Calendar, Instance, Job, random_instance
from pbsched.lessons import TEXTS
from pbsched.lessons.ideas import IDEAS
from pbsched.model.numbers import shown
from pbsched.samples import samples
from pbsched.scenarios import links, scenario
from pbsched.ui.navigation import PAGES
from pbsched.ui.widgets.text import plain
from pbsched.ui.workspace.draft import Draft
from tests.instances import PAPER, ROOT, crowded


def one_page(name):
    import streamlit as st

    from pbsched.ui import navigation

    st.navigation([navigation.page(name)]).run()


def opened(name, instance=None, **query):
    app = AppTest.from_function(one_page, args=(name,), default_timeout=120)
    if instance:
        query["s"] = links.pack(
            instance.to_data() if isinstance(instance, Draft) else scenario.to_data(instance)
        )
    app.query_params.update(query)
    return ran(app)


def ran(app_or_widget):
    app = app_or_widget.run()
    assert not app.exception
    return app


def button(app, label):
    return next(each for each in app.button if each.label == label)


def test_the_app_opens_on_the_solved_example():
    app = ran(AppTest.from_file(ROOT / "app.py", default_timeout=60))
    assert [metric.value for metric in app.metric] == ["2 of 4", "14", "2", "3", "2"]


@pytest.mark.parametrize("name", [name for name, *_ in PAGES[:5]])
@pytest.mark.parametrize("sample", samples())
def test_every_page_with_every_sample(name, sample):
    app = opened(name, samples()[sample])
    assert not app.error
    assert app.metric or app.dataframe


@pytest.mark.parametrize("name", [name for name, *_ in PAGES[:5]])
@pytest.mark.parametrize(
    "draft",
    [
        Draft(),
        replace(Draft.of(PAPER), rate="fast"),
        Draft.of(Instance([Job("A", 2, 1, firm=True)])),
    ],
    ids=["empty", "wrong", "infeasible"],
)
def test_with_nothing_to_show_a_page_says_so(name, draft):
    app = opened(name, draft)
    assert app.info or app.error or "firm due date" in app.warning[0].value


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


def test_a_scenario_too_large_for_a_link_offers_the_file():
    app = opened("planner")
    app.session_state["workspace"].open(Draft.of(random_instance(9000, objective="makespan")))
    assert "too large for the page's address" in ran(app).warning[0].value
    assert "s" not in app.query_params


def test_half_filled_and_pasted_rows():
    def jobs(*rows):
        return Draft(jobs=tuple((*row, *[""] * (8 - len(row))) for row in rows)).parsed

    assert jobs(["A", "1"], [], ["B", "", "3"]).problems == (
        "Jobs, row 3 (B), base time: it is empty.",
    )
    assert jobs(["Job", "Processing time", "Due"], ["A", "1,5"]).instance.jobs == (Job("A", 1.5),)
    assert "another order" in jobs(["Job", "Due", "Processing time"], ["A", "9", "1"]).problems[0]
    assert "may be 1.5 or 1500" in jobs(["A", "1,500"]).problems[0]


@pytest.mark.parametrize("lesson", IDEAS)
def test_a_short_lesson_plays_and_checks_its_question(lesson):
    idea = IDEAS[lesson]()
    for step in (1, len(idea.settings)):
        app = opened("learn", lesson=lesson, step=str(step))
        assert app.subheader[0].value == TEXTS[lesson]["title"]
    assert ran(app.text_input[0].input("99")).warning
    assert ran(app.text_input[0].input(shown(idea.answer))).success


@pytest.mark.parametrize("lesson", ["dp2", "dp1"])
def test_an_algorithm_steps_to_its_optimum(lesson):
    app = opened("learn", lesson=lesson)
    while not button(app, "Forward").disabled:
        ran(button(app, "Forward").click())
    assert any("The optimum is" in text.value for text in app.markdown)


@pytest.mark.parametrize("lesson", ["dp2", "dp1", "labels"])
def test_a_large_instance_gets_an_offer_of_a_smaller_one(lesson):
    app = opened("learn", samples()["two_hundred_jobs"], lesson=lesson, on="own")
    assert "200 jobs are too many" in app.warning[0].value
    assert not ran(button(app, "Use a part of it").click()).warning


def test_the_labels_lesson_and_the_exercise():
    assert any("keeps" in text.value for text in opened("learn", lesson="labels").markdown)
    app = opened("learn", lesson="exercise", seed="7")
    assert app.number_input[0].value == 7
    assert "The solver gets that down" in app.info[0].value


def test_markdown_in_a_name_is_escaped():
    assert plain("![x](y) *a*") == r"!\[x\](y) \*a\*"


def test_the_server_stays_on_this_machine_and_sends_nothing():
    config = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())
    assert config["server"]["address"] == "127.0.0.1"
    assert config["server"]["allowedHosts"] == ["localhost", "127.0.0.1"]
    assert config["server"]["showEmailPrompt"] is config["browser"]["gatherUsageStats"] is False
