"""The lessons, without a browser."""

import pytest

from pbsched import random_instance
from pbsched.lessons import TEXTS
from pbsched.lessons.ideas import IDEAS
from pbsched.model.numbers import shown
from pbsched.samples import samples
from pbsched.scenarios import links, scenario
from tests.ui.running import button, opened, ran


@pytest.mark.parametrize("lesson", IDEAS)
def test_a_short_lesson_plays_and_checks_its_question(lesson):
    idea = IDEAS[lesson]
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


def linked(app):
    token = app.query_params.get("s")
    return token and scenario.from_data(links.unpack(token if isinstance(token, str) else token[0]))


@pytest.mark.parametrize("lesson", TEXTS)
def test_a_lesson_on_its_own_example_shares_no_scenario(lesson):
    app = opened("learn", random_instance(5), lesson=lesson)
    assert not linked(app)
    assert len(app.session_state["workspace"].draft.jobs) == 5


@pytest.mark.parametrize("lesson", ["dp2", "dp1", "labels"])
def test_a_link_holds_just_the_jobs_that_the_lesson_runs_on(lesson):
    app = opened("learn", samples()["two_hundred_jobs"], lesson=lesson, on="own")
    assert not linked(app)
    part = linked(ran(button(app, "Use a part of it").click()))
    assert len(part.jobs) <= 6
    assert not part.name
    for on in ("part", "own"):
        assert linked(opened("learn", part, lesson=lesson, on=on)) == part
    assert not linked(ran(button(app, "Next lesson").click()))


def test_the_labels_lesson_and_the_exercise():
    assert any("keeps" in text.value for text in opened("learn", lesson="labels").markdown)
    app = opened("learn", lesson="exercise", seed="7")
    assert app.number_input[0].value == 7
    assert "The solver gets that down" in app.info[0].value


def test_the_lesson_follows_the_address_when_the_browser_goes_back():
    app = opened("learn", lesson="order")
    assert ran(button(app, "Next lesson").click()).subheader[0].value == "Why rules of thumb lose"
    app.query_params.update(lesson="batching", step="3")
    assert ran(app).subheader[0].value == "Batching"
    assert app.select_slider[0].value == 3
