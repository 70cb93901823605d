"""Files and links of format 3 must open in every release. Never regenerate data/format3."""

import json
from dataclasses import replace

import pytest

from pbsched import (
    InputWarning,
    Instance,
    Interval,
    Job,
    Lock,
    Oven,
    Recipe,
    Setup,
    Shift,
    evaluate,
    read_instance,
)
from pbsched.reading import loading
from pbsched.scenarios import links, pins, scenario
from pbsched.ui.storage import browser_records
from pbsched.ui.workspace.snapshot import Snapshot
from tests.instances import DATA
from tests.scenarios.test_format_2 import LOCKED, SHOP_PLAN, WEEK
from tests.strategies import read

SAVED = DATA / "format3"
MINE, SOLVERS = (LOCKED, SHOP_PLAN, "user"), (WEEK, [["=Düse"], ["001"]], "solver")

IN_USE = replace(
    LOCKED,
    forbidden=[Interval(90, "never", oven="=South")],
    hours=[*LOCKED.hours, Shift("2027-03-06", "06:00", "14:00")],
    locked=[Lock(["A"], 0.5, "Bay 1, left", 4)],
    plan=[
        {"jobs": ["A"], "oven": "Bay 1, left", "number": 7},
        {"jobs": ["C"], "oven": "=South", "number": 9},
        {"jobs": ["B"], "oven": "Bay 1, left", "number": 8},
    ],
)


def whole(instance):
    return instance, evaluate(instance).plan, instance.planned_by


def test_a_plan_in_a_scenario_a_link_pins_and_workbooks():
    assert whole(read(SAVED / "scenario.json")) == whole(read(SAVED / "workbook.xlsx")) == MINE
    assert whole(read(SAVED / "week_workbook.xlsx")) == SOLVERS
    assert whole(scenario.from_data(links.unpack((SAVED / "link.txt").read_text()))) == MINE
    assert [*map(whole, pins.load_pins((SAVED / "pins.json").read_text("utf-8")))] == [
        MINE,
        SOLVERS,
    ]


def test_work_kept_in_the_browser():
    work = browser_records.read(json.loads((SAVED / "kept.json").read_text()))
    kept = [whole(each.scenario()) for each in (work.now, work.pins["A week"], *work.set_aside)]
    assert (kept, work.problem) == ([MINE, SOLVERS, SOLVERS], "")
    assert work.desk.own_plan.rows == (("A", "soon", "=South"),)


def test_a_plan_in_use_with_a_record_a_dated_shift_and_an_interval_that_never_ends():
    link = links.unpack((SAVED / "in_use_link.txt").read_text())
    files = (read(SAVED / f"in_use_{name}") for name in ("scenario.json", "workbook.xlsx"))
    for found in (*files, Snapshot.from_data(link, []).scenario()):
        assert (found, found.plan) == (IN_USE, IN_USE.plan)
    for name in ("schedule.csv", "loads.csv"):
        assert loading.load_plan(SAVED / f"in_use_{name}", loading.Options())[0] == IN_USE.plan
    with pytest.warns(InputWarning, match="not marked locked"):
        again = read_instance(SAVED / "scenario.json", locked=SAVED / "in_use_schedule.csv")
    assert again.locked == IN_USE.locked


STEPS = Instance(
    [
        Job("W#1/10", 3, 9, family="Harden", order="W", space=2, oven_times={"North": 3.5}),
        Job("W#1/20", 2, 9, family="Temper", order="W", after=["W#1/10"], min_wait=1, max_wait=4),
    ],
    ovens=[Oven("North", space_capacity=4), Oven("South")],
    setups=[Setup("Temper", 1, oven="South")],
    recipes=[Recipe("HT", 3, "Harden", ovens=["North"]), Recipe("HT", 2, "Temper", max_wait=4)],
)


def test_orders_with_steps_and_recipes():
    link = links.unpack((SAVED / "steps_link.txt").read_text())
    assert Snapshot.from_data(link, []).instance == STEPS
    assert read(SAVED / "steps_scenario.json") == read(SAVED / "steps_workbook.xlsx") == STEPS
    assert read(SAVED / "steps_schedule.csv").jobs == STEPS.jobs
