import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def reply_is_on_screen(app, words):
    reply = app.page.locator(".st-key-reply")
    expect(reply).to_contain_text(words)
    expect(reply).to_be_in_viewport(ratio=1)


def test_a_table_is_filled_in_by_keys_and_taps_and_outlasts_a_reload(app):
    app.page.goto(f"{app.address}/learn?lesson=practice&seed=1")
    box = app.page.get_by_role("textbox", name="Your entry")
    box.click(timeout=60_000)
    for typed, reply in (("2", "Right. H(0, 1) = 2."), ("-", "Right. H(3, 1) = ∞.")):
        app.page.keyboard.type(typed)
        app.page.keyboard.press("Enter")
        app.sees(reply)
        app.settle()
        expect(box).to_have_value("")
    expect(app.page.locator(".st-key-table")).to_be_in_viewport(ratio=1)

    app.page.set_viewport_size({"width": 390, "height": 720})
    show = app.page.get_by_role("button", name="Show me")
    show.evaluate("button => button.scrollIntoView({block: 'end'})")
    # The clock stands still, so the second tap is quick although the next cell has arrived.
    app.page.evaluate("void Object.defineProperty(MouseEvent.prototype, 'timeStamp', {value: 0})")
    for _ in range(2):
        show.click()
        reply_is_on_screen(app, "H(5, 1) = ∞.")
        app.settle()
    app.page.goto(f"{app.address}/learn?lesson=practice&seed=1")
    app.sees("H(6, 1) =")

    app.page.set_viewport_size({"width": 1280, "height": 720})
    for lesson, answer in (("4. Why sorting is safe", "2"), ("11. How a bound proves a plan", "6")):
        app.choose("Lesson", lesson)
        app.page.get_by_role("textbox").fill(answer)
        app.page.keyboard.press("Enter")
        reply_is_on_screen(app, f"Right, {answer}.")


def test_a_printed_set_has_a_page_for_each_exercise(app):
    app.open("learn?lesson=exercise")
    app.press("Print exercises")
    app.page.get_by_role("spinbutton", name="How many").fill("8")
    app.press("Make the set")
    assert app.download("Answer key").count(b"Answer to exercise") == 8
    app.page.set_content(app.download(re.compile(r"(?<!Print )Exercises")).decode())
    pdf = app.page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 8


def test_a_numbered_practice_opens_with_its_box_on_a_phones_screen(app):
    app.page.set_viewport_size({"width": 390, "height": 664})
    app.page.goto(f"{app.address}/learn?lesson=practice&seed=1")
    box = app.page.get_by_role("textbox", name="Your entry")
    box.wait_for(timeout=60_000)
    app.settle()
    expect(box).to_be_in_viewport(ratio=1)
    app.press("Show me")
    reply_is_on_screen(app, "H(0, 1) = 2.")
    reply = app.page.locator(".st-key-reply").bounding_box()
    assert reply["y"] + reply["height"] <= box.bounding_box()["y"]


def test_each_exercise_keeps_its_own_typed_plan(app):
    def turn_to(number):
        box = app.page.get_by_role("spinbutton").first
        box.fill(number)
        box.press("Enter")
        app.settle()

    app.open("learn?lesson=exercise&seed=7")
    app.edit("plan-7", 1, 2, "2")
    turn_to("8")
    expect(app.cell("plan-8", 1, 2)).to_have_text("1")
    app.edit("plan-8", 2, 2, "3")
    turn_to("7")
    expect(app.cell("plan-7", 1, 2)).to_have_text("2")
    expect(app.cell("plan-7", 2, 2)).to_have_text("1")
    turn_to("8")
    expect(app.cell("plan-8", 2, 2)).to_have_text("3")
