"""The form in which the browser keeps the work. Never regenerate data/format2/kept.json."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from pbsched import Instance, Interval, Job
from pbsched.model.jobs import kept_plan
from pbsched.reading.options import Options
from pbsched.ui.storage import parts
from pbsched.ui.workspace.draft import Draft
from pbsched.ui.workspace.pages import Answers
from pbsched.ui.workspace.snapshot import Snapshot
from pbsched.ui.workspace.state import Workspace, first
from tests.instances import DATA, PAPER

KEPT = json.loads((DATA / "format2" / "kept.json").read_text())


def written(work):
    texts = {name: parts.text(part) for name, part in parts.of(work).items()}
    return {"format": parts.FORMAT, "parts": texts}


@pytest.mark.parametrize("again", [False, True], ids=["as released", "written again"])
def test_kept_work_opens_in_every_release(again):
    work, problem = parts.read(KEPT, first)
    if again:
        work, problem = parts.read(written(work), first)
    assert not problem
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
    work, problem = parts.read(KEPT | {"parts": KEPT["parts"] | {name: damage}}, first)
    assert problem.endswith(f": {name}.")
    assert len(work.pins) == 2 - name.startswith("pin")
    assert work.draft.name == (PAPER.name if name == "tables" else "Monday")


@pytest.mark.parametrize(
    ("record", "words"),
    [({"format": 5}, "needs a newer pbsched"), ("x", "damaged"), ({"format": 1}, "damaged")],
)
def test_a_record_that_cannot_be_read_says_why(record, words):
    work, problem = parts.read(record, first)
    assert work is None
    assert words in problem


def test_many_pins_keep_their_order():
    work = first()
    work.pins.gather([Snapshot.of(replace(PAPER, name=name)) for name in "lkjihgfedcba"])
    assert [*parts.read(written(work), first)[0].pins.items()] == [*work.pins.items()]


def test_own_work_outlasts_any_number_of_links_that_were_only_looked_at():
    work = Workspace(mine := Snapshot(Draft(name="Mine"), kept_plan([["A"]]), "user"))
    for k in range(9):
        work.follow(Snapshot(Draft(name=f"Link {k}")))
        work = parts.read(written(work), first)[0]
    work.undo()
    assert (work.now, work.set_aside) == (mine, [])
