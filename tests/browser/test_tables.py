"""The table, as it is typed in, pointed at and touched."""

import sys
from dataclasses import replace

import pytest
from playwright.sync_api import expect

from pbsched import Instance, Job, Recipe, read_instance
from pbsched.scenarios import links, scenario
from tests.browser.driver import App, free_port, serving
from tests.instances import PAPER, ROOT, crowded

JOBS = [
    Job(f"WO-{k}", "47.46", 60, firm=k == 1, details={"Customer": "Axles" if k % 20 else "Gears"})
    for k in range(1, 61)
]
ORDERS = "?s=" + links.pack(scenario.to_data(Instance(JOBS)))


def exported(app):
    app.press("Export")
    instance = read_instance(app.download("Scenario (JSON)"))
    app.page.get_by_role("button", name="Close").click()
    expect(app.page.get_by_role("dialog")).to_have_count(0)
    return instance


def typing(app, text, delay=0):
    """Press a key for each character. A tab and a new line are Tab and Enter."""
    for character in text:
        app.page.keyboard.press({"\t": "Tab"}.get(character, character), delay=delay)


def has_rows(app, *rows, name="jobs"):
    """The table holds just these rows, with a space between cells and a dot for an empty one."""
    cells = [cell.strip(".") for row in rows for cell in row.split()]
    blank = [""] * len(rows[0].split())
    expect(app.table(name).get_by_role("gridcell")).to_have_text([*cells, *blank])


def clipboard(app):
    return app.page.evaluate("navigator.clipboard.readText()")


@pytest.mark.parametrize(
    ("slowdown", "delay", "while_solving"),
    [
        (1, 0, False),
        *(
            pytest.param(*case, marks=pytest.mark.long)
            for case in [
                (1, 60, False),
                (4, 0, False),
                (4, 150, False),
                (1, 0, True),
                (4, 60, True),
            ]
        ),
    ],
)
def test_no_key_is_lost_down_a_column(app, slowdown, delay, while_solving):
    oven = crowded(130)
    app.open("?s=" + links.pack(scenario.to_data(oven)))
    if while_solving:
        app.press("Keep improving")
        app.page.get_by_role("button", name="Keep improving").click()
        expect(app.page.get_by_test_id("stProgress")).to_be_visible()
    app.select("jobs", 1, 2)
    device = app.page.context.new_cdp_session(app.page)
    device.send("Emulation.setCPUThrottlingRate", {"rate": slowdown})
    typed = range(13, 213, 10)
    try:
        typing(app, "".join(f"{value}\n" for value in typed), delay)
    finally:
        device.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    changed = [replace(job, base_time=time) for job, time in zip(oven.jobs, typed, strict=False)]
    assert exported(app).jobs == (*changed, *oven.jobs[len(typed) :])
    for row, value in enumerate(typed, 1):
        expect(app.cell("jobs", row, 2)).to_have_text(str(value))


def test_the_keys_are_a_spreadsheets(app):
    app.open().select("jobs", 1, 2)
    typing(app, "7\t21\n5\t\t3\n")  # After Tab, Enter goes back to the column where that began.
    app.keys("F2", "Home", "1", "ArrowRight", "0", "Enter")
    app.keys("9", "Escape", "ArrowRight", "4", "4", "ArrowUp", "Delete")
    app.keys("Control+End", "Tab")
    typing(app, "New\t2\n")
    has_rows(app, "J1 7 21 1", "J2 5 7 3", "J3 130 . 1", "J4 8 44 1", "New 2 . .")

    app.keys("Control+Home", "ArrowRight", "Shift+ArrowDown", "Shift+ArrowRight", "Control+X")
    assert clipboard(app) == "7\t21\n5\t7"
    app.keys("Control+ArrowDown", "Control+V")  # It adds the row that it needs.
    app.keys(
        "Control+Home", "ArrowRight", "6", "Enter", "Shift+Enter", "Shift+ArrowDown", "Control+D"
    )
    has_rows(app, "J1 6 . 1", "J2 6 . 3", "J3 130 . 1", "J4 8 44 1", "New 7 21 .", ". 5 7 .")

    app.keys("ArrowDown", "Shift+Space", "Shift+ArrowDown", "Shift+Space", "Delete")
    has_rows(app, "J1 6 . 1", "J4 8 44 1", "New 7 21 .", ". 5 7 .")
    app.keys("Control+Z", "Control+Z", "Control+Shift+Z")
    has_rows(app, "J1 6 . 1", "J2 6 . 3", "J3 130 . 1", "J4 8 44 1", "New 7 21 .", ". 5 7 .")
    assert [job.base_time for job in exported(app).jobs] == [6, 6, 130, 8, 7, 5]

    app.select("jobs", 1, 1)
    app.keys("Escape", "Tab")
    expect(app.table("jobs").locator(".pb-box")).not_to_be_focused()


