"""The practice lesson, without a browser."""

import json

import pytest

from pbsched.ui.storage import browser_records, parts
from tests.ui import running
from tests.ui.running import button, edited, opened, ran, work
from tests.ui.test_kept import KEPT


def enter(app, typed):
    app.text_input[0].input(typed)
    return ran(button(app, "Check").click())


def says(app, words):
    return any(words in each.value for each in app.markdown)


def reloaded(app, **query):
    return running.reloaded(app, "learn", **query)


def test_a_student_fills_in_the_papers_table():
    app = opened("learn", lesson="practice")
    assert "first" in enter(app, " ").error[0].value
    assert "not a number" in enter(app, "![x](y)").error[0].value
    assert ran(button(app, "∞ to the bottom").click()).warning
    for column in (["1"], ["-", "4/2"], ["inf", "9,0", "9"], ["∞", "∞", "14", "14"]):
        for typed in column:
            assert enter(app, typed).success
        assert ran(button(app, "∞ to the bottom").click()).success
        app = reloaded(app)
    assert says(app, "the least number of tardy jobs is 2") and says(app, "20 of the 20 cells")
    assert says(app, "19 at the first try") and says(app, "You entered ∞. **A missed candidate?**")
    assert says(reloaded(app, step="3"), "Finished")
    assert says(reloaded(ran(button(app, "Start again").click())), "H(0, 1) =")


def test_a_slip_a_hint_and_being_shown():
    app = opened("learn", lesson="practice", step="11")
    assert "Not yet" in ran(button(app, "∞ to the bottom").click()).warning[0].value
    assert "forgotten wait" in enter(enter(app, "-"), "5").warning[0].value
    assert says(ran(button(app, "Hint").click()), "Which cost exactly 1?")
    assert "H(1, 3) = 9" in ran(button(app, "Show me").click()).info[0].value
    assert says(app, "H(2, 3) =") and not says(app, "Which cost")


def test_a_link_opens_a_row_of_an_exercise():
    app = opened("learn", lesson="practice", table="dp1", seed="1", threshold="3", step="5")
    assert [box.value for box in app.number_input] == [1, 3]
    assert says(enter(enter(app, "-"), "-"), "**no**")
    ran(app.selectbox(key="on practice").select("example"))
    assert "seed" not in app.query_params and says(app, "F(1) =")


@pytest.mark.parametrize(("lesson", "cell"), [("dp2", "H(0, 1) ="), ("dp1", "F(1) =")])
def test_an_algorithms_lesson_leads_to_its_own_practice(lesson, cell):
    assert says(ran(button(opened("learn", lesson=lesson), "Practise it").click()), cell)


def test_the_end_has_the_missed_cells_and_their_slips():
    app = opened("learn", lesson="practice", step="18")
    app = reloaded(ran(button(enter(enter(app, "52"), "14"), "Show me").click()))
    enter(app, "-")
    assert says(app, "2 of the 20 cells yourself, 1 at the first try. You were shown 1 cell.")
    assert says(app, "opened with 17 cells filled in")
    review = next(each.value for each in app.markdown if "You entered" in each.value).splitlines()
    starts = ["**H(2, 4) = 14.**", "You entered 52. **A missed", "**H(3, 4) = 14.**", "You were"]
    assert all(line.lstrip(" -").startswith(s) for line, s in zip(review, starts, strict=True))


@pytest.mark.parametrize(
    ("presses", "plan"), [(["{2,3,4}"], "{1}{2,3,4}"), (["{3,4}", "Show me"], "{1,2}{3,4}")]
)
def test_the_student_traces_either_of_two_tied_plans_back(presses, plan):
    app = opened("learn", lesson="practice", step="21")
    assert "No candidate" in ran(button(app, "{4}").click()).warning[0].value
    for label in presses:
        assert not says(app, "so the plan is")
        app = reloaded(ran(button(app, label).click()))
    assert says(app, f"so the plan is **{plan}**")


def test_a_second_press_keeps_the_reply_and_gives_nothing_away():
    app = enter(opened("learn", lesson="practice"), "1")
    assert "H(0, 1) = 1" in enter(app, "").success[0].value
    late = button(app, "Show me")
    assert says(ran(late.click()), "H(2, 1) =")
    assert says(ran(late.click()), "H(2, 1) =")


def test_the_plan_typed_in_an_exercise_is_kept():
    app = opened("learn", lesson="exercise", seed="1")
    assert not parts.of_browser(work(app))["lessons"]["plans"]
    edited(app, "plan-1", 1, batch="2")
    # The first batch ends at 10. J2 would end at 11 + 1.5 × 10, so it waits: 11 + 1.5 × 17.
    assert "ends at 36.5" in reloaded(ran(app)).info[0].value


ATTEMPT = {"at": 3, "solved": [0], "shown": [], "wrong": {}, "traced": []}


@pytest.mark.parametrize(
    "damage",
    [
        None,
        {"attempts": {"x": ATTEMPT | {"at": "3"}}, "plans": {}},
        {"attempts": {"x": ATTEMPT | {"wrong": {"0": ["nine"]}}}, "plans": {}},
        {"attempts": {}, "plans": {"1": [["J1"]]}},
    ],
)
def test_damaged_practice_loses_nothing_else(damage):
    record = KEPT | {"parts": KEPT["parts"] | {"lessons": json.dumps(damage)}}
    kept = browser_records.read(record)
    assert kept.problem.endswith(": lessons.")
    assert (kept.now.draft.name, len(kept.pins)) == ("Monday", 2)
