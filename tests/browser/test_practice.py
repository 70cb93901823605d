import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.long


def test_a_table_is_filled_in_from_the_keyboard(app):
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


def test_a_printed_set_has_a_page_for_each_exercise(app):
    app.open("learn?lesson=exercise")
    app.press("Print exercises")
    app.page.get_by_role("spinbutton", name="How many").fill("8")
    app.press("Make the set")
    assert app.download("Answer key").count(b"Answer to exercise") == 8
    app.page.set_content(app.download(re.compile(r"(?<!Print )Exercises")).decode())
    pdf = app.page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 8