@pytest.mark.long
def test_the_pointer_selects_and_the_buttons_change_rows(app):
    app.open()
    app.carry(*(app.point_at(app.cell("jobs", *at)) for at in [(2, 3), (4, 4)]))
    app.tool("jobs", "Fill down")
    app.tool("jobs", "Insert a row above")
    typing(app, "In\t9\n")
    app.page.mouse.dblclick(*app.point_at(app.cell("jobs", 1, 1)))
    typing(app, "a\n")
    app.tool("jobs", "Add a row")
    typing(app, "Last\t1")
    app.select_row("jobs", 4)
    app.tool("jobs", "Delete the selected rows")
    has_rows(app, "J1a 1 1 1", "In 9 . .", "J2 2 7 1", "J4 8 7 1", "Last 1 . .")

    app.page.evaluate("navigator.clipboard.writeText('2')")
    app.table("jobs").get_by_role("columnheader", name="Weight").click()
    app.keys("Control+V")
    app.paste("jobs", 1, 4, "5\tlost")
    app.sees("Nothing was pasted: it has 2 columns, and there is room for 1")
    app.paste("jobs", 1, 1, "x\n" * 100_001)
    app.sees("Nothing was pasted: a table holds at most 100,000 rows.")
    app.tool("jobs", "Fill the window")
    assert app.table("jobs").bounding_box() == {"x": 0, "y": 0, "width": 1366, "height": 768}
    app.keys("Escape")
    assert [(job.name, job.weight) for job in exported(app).jobs] == [
        (name, 2) for name in ("J1a", "In", "J2", "J4", "Last")
    ]


@pytest.mark.long
def test_the_jobs_fill_the_window_and_are_searched_picked_and_mended(app):
    app.open(ORDERS)
    assert app.rows_in_view("jobs") >= 8
    expect(app.page.get_by_text("Forbidden intervals", exact=True)).to_be_in_viewport(ratio=1)
    app.page.set_viewport_size({"width": 1920, "height": 1080})
    app.settle()
    assert app.rows_in_view("jobs") >= 16

    table = app.table("jobs")
    search, bad = table.get_by_role("searchbox"), table.locator("td[aria-invalid]")
    search.fill("GEARS wo")
    app.sees("Showing 3 of 60 rows")
    expect(table.get_by_role("rowheader")).to_have_text(["20", "40", "60", "+"])
    app.paste("jobs", 3, 5, "ja")
    app.select_row("jobs", 2)
    expect(table.locator(".pb-picked th")).to_have_text("40")
    app.edit("jobs", 2, 3, "soon")
    expect(table).to_contain_text("Jobs, row 40 (WO-40), due")
    search.fill("WO-59")  # A mistake is never hidden.
    expect(table.get_by_role("rowheader")).to_have_text(["40", "59", "+"])
    app.page.reload()
    expect(bad).to_be_in_viewport(ratio=1)
    expect(bad).to_have_text("soon")
    app.settle()
    app.page.mouse.click(*app.point_at(bad))
    typing(app, "60\n")
    expect(bad).to_have_count(0)
    assert exported(app) == Instance(JOBS).with_firm("WO-60")

    search.fill("gears")  # Picking a job that the search hides ends the search.
    app.choose("Job or batch", "WO-33")
    expect(table.locator(".pb-picked th")).to_be_in_viewport(ratio=1)
    expect(search).to_have_value("")
    expect(app.cell("list", 1, 4)).to_have_text("47.46")


@pytest.mark.long
def test_undo_takes_its_turn_among_the_keys_and_shows_what_it_undid(app):
    app.open(ORDERS).edit("jobs", 9, 2, "9")
    app.select("jobs", 1, 2)
    for key in ("Delete", "Control+z", "ArrowDown", "Shift+ArrowDown", "5", "Control+Enter"):
        app.page.keyboard.press(key, delay=60)
    assert [float(job.base_time) for job in exported(app).jobs[:4]] == [47.46, 5, 5, 47.46]
    app.select("jobs", 1, 2)
    app.keys("Control+End", "Control+z")
    expect(app.page.locator("#pb-jobs-1-1")).to_be_in_viewport()
    app.has_row("jobs", 2, ["WO-2", "47.46", "60", "1", "", "Axles"])


@pytest.mark.long
def test_a_recipe_makes_its_steps_of_the_whole_row_and_the_next_order_follows_them(app):
    recipes = [
        Recipe("HT", family="Harden", base_time=4),
        Recipe("HT", family="Temper", base_time=2),
    ]
    shop = Instance([Job("A", 1, details={"Customer": "Axles"})], recipes=recipes)
    app.open("?s=" + links.pack(scenario.to_data(shop))).select("jobs", 2, 1)
    for name, customer in (("S1", "Bob"), ("S2", "Ann")):
        typing(app, f"{name}\t\t50\t\tHT\t")
        app.settle()
        typing(app, f"\t\t\t\t{customer}\n")
    assert [(job.name, job.family, job.details["Customer"]) for job in exported(app).jobs[1:]] == [
        ("S1/10", "Harden", "Bob"),
        ("S1/20", "Temper", "Bob"),
        ("S2/10", "Harden", "Ann"),
        ("S2/20", "Temper", "Ann"),
    ]


