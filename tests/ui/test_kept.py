"""What earlier releases kept in the browser. Never regenerate data/format2/kept.json."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Instance, Interval, Job
from pbsched.model.jobs import kept_plan
from pbsched.reading.options import Options
from pbsched.store import versions, workspaces
from pbsched.store.workspaces import new_key
from pbsched.ui.storage import arrival, browser_records, parts
from pbsched.ui.workspace.pages import Answers
from tests.instances import DATA
from tests.ui.running import opened
from tests.ui.running import work as session

KEPT = json.loads((DATA / "format2" / "kept.json").read_text())


def imported(*records):
    """A session in a new browser that has these records, at the bare address."""
    browser = new_key()
    work, taken = arrival.for_browser(f"browser {browser}"), arrival.Imported()
    for k, record in enumerate(records):
        taken.take(work, str(k), record)
    versions.write_parts(work.saved.browser, parts.of_browser(work))
    return session(opened("work", browser=browser))


def test_kept_work_opens_whole_from_the_store():
    work = imported(KEPT, KEPT)
    [own, aside] = workspaces.visited(work.saved.browser)  # The second tab was a copy.
    assert (own.name, opened("work", w=aside.id).session_state["workspace"].draft.jobs[0][:2]) == (
        "Monday",
        ("D", "soon"),
    )
    assert work.draft.jobs[0][1] == "90 min"
    assert work.draft.parsed.instance == Instance(
        [Job("A", 1.5, 2), Job("B", 2, 4, 3)], [Interval(5, 6, "Cleaning")], name="Monday"
    )
    assert (work.now.plan, work.by_user) == (kept_plan([["B"], ["A"]]), True)
    assert (work.desk.columns, work.desk.baseline) == ({"Size"}, "One oven")
    assert [(name, pin.instance) for name, pin in work.pins.items()] == [
        ("One oven", Instance([Job("A", 0.5, 2)], name="One oven")),
        (
            "From a file",
            Instance([Job("C", Fraction(1, 3))], objective="makespan", name="From a file"),
        ),
    ]
    assert work.pins["One oven"].draft.jobs[0][1] == "30 min"
    options = Options(decimal=",", column_unit={"Soak": "minutes"}, accept=("Order",))
    options = replace(options, columns={"name": "Order", "due": None})
    assert work.uploads.answers == {
        (("jobs", "Order", "Soak"),): Answers(options, {"capacity": "1200"})
    }


@pytest.mark.parametrize("name", KEPT["parts"])
@pytest.mark.parametrize("damage", ['{"format":', "[[1]]", '{"format":99,"draft":{}}', None, 7])
def test_a_damaged_part_is_named_and_the_others_are_read(name, damage):
    record = browser_records.read(KEPT | {"parts": KEPT["parts"] | {name: damage}})
    assert record.problem.endswith(f": {name}.")
    assert len(record.pins) == 2 - name.startswith("pin")
    assert (record.now and record.now.draft.name) == (None if name == "tables" else "Monday")


def test_the_pins_of_a_record_with_no_tables_are_kept():
    assert [*imported(KEPT | {"parts": KEPT["parts"] | {"tables": "?"}}).pins] == [
        "One oven",
        "From a file",
    ]


@pytest.mark.parametrize(
    ("record", "words"),
    [({"format": 5}, "needs a newer pbsched"), ("x", "damaged"), ({"format": 1}, "damaged")],
)
def test_a_record_that_cannot_be_read_says_why(record, words):
    found = browser_records.read(record)
    assert (found.now, words in found.problem) == (None, True)
