"""The practice lesson, without a browser."""

import pytest

from tests.ui.running import button, opened, ran


def enter(app, typed):
    app.text_input[0].input(typed)
    return ran(button(app, "Check").click())


def says(app, words):
    return any(words in each.value for each in app.markdown)


def test_a_student_fills_in_the_papers_table():
    app = opened("learn", lesson="practice")
    assert "first" in enter(app, " ").error[0].value
    assert "not a number" in enter(app, "![x](y)").error[0].value
    assert ran(button(app, "∞ to the bottom").click()).warning
    for column in (["1"], ["-", "4/2"], ["inf", "9,0", "9"], ["∞", "∞", "14", "14"]):
        for typed in column:
            assert enter(app, typed).success
        assert ran(button(app, "∞ to the bottom").click()).success
    assert says(app, "the least number of tardy jobs is 2") and says(app, "20 of the 20 cells")
    assert says(ran(button(app, "Start again").click()), "H(0, 1) =")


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