@pytest.mark.long
def test_a_list_is_sorted_and_cannot_be_edited(app):
    app.open()
    names, due = (
        app.table("list").locator("td:nth-of-type(1)"),
        app.table("list").get_by_text("Due"),
    )
    for order in (["J1", "J2", "J3", "J4"], ["J4", "J3", "J2", "J1"]):  # Due at 1, 7, 10 and 20.
        due.click()
        expect(names).to_have_text(order)
    app.select("list", 1, 1)
    app.keys("x", "Enter", "Delete")
    expect(names).to_have_text(order)


@pytest.mark.long
def test_a_table_that_is_looked_for_comes_into_view_and_grows_as_it_is_typed_in(app):
    app.open(ORDERS).view("Ovens")
    expect(app.table("ovens")).to_be_in_viewport(ratio=1)
    before = app.rows_in_view("ovens")
    app.select("ovens", 1, 1)
    typing(app, "North\t100\nSouth\t200\n", delay=120)  # The first name makes it a shop.
    assert (before, app.rows_in_view("ovens")) == (1, 3)
    assert [(oven.name, oven.capacity) for oven in exported(app).ovens] == [
        ("North", 100),
        ("South", 200),
    ]


@pytest.mark.long
def test_an_input_method_composes_in_the_cell_and_a_screen_reader_is_told_of_it(app):
    app.open().edit("jobs", 2, 2, "x", finish=False)
    app.keys("Home")
    device, box = app.page.context.new_cdp_session(app.page), app.page.locator(".pb-box:focus")
    for text in ("c", "chi", "chi lun"):
        device.send(
            "Input.imeSetComposition", {"text": text, "selectionStart": 1, "selectionEnd": 1}
        )
        app.sees("is not a number")  # Python's answer comes meanwhile.
    device.send(
        "Input.dispatchKeyEvent",
        {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229},
    )
    device.send("Input.insertText", {"text": "齿轮"})
    app.keys("Tab")
    expect(box).to_have_accessible_name("Jobs, Base time, row 2")
    expect(box).to_have_accessible_description(
        "Jobs, row 2 (齿轮), base time: 'x' is not a number."
    )
    expect(box).to_have_attribute(
        "aria-activedescendant", app.cell("jobs", 2, 2).get_attribute("id")
    )
    grid = app.page.get_by_role("grid", name="Jobs")
    expect(grid.get_by_role("gridcell", selected=True)).to_have_text("x")
    expect(grid).to_have_attribute("aria-rowcount", "6")


@pytest.mark.long
def test_a_second_tap_opens_a_cell_and_a_tap_on_export_takes_it(browser, address):
    phone = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
    with browser.browser.new_context(**phone) as context:
        app = App(context.new_page(), address).open()
        spot, box = app.point_at(app.cell("jobs", 3, 2)), app.page.locator(".pb-box:focus")
        for keyboard in ("none", "text"):
            app.page.touchscreen.tap(*spot)
            expect(box).to_have_attribute("inputmode", keyboard)
        app.page.keyboard.insert_text("5")
        app.page.get_by_role("button", name="Export").tap()
        assert read_instance(app.download("Scenario (JSON)")).jobs[2].base_time == 35


@pytest.mark.long
def test_what_is_typed_while_the_server_restarts_counts_once(page, tmp_path):
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    port = free_port()
    with serving([*command, "--server.port"], port, tmp_path, cwd=ROOT) as address:
        app = App(page, address).open()
        app.delete_row("jobs", 1)
        app.select("jobs", 1, 2)
    typing(app, "6\n7\n")
    with serving([*command, "--server.port"], port, tmp_path, cwd=ROOT):
        page.wait_for_selector("[data-test-connection-state=CONNECTED]", timeout=90_000)
        expect(page.get_by_role("button", name="Undo")).to_be_enabled()
        app.settle()
        second, third, fourth = PAPER.jobs[1:]
        assert exported(app).jobs == (
            replace(second, base_time=6),
            replace(third, base_time=7),
            fourth,
        )


@pytest.mark.long
def test_recipes_are_typed_in_the_open_dialog(app, tmp_path):
    (path := tmp_path / "orders.csv").write_text("Order,Recipe\nW1,HT\nW2,SR\n")
    app.open().press("Open")
    app.upload(path)
    app.select("newrecipes", 1, 3)
    typing(app, "3\n9", delay=200)
    app.keys("Escape")  # It ends the cell, and not the dialog.
    typing(app, "2\n")
    app.settle()
    app.edit("newrecipes", 2, 3, "4", finish=False)
    app.press("Use this")
    assert [job.base_time for job in exported(app).jobs] == [3, 4]
